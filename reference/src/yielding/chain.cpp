#include "chain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/rotation.hpp"

namespace equipath::reference::yielding {
namespace {

// The rotation vector is singular at a whole turn, unless it keeps to one axis.
constexpr double longest_rotation = 5.6;

// The forces and strains are on the section's axes, and all else on the global ones.
template <class Number>
struct RodState {
  Triple<Number> force{}, moment{}, displacement{}, rotation{}, section{};
};

// The rates of the rod equations, as atop plane/rod.cpp and space/place.hpp, and (N, My, Mz) in
// place of the strains. In a link without length they are the jumps. θ is the rotation vector, so
// that θ' = T(-θ)⁻¹ K on the unstressed axes.
template <class Number>
RodState<Number> rates_at(const Chain::Place& at, const RodState<Number>& y, double load_factor,
                          Geometry geometry, bool plane) {
  const bool finite = geometry == Geometry::nonlinear;
  const Vector3 theta = values_of(y.rotation);
  const Quaternion turn = finite ? Quaternion::of(theta) : Quaternion{};
  const space::Axes axes = finite ? turn.turn(at.axes) : at.axes;
  Triple<Number> spin = finite ? variation_of(y.rotation) : y.rotation;
  if (finite && !plane) spin = spin_of(theta, spin);
  RodState<Number> rate{.force = -1.0 * at.load.force.at<Number>(load_factor)};
  if (at.load.has_moment()) {
    rate.moment = -1.0 * at.load.moment_at(load_factor, axes, finite ? spin : Triple<Number>{});
  }
  if (at.is_jump) return rate;
  const auto on_section = [&](const Triple<Number>& a) {
    return on_axes(axes, finite ? a + cross(values_of(a), spin) : a);
  };
  Triple<Number> force = on_section(y.force);
  const Triple<Number> moment = plane ? y.moment : on_section(y.moment);
  if (geometry == Geometry::second_order) {
    take_engesser_shear(force, force[0], on_axes(axes, spin), at.soft);
  }
  const Triple<Number> strain =
      from_axes(axes, Triple<Number>{y.section[0] + at.load.strain.at<Number>(load_factor),
                                     at.soft.shear * force[1], at.soft.shear_z * force[2]});
  const Triple<Number> bend =
      at.load.curvature.at<Number>(load_factor) +
      Triple<Number>{at.soft.torsion * moment[0], y.section[1], y.section[2]};

  rate.section = {force[0], moment[1], moment[2]};
  rate.rotation = plane ? bend : from_axes(at.axes, bend);
  Triple<Number> tangent{Number{axes[0][0]}, Number{axes[0][1]}, Number{axes[0][2]}};
  if (finite) {
    rate.displacement = turn.shift(at.axes[0]) + strain + cross(spin, axes[0] + values_of(strain));
    tangent = at.axes[0] + rate.displacement;
    rate.moment = rate.moment + cross(y.force, tangent);
    if (!plane) rate.rotation = change_for(-1.0 * y.rotation, rate.rotation);
  } else {
    rate.displacement = cross(spin, axes[0]) + strain;
    rate.moment = rate.moment + (force[2] * axes[1] - force[1] * axes[2]);
  }
  if (!at.load.pressure.is_zero()) {
    rate.force =
        rate.force - at.load.pressure.at<Number>(load_factor) * cross(Vector3{0, 0, 1}, tangent);
  }
  return rate;
}

}  // namespace

template <std::size_t Dimension>
class Chain::Elimination {
 public:
  static constexpr std::size_t k = Dimension;  // strains
  static constexpr std::size_t n = 3 * (Dimension - 1);
  static constexpr std::size_t m = 2 * n + k;  // the unknowns of a node
  // The columns: this node, the link's strains, the next node, the first node, and then the load
  // factor and the residual.
  static constexpr std::size_t middle = m;
  static constexpr std::size_t next = m + k;
  static constexpr std::size_t first = 2 * m + k;
  static constexpr std::size_t by_factor = 3 * m + k;
  static constexpr std::size_t residual = by_factor + 1;
  using Row = std::array<double, residual + 1>;

  Elimination(Chain& chain, const Vector& x, std::span<const Response> responses)
      : chain_(chain), x_(x), responses_(responses), load_factor_(x[x.size() - 1]) {
    // Rows are compared as rotations: those of the member under each residual.
    const MemberProperties& rod = *chain.rod_;
    const double moment = rod.bending_stiffness / rod.length;
    for (std::size_t i = 0; i < n; ++i) {
      row_scale_[i] = (i < Dimension ? rod.length : 1) / moment;
      row_scale_[n + i] = i < Dimension ? 1 / rod.length : 1;
    }
    std::fill_n(&row_scale_[2 * n], k, 1 / moment);
    row_scale_[2 * n] *= std::sqrt(rod.bending_stiffness / rod.axial_stiffness);
  }

