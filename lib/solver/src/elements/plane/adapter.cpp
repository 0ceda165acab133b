#include "elements/plane/adapter.hpp"

#include "elements/plane/rod_point.hpp"
#include "elements/registry.hpp"

namespace equipath::detail {
namespace {

constexpr double rate_step = 1e-6;  // the strain over which forces are differenced by the load

}  // namespace

PlaneElement::PlaneElement(const ElementType& type, const Model& model, const Placement& placement)
    : type_(type),
      section_(&section_of(model, model.members[placement.member])),
      chord_(placement.chord.head<2>()),
      axial_stiffness_(placement.axial_stiffness),
      piece_(placement.piece),
      pressure_(placement.pressure) {
  const Member& member = model.members[placement.member];
  if (type.info.bar && is_tapered(*section_)) {
    own_section_ = std::make_unique<Section>(as_stiff_as_prismatic(*section_, *placement.division));
    section_ = own_section_.get();
  }
  Segment segment{.section = section_,
                  .chord = chord_,
                  .kinematics = placement.kinematics,
                  .order = placement.order,
                  .gauss_points = member.gauss_points,
                  .carry_forces = placement.carry_forces,
                  .has_pressure = pressure_ != Pressure::none,
                  .geometry = model.geometry,
                  .from = placement.from,
                  .to = placement.to,
                  .only = member.only,
                  .length = member.length,
                  .pressure_varies = pressure_ == Pressure::varies_within_elements,
                  .stiff = placement.stiff,
                  .least_compliance = placement.least_compliance,
                  .yielding = placement.yielding};
  const double sweep = placement.axis->sweep[2] * (placement.to - placement.from);
  if (sweep != 0 || placement.tilt) {
    segment.bend = [sweep, tilt = placement.tilt](double xi) {
      return sweep * xi + (tilt ? tilt(xi).z() : 0);
    };
  }
  element_ = type.make(segment);
  law_ = dynamic_cast<Switching*>(element_.get());
  rod_ = dynamic_cast<ExactRod*>(element_.get());
  if (placement.foundation) bed_ = &rod_->lay_on_bed(placement);
  inner_ = {element_->inner(), placement.spare_orders};
  length_ = element_->arc_length().value_or(chord_.norm());
}

void PlaneElement::load(const SpanLoads& loads) {
  loads_ = loads.empty() ? nullptr : &loads;
  if (rod_ != nullptr) rod_->take_couples(loads, piece_);
  if (loads.empty()) return;
  const LoadValues rates = loads.rate_sizes();
  const double force = rates.head<2>().sum() + rates[pressure_row];
  const double span = loads.length();
  strain_rate_ = rates[strain_row] + span * (rates[plane_curvature_row] + force / axial_stiffness_);
  // Forces are linear in a couple, so any step will do for it.
  if (strain_rate_ == 0 && loads.has_couples()) strain_rate_ = rate_step;
}

ElementLoad PlaneElement::load_under(double factor) const {
  if (loads_ == nullptr) return {};
  const std::span<const LoadPiece> pieces = loads_->pieces();
  const bool whole = type_.info.bar;
  ElementLoad load = uniform_load(whole || pieces.empty() ? loads_->mean().at(factor)
                                                          : pieces[piece_].term(0, factor));
  load.factor = factor;
  if (pieces.empty() || (!whole && pieces[piece_].series.base.cols() == 1)) return load;
  const LoadPiece& piece = pieces[piece_];
  load.skew = whole ? Vector2d(loads_->skew().at(factor).head<2>())
                    : Vector2d(piece.term(1, factor).head<2>() / 6);
  load.pieces = &piece;
  load.piece_count = whole ? pieces.size() : 1;
  return load;
}

ElementState PlaneElement::state_of(const LocalState& at) const {
  // Linear kinematics has no stress stiffness to leave out.
  const bool linear = !at.theory.large && !at.theory.second_order && !at.theory.prestressed;
  return {{at.unknowns.data(), end_unknowns + inner_.size()},
          load_under(at.factor),
          at.theory.tangent,
          at.theory.stressed || linear};
}

void PlaneElement::respond(const LocalState& at, Wanted /*wanted*/, Response& response) const {
  const ElementState state = state_of(at);
  ElementResponse own{{response.force.data(), state.unknowns.size()}, response.tangent};
  element_->respond(state, own);
  response.failure = own.failure;
  if (loads_ != nullptr && pressure_ != Pressure::none)
    add_pressure_resultant(at, state.load.pressure, response);
  if (bed_ != nullptr) bed_->add_ends(at, response);
  if (loads_ != nullptr && response.wants_rate && strain_rate_ != 0)
    add_load_rate(state, at, response);
}

// The mean pressure p has the resultant p J (r₂ - r₁), with the quarter turn J. An element carries
// the rest of it as its last two unknowns.
void PlaneElement::add_pressure_resultant(const LocalState& at, double pressure,
                                          Response& response) const {
  const Vector2d across = left_of(chord_ + (at.theory.large ? 1 : 0) * at.unknowns.head<2>());
  response.resultant.head<2>() = pressure * across;
  response.resultant_rate.head<2>() = (load_under(1).pressure - load_under(0).pressure) * across;
  if (at.theory.stressed) response.resultant_slope.leftCols<2>() = pressure * quarter_turn();
  if (pressure_ != Pressure::varies_within_elements) return;
  response.resultant.head<2>() += at.unknowns.tail<2>();
  response.resultant_slope.rightCols<2>().setIdentity();
}

// Forces are at most quadratic in line loads and pressure, so a central difference is exact for
// them, and good to 1e-10 for initial strains. No element needs to know its load's derivative.
void PlaneElement::add_load_rate(ElementState state, const LocalState& at,
                                 Response& response) const {
  // The step strains a member a little, or changes a hanging cable's tension by 1e-4 of itself.
  double strain = rate_step;
  if (type_.features.cable && loads_->has_forces()) {
    const Vector2d last = response.force.head<2>();
    const double tension = std::hypot(last.norm(), (last + length_ * state.load.line).norm());
    strain = std::max(1e-4 * tension / axial_stiffness_, 1e-14);
  }
  for (const double step : {strain / strain_rate_, -strain / strain_rate_}) {
    state.load = load_under(at.factor + step);
    response.load_rate.head(state.unknowns.size()) += force_in(state) / (2 * step);
  }
}

// It holds until this thread's next call.
Eigen::Map<Vector> PlaneElement::force_in(const ElementState& state) const {
  thread_local ResponseBuffer buffer;
  const Response room = buffer.zeros(state.unknowns.size(), state.unknowns.size());
  ElementResponse response{room.force, room.tangent};
  element_->respond(state, response);
  return response.force;
}

std::vector<Slice> PlaneElement::slices_at(const ElementState& state,
                                           std::span<const double> fractions) const {
  std::vector<Slice> slices;
  slices.reserve(fractions.size());
  const Vector2d normal = chord_.normalized();
  for (const double xi : fractions) {
    slices.push_back({.position = xi * chord_,
                      .normal = normal,
                      .displacement = xi * state.unknowns.head<2>(),
                      .rotation = std::lerp(state.unknowns[2], state.unknowns[3], xi)});
  }
  element_->shape(state, fractions, slices);
  return slices;
}

std::vector<Motion> PlaneElement::motions(const LocalState& at,
                                          std::span<const double> fractions) const {
  std::vector<Motion> result;
  result.reserve(fractions.size());
  for (const Slice& slice : slices_at(state_of(at), fractions))
    result.push_back({{slice.displacement.x(), slice.displacement.y(), 0}, {0, 0, slice.rotation}});
  return result;
}

// From the equilibrium of the part beyond each slice. The last one is the element's end.
void PlaneElement::add_beam_forces(const LocalState& at, std::span<const double> fractions,
                                   std::vector<Slice>& slices) const {
  constexpr int points = 6;  // with which a line load's moment is summed between two slices
  const auto place = [&](const Slice& slice) -> Vector2d {
    if (at.theory.large) return slice.position + slice.displacement;
    if (!at.theory.second_order) return slice.position;
    return slice.position + cross(slice.normal, slice.displacement) * left_of(slice.normal);
  };
  const ElementState state = state_of(at);
  const ElementLoad& load = state.load;
  const Vector4d end = force_in(state).head<4>();
  const bool loaded = load.pieces != nullptr || !load.line.isZero(0);
  double load_moment = 0;  // ∫ r × q ds over the part beyond the slice
  for (std::size_t i = slices.size(); i-- > 0;) {
    if (loaded && i + 1 < slices.size()) {
      const auto& rule = gauss_rule(points);
      const double width = fractions[i + 1] - fractions[i];
      std::array<double, points> inside{};
      for (int g = 0; g < points; ++g) inside[g] = fractions[i] + width * rule[g].position;
      const std::vector<Slice> on = slices_at(state, inside);
      for (int g = 0; g < points; ++g) {
        load_moment +=
            length_ * width * rule[g].weight * cross(place(on[g]), load_at(load, inside[g]).line);
      }
    }
    const Vector2d beyond = length_ * (load.line - load_up_to(load, fractions[i]).line);
    const Vector2d arm = place(slices.back()) - place(slices[i]);
    const Vector2d force = end.head<2>() + beyond + load.pressure * left_of(arm);
    const double moment = end[3] + cross(arm, end.head<2>()) + load_moment -
                          cross(place(slices[i]), beyond) + load.pressure * arm.squaredNorm() / 2;
    slices[i].forces.emplace(force.x(), force.y(), moment);
  }
}

void PlaneElement::add_stations(const LocalState& at, const Origin& origin,
                                std::span<const StationPlace> places,
                                std::vector<Station>& stations) const {
  const bool bar = type_.info.bar;
  const ElementState state = state_of(at);
  std::vector<double> fractions;
  fractions.reserve(places.size());
  for (const StationPlace& place : places) fractions.push_back(bar ? place.s : place.xi);
  std::vector<Slice> slices = slices_at(state, fractions);
  if (!bar && !slices.front().forces) add_beam_forces(at, fractions, slices);
  const Vector2d bar_end = bar ? Vector2d(force_in(state).head<2>()) : Vector2d::Zero();

  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto& [s, piece, xi, load, follows_jump] = places[i];
    const Slice& slice = slices[i];
    const Vector3d forces = slice.forces.value_or(Vector3d::Zero());
    Vector2d force = load.head<2>() + (bar ? bar_end : Vector2d(forces.head<2>()));
    // A pressure has no part along a bar.
    if (bar && loads_ != nullptr) force += loads_->beyond(piece, xi).at(at.factor).head<2>();
    const Vector2d normal = at.theory.large ? turned(slice.normal, slice.rotation) : slice.normal;
    Station& station =
        stations.emplace_back(Station{.s = s,
                                      .x = origin.position.x() + slice.position.x(),
                                      .y = origin.position.y() + slice.position.y(),
                                      .ux = origin.displacement.x() + slice.displacement.x(),
                                      .uy = origin.displacement.y() + slice.displacement.y(),
                                      .rz = slice.rotation,
                                      .N = force.dot(normal),
                                      .yielded = slice.yielded,
                                      .plastic_strain = slice.plastic_strain});
    if (type_.features.cable) {
      station.N = force.norm();
      if (station.N > 0)
        station.rz = std::atan2(cross(slice.normal, force), slice.normal.dot(force));
    }
    if (bar) continue;
    station.V = cross(normal, force);
    station.M = forces[2] + load[5];
    if (at.theory.second_order) {
      station.V = (station.V - station.N * station.rz) *
                  shear_magnifier(station.N, shear_compliance(*section_, s));
    }
  }
}

}  // namespace equipath::detail
