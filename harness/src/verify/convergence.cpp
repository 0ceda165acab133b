#include "verify/convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "support/text.hpp"

namespace equipath::harness {
namespace {

// Halving the elements multiplies an error of order p by 2^-p. These are the orders 0.4 and 2.3.
constexpr double slowest_ratio = 0.75;
constexpr double fastest_ratio = 0.2;

// A larger error is no answer yet, however it falls, and no ground to extrapolate from.
constexpr double largest_error = 0.1;

// Terms of higher order leave an extrapolated limit uncertain by this share of the last error.
constexpr double extrapolation_error = 0.1;

// Of the signed errors of one number on up to three meshes, the finest last.
Trend trend_of(const std::vector<double>& errors, double lasting) {
  const double last = errors.back();
  if (std::abs(last) <= lasting) return Trend::vanishes;
  if (!std::isfinite(last)) return Trend::stays;
  if (errors.size() < 2) return Trend::unclear;
  const double change = errors[errors.size() - 2] - last;

  // The most that the mesh can account for. An error of first order equals its last change.
  double of_the_mesh = 3 * std::abs(change);
  if (errors.size() == 3) {
    // Two terms of opposite sign can stall the error for one mesh, but not for two.
    const double earlier = errors[0] - errors[1];
    of_the_mesh = 2 * std::abs(change) + std::abs(earlier) / 3;
    if (const double ratio = change / earlier; ratio > 0 && ratio <= slowest_ratio) {
      const double to_come = change * ratio / (1 - ratio);  // Aitken's sum of the geometric series
      if (std::abs(last - to_come) <= lasting + extrapolation_error * std::abs(last))
        return std::abs(errors[0]) <= largest_error ? Trend::vanishes : Trend::unclear;
      if (ratio >= fastest_ratio) of_the_mesh = 2 * std::abs(to_come);
    }
  }
  return std::abs(last) > lasting + of_the_mesh ? Trend::stays : Trend::unclear;
}

class Series {
 public:
  Series(const std::function<Measurement(int)>& measure, const Refinement& plan)
      : measure_(measure), plan_(plan) {}

  Convergence run() {
    int level = plan_.first;
    if (at(level).empty()) return {};
    while (trend_at(level) == Trend::unclear && level < plan_.finest && !at(level + 1).empty())
      ++level;
    Convergence found{trend_at(level)};
    for (const Measured& last : at(level)) {
      CheckRow row = concluded(last, level, found.trend);
      if (const Measured* first = find(plan_.first, last.topic); first != nullptr && row.passed) {
        CheckRow shown = first->row;
        shown.passed = true;
        shown.failure = row.failure;
        shown.tolerance = shown.error <= row.tolerance ? row.tolerance : std::nullopt;
        row = std::move(shown);
      }
      found.rows.push_back(std::move(row));
    }
    return found;
  }

 private:
  const Measurement& at(int level) {
    if (!levels_.contains(level)) levels_[level] = measure_(level);
    return levels_[level];
  }

  const Measured* find(int level, const std::string& topic) {
    const auto found = std::ranges::find(at(level), topic, &Measured::topic);
    return found == at(level).end() ? nullptr : &*found;
  }

  // On this level and on up to two before it.
  std::vector<double> errors_of(const Measured& last, std::size_t part, int level) {
    std::vector<double> errors;
    for (int k = level; k >= std::max(level - 2, plan_.coarsest); --k) {
      const Measured* known = find(k, last.topic);
      if (known == nullptr || known->parts.size() != last.parts.size()) break;
      const Difference& one = known->parts[part];
      if (k < level && !std::isfinite(one.error)) break;
      const double sign = last.is_signed ? one.value - one.expected : 1;
      errors.insert(errors.begin(), std::copysign(one.error, sign));
    }
    return errors;
  }

  double lasting_of(const Measured& last) const {
    return std::max(plan_.lasting, last.row.check.tolerance);
  }

  // The worst trend among a row's numbers, and the errors of the largest that has it.
  struct Worst {
    Trend trend = Trend::vanishes;
    const Difference* part = nullptr;
    std::vector<double> errors{};
  };
  Worst worst_in(const Measured& last, int level) {
    if (last.parts.empty()) return {last.row.passed ? Trend::vanishes : Trend::stays};
    Worst worst;
    for (std::size_t i = 0; i < last.parts.size(); ++i) {
      const Difference& part = last.parts[i];
      if (part.error <= lasting_of(last)) continue;
      std::vector<double> errors =
          std::isfinite(part.error) ? errors_of(last, i, level) : std::vector{part.error};
      const Trend trend = trend_of(errors, lasting_of(last));
      if (worst.part == nullptr || trend < worst.trend ||
          (trend == worst.trend && part.error > worst.part->error)) {
        worst = {trend, &part, std::move(errors)};
      }
    }
    return worst;
  }

  Trend trend_at(int level) {
    Trend trend = Trend::vanishes;
    for (const Measured& last : at(level)) trend = std::min(trend, worst_in(last, level).trend);
    return trend;
  }

  std::string story_of(const std::vector<double>& errors, int level) const {
    std::vector<std::string> sizes;
    std::vector<std::string> meshes;
    for (const double error : errors) {
      const int k = level + 1 + static_cast<int>(sizes.size()) - static_cast<int>(errors.size());
      sizes.push_back(number_text(*parse_number(rounded(100 * std::abs(error), 2))) + "%");
      meshes.push_back(fmt::format("{}", std::ceil(std::ldexp(plan_.divisions, k))));
    }
    return fmt::format("{} with {} divisions", joined(sizes, ", "), joined(meshes, ", "));
  }

  // Where the trend is unclear, the solver has the benefit of the doubt.
  CheckRow concluded(const Measured& last, int level, Trend overall) {
    CheckRow row = last.row;
    if (last.parts.empty()) return row;
    const auto [trend, part, errors] = worst_in(last, level);
    row.tolerance = lasting_of(last);
    row.passed = trend == Trend::vanishes;
    if (part == nullptr || !std::isfinite(part->error)) return row;
    if (trend == Trend::unclear) {
      const bool falls = errors.size() > 1 && part->error <= largest_error &&
                         part->error <= slowest_ratio * std::abs(errors[errors.size() - 2]);
      row.tolerance = std::max(plan_.fixed, lasting_of(last));
      row.passed = falls || part->error <= *row.tolerance;
    }
    if (!row.passed) show(row, *part);
    if (errors.size() > 1 && (overall != Trend::stays || !row.passed)) {
      row.failure = (trend == Trend::vanishes ? "the error falls toward zero: "
                     : trend == Trend::stays  ? "refining does not remove the error: "
                                              : "the error is ") +
                    story_of(errors, level);
    }
    return row;
  }

  const std::function<Measurement(int)>& measure_;
  const Refinement& plan_;
  std::map<int, Measurement> levels_;
};

}  // namespace

void show(CheckRow& row, const Difference& difference) {
  const bool finite = std::isfinite(difference.value);
  row.quantity = difference.quantity;
  row.value_text = finite ? fmt::format("{:.10g}", difference.value + 0.0) : "none";
  row.expected_text = fmt::format("{:.10g}", difference.expected + 0.0);
  row.value = difference.value;
  row.expected = difference.expected;
  row.error = difference.error;
  row.failure = finite ? "" : "it is missing or not a number";
}

Convergence converge(const std::function<Measurement(int level)>& measure, const Refinement& plan) {
  return Series(measure, plan).run();
}

}  // namespace equipath::harness
