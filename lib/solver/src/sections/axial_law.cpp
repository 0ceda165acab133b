#include "sections/axial_law.hpp"

#include <algorithm>
#include <cmath>

namespace equipath::detail {
namespace {

constexpr int elastic_piece = 1;  // of a plastic law

// Just beside a corner, on the side of `sign`.
double beside(double corner, double sign) {
  return corner + sign * (1e-13 * std::abs(corner) + 1e-18);
}

double sign_carried(Only only) { return only == Only::tension ? 1 : -1; }

}  // namespace

void AxialLaw::find_corners() {
  if (yield_) corners_ = {-*yield_ / modulus_, *yield_ / modulus_};
  if (law_ != nullptr) corners_ = law_->corners;
  piece_ = piece_at(0);
  if (only_) piece_ = piece_at(beside(0, sign_carried(*only_)));
}

// On a corner it is the stiffer piece, so that a reversed load starts with the unloading slope.
int AxialLaw::piece_at(double strain) const {
  const double near = yield_ ? yield_round_off * (corners_[1] - corners_[0] + std::abs(strain)) : 0;
  const auto next = std::lower_bound(corners_.begin(), corners_.end(), strain - near);
  const int piece = static_cast<int>(next - corners_.begin());
  const bool on_corner = next != corners_.end() && *next <= strain + near;
  return on_corner && on_piece(piece + 1, strain).slope > on_piece(piece, strain).slope ? piece + 1
                                                                                        : piece;
}

// Beyond its corners a piece goes on along its tangents.
Stress AxialLaw::on_piece(int piece, double strain) const {
  double at = strain;
  if (law_ != nullptr) {
    if (piece > 0) at = std::max(at, beside(corners_[piece - 1], 1));
    if (piece < std::ssize(corners_)) at = std::min(at, beside(corners_[piece], -1));
    const double slope = law_->slope(at);
    return {law_->value(at) + slope * (strain - at), slope};
  }
  if (!yield_ || piece == elastic_piece) return {modulus_ * (strain - plastic_strain_), modulus_};
  at = corners_[piece / 2];
  return {modulus_ * (at - plastic_strain_ + hardening_.slope * (strain - at)),
          modulus_ * std::max(hardening_.slope, (keeps_regime ? 10 : 1) * trace_of_slope)};
}

double AxialLaw::tautness(int piece, double strain) const {
  return sign_carried(*only_) * (yield_ ? on_piece(piece, strain).value / modulus_ : strain);
}

bool AxialLaw::is_slack(int piece, double strain) const {
  return keeps_regime ? slack_ != 0 : only_ && tautness(piece, strain) < 0;
}

Stress AxialLaw::respond(double strain) const {
  const int piece = keeps_regime || corners_.empty() ? piece_ : piece_at(strain);
  return is_slack(piece, strain) ? Stress{} : on_piece(piece, strain);
}

double AxialLaw::initial_slope(double sign) const {
  if (sign == 0) return std::min(initial_slope(-1), initial_slope(1));
  if (only_ && sign * sign_carried(*only_) < 0) return 0;
  return law_ != nullptr ? law_->slope(beside(0, std::copysign(1.0, sign))) : modulus_;
}

void AxialLaw::commit(double strain) {
  if (!keeps_regime) {
    slack_ = is_slack(piece_at(strain), strain) ? 1 : 0;
    piece_ = piece_at(slack_ != 0 ? beside(plastic_strain_, sign_carried(*only_)) : strain);
  }
  if (!yield_ || piece_ == elastic_piece || slack_ != 0) return;
  const int side = piece_ / 2;
  const double beyond = strain - corners_[side];
  hardening_.flow(beyond, side == 0 ? -beyond : beyond, corners_[0], corners_[1], plastic_strain_);
  corners_[side] = strain;  // to the last digit
}

void AxialLaw::switches(double strain, double unit, std::vector<Switch>& all) {
  if (only_) {
    all.push_back({.value = (slack_ != 0 ? -unit : unit) * tautness(piece_, strain),
                   .regime = &slack_,
                   .beyond = 1 - slack_,
                   .no_stiffness = slack_ != 0,
                   .event = {slack_ != 0 ? EventKind::engages : EventKind::slackens}});
    if (slack_ != 0) return;
  }
  for (const int side : {-1, 1}) {
    const int corner = side < 0 ? piece_ - 1 : piece_;
    if (corner < 0 || corner >= std::ssize(corners_)) continue;
    const double at = corners_[corner];
    if (only_ && !yield_ && at * sign_carried(*only_) <= 0) continue;
    Switch bound{.value = side * unit * (at - strain), .regime = &piece_, .beyond = piece_ + side};
    if (yield_) {
      bound.flow = piece_ != elastic_piece;
      bound.no_stiffness = bound.flow && hardening_.slope == 0;
      bound.event.kind = bound.flow ? EventKind::unloads : EventKind::yields;
    } else {
      const auto is_void = [&](int piece) {
        const Stress stress = on_piece(piece, at);
        return stress.value == 0 && stress.slope == 0;
      };
      bound.no_stiffness = on_piece(piece_, at).slope == 0;
      if (is_void(piece_)) bound.event.kind = EventKind::engages;
      if (is_void(bound.beyond)) bound.event.kind = EventKind::slackens;
    }
    all.push_back(bound);
  }
}

Strain strain_of(StrainMeasure measure, double e) {
  switch (measure) {
    case StrainMeasure::green:
      return {e + e * e / 2, 1 + e, 1};
    case StrainMeasure::log:
      return {std::log1p(e), 1 / (1 + e), -1 / ((1 + e) * (1 + e))};
    default:
      return {e, 1, 0};
  }
}

// The diameter's strain is -ν times the axial one, in the same measure.
std::optional<Stress> from_cauchy(const Stress& stress, const Strain& strain, StrainMeasure measure,
                                  double poisson) {
  const double lateral = -poisson * strain.value;
  Stress area{(1 + lateral) * std::abs(1 + lateral), -2 * poisson * (1 + lateral)};
  if (measure == StrainMeasure::green) area = {1 + 2 * lateral, -2 * poisson};
  if (measure == StrainMeasure::log)
    area = {std::exp(2 * lateral), -2 * poisson * std::exp(2 * lateral)};
  if (area.value <= 0) return std::nullopt;
  return Stress{area.value * stress.value,
                (area.value * stress.slope + area.slope * stress.value) * strain.first};
}

}  // namespace equipath::detail
