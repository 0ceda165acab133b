// Properties and loads that vary along a member, as expressions in the fraction s of its length.
#pragma once

#include <string>

#include "equipath/model.hpp"
#include "format/parameters.hpp"
#include "support/field.hpp"

namespace equipath::harness {

// The profile of an expression in `s` with plain numbers, with its kinks and jumps. It remembers
// the expression, so that a model can be written again. Throws InputError with the cause.
Profile make_profile(const std::string& expression);

// Whether a profile is empty, or remembers its expression.
bool is_writable(const Profile& profile);

// A number, or an expression in `s` with plain numbers.
class Varying {
 public:
  Varying(double constant = 0) : constant_(constant) {}  // NOLINT(*-explicit-*): it is a number
  // `s` is the fraction unless it is a parameter. An absent field is 0.
  Varying(const Field& field, const Scope& scope);
  // Throws std::invalid_argument for a profile that did not come from an expression.
  Varying(double value, const Profile& profile);

  bool varies() const { return !expression_.empty(); }
  double constant() const { return constant_; }
  const std::string& expression() const { return expression_; }

  // These two throw InputError at the place of `field`. The first gives `value` its largest size
  // between the fractions, and `profile` the rest.
  void split(const Field& field, double& value, Profile& profile, double from = 0,
             double to = 1) const;
  void require_positive(const Field& field, const std::string& otherwise = "") const;

  friend Varying operator+(const Varying& a, const Varying& b);
  friend Varying operator-(const Varying& a, const Varying& b);
  friend Varying operator*(const Varying& a, const Varying& b);
  friend Varying operator/(const Varying& a, const Varying& b);

 private:
  bool is_zero() const { return !varies() && constant_ == 0; }
  Varying combined(char operation, const Varying& other, double constant) const;

  double constant_ = 0;
  std::string expression_;
};

}  // namespace equipath::harness
