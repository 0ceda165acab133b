// A beam against the rod equations. They carry each station to the next, and what the reported
// station differs by is added up along the member.
#include <tuple>
#include <utility>

#include "statics/rod.hpp"
#include "statics/yielding.hpp"

namespace equipath::space::statics {
namespace {

double greatest(const Vector3& a) { return std::max({a[0], a[1], a[2]}); }

class BeamCheck {
 public:
  BeamCheck(const Audit& audit, std::size_t m, std::vector<Station>& stations)
      : audit_(audit),
        scales_(audit.scales),
        m_(m),
        member_(audit.model().members[m]),
        stations_(stations),
        line_(audit, m, stations),
        span_(audit.history, m, audit.state, stations),
        rod_(audit, m, span_),
        yielding_(audit, m, stations),
        hinged_(yielding_.yield_moment && !yielding_.hardens &&
                !audit.plane()->members[m].gauss_points) {
    claim_.strict = audit.continuum || member_.element == "rigid" ||
                    (member_.element == "exact" && !member_.divisions && !member_.order);
    // A solver may take the axes of a load from the perfect member or from the imperfect one.
    claim_.doubt = line_.doubt + (span_.follows_axis ? 2 * line_.tilt : 0);
    if (claim_.doubt > failure_limit) {
      const double decade = std::pow(10, std::ceil(std::log10(claim_.doubt)));
      skip("errors below " + figure(decade) +
           ", since an imperfect axis is known only at its stations");
    }
    if (yielding_.in_fibres && !audit.model().accuracy)
      claim_.doubt += accuracy_margin * fibre_accuracy;
    ends_.loads.claim = claim_;
    // Hinges on a straight member are exact in linear geometry, whatever its mesh.
    if (hinged_ && is_linear() && is_straight()) ends_.loads.claim.strict = true;
    unbalanced_.claim = ends_.loads.claim;
  }

  MemberEnds run() {
    End b = end_at(stations_.front());
    ends_.section[0] = b.wrench;
    for (std::size_t i = 0; i + 1 < stations_.size(); ++i) {
      const End a = std::exchange(b, end_at(stations_[i + 1]));
      Piece piece{i, *a.station, *b.station, a, b};
      prepare(piece);
      Carried y = carry(piece, piece.b.s);
      if (rod_.moment_law && !piece.bending.given &&
          !std::isfinite(y.value[Rod::scalar] + y.value[Rod::rotation + 2])) {
        piece.bending.given = true;
        y = carry(piece, piece.b.s);
      }
      check_balance(piece, y);
      if (!piece.bending.given) {
        check_law(piece, y);
      } else if (rod_.moment_law) {
        check_mean_curvature(piece);
      }
      if (yielding_.yield_moment && !yielding_.hardens) check_yield_moment(piece, y);
    }
    for (const Station& at : stations_) {
      if (yielding_.in_fibres) yielding_.check_fibres(at, claim_);
    }
    ends_.section[1] = b.wrench;
    ends_.loads.force_allowance = unbalanced_.force_allowance;
    ends_.loads.moment_allowance = unbalanced_.moment_allowance;
    return ends_;
  }

 private:
  using Carried = Integral<std::tuple_size_v<Rod::Values>>;

  // A station in the global axes.
  struct End {
    const Station* station;
    Quaternion turn;
    Wrench wrench;
  };

  // From one station to the next.
  struct Piece {
    std::size_t i;
    const Station& a;
    const Station& b;
    const End& start;
    const End& end;
    double length = 0;
    Axes axes{};               // unstressed, at its middle
    Span::Distributed load{};  // there too
    Wrench soft{};             // the compliances there
    Rod::Bending bending{};
    double flow_error = 0;  // of the plastic curvature
    double growth = 1;      // by which tension magnifies an error at a
  };

