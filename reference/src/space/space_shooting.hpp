// Multiple shooting for a space frame.
//
// The three rotational coordinates θ of a joint begin as its rotation vector, which is singular at
// a whole turn. Before that the joint gets a new chart, R = exp(θ - θ₀) R₀, in which θ goes on from
// where it was. The equations of θ are those of virtual work, so that conservative loads give a
// symmetric stiffness.
#pragma once

#include <map>

#include "equipath/space/result.hpp"
#include "frame/shooting.hpp"
#include "rod.hpp"

namespace equipath::reference {

struct Chart {
  Vector3 centre{};     // θ₀
  Quaternion origin{};  // R₀
};

// What a model asks of a node's rotation vector, in any of its steps.
struct RotationUse {
  bool pin = false;     // two components stay 0, so that rotations add up
  bool loaded = false;  // springs, links or supports act on single components
  bool target = false;  // a step ends at a value of one
};

inline Vector3 triple_at(const Vector& x, std::size_t first) {
  return {x[first], x[first + 1], x[first + 2]};
}

class SpaceShooting final : public Shooting {
 public:
  using Answer = space::Result;

  // In charts.cpp.
  static Frame frame_of(const space::Model& model, const Options& options);
  explicit SpaceShooting(Variant first);
  SpaceShooting(const SpaceShooting& like, Variant variant, std::vector<Hold> at_rest);
  SystemPtr next_stage(const std::vector<StepEnd>& done, const Vector& x,
                       double direction) const override;
  bool resolves(const Vector& x) const override;
  SystemPtr refined_for(const Vector& x) const override;
  Vector adopt(const System& other, const Vector& x) const override;
  // Whether a nodal coordinate is still the model's freedom itself.
  bool is_freedom(std::size_t coordinate, const Vector& x) const;

  // In equations.cpp.
  Chord chord_of(const Segment& segment, const Vector& x) const override;

  // In states.cpp.
  space::State state(const Vector& x, std::optional<int> index) const;
  // A small change of the unknowns at x, as a shape scaled as CriticalPoint::mode is.
  space::Shape mode(const Vector& x, const Vector& change) const;
  double sense_of(const Vector& x, const Vector& change) const override;

 private:
  // In charts.cpp. A joint is known by its first rotational coordinate.
  SystemPtr varied(Variant variant, std::vector<Hold> at_rest) const override;
  Chart chart_of(std::size_t joint) const;
  Quaternion rotation_of(std::size_t joint, const Vector& x) const;
  std::vector<std::size_t> turning_joints() const;
  RotationUse use_of(std::size_t joint) const;
  std::size_t count_held(std::size_t joint) const;
  bool needs_chart(std::size_t joint, const Vector& x) const;
  // Whether the forces on a joint's θ are the moment's own components.
  bool takes_moments(std::size_t joint) const;

  // In equations.cpp.
  class Attitude;
  void add_rod(const Segment& segment, const Vector& x, Accuracy accuracy,
               Assembly& assembly) const override;
  void tie_chain(const Segment& chain, std::size_t end, const Vector& x,
                 Assembly& assembly) const override;
  void close_chord(const Segment& segment, const Vector& x, const Chord& chord,
                   Assembly& assembly) const override;
  Turning turning_of(std::size_t joint, const Slips& slips, const space::Axes& axes,
                     const Vector& x, Columns& columns) const override;
  void add_turning(const Vector& x, Assembly& assembly) const override;
  void compose_prescribed(std::size_t node, const Vector& x, Assembly& assembly) const;
  double radians(const Segment& segment, const Vector& x, bool integrated) const override;
  // The displacement and the rotation at an end of a segment, with the forces at its start.
  RodSection<double> section_at(const Segment& segment, std::size_t end, const Vector& x) const;
  Shot shot_of(const Segment& segment, const Vector& x) const;

  // In states.cpp. At fractions of a rod in rising order, each before any point load there.
  std::vector<Cut> sections(const Vector& x, std::size_t member,
                            const std::vector<double>& places) const;
  std::vector<space::Station> stations(const Vector& x, std::size_t member) const;
  space::Shape shape(const Vector& x) const;
  std::pair<space::Shape, double> change_of_shape(const Vector& x, const Vector& change) const;

  std::shared_ptr<const std::vector<RotationUse>> uses_;  // of each node
  std::map<std::size_t, Chart> charts_;  // of the joints that have left their first
};

}  // namespace equipath::reference
