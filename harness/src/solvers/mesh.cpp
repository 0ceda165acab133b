#include "solvers/mesh.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "equipath/axis.hpp"
#include "equipath/space/axis.hpp"
#include "format/variant.hpp"

namespace equipath::harness {
namespace {

constexpr double same_place = 1e-12;

// From `from` to `to`, both included, without the cuts that lie beyond them or coincide.
std::vector<double> sorted_between(std::vector<double> cuts, double from, double to) {
  std::ranges::sort(cuts);
  std::vector<double> kept{from};
  for (const double s : cuts) {
    if (s > kept.back() + same_place && s < to - same_place) kept.push_back(s);
  }
  kept.push_back(to);
  return kept;
}

// Equal parts between each two cuts, at least `count` to a length of 1.
std::vector<double> subdivided(const std::vector<double>& cuts, int count) {
  std::vector<double> fractions{cuts.front()};
  for (std::size_t k = 1; k < cuts.size(); ++k) {
    const double length = cuts[k] - cuts[k - 1];
    const int parts = static_cast<int>(std::ceil(count * length - 1e-9));
    for (int i = 1; i < parts; ++i) fractions.push_back(cuts[k - 1] + length * i / parts);
    fractions.push_back(cuts[k]);
  }
  return fractions;
}

template <class M>
std::vector<std::vector<double>> corners_by_member(const M& model) {
  std::vector<std::vector<double>> corners(model.members.size());
  const auto add = [&](std::size_t m, const std::vector<double>& more) {
    corners[m].insert(corners[m].end(), more.begin(), more.end());
  };
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const auto* section = section_of(model, model.members[m]);
    if (section == nullptr) continue;
    add(m, section->taper.yield.corners);
    if constexpr (DimensionOf<M>::is_space) add(m, section->taper.Iw.corners);
    for_properties(*section, [&](std::string_view, double, const Profile& profile) {
      add(m, profile.corners);
    });
  }
  for (const auto& step : model.steps) {
    for (const auto& load : step.point_loads) add(load.member, {load.at});
    for (const auto& load : step.member_loads) {
      add(load.member, sorted_between(load.profile.corners, load.from, load.to));
    }
  }
  return corners;
}

Point in_global_axes(Point given, LoadAxes axes, const Axis& axis, double s) {
  const double c = std::cos(axis.angle + s * axis.sweep);
  const double n = std::sin(axis.angle + s * axis.sweep);
  if (axes == LoadAxes::member) return {c * given.x - n * given.y, n * given.x + c * given.y};
  if (axes == LoadAxes::projected) return {std::abs(n) * given.x, std::abs(c) * given.y};
  return given;
}

space::Vector3 in_global_axes(const space::Vector3& given, LoadAxes axes, const space::Axis& axis,
                              double s) {
  const auto [x, y, z] = axes_at(axis, s);
  space::Vector3 global = given;
  for (std::size_t i = 0; i < 3; ++i) {
    if (axes == LoadAxes::member) global[i] = given[0] * x[i] + given[1] * y[i] + given[2] * z[i];
    if (axes == LoadAxes::projected) global[i] *= std::hypot(x[(i + 1) % 3], x[(i + 2) % 3]);
  }
  return global;
}

// A coordinate that the ends share stays exact, since solvers test whether a member is upright.
Point between(Point a, Point b, double s) {
  return {std::lerp(a.x, b.x, s), std::lerp(a.y, b.y, s)};
}

space::Vector3 between(const space::Vector3& a, const space::Vector3& b, double s) {
  return {std::lerp(a[0], b[0], s), std::lerp(a[1], b[1], s), std::lerp(a[2], b[2], s)};
}

Point bowed_point(Point on_axis, const Member& member, const Axis& axis, double s) {
  const Point off =
      in_global_axes({0, member.bow * std::sin(std::numbers::pi * s)}, LoadAxes::member, axis, s);
  return {on_axis.x + off.x, on_axis.y + off.y};
}

space::Vector3 bowed_point(space::Vector3 point, const space::Member& member,
                           const space::Axis& axis, double s) {
  const space::Vector3 off =
      in_global_axes({0, member.bow[0], member.bow[1]}, LoadAxes::member, axis, s);
  for (std::size_t i = 0; i < 3; ++i) point[i] += std::sin(std::numbers::pi * s) * off[i];
  return point;
}

// The length of a bowed member up to each of many equal fractions of its axis; none without a bow.
template <class AnyMember, class AnyAxis>
std::vector<double> lengths_along_bow(const AnyMember& member, const AnyAxis& axis) {
  constexpr int chords = 2048;
  if (member.bow == decltype(member.bow){}) return {};
  const auto point = [&](int i) {
    const double s = 1.0 * i / chords;
    std::vector<double> at = coordinates_of(bowed_point(point_at(axis, s), member, axis, s));
    at.resize(3);
    return at;
  };
  std::vector<double> lengths{0};
  for (int i = 0; i < chords; ++i) {
    const std::vector<double> a = point(i);
    const std::vector<double> b = point(i + 1);
    lengths.push_back(lengths.back() + std::hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]));
  }
  return lengths;
}

