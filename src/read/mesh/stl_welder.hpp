#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "mesh/vertex_table.hpp"
#include "read/text/decimal.hpp"

namespace massprop {

/// The corners of a run of triangles, welded among themselves. This is done in parallel and in cache, and usually
/// leaves a fifth of the corners for the table of the whole mesh. That table finds the few repeats that are missed
/// here.
template <class Real>
class CornerRun {
 public:
  using Point = std::array<Real, 3>;

  Buffer<Point> points;
  Buffer<std::uint32_t> numbers;  ///< The point of each corner.

  /// Takes `count` triangles of three packed points, which start `stride` bytes apart.
  void weld(const char* triangles, std::size_t count, std::size_t stride) {
    const int shift = std::countl_zero(std::clamp<std::uint64_t>(3 * count, 2, 1U << 14U));
    latest_.resize(std::size_t{1} << (64 - shift));
    std::memset(latest_.data(), 0, latest_.size() * sizeof(Seen));
    numbers.resize(3 * count);
    firsts_.resize(3 * count + 1);
    Seen* const latest = latest_.data();
    std::uint32_t* const firsts = firsts_.data();
    const auto for_each_corner = [&](const auto& visit) __attribute__((always_inline)) {
      std::uint32_t* number = numbers.data();
      for (std::size_t offset = 0; offset < count * stride; offset += stride, number += 3) {
        visit(offset, number[0]);
        visit(offset + sizeof(Point), number[1]);
        visit(offset + 2 * sizeof(Point), number[2]);
      }
    };
    // Hashes come first: the loop below stalls if it must wait to learn which entries it writes.
    for_each_corner([&](std::size_t offset, std::uint32_t& number) __attribute__((always_inline)) {
      number = static_cast<std::uint32_t>(hash_of(words_at(triangles + offset)) >> shift);
    });
    // Each corner is held against the latest with its hash, without a branch to guess. At first that is corner 0.
    firsts[0] = 0;
    std::uint32_t distinct = count > 0 ? 1 : 0;
    for_each_corner([&](std::size_t offset, std::uint32_t& number) __attribute__((always_inline)) {
      Seen& seen = latest[number];
      const std::uint32_t is_new =
          difference(words_at(triangles + offset), words_at(triangles + seen.offset)) != 0 ? 1 : 0;
      number = seen.number ^ ((seen.number ^ distinct) & -is_new);
      seen = {static_cast<std::uint32_t>(offset), number};
      firsts[distinct] = static_cast<std::uint32_t>(offset);
      distinct += is_new;
    });
    points.resize(distinct);
    for (std::size_t i = 0; i < distinct; ++i) std::memcpy(&points[i], triangles + firsts[i], sizeof(Point));
  }

 private:
  struct Seen {
    std::uint32_t offset;
    std::uint32_t number;
  };
  /// A point's bytes. Those of three floats overlap in two words.
  using Words = std::array<std::uint64_t, sizeof(Real) == 4 ? 2 : 3>;

  [[gnu::always_inline]] static Words words_at(const char* at) {
    if constexpr (sizeof(Real) == 4) {
      return {eight_bytes(at), eight_bytes(at + 4)};
    } else {
      return {eight_bytes(at), eight_bytes(at + 8), eight_bytes(at + 16)};
    }
  }
  [[gnu::always_inline]] static std::uint64_t difference(const Words& a, const Words& b) {
    return (a[0] ^ b[0]) | (a[1] ^ b[1]) | (a.back() ^ b.back());
  }
  [[gnu::always_inline]] static std::uint64_t hash_of(const Words& words) {
    const std::uint64_t third = sizeof(Real) == 4 ? 0 : std::rotl(words.back(), 17);
    return (std::rotl(words[0], 27) * 0x9E3779B97F4A7C15 + words[1] + third) * 0xC2B2AE3D27D4EB4F;
  }

  Buffer<Seen> latest_;
  Buffer<std::uint32_t> firsts_;  ///< Where each point first stands.
};

/// Builds a mesh from runs of triangles, in order.
template <class Real>
class StlWelder {
 public:
  explicit StlWelder(std::size_t expected_triangles) {
    mesh_.triangles.reserve(expected_triangles);
    mesh_.vertices.reserve(expected_triangles / 2 + expected_triangles / 16 + 16);
    // `add` runs on one thread, which would spend half its time on page faults.
    touch_pages(mesh_.triangles.data(), expected_triangles * sizeof(Triangle));
    touch_pages(mesh_.vertices.data(), expected_triangles / 2 * sizeof(Vec3));
    table_.reset(expected_triangles / 2 + expected_triangles / 16);
  }

  void add(const CornerRun<Real>& run) {
    require_countable(mesh_.triangles.size() + run.numbers.size() / 3);
    const auto keep = [&](const std::array<Real, 3>& p) { mesh_.vertices.emplace_back(p[0], p[1], p[2]); };
    numbers_.resize(run.points.size());
    table_.insert(run.points, numbers_.data(), keep);
    std::size_t face = mesh_.triangles.size();
    mesh_.triangles.resize(face + run.numbers.size() / 3);
    for (std::size_t i = 0; i < run.numbers.size(); i += 3) {
      mesh_.triangles[face++] = {numbers_[run.numbers[i]], numbers_[run.numbers[i + 1]], numbers_[run.numbers[i + 2]]};
    }
  }

  [[nodiscard]] Mesh mesh() && { return std::move(mesh_); }

 private:
  Mesh mesh_;
  VertexTable<Real> table_;
  Buffer<std::uint32_t> numbers_;
};

}  // namespace massprop