  bool is_linear() const { return audit_.model().geometry == Geometry::linear; }
  bool is_straight() const { return !member_.through && line_.tilt == 0; }
  void skip(const std::string& what) const { audit_.skip(what, audit_.name_of(m_)); }

  End end_at(const Station& at) const {
    const Quaternion turn = rod_.rotation_at(at);
    return {&at, turn, rod_.wrench_at(at, turn)};
  }

  // The rotation vector that leads from one rotation to another.
  Vector3 turn_between(const Quaternion& from, const Quaternion& to) const {
    if (!audit_.large()) return 2 * (to.v - from.v);
    const Quaternion turn = to.after(from.inverse());
    return (audit_.composes() ? turn.shortest() : turn).vector();
  }

  // Decides whether the law can carry the piece, or its curvature must be taken as reported.
  void prepare(Piece& piece) {
    constexpr double most_growth = 1e3;  // beyond it, round-off at a would hide any error at b
    const auto [a, b] = std::tie(piece.a, piece.b);
    const double middle = (a.s + b.s) / 2;
    line_.focus(middle);
    const Centreline::Place place = line_.at(middle);
    piece.axes = place.axes;
    piece.length = place.speed * (b.s - a.s);
    piece.load = span_.at(middle, place.axes);
    if (piece.length > 0) {
      piece.bending.mean =
          (1 / piece.length) * (audit_.composes() ? turn_between(piece.start.turn, piece.end.turn)
                                                  : b.rotation - a.rotation);
    }
    piece.soft = rod_.compliances(middle, piece.bending.mean[2] - piece.load.curvature[2]);
    const double pull = std::max({a.force[0], b.force[0], 0.0}) + norm({0, a.force[1], a.force[2]});
    if (!is_linear())
      piece.growth = std::exp(piece.length * std::sqrt(pull * greatest(piece.soft.moment)));

    const double bending = piece.soft.moment[2];
    if (rod_.moment_law &&
        !(bending >= 0 && bending <= most_growth * rod_.compliances(middle).moment[2])) {
      piece.bending.given = true;
    } else if (yielding_.is_unknown(a, b)) {
      piece.bending.given = true;
      ends_.yielded[0] = ends_.yielded[0] || a.s <= Span::near;
      ends_.yielded[1] = ends_.yielded[1] || b.s >= 1 - Span::near;
      skip("the plastic strains, which depend on the whole history of a section");
    } else if (piece.growth > most_growth) {
      piece.bending.given = true;
      skip("the curvature of a beam in very high tension");
    } else {
      const auto [plastic, error] = yielding_.flow(a, b);
      piece.bending.plastic = plastic;
      piece.flow_error = error;
      if (error > 0) skip("errors of a few percent in a plastic curvature");
    }
  }

  Carried carry(const Piece& piece, double to) const {
    const auto rate = [&](double s, const Rod::Values& y) {
      return rod_.rates(s, y, line_.at(s), piece.bending);
    };
    const auto jump = [&](const PointLoad& load, Rod::Values& y) {
      const Axes axes = line_.at(load.at).axes;
      add_part(y, Rod::force, -1 * global(load.force, load.axes, axes));
      add_part(y, Rod::moment, -1 * global(load.moment, load.axes, axes));
    };
    const double turn = scales_.rotation + failure_limit * scales_.moment * piece.length *
                                               greatest(rod_.compliances(piece.a.s).moment);
    const std::array sizes{scales_.translation + turn * piece.length, scales_.force, scales_.moment,
                           turn / 2, 1.0};
    Rod::Values tolerance{};
    for (std::size_t k = 0; k < tolerance.size(); ++k)
      tolerance[k] = integration_accuracy * sizes[k / 3];
    Carried y;
    add_part(y.value, Rod::force, piece.start.wrench.force);
    add_part(y.value, Rod::moment, piece.start.wrench.moment);
    add_part(y.value, Rod::rotation, piece.start.turn.v);
    y.value[Rod::scalar] = piece.start.turn.w;
    span_.carry(piece.i, to, tolerance, y, rate, jump);
    return y;
  }

