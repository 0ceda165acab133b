// The loads that act in a state of a result.
#pragma once

#include <algorithm>
#include <vector>

#include "statics/frame.hpp"
#include "statics/integrate.hpp"
#include "statics/vectors.hpp"

namespace equipath::space::statics {

// A model, with the result's account of how it was loaded.
struct History {
  History(const Frame& source, std::vector<Snapshot> states, const std::vector<Event>& events);

  // How much of a load of `step` acts in a state.
  double amplitude(const Schedule& schedule, std::size_t step, const Snapshot& state) const;

  // For each member, its loads by their step and their position in it.
  using ByMember = std::vector<std::vector<std::pair<std::size_t, std::size_t>>>;

  const Frame& frame;
  std::vector<Snapshot> path;
  std::vector<std::optional<std::size_t>> ends;  // where in the path each step ends, if it does
  ByMember member_loads;
  ByMember point_loads;
  std::vector<bool> yielded;  // the members that an event says have yielded
};

// A load in the global axes. `axes` are those of the unstressed section on which it acts.
Vector3 global(const Vector3& load, LoadAxes given, const Axes& axes);

// The moment about the centroid of a force that acts at (y, z) on a section with these axes.
inline Vector3 moment_of(const Vector3& force, const std::array<double, 2>& offset,
                         const Axes& section) {
  return cross(from_axes(section, {0, offset[0], offset[1]}), force);
}

// The loads on one member in one state.
class Span {
 public:
  struct Distributed {
    Vector3 force{};
    double pressure = 0;  // in the plane
    double strain = 0;
    Vector3 curvature{};
    Vector3 moment{};  // about the centroid
  };

  Span(const History& history, std::size_t member, const Snapshot& state,
       const std::vector<Station>& stations);

  // At the fraction s, where loads have these axes. Only an offset needs those of the section.
  Distributed at(double s, const Axes& axes, const Axes& section = {}) const;

  // Integrates y' = rate(s, y) from a station to the fraction `to`, which is not beyond the next
  // station. It stops wherever a load or the section is not smooth, and calls jump(load, y) at each
  // point load.
  template <class Rate, class Jump, std::size_t N>
  void carry(std::size_t station, double to, const std::array<double, N>& tolerance, Integral<N>& y,
             const Rate& rate, const Jump& jump) const {
    auto point = std::partition_point(points_.begin(), points_.end(),
                                      [&](const auto& entry) { return entry.second < station; });
    int retries = 200;
    for (double s = stations_[station].s;;) {
      for (; point != points_.end() && point->second == station && point->first.at <= s + near;
           ++point) {
        jump(point->first, y.value);
      }
      if (!(s < to - near)) return;
      const double next = std::min(*std::upper_bound(kinks_.begin(), kinks_.end(), s + near), to);
      const double margin = std::min(2 * near, (next - s) / 2);  // keeps to this side of a jump
      const auto inside = [&](double x, const std::array<double, N>& values) {
        return rate(std::clamp(x, s + margin, std::max(s + margin, next - margin)), values);
      };
      integrate(inside, s, next, tolerance, y, retries);
      s = next;
    }
  }

  static constexpr double near = 1e-12;  // fractions that differ by less are the same

  bool varies = false;  // a load or the section has a profile
  double farthest = 0;  // from the centroid that a load acts

 private:
  struct Line {
    const MemberLoad* load;
    double amplitude;
    double pressure;
  };

  const std::vector<Station>& stations_;
  std::vector<Line> lines_;
  std::vector<std::pair<PointLoad, std::size_t>> points_;  // scaled, with the station before each
  std::vector<double> kinks_;
  double chord_share_ = 1;  // of a cable's length: a projected load is per unit of its chord
};

}  // namespace equipath::space::statics
