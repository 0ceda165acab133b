#include "path/structure.hpp"

#include <cmath>
#include <utility>

#include "path/time_limit.hpp"

namespace equipath::detail {
namespace {

bool is_same(const Vector& a, const Vector& b) { return a.size() == b.size() && a == b; }

}  // namespace

Balance Structure::balance(const Vector& state) {
  if (!is_same(state, evaluated_)) {
    Factors::Record unused;
    run({.matrix = {state}, .forces = true}, unused);
  }
  return balance_;
}

Factors Structure::linearise(Stiffness matrix) {
  const bool is_held = factorised_ && factorised_->with_forces &&
                       is_same(matrix.state, factorised_->matrix.state) &&
                       is_same(matrix.ground, factorised_->matrix.ground) &&
                       matrix.linearisation == factorised_->matrix.linearisation;
  if (!is_held) hold(std::make_shared<Factors::Record>(Factors::Record{std::move(matrix), true}));
  return {*this, factorised_};
}

Factors Structure::factorise(Stiffness matrix) {
  hold(std::make_shared<Factors::Record>(Factors::Record{std::move(matrix), false}));
  return {*this, factorised_};
}

void Structure::hold(const std::shared_ptr<Factors::Record>& record) {
  if (record == factorised_) return;
  TimeLimit::check();
  ++factorizations;
  record->response.resize(0);
  run({record->matrix, record->with_forces, true}, *record);
  factorised_ = record;
}

void Structure::run(const Request& request, Factors::Record& record) {
  evaluated_.resize(0);
  balance_.failure.clear();
  record.inertia = assemble(request, balance_);
  if (request.forces) {
    if (balance_.failure.empty() && !std::isfinite(balance_.residual.sum()))
      balance_.failure = "the internal forces are not finite numbers";
    evaluated_ = request.matrix.state;
  }
  record.failure = balance_.failure;
  if (record.failure.empty() && !record.inertia.regular())
    record.failure = "the tangent stiffness is singular";
}

std::vector<Switch> Structure::switches(const Vector& state) {
  if (!is_same(state, switched_)) switches_ = list_switches(switched_ = state);
  return switches_;
}

void Structure::commit(const Vector& state) {
  commit_laws(state);
  switched_.resize(0);
}

void Structure::set_regime(const Switch& bound, int regime) {
  *bound.regime = regime;
  forget();
}

bool Structure::raise_order(const Vector& state) {
  const bool raised = raise_elements(state);
  if (raised) forget();
  return raised;
}

void Structure::forget() {
  evaluated_.resize(0);
  switched_.resize(0);
  factorised_.reset();
}

int Factors::index() const {
  return structure_->layout().symmetric ? negative_pivots() : negative_pivots() & 1;
}

Vector Factors::solve(Vector forces) const { return solve(std::move(forces), 0); }

Vector Factors::response() const {
  if (!held_.empty()) return solve(Vector::Zero(state().size()), 1);
  structure_->hold(record_);
  if (record_->response.size() == 0) record_->response = solve(Vector::Zero(state().size()), 1);
  return record_->response;
}

// The condition c·u = 0, with c = HeldMode::force, adds a reaction along c. Most of that is
// subtracted from the forces before the solve, and the rest is projected out of the solution after
// it. A K that is singular along the mode then costs the other unknowns no digits.
Vector Factors::solve(Vector forces, double factor) const {
  structure_->hold(record_);
  for (const HeldMode& one : held_) forces -= one.deflection.dot(forces) * one.force;
  Vector change = structure_->solve(std::move(forces), factor);
  for (const HeldMode& one : held_) change -= one.force.dot(change) * one.deflection;
  return change;
}

// By Haynsworth's formula, the condition c·u = 0 removes a negative eigenvalue if c·K⁻¹c < 0.
Factors Factors::without(const std::vector<Vector>& modes) const {
  Factors held = *this;
  if (!held) return held;
  for (const Vector& mode : modes) {
    Vector force = mode.cwiseProduct(structure_->layout().unit.cwiseAbs2());
    const Vector deflection = held.solve(force);
    const double compliance = force.dot(deflection);
    held.held_.push_back({std::move(force), deflection / compliance});
    held.held_negatives_ += compliance < 0 ? 1 : 0;
    held.held_logarithm_ += std::log(std::abs(compliance));
  }
  return held;
}

Vector Factors::nodal_residual(const Vector& state) const {
  structure_->hold(record_);
  structure_->balance(state);
  return structure_->nodal_residual();
}

}  // namespace equipath::detail
