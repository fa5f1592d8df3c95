#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

#include "core/box_tree.hpp"
#include "integrate/raster.hpp"
#include "mesh/mesh.hpp"

namespace massprop {

/// Finds the faces that the rays of a lattice may cross. Most faces of a fine mesh lie between the rays, so each leaf
/// keeps their corners as floats, and sifts them four at a time.
class FaceTree {
 public:
  FaceTree() = default;
  FaceTree(const Mesh& mesh, std::span<const Triangle> faces);

  [[nodiscard]] const Box3& box() const { return tree_.box(); }

  /// Calls `visit(face)` at least for each face that a ray crosses, roughly from front to back. It may skip those on
  /// which one of `limits` is positive throughout.
  template <class Visit>
  void search(const Affine3& lattice_from_local, LatticeLines columns, LatticeLines rows,
              std::span<const LatticeAxis> limits, const Visit& visit) const {
    const Sieve across(*this, LatticeAxis(lattice_from_local, 0), columns);
    const Sieve up(*this, LatticeAxis(lattice_from_local, 1), rows);
    const LatticeAxis depth(lattice_from_local, 2);
    const auto visit_leaf = [&](std::uint32_t begin, std::uint32_t end) {
      const std::size_t count = end - begin;
      const float* const leaf = &corners_[std::size_t{9} * begin];
      Ints found{};
      Ints bits{1, 2, 4, 8};
      for (std::size_t i = 0; i < count; i += 4, bits <<= 4U)
        found |= across.meets(leaf + i, count) & up.meets(leaf + i, count) & bits;
      std::uint64_t faces = (found[0] | found[1] | found[2] | found[3]) & ((std::uint64_t{1} << count) - 1);
      for (; faces != 0; faces &= faces - 1)
        visit(tree_.items()[begin + static_cast<unsigned>(std::countr_zero(faces))]);
    };
    const auto is_met = [&](const Box3& box) {
      return up.meets(box) && across.meets(box) &&
             std::ranges::none_of(limits, [&](const LatticeAxis& limit) { return limit.range(box).first > 0; });
    };
    const auto is_behind = [&](const Box3& a, const Box3& b) { return depth(a.center()) > depth(b.center()); };
    tree_.search_leaves(is_met, visit_leaf, is_behind);
  }

 private:
  static constexpr std::uint32_t leaf_size = 32;
  using Floats = float __attribute__((vector_size(16)));
  using Ints = std::uint32_t __attribute__((vector_size(16)));

  /// Tells what lies between two lines of a lattice, or beyond them all. In doubt it says that a line is met.
  class Sieve {
   public:
    Sieve(const FaceTree& tree, const LatticeAxis& axis, LatticeLines lines) : axis_(axis), lines_(lines) {
      constexpr double float_round_off = 1e-6;  // Sixteen roundings: of the corners, the factors, and their sum.
      const double shift = axis(tree.center_);
      const double reach = tree.radius_ * (std::abs(axis.x) + std::abs(axis.y) + std::abs(axis.z));
      margin_ = float_round_off * (reach + std::abs(shift) + 1);
      const auto spread = [](double value) { return Floats{} + static_cast<float>(value); };
      factors_ = {spread(tree.radius_ * axis.x), spread(tree.radius_ * axis.y), spread(tree.radius_ * axis.z)};
      below_ = spread(shift + 1 - margin_);
      above_ = spread(shift + 1 + margin_);
      last_ = spread(lines.last() + 1);
    }

    [[nodiscard]] bool meets(const Box3& box) const {
      const auto [low, high] = axis_.range(box);
      return lines_.after(low - margin_) != lines_.after(high + margin_);
    }

    /// For four faces, whose nine coordinates lie `stride` apart.
    [[nodiscard, gnu::always_inline]] Ints meets(const float* faces, std::size_t stride) const {
      const auto term = [&](std::size_t i) {
        Floats values;
        std::memcpy(&values, faces + i * stride, sizeof values);
        return factors_[i % 3] * values;
      };
      const auto lesser = [](Floats a, Floats b) { return a < b ? a : b; };
      const auto greater = [](Floats a, Floats b) { return a > b ? a : b; };
      const auto line_after = [&](Floats x) {
        using Signed = std::int32_t __attribute__((vector_size(16)));
        return __builtin_convertvector(lesser(greater(x, Floats{}), last_), Signed);
      };
      const Floats a = term(0) + term(1) + term(2);
      const Floats b = term(3) + term(4) + term(5);
      const Floats c = term(6) + term(7) + term(8);
      return Ints(line_after(lesser(a, lesser(b, c)) + below_) != line_after(greater(a, greater(b, c)) + above_));
    }

   private:
    LatticeAxis axis_;
    LatticeLines lines_;
    double margin_;
    std::array<Floats, 3> factors_{};
    Floats below_;  ///< The axis's shift less the margin, plus 1, so that truncation gives the next line.
    Floats above_;
    Floats last_;
  };

  BoxTree tree_;
  Vec3 center_ = Vec3::Zero();
  double radius_ = 0;
  /// For each leaf, nine lists of one coordinate of its faces' corners, from `center_` in units of `radius_`.
  Buffer<float> corners_;
};

}  // namespace massprop
