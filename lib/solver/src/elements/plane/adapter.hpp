// The public Element, as the frame sees it.
#pragma once

#include "elements/element.hpp"
#include "elements/plane/exact.hpp"
#include "elements/plane/hinged.hpp"
#include "elements/plane/loads.hpp"

namespace equipath::detail {

class PlaneElement final : public FiniteElement {
 public:
  PlaneElement(const ElementType& type, const Model& model, const Placement& placement);

  Inner inner() const override { return inner_; }
  double length() const override { return length_; }
  void load(const SpanLoads& loads) override;
  void respond(const LocalState& at, Wanted wanted, Response& response) const override;
  bool has_history() const override { return true; }
  void commit(const LocalState& at) override { element_->commit(state_of(at)); }
  std::vector<Motion> motions(const LocalState& at,
                              std::span<const double> fractions) const override;
  double discretisation_error(const LocalState& at, double scale) const override {
    return element_->discretisation_error(state_of(at), scale);
  }

  bool has_switches() const override { return law_ != nullptr; }
  void switches(const LocalState& at, std::vector<Switch>& all) override {
    law_->switches(state_of(at), all);
  }
  void keep_regime(bool keeps) override { law_->keep_regime(keeps); }
  double steps_for(const LocalState& change) const override {
    const auto* hinge = dynamic_cast<const MovingHinge*>(law_);
    return hinge != nullptr ? hinge->steps_for(state_of(change)) : 0;
  }

  // The places rise, and lie on this element.
  void add_stations(const LocalState& at, const Origin& origin,
                    std::span<const StationPlace> places, std::vector<Station>& stations) const;

 private:
  ElementLoad load_under(double factor) const;
  ElementState state_of(const LocalState& at) const;
  void add_pressure_resultant(const LocalState& at, double pressure, Response& response) const;
  void add_load_rate(ElementState state, const LocalState& at, Response& response) const;
  Eigen::Map<Vector> force_in(const ElementState& state) const;
  std::vector<Slice> slices_at(const ElementState& state, std::span<const double> fractions) const;
  void add_beam_forces(const LocalState& at, std::span<const double> fractions,
                       std::vector<Slice>& slices) const;

  const ElementType& type_;
  std::unique_ptr<const Section> own_section_;  // of a tapered bar
  const Section* section_;
  std::unique_ptr<Element> element_;
  Switching* law_ = nullptr;
  ExactRod* rod_ = nullptr;  // the element, if it is one
  const Bed* bed_ = nullptr;
  Inner inner_;
  Eigen::Vector2d chord_;
  double length_ = 0;
  double axial_stiffness_;
  Index piece_;
  Pressure pressure_;
  const SpanLoads* loads_ = nullptr;  // none without a load
  double strain_rate_ = 0;            // the size of the load's derivative, as a strain
};

}  // namespace equipath::detail
