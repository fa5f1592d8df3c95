#include "integrate/self_overlap.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"
#include "integrate/raster.hpp"
#include "integrate/rays.hpp"

namespace massprop {
namespace {

struct SparseHit {
  std::uint64_t ray;  ///< Twice the ray's number, plus 1 on the way in.
  double t;
};

/// Sorts hits by their rays, and along each ray.
void sort_hits(std::vector<SparseHit>& hits, std::size_t rays) {
  const auto before = [](const SparseHit& a, const SparseHit& b) {
    return (a.ray ^ b.ray) > 1 ? a.ray < b.ray : a.t < b.t;
  };
  constexpr std::size_t most_rays_to_a_hit = 16;
  if (rays > most_rays_to_a_hit * hits.size()) {
    std::ranges::sort(hits, before);
    return;
  }
  std::vector<std::uint32_t> ends(rays + 1);
  for (const SparseHit& hit : hits) ++ends[hit.ray / 2 + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<SparseHit> sorted(hits.size());
  for (const SparseHit& hit : hits) sorted[ends[hit.ray / 2]++] = hit;
  hits = std::move(sorted);
  for (auto first = hits.begin(); first != hits.end();) {
    const auto last = hits.begin() + ends[first->ray / 2];
    if (last - first == 2) {
      std::swap(first[0], first[first[1].t < first[0].t ? 1 : 0]);
    } else {
      std::sort(first, last, before);
    }
    first = last;
  }
}

/// All crossings of a lattice with the given spacing. Only hits are stored, so a sparse shell costs no more.
std::vector<SparseHit> sparse_hits(const Mesh& mesh, std::span<const Triangle> shell, const Box3& box, double spacing) {
  static const Mat3 turn = rotation_from_rpy({41.3, -32.9, 17.7});
  const double radius = box.diagonal().norm() / spacing / 2 + 1.3183;
  const std::int64_t side = ceiling(2 * radius);
  const Affine3 map = affine(turn / spacing, Vec3::Constant(radius) - turn / spacing * box.center());
  const LatticeAxis u(map, 0);
  const LatticeAxis v(map, 1);
  const LatticeAxis depth(map, 2);
  const LatticeLines lines(side);
  // Most faces of a fine mesh lie between two rows or two columns. If the shell has most of the vertices, it is
  // cheaper to place those than the corners.
  const bool by_vertex = shell.size() > std::max(mesh.vertices.size(), mesh_grain) && side < 0xFFFF;
  Buffer<std::uint32_t> cells(by_vertex ? mesh.vertices.size() : 0);
  parallel_ranges(cells.size(), mesh_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      cells[i] =
          static_cast<std::uint32_t>(lines.after(u(mesh.vertices[i])) * 0x10000 + lines.after(v(mesh.vertices[i])));
  });
  const auto in_one_strip = [cell = cells.data()](const Triangle& t) {
    const std::uint32_t spread = (cell[t[0]] ^ cell[t[1]]) | (cell[t[0]] ^ cell[t[2]]);
    return std::min(spread & 0xFFFFU, spread >> 16U) == 0;
  };
  const auto hits_of = [&](std::size_t begin, std::size_t end) {
    std::vector<SparseHit> hits;
    const auto take = [&](const RayRun& run) {
      for (std::int64_t column = run.begin; column < run.end; ++column) {
        hits.push_back({static_cast<std::uint64_t>(2 * (run.row * side + column) + (run.step > 0 ? 1 : 0)),
                        (run.t + static_cast<double>(column - run.begin) * run.slope) * spacing});
      }
    };
    for (const Triangle& t : shell.subspan(begin, end - begin)) {
      if (by_vertex && in_one_strip(t)) continue;
      const Vec3& a = mesh.vertices[t[0]];
      const Vec3& b = mesh.vertices[t[1]];
      const Vec3& c = mesh.vertices[t[2]];
      if (!lines.meet(v(a), v(b), v(c))) continue;
      rasterize_runs({{{u(a), v(a), depth(a)}, {u(b), v(b), depth(b)}, {u(c), v(c), depth(c)}}}, lines, lines, take);
    }
    return hits;
  };
  std::vector<SparseHit> hits;
  for (const auto& more : map_ranges(shell.size(), mesh_grain, hits_of))
    hits.insert(hits.end(), more.begin(), more.end());
  sort_hits(hits, static_cast<std::size_t>(side * side));
  return hits;
}

}  // namespace

bool overlaps_itself(const Mesh& mesh, std::span<const Triangle> shell, const TriangleSums& sums, double rays,
                     double contact) {
  const double volume = std::abs(sums.moments.mass);
  const int sign = sums.moments.mass > 0 ? 1 : -1;
  // On average a surface casts a shadow of a quarter of its area (Cauchy).
  const double coarsest = std::max(std::sqrt(sums.area / 4 / rays), sums.box.diagonal().norm() * 1e-6);
  for (double spacing = coarsest;;) {
    const std::vector<SparseHit> hits = sparse_hits(mesh, shell, sums.box, spacing);
    double chords = 0;
    double squares = 0;
    int winding = 0;
    for (std::size_t i = 0; i + 1 < hits.size(); ++i) {
      winding += hits[i].ray % 2 == 1 ? sign : -sign;
      if (hits[i].ray / 2 != hits[i + 1].ray / 2) winding = 0;
      if (winding == 0) continue;
      const double chord = hits[i + 1].t - hits[i].t;
      if (winding != 1 && chord > 4 * contact) return true;
      chords += chord;
      squares += square(chord);
    }
    // A lump on a wide sheet holds much volume behind little shadow, and needs a finer lattice.
    const double unseen = std::max(0.0, volume - square(spacing) * chords);
    const double chord = std::max(chords > 0 ? squares / chords : 0, unseen > volume / 10 ? std::cbrt(unseen) : 0);
    const double needed = std::sqrt(volume / rays / chord);
    if (needed > 0.75 * spacing || spacing <= coarsest / 32) return false;
    spacing = std::max(needed, coarsest / 32);
  }
}

}  // namespace massprop
