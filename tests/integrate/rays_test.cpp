#include "integrate/rays.hpp"

#include "support/bodies.hpp"

namespace massprop {
namespace {

/// Where the ray (u, v) enters and leaves the unit cube; the first is the greater if it misses.
Vec2 span_in_unit_cube(const Affine3& lattice_from_cube, double u, double v) {
  const Affine3 back = lattice_from_cube.inverse();
  const Eigen::Array3d start = back * Vec3(u, v, 0);
  const Eigen::Array3d way = back.linear().col(2);
  return {(-start / way).min((1 - start) / way).maxCoeff(), (-start / way).max((1 - start) / way).minCoeff()};
}

}  // namespace

TEST_CASE("rays cross a finely cut cube just where its planes are, however dense or far away the lattice is") {
  Random random(9);
  for (int trial = 0; trial < 40; ++trial) {
    const Vec3 low = Vec3::Constant(trial % 4 == 0 ? 1e6 : 0);
    const Mesh mesh = box_mesh(low, low + Vec3::Ones(), 1 + static_cast<std::uint32_t>(pick(random, 24)));
    const Mat3 linear = std::pow(10, random(0.5, 4)) * random_rotation(random);
    const Vec3 aim = trial % 2 == 0 ? random_vector(random, 0, 1) : Vec3(0, 1, random());
    const Affine3 map = affine(linear, Vec3(random(9, 10), random(7, 8), 0) - linear * aim);
    Bundle bundle{20, 15, std::vector<std::uint8_t>(300, 1)};
    MeshVolume(mesh, mesh.triangles).cast(map * affine(Mat3::Identity(), -low), 0, bundle);
    std::vector<Vec2> found(300, Vec2::Zero());
    std::vector<int> windings(300);
    for (const Crossing& crossing : bundle.crossings) {
      found[crossing.ray][crossing.step > 0 ? 0 : 1] += crossing.t;
      windings[crossing.ray] += crossing.step;
    }
    double worst = 0;
    for (std::size_t row = 0, ray = 0; row < 15; ++row) {
      for (std::size_t column = 0; column < 20; ++column, ++ray) {
        const Vec2 span = span_in_unit_cube(map, static_cast<double>(column), static_cast<double>(row));
        worst = std::max(worst, (found[ray] - (span[0] < span[1] ? span : Vec2::Zero())).norm());
      }
    }
    CHECK(worst < 1e-3);
    CHECK(std::ranges::count(windings, 0) == 300);
  }
}

TEST_CASE("rays through corners and along edges meet exactly one face of each side") {
  const Mesh mesh = box_mesh({0, 0, 0}, {8, 8, 8}, 4);
  Bundle bundle{12, 12, std::vector<std::uint8_t>(144, 1)};
  MeshVolume(mesh, mesh.triangles).cast(affine(Mat3::Identity(), {2, 2, 1}), 0, bundle);
  double volume = 0;
  for (const Crossing& crossing : bundle.crossings) volume -= crossing.step * crossing.t;
  CHECK(bundle.crossings.size() == 2 * 64);
  CHECK(volume == 512);
}

TEST_CASE("overlap in a mesh with a hole is sampled coarsely, and the bound still holds") {
  Mesh open = box_mesh({0, 0, 0}, {4, 4, 4}, 4);
  // The hole runs around an edge, so its cap is in real doubt.
  std::erase_if(open.triangles,
                [&](const Triangle& t) { return (open.center(t).array() < Eigen::Array3d(1, 1, 2)).all(); });
  Random random(10);
  const Affine3 motion = random_motion(random);
  const Body body = weighed(together({open, box_mesh({3, 1, 1}, {6, 3, 3})}, motion));
  CHECK(has_code(body.diagnostics, "overlap"));
  CHECK(within_bound(body, after(box_properties({0, 0, 0}, {4, 4, 4}) + box_properties({4, 1, 1}, {6, 3, 3}), motion)));
  CHECK(body.error_bound.mass < 0.1 * body.mass);
}

}  // namespace massprop
