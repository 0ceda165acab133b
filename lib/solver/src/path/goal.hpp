// The end of a stage, as a value of one coordinate of the state.
#pragma once

#include <optional>

#include "path/arc.hpp"
#include "path/structure.hpp"

namespace equipath::detail {

struct Goal {
  explicit Goal(const Structure& structure)
      : coordinate(structure.control().coordinate.value_or(structure.layout().factor_index())),
        value(structure.control().value),
        crossings(structure.control().crossings),
        layout_(structure.layout()),
        control_(structure.control()) {}

  bool is_load() const { return !control_.coordinate; }
  // Whether the stage is to carry a load, and not to trace a path.
  bool seeks_load() const { return is_load() && control_.crossings == 1; }
  double gap(const Vector& state) const { return value - state[coordinate]; }

  // Whether a change of the state moves the coordinate by a notable share of its largest motion.
  bool responds_to(const Vector& change) const {
    return std::abs(change[coordinate]) * layout_.unit[coordinate] >
           notable_share * largest_motion(layout_, change);
  }

  // The change of the load factor that would get there if the structure were linear; empty if the
  // coordinate hardly responds.
  std::optional<double> linear_reach(const Vector& state, const Vector& response) const {
    if (!(is_load() || responds_to(response)) || gap(state) == 0) return std::nullopt;
    return gap(state) / response[coordinate];
  }

  // The first change of the load factor: Control::first_increment, or else `share` of the linear
  // reach. The change is made negative if the linear reach is, unless the goal is a later crossing
  // or a displacement on another branch.
  double first_increment(const Vector& state, const Vector& response, double share) const {
    const double motion = largest_motion(layout_, response);
    const double reach =
        linear_reach(state, response).value_or(motion > 0 ? blind_motion / motion : 1);
    const double size = control_.first_increment.value_or(share * std::abs(reach));
    const bool heads_there = is_load() || control_.branch == Branch::stay;
    return reach < 0 && crossings == 1 && heads_there ? -std::abs(size) : size;
  }

  Index coordinate;
  double value;
  int crossings;  // still to come

 private:
  static constexpr double notable_share = 1e-3;
  // The first increment aims at this motion if the coordinate gives no hint: well into the
  // nonlinear range, and within one step.
  static constexpr double blind_motion = 0.3;

  const Layout& layout_;
  const Control& control_;
};

}  // namespace equipath::detail
