#include "refinement/yield_refinement.hpp"

#include <utility>

#include "elements/yielding.hpp"
#include "refinement/zones.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

constexpr double default_accuracy = 1e-5;
constexpr double least_motion = 1e-9;  // in radians; less is not refined

// These balance the errors on the cases of the family `plastic`. The tolerances are those of level
// 0, relative to the largest deformation of a member.
constexpr double first_grain = 0.3;
constexpr double first_tolerance = 1.5e-3;  // of an element's estimate
constexpr double first_missed = 1.5e-4;     // of the flow that a member's increments miss
// The error of a pass in the forces, by which the next one widens its plastic zones.
constexpr double first_margin = 0.05;
// How many times the missed flow shows in a result: usually, and in a structure that has softened.
constexpr double usual_effect = 4;
constexpr double most_effect = 30;

// The errors at the nodes and between them, as multiples of the estimate of an element.
constexpr double nodal_share = 0.2;
constexpr double inner_share = 3;
// Below this accuracy the estimate of an element is too rough a guide to the error between its
// nodes.
constexpr double coarse_accuracy = 5e-4;
constexpr double no_digit = 0.9;        // the largest estimate; 1 stands for none
constexpr double station_error = 0.25;  // of the accuracy: with more, a station becomes a node
// A change that falls by more than this in one level is taken for luck.
constexpr double fastest_gain = 16;
constexpr double left_by_level = 0.25;
// The work of a pass is its factorisations times its unknowns times 1 + fibres/`doubling_fibres`.
// At the default accuracy no pass follows one whose work per member exceeds `most_work`, since it
// would take many seconds. A model counts as having at least `least_members` that yield.
constexpr double doubling_fibres = 1000;
constexpr double most_work = 6e5;
constexpr std::size_t least_members = 3;
constexpr int first_fine_level = 2;  // where all elements are finer than in the pass before
constexpr int last_level = 7;

// The factor by which the next pass shortens its steps (Switch::grain). `excess` is the flow that
// the last pass missed, over what the next may miss. Missed flow falls as the square of the grain,
// so above 0.7 the change between two passes would be less than the error that remains. A collapse
// load hardly depends on the grain, but its plateau must get flatter.
double grain_share(double excess, bool collapsed, bool suffices) {
  if (collapsed) return 0.6;
  if (suffices || most_effect * excess < 1) return 0.7;
  return std::clamp(1 / std::sqrt(excess), 0.3, 0.5);
}

using Scales = std::array<double, Figures::kinds>;

// What the members' own deformation makes of a figure.
struct Sizes {
  double length = 0;
  double motion = least_motion;  // in radians
  double stiffness = HUGE_VAL;   // the least EI over a length
};

// A kind of figure that is small only by symmetry takes its scale from its counterpart. Under heat
// all displacements or all forces may vanish, and what is left of them is round-off.
Scales scales_of(const Figures& figures, const Sizes& sizes) {
  constexpr double negligible = 1e-4;
  Scales own{};
  for (std::size_t kind = 0; kind < own.size(); ++kind) {
    for (const double value : figures.values[kind])
      own[kind] = std::max(own[kind], std::abs(value));
  }
  auto [translation, rotation, force, moment, load_factor, section_rotation] = own;
  const double length = sizes.length;
  rotation = std::max(rotation, negligible * sizes.motion);
  const double turn = std::max(rotation, translation / length);
  moment = std::max(moment, negligible * sizes.stiffness * turn);
  return {
      std::max(translation, rotation * length / 10), turn,        std::max(force, moment / length),
      std::max(moment, force * length / 100),        load_factor, std::max(turn, section_rotation)};
}

