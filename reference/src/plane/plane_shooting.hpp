// Multiple shooting for a plane frame, whose rotations add up.
#pragma once

#include "frame/shooting.hpp"
#include "transfer.hpp"

namespace equipath::reference {

// (ux, uy, rz, nx, ny, M) at a section of a rod.
using SectionState = std::array<double, 6>;

class PlaneShooting final : public Shooting {
 public:
  using Answer = Result;

  // In model.cpp. Throws ModelError for what only the plane equations do not cover.
  static Frame frame_of(const Model& model, const Options& options);

  // In equations.cpp.
  explicit PlaneShooting(Variant variant, std::vector<Hold> at_rest = {})
      : Shooting(std::move(variant), std::move(at_rest)) {}
  Chord chord_of(const Segment& segment, const Vector& x) const override;
  Vector adopt(const System& other, const Vector& x) const override;
  // At fractions of a rod in rising order, each before any point load there.
  std::vector<SectionState> sections(const Vector& x, std::size_t member,
                                     const std::vector<double>& places) const;
  // Whether a nodal coordinate is the model's freedom itself.
  static bool is_freedom(std::size_t, const Vector&) { return true; }

  // In states.cpp.
  State state(const Vector& x, std::optional<int> index) const;
  // A small change of the unknowns at x, as a shape whose largest translation at a station is +1.
  Shape mode(const Vector& x, const Vector& change) const;
  double sense_of(const Vector& x, const Vector& change) const override;

 private:
  SystemPtr varied(Variant variant, std::vector<Hold> at_rest) const override;
  void add_rod(const Segment& segment, const Vector& x, Accuracy accuracy,
               Assembly& assembly) const override;
  void tie_chain(const Segment& chain, std::size_t end, const Vector& x,
                 Assembly& assembly) const override;
  void close_chord(const Segment& segment, const Vector& x, const Chord& chord,
                   Assembly& assembly) const override;
  Turning turning_of(std::size_t joint, const Slips& slips, const space::Axes& axes,
                     const Vector& x, Columns& columns) const override;
  void add_turning(const Vector& x, Assembly& assembly) const override;
  double radians(const Segment& segment, const Vector& x, bool integrated) const override;
  InitialValues initial_values(const Segment& segment, const Vector& x) const;
};

}  // namespace equipath::reference
