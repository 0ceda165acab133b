// What the parts of the check of one state share. Each error is a backward error: the relative
// change in the forces or the displacements that would make the state exact.
#pragma once

#include <limits>
#include <map>
#include <set>
#include <span>
#include <string>

#include "equipath/verification.hpp"
#include "statics/loads.hpp"
#include "statics/rotations.hpp"

namespace equipath::space::statics {

// A sum of a few forces that are each good to `force_accuracy` stays below `failure_limit`.
inline constexpr double force_accuracy = 1e-7;
inline constexpr double failure_limit = 1e-6;
inline constexpr double warning_limit = 1e-2;  // of the error of a chosen mesh or method
// Where a force follows from a difference of displacements, they are trusted this far.
inline constexpr double displacement_accuracy = 1e-9;
inline constexpr double integration_accuracy = 1e-8;
// An accuracy is aimed at by an estimate, so a result may miss it by this factor.
inline constexpr double accuracy_margin = 10;
// Second-order geometry takes the cosine of a rotation for 1, which is wrong by 2% here.
inline constexpr double large_rotation = 0.2;

// What the errors of each kind are divided by.
struct Scales {
  double size = 0;  // of the structure
  double force = 0;
  double moment = 0;
  double translation = 0;
  double rotation = 0;
};

// How exact a part of a result claims to be.
struct Claim {
  // What two parts claim together.
  void join(const Claim& other) { *this = {strict && other.strict, doubt + other.doubt}; }

  bool strict = true;  // false if the user chose its mesh, and no error is then a failure
  double doubt = 0;    // by how much its error may exceed the limit and be no failure
};

// A force and a moment.
struct Wrench {
  // Adds a multiple of a wrench that acts at the end of `arm`.
  void add(double factor, const Wrench& other, const Vector3& arm = {}) {
    force = force + factor * other.force;
    moment = moment + factor * (other.moment + cross(arm, other.force));
  }

  Vector3 force{};
  Vector3 moment{};
};

// A sum of what acts on a body. The allowances bound the errors of the check's own integration.
struct Balance {
  Wrench sum{};
  double force_allowance = 0;
  double moment_allowance = 0;
  Claim claim{};
};

// What the check of a member hands to the joints.
struct MemberEnds {
  std::array<Wrench, 2> section{};  // the section forces at s = 0 and s = 1, in the global axes
  Balance loads{};                  // with their moment about the first end
  double force_allowance = 0;       // of `section`
  std::array<bool, 2> yielded{};    // a plastic hinge may lie between that end and its joint
};

struct Findings {
  Verification verification{};
  Verification::Finding overstress{};  // beyond a yield limit, where that is no failure
  double assumed_small = 0;            // the largest rotation that the geometry takes for small
  std::map<std::string, std::set<std::string>> skipped{};  // what was left out, and where
};

// A number to two digits.
std::string figure(double value);

// One state under the check. A `place` is a function that puts a place into words, and is only
// called for a new largest error.
struct Audit {
  using Kind = Verification::Finding Verification::*;
  static constexpr Kind equilibrium = &Verification::equilibrium;
  static constexpr Kind sections = &Verification::sections;

  // Keeps the largest error. One that is not a number is the largest of all.
  template <class Place>
  void keep(Verification::Finding& finding, double error, const Place& place) const {
    if (std::isnan(error)) error = std::numeric_limits<double>::infinity();
    if (error > finding.error) finding = {error, place() + when};
  }

  // An error that the claim excuses counts as one of discretisation. Where none shows, it is that
  // of round-off, so that an error of 0 is left for what was not checked.
  template <class Place>
  void note(Kind kind, Claim claim, double excess, double scale, const Place& place) const {
    claim.join(whole);
    if (excess <= 0 && !claim.strict) return;
    const double error = excess <= 0 ? std::numeric_limits<double>::epsilon() / 2 : excess / scale;
    const bool excused =
        !claim.strict || (error > failure_limit && error <= failure_limit + claim.doubt);
    keep(findings.verification.*(excused ? &Verification::discretisation : kind), error, place);
  }

  template <class Place>
  void note(const Balance& balance, double force, double moment, const Place& place) const {
    note(equilibrium, balance.claim, norm(balance.sum.force) - balance.force_allowance, force,
         place);
    note(equilibrium, balance.claim, norm(balance.sum.moment) - balance.moment_allowance, moment,
         place);
  }

  void skip(const std::string& what, const std::string& where) const {
    findings.skipped[what].insert(where);
  }

  const Model& model() const { return history.frame.model; }
  const equipath::Model* plane() const { return history.frame.plane; }
  bool large() const { return model().geometry == Geometry::nonlinear; }
  bool second_order() const { return model().geometry == Geometry::second_order; }
  // Whether rotations must be composed. Small ones, and those in a plane, simply add.
  bool composes() const { return large() && plane() == nullptr; }
  std::string name_of(std::size_t m) const { return "member '" + model().members[m].name + "'"; }
  auto place(const char* what, std::size_t m) const {
    return [this, what, m] { return what + name_of(m); };
  }

  const History& history;
  const std::optional<Continuum>& continuum;
  Snapshot state;
  std::span<const Snapshot> past;  // the states of the path that lead to it
  std::string when;                // tells a critical point from the final state
  Claim whole;                     // what the methods and the accuracy of the model leave
  Scales scales;
  Findings& findings;
};

inline Axes axes_of(const Station& at) {
  return {at.x_axis, at.y_axis, cross(at.x_axis, at.y_axis)};
}

inline bool is_slack(std::optional<Only> only, double force) {
  return only && (force < 0) == (*only == Only::tension);
}

// Each checks the balance and the law of a member. A beam in the plane gives its stations their
// axes.
MemberEnds check_bar(const Audit& audit, std::size_t member, const std::vector<Station>& stations);
MemberEnds check_cable(const Audit& audit, std::size_t member,
                       const std::vector<Station>& stations);
MemberEnds check_beam(const Audit& audit, std::size_t member, std::vector<Station>& stations);

// The unstressed axes of a bar or a cable.
Axes chord_axes(const Audit& audit, const std::vector<Station>& stations);

// Checks the members, springs, links and supports, each joint, and the whole.
void check_structure(const Audit& audit);

}  // namespace equipath::space::statics
