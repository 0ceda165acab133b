// Real stiffnesses would only blur what the geometry decides. So each condition that a member or a
// spring sets is given the stiffness 1.
#include "frame/mobility.hpp"

#include <algorithm>

#include "frame/equations.hpp"
#include "frame/ties.hpp"
#include "path/modes.hpp"

namespace equipath::detail {
namespace {

constexpr double no_strain = 1e-7;  // per unit of motion or misfit
constexpr int inverse_iterations = 4;

Terms operator-(Terms a, const Terms& b) {
  for (const auto [index, factor] : b) a.push_back({index, -factor});
  return a;
}

// Linear conditions row·u = 0 on the joint freedoms u, as springs of stiffness 1.
template <class Number>
class Conditions {
 public:
  // A shift of the diagonal keeps the matrix invertible. Translations count in units of `length`.
  Conditions(const std::vector<Terms>& rows, const Freedoms& freedoms,
             const std::vector<bool>& held, double length)
      : rows_(rows), constraints_(dependence_of(freedoms, held).constraints()) {
    constexpr double shift = std::is_same_v<Number, Wide> ? 1e-22 : 1e-13;  // above round-off
    for (const Terms& row : rows) {
      for (const Term& term : row) blocks_.add(term.index);
      blocks_.close();
    }
    equations_.emplace(constraints_, blocks_, Symmetry::exact, 1);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      Number* entry = equations_->stiffness(i);
      for (const Term& a : rows[i]) {
        for (const Term& b : rows[i])
          *entry++ = Number(a.factor) * b.factor * (&a == &b ? 1 + shift : 1);
      }
    }
    equations_->factorize(Vector::NullaryExpr(freedoms.size(), [&](Index i) {
      return shift / (is_rotation(freedoms[i].at) ? 1 : length * length);
    }));
  }

  // Inverse iteration; empty if even the softest motion strains something.
  Vector free_motion() const {
    if (constraints_.equations == 0) return {};
    Vector motion = arbitrary_vector(std::ssize(constraints_.terms), 0);
    for (int iteration = 0; iteration < inverse_iterations; ++iteration) {
      equations_->solve(motion.data(), {});
      motion /= motion.cwiseAbs().maxCoeff();
    }
    const auto holds = [&](const Terms& row) { return std::abs(strain(row, motion)) < no_strain; };
    return std::ranges::all_of(rows_, holds) ? motion : Vector();
  }

  // The motion that gives arbitrary values to the last rows, if the others leave those free.
  Vector motion_of_last(Index count) const {
    const Vector values = arbitrary_vector(count, 0);
    Vector motion = Vector::Zero(std::ssize(constraints_.terms));
    for (Index i = 0; i < count; ++i) {
      for (const auto [freedom, factor] : rows_.end()[i - count])
        motion[freedom] += factor * values[i];
    }
    equations_->solve(motion.data(), {});
    return motion;
  }

  // What is left of arbitrary misfits, when the joints have made as much way as they can.
  Vector misfits() const {
    Vector left = arbitrary_vector(std::ssize(rows_), 0);
    for (int iteration = 0; iteration < inverse_iterations; ++iteration) {
      std::vector<Number> values(constraints_.terms.size());
      for (Index i = 0; i < left.size(); ++i) {
        for (const auto [freedom, factor] : rows_[i]) values[freedom] += Number(factor) * left[i];
      }
      equations_->solve(values.data(), {});
      for (Index i = 0; i < left.size(); ++i) left[i] -= strain(rows_[i], values);
    }
    return left;
  }

 private:
  template <class Values>
  static double strain(const Terms& row, const Values& motion) {
    Number sum = 0;
    for (const auto [freedom, factor] : row) sum += motion[freedom] * factor;
    return static_cast<double>(sum);
  }

