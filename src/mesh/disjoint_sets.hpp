#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "core/buffer.hpp"

namespace massprop {

/// Union-find that threads may share. Each set's root is its lowest member, so the outcome is the same in any order.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parents_(count) {
    touch_pages(parents_.data(), count * sizeof(std::uint32_t));
    std::iota(parents_.begin(), parents_.end(), 0U);
  }

  std::uint32_t root(std::uint32_t item) {
    for (std::uint32_t above = load(item); above != item; above = load(item)) {
      const std::uint32_t higher = load(above);
      if (higher != above) std::atomic_ref(parents_[item]).store(higher, std::memory_order_relaxed);
      item = higher;
    }
    return item;
  }

  void join(std::uint32_t a, std::uint32_t b) {
    while ((a = root(a)) != (b = root(b))) {
      if (a < b) std::swap(a, b);
      std::uint32_t expected = a;
      if (std::atomic_ref(parents_[a]).compare_exchange_weak(expected, b, std::memory_order_relaxed)) return;
    }
  }

  /// Joins pairs that lie far apart in memory. Parents, and then theirs, are fetched ahead of their turn.
  void join_all(std::span<const std::array<std::uint32_t, 2>> pairs) {
    constexpr std::size_t ahead = 8;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      if (i + 2 * ahead < pairs.size()) {
        for (const std::uint32_t item : pairs[i + 2 * ahead]) __builtin_prefetch(&parents_[item]);
        for (const std::uint32_t item : pairs[i + ahead]) __builtin_prefetch(&parents_[load(item)]);
      }
      join(pairs[i][0], pairs[i][1]);
    }
  }

  /// Joins two sets that no other thread touches meanwhile, which saves the locked instruction.
  void join_unshared(std::uint32_t a, std::uint32_t b) {
    a = root(a);
    b = root(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

  /// Numbers the sets from 0, in the order of their first members.
  [[nodiscard]] Buffer<std::uint32_t> labels() && {
    std::uint32_t sets = 0;
    for (std::size_t i = 0; i < parents_.size(); ++i) parents_[i] = parents_[i] == i ? sets++ : parents_[parents_[i]];
    return std::move(parents_);
  }

 private:
  std::uint32_t load(std::uint32_t item) { return std::atomic_ref(parents_[item]).load(std::memory_order_relaxed); }

  Buffer<std::uint32_t> parents_;
};

}  // namespace massprop
