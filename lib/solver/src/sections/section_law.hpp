// What a beam's cross-section answers to a strain, with its history.
//
// The strain is (ε, κy, κz), and the point (y, z) of the section stretches by ε + z κy - y κz. The
// forces are (N, My, Mz). A plane beam bends about z. Shear and torsion are left to the element.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <memory>

#include "equipath/space/model.hpp"

namespace equipath::detail {

using SectionStrain = Eigen::Vector3d;

struct SectionResponse {
  Eigen::Vector3d force = Eigen::Vector3d::Zero();
  Eigen::Matrix3d stiffness = Eigen::Matrix3d::Zero();
};

// See Station.
struct Yielded {
  double share = 0;
  double plastic_strain = 0;
};

class SectionLaw {
 public:
  virtual ~SectionLaw() = default;
  // From the committed history, which it does not change.
  virtual SectionResponse respond(const SectionStrain& strain) const = 0;
  virtual Yielded yielded(const SectionStrain& strain) const = 0;
  // Returns the curvature that may have been missed, because fibres that flowed have turned back
  // at some time since the commit before the last.
  virtual double commit(const SectionStrain& strain) = 0;

  // Whether it has never yielded. If so, these are its stiffness, its strain under a force, and
  // the share of the yield stress that its most stressed point has left.
  virtual bool is_virgin() const = 0;
  virtual const Eigen::Matrix3d& elastic_stiffness() const = 0;
  virtual SectionStrain elastic_strain(const Eigen::Vector3d& force) const = 0;
  virtual double reserve(const SectionStrain& strain) const = 0;

  virtual Eigen::Index fibres() const = 0;
};

// Makes the law at a fraction of a member. The section must outlive it.
using SectionLaws = std::function<std::unique_ptr<SectionLaw>(double s)>;

// For a section with a yield moment, or one that yields in fibres. Each `level` cuts a shape into
// more fibres, and leaves about a quarter of the error.
SectionLaws yielding_laws(const space::Section& section, std::optional<double> yield_moment,
                          bool spatial, int level);

}  // namespace equipath::detail
