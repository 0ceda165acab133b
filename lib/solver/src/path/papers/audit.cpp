#include "path/papers/audit.hpp"

#include <utility>

#include "path/look_ahead.hpp"

namespace equipath::detail {
namespace {

constexpr int audit_iterations = 25;   // its guesses lie on increments of any length
constexpr double doubtful_bend = 0.2;  // an increment that bends more is searched for a snap
constexpr double smooth_length =
    0.01;  // a bracket this short must not bend, unless the method jumped
constexpr int most_passages = 1000;

}  // namespace

Audit::Audit(Structure& structure, PathRecorder& recorder, Vector ground, bool in_equilibrium)
    : structure_(structure),
      recorder_(recorder),
      tracker_(structure, recorder.last.state),
      in_equilibrium_(in_equilibrium) {
  tracker_.ground = std::move(ground);
  tracker_.corrector.max_iterations = audit_iterations;
  const std::size_t factorizations = structure_.factorizations;
  last_ = examine(recorder.last.state);
  structure_.factorizations = factorizations;
}

PathPoint Audit::examine(const Vector& state) const {
  const Factors factors = tracker_.linearise(state);
  return {state, factors ? factors.response() : Vector::Unit(state.size(), state.size() - 1),
          factors.index(), factors.log_determinant()};
}

void Audit::add(const Vector& state, std::vector<double> residuals) {
  const std::size_t factorizations = structure_.factorizations;
  PathPoint end = examine(state);
  end.residuals = std::move(residuals);
  const char* doubt = in_equilibrium_ ? doubt_about(end) : nullptr;
  structure_.factorizations = factorizations;
  last_ = std::move(end);
  recorder_.add(last_);
  if (doubt != nullptr) recorder_.warn(doubt);
  if (last_.index > 0) recorder_.warn("the method landed on an unstable state");
}

// Whether the stiffness, extrapolated to any of a few points of the increment, changes its index.
bool Audit::nears_singularity(const Arc& arc) const {
  const Vector change = factor_of(arc.chord()) / factor_of(last_.tangent) * last_.tangent;
  for (const double share : {1.0, 0.3, 0.1, 0.03}) {
    const Factors ahead = extrapolate_stiffness(tracker_, last_.state, share * change);
    if (ahead && ahead.index() != last_.index) return true;
  }
  return false;
}

const char* Audit::doubt_about(PathPoint& end) {
  Metric& metric = tracker_.metric;
  metric.widen(end.state);
  if (metric.load_range() == 0) return nullptr;
  const Vector chord = end.state - last_.state;
  if (metric.dot(end.tangent, chord) < 0) end.tangent *= -1;
  const bool reversed = metric.dot(last_.tangent, chord) < 0;
  if (reversed) last_.tangent *= -1;
  const double previous_load = std::exchange(last_load_change_, factor_of(chord));

  const char* jumped =
      "the last increment may have jumped over a snap or onto another branch; `auto` would not";
  if (reversed && previous_load != 0) {
    return previous_load * factor_of(chord) > 0
               ? jumped
               : "the method seems to have turned back along the path";
  }
  if (!passes_critical_point(last_, end)) {
    const Arc arc(metric, last_, end);
    return arc.hides_snap() || (arc.bend() > doubtful_bend && nears_singularity(arc)) ? jumped
                                                                                      : nullptr;
  }
  PathPoint from = last_;
  for (int passed = 0; passed < most_passages && passes_critical_point(from, end); ++passed) {
    std::optional<Passage> passage = first_passage(tracker_, std::move(from), end, smooth_length);
    if (!passage) return jumped;
    for (const Critical& point : passage->points) recorder_.add(point);
    from = std::move(passage->beyond);
  }
  return nullptr;
}

}  // namespace equipath::detail
