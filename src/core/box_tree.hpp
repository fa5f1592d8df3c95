#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "core/buffer.hpp"
#include "core/geometry.hpp"

namespace massprop {

/// A bounding-box hierarchy over numbered items, split at the median along the longest side.
class BoxTree {
 public:
  BoxTree() = default;
  BoxTree(std::size_t count, const std::function<Box3(std::size_t)>& box_of, std::uint32_t leaf_size = 4);

  /// Calls `visit(item)` for each item of each leaf whose box, like those above it, passes `test(box)`.
  template <class Test, class Visit>
  void search(const Test& test, const Visit& visit) const {
    const auto visit_leaf = [&](std::uint32_t begin, std::uint32_t end) {
      for (std::uint32_t i = begin; i < end; ++i) visit(items_[i]);
    };
    search_leaves(test, visit_leaf, [](const Box3& /*first*/, const Box3& /*second*/) { return false; });
  }

  /// The same by whole leaves: `visit(begin, end)` gets a range of `items()`. Of two branches, the second comes first
  /// where `swapped(first, second)` says so.
  template <class Test, class Visit, class Swapped>
  void search_leaves(const Test& test, const Visit& visit, const Swapped& swapped) const {
    if (items_.empty()) return;
    std::array<Range, 40> stack;
    std::size_t depth = 0;
    stack[depth++] = {0, 0, static_cast<std::uint32_t>(items_.size())};
    while (depth > 0) {
      const Range range = stack[--depth];
      if (!test(boxes_[range.node])) continue;
      if (range.end - range.begin <= leaf_size_) {
        visit(range.begin, range.end);
      } else {
        const std::size_t swap = swapped(boxes_[range.lower().node], boxes_[range.upper().node]) ? 1 : 0;
        stack[depth + swap] = range.upper();
        stack[depth + 1 - swap] = range.lower();
        depth += 2;
      }
    }
  }

  /// Visits at least the items whose boxes meet `box`.
  template <class Visit>
  void search_near(const Box3& box, const Visit& visit) const {
    search([&](const Box3& node) { return node.intersects(box); }, visit);
  }

  [[nodiscard]] const Buffer<std::uint32_t>& items() const { return items_; }
  /// Around all items, of which there must be some.
  [[nodiscard]] const Box3& box() const { return boxes_[0]; }

 private:
  struct Range {
    std::size_t node;
    std::uint32_t begin;
    std::uint32_t end;

    [[nodiscard]] std::uint32_t middle() const { return begin + (end - begin) / 2; }
    [[nodiscard]] Range lower() const { return {2 * node + 1, begin, middle()}; }
    [[nodiscard]] Range upper() const { return {2 * node + 2, middle(), end}; }
  };
  struct Entry {
    Eigen::Vector3f center;
    std::uint32_t item;
  };

  void build(Range range, Buffer<Entry>& entries, const std::function<Box3(std::size_t)>& box_of);

  std::vector<Box3> boxes_;
  Buffer<std::uint32_t> items_;
  std::uint32_t leaf_size_ = 1;
};

/// A plane box as a flat one in space, for use with BoxTree.
[[nodiscard]] inline Box3 flat_box(const Box2& box) {
  return {Vec3(box.min().x(), box.min().y(), 0), Vec3(box.max().x(), box.max().y(), 0)};
}

}  // namespace massprop
