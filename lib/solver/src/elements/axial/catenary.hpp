// The elastic catenary, as in Irvine (1981), under any dead load, in the plane or in space.
//
// With the force f at its first end, the force along it is n(s) = f - ∫ q ds, and it reaches
//   X(f) = ∫ (1 + ε₀) n/|n| + n/EA ds.
// X is the gradient of the complementary energy, which is convex, so Newton's method with a line
// search finds the one f for which X is the chord. Where the cable is slack or folds, n vanishes
// and the energy has a corner. So |n| stands for √(n² + δ²), and δ is lowered to round-off.
#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <limits>
#include <optional>
#include <span>

#include "elements/element.hpp"
#include "sections/axial_law.hpp"

namespace equipath::detail {

// It works in the axes of its chord, in which a taut cable keeps the digits of its stretch.
template <int Axes>
class Catenary {
 public:
  using Force = Eigen::Matrix<double, Axes, 1>;
  using Square = Eigen::Matrix<double, Axes, Axes>;
  struct Answer {
    Force force = Force::Zero();  // at the second end
    Square stiffness = Square::Zero();
    const char* failure = nullptr;
  };

  // The chord exceeds the unstretched `length` by `stretch`.
  Catenary(const space::Section& section, double length, const SpanLoads& loads, double factor,
           const Force& chord, double stretch)
      : section_(section),
        length_(length),
        compliance_(length / (section.E * section.A)),
        pieces_(loads.pieces()),
        factor_(factor),
        mean_(loads.mean().at(factor)),
        total_(length * mean_.head<Axes>()),
        first_share_(total_ / 2 - length * loads.skew().at(factor).head<Axes>()),
        target_(stretch * Force::UnitX()),
        weight_(pieces_.empty() ? total_.norm() : point_load(pieces_.back(), 1).norm()) {
    axes_.col(0) = chord.normalized();
    axes_.col(1) = axes_.col(0).unitOrthogonal();
    if constexpr (Axes == 3) axes_.col(2) = axes_.col(0).cross(axes_.col(1));
    for (const LoadPiece& piece : pieces_)
      weight_ += piece.length * intensity(&piece) + point_load(piece, 0).norm();
    smoothing_ = least_smoothing * weight_;
  }

  // The strain of a straight cable between its ends.
  double straight_strain() const { return target_[0] / length_ - mean_[strain_row]; }

  // Without a load it is a bar that carries only tension, and `law` has its regime. `carried` is
  // the force as an unknown, or 0 if there is none yet. The search for the true one starts there,
  // and ends with a correction below `last_step` times the least tension.
  //
  // Across the chord l, the pull H gives the stiffness H/l. As in a bar, H is the carried one: the
  // true one is far off whenever an iterate turns the chord along a straight line.
  Answer answer(const AxialLaw& law, const Force& carried, double last_step = 1e-9) {
    Answer found = find(law, carried, last_step);
    if (carried.isZero(0) || found.stiffness.isZero(0)) return found;
    const Force along = axes_.col(0);
    const double pull = along.dot(carried + total_ - first_share_);
    const double excess =
        along.dot(found.force - carried) + (weight_ > 0 ? std::min(pull, 0.0) : 0);
    found.stiffness -=
        excess / (length_ + target_[0]) * (Square::Identity() - along * along.transpose());
    return found;
  }

  // For linear buckling: the cable keeps its shape while its load and its tension grow together.
  Answer under(const Force& end_force) const {
    if (weight_ > 0) return hanging(axes_.transpose() * (end_force + total_));
    return end_force.dot(axes_.col(0)) > 0 ? straight(end_force.norm()) : Answer{};
  }

  // Moves sections from the chord to the cable. What round-off leaves of the gap to the chord is
  // closed where the cable gives most.
  void add_sag(const Force& guess, std::span<CrossSection> sections) {
    const Force end_force = find({1.0, Only::tension}, guess, 1e-9).force;
    if (weight_ == 0 && end_force.isZero(0)) return;
    const Force first = axes_.transpose() * (end_force + total_);
    const Sums whole = integrate(first);
    const Force step = whole.flexibility.inverse() * (target_ - whole.reach);
    for (CrossSection& section : sections) {
      const Sums part = integrate(first, section.xi);
      section.displacement.head<Axes>() +=
          axes_ * (part.reach + part.flexibility * step - section.xi * target_);
    }
  }

