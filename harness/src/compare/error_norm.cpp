#include "compare/error_norm.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "equipath/axis.hpp"
#include "equipath/space/axis.hpp"
#include "format/quantity.hpp"

namespace equipath::harness {
namespace {

void grow(double& largest, double value) { largest = std::max(largest, std::abs(value)); }

double least_inertia(const Section& section) { return section.I; }
double least_inertia(const space::Section& section) { return std::min(section.Iy, section.Iz); }

template <class M>
void measure(const M& model, ModelMeasures& measures) {
  auto& [nodes, members, extent, longest_member, softest, stiffest, weakest] = measures;
  const std::vector<double> origin = coordinates_of(model.nodes[0]);
  const auto distance_to = [&](const auto& point) {
    double distance = 0;
    const std::vector<double> at = coordinates_of(point);
    for (std::size_t i = 0; i < at.size(); ++i) distance = std::hypot(distance, at[i] - origin[i]);
    return distance;
  };
  for (const auto& node : model.nodes) {
    nodes.push_back(node.name);
    grow(extent, distance_to(node));
  }
  for (const auto& member : model.members) {
    members.push_back(member.name);
    if (member.through) grow(extent, distance_to(*member.through));
    grow(longest_member, axis_of(model, member).length);
  }
  if (extent == 0) extent = 1;
  if (longest_member == 0) longest_member = 1;
  softest = weakest = HUGE_VAL;
  for (const auto& member : model.members) {
    const auto* section = section_of(model, member);
    if (section == nullptr) continue;
    const auto force = [&](double length) {
      return section->E *
             (is_beam(member) ? least_inertia(*section) / (length * length) : section->A);
    };
    softest = std::min(softest, force(extent) / extent);
    grow(stiffest, section->E * section->A / extent);
    weakest = std::min(weakest, force(longest_member));
  }
  for (const auto& spring : model.springs) {
    const bool turns = AnyFreedom(spring.freedom).turns();
    weakest = std::min(weakest, turns ? spring.k / longest_member : spring.k * longest_member);
  }
  if (std::isinf(weakest)) weakest = 0;
  if (std::isinf(softest)) softest = stiffest = weakest > 0 ? weakest / extent : 1;  // all is rigid
}

// A rotation vector θ means the same as θ (1 + 2πk/|θ|). This gives the factor that brings a
// node's nearest to the expected one: near half a turn, round-off chooses between two opposite
// vectors. Plane rotations never wrap, and keep their turns.
double unwrapping(const NodeRecords& value, const NodeRecords& expected, std::size_t row) {
  constexpr double turn = 2 * std::numbers::pi;
  double square = 0;
  double along = 0;
  for (const char* name : {"rx", "ry", "rz"}) {
    const std::optional<double> wanted = expected.at(row, name);
    if (!wanted) return 1;
    const double given = value.at_node(expected.node(row), name).value_or(0);
    square += given * given;
    along += given * *wanted;
  }
  const double angle = std::sqrt(square);
  return angle > 0 && std::isfinite(angle)
             ? 1 + turn * std::round((along / angle - angle) / turn) / angle
             : 1;
}

}  // namespace

double relative_error(double value, double expected, double scale) {
  const double error = std::abs(value - expected) / scale;
  return std::isfinite(error) ? error : HUGE_VAL;
}

void keep_worse(std::optional<Difference>& worst, const std::optional<Difference>& other) {
  if (other && (!worst || other->error > worst->error)) worst = other;
}

std::optional<Difference> worst_of(const std::vector<Difference>& differences) {
  if (differences.empty()) return std::nullopt;
  return *std::ranges::max_element(differences, {}, &Difference::error);
}

ModelMeasures::ModelMeasures(const Model& model) { measure(model, *this); }
ModelMeasures::ModelMeasures(const space::Model& model) { measure(model, *this); }
ModelMeasures::ModelMeasures(const AnyModel& model) {
  model.visit([&](const auto& held) { measure(held, *this); });
}

ErrorNorm::ErrorNorm(ModelMeasures model, const ResultView& expected, Weighting weighting)
    : model_(std::move(model)), weighting_(weighting) {
  include(expected.final);
  for (const StateView& state : expected.path) include(state);
  weighting == Weighting::normwise ? balance_normwise() : balance_componentwise();
}

void ErrorNorm::include(const StateView& state) {
  const std::size_t step = weighting_ == Weighting::normwise ? 0 : state.step;
  load_scales_.resize(std::max(load_scales_.size(), step + 1));
  grow(load_scales_[step], state.load_factor);
  const auto include_all = [&](const Records& records) {
    for (std::size_t c = 0; c < records.components.size(); ++c) {
      double& largest = scales_[static_cast<std::size_t>(records.components[c].kind)];
      for (std::size_t row = 0; row < records.size; ++row)
        grow(largest, records.cell(row, c).value_or(0));
    }
  };
  include_all(state.displacements);
  include_all(state.reactions);
  for (std::size_t m = 0; m < state.members; ++m) include_all(state.stations(m));
}

void ErrorNorm::balance_normwise() {
  auto& [motion, rotation, force, moment] = scales_;
  const double size = model_.extent;
  grow(motion, rotation * size);
  grow(force, moment / size);

  // Where nothing moves, or all moves freely, the largest value is round-off and no measure.
  constexpr double round_off = 1e-13;
  if (motion == 0 && force == 0) motion = size;
  if (force <= round_off * model_.stiffest * motion) {
    grow(force, model_.softest * motion);
  } else if (const double most = std::min(size, force / model_.softest);
             motion <= round_off * most) {
    motion = most;
  }
  rotation = motion / size;
  moment = force * size;
}

// A kind that stays zero, as forces do in a rigid motion, takes its scale from the others.
void ErrorNorm::balance_componentwise() {
  auto& [translation, rotation, force, moment] = scales_;
  const double size = model_.longest_member;
  grow(rotation, translation / size);
  grow(translation, rotation * size / 100);
  grow(force, model_.weakest * translation / size / 1000);
  grow(force, moment / size);
  grow(moment, force * size / 100);
}

double ErrorNorm::load_scale(std::size_t step) const {
  return load_scales_[std::min(step, load_scales_.size() - 1)];
}

double ErrorNorm::error(double value, double expected, double scale) const {
  if (weighting_ == Weighting::componentwise) scale = std::max(std::abs(expected), scale / 10);
  return relative_error(value, expected, scale > 0 ? scale : 1);
}

Difference ErrorNorm::state(const StateView& value, const StateView& expected,
                            bool complete) const {
  using enum Kind;
  std::optional<Difference> worst = load_factor(value, expected);
  for (const NodeRecords StateView::*part : {&StateView::displacements, &StateView::reactions}) {
    keep_worse(worst, complete ? at_nodes(value.*part, expected.*part,
                                          {translation, rotation, force, moment})
                               : at_nodes(value.*part, expected.*part, {translation}));
  }
  return *worst;
}

Difference ErrorNorm::load_factor(const StateView& value, const StateView& expected) const {
  return {"load_factor", value.load_factor, expected.load_factor,
          error(value.load_factor, expected.load_factor, load_scale(expected.step))};
}

std::optional<Difference> ErrorNorm::at_nodes(const NodeRecords& value, const NodeRecords& expected,
                                              std::initializer_list<Kind> required) const {
  return worst_of(each_at_nodes(value, expected, required));
}

std::vector<Difference> ErrorNorm::each_at_nodes(const NodeRecords& value,
                                                 const NodeRecords& expected,
                                                 std::initializer_list<Kind> required) const {
  std::vector<Difference> all;
  for (std::size_t row = 0; row < expected.size; ++row) {
    const std::size_t node = expected.node(row);
    const std::string place = "(" + as_argument(model_.nodes[node]) + ")";
    const double unwrap = unwrapping(value, expected, row);
    for (const auto& [name, kind] : expected.components) {
      const std::optional<double> wanted = expected.at(row, name);
      std::optional<double> given = value.at_node(node, name);
      if (given && kind == Kind::rotation) *given *= unwrap;
      if (!wanted || (!given && std::ranges::count(required, kind) == 0)) continue;
      all.push_back({std::string(name) + place, given.value_or(NAN), *wanted,
                     error(given.value_or(NAN), *wanted, scale(kind))});
    }
  }
  return all;
}

Difference final_difference(ModelMeasures model, const ResultView& result,
                            const ResultView& truth) {
  return ErrorNorm(std::move(model), truth).state(result.final, truth.final, false);
}

}  // namespace equipath::harness
