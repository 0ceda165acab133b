#include "format/profiles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <stdexcept>
#include <utility>

#include "format/expression.hpp"
#include "support/errors.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// The expression over `scale`. Beyond `from` and `to` it need not be defined.
struct ExpressionProfile {
  double operator()(double s) const {
    return expression->evaluate([at = std::clamp(s, from, to)](const Symbol&) { return at; }) /
           scale;
  }

  std::shared_ptr<const Expression> expression;
  double from = 0;
  double to = 1;
  double scale = 1;
};

// Bisection leaves a corner at 0.3 a rounding error from where a load at 0.3 is.
double snapped(double corner) {
  const double decimal = std::round(corner * 1e12) / 1e12;
  return std::abs(decimal - corner) < 1e-15 ? decimal : corner;
}

std::vector<double> corners_of(const ExpressionProfile& profile) {
  constexpr int intervals = 1024;
  constexpr double margin = 1e-12;
  const auto branch = [&](double s) {
    return profile.expression->branch([s](const Symbol&) { return s; });
  };
  std::vector<double> corners;
  if (branch(profile.from) == 0) return corners;  // it has no operation that branches
  const double start = profile.from + margin;
  const double step = (profile.to - margin - start) / intervals;
  for (int i = 0; i < intervals; ++i) {
    add_corners(branch, start + i * step, start + (i + 1) * step, corners);
  }
  if (corners.size() >= max_corners) {
    throw InputError(fmt::format("it reaches the limit of {} kinks and jumps", max_corners));
  }
  std::ranges::transform(corners, corners.begin(), snapped);
  const auto coincide = [](double a, double b) { return b - a < margin; };
  corners.erase(std::unique(corners.begin(), corners.end(), coincide), corners.end());
  return corners;
}

struct Sample {
  double s = 0;
  double value = 0;
};

// Where `rank` of the value is greatest: a grid on each smooth piece, narrowed about its best.
Sample greatest(const ExpressionProfile& profile, std::vector<double> ends,
                double (*rank)(double)) {
  constexpr int intervals = 32;
  ends.insert(ends.begin(), profile.from);
  ends.push_back(profile.to);
  Sample best{profile.from, profile(profile.from)};
  const auto search = [&](double from, double to) {
    for (int i = 0; i <= intervals; ++i) {
      const double s = std::lerp(from, to, static_cast<double>(i) / intervals);
      const double value = profile(s);
      if (!std::isfinite(value)) throw InputError(fmt::format("it is not finite at s = {:.6g}", s));
      if (rank(value) > rank(best.value)) best = {s, value};
    }
  };
  for (std::size_t i = 1; i < ends.size(); ++i) search(ends[i - 1], ends[i]);
  for (const double share : {3e-2, 2e-3, 1e-4}) {
    const double reach = share * (profile.to - profile.from);
    search(std::max(profile.from, best.s - reach), std::min(profile.to, best.s + reach));
  }
  return best;
}

template <class Action>
void at_place(const Field& field, const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    field.fail(error.what());
  }
}

std::string bracketed(const Varying& term) {
  return "(" + (term.varies() ? term.expression() : number_text(term.constant())) + ")";
}

}  // namespace

Profile make_profile(const std::string& expression) {
  const ExpressionProfile function{std::make_shared<const Expression>(expression)};
  return {function, corners_of(function)};
}

bool is_writable(const Profile& profile) {
  return !profile || profile.value.target<ExpressionProfile>() != nullptr;
}

Varying::Varying(const Field& field, const Scope& scope) {
  if (field.is(Json::Type::text)) {
    at_place(field, [&] {
      const Expression expression(field.text());
      const auto is_fraction = [&](const Symbol& symbol) {
        return symbol.name == "s" && !symbol.is_call && !scope.is_parameter(symbol);
      };
      if (std::ranges::none_of(expression.symbols(), is_fraction)) return;
      expression_ = expression.replaced([&](const Symbol& symbol) {
        if (is_fraction(symbol)) return symbol.name;
        const double value = scope.value_of(symbol);
        if (!std::isfinite(value)) throw InputError(symbol.name + " gives no finite number");
        return bracketed(value);
      });
    });
  }
  if (!varies()) constant_ = field.number_or(0);
}

Varying::Varying(double value, const Profile& profile) : constant_(value) {
  if (!profile || value == 0) return;
  const auto* function = profile.value.target<ExpressionProfile>();
  if (function == nullptr) throw std::invalid_argument("this profile is not an expression");
  expression_ = function->expression->text();
  if (value != function->scale) *this = *this * (value / function->scale);
}

void Varying::split(const Field& field, double& value, Profile& profile, double from,
                    double to) const {
  value = constant_;
  if (!varies()) return;
  at_place(field, [&] {
    ExpressionProfile function{std::make_shared<const Expression>(expression_), from, to};
    profile.corners = corners_of(function);
    value = greatest(function, profile.corners, [](double x) { return std::abs(x); }).value;
    if (value == 0) value = 1;
    function.scale = value;
    profile.value = std::move(function);
  });
}

void Varying::require_positive(const Field& field, const std::string& otherwise) const {
  at_place(field, [&] {
    Sample least{.value = constant_};
    if (varies()) {
      const ExpressionProfile function{std::make_shared<const Expression>(expression_)};
      least = greatest(function, corners_of(function), [](double x) { return -x; });
    }
    if (least.value > 0) return;
    throw InputError(
        (otherwise.empty() ? fmt::format("must be positive, not {:.6g}", least.value) : otherwise) +
        (varies() ? fmt::format(" at s = {:.6g}", least.s) : ""));
  });
}

Varying Varying::combined(char operation, const Varying& other, double constant) const {
  Varying result(constant);
  if (varies() || other.varies()) {
    result.expression_ = bracketed(*this) + operation + bracketed(other);
  }
  return result;
}

Varying operator+(const Varying& a, const Varying& b) {
  if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
  return a.combined('+', b, a.constant_ + b.constant_);
}

Varying operator-(const Varying& a, const Varying& b) {
  return b.is_zero() ? a : a.combined('-', b, a.constant_ - b.constant_);
}

Varying operator*(const Varying& a, const Varying& b) {
  return a.is_zero() || b.is_zero() ? Varying() : a.combined('*', b, a.constant_ * b.constant_);
}

Varying operator/(const Varying& a, const Varying& b) {
  return a.combined('/', b, a.constant_ / b.constant_);
}

}  // namespace equipath::harness