 private:
  static constexpr double least_smoothing = 1e-13;  // δ over the whole load
  static constexpr int most_iterations = 300;

  struct Sums {
    Force reach = Force::Zero();  // X less the unstretched length along the chord
    Square flexibility = Square::Zero();
    double energy = 0;  // whose gradient is the reach
    double least_tension = std::numeric_limits<double>::infinity();
  };

  Answer find(const AxialLaw& law, const Force& guess, double last_step) {
    if (!(length_ + target_[0] > 0)) return {.failure = "its ends meet"};
    if (!(mean_[strain_row] > -1)) return {.failure = "its unstretched length vanishes"};
    const double excess = target_[0] - length_ * mean_[strain_row];
    if (weight_ == 0)
      return law.respond(straight_strain()).slope > 0 ? straight(excess / compliance_) : Answer{};
    // From a guess that errs by much less than any tension, Newton's method needs no safeguard.
    Force first = axes_.transpose() * (guess + total_);
    for (double bound = 0.3; !guess.isZero(0) && bound > least_smoothing; bound /= 10) {
      const Sums sums = integrate(first);
      const Square stiffness = sums.flexibility.inverse();
      const Force step = stiffness * (target_ - sums.reach);
      if (!(step.norm() < bound * sums.least_tension)) break;
      first += step;
      if (step.norm() < last_step * sums.least_tension)
        return {axes_ * first - total_, axes_ * stiffness * axes_.transpose()};
    }
    // A shallow parabola under the pull H falls short of its length by W²L/24H².
    const double sag = weight_ * weight_ * length_ / 24;
    const double taut = std::cbrt(sag / compliance_);
    const double pull = excess < 0 ? std::min(taut, std::sqrt(sag / -excess))
                                   : std::max(taut, excess / compliance_);
    const auto found = solve(pull * Force::UnitX() + axes_.transpose() * first_share_);
    return found ? hanging(*found) : Answer{.failure = "no catenary was found between its ends"};
  }

  Answer straight(double tension) const {
    Force stiffness = Force::Constant(tension / (length_ + target_[0]));
    stiffness[0] = 1 / compliance_;
    return {tension * axes_.col(0), axes_ * stiffness.asDiagonal() * axes_.transpose()};
  }

  Answer hanging(const Force& first) const {
    return {axes_ * first - total_,
            axes_ * integrate(first).flexibility.inverse() * axes_.transpose()};
  }

  // The force at the first end, from a guess.
  std::optional<Force> solve(Force force) {
    smoothing_ = weight_ / 100;
    Sums sums = integrate(force);
    double previous = std::numeric_limits<double>::infinity();
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      const Force step = sums.flexibility.inverse() * (target_ - sums.reach);
      const double size = step.norm() / (weight_ + force.norm());
      const bool stalled = size < 1e-15 || (size < 1e-11 && size > previous / 2);
      previous = size;
      if (smoothing_ <= least_smoothing * weight_) {
        if (stalled || step.norm() < 1e-9 * std::min(sums.least_tension, force.norm()))
          return force + step;
      } else if (stalled || step.norm() < sums.least_tension / 10) {
        const bool taut = sums.least_tension > 10 * smoothing_;
        smoothing_ = std::max(taut ? 0 : smoothing_ / 20, least_smoothing * weight_);
        previous = std::numeric_limits<double>::infinity();
        sums = integrate(force += step);
        continue;
      }
      const Sums start = sums;
      double share = 2;
      do {
        share /= 2;
        sums = integrate(force + share * step);
      } while (share > 1e-20 && sums.energy - start.energy > share * step.dot(target_) &&
               step.dot(sums.reach - target_) > step.dot(target_ - start.reach) / 10);
      force += share * step;
    }
    return std::nullopt;
  }

  Force point_load(const LoadPiece& piece, int end) const {
    return piece.points[end].at(factor_).head<Axes>();
  }