  double run(Equations& equations) {
    const std::vector<Place>& places = chain_.places_;
    chain_.pivot_rows_.resize(places.size() / 2 * next * (residual + 1));
    Rates before = rates(0, &x_[places[0].node]);
    std::array<Row, k> start{};
    add_section(0, &before, first, start.data());
    for (std::size_t i = 0; i < m; ++i) {
      rows_[i][i] = i < 2 * n ? row_scale_[i] : 1;
      rows_[i][first + i] = -rows_[i][i];
    }
    for (std::size_t point = 2; point < places.size(); point += 2) {
      const Rates after = rates(point, &x_[places[point].node]);
      std::fill(rows_.begin() + m, rows_.end(), Row{});
      add_link(point - 1, before, after);
      add_section(point, &after, next, &rows_[2 * m]);
      eliminate(point / 2 - 1);
      before = after;
    }
    for (std::size_t i = 0; i < m + k; ++i) {
      const Row& row = i < m ? rows_[i] : start[i - m];
      const std::size_t at = chain_.first_row_ + i;
      equations.residual[at] = row[residual];
      const auto add = [&](std::size_t column, double value) {
        if (value != 0) equations.jacobian.push_back({at, column, value});
      };
      add(x_.size() - 1, row[by_factor]);
      for (std::size_t j = 0; j < m; ++j) {
        add(places.back().node + j, row[j]);
        add(places.front().node + j, row[first + j]);
      }
    }
    return sign_;
  }

  static void recover(const Chain& chain, Vector& change, double share) {
    const std::vector<Place>& places = chain.places_;
    Row known{};
    std::copy_n(&change[places.back().node], m, known.begin());
    std::copy_n(&change[places.front().node], m, &known[first]);
    known[by_factor] = change[change.size() - 1];
    known[residual] = share;
    for (std::size_t link = places.size() / 2; link-- > 0;) {
      std::copy_n(known.begin(), m, &known[next]);
      for (std::size_t i = next; i-- > 0;) {
        const double* const row = &chain.pivot_rows_[(link * next + i) * known.size()];
        double sum = 0;
        for (std::size_t j = i + 1; j < known.size(); ++j) sum -= row[j] * known[j];
        known[i] = sum / row[i];
      }
      std::copy_n(&known[middle], k, &change[places[2 * link + 1].strain]);
      if (link > 0) std::copy_n(known.begin(), m, &change[places[2 * link].node]);
    }
  }

 private:
  // Only a bed depends on the displacement, and adds its own derivatives.
  using Number = DualOf<2 * n + 2>;
  // For each rate and section force: its derivatives by a node's unknowns and by the load factor,
  // and its value.
  using Rates = std::array<std::array<double, m + 2>, m>;

  static constexpr std::size_t strain_of(std::size_t i) { return i == 0 ? 0 : i + 3 - k; }

  template <class Visit>
  static void for_each_unknown(RodState<Number>& y, const Visit& visit) {
    std::size_t i = 0;
    for (Triple<Number>* part : {&y.force, &y.moment, &y.displacement, &y.rotation}) {
      const bool linear = i % n == 0;
      for (std::size_t j = 0; j < 3; ++j) {
        if (Dimension == 3 || linear == (j < 2)) visit(i++, (*part)[j]);
      }
    }
    for (std::size_t j = 0; j < k; ++j) visit(i++, y.section[strain_of(j)]);
  }

  Rates rates(std::size_t point, const double* unknowns) {
    const Place& at = chain_.places_[point];
    const MemberProperties& rod = *chain_.rod_;
    const auto slot = [](std::size_t i) { return i < n ? 1 + i : 1 + i - Dimension; };
    const auto counts = [](std::size_t i) { return i < n || i >= n + Dimension; };
    RodState<Number> y;
    for_each_unknown(y, [&](std::size_t i, Number& value) {
      if (counts(i)) value = variable<Number>(unknowns[i], slot(i));
    });
    if (Dimension == 3 && rod.geometry == Geometry::nonlinear &&
        norm(values_of(y.rotation)) > longest_rotation) {
      throw Breakdown("yielding member '" + rod.name + "' comes near a whole turn");
    }
    RodState<Number> rate = rates_at(at, y, load_factor_, rod.geometry, Dimension == 2);
    Rates found{};
    for_each_unknown(rate, [&](std::size_t i, const Number& value) {
      for (std::size_t j = 0; j < m; ++j) {
        if (counts(j)) found[i][j] = value.by[slot(j)];
      }
      found[i][m] = value.by[by_load];
      found[i][m + 1] = value.value;
    });
    if (rod.bed.exists() && !at.is_jump) add_bed(at, unknowns + n, found);
    for (std::size_t i = 0; i < 2 * n; ++i) chain_.rates_[point][i] = found[i][m + 1];
    return found;
  }

