#include "integrate/face_tree.hpp"

namespace massprop {

FaceTree::FaceTree(const Mesh& mesh, std::span<const Triangle> faces)
    : tree_(faces.size(), [&](std::size_t i) { return mesh.box(faces[i]); }, leaf_size) {
  if (faces.empty()) return;
  center_ = tree_.box().center();
  radius_ = std::max(tree_.box().sizes().maxCoeff() / 2, std::numeric_limits<double>::min());
  corners_.assign(9 * faces.size() + 3, 0);  // The last leaf is read in fours too.
  const auto fill_leaf = [&](std::uint32_t begin, std::uint32_t end) {
    for (std::uint32_t i = begin; i < end; ++i) {
      float* place = &corners_[std::size_t{9} * begin + (i - begin)];
      for (std::size_t k = 0; k < 9; ++k) {
        const auto axis = static_cast<Eigen::Index>(k % 3);
        const double coordinate = mesh.vertices[faces[tree_.items()[i]][k / 3]][axis];
        place[k * (end - begin)] = static_cast<float>((coordinate - center_[axis]) / radius_);
      }
    }
  };
  tree_.search_leaves([](const Box3& /*box*/) { return true; }, fill_leaf,
                      [](const Box3& /*first*/, const Box3& /*second*/) { return false; });
}

}  // namespace massprop
