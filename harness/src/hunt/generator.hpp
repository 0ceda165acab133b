// Small random frames and trusses with round numbers, as case documents.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <random>
#include <string_view>
#include <vector>

#include "equipath/model.hpp"
#include "support/json.hpp"

namespace equipath::harness {

// The same draws on every platform, which the standard distributions do not give. A call's
// arguments have no order, so only one of them may draw; the items in braces have one.
class Draws {
 public:
  Draws(std::uint32_t seed, std::uint32_t stream) {
    std::seed_seq sequence{seed, stream};
    engine_.seed(sequence);
  }
  std::size_t below(std::size_t count) { return engine_() % count; }
  bool chance(double probability) { return static_cast<double>(below(1000)) < 1000 * probability; }
  template <class Value>
  Value one_of(std::initializer_list<Value> values) {
    return values.begin()[below(values.size())];
  }
  template <class Value>
  Value one_of(const std::vector<Value>& values) {
    return values[below(values.size())];
  }

 private:
  std::mt19937 engine_;
};

struct Recipe {
  bool has_habit(std::string_view name) const { return std::ranges::count(habits, name) > 0; }

  bool space = false;
  bool truss = false;  // the skeleton is made of bars, and not of beams
  Geometry geometry = Geometry::nonlinear;
  std::vector<std::string_view> features{};  // in the order of generated_features()
  std::vector<std::string_view> habits{};    // see hunt/habits.hpp
  std::vector<std::string_view> declined{};  // needs that no habit may bring in
};

// Each dimension, kind and geometry, without features.
std::vector<Recipe> generated_skeletons();

// Those that can be added to a skeleton of this dimension, kind and geometry.
std::vector<std::string_view> generated_features(const Recipe& skeleton);

// The features tend to gather on one member, since faults hide where they meet. The model is not
// always valid or well conditioned: its caller checks that.
Json generate(const Recipe& recipe, Draws& draws);

}  // namespace equipath::harness
