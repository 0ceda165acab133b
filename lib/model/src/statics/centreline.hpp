// The unstressed axis of a beam, and the axes of its sections.
//
// A line or an arc is known from the model. An imperfection is not: its shape is a buckling mode,
// which only a solver can find. So what the stations differ by from the model's axis and bow is
// interpolated, and the error of that is estimated.
#pragma once

#include "statics/audit.hpp"

namespace equipath::space::statics {

class Centreline {
 public:
  struct Place {
    Axes axes;       // of the section
    double speed;    // length per fraction s
    Axes load_axes;  // which know no bow or imperfection
  };

  // In the plane, it gives the stations their axes.
  Centreline(const Audit& audit, std::size_t member, std::vector<Station>& stations);

  // Prepares at() for the fractions near this one.
  void focus(double s) {
    if (!offsets_.empty()) fit(s, most_knots);
  }
  Place at(double s) const {
    return straight_ ? Place{axis_.axes, axis_.length, axis_.axes} : curved_at(s);
  }
  bool is_straight() const { return straight_; }
  double length() const { return axis_.length; }

  double doubt = 0;  // the angle by which its axes may be wrong

 private:
  // What a station's position and y axis differ by from those of the model.
  struct Offset {
    double s;
    Vector3 position;
    Vector3 y_axis;
  };
  static constexpr std::size_t most_knots = 8;

  Axes perfect_axes(double s) const;
  Place curved_at(double s) const;
  void fit(double s, std::size_t knots);
  void take_offsets(const Audit& audit, std::size_t m, const std::vector<Station>& stations);
  void estimate_doubt(const Audit& audit, const std::vector<Station>& stations);

  Axis axis_;
  Vector3 bow_;  // on the section's axes
  bool straight_;
  std::vector<Offset> offsets_;
  std::vector<Offset> series_;  // Newton's divided differences of those near the focus
};

}  // namespace equipath::space::statics
