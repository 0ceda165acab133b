#include "refinement/yield_refinement.hpp"

#include <utility>

#include "text.hpp"

namespace equipath::detail {
namespace {

constexpr double default_accuracy = 1e-5;

// Level 0. These balance the three errors on the cases of the family `plastic`.
constexpr double first_grain = 0.12;
constexpr double first_tolerance = 3e-3;  // of an element's estimate, over the largest motion
constexpr double first_widest = 0.25;     // of a member
constexpr double first_narrowest = 1. / 16;
constexpr double first_front = 1. / 8;

// The error at the nodes, as a share of the largest estimate of an element.
constexpr double nodal_share = 0.1;
// A change that falls by more than this in one level is taken for luck.
constexpr double fastest_gain = 16;
// The work of a pass is its iterations times its unknowns times its share of fibres. No pass
// follows one with more than this for each member, at the default accuracy: it would take many
// seconds.
constexpr double most_work = 3e6;
constexpr std::size_t least_members = 3;
constexpr int last_level = 7;

double tolerance_at(int level) { return std::ldexp(first_tolerance, -2 * level); }

using Finding = YieldingMember::Finding;

// Halves an element as often as it needs, and appends the ends of its parts. With a kink in its
// strains, each half has an eighth of the estimate. Towards a hinge the estimate does not fall, and
// the error is in proportion to the last width.
void cut(double from, double to, const Finding& whole, int level, std::vector<double>& cuts) {
  constexpr double slack = 1.4;          // between one halving and the next
  constexpr double most_excess = 2 * 8;  // a pass shows too little for more than two halvings
  const double widest =
      whole.front ? std::ldexp(first_front, -level) : std::ldexp(first_widest, -level / 2);
  const double tolerance = tolerance_at(level);
  const bool too_coarse =
      whole.error > tolerance && to - from > slack * std::ldexp(first_narrowest, -2 * level);
  if (!too_coarse && to - from < slack * widest) return cuts.push_back(to);
  const auto half = [&](int end) {
    Finding part{std::min(whole.error, most_excess * tolerance) / 8, whole.front};
    if (whole.hinge[end]) part = {whole.error, whole.front, {end == 0, end == 1}};
    return part;
  };
  cut(from, (from + to) / 2, half(0), level, cuts);
  cut((from + to) / 2, to, half(1), level, cuts);
}

using Scales = std::array<double, Figures::kinds>;

// A kind of figure that is small only by symmetry takes its scale from its counterpart.
Scales scales_of(const Figures& figures, double length) {
  Scales own{};
  for (std::size_t kind = 0; kind < own.size(); ++kind) {
    for (const double value : figures.values[kind])
      own[kind] = std::max(own[kind], std::abs(value));
  }
  const auto [translation, rotation, force, moment, load_factor] = own;
  return {std::max(translation, rotation * length / 10), std::max(rotation, translation / length),
          std::max(force, moment / length), std::max(moment, force * length / 100), load_factor};
}

// What unloading leaves counts against a tenth of what was there before.
double change_between(const std::vector<Figures>& a, const std::vector<Figures>& b, double length) {
  if (a.size() != b.size()) return 1;
  double change = 0;
  Scales before{};
  for (std::size_t step = 0; step < a.size(); ++step) {
    const Scales scales = scales_of(b[step], length);
    before[Figures::load_factor] = 0;
    for (std::size_t kind = 0; kind < scales.size(); ++kind) {
      const std::vector<double>& first = a[step].values[kind];
      const std::vector<double>& second = b[step].values[kind];
      if (first.size() != second.size()) return 1;
      before[kind] = std::max(before[kind], scales[kind]);
      const double scale = std::max(scales[kind], before[kind] / 10);
      for (std::size_t i = 0; i < first.size() && scale > 0; ++i)
        change = std::max(change, std::abs(first[i] - second[i]) / scale);
    }
  }
  return change;
}

}  // namespace

YieldRefinement::YieldRefinement(std::vector<Member> members, std::optional<double> accuracy,
                                 bool automatic, std::vector<Division>& divisions)
    : members_(std::move(members)),
      accuracy_(accuracy.value_or(default_accuracy)),
      automatic_(automatic) {
  prepare(1, divisions);
}

bool YieldRefinement::next_pass(std::vector<Figures> figures, const Work& work, bool may, bool must,
                                std::vector<Division>& divisions) {
  const double length = std::ranges::max(members_, {}, &Member::length).length;
  double motion = 1e-9;
  for (const Member& member : members_)
    motion = std::max(motion, divisions[member.index].yielding->deformation);
  // Two passes do not show the error of an element that both have.
  const double unseen = nodal_share * tolerance_at(level_);
  double given = 0;
  for (const Member& member : members_) {
    for (const auto& [from, finding] : divisions[member.index].yielding->findings)
      given = std::max(given, member.divided ? nodal_share * finding.error / motion : 0);
  }
  const double change = change_between(last_, figures, length);
  const double estimate = std::max({change, last_change_ / fastest_gain, unseen});
  estimate_ = std::max(estimate, given);
  last_change_ = change < 1 ? change : 0;
  last_ = std::move(figures);
  const bool goes_on = may && estimate > accuracy_ && level_ < last_level &&
                       std::ldexp(static_cast<double>(work.iterations * work.dofs), level_) <
                           most_work *
                               static_cast<double>(std::max(members_.size(), least_members)) *
                               std::pow(std::max(default_accuracy / accuracy_, 1.0), 1.5);
  if (!goes_on && !must) return false;
  if (goes_on) ++level_;
  prepare(motion, divisions);
  return true;
}

void YieldRefinement::prepare(double motion, std::vector<Division>& divisions) const {
  for (const Member& member : members_) {
    Division& division = divisions[member.index];
    if (!member.divided) {
      std::vector<double> cuts{0};
      for (Eigen::Index e = 0; e < division.pieces; ++e) {
        Finding finding =
            division.yielding ? division.yielding->findings[division.at(e)] : Finding{};
        finding.error /= motion;
        cut(division.at(e), division.at(e + 1), finding, level_, cuts);
      }
      division = {static_cast<int>(cuts.size()) - 1, cuts};
    }
    division.yielding = std::make_shared<YieldingMember>(
        YieldingMember{member.laws(level_), std::ldexp(first_grain, -level_)});
  }
}

void YieldRefinement::report(std::vector<std::string>& warnings) const {
  if (!automatic_) {
    warnings.emplace_back(
        "sections yield, and only `auto` refines its increments: the error in time is unknown");
  }
  if (estimate_ <= accuracy_) return;
  const std::string error = estimate_ < 1 ? "an estimated error of " + text(estimate_, 2)
                                          : "an unknown error, since no two passes ended alike";
  warnings.push_back("the yielding members are not refined to " + text(accuracy_) + ", but leave " +
                     error +
                     (std::ranges::any_of(members_, &Member::divided)
                          ? "; those without divisions refine their own mesh"
                          : ""));
}

}  // namespace equipath::detail
