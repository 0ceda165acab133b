// What a result shows of a state and of a mode.
#include <numeric>

#include "parallel.hpp"
#include "space/assembly.hpp"

namespace equipath::space::fe {
namespace {

NodeValues values_of(std::size_t node, const Vector3d& first, const Vector3d& second) {
  return {node, {first[0], first[1], first[2], second[0], second[1], second[2]}};
}

// The largest of some vectors, signed as its largest part is; of near ties, the first.
class Leading {
 public:
  void consider(const Vector3d& candidate) {
    if (candidate.norm() > std::abs(size) * (1 + 1e-6)) {
      Index k = 0;
      while (std::abs(candidate[k]) * (1 + 1e-6) < candidate.cwiseAbs().maxCoeff()) ++k;
      size = std::copysign(candidate.norm(), candidate[k]);
    }
  }
  double size = 0;
};

}  // namespace

std::vector<NodeValues> Assembly::reactions(std::span<const std::size_t> nodes) const {
  std::vector<NodeValues> values;
  for (const std::size_t node : nodes) {
    const Index first = translation_of(node);
    const Matrix3d axes = joints_.support_axes(node);
    Vector3d attached = sums_.attached.segment<3>(first + 3);
    if (joints_.large && joints_.scalar[node] == none)
      attached = vector_by_spin(evaluated_.segment<3>(first + 3)).transpose() * attached;
    Vector3d force = axes.transpose() * sums_.forces.segment<3>(first);
    std::array<bool, 2> holds{};
    for (int k = 0; k < 6; ++k) {
      holds[k / 3] = holds[k / 3] || stage_.held[first + k];
      if (k < 3 && !stage_.held[first + k]) force[k] = 0;
    }
    if (!holds[0] && !holds[1]) continue;
    NodeValues& added = values.emplace_back(
        values_of(node, axes * force, sums_.moments.segment<3>(first + 3) + attached));
    for (int k = 0; k < 6; ++k) {
      if (!holds[k / 3] || (k < 3 && axes.isIdentity(0) && !stage_.held[first + k]))
        added.values[k].reset();
    }
  }
  return values;
}

Shape Assembly::shape(const Vector& state, std::span<const std::size_t> nodes,
                      bool with_members) const {
  Shape result;
  for (const std::size_t node : nodes) {
    result.nodes.push_back(values_of(node, state.segment<3>(translation_of(node)),
                                     joints_.large ? logarithm(joints_.quaternion(node, state))
                                                   : state.segment<3>(rotation_of(node))));
  }
  const Theory own(mesh_.model.geometry, layout_.kinematics == Kinematics::prestressed
                                             ? Kinematics::linear
                                             : layout_.kinematics);
  result.members.resize(with_members ? mesh_.members.size() : 0);
  detail::in_parallel(result.members.size(), threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t m = begin; m < end; ++m) {
      const Chain& chain = mesh_.members[m];
      result.members[m] = chain.stations({local_state(m, state), own, detail::factor_of(state)},
                                         state.segment<3>(translation_of(chain.member.nodes[0])),
                                         mesh_.members.size() > 1000 ? 2 : 16);
      result.members[m].shrink_to_fit();
    }
  });
  return result;
}

// Shapes are nonlinear in the unknowns, so the mode's is a central difference. Its rotations are
// spins about fixed axes.
double Assembly::mode_shape(const Vector& state, const Vector& mode, Shape& result) const {
  std::vector<std::size_t> nodes(mesh_.model.nodes.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  const double step = 1e-5 / detail::largest_motion(mesh_, mode);
  const Shape ahead = shape(state + step * mode, nodes, true);
  const Shape behind = shape(state - step * mode, nodes, true);
  const auto spin = [&](const Vector3d& a, const Vector3d& b) -> Vector3d {
    return joints_.large ? logarithm(times(exponential(a), conjugate(exponential(b)))) : a - b;
  };
  std::array<Leading, 2> leading;
  const auto take_differences = [&](double scale) {
    result = ahead;
    for (std::size_t m = 0; m < ahead.members.size(); ++m) {
      for (std::size_t i = 0; i < ahead.members[m].size(); ++i) {
        Station& at = result.members[m][i];
        const Station& other = behind.members[m][i];
        const Vector3d moved = scale * (vector_of(at.displacement) - vector_of(other.displacement));
        const Vector3d turned = scale * spin(vector_of(at.rotation), vector_of(other.rotation));
        at = {at.s, at.position, at.x_axis, at.y_axis, triple_of(moved), triple_of(turned)};
        leading[0].consider(moved);
        leading[1].consider(turned);
      }
    }
    for (const std::size_t node : nodes) {
      const auto rotation = [&](const Shape& of) {
        const auto& values = of.nodes[node].values;
        return Vector3d(values[3].value_or(0), values[4].value_or(0), values[5].value_or(0));
      };
      const Vector3d moved = scale * 2 * step * mode.segment<3>(translation_of(node));
      const Vector3d turned = scale * spin(rotation(ahead), rotation(behind));
      result.nodes[node] = values_of(node, moved, turned);
      leading[0].consider(moved);
      leading[1].consider(turned);
    }
  };
  take_differences(1);
  const bool translates = std::abs(leading[0].size) > 1e-8 * mesh_.size * std::abs(leading[1].size);
  const double scale = 1 / leading[translates ? 0 : 1].size;
  take_differences(scale);
  return 2 * step * scale;
}

}  // namespace equipath::space::fe
