#include "elements/plane/adapter.hpp"

#include "elements/plane/exact.hpp"
#include "elements/plane/loads.hpp"

namespace equipath::detail {
namespace {

constexpr double rate_step = 1e-6;  // the strain over which forces are differenced by the load

Segment segment_of(const Placement& placement, const Section* section) {
  Segment segment{.section = section,
                  .chord = placement.chord.head<2>(),
                  .kinematics = placement.kinematics,
                  .order = placement.order,
                  .gauss_points = placement.plane_member->gauss_points,
                  .carry_forces = placement.carry_forces,
                  .has_pressure = placement.pressure != Pressure::none,
                  .geometry = placement.geometry,
                  .from = placement.from,
                  .to = placement.to,
                  .only = placement.member->only,
                  .length = placement.member->length,
                  .pressure_varies = placement.pressure == Pressure::varies_within_elements,
                  .stiff = placement.stiff,
                  .least_compliance = placement.least_compliance,
                  .yielding = placement.yielding};
  const double sweep = placement.axis->sweep[2] * (placement.to - placement.from);
  if (sweep != 0 || placement.tilt) {
    segment.bend = [sweep, tilt = placement.tilt](double xi) {
      return sweep * xi + (tilt ? tilt(xi).z() : 0);
    };
  }
  return segment;
}

class Adapter final : public FiniteElement {
 public:
  Adapter(const ElementType& type, const Placement& placement)
      : type_(type),
        chord_(placement.chord.head<2>()),
        axial_stiffness_(placement.axial_stiffness),
        piece_(placement.piece),
        pressure_(placement.pressure) {
    const Section* section = placement.plane_section;
    if (type.info.bar && is_tapered(*placement.section))
      prismatic_ = std::make_unique<Section>(as_stiff_as_prismatic(*section, *placement.division));
    element_ = type.make(segment_of(placement, prismatic_ ? prismatic_.get() : section));
    rod_ = dynamic_cast<Rod*>(element_.get());
    if (placement.member->foundation) bed_ = &dynamic_cast<ExactRod&>(*rod_).lay_on_bed(placement);
    inner_ = {element_->inner(), placement.spare_orders};
    length_ = element_->arc_length().value_or(chord_.norm());
  }

  Inner inner() const override { return inner_; }
  double length() const override { return length_; }

  void respond(const LocalState& at, Wanted wanted, Response& response) const override {
    const ElementState state = state_of(at);
    ElementResponse own{{response.force.data(), state.unknowns.size()}, response.tangent};
    ask(state, wanted, own);
    response.failure = own.failure;
    if (pressure_ != Pressure::none) {
      const double base = load_under(0).pressure;
      add_pressure_resultant({base, load_under(1).pressure - base}, chord_, at, response);
    }
    // The element carries the rest of that resultant as its last two unknowns.
    if (pressure_ == Pressure::varies_within_elements) {
      response.resultant.head<2>() += at.unknowns.tail<2>();
      response.resultant_slope.rightCols<2>().setIdentity();
    }
    if (bed_ != nullptr) bed_->add_ends(at, response);
    if (response.wants_rate && strain_rate_ != 0) add_load_rate(state, at.factor, response);
  }

  void describe(const LocalState& at, bool with_forces,
                std::span<CrossSection> sections) const override {
    thread_local std::vector<double> fractions;
    fractions.clear();
    for (const CrossSection& section : sections) fractions.push_back(section.xi);
    std::vector<Slice> slices = slices_at(state_of(at), fractions);
    const bool adds_forces = with_forces && !type_.info.bar;
    if (adds_forces && !slices.front().forces) add_beam_forces(at, fractions, slices);
    for (auto section = sections.begin(); const Slice& slice : slices) {
      section->position.head<2>() = slice.position;
      section->axes.topLeftCorner<2, 2>() << slice.normal, left_of(slice.normal);
      section->displacement.head<2>() = slice.displacement;
      section->rotation.z() = slice.rotation;
      section->yielded = {slice.yielded, slice.plastic_strain};
      if (adds_forces && slice.forces) {
        section->force.head<2>() += slice.forces->head<2>();
        section->moment.z() += slice.forces->z();
      }
      ++section;
    }
  }