  // From where the equations put the second station to where the result has it.
  static Vector3 gap_of(const Piece& piece, const Carried& y) {
    return piece.b.displacement - piece.a.displacement - part_of(y.value, Rod::shift);
  }

  Vector3 arm_of(const Station& at) const {
    const Vector3 moved = at.displacement - stations_.front().displacement;
    return at.position - stations_.front().position + (audit_.large() ? moved : Vector3{});
  }

  // Moments are taken on the reported shape, so that an error in the law is not counted here too:
  // the mean force acts across the gap. The load within the piece acts on a shape that is unknown
  // by `sway`, and is allowed for.
  void check_balance(const Piece& piece, const Carried& y) {
    const Wrench& start = piece.start.wrench;
    Wrench beyond{part_of(y.value, Rod::force), part_of(y.value, Rod::moment)};
    if (!is_linear()) {
      const Vector3 gap = gap_of(piece, y);
      const double sway = norm(gap) + (piece.bending.given ? piece.length * scales_.rotation : 0);
      Vector3 mean = 0.5 * (start.force + beyond.force);
      double load = norm(start.force - beyond.force) +
                    piece.length * norm(span_.at(piece.a.s + Span::near, piece.axes).force);
      if (audit_.second_order()) {
        // Only the axial force acts on the displaced shape, and it turns along a curve.
        load += norm(mean) * norm(piece.b.x_axis - piece.a.x_axis);
        mean = dot(mean, piece.axes[0]) * piece.axes[0];
      }
      beyond.moment = beyond.moment - cross(gap, mean);
      unbalanced_.force_allowance += std::abs(piece.load.pressure) * sway;
      unbalanced_.moment_allowance += load * sway;
    }
    unbalanced_.force_allowance += norm(part_of(y.error, Rod::force));
    unbalanced_.moment_allowance += norm(part_of(y.error, Rod::moment));
    unbalanced_.sum.add(1, piece.end.wrench);
    unbalanced_.sum.add(-1, beyond);
    audit_.note(unbalanced_, scales_.force, scales_.moment, audit_.place("the balance of ", m_));
    ends_.loads.sum.add(1, start, arm_of(piece.a));
    ends_.loads.sum.add(-1, beyond, arm_of(piece.b));
  }

  void check_law(const Piece& piece, const Carried& y) {
    const Quaternion reached{y.value[Rod::scalar], part_of(y.value, Rod::rotation)};
    gap_.sum = gap_.sum + (1 / piece.growth) * gap_of(piece, y);
    kink_.sum = kink_.sum + (1 / piece.growth) * turn_between(reached, piece.end.turn);
    // A plastic curvature is spread evenly over the piece, which may misplace it by half of that.
    const double flow = piece.length * (piece.flow_error + std::abs(piece.bending.plastic) / 2);
    gap_.allowance += norm(part_of(y.error, Rod::shift)) + piece.length * flow;
    kink_.allowance +=
        2 * (norm(part_of(y.error, Rod::rotation)) + y.error[Rod::scalar] * norm(reached.v)) +
        piece.length * piece.flow_error;

    // An error in the forces moves the next station too, by the flexibility of the piece. `share`
    // is such that an error as large as the forces may have is just no failure.
    const double limit = claim_.strict && audit_.whole.strict ? failure_limit : warning_limit;
    const double doubt = claim_.doubt + audit_.whole.doubt;
    const double share = (force_accuracy + doubt) / (limit + doubt);
    const double turn = share * scales_.moment * piece.length * greatest(piece.soft.moment);
    kink_.scale += turn;
    gap_.scale += piece.length *
                  (scales_.rotation + turn + share * scales_.force * greatest(piece.soft.force));
    for (const Misfit* misfit : {&gap_, &kink_}) {
      audit_.note(Audit::sections, claim_, norm(misfit->sum) - misfit->allowance, misfit->scale,
                  audit_.place("the law of ", m_));
    }
  }

