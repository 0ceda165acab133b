#include "statics/centreline.hpp"

#include <numbers>

namespace equipath::space::statics {

using std::numbers::pi;

Centreline::Centreline(const Audit& audit, std::size_t m, std::vector<Station>& stations)
    : axis_(axis_of(audit.model(), audit.model().members[m])),
      bow_{0, audit.model().members[m].bow[0], audit.model().members[m].bow[1]} {
  const bool imperfect = !audit.model().imperfections.empty() || bow_ != Vector3{};
  straight_ = !imperfect && axis_.sweep == Vector3{} && axis_.twist == 0;
  if (imperfect) {
    take_offsets(audit, m, stations);
    estimate_doubt(audit, stations);
  }
  if (audit.plane() == nullptr) return;
  for (Station& station : stations) {
    focus(station.s);
    const Axes axes = at(station.s).axes;
    station.x_axis = axes[0];
    station.y_axis = axes[1];
  }
}

Axes Centreline::perfect_axes(double s) const {
  const Quaternion bend = Quaternion::of(s * axis_.sweep);
  const Quaternion turn =
      axis_.twist == 0 ? bend : bend.after(Quaternion::of((s * axis_.twist) * axis_.axes[0]));
  return {turn.turn(axis_.axes[0]), turn.turn(axis_.axes[1]), turn.turn(axis_.axes[2])};
}

void Centreline::take_offsets(const Audit& audit, std::size_t m,
                              const std::vector<Station>& stations) {
  // Knots much closer than their neighbours would magnify a kink between two elements.
  constexpr double least_spacing = 1.0 / 50;
  // A solver may take s along the bowed axis or along the perfect one, which moves the stations.
  const double slope = pi * norm(bow_) / axis_.length;
  const double leeway = norm(bow_) * (slope + norm(axis_.sweep));
  const Member& member = audit.model().members[m];
  for (const Station& at : stations) {
    const Axes axes = perfect_axes(at.s);
    const Vector3 offset =
        at.position - point_at(axis_, at.s) - std::sin(pi * at.s) * from_axes(axes, bow_);
    if (audit.model().imperfections.empty()) {
      audit.note(Audit::sections, {audit.continuum || member.element == "exact"},
                 norm(offset) - leeway, axis_.length, audit.place("the bow of ", m));
    }
    const bool crowded = !offsets_.empty() && at.s < offsets_.back().s + least_spacing;
    if (crowded && &at != &stations.back()) continue;
    if (crowded) offsets_.pop_back();
    offsets_.push_back({at.s, offset, audit.plane() ? Vector3{} : at.y_axis - axes[1]});
  }
}

// The error of the axes is estimated by how they change with two knots fewer, and in space by how
// they differ from those that the stations report.
void Centreline::estimate_doubt(const Audit& audit, const std::vector<Station>& stations) {
  constexpr double safety = 8;  // an error acts at both ends of a piece, and is only estimated
  for (const Station& station : stations) {
    fit(station.s, std::clamp<std::size_t>(offsets_.size(), 4, most_knots) - 2);
    const Place rough = at(station.s);
    focus(station.s);
    const Place fine = at(station.s);
    double error = norm(fine.axes[0] - rough.axes[0]) + norm(fine.axes[1] - rough.axes[1]) +
                   std::abs(fine.speed / rough.speed - 1);
    if (audit.plane() == nullptr) error += norm(fine.axes[0] - station.x_axis);
    doubt = std::max(doubt, safety * error);
  }
  // A whole wave can hide between a few stations.
  for (const Imperfection& imperfection : audit.model().imperfections) {
    if (offsets_.size() <= most_knots)
      doubt += safety * 2 * pi * std::abs(imperfection.amplitude) / axis_.length;
  }
}

void Centreline::fit(double s, std::size_t knots) {
  const auto count = static_cast<std::ptrdiff_t>(std::min(knots, offsets_.size()));
  const auto next = std::partition_point(offsets_.begin(), offsets_.end(),
                                         [&](const Offset& at) { return at.s <= s; });
  const auto first =
      offsets_.begin() + std::clamp<std::ptrdiff_t>(next - offsets_.begin() - count / 2, 0,
                                                    std::ssize(offsets_) - count);
  series_.assign(first, first + count);
  for (std::size_t order = 1; order < series_.size(); ++order) {
    for (std::size_t k = series_.size() - 1; k >= order; --k) {
      const double factor = 1 / (series_[k].s - series_[k - order].s);
      series_[k].position = factor * (series_[k].position - series_[k - 1].position);
      series_[k].y_axis = factor * (series_[k].y_axis - series_[k - 1].y_axis);
    }
  }
}

Centreline::Place Centreline::curved_at(double s) const {
  const Axes axes = perfect_axes(s);
  if (series_.empty()) return {axes, axis_.length, axes};
  // Horner's rule, with the derivative of the position.
  Offset offset{};
  Vector3 slope{};
  for (std::size_t k = series_.size(); k-- > 0;) {
    const double step = s - series_[k].s;
    slope = step * slope + offset.position;
    offset.position = step * offset.position + series_[k].position;
    offset.y_axis = step * offset.y_axis + series_[k].y_axis;
  }
  // The bow turns with the section's axes.
  const Vector3 bow = from_axes(axes, bow_);
  const Vector3 velocity = axis_.length * axes[0] + slope + (pi * std::cos(pi * s)) * bow +
                           std::sin(pi * s) * cross(axis_.sweep + axis_.twist * axes[0], bow);
  const Vector3 x = unit(velocity);
  const Vector3 z = unit(cross(x, axes[1] + offset.y_axis));
  return {{x, cross(z, x), z}, norm(velocity), axes};
}

}  // namespace equipath::space::statics
