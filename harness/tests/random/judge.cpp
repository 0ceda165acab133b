#include "judge.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>

#include "equipath/space/reference.hpp"
#include "equipath/space/solver.hpp"
#include "quantities.hpp"
#include "statics/frame.hpp"

namespace equipath::frames {
namespace {

// Of what is compared.
space::State in_space(const State& state) {
  space::State same{{}, state.step, state.load_factor};
  for (const auto& stations : state.members) {
    auto& along = same.members.emplace_back();
    for (const Station& at : stations) along.push_back(space::statics::in_space(at));
  }
  for (const auto& [node, values] : state.nodes)
    same.nodes.push_back({node, {values[0], values[1], {}, {}, {}, values[2]}});
  for (const auto& [node, values] : state.reactions)
    same.reactions.push_back({node, {values[0], values[1], {}, {}, {}, values[2]}});
  same.stability = state.stability;
  same.stability_index = state.stability_index;
  same.spring_forces = state.spring_forces;
  same.link_forces = state.link_forces;
  return same;
}

space::Result in_space(const Result& result) {
  space::Result same{result.status, result.reason, result.warnings, in_space(result.final)};
  for (const CriticalPoint& point : result.critical_points)
    same.critical_points.push_back({point.kind, in_space(point.state), point.multiplicity});
  for (const State& state : result.path) same.path.push_back(in_space(state));
  same.work = result.work;
  same.peak_load_factor = result.peak_load_factor;
  same.verification = result.verification;
  same.error_estimate = result.error_estimate;
  same.falls = result.falls;
  return same;
}

// Far more than any of these models should take. It only keeps a run from hanging.
constexpr double seconds_allowed = 60;

template <class Produce>
space::Result or_refusal(const Produce& produce) {
  try {
    return produce();
  } catch (const ModelError& error) {
    return {.reason = std::string("refused: ") + error.what()};
  }
}

// The largest difference between two results. Displacements, and forces, are measured against the
// largest along the reference's path, with rotations and moments converted by the frame's size.
template <class AnyModel>
class Comparison {
 public:
  Comparison(const FrameOf<AnyModel>& frame, const space::Result& exact, bool mirrored)
      : frame_(frame), mirrored_(mirrored) {
    for (const auto& node : frame.model.nodes)
      size_ = std::max(size_, space::distance(node, frame.model.nodes[0]));
    for (const space::State& state : exact.path) {
      for (const auto& stations : state.members) {
        for (const space::Station& at : stations) {
          motion_ = std::max({motion_, norm(at.displacement), norm(at.rotation) * size_});
          force_ = std::max({force_, norm(at.force), norm(at.moment) / size_});
        }
      }
    }
  }

  void number(const std::string& name, double value, double expected, double scale) {
    const double error = std::abs(value - expected) / scale;
    if (value == expected || error <= worst.error) return;
    worst = {error <= frame_.tolerance ? Verdict::agreed : Verdict::differed,
             std::isnan(error) ? HUGE_VAL : error,
             name + " is " + text(value) + ", not " + text(expected)};
  }

  void states(const space::State& state, const space::State& exact) {
    const AnyModel& model = frame_.model;
    const std::string step = " in step " + std::to_string(exact.step + 1);
    number("the load factor" + step, state.load_factor, exact.load_factor,
           std::abs(exact.load_factor));
    slide_ = {};
    if (const auto along = frame_.free_motion) {
      const Vector3 apart = state.members[0][0].displacement - exact.members[0][0].displacement;
      slide_ = dot(*along, apart) * *along;
    }
    for (const space::NodeValues& held : exact.reactions) {
      const auto part = [&](const space::State& of, std::size_t first) {
        Vector3 values{};
        for (std::size_t i = 0; i < 3; ++i)
          values[i] = value_at(of.reactions, {held.node, space::all_dofs[first + i]}).value_or(0);
        return values;
      };
      const std::string place = "(" + model.nodes[held.node].name + ")" + step;
      triple({"fx", "fy", "fz"}, place, reflected(part(state, 0)), part(exact, 0), force_);
      triple({"mx", "my", "mz"}, place, sign() * reflected(part(state, 3)), part(exact, 3),
             force_ * size_);
    }
    for (std::size_t m = 0; m < exact.members.size(); ++m)
      member(m, state.members[m], exact.members[m], step);
    forces("spring", state.spring_forces, exact.spring_forces,
           [&](std::size_t i) { return model.springs[i].freedom; });
    forces("link", state.link_forces, exact.link_forces,
           [&](std::size_t i) { return model.links[i].dependent; });
    if (frame_.smooth && state.stability_index && exact.stability_index)
      number("the stability index" + step, *state.stability_index, *exact.stability_index, 1);
  }

