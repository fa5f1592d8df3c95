#include "mesh/edges.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"
#include "mesh/corners.hpp"

namespace massprop {

EdgeTable::EdgeTable(const Mesh& mesh) : starts_(mesh.vertices.size() + 2, 0) {
  // A counting sort.
  const auto lower = [](const FaceCorner& corner) { return std::min(corner.vertex, corner.next); };
  for_corners(mesh, lower, [&](std::span<const FaceCorner> corners) {
    for (const FaceCorner& corner : corners) ++starts_[lower(corner) + 2];
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  uses_.resize(starts_.back());
  for_corners(mesh, lower, [&](std::span<const FaceCorner> corners) {
    for (const FaceCorner& corner : corners)
      uses_[starts_[lower(corner) + 1]++] = {std::max(corner.vertex, corner.next), corner.half};
  });
  starts_.pop_back();
  parallel_ranges(mesh.vertices.size(), mesh_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      std::sort(uses_.begin() + starts_[vertex], uses_.begin() + starts_[vertex + 1],
                [](Use a, Use b) { return a.upper != b.upper ? a.upper < b.upper : a.half < b.half; });
    }
  });
}

}  // namespace massprop
