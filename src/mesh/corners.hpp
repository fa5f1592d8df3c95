#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "core/parallel.hpp"
#include "mesh/mesh.hpp"

namespace massprop {

/// A corner of a face, with the half-edge that leaves it.
struct FaceCorner {
  std::uint32_t vertex;
  std::uint32_t next;
  std::uint32_t previous;
  std::uint32_t half;
};

/// Runs `visit(corners)` on batches of all corners. A corner belongs to the vertex `owner(corner)`. All corners of one
/// vertex come to one thread, in the order of their faces, so `visit` may write to that vertex's data.
template <class Owner, class Visit>
void for_corners(const Mesh& mesh, const Owner& owner, const Visit& visit) {
  // Each thread reads every face but owns a range of vertices, which is cheaper than atomics.
  const std::size_t threads = mesh.triangles.size() > mesh_grain ? std::min<std::size_t>(thread_count(), 8) : 1;
  parallel_ranges(mesh.vertices.size(), mesh.vertices.size() / threads + 1, [&](std::size_t begin, std::size_t end) {
    constexpr std::size_t batch = 64;
    std::array<FaceCorner, 3 * batch> corners{};
    for (std::size_t first = 0; first < mesh.triangles.size(); first += batch) {
      std::size_t count = 0;
      // Without a branch: in a shuffled mesh each would be a guess.
      const auto collect = [&](const FaceCorner& corner) {
        corners[count] = corner;
        count += static_cast<std::size_t>(owner(corner) - begin < end - begin);
      };
      for (std::size_t face = first; face < std::min(first + batch, mesh.triangles.size()); ++face) {
        const auto [a, b, c] = mesh.triangles[face];
        const auto half = static_cast<std::uint32_t>(3 * face);
        collect({a, b, c, half});
        collect({b, c, a, half + 1});
        collect({c, a, b, half + 2});
      }
      visit(std::span(corners.data(), count));
    }
  });
}

}  // namespace massprop
