#include "elements/bed.hpp"

#include <array>

namespace equipath::detail {
namespace {

// A change of sign is sought between this many places, which is finer than a resolved wave.
constexpr int sign_samples = 64;
// The load vanishes at the edge of contact, so an error in that counts with its square.
constexpr double edge_accuracy = 1e-10;
// A rod that moves across its bed by less than this share of its chord's change rests on it.
constexpr double least_lift = 1e-11;

double series_at(const Vector& series, double xi) {
  std::array<double, max_gauss_points> p{};
  legendre(xi, std::span(p).first(series.size()));
  return series.dot(Eigen::Map<const Vector>(p.data(), series.size()));
}

// The ends of the intervals of [0, 1] on which a Legendre series is positive, in pairs.
std::vector<double> where_positive(const Vector& series) {
  std::vector<double> ends;
  if (series_at(series, 0) > 0) ends.push_back(0);
  for (int i = 1; i <= sign_samples; ++i) {
    const bool inside = ends.size() % 2 == 1;
    double after = static_cast<double>(i) / sign_samples;
    if ((series_at(series, after) > 0) == inside) continue;
    for (double width = 0.5 / sign_samples; width > edge_accuracy; width /= 2) {
      if ((series_at(series, after - width) > 0) != inside) after -= width;
    }
    ends.push_back(after);
  }
  if (ends.size() % 2 == 1) ends.push_back(1);
  return ends;
}

}  // namespace

Bed::Bed(const Placement& placement, const RotationBasis& basis, double length, Rows rows)
    : basis_(basis), length_(length), rows_(rows), only_(placement.member->foundation->only) {
  const Index points = basis.points();
  const std::array<double, 2>& k = placement.member->foundation->k;
  const Index count = points * ((k[0] != 0 ? 1 : 0) + (k[1] != 0 ? 1 : 0));
  directions_.resize(3, count);
  moduli_.resize(count);
  lengths_.resize(count);
  sums_.resize(3 * points, count);
  Vector weights(points);
  for (Index i = 0; i < count; ++i) {
    const std::size_t side = i < points && k[0] != 0 ? 0 : 1;
    const auto [xi, weight] = basis.rule[i % points];
    directions_.col(i) =
        vector_of(axes_at(*placement.axis, std::lerp(placement.from, placement.to, xi))[1 + side]);
    moduli_[i] = k[side];
    lengths_[i] = weight * length;
    // The sum over the points beyond is the transpose of that over the points before.
    basis.integral_to(xi, weights.data());
    for (Index g = 0; g < points; ++g)
      sums_.block<3, 1>(3 * g, i) =
          lengths_[i] * weights[g] / basis.rule[g].weight * directions_.col(i);
  }
}

template <class Visit>
void Bed::integrate(const Unknowns& unknowns, double from, const Visit& visit) const {
  const Index points = basis_.points();
  for (Index first = 0; first < size(); first += points) {
    const auto w = unknowns.segment(rows_.first_row + first, points);
    std::vector<double> ends{0, 1};
    if (only_ && w.norm() > least_lift * unknowns.head(rows_.axes).norm()) {
      ends = where_positive((only_ == Only::tension ? 1 : -1) *
                            basis_.expansion.transpose().lazyProduct(w));
    }
    for (std::size_t i = 0; i < ends.size(); i += 2) {
      const double start = std::max(ends[i], from);
      const double width = ends[i + 1] - start;
      if (width <= 0) continue;
      for (const auto [xi, weight] : gauss_rule(static_cast<int>(points)))
        visit(first, start + xi * width, weight * width, basis_.lagrange(start + xi * width));
    }
  }
}

Matrix Bed::stiffness(const Unknowns& unknowns) const {
  if (!only_) return (-moduli_).asDiagonal();
  Matrix products = Matrix::Zero(size(), size());
  integrate(unknowns, 0, [&](Index first, double, double weight, const Vector& values) {
    products.block(first, first, values.size(), values.size()) +=
        (weight * values).lazyProduct(values.transpose());
  });
  return (-length_ * moduli_.cwiseQuotient(lengths_)).asDiagonal() * products;
}

Eigen::Matrix3Xd Bed::forces(const Unknowns& unknowns) const {
  const Vector loads = stiffness(unknowns).lazyProduct(unknowns.segment(rows_.first_row, size()));
  return Vector(sums_.lazyProduct(loads)).reshaped(3, basis_.points());
}

void Bed::add_ends(const LocalState& at, Response& response) const {
  const auto [axes, force_row, row] = rows_;
  const Matrix by_w = (directions_ * lengths_.asDiagonal()).lazyProduct(stiffness(at.unknowns));
  response.resultant += by_w.lazyProduct(at.unknowns.segment(row, size()));
  response.force.segment(row, size()) -= directions_.transpose().lazyProduct(at.origin);
  if (response.origin_slope.size() == 0) return;
  response.resultant_slope.middleCols(row, size()) = by_w.topRows(axes);
  response.origin_slope.middleRows(row, size()) = -directions_.topRows(axes).transpose();
}

double Bed::edge_factor(const Unknowns& unknowns) const {
  constexpr double terms_left =
      4;  // what the later terms add up to, as they fall by a power of 4.5
  std::array<double, 2> contact{};
  integrate(unknowns, 0, [&](Index first, double, double weight, const Vector&) {
    contact[first > 0 ? 1 : 0] += weight;
  });
  const auto is_part = [](double share) { return share > 0 && share < 1 - edge_accuracy; };
  return is_part(contact[0]) || is_part(contact[1]) ? terms_left : 0;
}

Bed::Beyond Bed::beyond(const Unknowns& unknowns, double xi) const {
  const Index points = basis_.points();
  Vector weights(points);
  basis_.integral_to(xi, weights.data());
  Beyond sum{Vector3d::Zero(),
             forces(unknowns).lazyProduct(length_ * weights - lengths_.head(points))};
  integrate(unknowns, xi, [&](Index first, double place, double weight, const Vector& values) {
    const Vector3d load = -length_ * weight * moduli_[first] *
                          values.dot(unknowns.segment(rows_.first_row + first, points)) *
                          directions_.middleCols(first, points).lazyProduct(values);
    sum.force += load;
    sum.missed += length_ * (place - xi) * load;
  });
  return sum;
}

Bed::Coupling::Coupling(const Bed& bed, const Unknowns& unknowns, Eigen::Map<Vector> force,
                        Eigen::Map<Matrix> tangent, double* load_rate)
    : bed_(bed),
      force_(force),
      tangent_(tangent),
      load_rate_(load_rate),
      force_by_w_(bed.sums_.lazyProduct(bed.stiffness(unknowns))),
      rows_(rows_of_force()),
      columns_(tangent.middleCols(bed.rows_.force_row, bed.rows_.axes)) {
  const Index row = bed.rows_.first_row;
  force_.segment(row, bed.size()) = unknowns.segment(row, bed.size());
  tangent_.diagonal().segment(row, bed.size()).setOnes();
}

// The rows of the rod's force unknown f so far: their tangent, and then one column each for their
// residual and for its derivative by the load factor.
Matrix Bed::Coupling::rows_of_force() const {
  const auto [axes, force_row, row] = bed_.rows_;
  Matrix rows = Matrix::Zero(axes, tangent_.cols() + 2);
  rows.leftCols(tangent_.cols()) = tangent_.middleRows(force_row, axes);
  rows.col(tangent_.cols()) = force_.segment(force_row, axes);
  if (load_rate_ != nullptr) std::copy_n(load_rate_ + force_row, axes, &rows(0, rows.cols() - 1));
  return rows;
}

void Bed::Coupling::take(Index point) {
  const auto [axes, force_row, row] = bed_.rows_;
  const Index size = bed_.size();
  columns_ = tangent_.middleCols(force_row, axes) - columns_;
  tangent_.middleCols(row, size) += columns_.lazyProduct(force_by_w_.middleRows(3 * point, axes));
  const Matrix part = rows_of_force() - rows_;
  const Matrix weights = bed_.lengths_.cwiseInverse().asDiagonal() *
                         bed_.sums_.middleRows(3 * point, axes).transpose();
  const Matrix added = weights.lazyProduct(part);
  tangent_.middleRows(row, size) += added.leftCols(tangent_.cols());
  force_.segment(row, size) += added.col(tangent_.cols());
  if (load_rate_ != nullptr) Eigen::Map<Vector>(load_rate_ + row, size) += added.rightCols<1>();
  rows_ = rows_of_force();
  columns_ = tangent_.middleCols(force_row, axes);
}

}  // namespace equipath::detail
