// A cross-section that yields, with its history, integrated exactly.
//
// A fibre is elastic between two limits of its strain. If the strain passes one by d, that limit
// moves with it and the plastic strain grows by (1 - h) d, with h the hardening. The other limit
// moves by d if the hardening is kinematic, and by (1 - 2h) d if it is isotropic. The strain is
// linear over the section, so all three stay linear on convex cells, which each increment cuts
// along its yield fronts. There are no fibres but those that the model gives. A bar is one fibre,
// and so is a section with a yield moment, whose strain is its curvature.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "frame/member.hpp"
#include "polygon.hpp"

namespace equipath::reference::yielding {

struct Cell {
  Polygon corners;
  double weight = 1;      // a fibre's area, or -1 for the hole of a tube
  std::size_t plate = 0;  // that it was cut from
  Vector3 low{};
  Vector3 high{};
  Vector3 plastic{};
  bool has_yielded = false;
  Matrix3 moments{};
};

// (N, My, Mz) and their derivatives, at the strains (ε, κy, κz) less the stress-free ones.
struct Response {
  Vector3 strain{};
  Vector3 forces{};
  Matrix3 tangent{};
};

// What does not change about a section.
struct Material {
  double E = 0;
  double yield_strain = 0;
  double hardening = 0;
  bool isotropic = false;
  std::optional<Only> only{};
  double area = 0;
  double radius = 0;  // of a round section
  Matrix3 stiffness{};
  Vector3 capacity{};  // typical forces at yield
};

// Copies are cheap, and share their cells.
class Section {
 public:
  // Of a member at a fraction of its length. A circle is a polygon of equal area with `sides`.
  Section(const Frame& model, const MemberProperties& member, std::size_t position, double s,
          std::size_t sides);

  const Material& material() const { return *material_; }
  const Vector3& strain() const { return strain_; }
  std::size_t cell_count() const { return cells_->size(); }

  // After a straight path from its last strain, with or without the flow on it.
  Response respond(const Vector3& strain, bool elastic = false) const;
  // Ends such a path. Gives whether anything flowed.
  bool commit(const Vector3& strain);
  // Takes away its limits.
  void keep_elastic();

  // How far a strain is within all limits, as a share of the yield strain. For a round section
  // they are those that it had at first.
  double margin(const Vector3& strain) const;
  // The force of a one-sided bar in its own sense, as a share of its capacity, if it were two-sided
  // and elastic. It is slack where that is negative.
  double tautness(const Vector3& strain) const;
  // The mean plastic strain that a straight path to `end` would miss, if the true one led through
  // `detour`.
  double missed_flow(const Vector3& detour, const Vector3& end) const;

  double yielded_share() const;
  double largest_plastic_strain() const;

 private:
  using Cells = std::vector<std::shared_ptr<const Cell>>;

  Response flow_to(const Vector3& strain, bool elastic) const;
  bool is_slack(double force) const;

  std::shared_ptr<const Material> material_;
  std::shared_ptr<const Cells> cells_;
  Vector3 strain_{};
  Vector3 forces_{};
};

}  // namespace equipath::reference::yielding
