#include "support/bodies.hpp"

namespace massprop {
namespace {

/// The sums over a mesh as the records of a binary STL, whose other bytes are all set.
TriangleSums streamed_sums(const Mesh& mesh, Kernel kernel) {
  std::vector<char> records(mesh.triangles.size() * stl_record_size, '\xFF');
  for (std::size_t half = 0; half < 3 * mesh.triangles.size(); ++half) {
    const Eigen::Vector3f corner = mesh.vertices[mesh.triangles[half / 3][half % 3]].cast<float>();
    std::memcpy(&records[half / 3 * stl_record_size + 12 * (1 + half % 3)], corner.data(), 12);
  }
  SumCollector collector;
  collector.add(sum_records(records, mesh.vertices[0], kernel));
  return collector.total(mesh.vertices[0], mesh.triangles.size());
}

}  // namespace

TEST_CASE("every kernel gives a box's closed form, from arrays and from STL records") {
  Random random(4);
  for (const NamedKernel& kernel : available_kernels()) {
    for (const std::uint32_t cuts : {1U, 2U, 7U, 30U}) {
      INFO(kernel.name << " with " << cuts << " cuts");
      const Mesh upright = box_mesh({-1, 0, 2}, {2, 1, 4}, cuts);
      const MassProperties box = box_properties({-1, 0, 2}, {2, 1, 4});
      const Affine3 motion = random_motion(random);
      const TriangleSums sums = quick_sums(view_of(together({upright}, motion)), kernel.run);
      CHECK(sums.closed);
      CHECK(near(sums.area, 22));
      CHECK(mismatch(to_properties(sums.moments), after(box, motion)) < 1e-12);

      const TriangleSums streamed = streamed_sums(upright, kernel.run);
      CHECK(streamed.closed);
      CHECK(streamed.box.isApprox(Box3(Vec3(-1, 0, 2), Vec3(2, 1, 4))));
      CHECK(mismatch(to_properties(streamed.moments), box) < 1e-12);
    }
  }
}

TEST_CASE("the closure sum sees any missing or reversed face, and opposite holes do not cancel") {
  Random random(5);
  for (const NamedKernel& kernel : available_kernels()) {
    for (int trial = 0; trial < 300; ++trial) {
      const Vec3 low = random_vector(random, -4, 4).array().round();
      Mesh mesh = box_mesh(low, low + Vec3(random_vector(random, 1, 8).array().round()));
      Mesh tube = mesh;
      std::erase_if(tube.triangles, [&](const Triangle& t) { return tube.normal(t)[trial % 3] != 0; });
      CHECK_FALSE(quick_sums(view_of(tube), kernel.run).closed);
      CHECK_FALSE(streamed_sums(tube, kernel.run).closed);
      reverse(mesh.triangles[pick(random, 12)]);
      CHECK_FALSE(quick_sums(view_of(mesh), kernel.run).closed);
      CHECK_FALSE(streamed_sums(mesh, kernel.run).closed);
    }
    Mesh zeros = box_mesh({0, 0, 0}, {1, 1, 1});
    for (std::size_t i = 0; i < zeros.vertices.size(); i += 2)
      zeros.vertices[i] = zeros.vertices[i].unaryExpr([](double x) { return x == 0 ? -0.0 : x; });
    CHECK(quick_sums(view_of(zeros), kernel.run).closed);
    CHECK(streamed_sums(zeros, kernel.run).closed);
  }
}

TEST_CASE("any number of STL records fills the lanes without changing the sums") {
  Random random(8);
  const Mesh box = box_mesh({1, 2, 3}, {4, 6, 8}, 4);
  for (const NamedKernel& kernel : available_kernels()) {
    for (std::size_t count = 1; count < 150; ++count) {
      Mesh some = shuffled(box, random);
      some.triangles.resize(count);
      double area = 0;
      for (const Triangle& t : some.triangles) area += some.area(t);
      const TriangleSums sums = streamed_sums(some, kernel.run);
      CHECK(near(sums.area, area));
      CHECK(sums.box.isApprox(bounds(some)));
      CHECK_FALSE(sums.closed);
    }
  }
}

TEST_CASE("a box a million times its size away keeps 12 digits of its central inertia") {
  const Vec3 low(3145728, -4194304, 2097152);
  for (const bool quick : {false, true}) {
    const Body body = weighed(box_mesh(low, low + Vec3(1, 2, 0.5), 16), {.units = "m", .density = 1, .quick = quick});
    CHECK(body.status == (quick ? Status::unchecked : Status::exact));
    CHECK(body.inertia.isApprox(box_properties({0, 0, 0}, {1, 2, 0.5}).inertia, 1e-13));
  }
}

TEST_CASE("mass grows as the cube of the scale and inertia as its fifth power, in any order of triangles") {
  Random random(6);
  const Mesh mesh =
      together({box_mesh({0, 0, 0}, {1, 2, 3}, 5), box_mesh({2, 1, 1}, {3, 5, 2}, 3)}, random_motion(random));
  const Body body = weighed(mesh);
  for (const double s : {1e-9, 0.3, 1e6}) {
    const MassProperties expected{std::pow(s, 3) * body.mass, s * body.center_of_mass, std::pow(s, 5) * body.inertia};
    CHECK(mismatch(weighed(shuffled(together({mesh}, scaling(s)), random)), expected) < 1e-12);
  }
}

TEST_CASE("no bit depends on the number of threads") {
  Random random(7);
  Mesh mesh = together({box_mesh({0, 0, 0}, {1, 2, 3}, 70), inside_out(box_mesh({0.5, 1, 1}, {3, 5, 2}, 40))},
                       random_motion(random));
  mesh = shuffled(mesh, random);
  mesh.triangles.resize(mesh.triangles.size() - 20);
  std::vector<std::string> results;
  for (const int threads : {1, 2, 0}) {
    set_threads(threads);
    results.push_back(to_json(weighed(mesh)));
  }
  CHECK(results[0] == results[1]);
  CHECK(results[0] == results[2]);
}

TEST_CASE("a mid-surface has the moments of its area, open or closed") {
  const Options thin{.units = "m", .density = 1, .thickness = 0.001};
  // Six unit squares: two at 1/6 and four at 1/12 + 1/4.
  CHECK(mismatch(weighed(box_mesh({0, 0, 0}, {1, 1, 1}, 9), thin),
                 diagonal_body(0.006, Vec3::Constant(5.0 / 18), {0.5, 0.5, 0.5})) < 1e-12);
  Mesh sheet = box_mesh({0, 0, 0}, {1, 2, 3}, 4);
  std::erase_if(sheet.triangles, [&](const Triangle& t) { return sheet.center(t).z() != 0; });
  const MassProperties expected = diagonal_body(0.002, Vec3(4, 1, 5) / 12, {0.5, 1, 0});
  CHECK(mismatch(weighed(sheet, thin), expected) < 1e-12);
  CHECK(mismatch(weighed(together({sheet, inside_out(sheet)}), thin), expected) < 1e-12);
  CHECK(has_code(weighed(box_mesh({0, 0, 0}, {1, 1, 0.001}), thin).diagnostics, "solid-plate"));
  CHECK(has_code(weighed(sheet, {.units = "m", .density = 1, .thickness = 0.2}).diagnostics, "thick-plate"));
}

TEST_CASE("bad arrays are refused in both modes") {
  for (const bool quick : {false, true}) {
    Mesh mesh = box_mesh({0, 0, 0}, {1, 1, 1});
    mesh.triangles[7][1] = 24;
    CHECK_ERROR(weighed(mesh, {.quick = quick}), "face 7 names vertex 24");
    mesh = box_mesh({0, 0, 0}, {1, 1, 1});
    mesh.vertices[3].y() = std::nan("");
    CHECK_ERROR(weighed(mesh, {.quick = quick}), "vertex 3 is not a finite point");
  }
}

}  // namespace massprop