  void critical_points(const space::Result& result, const space::Result& exact) {
    const auto& points = result.critical_points;
    number("the count of critical points", static_cast<double>(points.size()),
           static_cast<double>(exact.critical_points.size()), 1);
    for (std::size_t i = 0; i < points.size() && points.size() == exact.critical_points.size();
         ++i) {
      const space::CriticalPoint& point = exact.critical_points[i];
      const std::string name = " of critical point " + std::to_string(i + 1);
      number("the kind" + name, static_cast<double>(points[i].kind),
             static_cast<double>(point.kind), 1);
      number("the multiplicity" + name, points[i].multiplicity, point.multiplicity, 1);
      number("the load" + name, points[i].state.load_factor, point.state.load_factor,
             std::max(std::abs(point.state.load_factor), 1.0));
    }
  }

  Verdict worst;

 private:
  double sign() const { return mirrored_ ? -1 : 1; }

  Vector3 reflected(const Vector3& v) const {
    return mirrored_ ? v - 2 * dot(*frame_.mirror, v) * *frame_.mirror : v;
  }
  Vector3 reflected_on_section(const Vector3& v) const { return {v[0], sign() * v[1], v[2]}; }

  void triple(const std::array<const char*, 3>& names, const std::string& place,
              const Vector3& values, const Vector3& expected, double scale) {
    for (std::size_t i = 0; i < 3; ++i) number(names[i] + place, values[i], expected[i], scale);
  }

  // In space, half a turn one way is the same as half a turn the other.
  Vector3 nearest_rotation(const Vector3& rotation, const Vector3& other) const {
    const bool wraps = norm(rotation - other) > 6 && frame_.model.geometry == Geometry::nonlinear &&
                       norm(rotation) <= std::numbers::pi;
    return wraps ? rotation - 2 * std::numbers::pi * unit(rotation) : rotation;
  }

  template <class FreedomOf>
  void forces(const std::string& name, const std::vector<double>& values,
              const std::vector<double>& expected, const FreedomOf& freedom_of) {
    for (std::size_t i = 0; i < std::max(values.size(), expected.size()); ++i) {
      number("the force of " + name + " " + std::to_string(i + 1),
             i < values.size() ? values[i] : NAN, i < expected.size() ? expected[i] : NAN,
             is_rotation(freedom_of(i)) ? force_ * size_ : force_);
    }
  }

  // An end station turns with its joint. Between two equal hinges that has no definite rotation.
  template <class AnyMember>
  bool turns_between_hinges(const AnyMember& given, double s) const {
    if constexpr (std::is_same_v<AnyModel, Model>) {
      const Model& model = frame_.model;
      const auto hinge_of = [&](const Member& one) {
        const bool is_plastic =
            one.element != "rigid" && model.sections[one.section].hardening == 0;
        return is_plastic ? model.sections[one.section].yield_moment : std::nullopt;
      };
      const auto is_twin = [&](const Member& other) {
        return &other != &given && hinge_of(other) == hinge_of(given) &&
               std::ranges::count(other.nodes, given.nodes[s == 0 ? 0 : 1]) > 0;
      };
      return (s == 0 || s == 1) && hinge_of(given) && std::ranges::any_of(model.members, is_twin);
    }
    return false;
  }

  // At the places that both have, on each side of a jump.
  void member(std::size_t m, const std::vector<space::Station>& stations,
              const std::vector<space::Station>& exact, const std::string& step) {
    const auto& given = frame_.model.members[m];
    for (std::size_t i = 0; i < exact.size(); ++i) {
      const space::Station& b = exact[i];
      const bool beyond = i > 0 && exact[i - 1].s == b.s;
      const space::Station* a = nullptr;
      for (const space::Station& at : stations) {
        if (std::abs(at.s - b.s) < 1e-12 && (a == nullptr || beyond)) a = &at;
      }
      if (a == nullptr) continue;
      const std::string place = "(" + given.name + ", " + text(b.s, 4) + ")" + step;
      triple({"ux", "uy", "uz"}, place, reflected(a->displacement - slide_), b.displacement,
             motion_);
      if (a->warping || b.warping) {
        const space::Warping lacking{NAN, NAN, NAN};
        const auto [own, other] =
            std::pair{a->warping.value_or(lacking), b.warping.value_or(lacking)};
        number("B" + place, own.bimoment, other.bimoment, force_ * size_ * size_);
        number("Tw" + place, own.torque, other.torque, force_ * size_);
      }
      if (given.element != "truss" && !turns_between_hinges(given, b.s)) {
        triple({"rx", "ry", "rz"}, place,
               nearest_rotation(sign() * reflected(a->rotation), b.rotation), b.rotation,
               motion_ / size_);
      }
      triple({"N", "Vy", "Vz"}, place, reflected_on_section(a->force), b.force, force_);
      triple({"T", "My", "Mz"}, place, sign() * reflected_on_section(a->moment), b.moment,
             force_ * size_);
    }
  }

