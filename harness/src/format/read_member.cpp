// A member: its element, its shape, and how its ends are joined.
#include <utility>

#include "format/readers.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// Which end of the member the node is, which `field` names.
std::size_t end_at(const std::array<std::size_t, 2>& ends, std::size_t node, const Field& field,
                   const std::string& name) {
  const std::size_t end = node == ends[0] ? 0 : 1;
  if (node != ends[end]) field.fail(in_quotes(name) + " is not an end of this member");
  return end;
}

std::array<bool, 2> read_hinges(const Field& list, const NameIndex& nodes,
                                const std::array<std::size_t, 2>& ends) {
  std::array<bool, 2> hinges{};
  for (const Field& hinge : list.one_or_more()) {
    const std::size_t end = end_at(ends, nodes.of_value(hinge), hinge, hinge.name());
    if (std::exchange(hinges[end], true)) hinge.fail("this hinge is given twice");
  }
  return hinges;
}

// A spring without stiffness is a release.
void read_end_spring(const Field& spring, bool& released, std::optional<double>& stiffness) {
  if (released) spring.fail("this end has a hinge; give it a hinge or a spring");
  if (spring.number() == 0) {
    released = true;
  } else {
    stiffness = spring.positive();
  }
}

// A hinge acts in bending about every axis that the model has, and not in torsion.
template <class D>
void read_releases(const Field& field, const NameIndex& nodes, typename D::Member& member) {
  const std::array<bool, 2> hinges = read_hinges(field["hinges"], nodes, member.nodes);
  for (const std::size_t end : {0, 1}) {
    for (std::size_t i = D::is_space ? 4 : 2; i < D::dofs.size(); ++i)
      *releases_of(member, end)[i] = hinges[end];
  }
  for (const Field& entry : field["end_releases"].members()) {
    const auto released =
        releases_of(member, end_at(member.nodes, nodes.of_key(entry), entry, entry.key()));
    for (const Field& motion : entry.one_or_more()) {
      if (!std::exchange(*released[motion.choice("release", motion_names<D>())], true)) continue;
      motion.fail(std::string("this motion is released twice; a hinge releases ") +
                  (D::is_space ? "ry and rz" : "rz"));
    }
  }
}

void read_foundation(const Field& field, Foundation& bed) {
  bed.k = field.allow({"k", "only"})["k"].positive();
}

void read_foundation(const Field& field, space::Foundation& bed) {
  refuse_all(field, Keys<1>{"k"}, "a foundation in space has ky and kz, along the section's axes");
  field.allow({"ky", "kz", "only"});
  bed.k = {field["ky"].number_or(0), field["kz"].number_or(0)};
}

void read_particulars(const Field& field, const NameIndex& nodes, Member& member) {
  field["gauss_points"].read(member.gauss_points);
  for (const Field& spring : field["end_springs"].members()) {
    const std::size_t end = end_at(member.nodes, nodes.of_key(spring), spring, spring.key());
    read_end_spring(spring, member.hinges[end], member.end_springs[end]);
  }
  field["bow"].read(member.bow);
}

// A spring that is one number acts in bending about both axes, as a hinge does.
void read_particulars(const Field& field, const NameIndex& nodes, space::Member& member) {
  const Names axes = names_of(space::Dof{}).last(3);
  for (const Field& entry : field["end_springs"].members()) {
    auto& end = member.ends[end_at(member.nodes, nodes.of_key(entry), entry, entry.key())];
    const bool by_axis = entry.is(Json::Type::object);
    for (std::size_t axis = by_axis ? 0 : 1; axis < 3; ++axis) {
      const Field spring = by_axis ? entry.allow(axes)[axes[axis]] : entry;
      if (spring) read_end_spring(spring, end.released[axis], end.springs[axis]);
    }
  }
  if (const Field y_axis = field["y_axis"]) member.y_axis = read_vector(y_axis);
  if (const Field bow = field["bow"]) member.bow = read_across(bow, "a bow");
  field["twist"].read(member.twist);
  if (member.element == "inelastic") {
    field["element"].fail(
        R"(plasticity in space beams needs "exact", and yield_stress with a shape or fibres)");
  }
}

}  // namespace

template <class D>
typename D::Member read_member(const Field& field, const NameIndex& nodes,
                               const NameIndex& sections) {
  if constexpr (D::is_space) {
    field.allow({"nodes", "section", "element", "divisions", "order", "y_axis", "twist", "hinges",
                 "end_releases", "end_springs", "through", "only", "length", "bow", "foundation"});
  } else {
    field.allow({"nodes", "section", "element", "divisions", "order", "gauss_points", "hinges",
                 "end_releases", "end_springs", "through", "only", "length", "bow", "foundation"});
  }
  const std::vector<Field> ends = field["nodes"].items(2);
  typename D::Member member{.name = field.key(),
                            .nodes = {nodes.of_value(ends[0]), nodes.of_value(ends[1])}};
  if (const Field element = field["element"]) member.element = read_element(element, true);
  if (kind_of(member) != MemberKind::rigid) {
    member.section = sections.of_value(field["section"]);
  } else if (field["section"]) {
    field["section"].fail("a rigid member has no section");
  }
  field["divisions"].read(member.divisions);
  field["order"].read(member.order);
  read_releases<D>(field, nodes, member);
  read_particulars(field, nodes, member);
  if (const Field through = field["through"]) read_coordinates(through, member.through.emplace());
  if (const Field bed = field["foundation"]) {
    read_foundation(bed, member.foundation.emplace());
    bed["only"].read(member.foundation->only);
  }
  field["only"].read(member.only);
  field["length"].read(member.length);
  return member;
}
template Member read_member<Plane>(const Field&, const NameIndex&, const NameIndex&);
template space::Member read_member<Space>(const Field&, const NameIndex&, const NameIndex&);

}  // namespace equipath::harness
