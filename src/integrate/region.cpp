#include "integrate/region.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/parallel.hpp"
#include "integrate/raster.hpp"

namespace massprop {
namespace {

constexpr double rays_per_band = 8192;        // The crossings of so many rays fit a core's cache.
constexpr std::int64_t fewest_band_rows = 8;  // Each band searches the solids anew, which fewer rows would not repay.
constexpr double cube_shadow = 1.5;  // The mean area of a unit cube's projection: by Cauchy, a quarter of its surface.
// A direction nearly in a face of the cube would see that face as a step, which lattices integrate badly. So no
// component of a lattice's direction is below this, which keeps the rays 14° from every face.
constexpr double least_slant = 0.25;
constexpr std::size_t few_crossings = 32;  // Up to so many, a call to std::sort costs more than the sorting.
constexpr double shown_samples = 4000;     // About so many points of a region are kept for display,
constexpr double most_shown_share = 0.25;  // but no more than this share of its segments.

/// Sums over segments of parallel rays, in lattice coordinates.
struct SegmentSums {
  double length = 0;
  double squares = 0;
  double count = 0;
  std::array<double, 3> first{};
  std::array<double, 6> second{};
  std::vector<Vec3> samples{};

  void add(const LatticePoint& middle, double size, double weight) {
    const double mass = weight * size;
    const LatticePoint moment{mass * middle.u, mass * middle.v, mass * middle.t};
    length += mass;
    squares += mass * size;
    count += weight;
    first[0] += moment.u;
    first[1] += moment.v;
    first[2] += moment.t;
    second[0] += moment.u * middle.u;
    second[1] += moment.v * middle.v;
    second[2] += moment.t * middle.t + mass * size * size * (1.0 / 12);
    second[3] += moment.u * middle.v;
    second[4] += moment.u * middle.t;
    second[5] += moment.v * middle.t;
  }

  /// Adds these sums to a tally. They are measured from the middle of the cube, which is `world_from_lattice`'s origin.
  void add_to(Tally& tally, std::size_t lattice, const Affine3& world_from_lattice) const {
    Moments moments{Vec3::Zero(), length, Vec3(first.data())};
    moments.second << second[0], second[3], second[4], second[3], second[1], second[5], second[4], second[5], second[2];
    if (!std::exchange(tally.started, true)) tally.moments.fill({world_from_lattice.translation()});
    tally.moments[lattice] += stretched(moments, world_from_lattice);
    for (const Vec3& sample : samples) tally.samples.push_back(world_from_lattice * sample);
  }
};

/// Some rows of one lattice.
struct Band {
  std::size_t lattice = 0;
  Mat3 lattice_from_cube;
  Vec3 center;  ///< Of the cube, in the band's lattice coordinates.
  std::int64_t columns = 0;
  std::int64_t rows = 0;
};

struct BandSums {
  std::vector<std::uint64_t> keys;
  std::vector<std::vector<std::uint32_t>> neighbours;
  std::vector<SegmentSums> places;
  SegmentSums repeated;
  SegmentSums inverted;
};

std::vector<Band> plan_bands(const Region& region, double rays) {
  const double per_unit = std::sqrt(rays / lattice_count / cube_shadow);
  Random random(mix(region.occupant) ^ std::bit_cast<std::uint64_t>(rays));
  std::vector<Band> bands;
  for (std::size_t lattice = 0; lattice < lattice_count; ++lattice) {
    Mat3 turn = random_rotation(random);
    while (turn.row(2).cwiseAbs().minCoeff() < least_slant) turn = random_rotation(random);
    const Vec3 half = per_unit * turn.cwiseAbs().rowwise().sum() / 2;
    const double shift_u = random();
    const double shift_v = random();
    const std::int64_t columns = ceiling(2 * half.x());
    const std::int64_t rows = ceiling(2 * half.y());
    const std::int64_t step = std::max(fewest_band_rows, ceiling(rays_per_band / static_cast<double>(columns)));
    for (std::int64_t row = 0; row < rows; row += step) {
      const Vec3 center(half.x() - shift_u, half.y() - shift_v - static_cast<double>(row), 0);
      bands.push_back({lattice, per_unit * turn, center, columns, std::min(step, rows - row)});
    }
  }
  return bands;
}

void sort_along(std::span<Crossing> crossings) {
  if (crossings.size() > few_crossings) {
    std::ranges::sort(crossings, {}, &Crossing::t);
    return;
  }
  for (std::size_t i = 1; i < crossings.size(); ++i) {
    if (crossings[i].t >= crossings[i - 1].t) continue;
    const Crossing moving = crossings[i];
    std::size_t k = i;
    for (; k > 0 && moving.t < crossings[k - 1].t; --k) crossings[k] = crossings[k - 1];
    crossings[k] = moving;
  }
}

/// Follows the rays of one band through an occupant and its neighbours.
class BandWalk {
 public:
  BandWalk(std::span<const Occupant> occupants, const Region& region, const Band& band, double sample_rate)
      : region_(region),
        band_(band),
        tangled_(occupants[region.occupant].tangled),
        sample_rate_(sample_rate),
        windings_(region.neighbours.size() + 1),
        keys_(windings_.size()),
        bundle_{band.columns, band.rows, {}} {
    for (std::size_t body = 0; body < keys_.size(); ++body) keys_[body] = mix(body);
    const auto is_mesh = [&](std::uint32_t i) {
      return dynamic_cast<const MeshVolume*>(occupants[i].volume) != nullptr;
    };
    all_meshes_ = is_mesh(region.occupant) && std::ranges::all_of(region.neighbours, is_mesh);
    clip_to_cube();
    const Affine3 lattice_from_world = affine(band.lattice_from_cube, band.center) * region.world_from_cube.inverse();
    for (std::uint32_t body = 0; body < windings_.size(); ++body) {
      const Occupant& occupant = occupants[body == 0 ? region.occupant : region.neighbours[body - 1]];
      occupant.volume->cast(lattice_from_world * occupant.placement, body, bundle_);
      if (body > 0 || region.neighbours.empty()) continue;
      std::ranges::fill(bundle_.active, 0);
      for (const Crossing& crossing : bundle_.crossings) bundle_.active[crossing.ray] = 1;
    }
  }

