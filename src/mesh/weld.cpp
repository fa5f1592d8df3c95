#include "mesh/weld.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/hash.hpp"
#include "core/parallel.hpp"
#include "mesh/corners.hpp"
#include "mesh/vertex_table.hpp"

namespace massprop {
namespace {

constexpr auto own_vertex = [](const FaceCorner& corner) { return corner.vertex; };

/// Flags the vertices at which the hashes of the neighbours, folded by `fold(sum, next, previous)`, do not cancel.
template <class Fold>
Flags uncancelled(const Mesh& mesh, const Fold& fold) {
  Buffer<std::uint64_t> sums(mesh.vertices.size(), 0);
  for_corners(mesh, own_vertex, [&](std::span<const FaceCorner> corners) {
    for (const FaceCorner& corner : corners) __builtin_prefetch(&sums[corner.vertex]);
    for (const FaceCorner& one : corners) sums[one.vertex] = fold(sums[one.vertex], mix(one.next), mix(one.previous));
  });
  Flags flags(sums.size());
  std::ranges::transform(sums, flags.begin(), [](std::uint64_t sum) { return sum != 0; });
  return flags;
}

/// Removes each vertex whose number is not its own but that of an earlier one, and keeps the rest in order.
void drop_merged(Mesh& mesh, Buffer<std::uint32_t>& numbers) {
  std::uint32_t kept = 0;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const std::uint32_t target = std::exchange(numbers[i], kept);
    mesh.vertices[kept] = mesh.vertices[i];
    numbers[i] = numbers[target];
    kept += target == i ? 1 : 0;
  }
  if (kept == numbers.size()) return;
  mesh.vertices.resize(kept);
  renumber(mesh, numbers);
}

/// How far each candidate may move.
Buffer<double> weld_radii(const Mesh& mesh, Flags growing, double tolerance) {
  Buffer<double> radii(mesh.vertices.size(), 0);
  for_corners(mesh, own_vertex, [&](std::span<FaceCorner> corners) {
    std::size_t kept = 0;
    for (const FaceCorner corner : corners) {
      corners[kept] = corner;
      kept += growing[corner.vertex] != 0 ? 1 : 0;
    }
    corners = corners.first(kept);
    for (const auto [vertex, next, previous, half] : corners) {
      for (const std::uint32_t any : {vertex, next, previous}) __builtin_prefetch(&mesh.vertices[any]);
      __builtin_prefetch(&radii[vertex]);
    }
    for (const auto [vertex, next, previous, half] : corners) {
      const Vec3& here = mesh.vertices[vertex];
      const double longest =
          std::max((mesh.vertices[next] - here).squaredNorm(), (mesh.vertices[previous] - here).squaredNorm());
      radii[vertex] = std::clamp(std::sqrt(longest) / 20, radii[vertex], tolerance);
      growing[vertex] = radii[vertex] < tolerance ? 1 : 0;
    }
  });
  return radii;
}

/// The vertices that stay, hashed by the cell of a grid that is much coarser than the usual weld radius.
class WeldGrid {
 public:
  using Cell = Eigen::Array<std::int64_t, 3, 1>;

  WeldGrid(std::size_t count, Vec3 origin, double cell_size)
      : slots_(count + count / 2 + 1, {0, no_index}), origin_(std::move(origin)), density_(1 / cell_size) {}

  /// A cell to search for one vertex.
  struct Probe {
    std::uint64_t hash;
    std::uint32_t vertex;
    bool own;  ///< The vertex lies in this cell, which is its last.
  };

  /// Appends the cells that a ball around a vertex reaches.
  void list_cells(std::uint32_t vertex, const Vec3& point, double radius, Buffer<Probe>& probes) const {
    const Cell low = cell_of(point, -radius);
    const Cell high = cell_of(point, radius).min(low + 1);
    const Cell own = cell_of(point, 0);
    for (Cell cell = low; cell[0] <= high[0]; ++cell[0]) {
      for (cell[1] = low[1]; cell[1] <= high[1]; ++cell[1]) {
        for (cell[2] = low[2]; cell[2] <= high[2]; ++cell[2]) {
          if ((cell != own).any()) probes.push_back({hash_of(cell), vertex, false});
        }
      }
    }
    probes.push_back({hash_of(own), vertex, true});
  }

  void prefetch(std::uint64_t hash) const {
    const std::size_t at = home(hash);
    __builtin_prefetch(&slots_[at]);
    __builtin_prefetch(&slots_[std::min(at + 3, slots_.size() - 1)]);  // A search may run on into the next line.
  }

  void add(std::uint32_t vertex, std::uint64_t hash) {
    std::size_t at = home(hash);
    while (slots_[at].vertex != no_index) at = after(at);
    slots_[at] = {static_cast<std::uint32_t>(hash), vertex};
  }

  template <class Visit>
  void search(std::uint64_t hash, const Visit& visit) const {
    for (std::size_t at = home(hash); slots_[at].vertex != no_index; at = after(at)) {
      if (slots_[at].tag == static_cast<std::uint32_t>(hash)) visit(slots_[at].vertex);
    }
  }

 private:
  struct Slot {
    std::uint32_t tag;
    std::uint32_t vertex;
  };

