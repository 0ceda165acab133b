// A segment of a rod that warps, or lies on a bed.
//
// Warping has solutions exp(±s √(GJ/E Iw)), which no shot survives if Iw is small. So the rate of
// twist k is given at both ends of the segment, and all else at its start. Between them every
// quantity is a polynomial on each of a few panels, which are graded towards the boundary layers.
// Picard's iteration sweeps over them: it takes one Newton step on Galerkin's equations for k,
//   ∫ (E Iw k' δk' − Tw δk) ds = B(start) δk(start) − B(end) δk(end),
// and then integrates the rotation, the displacement, the force and the moment in turn. A segment
// is too short to buckle, so the sweeps contract. They carry the derivatives along.
//
// The panels do not depend on the state, so that the determinant is smooth along a path. Only the
// ends of a contact with a one-sided bed are added to them.
#include <algorithm>
#include <cmath>

#include "numerics/cubic.hpp"
#include "numerics/lobatto.hpp"
#include "place.hpp"

namespace equipath::reference {
namespace {

constexpr std::size_t degree = Lobatto::degree;
constexpr int most_sweeps = 200;
// After this many sweeps the nodes keep their contacts, so that none can go back and forth for
// ever.
constexpr int contact_sweeps = 8;
constexpr double sweep_tolerance = 1e-14;
constexpr double sweep_noise = 1e-11;  // a change under this that has stopped falling is round-off
// An end of a contact that is this far out changes the forces by its square.
constexpr double contact_tolerance = 1e-9;

// sum += factor * term, in place, since most of the time goes here.
template <class Number>
void accumulate(Number& sum, double factor, const Number& term) {
  sum.value += factor * term.value;
  for (std::size_t i = 0; i < sum.by.size(); ++i) sum.by[i] += factor * term.by[i];
}

// The upper band of a symmetric matrix, by rows.
using Band = std::vector<Lobatto::Values>;

// Solves for all unknowns but the first and the last, which are 0. False unless the matrix is
// positive definite.
template <class Number>
bool solve_inner(Band& band, std::vector<Number>& x) {
  const std::size_t last = x.size() - 1;
  // A row reaches to the end of its panel.
  const auto reach = [&](std::size_t i) { return std::min(degree - i % degree, last - 1 - i); };
  for (std::size_t i = 1; i < last; ++i) {
    if (!(band[i][0] > 0)) return false;
    for (std::size_t j = 1; j <= reach(i); ++j) {
      const double factor = band[i][j] / band[i][0];
      for (std::size_t l = j; l <= reach(i); ++l) band[i + j][l - j] -= factor * band[i][l];
      accumulate(x[i + j], -factor, x[i]);
    }
  }
  for (std::size_t i = last - 1; i > 0; --i) {
    for (std::size_t j = 1; j <= reach(i); ++j) accumulate(x[i], -band[i][j], x[i + j]);
    x[i] = (1 / band[i][0]) * x[i];
  }
  x.front() = x.back() = {};
  return true;
}

template <class Number>
class Collocation {
 public:
  // The panels also end at `breaks`, which rise.
  Collocation(const Shot& shot, Accuracy accuracy, const std::vector<double>& breaks)
      : shot_(shot),
        rod_(shot.rod),
        length_((shot.to - shot.from) * shot.rod.length),
        start_{{},
               seeds(shot.start.spin, by_spin),
               seeds(shot.start.force, by_force),
               seeds(shot.start.moment, by_moment),
               shot.start.rotation},
        origin_(seeds(shot.start.displacement, by_displacement)) {
    nodes_.reserve(Lobatto::count);
    double s = shot.from;
    for (std::size_t i = rod_.span_at(s); rod_.grid[i] < shot.to - same_place && s < shot.to; ++i) {
      const double end = rod_.grid[i + 1] < shot.to - same_place ? rod_.grid[i + 1] : shot.to;
      for (const double at : breaks) {
        if (at <= s + same_place || at >= end - same_place) continue;
        add_panel(i, std::exchange(s, at), at, accuracy);
      }
      add_panel(i, std::exchange(s, end), end, accuracy);
    }
    twist_.assign(degree * panels_.size() + 1, seed(shot.twist_rates[0], by_twist_rates));
    twist_.back() = seed(shot.twist_rates[1], by_twist_rates + 1);
    bimoments_.resize(panels_.size() + 1);
    converge();
  }

