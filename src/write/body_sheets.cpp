#include <algorithm>
#include <numeric>
#include <span>

#include "core/text.hpp"
#include "write/body_text.hpp"
#include "write/bounded.hpp"

namespace massprop {
namespace {

/// The numbers of the `count` entries with the least keys, in their own order.
template <class Key>
std::vector<std::size_t> foremost(std::size_t size, std::size_t count, const Key& key) {
  std::vector<std::size_t> numbers(size);
  std::iota(numbers.begin(), numbers.end(), 0);
  if (count >= size) return numbers;
  std::ranges::nth_element(numbers, numbers.begin() + static_cast<std::ptrdiff_t>(count), {},
                           [&](std::size_t i) { return std::pair(key(i), i); });
  numbers.resize(count);
  std::ranges::sort(numbers);
  return numbers;
}

/// Several rows as one: what the columns of the parts' table add up to.
struct RowTotal {
  Vec3 own = Vec3::Zero();
  Vec3 transfer = Vec3::Zero();
  double own_bound = 0;
  double transfer_bound = 0;
};

/// Whether the rows' own bounds account for that of the whole. Some doubt is only known for the whole.
bool rows_explain_bound(const Body& body) {
  ErrorBound rows;
  for (const Part& part : body.parts) {
    rows.mass += part.error_bound.mass;
    rows.inertia += part.error_bound.inertia;
  }
  return (rows.mass > 0 || rows.inertia > 0) && 2 * rows.mass >= body.error_bound.mass;
}

class BodySheets {
 public:
  BodySheets(const Measurement& result, SheetLength length)
      : result_(result),
        body_(result.body),
        shown_(shown_for(result)),
        length_(length),
        size_(size_of(body_)),
        inertia_factor_(shown_.factor(dim::inertia)),
        rows_have_bounds_(!result.tessellation && rows_explain_bound(body_)) {}

  [[nodiscard]] Sheet parts() const {
    const std::vector<Part>& parts = body_.parts;
    const std::vector<std::size_t> listed =
        foremost(parts.size(), count_for(parts.size()), [&](std::size_t i) { return -std::abs(parts[i].mass); });
    Sheet sheet{fmt::format("{}: own moments about their centres, and parallel-axis terms to the centre of mass, in {}",
                            listed.size() < parts.size() ? "The heaviest parts" : "Parts", shown_.unit(dim::inertia)),
                {headings("Part", {"m·d² x", "m·d² y", "m·d² z"})},
                listed};
    RowTotal all;
    RowTotal rest;
    std::vector<std::size_t> others;
    for (std::size_t i = 0, next = 0; i < parts.size(); ++i) {
      add_to(all, parts[i]);
      if (next == listed.size() || listed[next] != i) {
        add_to(rest, parts[i]);
        others.push_back(i);
        continue;
      }
      ++next;
      RowTotal one;
      add_to(one, parts[i]);
      sheet.rows.push_back(part_cells(parts[i].name, parts[i], bound_of(parts[i]), one));
    }
    if (!others.empty()) {
      std::vector<Moments> moments;
      moments.reserve(others.size());
      for (const std::size_t i : others) moments.push_back(to_moments(parts[i]));
      const MassProperties sum_of_others = to_properties(sum(moments));
      sheet.rows.push_back(part_cells(fmt::format("{} more, in the JSON", others.size()), sum_of_others,
                                      bound_of(sum_of_others, others), rest));
    }
    if (!rows_have_bounds_) all.own_bound = all.transfer_bound = body_.error_bound.inertia;
    all.transfer = body_.inertia.diagonal() - all.own;
    sheet.rows.emplace_back();
    sheet.rows.push_back(part_cells("Total", body_, body_.error_bound, all));
    return sheet;
  }

