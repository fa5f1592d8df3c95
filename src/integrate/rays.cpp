#include "integrate/rays.hpp"

#include "integrate/raster.hpp"

namespace massprop {

namespace {

/// Adds the crossings of some faces: `kinds[1]` where a face would let a ray in, and `kinds[0]` where out.
MASSPROP_ALSO_AVX2 void cast_faces(const FaceTree& tree, const Vec3* vertices, const Triangle* faces,
                                   const Affine3& lattice_from_local, std::span<const LatticeAxis> limits,
                                   const std::array<Crossing, 2>& kinds, Bundle& bundle) {
  const LatticeAxis u(lattice_from_local, 0);
  const LatticeAxis v(lattice_from_local, 1);
  const LatticeAxis t(lattice_from_local, 2);
  const LatticeLines columns(bundle.columns);
  const LatticeLines rows(bundle.rows);

  // Each crossing is written, and kept only if its ray is active. The list always has room for one more row.
  Buffer<Crossing>& list = bundle.crossings;
  Crossing* next = nullptr;
  const Crossing* last_start = nullptr;
  const auto make_room = [&](std::size_t used) {
    const auto row = static_cast<std::size_t>(bundle.columns);
    list.resize(used);
    list.resize(list.capacity() > used + row ? list.capacity() : 2 * (used + row) + 16);
    next = list.data() + used;
    last_start = list.data() + (list.size() - row);
  };
  make_room(list.size());
  const auto take = [&, active = bundle.active.data(), width = bundle.columns](const RayRun& run) {
    if (next > last_start) make_room(static_cast<std::size_t>(next - list.data()));
    const auto end = static_cast<std::uint32_t>(run.row * width + run.end);
    const Crossing& kind = kinds[run.step > 0 ? 1 : 0];
    auto ray = static_cast<std::uint32_t>(run.row * width + run.begin);
    for (double across = 0; ray < end; ++ray, ++across) {
      *next = kind;
      next->t = run.t + across * run.slope;
      next->ray = ray;
      next += active[ray];
    }
  };
  const auto cast_face = [&](std::size_t i) {
    const Vec3& a = vertices[faces[i][0]];
    const Vec3& b = vertices[faces[i][1]];
    const Vec3& c = vertices[faces[i][2]];
    rasterize_runs({{{u(a), v(a), t(a)}, {u(b), v(b), t(b)}, {u(c), v(c), t(c)}}}, columns, rows, take);
  };
  tree.search(lattice_from_local, columns, rows, limits, cast_face);
  list.resize(static_cast<std::size_t>(next - list.data()));
}

}  // namespace

const FaceTree& MeshVolume::tree() const {
  std::call_once(built_, [&] { tree_ = FaceTree(mesh_, triangles_); });
  return tree_;
}

void MeshVolume::cast(const Affine3& lattice_from_local, std::uint32_t body, Bundle& bundle) const {
  if (triangles_.empty()) return;
  const FaceTree& faces = tree();
  std::array<LatticeAxis, 3> limits{};
  std::size_t cutting = 0;
  for (const Eigen::RowVector4d& plane : bundle.limits) {
    limits.at(cutting) =
        LatticeAxis(plane.head<3>() * lattice_from_local.matrix() + Eigen::RowVector4d(0, 0, 0, plane[3]));
    if (limits[cutting].range(faces.box()).second > 0) ++cutting;
  }
  const int sign = (lattice_from_local.linear().determinant() < 0) == inverted_ ? 1 : -1;
  cast_faces(faces, mesh_.vertices.data(), triangles_.data(), lattice_from_local, std::span(limits).first(cutting),
             {Crossing(0, 0, -sign, body), Crossing(0, 0, sign, body)}, bundle);
}

bool MeshVolume::contains(const Vec3& point) const {
  static const Mat3 turn = rotation_from_rpy({37.1, 21.7, 58.3});
  const Mat3 linear = turn / tree().box().diagonal().norm();
  Bundle bundle;
  cast(affine(linear, -(linear * point)), 0, bundle);
  int winding = 0;
  for (const Crossing& crossing : bundle.crossings) winding += crossing.t < 0 ? crossing.step : 0;
  return winding > 0;
}

Mat3 random_rotation(Random& random) {
  // Shoemake, "Uniform random rotations", 1992.
  const double share = random();
  const Vec2 a = std::sqrt(1 - share) * direction_at(random(0, 360));
  const Vec2 b = std::sqrt(share) * direction_at(random(0, 360));
  return Eigen::Quaterniond(a.x(), a.y(), b.x(), b.y()).toRotationMatrix();
}

}  // namespace massprop