  Arrival arrival() const { return {nodes_.back().y, {bimoments_.front(), bimoments_.back()}}; }

  // Where Wagner's term takes most of the torsional stiffness away, k varies as fast as the rest of
  // it does. A panel holds k to round-off while that changes by a factor of about 2.
  double radians() const {
    double sum = 0;
    double steepest = 0;
    for (std::size_t p = 0; p < panels_.size(); ++p) {
      const Node& first = node(p, 0);
      const Node& last = node(p, degree);
      for (const Node* at : {&first, &last}) {
        sum += panels_[p].length / 2 * at->place.growth_rate(at->y, at->k, length_);
      }
      if (panels_[p].point) sum += length_ * first.place.tipping(*panels_[p].point, length_);
      if (!rod_.warps) continue;
      const auto stiffness = [](const Node& at, const Number& k) {
        return at.place.torsion(at.on, k).stiffness;
      };
      const double least = std::min(stiffness(first, first.k), stiffness(last, last.k));
      const double smoothing = first.place.wall().warping * std::pow(degree / panels_[p].length, 2);
      const double change = std::abs(stiffness(last, {}) - stiffness(first, {}));
      steepest = std::max(steepest, std::log1p(change / (std::max(least, 0.0) + smoothing)));
    }
    return std::max(sum, 2 * steepest);
  }

  // At the end of a panel, or the start of the first.
  Cut cut_at(double s) const {
    const auto p = std::ranges::lower_bound(panels_, s - 2 * same_place, {}, &Panel::from);
    const std::size_t before = p - panels_.begin();
    Cut cut{values_of(before == 0 ? start_ : node(before - 1, degree).y),
            rod_.warps ? twist_[degree * before].value : 0, bimoments_[before].value};
    cut.displacement = cut.displacement + shot_.start.displacement;
    return cut;
  }

  // Where the rod comes onto its one-sided bed or leaves it, in rising order.
  std::vector<double> ends_of_contact() const {
    std::vector<double> found;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      for (std::size_t p = 0; p < panels_.size() && rod_.bed.k[axis] > 0; ++p) {
        add_ends_of_contact(p, axis, found);
      }
    }
    std::ranges::sort(found);
    return found;
  }

 private:
  using Place = RodPlace<Number>;
  using Part = Triple<Number> RodSection<Number>::*;

  struct Node {
    Place place;
    space::Axes bed_axes{};
    RodSection<Number> y{};  // its displacement is less that of the start
    Number k{};
    typename Place::Resultants on{};
    typename Place::Strains strains{};
    std::array<bool, 2> touches{};  // the bed acts along that axis
  };
  struct Panel {
    double from = 0;  // a fraction of the rod
    double length = 0;
    const Actions* point = nullptr;                         // the load at its start
    std::array<Lobatto::Values, Lobatto::count> warping{};  // the matrix of ∫ E Iw k' δk'
  };
  // For the value and each derivative: the largest number of a section, in the segment's units.
  using Sizes = std::array<double, std::tuple_size_v<decltype(Number::by)> + 1>;

  static Number seed(double value, std::size_t which) {
    if constexpr (std::is_same_v<Number, Plain>) return {value};
    return variable<Number>(value, which);
  }
  static Triple<Number> seeds(const Vector3& a, std::size_t first) {
    return {seed(a[0], first), seed(a[1], first + 1), seed(a[2], first + 2)};
  }

  Node& node(std::size_t panel, std::size_t i) { return nodes_[Lobatto::count * panel + i]; }
  const Node& node(std::size_t panel, std::size_t i) const {
    return nodes_[Lobatto::count * panel + i];
  }

  void add_panel(std::size_t span, double from, double to, Accuracy accuracy) {
    if (accuracy == Accuracy::fine) {
      add_panel(span, from, (from + to) / 2, Accuracy::usual);
      return add_panel(span, (from + to) / 2, to, Accuracy::usual);
    }
    const bool first = panels_.empty() || from == rod_.grid[span];
    Panel& panel = panels_.emplace_back(Panel{from, (to - from) * rod_.length});
    if (first && from <= rod_.grid[span] + same_place) panel.point = &shot_.loading.points[span];
    Place place(rod_, shot_.load_factor, accuracy);
    for (std::size_t l = 0; l <= degree; ++l) {
      const double s = std::lerp(from, to, rule_.points[l]);
      place.move_to(shot_.loading, span, s, l == 0);
      nodes_.push_back({place, rod_.bed.exists() ? rod_.load_axes_at(s) : space::Axes{}, start_});
      const double weight = rule_.weights()[l] * place.wall().warping / panel.length;
      for (std::size_t i = 0; i <= degree && rod_.warps; ++i) {
        for (std::size_t j = 0; j <= degree; ++j) {
          panel.warping[i][j] += weight * rule_.slopes[l][i] * rule_.slopes[l][j];
        }
      }
    }
  }

