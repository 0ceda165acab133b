#include "path/methods.hpp"

#include "path/free_motions.hpp"

namespace equipath::detail {
namespace {

// A smaller motion cannot move enough axial force between members to pass a critical load.
constexpr double redistributing_motion = 0.01;

// Whether the forces of first-order theory would make the structure unstable.
bool exceeds_critical_load(Structure& structure, const Vector& state) {
  const Layout& layout = structure.layout();
  Vector linear = Vector::Zero(state.size());
  linear[layout.factor_index()] = factor_of(state);
  for (Index i = 0; i < layout.joint_freedoms; ++i) {
    if (layout.roles[i].support == Role::Support::held) linear[i] = state[i];
  }
  if (!layout.hookean || layout.cables || find_free_motions(structure, linear)) return false;
  const Factors unstressed = structure.linearise({linear});
  if (!unstressed) return false;
  linear -= unstressed.solve(structure.balance(linear).residual);
  const Factors stressed = structure.factorise({linear});
  return stressed && stressed.index() > 0;
}

void warn_above_critical_load(Structure& structure, PathRecorder& recorder) {
  const PathPoint& end = recorder.last;
  const double motion = largest_motion(structure.layout(), end.state);
  const std::size_t factorizations = structure.factorizations;
  if (motion > redistributing_motion && end.index == 0 &&
      exceeds_critical_load(structure, end.state)) {
    recorder.warn(
        "the load is above the critical one, and is carried only because the axial forces have "
        "moved; second-order geometry does not describe a structure that has buckled");
  }
  structure.factorizations = factorizations;  // a check is no work of the method
}

}  // namespace

void follow(Structure& structure, PathRecorder& recorder, int min_increments) {
  const Layout& layout = structure.layout();
  const Method method = structure.control().method;
  if (!layout.symmetric) {
    recorder.warn(
        "the tangent is unsymmetric, so only the sign of its determinant is known: a negative one "
        "proves instability, but flutter and pairs of critical points can go unseen");
  }
  if (layout.rolling_member) recorder.warn(rolling_warning(structure));
  if (method == Method::automatic) {
    follow_automatically(structure, recorder, min_increments);
  } else {
    follow_as_published(structure, recorder);
  }
  if (method == Method::complementary_load) {
    recorder.warn(
        "complementary-load does not iterate: its error falls only in proportion to its increment");
  }
  if (layout.kinematics == Kinematics::second_order && structure.control().ends_step)
    warn_above_critical_load(structure, recorder);
}

}  // namespace equipath::detail