// The largest relative change of any figure between two passes, or 1 if they ended differently. A
// figure's scale is at least a tenth of that in earlier steps, since unloading leaves little. The
// changes of the sections' rotations are multiplied by `share`.
double change_between(const std::vector<Figures>& a, const std::vector<Figures>& b,
                      const Sizes& sizes, double share) {
  if (a.size() != b.size()) return 1;
  double change = 0;
  Scales before{};
  for (std::size_t step = 0; step < a.size(); ++step) {
    const Scales scales = scales_of(b[step], sizes);
    before[Figures::load_factor] = 0;
    for (std::size_t kind = 0; kind < scales.size(); ++kind) {
      const std::vector<double>& first = a[step].values[kind];
      const std::vector<double>& second = b[step].values[kind];
      if (first.size() != second.size()) return 1;
      before[kind] = std::max(before[kind], scales[kind]);
      const double scale = std::max(scales[kind], before[kind] / 10) /
                           (kind == Figures::section_rotation ? share : 1);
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
  for (Member& member : members_) {
    const Division& least = divisions[member.index];
    for (int e = 0; e <= least.pieces; ++e) member.cuts.insert(least.at(e));
  }
  prepare(1, first_grain, divisions);
}

bool YieldRefinement::is_fine() const { return accuracy_ < coarse_accuracy; }

bool YieldRefinement::next_pass(const Work& work, bool may, bool must,
                                std::vector<Division>& divisions) {
  std::vector<Figures> figures = std::exchange(figures_, {});
  if (figures.empty()) return false;  // the pass never started
  Sizes sizes;
  double given = 0;  // the error of the elements that the model has chosen
  double inner = 0;  // and that of the stations inside the others
  double missed = 0;
  double fibres = 0;
  for (const Member& member : members_) {
    const YieldingMember& found = *divisions[member.index].yielding;
    const std::unique_ptr<SectionLaw> law = found.laws(0.5);
    sizes = {std::max(sizes.length, member.length), std::max(sizes.motion, found.deformation),
             std::min(sizes.stiffness, law->elastic_stiffness()(2, 2) / member.length)};
    missed = std::max(missed, found.missed);
    fibres = std::max(fibres, static_cast<double>(law->fibres()));
    for (const auto& [from, finding] : found.findings)
      given = std::max(given, member.divided ? nodal_share * finding.error : 0);
    double& worst = member.divided ? given : inner;
    for (const auto& [s, error] : inner_stations(divisions[member.index], member.stations))
      worst = std::max(worst, inner_share * error);
  }
  const double motion = sizes.motion;
  // The rotations of sections are the least accurate figures by far. In `change`, which decides
  // whether to go on, they count only by the share that one level leaves. In `with_margin`, which
  // is only reported, they count in full, but for no more than the accuracy.
  const double change = change_between(last_, figures, sizes, left_by_level);
  const double with_margin = std::min(change_between(last_, figures, sizes, 1), accuracy_);
  // Two passes do not show the error of an element that both have.
  const double unseen = nodal_share * std::ldexp(first_tolerance, -2 * level_);
  const bool collapsed = figures.back().values[Figures::translation].empty();
  const double estimate =
      std::max({change, last_change_ / fastest_gain, unseen, collapsed ? 0 : inner / motion,
                collapsed ? 0 : usual_effect * missed / motion});
  estimate_ = std::max({estimate, with_margin, std::min(given / motion, no_digit)});
  // Level 0 only looks for the plastic zones, and is no measure of the next.
  last_change_ = change < 1 && level_ > 1 ? change : 0;
  last_ = std::move(figures);
  const double spent =
      static_cast<double>(work.factorizations * work.dofs) * (1 + fibres / doubling_fibres);
  const double allowed = most_work * static_cast<double>(std::max(members_.size(), least_members)) *
                         std::pow(std::max(default_accuracy / accuracy_, 1.0), 1.5);
  // One small change may be luck, which only a coarse accuracy can afford.
  const int least_level = first_fine_level + (is_fine() ? 1 : 0);
  const bool goes_on = may && (estimate > accuracy_ || level_ < least_level) &&
                       level_ < last_level && spent < allowed;
  if (!goes_on && !must) return false;
  double grain = divisions[members_[0].index].yielding->grain;
  if (goes_on) {
    ++level_;
    constexpr double near = 16;  // times the accuracy: the next pass may well be the last
    grain *= grain_share(missed / std::ldexp(motion * first_missed, -2 * level_), collapsed,
                         usual_effect * missed < accuracy_ * motion && estimate < near * accuracy_);
  }
  prepare(motion, grain, divisions);
  return true;
}

void YieldRefinement::prepare(double motion, double grain, std::vector<Division>& divisions) {
  const int refined = std::max(level_ - 1, 0);  // times since the zones were found
  const Aim aim{
      .error = motion * std::ldexp(first_tolerance, -2 * level_),
      .margin = std::clamp(last_change_, std::ldexp(first_margin, -2 * refined), first_margin),
      .widest = level_ == 0 ? 0.5 : 1.0 / level_};
  for (Member& member : members_) {
    Division& division = divisions[member.index];
    if (level_ >= (is_fine() ? 1 : first_fine_level)) {
      for (const auto& [s, error] : inner_stations(division, member.stations)) {
        if (is_fine() || inner_share * error > station_error * accuracy_ * motion)
          member.cuts.insert(s);
      }
    }
    if (!member.divided) division = divide_by_zones(member.cuts, division, aim);
    division.yielding =
        std::make_shared<YieldingMember>(YieldingMember{member.laws(level_), grain});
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