  void converge() {
    balance(true);
    std::array<double, 2> before{unbounded, unbounded};
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      const RodSection<Number> last = nodes_.back().y;
      Sizes change{};
      for (Node& at : nodes_) at.on = at.place.resultants(at.y);
      if (rod_.warps) correct_twist(change);
      turn();
      balance(sweep < contact_sweeps);
      const double share = share_of(change, last);
      if (share <= sweep_tolerance || (share < sweep_noise && share >= before[0])) return;
      if (!(share < unbounded)) break;
      before = {before[1], share};
    }
    give_up();
  }

  [[noreturn]] void give_up() const {
    throw Breakdown("member '" + rod_.name + "' cannot carry its forces");
  }

  static void include(Sizes& sizes, const Number& number, double unit) {
    sizes[0] = std::max(std::abs(number.value) / unit, sizes[0]);
    for (std::size_t j = 1; j < sizes.size(); ++j) {
      sizes[j] = std::max(std::abs(number.by[j - 1]) / unit, sizes[j]);
    }
  }

  // The largest change since the last sweep, over the size of what has changed.
  double share_of(Sizes change, const RodSection<Number>& last) const {
    const double bed = (rod_.bed.k[0] + rod_.bed.k[1]) * std::pow(length_, 4);
    const double moment = (rod_.rigid ? bed : rod_.bending_stiffness) / length_;
    const std::array<std::pair<Part, double>, 4> units{
        {{&RodSection<Number>::displacement, length_},
         {&RodSection<Number>::spin, 1},
         {&RodSection<Number>::force, moment / length_},
         {&RodSection<Number>::moment, moment}}};
    const RodSection<Number>& end = nodes_.back().y;
    Sizes size{norm(end.rotation.v)};
    change[0] = std::max({norm(end.rotation.v - last.rotation.v),
                          std::abs(end.rotation.w - last.rotation.w) * size[0], change[0]});
    for (const auto& [part, unit] : units) {
      for (std::size_t i = 0; i < 3; ++i) {
        include(change, (end.*part)[i] - (last.*part)[i], unit);
        include(size, (end.*part)[i], unit);
        include(size, (start_.*part)[i], unit);
      }
    }
    for (const Node& at : nodes_) include(size, at.k, 1 / length_);
    double share = std::isfinite(norm(values_of(end.moment))) ? 0 : unbounded;
    for (std::size_t j = 0; j < size.size(); ++j) {
      if (change[j] > share * size[j]) share = change[j] / std::max(size[j], change[j]);
    }
    return share;
  }

  // One step of Newton's method on k. The bimoments are the residuals that it leaves at the ends of
  // the panels. Slopes come from differences, so that a short panel loses no digits.
  void correct_twist(Sizes& change) {
    Band band(twist_.size());
    std::vector<Number> step(twist_.size());
    for (std::size_t p = 0; p < panels_.size(); ++p) {
      const Panel& panel = panels_[p];
      const std::size_t first = degree * p;
      std::array<Number, Lobatto::count> rise, residual{};
      for (std::size_t i = 0; i <= degree; ++i) rise[i] = twist_[first + i] - twist_[first];
      for (std::size_t i = 1; i <= degree; ++i) {
        for (std::size_t j = 1; j <= degree; ++j)
          accumulate(residual[i], panel.warping[i][j], rise[j]);
        accumulate(residual[0], -1, residual[i]);
      }
      for (std::size_t i = 0; i <= degree; ++i) {
        const Node& at = node(p, i);
        const auto [torque, stiffness] = at.place.torsion(at.on, twist_[first + i]);
        const double weight = rule_.weights()[i] * panel.length;
        accumulate(residual[i], -weight, torque);
        accumulate(step[first + i], -1, residual[i]);
        band[first + i][0] += weight * stiffness;
        for (std::size_t j = i; j <= degree; ++j) band[first + i][j - i] += panel.warping[i][j];
      }
      bimoments_[p] = residual[0];
      bimoments_[p + 1] = -residual[degree];
    }
    if (!solve_inner(band, step)) give_up();
    for (std::size_t i = 0; i < step.size(); ++i) {
      twist_[i] = twist_[i] + step[i];
      include(change, step[i], 1 / length_);
    }
    for (std::size_t j = 0; j <= degree; ++j) {
      for (std::size_t p = 0; p < panels_.size(); ++p) {
        accumulate(bimoments_[p], panels_[p].warping[0][j], step[degree * p + j]);
      }
      accumulate(bimoments_.back(), -panels_.back().warping[degree][j],
                 step[step.size() - 1 - degree + j]);
    }
  }

