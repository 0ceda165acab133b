// The loads of one stage on one member, as Legendre series on the pieces between its cuts.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "elements/division.hpp"
#include "rotations/rotation.hpp"

namespace equipath::detail {

// What is linear in the load factor.
template <class Value>
struct Ramp {
  Value at(double factor) const { return base + factor * rate; }
  template <class Other>
  void add(double scale, const Ramp<Other>& part) {
    base += scale * part.base;
    rate += scale * part.rate;
  }

  Value base = Value::Zero();
  Value rate = Value::Zero();
};
using Amplitude = Ramp<double>;

template <class Value>
Ramp<Value> ramp_of(Amplitude amplitude, const Value& value) {
  return {amplitude.base * value, amplitude.rate * value};
}

// A load at one place: the dead line load in the global axes, the stress-free axial strain, twist
// and curvatures on the section's axes, and a pressure that follows a plane member.
using LoadValues = Eigen::Matrix<double, 8, 1>;
inline constexpr Index strain_row = 3;
inline constexpr Index plane_curvature_row = 6;
inline constexpr Index pressure_row = 7;
using LoadSeries = Eigen::Matrix<double, 8, Eigen::Dynamic>;  // column k goes with P_k(2ξ - 1)
using Wrench = Eigen::Matrix<double, 6, 1>;                   // a force and a moment

// What loads do to turn a section. The first column is a moment about a fixed axis. The others are
// Σ f eᵀ, for dead forces f at the unstressed offsets e. All is in the global axes.
using Couple = Eigen::Matrix<double, 3, 4>;
struct TurnedCouple {
  Vector3d moment;
  Matrix3d by_spin;
};
// On a section that has turned by q.
TurnedCouple turned_couple(const Couple& couple, const Quaternion& q);
// The force on q that does its work, and the derivative of that by q.
std::pair<Quaternion, Matrix4d> couple_on(const Quaternion& q, const Couple& couple);

struct LoadPiece {
  LoadValues term(Index k, double factor) const {
    return k < series.base.cols() ? LoadValues(series.base.col(k) + factor * series.rate.col(k))
                                  : LoadValues::Zero();
  }
  Ramp<LoadValues> at(double xi) const;
  Ramp<LoadValues> up_to(double xi) const;  // ∫ dξ from 0

  double from = 0;  // fractions of the member
  double to = 1;
  double length = 0;
  Ramp<LoadSeries> series{LoadValues::Zero(), LoadValues::Zero()};
  std::array<Ramp<Wrench>, 2> points{};   // at its start and, on a member's last piece, at its end
  std::array<Ramp<Couple>, 2> couples{};  // of those, with their moments
  std::array<bool, 2> jumps{};            // whether any step has a point load there
};

class SpanLoads {
 public:
  SpanLoads() = default;
  // `lengths` are those of the pieces of a division that outlives this. A bar's one element covers
  // them all.
  SpanLoads(const Division& division, std::vector<double> lengths, bool bar);

  // A load between two fractions of the member. Unless it `varies`, it is only asked for once.
  void add(const std::function<LoadValues(double)>& load, double from, double to, bool varies,
           Amplitude amplitude);
  void add(const Vector3d& force, const Couple& couple, double at, Amplitude amplitude);
  // A couple per unit of length, as a function of the fraction of the member.
  void add_couple(std::function<Couple(double)> couple, double from, double to,
                  Amplitude amplitude);

  bool empty() const { return lengths_.empty(); }
  double length() const { return length_; }
  bool has_forces() const;                                // dead ones, at any load factor
  bool has_couples() const { return !couples_.empty(); }  // distributed ones
  // None if the load is the same all along the member.
  std::span<const LoadPiece> pieces() const { return pieces_; }
  // Over the member, with its point forces spread along it.
  const Ramp<LoadValues>& mean() const { return mean_; }
  // The mean of (s - ½) times that line load, where s is the fraction of the member.
  const Ramp<Vector3d>& skew() const { return skew_; }
  // The sum of the sizes of all loads' derivatives by the load factor, per unit of length.
  LoadValues rate_sizes() const;
  // Of the dead loads on an element. Only a bar's has point loads in it.
  Ramp<Vector3d> resultant(Index element) const;

  // These are taken at the fraction ξ of a piece.
  Ramp<Vector4d> strains(Index piece, double xi) const;
  Ramp<Couple> couple(Index piece, double xi) const;
  // The resultant of the dead loads between there and the element's second end.
  Ramp<Vector3d> beyond(Index piece, double xi) const;

 private:
  struct CoupleLoad {
    std::function<Couple(double)> value;
    double from;
    double to;
    Amplitude amplitude;
  };

  void divide();
  void take_mean();

  const Division* division_ = nullptr;
  std::vector<double> lengths_;
  double length_ = 0;
  bool bar_ = false;
  std::vector<LoadPiece> pieces_;
  std::vector<CoupleLoad> couples_;
  Ramp<LoadValues> mean_;
  Ramp<Vector3d> skew_;
};

}  // namespace equipath::detail