  // A bound on |q|. Here and in add(), a null piece is a whole cable under a uniform load.
  double intensity(const LoadPiece* piece) const {
    if (piece == nullptr) return mean_.head<Axes>().norm();
    double sum = 0;
    for (Index k = 0; k < piece->series.base.cols(); ++k)
      sum += piece->term(k, factor_).head<Axes>().norm();
    return sum;
  }

  // ∫ q ds from the start of a piece to its fraction ξ, on the axes of the chord.
  Force load_up_to(const LoadPiece& piece, double xi) const {
    return axes_.transpose() * (piece.length * piece.up_to(xi).at(factor_).head<Axes>());
  }

  // From the first end to the fraction `end`.
  Sums integrate(Force n, double end = 1) const {
    Sums sums;
    if (pieces_.empty()) add(nullptr, n, 0, end, sums);
    for (const LoadPiece& piece : pieces_) {
      if (piece.from >= end) break;
      n -= axes_.transpose() * point_load(piece, 0);
      add(&piece, n, 0, std::min(1.0, (end - piece.from) / (piece.to - piece.from)), sums);
      n -= load_up_to(piece, 1);
    }
    return sums;
  }

  // The integrands are singular at a distance |n|/|q|, so the intervals are kept below half of it.
  void add(const LoadPiece* piece, const Force& first, double from, double to, Sums& sums) const {
    const double length = piece != nullptr ? piece->length : length_;
    const Force total = axes_.transpose() * total_;
    const auto force_at = [&](double xi) -> Force {
      return first - (piece != nullptr ? load_up_to(*piece, xi) : Force(xi * total));
    };
    const double middle = (from + to) / 2;
    if (2 * length * (to - from) * intensity(piece) > force_at(middle).norm() + smoothing_) {
      add(piece, first, from, middle, sums);
      add(piece, first, middle, to, sums);
      return;
    }
    const bool is_prismatic = !section_.taper.E && !section_.taper.A;
    const double mean_compliance = compliance_ / length_;
    for (const GaussPoint& point : gauss_rule(12)) {
      const double xi = std::lerp(from, to, point.position);
      const double s = piece != nullptr ? std::lerp(piece->from, piece->to, xi) : xi;
      const double ds = point.weight * (to - from) * length;
      const double compliance = is_prismatic
                                    ? mean_compliance
                                    : mean_compliance / (section_.taper.E(s) * section_.taper.A(s));
      const double strain =
          piece != nullptr ? piece->at(xi).at(factor_)[strain_row] : mean_[strain_row];
      const Force n = force_at(xi);
      // No term of |n|² I - n nᵀ, or of n - |n| e₁, is left to cancel.
      Square turning = -n * n.transpose();
      for (int k = 0; k < Axes; ++k) {
        turning(k, k) = smoothing_ * smoothing_;
        for (int j = 1; j < Axes; ++j) turning(k, k) += n[(k + j) % Axes] * n[(k + j) % Axes];
      }
      const double tension = std::sqrt(n.x() * n.x() + turning(0, 0));
      const double excess = n.x() > 0 ? turning(0, 0) / (tension + n.x()) : tension - n.x();
      Force veer = n;
      veer[0] = -excess;
      const double inverse = 1 / tension;
      sums.reach += ds * ((1 + strain) * inverse * veer + strain * Force::UnitX() + compliance * n);
      sums.flexibility += ds * ((1 + strain) * inverse * inverse * inverse * turning +
                                compliance * Square::Identity());
      sums.energy += ds * (excess + strain * tension + compliance * n.squaredNorm() / 2);
      sums.least_tension = std::min(sums.least_tension, tension);
    }
  }

  const space::Section& section_;
  double length_;  // unstretched
  double compliance_;
  std::span<const LoadPiece> pieces_;
  double factor_;
  LoadValues mean_;
  Force total_;        // of the loads
  Force first_share_;  // of that, by the lever rule
  Square axes_;
  Force target_;   // of the reach
  double weight_;  // the sum of the sizes of all loads
  double smoothing_ = 0;
};

}  // namespace equipath::detail
