// Seeded random frames. Each is drawn so that it has one answer, or says what is left open.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "equipath/space/model.hpp"

namespace equipath::frames {

using space::Vector3;

// How closely two answers must agree. Where sections yield, each of two is refined to 1e-5.
inline constexpr double elastic_tolerance = 1e-8;
inline constexpr double plastic_margin = 10;
inline constexpr double plastic_tolerance = plastic_margin * 1e-5;
inline constexpr double collapse_tolerance = 1e-4;

template <class AnyModel>
struct FrameOf {
  AnyModel model{};
  // An elastic model with the same answer, for the reference.
  std::optional<AnyModel> equivalent{};
  // The last step's load factor at plastic collapse, by limit analysis.
  std::optional<double> collapse{};
  bool mechanism = false;  // its load drives a free motion, so it must be given no answer
  bool smooth = false;     // no law has a corner, so its critical points are compared too
  double tolerance = elastic_tolerance;
  double length_unit = 1;  // what its disguise has multiplied lengths and forces by
  double force_unit = 1;

  // What the model leaves open.
  bool free_play = false;                // a step before the last may end anywhere in some slack
  std::optional<Vector3> free_motion{};  // it may slide along this direction
  std::optional<Vector3> mirror{};  // it may buckle either way along this, its sections' y axis
};
using Frame = FrameOf<Model>;
using SpaceFrame = FrameOf<space::Model>;

// The plane and space each have their own kinds, and their own frame for a seed.
template <class AnyModel = Model>
std::vector<std::string_view> kinds();
template <class AnyModel = Model>
std::string_view kind_of(unsigned seed);
template <class AnyModel = Model>
FrameOf<AnyModel> frame_of(unsigned seed);

// A portal that yields at a moment, and is swayed back and forth in any geometry.
Frame cyclic_frame(unsigned seed);

// The value of each Profile in a frame. It is positive.
struct Curve {
  enum class Form : std::uint8_t { line, cube, wave, haunch, ledge };
  double operator()(double s) const;
  std::string expression() const;
  Form form;
  double size;
  double place;
};

// The value of each Law in a frame: a sum of slopes that each start at a strain, and run away from
// zero on the side of `side`.
struct Ramps {
  struct Ramp {
    double side;
    double start;
    double slope;
  };
  double operator()(double strain) const;
  std::string expression() const;
  Law law() const;
  std::vector<Ramp> ramps;
};

}  // namespace equipath::frames
