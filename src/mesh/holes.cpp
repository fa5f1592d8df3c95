#include "mesh/holes.hpp"

#include <algorithm>

#include "mesh/caps.hpp"
#include "mesh/seams.hpp"

namespace massprop {
namespace {

// Faces that meet a cap of area A would, if they went on to a height z above its centre, build a roof of volume A·z/3.
// A lost edge or corner is just that roof, and a smooth dome is lower. The rest is a margin for uneven rims.
constexpr double roof_share = 0.7;
// Steeper faces are taken ever more as walls, whose lid was lost. These are the cosines of 60° and 80°.
constexpr double steepest_roof = 0.5;
constexpr double flattest_wall = 0.17;
constexpr double wall_emphasis = 3;          // A rim with walls along a third of it is doubted through all its heights.
constexpr double misplacement_margin = 1.3;  // For faces that touch a seam only with a corner.
constexpr double seam_taper = 0.25;  // A piece that is tied along less of its outline is an opening at a seam's end.

/// 1 for a face that could be part of a roof over a cap, and 0 for a wall.
double roof_weight(double cosine) {
  return std::clamp((cosine - flattest_wall) / (steepest_roof - flattest_wall), 0.0, 1.0);
}

/// The cap's sweep along its normal, through the heights of its rim and of the roofs that its neighbours point to.
CapSweep sweep_of(const Mesh& mesh, const Rim& rim, const Cap& cap, const Vec3& center, const Vec3& normal) {
  CapSweep sweep{center, normal};
  std::array<double, 2> roofs{};  // Below and above the rim, from the slopes of the faces and the cap's width.
  double apex = 0;                // The mean distance from the centre to the faces' planes, along the normal.
  double walls = 0;               // The share of the rim that points to no roof.
  for (const OpenEdge& edge : rim) {
    const Vec3 offset = mesh.vertices[edge.from] - center;
    sweep.low = std::min(sweep.low, normal.dot(offset));
    sweep.high = std::max(sweep.high, normal.dot(offset));
    if (edge.face == no_index || cap.length == 0) continue;
    const double share = length_of(mesh, edge) / cap.length;
    const Vec3 facing = mesh.normal(mesh.triangles[edge.face]).normalized();
    const double weight = roof_weight(facing.dot(normal));
    const double cosine = std::clamp(facing.dot(normal), steepest_roof, 1.0);
    roofs[onward_from(mesh, edge).dot(normal) > 0 ? 1 : 0] +=
        roof_share * share * weight * cap.width * std::sqrt(1 - square(cosine)) / cosine;
    apex += share * weight * std::abs(facing.dot(offset)) / cosine;
    walls += share * (1 - weight);
  }
  double shadow = 0;
  double off_fan = 0;  // Between the cap and a fan about the centre.
  for (const Triangle& t : cap.faces) {
    shadow += std::abs(mesh.normal(t).dot(normal)) / 2;
    off_fan += std::abs(mesh.normal(t).dot(mesh.vertices[t[0]] - center)) / 6;
  }
  // The planes say where a gently curved surface went. Along walls it may have been anywhere within the rim's heights.
  const double thickness = sweep.high - sweep.low;
  const double by_planes = shadow * (roof_share * apex + std::min(1.0, wall_emphasis * walls) * thickness) + off_fan;
  sweep.low -= roofs[0];
  sweep.high += roofs[1];
  sweep.volume = std::min(shadow * (sweep.high - sweep.low), cap.length > 0 ? by_planes : infinity);
  sweep.box = grown(cap.box, std::max(roofs[0], roofs[1]));
  return sweep;
}

/// The direction in which a tube that ends in this rim would go on. Its faces turn once about that axis, which need not
/// be the normal of a slanting rim.
Vec3 tube_axis(const Mesh& mesh, const Rim& rim, const Vec3& normal) {
  std::vector<Vec3> facings;
  for (const OpenEdge& edge : rim) {
    if (edge.face != no_index) facings.push_back(mesh.normal(mesh.triangles[edge.face]).normalized());
  }
  const Vec3 turn = polygon_normal(facings);  // 4 long for a square tube, and 2π for a round one.
  return turn.norm() > 3 ? Vec3(turn.normalized() * (turn.dot(normal) < 0 ? -1 : 1)) : normal;
}

/// Either side of a seam may be the one that is out of place. Moving a face's edge across the gap changes the volume
/// by the face's area times the part of the gap that is normal to it, if the faces at its ends are counted in.
void add_misplacement(const Mesh& mesh, const Rim& rim, Cap& cap) {
  Vec3 onward = Vec3::Zero();
  Vec3 first_way = Vec3::Zero();
  std::array<double, 2> sides{};
  Box3 box = cap.doubt.box;
  for (const OpenEdge& edge : rim) {
    if (edge.face == no_index) continue;
    const Triangle& face = mesh.triangles[edge.face];
    const double offset = mesh.normal(face).dot(cap.doubt.origin - mesh.vertices[edge.from]);
    const Vec3 way = mesh.vertices[edge.to] - mesh.vertices[edge.from];
    if (first_way.isZero(0)) first_way = way;
    sides[way.dot(first_way) > 0 ? 0 : 1] += std::min(std::abs(offset), cap.width * mesh.area(face));
    box.extend(mesh.box(face));
    onward += length_of(mesh, edge) * onward_from(mesh, edge);
  }
  // Faces that run abreast are the skins of a wall, which is meant to be so thick.
  if (cap.edges > 1 && onward.norm() > 0.87 * cap.length) return;
  cap.doubt.volume += misplacement_margin * std::max(sides[0], sides[1]);
  cap.doubt.box = box;
}

Cap make_cap(Mesh& mesh, const Rim& rim, double hairline) {
  std::vector<Vec3> corners = cap_corners(mesh, rim);
  const Vec3 center = wire_center(corners);
  const Vec3 normal = polygon_normal(corners).normalized();
  Cap cap{span_loop(corners), rim[0].shell};
  const auto hub = static_cast<std::uint32_t>(mesh.vertices.size());
  if (corners.size() > rim.size()) mesh.vertices.push_back(corners.back());
  for (Triangle& t : cap.faces) {
    for (std::uint32_t& corner : t) corner = corner < rim.size() ? rim[rim.size() - 1 - corner].from : hub;
    cap.area += mesh.area(t);
  }
  double outline = 0;
  double longest_tie = 0;
  for (const OpenEdge& edge : rim) {
    const double length = length_of(mesh, edge);
    outline += length;
    cap.box.extend(mesh.vertices[edge.from]);
    if (edge.face == no_index) longest_tie = std::max(longest_tie, length);
    if (edge.face == no_index) continue;
    ++cap.edges;
    cap.length += length;
  }
  cap.width = outline > 0 ? 2 * cap.area / outline : 0;
  cap.seam = cap.width < longest_tie && (cap.width <= hairline || outline - cap.length > seam_taper * outline);
  // A short piece of a seam is as wide as the seam: its ties hold nothing up.
  if (cap.seam && cap.length > 0) cap.width = std::min(2 * cap.area / cap.length, longest_tie);
  cap.flush = is_flush(mesh, rim, normal);
  cap.axis = tube_axis(mesh, rim, normal);

  cap.doubt = sweep_of(mesh, rim, cap, center, normal);
  const bool narrow = cap.width <= hairline;
  if (narrow && (cap.seam || cap.area * cap.width < cap.doubt.volume || normal.isZero()))
    cap.doubt = {center, Vec3::Zero(), 0, 0, cap.area * cap.width, grown(cap.box, cap.width)};
  if (narrow) add_misplacement(mesh, rim, cap);
  return cap;
}

/// How far it is from one opening to a like one that lies in line with it: positive if they face each other, negative
/// if they lie back to back, and infinite if neither.
double distance_in_line(const Cap& cap, const Cap& other) {
  constexpr double most_ratio = 4;  // Of the areas.
  const Vec3 apart = other.doubt.origin - cap.doubt.origin;
  const double along = apart.dot(cap.axis);
  const double opposition = -cap.axis.dot(other.axis);
  if (other.area > most_ratio * cap.area || cap.area > most_ratio * other.area || opposition < -0.1) return infinity;
  if (along < 0 && !(cap.flush && other.flush && cap.shell == other.shell)) return infinity;
  // The chord of a bend halves the angle between the directions at its ends.
  const double aside = apart.cross((cap.axis - other.axis).normalized()).squaredNorm();
  const bool tubes = !cap.flush && !other.flush;
  if (aside > std::max(cap.area, other.area) / (tubes ? 4 : 16) || (!tubes && opposition < 0.9)) return infinity;
  return along * apart.dot(other.axis) < 0 ? std::copysign(apart.norm(), along) : infinity;
}

/// Like openings that face each other may have been joined by a band. Back to back, they may be the ends of a bore.
void find_links(std::vector<Cap>& caps) {
  constexpr std::size_t most_openings = 2000;  // The largest are compared, each with each.
  constexpr double margin = 1.05;
  std::vector<Cap*> openings;
  for (Cap& cap : caps) {
    if (!cap.seam && cap.faces.size() > 1 && !cap.doubt.way.isZero()) openings.push_back(&cap);
  }
  std::ranges::stable_sort(openings, std::greater(), &Cap::area);
  if (openings.size() > most_openings) openings.resize(most_openings);
  for (Cap* const cap : openings) {
    const Cap* nearest = nullptr;
    double depth = infinity;
    for (const Cap* const other : openings) {
      const double distance = distance_in_line(*cap, *other);
      if (std::abs(distance) >= std::abs(depth)) continue;
      depth = distance;
      nearest = other;
    }
    if (nearest == nullptr) continue;
    // Each end answers for its half. An arc is longer than its chord by less than the secant of half its turn.
    const Vec3 way = (nearest->doubt.origin - cap->doubt.origin) / depth;
    const double volume = margin * cap->area * std::abs(depth) / 2 / std::max(way.dot(cap->axis), 0.7);
    cap->link = {cap->doubt.origin,        way,    std::min(depth / 2, 0.0),
                 std::max(depth / 2, 0.0), volume, cap->box.merged(nearest->box)};
  }
}

}  // namespace

std::vector<Cap> cap_holes(Surface& surface, Shells& shells) {
  if (shells.open_edges.empty()) return {};
  Mesh& mesh = surface.mesh;
  const std::vector<Rim> rims = find_rims(mesh, std::move(shells.open_edges));
  Buffer<double> hairlines(mesh.vertices.size(), 0);
  for (const Rim& rim : rims) {
    surface.holes.push_back({cap_corners(mesh, rim)});
    const double hairline = hairline_of(mesh, rim);
    for (const OpenEdge& edge : rim) hairlines[edge.from] = std::max(hairlines[edge.from], hairline);
  }
  std::vector<Cap> caps;
  for (const Rim& loop : tie_seams(surface, shells, rims)) {
    double hairline = infinity;
    for (const OpenEdge& edge : loop) hairline = std::min(hairline, hairlines[edge.from]);
    const Cap& cap = caps.emplace_back(make_cap(mesh, loop, hairline));
    mesh.triangles.insert(mesh.triangles.end(), cap.faces.begin(), cap.faces.end());
    surface.marks.resize(mesh.triangles.size(), mark::cap);
    shells.labels.resize(mesh.triangles.size(), cap.shell);
  }
  require_countable(mesh.triangles.size());
  find_links(caps);
  return caps;
}

}  // namespace massprop