  double discretisation_error(const LocalState& at, double scale) const override {
    return element_->discretisation_error(state_of(at), scale);
  }

  bool has_history() const override { return rod_ == nullptr || has_switches(); }
  void commit(const LocalState& at) override { element_->commit(state_of(at)); }
  bool has_switches() const override { return rod_ != nullptr && rod_->has_switches(); }
  void switches(const LocalState& at, std::vector<Switch>& all) override {
    rod_->switches(state_of(at), all);
  }
  void keep_regime(bool keeps) override {
    if (has_switches()) rod_->keep_regime(keeps);
  }
  double steps_for(const LocalState& change) const override {
    return rod_->steps_for(state_of(change));
  }

 private:
  void ask(const ElementState& state, Wanted wanted, ElementResponse& response) const {
    rod_ != nullptr ? rod_->answer(state, wanted, response) : element_->respond(state, response);
  }

  void sum_loads() override {
    if (rod_ != nullptr) rod_->load(*loads_, piece_);
    const LoadValues rates = loads_->rate_sizes();
    const double force = rates.head<2>().sum() + rates[pressure_row];
    strain_rate_ = rates[strain_row] +
                   loads_->length() * (rates[plane_curvature_row] + force / axial_stiffness_);
    // Forces are linear in a couple, so any step will do for it.
    if (strain_rate_ == 0 && loads_->has_couples()) strain_rate_ = rate_step;
  }

  ElementLoad load_under(double factor) const {
    if (loads_->empty()) return {};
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

  ElementState state_of(const LocalState& at) const {
    // Linear kinematics has no stress stiffness to leave out.
    const bool linear = !at.theory.large && !at.theory.second_order && !at.theory.prestressed;
    return {{at.unknowns.data(), end_unknowns + inner_.size()},
            load_under(at.factor),
            at.theory.tangent,
            at.theory.stressed || linear};
  }

  // Forces are at most quadratic in line loads and pressure, so a central difference is exact for
  // them, and good to 1e-10 for initial strains. No element needs to know its load's derivative.
  void add_load_rate(ElementState state, double factor, Response& response) const {
    // The step strains a member a little, or changes a hanging cable's tension by 1e-4 of itself.
    double strain = rate_step;
    if (type_.features.cable && loads_->has_forces()) {
      const Vector2d last = response.force.head<2>();
      const double tension = std::hypot(last.norm(), (last + length_ * state.load.line).norm());
      strain = std::max(1e-4 * tension / axial_stiffness_, 1e-14);
    }
    for (const double step : {strain / strain_rate_, -strain / strain_rate_}) {
      state.load = load_under(factor + step);
      response.load_rate.head(state.unknowns.size()) += force_in(state) / (2 * step);
    }
  }

  // It holds until this thread's next call.
  Eigen::Map<Vector> force_in(const ElementState& state) const {
    thread_local ResponseBuffer buffer;
    const Response room = buffer.zeros(state.unknowns.size(), state.unknowns.size());
    ElementResponse response{room.force, room.tangent};
    ask(state, Wanted::force, response);
    return response.force;
  }

  std::vector<Slice> slices_at(const ElementState& state, std::span<const double> fractions) const {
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

  // From the equilibrium of the part beyond each slice. The last one is the element's end.
  void add_beam_forces(const LocalState& at, std::span<const double> fractions,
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

  const ElementType& type_;
  std::unique_ptr<const Section> prismatic_;  // which stands for a tapered bar's section
  std::unique_ptr<Element> element_;
  Rod* rod_ = nullptr;  // the element, if it is one
  const Bed* bed_ = nullptr;
  Inner inner_;
  Vector2d chord_;
  double length_ = 0;
  double axial_stiffness_;
  Index piece_;
  Pressure pressure_;
  double strain_rate_ = 0;  // the size of the load's derivative, as a strain
};

}  // namespace

std::unique_ptr<FiniteElement> adapt(const ElementType& type, const Placement& placement) {
  return std::make_unique<Adapter>(type, placement);
}

}  // namespace equipath::detail
