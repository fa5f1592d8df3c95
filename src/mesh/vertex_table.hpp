#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

#include "core/buffer.hpp"
#include "core/parallel.hpp"
#include "mesh/mesh.hpp"

namespace massprop {

/// Numbers distinct points in the order in which they first come. Points are equal if their bits are, with −0 as 0.
template <class Real>
class VertexTable {
 public:
  using Point = std::array<Real, 3>;

  /// Forgets all points, and makes room for about `expected` before the table must grow.
  void reset(std::size_t expected) {
    clear_slots(expected + 2 * expected / 5 + 16);
    count_ = 0;
  }

  /// Writes the number of each of `points` to `numbers`, and calls `added(point)` for each new one.
  template <class Added>
  void insert(std::span<const Point> points, std::uint32_t* numbers, const Added& added) {
    constexpr std::size_t batch = 1024;
    constexpr std::size_t ahead = 16;  // Slots are fetched this long before their turn, so that cache misses overlap.
    std::array<std::size_t, batch + ahead> homes{};
    for (std::size_t first = 0; first < points.size(); first += batch) {
      const std::size_t size = std::min(batch, points.size() - first);
      while (5 * (count_ + size) > 4 * slots_.size()) grow();
      for (std::size_t i = 0; i < size; ++i) homes[i] = home(key_of(points[first + i]));
      for (std::size_t i = 0; i < ahead; ++i) __builtin_prefetch(&slots_[homes[i]]);
      for (std::size_t i = 0; i < size; ++i) {
        // A search often runs on into the next cache line.
        __builtin_prefetch(&slots_[homes[i + ahead]]);
        __builtin_prefetch(&slots_[std::min(homes[i + ahead] + 2, slots_.size() - 1)]);
        const Key key = key_of(points[first + i]);
        Slot& slot = find(key, homes[i]);
        if (slot.number == no_index) {
          slot = {key, static_cast<std::uint32_t>(count_++)};
          added(points[first + i]);
        }
        numbers[first + i] = slot.number;
      }
    }
  }

 private:
  using Bits = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;
  using Key = std::array<Bits, 3>;
  struct Slot {
    Key key;
    std::uint32_t number;
  };

  static Key key_of(const Point& p) {
    return {std::bit_cast<Bits>(p[0] + Real{0}), std::bit_cast<Bits>(p[1] + Real{0}),
            std::bit_cast<Bits>(p[2] + Real{0})};
  }

  [[nodiscard]] std::size_t home(const Key& key) const {
    const auto folded = [](std::uint64_t bits) { return sizeof(Real) == 4 ? bits : bits ^ (bits >> 31U); };
    std::uint64_t hash =
        folded(key[0]) * 0x9E3779B97F4A7C15 + folded(key[1]) * 0xC2B2AE3D27D4EB4F + folded(key[2]) * 0x165667B19E3779F9;
    hash = (hash ^ (hash >> 32U)) * 0xBF58476D1CE4E5B9;
    return ((hash >> 32U) * slots_.size()) >> 32U;
  }

  Slot& find(const Key& key, std::size_t at) {
    while (true) {
      Slot& slot = slots_[at];
      const Bits difference = (slot.key[0] ^ key[0]) | (slot.key[1] ^ key[1]) | (slot.key[2] ^ key[2]);
      if (difference == 0 || slot.number == no_index) return slot;
      if (++at == slots_.size()) at = 0;
    }
  }

  void clear_slots(std::size_t count) {
    slots_.clear();
    slots_.resize(count);
    constexpr std::size_t grain = 1U << 17U;
    parallel_ranges(count, grain, [&](std::size_t begin, std::size_t end) {
      std::memset(&slots_[begin], 0xFF, (end - begin) * sizeof(Slot));  // Every number becomes no_index.
    });
  }

  void grow() {
    require_countable(count_);
    const Buffer<Slot> old = std::exchange(slots_, {});
    clear_slots(2 * old.size() + 64);
    for (const Slot& slot : old) {
      if (slot.number != no_index) find(slot.key, home(slot.key)) = slot;
    }
  }

  Buffer<Slot> slots_;
  std::size_t count_ = 0;
};

}  // namespace massprop
