#include "elements/span_loads.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "elements/quadrature.hpp"

namespace equipath::detail {
namespace {

constexpr int most_terms = 20;  // more than the member's cuts leave a load in need of
constexpr double series_round_off = 2e-14;

// Without the last terms that are round-off.
LoadSeries series_on(const std::function<LoadValues(double)>& load, const LoadPiece& piece) {
  Eigen::Matrix<double, 8, most_terms> series = decltype(series)::Zero();
  std::array<double, most_terms> p{};
  for (const auto [xi, weight] : gauss_rule(most_terms)) {
    legendre(xi, p);
    const LoadValues values = load(std::lerp(piece.from, piece.to, xi));
    for (int k = 0; k < most_terms; ++k) series.col(k) += (2 * k + 1) * weight * p[k] * values;
  }
  LoadValues noise = series_round_off * series.cwiseAbs().rowwise().maxCoeff();
  noise.head<3>().setConstant(noise.head<3>().maxCoeff());
  Index terms = most_terms;
  while (terms > 1 && (series.col(terms - 1).cwiseAbs().array() <= noise.array()).all()) --terms;
  return series.leftCols(terms);
}

void add_series(LoadSeries& sum, double scale, const LoadSeries& series) {
  const Index before = sum.cols();
  sum.conservativeResize(Eigen::NoChange, std::max(before, series.cols()));
  sum.rightCols(sum.cols() - before).setZero();
  sum.leftCols(series.cols()) += scale * series;
}

Ramp<LoadValues> sum_of(const Ramp<LoadSeries>& series, const double* weights) {
  const Eigen::Map<const Vector> each(weights, series.base.cols());
  return {series.base.lazyProduct(each), series.rate.lazyProduct(each)};
}

template <class Value>
Ramp<Vector3d> force_of(const Ramp<Value>& load, double scale = 1) {
  return {scale * load.base.template topLeftCorner<3, 1>(),
          scale * load.rate.template topLeftCorner<3, 1>()};
}

}  // namespace

// A spin δ changes the moment r × f by (δ × r) × f = (r fᵀ - r·f) δ.
TurnedCouple turned_couple(const Couple& couple, const Quaternion& q) {
  const Matrix3d a = matrix_of(q) * couple.rightCols<3>().transpose();  // Σ r fᵀ
  return {couple.col(0) + Vector3d(a(1, 2) - a(2, 1), a(2, 0) - a(0, 2), a(0, 1) - a(1, 0)),
          a - a.trace() * Matrix3d::Identity()};
}

std::pair<Quaternion, Matrix4d> couple_on(const Quaternion& q, const Couple& couple) {
  const auto [moment, by_spin] = turned_couple(couple, q);
  const Eigen::Matrix<double, 3, 4> spin =
      right(2 / q.squaredNorm() * conjugate(q)).bottomRows<3>();
  const auto [force, slope] = moment_on(q, moment);
  return {force, slope + spin.transpose() * by_spin * spin};
}

Ramp<LoadValues> LoadPiece::at(double xi) const {
  std::array<double, most_terms> p{};
  legendre(xi, std::span(p).first(series.base.cols()));
  return sum_of(series, p.data());
}

Ramp<LoadValues> LoadPiece::up_to(double xi) const {
  std::array<double, most_terms> integrals{};
  legendre_integrals(xi, std::span(integrals).first(series.base.cols()));
  return sum_of(series, integrals.data());
}

SpanLoads::SpanLoads(const Division& division, std::vector<double> lengths, bool bar)
    : division_(&division),
      lengths_(std::move(lengths)),
      length_(std::accumulate(lengths_.begin(), lengths_.end(), 0.0)),
      bar_(bar) {}

void SpanLoads::add(const std::function<LoadValues(double)>& load, double from, double to,
                    bool varies, Amplitude amplitude) {
  if (pieces_.empty() && division_->cuts.empty() && !varies && from == 0 && to == 1)
    return mean_.add(1, ramp_of(amplitude, load(0)));
  divide();
  for (LoadPiece& piece : pieces_) {
    const double middle = (piece.from + piece.to) / 2;
    if (middle < from || middle > to) continue;
    const LoadSeries series = varies ? series_on(load, piece) : LoadSeries(load(middle));
    add_series(piece.series.base, amplitude.base, series);
    add_series(piece.series.rate, amplitude.rate, series);
  }
  take_mean();
}

void SpanLoads::add(const Vector3d& force, const Couple& couple, double at, Amplitude amplitude) {
  divide();
  const auto next = std::find_if(pieces_.begin(), pieces_.end(), [&](const LoadPiece& piece) {
    return at < (piece.from + piece.to) / 2;
  });
  const std::size_t end = next == pieces_.end() ? 1 : 0;
  LoadPiece& piece = next == pieces_.end() ? pieces_.back() : *next;
  piece.jumps[end] = true;
  piece.points[end].add(1, ramp_of(amplitude, (Wrench() << force, couple.col(0)).finished()));
  piece.couples[end].add(1, ramp_of(amplitude, couple));
  take_mean();
}

void SpanLoads::add_couple(std::function<Couple(double)> couple, double from, double to,
                           Amplitude amplitude) {
  couples_.push_back({std::move(couple), from, to, amplitude});
}

void SpanLoads::divide() {
  for (Index i = std::ssize(pieces_); i < division_->pieces; ++i)
    pieces_.push_back(
        {division_->at(i), division_->at(i + 1), lengths_[i], {mean_.base, mean_.rate}});
}

void SpanLoads::take_mean() {
  mean_ = {};
  skew_ = {};
  for (const LoadPiece& piece : pieces_) {
    const double width = piece.to - piece.from;
    const auto& [base, rate] = piece.series;
    mean_.add(width, Ramp<LoadValues>{base.col(0), rate.col(0)});
    skew_.add(width * (piece.from + piece.to - 1) / 2, force_of(piece.series));
    if (base.cols() > 1)
      skew_.add(width * width / 6, Ramp<Vector3d>{base.col(1).head<3>(), rate.col(1).head<3>()});
    for (std::size_t end = 0; end < 2; ++end) {
      const Ramp<Vector3d> spread = force_of(piece.points[end], 1 / length_);
      mean_.base.head<3>() += spread.base;
      mean_.rate.head<3>() += spread.rate;
      skew_.add((end == 0 ? piece.from : piece.to) - 0.5, spread);
    }
  }
}

bool SpanLoads::has_forces() const {
  const auto acts = [](const auto& load) {
    return !load.base.template topRows<3>().isZero(0) || !load.rate.template topRows<3>().isZero(0);
  };
  return acts(mean_) || std::ranges::any_of(pieces_, [&](const LoadPiece& piece) {
           return acts(piece.series) || acts(piece.points[0]) || acts(piece.points[1]);
         });
}

LoadValues SpanLoads::rate_sizes() const {
  LoadValues sizes = pieces_.empty() ? LoadValues(mean_.rate.cwiseAbs()) : LoadValues::Zero();
  for (const LoadPiece& piece : pieces_) {
    sizes += (piece.to - piece.from) * piece.series.rate.cwiseAbs().rowwise().sum();
    for (const Ramp<Wrench>& point : piece.points)
      sizes.head<3>() += point.rate.head<3>().cwiseAbs() / length_;
  }
  return sizes;
}

Ramp<Vector3d> SpanLoads::resultant(Index element) const {
  if (empty()) return {};
  if (bar_) return force_of(mean_, length_);
  return pieces_.empty() ? force_of(mean_, lengths_[element])
                         : force_of(pieces_[element].series, lengths_[element]);
}

Ramp<Vector4d> SpanLoads::strains(Index piece, double xi) const {
  const Ramp<LoadValues> load = pieces_.empty() ? mean_ : pieces_[piece].at(xi);
  return {load.base.segment<4>(strain_row), load.rate.segment<4>(strain_row)};
}

Ramp<Couple> SpanLoads::couple(Index piece, double xi) const {
  const double s = division_->at(piece) + xi * division_->width(piece);
  const double middle = division_->at(piece) + division_->width(piece) / 2;
  Ramp<Couple> sum;
  for (const auto& [value, from, to, amplitude] : couples_) {
    if (middle > from && middle < to) sum.add(1, ramp_of(amplitude, value(s)));
  }
  return sum;
}

Ramp<Vector3d> SpanLoads::beyond(Index piece, double xi) const {
  if (empty()) return {};
  if (pieces_.empty()) return force_of(mean_, (1 - xi) * lengths_[piece]);
  Ramp<Vector3d> sum = force_of(pieces_[piece].up_to(xi), -lengths_[piece]);
  for (Index i = piece; i < (bar_ ? std::ssize(pieces_) : piece + 1); ++i) {
    sum.add(lengths_[i], force_of(pieces_[i].series));
    if (i > piece) sum.add(1, force_of(pieces_[i].points[0]));
    if (bar_) sum.add(1, force_of(pieces_[i].points[1]));
  }
  return sum;
}

}  // namespace equipath::detail