  MASSPROP_ALSO_AVX2 BandSums run() && {
    std::vector<std::uint32_t> ends(bundle_.active.size() + 1);
    for (const Crossing& crossing : bundle_.crossings) ++ends[crossing.ray + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    Buffer<Crossing> sorted(bundle_.crossings.size());
    for (const Crossing& one : bundle_.crossings) sorted[ends[one.ray]++] = one;
    std::uint32_t begin = 0;
    for (std::int64_t v = 0, ray = 0; v < band_.rows; ++v) {
      for (std::int64_t u = 0; u < band_.columns; ++u, ++ray) {
        const std::uint32_t end = ends[static_cast<std::size_t>(ray)];
        if (end > begin) follow(offset(u, 0), offset(v, 1), {sorted.data() + begin, end - begin});
        begin = end;
      }
    }
    return std::move(sums_);
  }

 private:
  /// A column or a row, measured from the middle of the cube.
  [[nodiscard]] double offset(std::int64_t line, Eigen::Index axis) const {
    return static_cast<double>(line) - band_.center[axis];
  }

  /// The ray (u, v) is between two opposite faces of the cube for t within `half` of `per_u`·u + `per_v`·v.
  struct Slab {
    double per_u;
    double per_v;
    double half;
  };

  void clip_to_cube() {
    const Mat3 cube_from_lattice = band_.lattice_from_cube.inverse();
    for (std::size_t i = 0; i < 3; ++i) {
      const Vec3 row = cube_from_lattice.row(static_cast<Eigen::Index>(i));
      slabs_[i] = {-row.x() / row.z(), -row.y() / row.z(), 0.5 / std::abs(row.z())};
      // What lies behind the cube changes nothing in it. The margin is one spacing.
      const Slab& slab = slabs_[i];
      const double shift = slab.per_u * band_.center.x() + slab.per_v * band_.center.y() - slab.half - 1;
      if (all_meshes_) bundle_.limits.emplace_back(-slab.per_u, -slab.per_v, 1, shift);
    }
    bundle_.active.assign(static_cast<std::size_t>(band_.rows * band_.columns), 0);
    bundle_.crossings.reserve(4 * bundle_.active.size());
    const LatticeLines columns(band_.columns);
    for (std::int64_t v = 0; v < band_.rows; ++v) {
      // A ray meets the cube if every two of its slabs overlap.
      double low = -infinity;
      double high = infinity;
      for (std::size_t i = 0; i < 3; ++i) {
        const Slab& a = slabs_[i];
        const Slab& b = slabs_[(i + 1) % 3];
        const double middle = band_.center.x() - (a.per_v - b.per_v) * offset(v, 1) / (a.per_u - b.per_u);
        const double half = (a.half + b.half) / std::abs(a.per_u - b.per_u);
        low = std::max(low, middle - half);
        high = std::min(high, middle + half);
      }
      const auto row = bundle_.active.begin() + v * band_.columns;
      if (low < high) std::fill(row + columns.after(low), row + columns.after(high), 1);
    }
  }

  void follow(double u, double v, std::span<Crossing> crossings) {
    if (!all_meshes_) {
      // A ray that grazes a curved edge may lose a crossing to round-off. It is dropped.
      std::uint64_t balance = 0;
      for (const Crossing& one : crossings) balance += static_cast<std::uint64_t>(one.step) * keys_[one.body];
      if (balance != 0) return;
    }
    sort_along(crossings);
    double enter = -infinity;
    double leave = infinity;
    for (const Slab& slab : slabs_) {
      enter = std::max(enter, slab.per_u * u + slab.per_v * v - slab.half);
      leave = std::min(leave, slab.per_u * u + slab.per_v * v + slab.half);
    }
    std::uint64_t key = 0;
    double last = enter;
    for (const Crossing& one : crossings) {
      const double t = within(one.t, enter, leave);
      if (windings_[0] != 0 && t > last) add_segment(key, {u, v, (last + t) / 2}, t - last);
      last = t;
      int& winding = windings_[one.body];
      const bool changes = (winding > 0) != (winding + one.step > 0);
      key ^= changes && one.body > 0 ? keys_[one.body] : 0;
      winding += one.step;
    }
    // The crossings behind the cube may be missing, so the last segment ends where the ray leaves it.
    if (windings_[0] != 0 && leave > last) add_segment(key, {u, v, (last + leave) / 2}, leave - last);
    for (const Crossing& one : crossings) windings_[one.body] = 0;
  }

  void add_segment(std::uint64_t key, const LatticePoint& middle, double size) {
    const auto add = [&](SegmentSums& sums, double weight) {
      sums.add(middle, size, weight);
      if (sample_rate_ > 0 && random_() < sample_rate_)
        sums.samples.emplace_back(middle.u, middle.v, middle.t + size * (random_() - 0.5));
    };
    if (windings_[0] != 1) {
      if (tangled_ && windings_[0] < 0) add(sums_.inverted, -windings_[0]);
      if (tangled_ && windings_[0] > 1) add(sums_.repeated, windings_[0] - 1);
      if (windings_[0] < 0) return;
    }
    const auto place = static_cast<std::size_t>(std::ranges::find(sums_.keys, key) - sums_.keys.begin());
    if (place == sums_.keys.size()) {
      sums_.keys.push_back(key);
      sums_.places.emplace_back();
      auto& inside = sums_.neighbours.emplace_back();
      for (std::size_t body = 1; body < windings_.size(); ++body) {
        if (windings_[body] > 0) inside.push_back(region_.neighbours[body - 1]);
      }
    }
    add(sums_.places[place], 1);
  }

  const Region& region_;
  const Band& band_;
  bool tangled_;
  bool all_meshes_ = false;
  double sample_rate_;
  Random random_{0};
  std::vector<int> windings_;  ///< The occupant's, then its neighbours'.
  std::vector<std::uint64_t>
      keys_;  ///< Random, in the same order. A place's key is the exclusive or of its neighbours'.
  Bundle bundle_;
  std::array<Slab, 3> slabs_{};
  BandSums sums_;
};

}  // namespace

Moments Tally::mean() const {
  Moments total{moments[0].origin};
  for (const Moments& one : moments) total += one;
  return 1.0 / lattice_count * total;
}

Survey survey(std::span<const Occupant> occupants, const Region& region, double rays, bool keep_samples) {
  const std::vector<Band> bands = plan_bands(region, rays);
  const double sample_rate = keep_samples ? std::min(shown_samples / rays, most_shown_share) : 0;
  std::vector<BandSums> found(bands.size());
  parallel_for(bands.size(),
               [&](std::size_t i) { found[i] = BandWalk(occupants, region, bands[i], sample_rate).run(); });

  // Cauchy: a surface is four times its mean shadow, and each segment stands for one cell of a lattice's shadow. The
  // way from the cube to the world enlarges no area by more than the region's largest face.
  const Mat3 sides = region.world_from_cube.linear();
  const double largest_face =
      std::max({sides.col(0).cross(sides.col(1)).norm(), sides.col(1).cross(sides.col(2)).norm(),
                sides.col(2).cross(sides.col(0)).norm()});
  const double area_per_segment = 4 * cube_shadow / rays * largest_face;

  Survey result;
  result.rays = rays;
  double lengths = 0;
  double squares = 0;
  for (std::size_t i = 0; i < bands.size(); ++i) {
    const Affine3 world_from_lattice = region.world_from_cube * affine(bands[i].lattice_from_cube.inverse());
    for (std::size_t k = 0; k < found[i].places.size(); ++k) {
      Tally& tally = result.places[found[i].neighbours[k]];
      found[i].places[k].add_to(tally, bands[i].lattice, world_from_lattice);
      tally.area += area_per_segment * found[i].places[k].count;
      lengths += found[i].places[k].length;
      squares += found[i].places[k].squares;
    }
    found[i].repeated.add_to(result.repeated, bands[i].lattice, world_from_lattice);
    found[i].inverted.add_to(result.inverted, bands[i].lattice, world_from_lattice);
  }
  // Something that no ray met is no deeper than the rays are apart.
  const double chord = std::max(lengths > 0 ? squares / lengths : 0, 1.0);
  const double cell =
      std::abs(region.world_from_cube.linear().determinant() / bands[0].lattice_from_cube.determinant());
  result.resolution = cell * chord / lattice_count;
  return result;
}

}  // namespace massprop