  const std::vector<Terms>& rows_;
  Constraints constraints_;
  Lists<Index> blocks_;
  std::optional<Equations<Number>> equations_;
};

Terms along(const Triple& places, const Vector3d& axis) {
  return {{places[0], axis[0]}, {places[1], axis[1]}, {places[2], axis[2]}};
}

// The spins of one member or one node alone. They can be thousands, and need no search.
std::vector<Terms> lone_spins(const Frame& frame, const Freedoms& freedoms,
                              const std::vector<bool>& held) {
  std::vector<Terms> spins;
  // Projections on the axes about which nothing is known to resist.
  std::vector<Matrix3d> free(frame.nodes.size(), Matrix3d::Identity());
  const auto resist = [&](std::size_t node, const Vector3d& axis) {
    const Vector3d part = free[node] * axis;
    if (part.norm() > no_strain) free[node] -= part * part.transpose() / part.squaredNorm();
  };
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    const space::Member& member = frame.members[m];
    if (frame.traits[m].bar) continue;
    const auto rolls = [&](int end) { return !member.through && member.ends[end].released[0]; };
    if (rolls(0) && rolls(1)) spins.push_back(freedoms.hinge_rotation(m, 0, 0));
    for (int end = 0; end < 2; ++end) {
      const Matrix3d axes = matrix_of(axes_at(frame.traits[m].axis, end));
      for (int k = rolls(1 - end) ? 1 : 0; k < 3; ++k) {
        if (!member.ends[end].released[k]) resist(member.nodes[end], axes.col(k));
      }
    }
  }
  for (const space::Diaphragm& diaphragm : frame.diaphragms) {
    for (const std::size_t node : diaphragm.nodes)
      resist(node, vector_of(diaphragm.normal).stableNormalized());
  }
  for_each_attached(frame, [&](space::Freedom at) {
    if (is_rotation(at)) free[at.node].setZero();
  });
  for (std::size_t node = 0; node < free.size(); ++node) {
    for (int k = 0; k < 3; ++k) {
      if (held[freedoms.rotations(node)[k]]) resist(node, freedoms.support_axes(node).col(k));
    }
    while (freedoms.turns(node) && free[node].trace() > 0.5) {
      Index most = 0;
      free[node].diagonal().maxCoeff(&most);
      const Vector3d axis = free[node].col(most).normalized();
      spins.push_back(along(freedoms.rotations(node), axis));
      resist(node, axis);
    }
  }
  return spins;
}

// The first node that turns by a tenth of the most, or else the end that turns most.
Terms measure_of(const Frame& frame, const Freedoms& freedoms, const Vector& motion) {
  for (std::size_t node = 0; node < frame.nodes.size(); ++node) {
    const Vector3d turn = gathered(freedoms.rotations(node), motion);
    if (turn.norm() > 0.1) return along(freedoms.rotations(node), turn.normalized());
  }
  Index most = 0;
  motion.cwiseAbs().maxCoeff(&most);
  return {{most, 1}};
}

// That no member bends or twists, and no spring is strained, while no node moves.
std::vector<Terms> conditions_on_spins(const Frame& frame, const Freedoms& freedoms) {
  std::vector<Terms> rows;
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    for (int k = 0; k < 3 && !frame.traits[m].bar; ++k) {
      const Vector3d axis = vector_of(frame.traits[m].axis.axes[k]);
      rows.push_back(freedoms.end_rotation(m, 0, axis) - freedoms.end_rotation(m, 1, axis));
      if (k > 0 || frame.members[m].through) rows.push_back(freedoms.end_rotation(m, 0, axis));
      for (int end = 0; end < 2; ++end) {
        if (frame.members[m].ends[end].springs[k])
          rows.push_back(freedoms.hinge_rotation(m, end, k));
      }
    }
  }
  for (const space::Spring& spring : frame.springs) rows.push_back(freedoms.extension_of(spring));
  return rows;
}

// Which freedoms are held while only the rotations are free.
std::vector<bool> without_translations(const Freedoms& freedoms, std::vector<bool> held) {
  for (Index i = 0; i < freedoms.size(); ++i) held[i] = held[i] || !is_rotation(freedoms[i].at);
  return held;
}

ModelError overconstraint_error(const std::vector<std::string>& names, std::size_t step) {
  constexpr std::size_t listed = 8;
  std::string others;
  for (std::size_t i = 1; i < std::min(names.size(), listed); ++i)
    others += (i == 1 ? " together with '" : ", '") + names[i] + "'";
  return {"members." + names[0],
          "the rigid member is overconstrained" + others +
              (names.size() > listed ? " and more" : "") +
              (step == 0 ? "" : " in step " + std::to_string(step + 1)) +
              ", so nothing decides its forces; add a hinge, free a support, or give it a section"};
}

}  // namespace