  // Sets a part of the sections on a panel, from its value at the first and its rates.
  void integrate(std::size_t p, Part part,
                 const std::array<Triple<Number>, Lobatto::count>& rates) {
    for (std::size_t i = 1; i <= degree; ++i) {
      for (std::size_t c = 0; c < 3; ++c) {
        Number sum{};
        for (std::size_t j = 0; j <= degree; ++j)
          accumulate(sum, rule_.integrals[i][j], rates[j][c]);
        Number& value = (node(p, i).y.*part)[c];
        value = (node(p, 0).y.*part)[c];
        accumulate(value, panels_[p].length, sum);
      }
    }
  }

  void turn() {
    std::array<Triple<Number>, Lobatto::count> spins;
    std::array<Quaternion, Lobatto::count> turns;
    for (std::size_t p = 0; p < panels_.size(); ++p) {
      for (std::size_t i = 0; i <= degree; ++i) {
        Node& at = node(p, i);
        at.k = rod_.warps ? twist_[degree * p + i] : at.place.free_twist(at.on);
        at.strains = at.place.strains(at.on, at.k);
        std::tie(spins[i], turns[i]) = at.place.turning(at.y, at.on, at.strains);
      }
      const RodSection<Number>& first = p == 0 ? start_ : node(p - 1, degree).y;
      node(p, 0).y.spin = first.spin;
      integrate(p, &RodSection<Number>::spin, spins);
      for (std::size_t i = 0; i <= degree; ++i) {
        Quaternion sum{0, {}};
        for (std::size_t j = 0; j <= degree; ++j) {
          const double weight = panels_[p].length * rule_.integrals[i][j];
          sum = {sum.w + weight * turns[j].w, sum.v + weight * turns[j].v};
        }
        node(p, i).y.rotation = {first.rotation.w + sum.w, first.rotation.v + sum.v};
      }
    }
  }

  // The displacements, forces and moments that go with the rotations and strains.
  void balance(bool seek_contact) {
    std::array<Triple<Number>, Lobatto::count> moved, rates;
    for (std::size_t p = 0; p < panels_.size(); ++p) {
      node(p, 0).y = p == 0 ? start_ : node(p - 1, degree).y;
      if (panels_[p].point) node(p, 0).place.pass(*panels_[p].point, node(p, 0).y);
      for (std::size_t i = 0; i <= degree; ++i) {
        moved[i] = node(p, i).place.moving(node(p, i).y, node(p, i).strains);
        rates[i] = node(p, i).place.force_rate();
      }
      integrate(p, &RodSection<Number>::displacement, moved);
      if (rod_.bed.exists()) add_bed(p, seek_contact, rates);
      integrate(p, &RodSection<Number>::force, rates);
      for (std::size_t i = 0; i <= degree; ++i) {
        rates[i] = node(p, i).place.moment_rate(node(p, i).y, moved[i]);
      }
      integrate(p, &RodSection<Number>::moment, rates);
    }
  }

  Vector3 displacement_of(const Node& at) const {
    return shot_.start.displacement + values_of(at.y.displacement);
  }
  double across(const Node& at, std::size_t axis) const {
    return dot(at.bed_axes[1 + axis], displacement_of(at));
  }
  double noise(std::size_t p) const {
    return rod_.bed.noise(
        norm(displacement_of(node(p, 0))) + norm(displacement_of(node(p, degree))),
        norm(values_of(node(p, 0).y.force)));
  }

