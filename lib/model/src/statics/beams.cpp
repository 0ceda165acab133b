// A beam against the rod equations. They carry each station to the next, and what the reported
// station differs by is added up along the member.
#include <tuple>
#include <utility>

#include "statics/rod.hpp"
#include "statics/yielding.hpp"

namespace equipath::space::statics {
namespace {

// Beyond this, round-off at one station would hide any error at the next.
constexpr double most_growth = 1e3;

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
        thin_(is_thin_walled(audit.model(), member_) &&
              std::ranges::all_of(stations, [](const Station& at) { return !!at.warping; })),
        rod_(audit, m, span_, thin_),
        yielding_(audit, m, stations),
        hinged_(yielding_.yield_moment && !yielding_.hardens && !has_chosen_sections() &&
                (member_.element == "exact" || !member_.divisions ||
                 std::ranges::all_of(audit.model().steps, [](const Step& step) {
                   return step.method == Method::automatic;
                 }))) {
    const bool refines =
        member_.element == "exact" || (member_.element == "inelastic" && yielding_.yield_moment);
    claim_.strict = audit.continuum || member_.element == "rigid" ||
                    (refines && !member_.divisions && !has_chosen_sections());
    claim_.doubt = line_.doubt;
    if (claim_.doubt > failure_limit) {
      const double decade = std::pow(10, std::ceil(std::log10(claim_.doubt)));
      skip("errors below " + figure(decade) +
           ", since an imperfect axis is known only at its stations");
    }
    if (!thin_ && audit.plane() == nullptr && is_thin_walled(audit.model(), member_))
      audit.note(Audit::sections, claim_, HUGE_VAL, 1, audit.place("the missing warping of ", m));
    if ((yielding_.in_fibres || yielding_.yield_moment) && !hinged_ && !audit.model().accuracy)
      claim_.doubt += accuracy_margin * spread_accuracy;
    // A hinge in the span leaves this much, unless the member is straight and the geometry linear.
    constexpr double kink_doubt = 1e-4;
    if (hinged_ && audit.history.yielded[m] && !(is_linear() && line_.is_straight()))
      claim_.doubt += kink_doubt;
    ends_.loads.claim = claim_;
    // Hinges on a straight member are exact in linear geometry, whatever its mesh.
    if (hinged_ && is_linear() && line_.is_straight()) ends_.loads.claim.strict = true;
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
      step_ = y.step;
      check_balance(piece, y);
      if (!piece.bending.given) {
        check_law(piece, y);
      } else if (rod_.moment_law) {
        check_mean_curvature(piece);
      }
      if (yielding_.yield_moment && !yielding_.hardens) check_yield_moment(piece, y);
    }
    for (const Station& at : stations_) {
      if (yielding_.in_fibres && !yielding_.hardens) check_capacity(at);
      if (thin_) check_torque(at);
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
    double growth = 1;  // by which the equations magnify an error at a
    // How far its end may be from where the equations put it: by angle, and by stretch.
    double angle_doubt = 0;
    double stretch_doubt = 0;
    double reach = 0;  // the arm by which an angle moves its centroid or its loads
  };

  bool is_linear() const { return audit_.model().geometry == Geometry::linear; }
  bool has_chosen_sections() const {
    return member_.order || (audit_.plane() && audit_.plane()->members[m_].gauss_points);
  }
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
    const auto [a, b] = std::tie(piece.a, piece.b);
    const double middle = (a.s + b.s) / 2;
    line_.focus(middle);
    const Centreline::Place place = line_.at(middle);
    piece.axes = place.axes;
    piece.length = place.speed * (b.s - a.s);
    piece.reach = piece.length + span_.farthest;
    piece.load = span_.at(middle, place.axes);
    piece.bending.origin = a.displacement;
    if (piece.length > 0) {
      piece.bending.mean =
          (1 / piece.length) * (audit_.composes() ? turn_between(piece.start.turn, piece.end.turn)
                                                  : b.rotation - a.rotation);
    }
    piece.soft = rod_.compliances(middle, piece.bending.mean[2] - piece.load.curvature[2]);
    if (thin_) prepare_warping(piece, rod_.walls_at(middle));
    const double pull = std::max({a.force[0], b.force[0], 0.0}) + norm({0, a.force[1], a.force[2]});
    const double bed = std::max(rod_.bed.k[0], rod_.bed.k[1]);
    const double softest = greatest(piece.soft.moment);
    const double decay = std::sqrt((is_linear() ? 0 : pull * softest) + std::sqrt(bed * softest) +
                                   bed * greatest(piece.soft.force));
    piece.growth = std::max(piece.growth, std::exp(piece.length * decay));

