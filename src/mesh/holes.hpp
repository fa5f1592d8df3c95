#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/shells.hpp"
#include "mesh/surface.hpp"

namespace massprop {

/// The space that a cap passes through when it is moved along `way`, between two heights above `origin`.
struct CapSweep {
  Vec3 origin = Vec3::Zero();
  Vec3 way = Vec3::Zero();  ///< A unit vector; or zero, if the space only clings to the cap.
  double low = 0;
  double high = 0;
  double volume = 0;
  Box3 box{};
};

/// Faces that were added to fill one loop.
struct Cap {
  std::vector<Triangle> faces;
  std::uint32_t shell = 0;
  std::size_t edges = 0;  ///< Of the file's own that it closes.
  double length = 0;      ///< Of those edges.
  double area = 0;
  double width = 0;   ///< That of a strip, or the radius of a disc.
  bool seam = false;  ///< It is a piece of the strip between two rims.
  bool flush = false;
  Box3 box{};
  Vec3 axis = Vec3::Zero();  ///< A unit vector out of the material, along which a tube that ends here would go on.
  CapSweep doubt{};          ///< Where the lost surface may have been.
  CapSweep link{};           ///< A lost band or bore that may have led from here to a like opening.
};

/// Stitches the seams, closes each loop of open edges that is left, and lists the rims in `surface.holes`. The new
/// faces join `shells.labels`.
[[nodiscard]] std::vector<Cap> cap_holes(Surface& surface, Shells& shells);

}  // namespace massprop