  // An end of a panel may be an end of a contact, so it goes with the node beside it.
  void add_bed(std::size_t p, bool seek_contact,
               std::array<Triple<Number>, Lobatto::count>& rates) {
    for (std::size_t i = 0; i <= degree; ++i) {
      const Node& inside = node(p, std::clamp<std::size_t>(i, 1, degree - 1));
      for (std::size_t axis = 0; axis < 2; ++axis) {
        bool& touches = node(p, i).touches[axis];
        if (seek_contact) touches = rod_.bed.resists(across(inside, axis), noise(p));
        if (!touches || rod_.bed.k[axis] == 0) continue;
        const Vector3& e = node(p, i).bed_axes[1 + axis];
        rates[i] = rates[i] + dot(e, origin_ + node(p, i).y.displacement) * (rod_.bed.k[axis] * e);
      }
    }
  }

  void add_ends_of_contact(std::size_t p, std::size_t axis, std::vector<double>& found) const {
    Lobatto::Values w{}, slope{};
    for (std::size_t i = 0; i <= degree; ++i) w[i] = across(node(p, i), axis);
    if (std::ranges::all_of(w, [&](double value) { return std::abs(value) <= noise(p); })) return;
    for (std::size_t i = 0; i <= degree; ++i) {
      for (std::size_t j = 0; j <= degree; ++j) slope[i] += rule_.slopes[i][j] * (w[j] - w[i]);
    }
    for (std::size_t i = 0; i < degree; ++i) {
      const double width = rule_.points[i + 1] - rule_.points[i];
      const Cubic<double> between{w[i], w[i + 1], width * slope[i], width * slope[i + 1]};
      std::vector<double> ends = extrema(between);
      ends.push_back(1);
      double from = 0;
      for (const double to : ends) {
        const double a = between.at(from);
        const double b = to == 1 ? w[i + 1] : between.at(to);
        if ((a < 0) != (b < 0) && std::abs(b - a) > noise(p)) {
          const double t = rule_.points[i] + width * meeting(between, 0, from, to);
          found.push_back(panels_[p].from + t * panels_[p].length / rod_.length);
        }
        from = to;
      }
    }
  }

  const Lobatto& rule_ = lobatto();
  const Shot& shot_;
  const MemberProperties& rod_;
  double length_;
  RodSection<Number> start_;
  Triple<Number> origin_;  // the displacement of the start
  std::vector<Panel> panels_;
  std::vector<Node> nodes_;        // each panel has its own at both ends
  std::vector<Number> twist_;      // k, which the panels share at their ends
  std::vector<Number> bimoments_;  // at the ends of the panels
};

// Solves again, with panels that end where the contacts do, until those stay in place.
template <class Number>
Collocation<Number> settled(const Shot& shot, Accuracy accuracy, std::vector<double> breaks) {
  breaks.insert(breaks.end(), shot.rod.layers.begin(), shot.rod.layers.end());
  std::vector<double> contacts;
  for (int round = 0;; ++round) {
    std::vector<double> all = breaks;
    all.insert(all.end(), contacts.begin(), contacts.end());
    std::ranges::sort(all);
    Collocation<Number> solved(shot, accuracy, all);
    if (!shot.rod.bed.only) return solved;
    contacts = solved.ends_of_contact();
    all.insert(all.end(), {shot.from, shot.to});
    const auto is_a_break = [&](double s) {
      return std::ranges::any_of(all, [&](double at) {
        return std::abs(s - at) <= contact_tolerance * (shot.to - shot.from);
      });
    };
    // Where the rod only just touches, round-off moves the ends of a contact that carries nothing.
    if (round == 5 || std::ranges::all_of(contacts, is_a_break)) return solved;
  }
}

}  // namespace

Arrival collocate(const Shot& shot, Accuracy accuracy) {
  return settled<RodDual>(shot, accuracy, {}).arrival();
}

double collocated_radians(const Shot& shot) {
  return settled<Plain>(shot, Accuracy::usual, {}).radians();
}

std::vector<Cut> collocated_cuts(const Shot& shot, const std::vector<double>& places) {
  const Collocation<Plain> solved = settled<Plain>(shot, Accuracy::usual, places);
  std::vector<Cut> found;
  found.reserve(places.size());
  for (const double s : places) found.push_back(solved.cut_at(s));
  return found;
}

}  // namespace equipath::reference