  [[nodiscard]] Sheet groups() const {
    const std::vector<Subtotal>& groups = result_.groups;
    std::vector<std::size_t> depths;
    std::vector<std::size_t> ends;
    for (const Subtotal& group : groups) {
      while (!ends.empty() && ends.back() <= group.first) ends.pop_back();
      depths.push_back(ends.size());
      ends.push_back(group.end);
    }
    Sheet sheet{
        fmt::format("Groups: subtotals, with moments about their own centres, in {}", shown_.unit(dim::inertia)),
        {headings("Group", {"Parts"})}};
    const auto outer_and_heavy = [&](std::size_t i) { return std::pair(depths[i], -std::abs(groups[i].mass)); };
    for (const std::size_t i : foremost(groups.size(), count_for(groups.size()), outer_and_heavy)) {
      const Subtotal& group = groups[i];
      std::vector<std::size_t> members(group.end - group.first);
      std::iota(members.begin(), members.end(), group.first);
      const ErrorBound bound = bound_of(group, members);
      sheet.rows.push_back(cells(group.name, group, bound));
      add_moments(sheet.rows.back(), group.inertia.diagonal(), bound.inertia);
      sheet.rows.back().push_back(std::to_string(members.size()));
    }
    if (const std::size_t listed = sheet.rows.size() - 1; listed < groups.size())
      sheet.rows.push_back({fmt::format("{} more, in the JSON", groups.size() - listed)});
    return sheet;
  }

  [[nodiscard]] Sheet contributors() const {
    Sheet sheet{"What to weigh or measure first: each part's share of the variance",
                {{"Part", "Mass", "Centre", "Inertia"}}};
    for (const Contributor& one : result_.contributors)
      sheet.rows.push_back({printable(one.name), share(one.mass), share(one.center_of_mass), share(one.inertia)});
    return sheet;
  }

  [[nodiscard]] Sheet exporter() const {
    const ExporterValues& theirs = *body_.exporter;
    Sheet sheet{"What the program that exported the file states", {{"", "Exporter", "massprop", "Difference"}}};
    const auto compare = [&](const char* label, std::optional<double> stated, std::optional<double> ours,
                             Dimension dimension) {
      if (!stated) return;
      sheet.rows.push_back({fmt::format("{} {}", label, shown_.unit(dimension)), shown_.number(*stated, dimension),
                            ours ? shown_.bounded(*ours, *ours * shape_doubt(body_), dimension) : "-",
                            ours > 0.0 ? difference(*stated / *ours - 1) : "-"});
    };
    compare("Volume", theirs.volume, body_.volume, dim::volume);
    compare("Surface area", theirs.surface_area, body_.surface_area, dim::area);
    for (Eigen::Index i = 0; i < 3 && theirs.center_of_mass; ++i) {
      const double stated = (*theirs.center_of_mass)[i];
      const double ours = body_.center_of_mass[i];
      const double bound = body_.error_bound.center_of_mass;
      sheet.rows.push_back(
          {fmt::format("Centre {} {}", "xyz"[i], shown_.unit(dim::length)), shown_.coordinate(stated, size_),
           shown_.coordinate(ours, size_, bound),
           figure_within((stated - ours) / shown_.factor(dim::length), bound / shown_.factor(dim::length),
                         shown_noise * size_ / shown_.factor(dim::length), 2)});
    }
    if (theirs.center_of_mass && body_.parts.size() > 1)
      sheet.heading += "; its centre is that of the volume, whatever the materials";
    return sheet;
  }

 private:
  static std::string share(double value, double bound = 0) {
    return fmt::format("{:.{}f}%", (bound > 5e-4 ? std::round(100 * value) : std::round(1000 * value) / 10) + 0.0,
                       bound > 5e-4 ? 0 : 1);
  }

  [[nodiscard]] std::string difference(double share_of_ours) const {
    return figure_within(100 * share_of_ours, 100 * shape_doubt(body_), 100 * shown_noise, 2) + "%";
  }

  [[nodiscard]] std::size_t count_for(std::size_t rows) const {
    return rows <= length_.whole ? rows : length_.shortened;
  }

  [[nodiscard]] RowTexts headings(const char* first, const RowTexts& last) const {
    const std::string length = shown_.unit(dim::length);
    RowTexts row{
        first, "Mass " + shown_.unit(dim::mass), "Share", "x " + length, "y " + length, "z " + length, "Ixx", "Iyy",
        "Izz"};
    row.insert(row.end(), last.begin(), last.end());
    return row;
  }