  // At rest, a one-sided bed counts as touched, so that the first tangent exists.
  void add_bed(const Place& at, const double* displacement, Rates& found) const {
    const Bed& bed = chain_.rod_->bed;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const Vector3 e = chain_.rod_->load_axes_at(at.s)[1 + axis];
      const double w = std::inner_product(displacement, displacement + Dimension, e.begin(), 0.0);
      for (std::size_t i = 0; i < Dimension && (w == 0 || bed.resists(w, 0)); ++i) {
        found[i][m + 1] += bed.k[axis] * w * e[i];
        for (std::size_t j = 0; j < Dimension; ++j) found[i][n + j] += bed.k[axis] * e[i] * e[j];
      }
    }
  }

  static void add_rate(Row& row, double factor, const std::array<double, m + 2>& rate,
                       std::size_t node) {
    for (std::size_t j = 0; j < m; ++j) row[node + j] += factor * rate[j];
    row[by_factor] += factor * rate[m];
  }

  // The section's forces, less those of its node if it has one. Its strains end the node's columns.
  void add_section(std::size_t point, const Rates* statics, std::size_t node, Row* rows) const {
    const Response& response = responses_[point];
    for (std::size_t i = 0; i < k; ++i) {
      const double scale = row_scale_[2 * n + i];
      rows[i][residual] += scale * response.forces[strain_of(i)];
      for (std::size_t j = 0; j < k; ++j) {
        rows[i][node + 2 * n + j] += scale * response.tangent[strain_of(i)][strain_of(j)];
      }
      if (!statics) continue;
      add_rate(rows[i], -scale, (*statics)[2 * n + i], node);
      rows[i][residual] -= scale * (*statics)[2 * n + i][m + 1];
    }
  }

  void add_link(std::size_t point, const Rates& before, const Rates& after) {
    const std::vector<Place>& places = chain_.places_;
    const double* const y0 = &x_[places[point - 1].node];
    const double* const y1 = &x_[places[point + 1].node];
    const double h = (places[point + 1].s - places[point - 1].s) * chain_.rod_->length;
    Row* const rows = &rows_[m];
    std::array<double, m> between{};
    for (std::size_t i = 0; i < 2 * n; ++i) {
      rows[i][i] = -row_scale_[i];
      rows[i][next + i] = row_scale_[i];
      rows[i][residual] = row_scale_[i] * (y1[i] - y0[i]);
      between[i] = (y0[i] + y1[i]) / 2 + h / 8 * (before[i][m + 1] - after[i][m + 1]);
    }
    add_section(point, nullptr, middle - 2 * n, rows + 2 * n);
    if (h == 0) {
      const Rates jumps = rates(point, y0);
      for (std::size_t i = 0; i < n; ++i) {
        add_rate(rows[i], -row_scale_[i], jumps[i], 0);
        rows[i][residual] -= row_scale_[i] * jumps[i][m + 1];
      }
      return;
    }
    std::copy_n(&x_[places[point].strain], k, &between[2 * n]);
    const Rates inside = rates(point, between.data());
    for (std::size_t i = 0; i < m; ++i) {
      Row& row = rows[i];
      const double factor = -row_scale_[i] * (i < 2 * n ? 2 * h / 3 : 1);
      row[residual] += factor * inside[i][m + 1];
      row[by_factor] += factor * inside[i][m];
      for (std::size_t j = 0; j < k; ++j) row[middle + j] += factor * inside[i][2 * n + j];
      for (std::size_t j = 0; j < 2 * n; ++j) {
        const double slope = factor * inside[i][j];
        if (slope == 0) continue;
        row[j] += slope / 2;
        row[next + j] += slope / 2;
        add_rate(row, slope * h / 8, before[j], 0);
        add_rate(row, -slope * h / 8, after[j], next);
      }
      if (i >= 2 * n) continue;
      add_rate(row, factor / 4, before[i], 0);
      add_rate(row, factor / 4, after[i], next);
      row[residual] += factor / 4 * (before[i][m + 1] + after[i][m + 1]);
    }
  }