  [[nodiscard]] Cell cell_of(const Vec3& point, double shift) const {
    const auto along = [&](Eigen::Index axis) {
      // The offsets keep round coordinates off the cells' walls, and make truncation a floor.
      const double scaled = (point[axis] + shift - origin_[axis]) * density_ + (0x1p40 + 0.4142);
      return static_cast<std::int64_t>(std::clamp(scaled, 0.0, 0x1p62));
    };
    return {along(0), along(1), along(2)};
  }
  static std::uint64_t hash_of(const Cell& cell) {
    const auto bits = cell.cast<std::uint64_t>().eval();
    return mix(bits[0] * 0x9E3779B97F4A7C15 + bits[1] * 0xC2B2AE3D27D4EB4F + bits[2]);
  }
  [[nodiscard]] std::size_t home(std::uint64_t hash) const { return ((hash >> 32U) * slots_.size()) >> 32U; }
  [[nodiscard]] std::size_t after(std::size_t at) const { return at + 1 == slots_.size() ? 0 : at + 1; }

  Buffer<Slot> slots_;
  Vec3 origin_;
  double density_;
};

}  // namespace

bool is_balanced(std::span<const Triangle> triangles) {
  const auto sum_of = [&](std::size_t begin, std::size_t end) {
    std::uint64_t sum = 0;
    for (std::size_t i = begin; i < end; ++i) {
      // The signed area of a triangle of random points: antisymmetric in each edge.
      const Triangle& t = triangles[i];
      const std::array hash{mix(t[0]), mix(t[1]), mix(t[2])};
      const auto x = [&](std::size_t k) { return (hash[k] >> 32U) - (hash[0] >> 32U); };
      const auto y = [&](std::size_t k) { return (hash[k] & 0xFFFFFFFFU) - (hash[0] & 0xFFFFFFFFU); };
      sum += x(1) * y(2) - x(2) * y(1);
    }
    return sum;
  };
  const auto sums = map_ranges(triangles.size(), mesh_grain, sum_of);
  return std::reduce(sums.begin(), sums.end()) == 0;
}

Flags unbalanced_vertices(const Mesh& mesh) {
  return uncancelled(mesh, [](std::uint64_t sum, std::uint64_t next, std::uint64_t last) { return sum + next - last; });
}

Flags rim_vertices(const Mesh& mesh) {
  return uncancelled(mesh, [](std::uint64_t sum, std::uint64_t next, std::uint64_t last) { return sum ^ next ^ last; });
}

void weld_equal(Mesh& mesh) {
  using Point = VertexTable<double>::Point;
  Buffer<Point> points(mesh.vertices.size());
  std::ranges::transform(mesh.vertices, points.begin(), [](const Vec3& v) { return Point{v.x(), v.y(), v.z()}; });
  VertexTable<double> table;
  table.reset(points.size());
  Buffer<std::uint32_t> numbers(points.size());
  mesh.vertices.clear();
  table.insert(points, numbers.data(), [&](const Point& p) { mesh.vertices.emplace_back(p[0], p[1], p[2]); });
  renumber(mesh, numbers);
}

void weld_near(Mesh& mesh, const Flags& candidates, double tolerance, Finding& gaps) {
  Buffer<std::uint32_t> chosen;
  for (std::uint32_t i = 0; i < candidates.size(); ++i) {
    if (candidates[i] != 0) chosen.push_back(i);
  }
  if (chosen.empty()) return;
  const Buffer<double> radii = weld_radii(mesh, candidates, tolerance);
  std::vector<double> sample;
  for (std::size_t i = 0; i < chosen.size(); i += chosen.size() / 256 + 1) sample.push_back(radii[chosen[i]]);
  std::ranges::sort(sample);
  const double cell_size = std::max(24 * sample[sample.size() / 2], 1e-100);

  WeldGrid grid(chosen.size(), mesh.vertices[chosen[0]], cell_size);
  Buffer<std::uint32_t> numbers(mesh.vertices.size());
  std::iota(numbers.begin(), numbers.end(), 0U);
  const auto radius_of = [&](std::uint32_t vertex) { return std::min(radii[vertex], cell_size / 2); };
  // The outcome depends on the order, so only the cells are found in parallel.
  using Probes = Buffer<WeldGrid::Probe>;
  constexpr std::size_t run = 4096;
  const auto list_cells = [&](std::size_t piece, Probes& probes) {
    probes.clear();
    for (std::size_t i = piece * run; i < std::min(chosen.size(), (piece + 1) * run); ++i) {
      grid.list_cells(chosen[i], mesh.vertices[chosen[i]], radius_of(chosen[i]), probes);
    }
  };
  const auto search_cells = [&](std::size_t /*piece*/, const Probes& probes) {
    constexpr std::size_t ahead = 12;  // Slots, and then the vertices that they name, are fetched before their turn.
    double nearest = infinity;
    for (std::size_t i = 0; i < probes.size(); ++i) {
      if (i + 2 * ahead < probes.size()) {
        grid.prefetch(probes[i + 2 * ahead].hash);
        grid.search(probes[i + ahead].hash, [&](std::uint32_t other) {
          __builtin_prefetch(&mesh.vertices[other].x());
          __builtin_prefetch(&mesh.vertices[other].z());
        });
      }
      const std::uint32_t vertex = probes[i].vertex;
      const Vec3& point = mesh.vertices[vertex];
      nearest = std::min(nearest, square(radius_of(vertex)));
      grid.search(probes[i].hash, [&](std::uint32_t other) {
        const double distance = (mesh.vertices[other] - point).squaredNorm();
        if (distance > nearest) return;
        nearest = distance;
        numbers[vertex] = other;
      });
      if (!probes[i].own) continue;
      if (numbers[vertex] == vertex) {
        grid.add(vertex, probes[i].hash);
      } else if (nearest > 0) {
        gaps.add(std::sqrt(nearest), point);
      }
      nearest = infinity;
    }
  };
  pipeline<Probes>((chosen.size() + run - 1) / run, list_cells, search_cells);
  drop_merged(mesh, numbers);
}

}  // namespace massprop