  const FrameOf<AnyModel>& frame_;
  bool mirrored_;
  double size_ = 0;
  double motion_ = 0;
  double force_ = 0;
  Vector3 slide_{};
};

const space::State* end_of(const space::Result& result, std::size_t step) {
  if (step == result.final.step) return &result.final;
  const auto last = std::find_if(result.path.rbegin(), result.path.rend(),
                                 [&](const space::State& state) { return state.step == step; });
  return last == result.path.rend() ? nullptr : &*last;
}

template <class AnyModel>
Verdict compare(const FrameOf<AnyModel>& frame, const space::Result& result,
                const space::Result& exact, bool mirrored) {
  Comparison comparison(frame, exact, mirrored);
  const bool completed = exact.status == Status::completed;
  const std::size_t steps = exact.final.step + (completed ? 1 : 0);
  for (std::size_t step = frame.free_play ? exact.final.step : 0; step < steps; ++step) {
    const space::State* state = end_of(result, step);
    const space::State* expected = end_of(exact, step);
    if (state == nullptr || expected == nullptr)
      return {Verdict::differed, HUGE_VAL, "a path lacks step " + std::to_string(step + 1)};
    comparison.states(*state, *expected);
  }
  if (!completed) {
    comparison.number("the peak load factor", *result.peak_load_factor, *exact.peak_load_factor,
                      std::abs(*exact.peak_load_factor));
  } else if (frame.smooth) {
    comparison.critical_points(result, exact);
  }
  return comparison.worst;
}

template <class AnyModel>
Verdict judge_collapse(const FrameOf<AnyModel>& frame, const space::Result& result) {
  const double asked = frame.model.steps.back().until.value;
  const double expected = std::min(asked, *frame.collapse);
  const double reached = result.peak_load_factor.value_or(result.final.load_factor);
  const double error = std::abs(reached / expected - 1);
  const std::string detail = "it reaches " + text(reached) + " in step " +
                             std::to_string(result.final.step + 1) + ", and collapse is at " +
                             text(*frame.collapse) + "; " + result.reason;
  const bool last = result.final.step + 1 == frame.model.steps.size();
  const bool right = last && error <= collapse_tolerance &&
                     (result.status == Status::completed) == (asked < *frame.collapse);
  return {right ? Verdict::agreed : Verdict::differed, error, detail};
}

}  // namespace

std::string text(double value, int digits) {
  std::array<char, 40> letters{};
  const auto end =
      std::to_chars(letters.begin(), letters.end(), value, std::chars_format::general, digits);
  return {letters.data(), end.ptr};
}

space::Result answer_to(const Model& model, bool exact) {
  return or_refusal([&] {
    return in_space(exact ? reference::solve(model, {.time_limit = seconds_allowed})
                          : solve(model, {.path_detail = PathDetail::members,
                                          .threads = 1,
                                          .time_limit = seconds_allowed}));
  });
}

space::Result answer_to(const space::Model& model, bool exact) {
  return or_refusal([&] {
    return exact ? space::reference::solve(model, {.time_limit = seconds_allowed})
                 : solve(model, {.path_detail = PathDetail::members,
                                 .threads = 1,
                                 .time_limit = seconds_allowed});
  });
}

bool answered(const space::Result& result) {
  return (!result.verification || result.verification->passed) &&
         (result.status == Status::completed || result.peak_load_factor);
}

template <class AnyModel>
Verdict judge(const FrameOf<AnyModel>& frame, const Answers& answers,
              const std::array<std::string, 2>& names) {
  const auto& [result, exact] = answers;
  const auto completed = [](const space::Result& one) { return one.status == Status::completed; };
  if (frame.mechanism) {
    if (!completed(result) && !completed(*exact)) return {};
    return {
        Verdict::differed, HUGE_VAL,
        std::string(completed(result) ? "the solver" : "the reference") + " answers a mechanism"};
  }
  std::string stops;
  const bool alike = !exact || completed(result) == completed(*exact);
  if (!answered(result) || (!alike && !completed(result)))
    stops += " " + names[0] + ": " + result.reason;
  if (exact && (!answered(*exact) || (!alike && !completed(*exact))))
    stops += " " + names[1] + ": " + exact->reason;
  if (!stops.empty()) {
    // To complete where the other proves the load out of reach, or the reverse, is to differ.
    const bool contradicts = exact && answered(result) && answered(*exact);
    return {contradicts ? Verdict::differed : Verdict::unanswered, 0, stops.substr(1)};
  }
  if (frame.collapse) return judge_collapse(frame, result);
  Verdict direct = compare(frame, result, *exact, false);
  if (!frame.mirror) return direct;
  const Verdict mirrored = compare(frame, result, *exact, true);
  return mirrored.error < direct.error ? mirrored : direct;
}

template Verdict judge(const Frame&, const Answers&, const std::array<std::string, 2>&);
template Verdict judge(const SpaceFrame&, const Answers&, const std::array<std::string, 2>&);

}  // namespace equipath::frames