// The fraction of the axis that lies beside the fraction s of the bowed length.
double beside_bow(const std::vector<double>& lengths, double s) {
  if (lengths.empty()) return s;
  const double length = s * lengths.back();
  const auto end = std::lower_bound(lengths.begin() + 1, lengths.end() - 1, length);
  const double beyond = (*end - length) / (*end - *std::prev(end));
  return (end - lengths.begin() - beyond) / (lengths.size() - 1);
}

// A vector of either dimension from its first components, times a factor.
template <class Vector, class Pointers>
Vector vector_from(const Pointers& parts, double factor = 1) {
  if constexpr (std::is_same_v<Vector, Point>) {
    return {factor * *parts[0], factor * *parts[1]};
  } else {
    return {factor * *parts[0], factor * *parts[1], factor * *parts[2]};
  }
}

// The first element that reaches to `s`.
std::size_t element_at(const std::vector<double>& fractions, double s) {
  const auto end = std::lower_bound(fractions.begin() + 1, fractions.end() - 1, s);
  return end - fractions.begin() - 1;
}

double fraction_of_element(const std::vector<double>& fractions, std::size_t element, double s) {
  const double from = fractions[element];
  const double to = fractions[element + 1];
  if (s <= from + same_place) return 0;
  return s >= to - same_place ? 1 : (s - from) / (to - from);
}

template <class Vector, class M>
MeshOf<Vector> cut_members(const M& model, int pieces) {
  MeshOf<Vector> mesh{.fractions = corners_by_member(model)};
  for (const auto& node : model.nodes) {
    const std::vector<double> at = coordinates_of(node);
    mesh.nodes.push_back(vector_from<Vector>(std::array{&at.front(), &at[1], &at.back()}));
  }
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const auto& member = model.members[m];
    std::vector<double>& fractions = mesh.fractions[m];
    std::vector<std::size_t>& chain = mesh.chains.emplace_back(1, member.nodes[0]);
    if (is_beam(member)) {
      fractions = subdivided(sorted_between(fractions, 0, 1), member.divisions.value_or(1));
      const auto axis = axis_of(model, member);
      const std::vector<double> lengths = lengths_along_bow(member, axis);
      for (std::size_t i = 1; i < (fractions.size() - 1) * pieces; ++i) {
        const double share = static_cast<double>(i % pieces) / pieces;
        chain.push_back(mesh.nodes.size());
        const double s = std::lerp(fractions[i / pieces], fractions[i / pieces + 1], share);
        const double along = beside_bow(lengths, s);
        const Vector on_axis = member.through ? point_at(axis, along)
                                              : between(mesh.nodes[member.nodes[0]],
                                                        mesh.nodes[member.nodes[1]], along);
        mesh.nodes.push_back(bowed_point(on_axis, member, axis, along));
      }
    } else {
      fractions = {0, 1};
    }
    chain.push_back(member.nodes[1]);
  }
  return mesh;
}

