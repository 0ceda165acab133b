// How far one state is from another, free of units: the largest weighted error of any component.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "format/any_model.hpp"

namespace equipath::harness {

struct Difference {
  std::string quantity{};  // such as "uy(tip)"
  double value = 0;
  double expected = 0;
  double error = 0;  // infinite if the value is missing or not finite
};

// Infinite if it is not a number.
double relative_error(double value, double expected, double scale);

void keep_worse(std::optional<Difference>& worst, const std::optional<Difference>& other);
std::optional<Difference> worst_of(const std::vector<Difference>& differences);

// What an error is relative to, in the terms of Higham (2002). Both take the largest values along
// the whole expected path, so that a state in which a value passes zero is no exception.
enum class Weighting : std::uint8_t {
  // The largest motion or force. A rotation counts as that times the model's size; a moment
  // likewise. For answers that should be right to round-off.
  normwise,
  // The expected value, but no less than a tenth of the largest of its kind. For tolerances of a
  // percent, under which a small displacement could hide behind a large one.
  componentwise,
};

// All that the norm needs of a model.
struct ModelMeasures {
  ModelMeasures(const Model& model);
  ModelMeasures(const space::Model& model);
  ModelMeasures(const AnyModel& model);

  std::vector<std::string> nodes{};  // their names
  std::vector<std::string> members{};
  double extent = 0;  // from the first node
  double longest_member = 0;
  double softest = 0;  // force over displacement, of a member that is as long as the extent
  double stiffest = 0;
  double weakest = 0;  // the force that strains or turns any member or spring by about 1
};

class ErrorNorm {
 public:
  ErrorNorm(ModelMeasures model, const ResultView& expected,
            Weighting weighting = Weighting::normwise);

  double scale(Kind kind) const { return scales_[static_cast<std::size_t>(kind)]; }
  double load_scale(std::size_t step = 0) const;

  // The worst of the load factor, the displacements and the reactions that `expected` has. A
  // missing rotation or reaction is an error only if `complete`.
  Difference state(const StateView& value, const StateView& expected, bool complete = true) const;

  // Its parts. Each gives the worst number, or nothing if `value` has none of that sort. A missing
  // one is an error if its kind is `required`. Rotation vectors that differ by whole turns are
  // equal.
  Difference load_factor(const StateView& value, const StateView& expected) const;
  std::optional<Difference> at_nodes(const NodeRecords& value, const NodeRecords& expected,
                                     std::initializer_list<Kind> required = {}) const;
  std::vector<Difference> each_at_nodes(const NodeRecords& value, const NodeRecords& expected,
                                        std::initializer_list<Kind> required = {}) const;

  // Of one number, in a kind whose largest value is `scale`.
  double error(double value, double expected, double scale) const;

 private:
  void include(const StateView& state);
  void balance_normwise();
  void balance_componentwise();

  ModelMeasures model_;
  Weighting weighting_;
  std::array<double, 4> scales_{};     // by Kind
  std::vector<double> load_scales_{};  // by step, or one for all
};

// Between the ends of two results, normwise, in as much as `result` gives.
Difference final_difference(ModelMeasures model, const ResultView& result, const ResultView& truth);

}  // namespace equipath::harness