std::vector<Terms> free_spins(const Frame& frame, const Freedoms& freedoms,
                              const std::vector<bool>& held) {
  const std::vector<bool> still = without_translations(freedoms, held);
  std::vector<Terms> rows = conditions_on_spins(frame, freedoms);
  std::vector<Terms> spins = lone_spins(frame, freedoms, held);
  rows.insert(rows.end(), spins.begin(), spins.end());
  for (;;) {
    const Vector motion = Conditions<double>(rows, freedoms, still, 1).free_motion();
    if (motion.size() == 0) return spins;
    rows.push_back(spins.emplace_back(measure_of(frame, freedoms, motion)));
  }
}

std::optional<std::string> rolling_member(const Frame& frame, const Freedoms& freedoms,
                                          const std::vector<bool>& held,
                                          const std::vector<Terms>& spins) {
  if (spins.empty()) return std::nullopt;
  std::vector<Terms> rows = conditions_on_spins(frame, freedoms);
  rows.insert(rows.end(), spins.begin(), spins.end());
  const Vector motion = Conditions<double>(rows, freedoms, without_translations(freedoms, held), 1)
                            .motion_of_last(std::ssize(spins));
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    const space::Section& section = frame.section_of(m);
    const auto is_round_at = [&](double s) {
      return section.Iy * section.taper.Iy(s) == section.Iz * section.taper.Iz(s);
    };
    const bool is_round = std::ranges::all_of(std::array{0.0, 0.4142, 1.0}, is_round_at) &&
                          section.shear_area_y == section.shear_area_z;
    if (frame.traits[m].bar || is_round) continue;
    double roll = 0;
    const Vector3d axis = vector_of(frame.traits[m].axis.axes[0]);
    for (const auto [freedom, factor] : freedoms.end_rotation(m, 0, axis))
      roll += factor * motion[freedom];
    if (std::abs(roll) > no_strain) return frame.members[m].name;
  }
  return std::nullopt;
}

// The rigid members are taken alone and given arbitrary misfits. Those that the joints cannot make
// way for are overconstrained.
void refuse_overconstraint(const Frame& frame, const Freedoms& freedoms) {
  double longest = 0;
  for (const MemberTraits& member : frame.traits)
    longest = std::max(longest, member.features.rigid ? member.axis.length : 0);
  std::vector<Terms> rows;
  std::vector<std::size_t> owners;  // by row
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    const auto [first, second] = frame.members[m].nodes;
    const Vector3d chord = frame.position_of(second) - frame.position_of(first);
    for (int k = 0; k < 3 && frame.traits[m].features.rigid; ++k) {
      const Vector3d axis = Vector3d::Unit(k);
      if (freedoms.rotations(first)[k] != none)
        rows.push_back(freedoms.end_rotation(m, 0, axis) - freedoms.end_rotation(m, 1, axis));
      if (freedoms.translations(first)[k] != none) {
        rows.push_back(Terms{{freedoms.translations(m, 1)[k], 1 / longest},
                             {freedoms.translations(m, 0)[k], -1 / longest}} -
                       freedoms.end_rotation(m, 0, chord.cross(axis) / longest));
      }
    }
    owners.resize(rows.size(), m);
  }
  for (std::size_t step = 0; step < frame.steps.size() && !rows.empty(); ++step) {
    if (step > 0 && freedoms.held_in(step) == freedoms.held_in(step - 1)) continue;
    const Vector left = Conditions<Wide>(rows, freedoms, freedoms.held_in(step), longest).misfits();
    std::vector<std::string> names;
    for (Index i = 0, named = none; i < left.size(); ++i) {
      if (std::abs(left[i]) <= no_strain || (named != none && owners[named] == owners[i])) continue;
      names.push_back(frame.members[owners[i]].name);
      named = i;
    }
    if (!names.empty()) throw overconstraint_error(names, step);
  }
}

}  // namespace equipath::detail