    const double bending = piece.soft.moment[2];
    const std::optional<Yielding::Flow> flow = yielding_.flow(a, b);
    piece.bending.given = true;
    if (rod_.moment_law &&
        !(bending >= 0 && bending <= most_growth * rod_.compliances(middle).moment[2]))
      return;
    if (!flow) {
      ends_.yielded[0] = ends_.yielded[0] || a.s <= Span::near;
      ends_.yielded[1] = ends_.yielded[1] || b.s >= 1 - Span::near;
      return skip("the plastic strains that the path's forces do not decide, as at a hinge");
    }
    if (piece.growth > most_growth) {
      return skip(
          "the curvature of a beam in very high tension, on a very stiff bed, or without "
          "stiffness in torsion");
    }
    piece.bending.given = false;
    piece.bending.plastic = flow->strain;
    piece.angle_doubt += piece.length * std::hypot(flow->error[1], flow->error[2]);
    piece.stretch_doubt = piece.length * flow->error[0];
    if (flow->error != Vector3{})
      skip("the exact plastic strains, which are only held between bounds");
  }

  // Warping dies out at the rate √(GJ/EIw), with Wagner's terms in GJ. A layer that is too thin to
  // follow is left out, which misplaces a twist of B/GJ.
  void prepare_warping(Piece& piece, const Walls& walls) const {
    const auto slope = [&](const Station& at) {
      return std::abs(rod_.torsion_at(at, at.s).slope(at.warping->twist_rate));
    };
    const auto [least, most] = std::minmax({slope(piece.a), slope(piece.b)});
    piece.reach += norm(walls.lean);
    piece.soft.moment[0] = 1 / (walls.GJ + walls.EIw / std::pow(line_.length(), 2));
    piece.growth = std::exp(piece.length * std::sqrt(most / walls.EIw));
    piece.bending.warps = walls.EIw > 0 && piece.growth <= most_growth;
    if (piece.bending.warps) return;
    piece.growth = std::max(1.0, walls.GJ / least);
    if (walls.EIw == 0) return;
    piece.angle_doubt =
        2 * (std::abs(piece.a.warping->bimoment) + std::abs(piece.b.warping->bimoment)) / least;
    skip("the bimoment, where warping dies out between two stations");
  }

  Carried carry(const Piece& piece, double to) const {
    const auto rate = [&](double s, const Rod::Values& y) {
      return rod_.rates(s, y, line_.at(s), piece.bending);
    };
    const auto jump = [&](const PointLoad& load, Rod::Values& y) {
      const Centreline::Place place = line_.at(load.at);
      const Vector3 force = global(load.force, load.axes, place.load_axes);
      add_part(y, Rod::force, -1 * force);
      add_part(y, Rod::moment,
               -1 * global(load.moment, load.axes, place.load_axes) -
                   moment_of(force, load.offset, rod_.offset_axes(place.axes, rotation_in(y))));
    };
    const double turn = scales_.rotation + failure_limit * scales_.moment * piece.length *
                                               greatest(rod_.compliances(piece.a.s).moment);
    const std::array sizes{scales_.translation + turn * piece.length, scales_.force, scales_.moment,
                           turn / 2, 1.0};
    Rod::Values tolerance{};
    for (std::size_t k = 0; k < tolerance.size(); ++k)
      tolerance[k] = integration_accuracy * sizes[k / 3];
    tolerance[Rod::twist] = integration_accuracy * turn / scales_.size;
    tolerance[Rod::bimoment] = integration_accuracy * scales_.moment * line_.length();
    Carried y{.step = step_};
    add_part(y.value, Rod::force, piece.start.wrench.force);
    add_part(y.value, Rod::moment, piece.start.wrench.moment);
    add_part(y.value, Rod::rotation, piece.start.turn.v);
    y.value[Rod::scalar] = piece.start.turn.w;
    if (thin_) {
      y.value[Rod::twist] = piece.a.warping->twist_rate;
      y.value[Rod::bimoment] = piece.a.warping->bimoment;
    }
    span_.carry(piece.i, to, tolerance, y, rate, jump);
    return y;
  }

  static Quaternion rotation_in(const Rod::Values& y) {
    return {y[Rod::scalar], part_of(y, Rod::rotation)};
  }