template <class Vector, class M, class Load>
std::vector<LoadPatchOf<Vector>> cut_load(const M& model, const MeshOf<Vector>& mesh,
                                          const Load& load) {
  const auto& member = model.members[load.member];
  const auto axis = axis_of(model, member);
  const std::vector<double>& fractions = mesh.fractions[load.member];
  std::vector<double> cuts =
      sorted_between(is_beam(member) ? fractions : load.profile.corners, load.from, load.to);
  // Three values describe no more of a varying load than they would on a beam.
  if (!is_beam(member) && (load.profile || member.through))
    cuts = subdivided(cuts, ready_divisions);

  std::vector<LoadPatchOf<Vector>> patches;
  for (std::size_t k = 1; k < cuts.size(); ++k) {
    const std::array places{cuts[k - 1], (cuts[k - 1] + cuts[k]) / 2, cuts[k]};
    const std::size_t element = element_at(fractions, places[1]);
    LoadPatchOf<Vector> patch{.element = element,
                              .from = fraction_of_element(fractions, element, places[0]),
                              .to = fraction_of_element(fractions, element, places[2]),
                              .factors = samples_of(load.profile, places[0], places[2])};
    for (std::size_t i = 0; i < places.size(); ++i) {
      const auto q = vector_from<Vector>(parts_of(load), patch.factors[i]);
      patch.q[i] = in_global_axes(q, load.axes, axis, places[i]);
      if constexpr (DimensionOf<M>::is_space) {
        patch.qm[i] = in_global_axes(load.qm, load.axes, axis, places[i]);
        for (double& part : patch.qm[i]) part *= patch.factors[i];
      }
    }
    patches.push_back(patch);
  }
  return patches;
}

template <class Vector, class M, class Load>
ElementForce<Vector> place_load(const M& model, const MeshOf<Vector>& mesh, const Load& load) {
  const std::vector<double>& fractions = mesh.fractions[load.member];
  const std::size_t element = element_at(fractions, load.at - same_place);
  const auto axis = axis_of(model, model.members[load.member]);
  return {element, fraction_of_element(fractions, element, load.at),
          in_global_axes(vector_from<Vector>(forces_of(load)), load.axes, axis, load.at)};
}

}  // namespace

template <class M>
M with_divisions(M model, int divisions) {
  if constexpr (std::is_same_v<M, AnyModel>) {
    model.visit([&](auto& frame) { frame = with_divisions(std::move(frame), divisions); });
  } else {
    for (auto& member : model.members) {
      if (is_beam(member) && !member.divisions) member.divisions = divisions;
    }
  }
  return model;
}
template Model with_divisions(Model, int);
template space::Model with_divisions(space::Model, int);
template AnyModel with_divisions(AnyModel, int);

AnyModel refined(AnyModel model, int level) {
  model.visit([&](auto& frame) {
    for (auto& member : frame.members) {
      if (is_beam(member))
        member.divisions =
            static_cast<int>(std::ceil(std::ldexp(member.divisions.value_or(1), level)));
    }
  });
  return model;
}

int divisions_of(const AnyModel& model) {
  int fewest = 0;
  model.visit([&](const auto& frame) {
    for (const auto& member : frame.members) {
      const int count = member.divisions.value_or(1);
      if (is_beam(member) && (fewest == 0 || count < fewest)) fewest = count;
    }
  });
  return fewest;
}

Mesh mesh_of(const Model& model, int pieces) { return cut_members<Point>(model, pieces); }

SpaceMesh mesh_of(const space::Model& model, int pieces) {
  return cut_members<space::Vector3>(model, pieces);
}

std::array<double, 3> samples_of(const Profile& profile, double from, double to) {
  const auto inside = [&](double s, double inwards) {
    const auto is_here = [&](double corner) { return std::abs(corner - s) <= same_place; };
    const bool may_jump = s == 0 || s == 1 || std::ranges::any_of(profile.corners, is_here);
    const double here = profile(s);
    const double beside = may_jump ? profile(s + inwards * 2 * same_place) : here;
    return std::abs(beside - here) < 1e-8 ? here : beside;
  };
  return {inside(from, 1), profile((from + to) / 2), inside(to, -1)};
}

std::vector<LoadPatch> patches_of(const Model& model, const Mesh& mesh, const MemberLoad& load) {
  return cut_load(model, mesh, load);
}

std::vector<LoadPatchOf<space::Vector3>> patches_of(const space::Model& model,
                                                    const SpaceMesh& mesh,
                                                    const space::MemberLoad& load) {
  return cut_load(model, mesh, load);
}

ElementForce<Point> element_force(const Model& model, const Mesh& mesh, const PointLoad& load) {
  return place_load(model, mesh, load);
}

ElementForce<space::Vector3> element_force(const space::Model& model, const SpaceMesh& mesh,
                                           const space::PointLoad& load) {
  return place_load(model, mesh, load);
}

space::Vector3 global_moment(const space::Model& model, const space::PointLoad& load) {
  return in_global_axes(load.moment, load.axes, axis_of(model, model.members[load.member]),
                        load.at);
}

}  // namespace equipath::harness