  /// Where the rows have no bounds of their own, any of them may hold all that is in doubt.
  [[nodiscard]] ErrorBound whole_doubt_in(const MassProperties& row) const {
    const ErrorBound& whole = body_.error_bound;
    const double first =
        body_.mass * whole.center_of_mass + whole.mass * (row.center_of_mass - body_.center_of_mass).norm();
    return {whole.mass, row.mass == 0 ? 0 : first / std::abs(row.mass), whole.inertia};
  }

  [[nodiscard]] ErrorBound bound_of(const Part& part) const {
    return rows_have_bounds_ ? part.error_bound : whole_doubt_in(part);
  }

  [[nodiscard]] ErrorBound bound_of(const MassProperties& total, std::span<const std::size_t> members) const {
    if (!rows_have_bounds_) return whole_doubt_in(total);
    ErrorBound bound;
    for (const std::size_t i : members) {
      const Part& part = body_.parts[i];
      const ErrorBound own = part.error_bound;
      const double distance = (part.center_of_mass - total.center_of_mass).norm() + own.center_of_mass;
      bound.mass += own.mass;
      if (total.mass != 0)
        bound.center_of_mass += (std::abs(part.mass) * own.center_of_mass + own.mass * distance) / std::abs(total.mass);
      bound.inertia += bound_about(part, own, total.center_of_mass);
    }
    return bound;
  }

  void add_to(RowTotal& total, const Part& part) const {
    const ErrorBound bound = bound_of(part);
    total.own += part.inertia.diagonal();
    total.transfer += inertia_about({part.mass, part.center_of_mass}, body_.center_of_mass).diagonal();
    total.own_bound += bound.inertia;
    total.transfer_bound += bound_about(part, {bound.mass, bound.center_of_mass + body_.error_bound.center_of_mass, 0},
                                        body_.center_of_mass);
  }

  [[nodiscard]] RowTexts cells(const std::string& name, const MassProperties& row, const ErrorBound& bound) const {
    const double part = row.mass / body_.mass;
    const double doubt = &row == &body_ ? 0 : (bound.mass + std::abs(part) * body_.error_bound.mass) / body_.mass;
    RowTexts list{printable(name), shown_.bounded(row.mass, bound.mass, dim::mass), share(part, doubt)};
    for (const double x : row.center_of_mass) list.push_back(shown_.coordinate(x, size_, bound.center_of_mass));
    return list;
  }

  void add_moments(RowTexts& row, const Vec3& moments, double bound) const {
    for (const double moment : moments)
      row.push_back(figure_within(moment / inertia_factor_, bound / inertia_factor_,
                                  1e-13 * body_.inertia.trace() / inertia_factor_, 5));
  }

  [[nodiscard]] RowTexts part_cells(const std::string& name, const MassProperties& row, const ErrorBound& bound,
                                    const RowTotal& total) const {
    RowTexts list = cells(name, row, bound);
    add_moments(list, total.own, total.own_bound);
    add_moments(list, total.transfer, total.transfer_bound);
    return list;
  }

  const Measurement& result_;
  const Body& body_;
  Shown shown_;
  SheetLength length_;
  double size_;
  double inertia_factor_;
  bool rows_have_bounds_;
};

}  // namespace

std::vector<Sheet> body_sheets(const Measurement& result, SheetLength length) {
  if (result.body.status == Status::failed) return {};
  const BodySheets maker(result, length);
  std::vector<Sheet> sheets;
  if (!result.body.parts.empty()) sheets.push_back(maker.parts());
  if (!result.body.parts.empty() && !result.groups.empty()) sheets.push_back(maker.groups());
  if (!result.body.parts.empty() && !result.contributors.empty()) sheets.push_back(maker.contributors());
  if (result.body.exporter) sheets.push_back(maker.exporter());
  return sheets;
}

}  // namespace massprop