  // Takes out this node and the link's strains, and makes the next node this one.
  void eliminate(std::size_t link) {
    for (std::size_t j = 0; j < next; ++j) {
      std::size_t best = j;
      for (std::size_t i = j + 1; i < rows_.size(); ++i) {
        if (std::abs(rows_[i][j]) > std::abs(rows_[best][j])) best = i;
      }
      if (best != j) std::swap(rows_[j], rows_[best]);
      const Row& pivot = rows_[j];
      if (!std::isnormal(pivot[j])) throw Breakdown("the equations are singular");
      if ((best != j) != (pivot[j] < 0)) sign_ = -sign_;
      for (std::size_t i = j + 1; i < rows_.size(); ++i) {
        if (rows_[i][j] == 0) continue;
        const double factor = rows_[i][j] / pivot[j];
        for (std::size_t c = j + 1; c < pivot.size(); ++c) rows_[i][c] -= factor * pivot[c];
      }
      std::ranges::copy(pivot, &chain_.pivot_rows_[(link * next + j) * pivot.size()]);
    }
    for (std::size_t i = 0; i < m; ++i) {
      rows_[i] = rows_[next + i];
      std::copy_n(&rows_[i][next], m, rows_[i].begin());
      std::fill(&rows_[i][middle], &rows_[i][first], 0.0);
    }
  }

  Chain& chain_;
  const Vector& x_;
  std::span<const Response> responses_;
  double load_factor_;
  std::array<double, m> row_scale_{};
  std::array<Row, 2 * m + k> rows_{};  // those carried along, the link's, and the next section's
  double sign_ = 1;
};

Chain::Chain(const Shooting& system, std::size_t member)
    : structure_(system.structure), rod_(&structure_->members[member]) {
  const Segment& segment = system.segments[system.first_segment[member]];
  const MemberLoading& loading = system.loading->members[member];
  const std::vector<double>& nodes = rod_->nodes;
  const std::size_t before_strains = 2 * structure_->per_node;
  first_row_ = segment.own + before_strains;
  for (std::size_t point = 0; point + 1 < 2 * nodes.size(); ++point) {
    const std::size_t i = point / 2;
    const double ahead = i + 1 < nodes.size() ? nodes[i + 1] - nodes[i] : 0;
    const double behind = point % 2 == 1 ? ahead : i > 0 ? nodes[i] - nodes[i - 1] : 0;
    Place at{.s = point % 2 == 1 ? nodes[i] + ahead / 2 : nodes[i],
             .weight = rod_->length * (ahead + behind) / (point % 2 == 1 ? 3 : 6),
             .link = std::max(ahead, behind),
             .node = system.node_of(segment, i)};
    at.strain = point % 2 == 1 ? system.link_of(segment, i) : at.node + before_strains;
    // A load or a taper may jump at the ends of a span.
    const std::size_t span = std::min(rod_->span_at(at.s - behind / 4), rod_->grid.size() - 2);
    const double inside = std::clamp(at.s, rod_->grid[span] + 1e-14, rod_->grid[span + 1] - 1e-14);
    at.axes = rod_->axes_at(at.s);
    at.soft = rod_->compliances_at(inside);
    at.is_jump = point % 2 == 1 && ahead == 0;
    at.load = at.is_jump ? loading.points[rod_->span_at(at.s)] : loading.intensity(span, inside);
    at.within = inside;
    places_.push_back(at);
  }
  rates_.resize(places_.size());
}

double Chain::condense(const Vector& x, std::span<const Response> responses, Equations& equations) {
  return structure_->model.dimension == 2 ? Elimination<2>(*this, x, responses).run(equations)
                                          : Elimination<3>(*this, x, responses).run(equations);
}

void Chain::recover(Vector& change, double residual) const {
  (structure_->model.dimension == 2 ? Elimination<2>::recover : Elimination<3>::recover)(
      *this, change, residual);
}

// A stretch is two links. Simpson's rules on one and on two differ by a twelfth of its length times
// the fourth difference, and where the rate has a kink the finer one errs by a third of that.
std::vector<Chain::Errors> Chain::errors() const {
  const std::size_t n = structure_->per_node;
  std::vector<Errors> found;
  for (std::size_t point = 0; point + 4 < places_.size(); point += 2) {
    if (places_[point + 1].weight == 0) continue;
    const double length = (places_[point + 4].s - places_[point].s) * rod_->length;
    Errors& errors = found.emplace_back(Errors{point});
    for (std::size_t i = 0; i < 2 * n; ++i) {
      const auto f = [&](std::size_t j) { return rates_[point + j][i]; };
      const std::size_t kind = 2 * (i / n) + (i % n < structure_->model.dimension ? 0 : 1);
      const double fourth = f(0) + f(4) - 4 * (f(1) + f(3)) + 6 * f(2);
      errors.integrals[kind] = std::max(errors.integrals[kind], length / 36 * std::abs(fourth));
      for (std::size_t j = 0; j < 4 && kind == 1; ++j) {
        if (!(f(j) * f(j + 1) < 0)) continue;
        const double least = std::min(f(j) * f(j), f(j + 1) * f(j + 1));
        errors.peak = std::max(errors.peak, length / 8 * least / std::abs(f(j) - f(j + 1)));
      }
    }
    point += 2;
  }
  return found;
}

}  // namespace equipath::reference::yielding
