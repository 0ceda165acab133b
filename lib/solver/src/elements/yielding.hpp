// What the exact rods of both dimensions share when their sections yield.
//
// A plastic section has no compliance to speak of, so the rod takes its curvature from its
// rotations, and has the axial strain of each section as a further unknown. Its sections lie at
// Lobatto's points, one for each degree of the rotation, so each has a curvature of its own. Two
// are at its ends. Without hardening those become the plastic hinges at joints and under point
// loads.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "elements/rotation_basis.hpp"
#include "sections/section_law.hpp"
#include "sections/switch.hpp"

namespace equipath::detail {

// The strains have kinks where a plastic zone ends, so a higher order would not pay.
inline constexpr int yielding_order = 4;

// One member on one pass along the path.
struct YieldingMember {
  // What the pass has shown of one element.
  struct Finding {
    static constexpr int intervals = 16;

    double error = 0;  // the largest estimate so far, in radians
    // At equal intervals: the least reserve that an elastic section would have had under the
    // forces there. It is negative in a plastic zone, and smooth across its ends.
    std::array<double, intervals + 1> reserves{};
  };

  SectionLaws laws;
  double grain = 0;     // see Switch
  int has_yielded = 0;  // the regime of all its sections: until it is 1 they stay elastic
  std::map<double, Finding> findings{};  // by the fraction at which the element starts
  double deformation = 0;                // of all elements in radians, the largest so far
  double summed = 0;                     // the same, within one commit
  double missed = 0;                     // by the increments, in radians: see SectionLaw::commit
};

// The sections of one element.
class YieldingSpan {
 public:
  using Strains = Eigen::Matrix<double, 3, Eigen::Dynamic, 0, 3, max_order>;

  YieldingSpan(std::shared_ptr<YieldingMember> member, const RotationBasis& basis, double from,
               double to);

  // The share of the member that section g stands for. Its unknown is its axial strain times this,
  // which stays a displacement even in a hinge.
  double share(Eigen::Index g) const { return basis_.rule[g].weight * (to_ - from_); }
  const SectionResponse& respond(Eigen::Index g, const SectionStrain& strain) const;
  Yielded yielded(const Strains& strains, double xi) const;  // at a fraction of the element

  // The elements of a member commit in their order. In space the rates of twist at the sections
  // count in the estimate too.
  void commit(const Strains& strains, double length, std::span<const double> twists = {});

  // A fibre is no event. Only the first yield of the member is.
  void switches(const std::function<Strains()>& strains, std::vector<Switch>& all);
  void keep_regime(bool keeps);

 private:
  struct Answer {
    SectionStrain strain = SectionStrain::Constant(NAN);
    SectionResponse response{};
  };
  struct Point {
    std::unique_ptr<SectionLaw> law;
    mutable Answer last{};  // which is asked for again and again
    // The response at the last commit, with the tangent from just before it. Under `auto` the path
    // goes on with that tangent, where the law would now give the elastic one. Each stage clears
    // it.
    Answer committed{};
  };

  void estimate_error(const Strains& strains, double length, std::span<const double> twists);
  void sample_reserves(const Strains& elastic);
  bool is_elastic() const { return keeps_regime_ && member_->has_yielded == 0; }

  std::shared_ptr<YieldingMember> member_;
  const RotationBasis& basis_;
  YieldingMember::Finding& finding_;
  double from_;
  double to_;
  bool keeps_regime_ = false;
  std::vector<Point> points_;
};

}  // namespace equipath::detail