  // The angle by which the sections within a piece may be off. A plastic curvature is spread evenly
  // over it, which may misplace half of that.
  double blur_of(const Piece& piece) const {
    if (piece.bending.given) return scales_.rotation;
    const Vector3& plastic = piece.bending.plastic;
    return piece.angle_doubt + piece.length * std::hypot(plastic[1], plastic[2]) / 2;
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
    const Vector3 gap = gap_of(piece, y);
    const double sway = norm(gap) + piece.reach * blur_of(piece);
    const double bed_force = piece.length * std::max(rod_.bed.k[0], rod_.bed.k[1]) *
                             (sway + displacement_accuracy * scales_.translation);
    unbalanced_.force_allowance += bed_force;
    unbalanced_.moment_allowance += bed_force * piece.length;
    if (!is_linear()) {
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
    const Quaternion reached = rotation_in(y.value);
    gap_.sum = gap_.sum + (1 / piece.growth) * gap_of(piece, y);
    kink_.sum = kink_.sum + (1 / piece.growth) * turn_between(reached, piece.end.turn);
    gap_.allowance +=
        norm(part_of(y.error, Rod::shift)) + piece.reach * blur_of(piece) + piece.stretch_doubt;
    kink_.allowance +=
        2 * (norm(part_of(y.error, Rod::rotation)) + y.error[Rod::scalar] * norm(reached.v)) +
        piece.angle_doubt;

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
    if (!piece.bending.warps) return;
    const auto compare = [&](std::size_t k, double reported, double scale) {
      audit_.note(Audit::sections, claim_, std::abs(reported - y.value[k]) - y.error[k],
                  piece.growth * scale, audit_.place("the bimoment of ", m_));
    };
    compare(Rod::twist, piece.b.warping->twist_rate,
            scales_.rotation / line_.length() + share * scales_.moment * piece.soft.moment[0]);
    compare(Rod::bimoment, piece.b.warping->bimoment, scales_.moment * line_.length());
  }

  // The parts of the torque add up. At a step in the section, a station may belong to either side.
  void check_torque(const Station& at) const {
    const Warping& own = *at.warping;
    const auto misfit = [&](double s) {
      const Walls walls = rod_.walls_at(s);
      const double unwarped = std::abs(own.torque) + std::abs(own.bimoment) / line_.length();
      return std::abs(own.torque - rod_.torsion_at(at, s).warping_torque(own.twist_rate)) +
             std::abs(own.saint_venant_torque - walls.GJ * own.twist_rate) +
             (walls.EIw == 0 ? unwarped : 0);
    };
    audit_.note(Audit::sections, claim_,
                std::min(misfit(std::max(at.s - Span::near, 0.0)),
                         misfit(std::min(at.s + Span::near, 1.0))),
                scales_.moment, audit_.place("the parts of the torque of ", m_));
  }

  void check_capacity(const Station& at) const {
    // A solver's fibres cut the section more coarsely at a hinge than they need to elsewhere.
    constexpr double capacity_doubt = 2e-3;
    audit_.note(Audit::sections, {claim_.strict, claim_.doubt + capacity_doubt},
                yielding_.plastic_usage(at) - 1, 1, audit_.place("the plastic capacity of ", m_));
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
    // A hinge's rotation is spread over the piece as a parabola, on which N has an arm that it has
    // not on the true shape.
    const double bowing =
        piece.bending.given && !is_linear()
            ? std::abs(a.force[0] * piece.bending.mean[2]) * std::pow(piece.length, 2) / 2
            : 0;
    const auto usage_at = [&](double t) {
      const double s = a.s + t * (b.s - a.s);
      return yielding_.usage(s, carry(piece, s).value[Rod::moment + 2] + t * misfit) -
             yielding_.usage(s, bowing * t * (1 - t));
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
    // A point moment at the very end acts on the joint, and no section carries the jump.
    if (piece.b.s == 0 || piece.a.s == 1) return;
    const double excess = peak_usage(piece, y) - 1;
    const Claim claim{hinged_ && (is_linear() || !member_.divisions),
                      is_linear() && line_.is_straight() ? 0 : hinge_doubt};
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
  bool thin_;  // it is thin-walled
  Rod rod_;
  Yielding yielding_;
  bool hinged_;  // it yields at plastic hinges, wherever its moment is greatest
  Claim claim_;  // of its law
  MemberEnds ends_;
  double step_ = 1;  // of the integration, from the last piece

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