  // Where a moment law cannot be inverted: some section of the piece has the mean curvature, so
  // the moment of that curvature lies within the range of the piece's moments.
  void check_mean_curvature(const Piece& piece) const {
    if (!(piece.length > 0)) return;
    skip("the curvature of each section, where a moment law is flat or falls");
    if (span_.varies) return;
    const auto [a, b] = std::tie(piece.a, piece.b);
    const double range = std::abs(b.moment[2] - a.moment[2]) +
                         piece.length * (std::abs(a.force[1]) + std::abs(b.force[1]));
    const double moment = rod_.law_moment(a.s, piece.bending.mean[2] - piece.load.curvature[2]);
    audit_.note(Audit::sections, claim_, std::abs(moment - a.moment[2]) - range, scales_.moment,
                audit_.place("the law of ", m_));
  }

  // The greatest |M| over the yield moment in the piece, between its stations too.
  double peak_usage(const Piece& piece, const Carried& y) const {
    const auto [a, b] = std::tie(piece.a, piece.b);
    const double most =
        std::max(yielding_.usage(a.s, a.moment[2]), yielding_.usage(b.s, b.moment[2]));
    const double reach = piece.length * (std::abs(a.force[1]) + std::abs(b.force[1]));
    const bool tapered = static_cast<bool>(audit_.model().sections[member_.section].taper.yield);
    if (b.s - a.s <= 1e-9 || (most + yielding_.usage(a.s, reach) <= 0.9 && !tapered)) return most;
    const double misfit = b.moment[2] - y.value[Rod::moment + 2];
    const auto usage_at = [&](double t) {
      const double s = a.s + t * (b.s - a.s);
      return yielding_.usage(s, carry(piece, s).value[Rod::moment + 2] + t * misfit);
    };
    // The best of three samples, and then of ever closer ones around it.
    double best = 0.5;
    double inside = usage_at(best);
    for (double step = 0.25; step > 1e-5; step /= 2) {
      for (const double t : {best - step, best + step}) {
        if (const double value = usage_at(t); value > inside)
          std::tie(inside, best) = std::pair{value, t};
      }
    }
    return std::max(most, inside);
  }

  void check_yield_moment(const Piece& piece, const Carried& y) const {
    // On a curved or displaced shape, hinges are placed by refining the mesh, to about 1e-4.
    constexpr double hinge_doubt = 1e-3;
    const double excess = peak_usage(piece, y) - 1;
    const Claim claim{hinged_ && (is_linear() || !member_.divisions),
                      is_linear() && is_straight() ? 0 : hinge_doubt};
    const auto place = audit_.place("the yield moment of ", m_);
    audit_.note(Audit::sections, claim, excess, 1, place);
    if (excess > (hinged_ ? hinge_doubt : failure_limit))
      audit_.keep(audit_.findings.overstress, excess, place);
  }

  // How far the law has missed the stations so far, in displacement or in rotation.
  struct Misfit {
    double scale;
    Vector3 sum{};
    double allowance = 0;
  };

  const Audit& audit_;
  const Scales& scales_;
  std::size_t m_;
  const Member& member_;
  const std::vector<Station>& stations_;
  Centreline line_;
  Span span_;
  Rod rod_;
  Yielding yielding_;
  bool hinged_;  // it yields at plastic hinges, wherever its moment is greatest
  Claim claim_;  // of its law
  MemberEnds ends_;

  // Sums from the first station.
  Balance unbalanced_;
  Misfit gap_{scales_.translation};
  Misfit kink_{scales_.rotation};
};

}  // namespace

MemberEnds check_beam(const Audit& audit, std::size_t member, std::vector<Station>& stations) {
  return BeamCheck(audit, member, stations).run();
}

}  // namespace equipath::space::statics
