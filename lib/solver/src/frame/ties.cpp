#include "frame/ties.hpp"

namespace equipath::detail {
namespace {

// Each link comes before those that it names, so that a chain is solved without substitution.
void add_links(const Freedoms& freedoms, std::vector<Tie>& ties) {
  const std::vector<space::Link>& links = freedoms.frame().links;
  std::map<Index, std::size_t> link_of;
  std::map<Index, int> uses;
  for (std::size_t i = 0; i < links.size(); ++i) {
    link_of[freedoms.of(links[i].dependent)] = i;
    for (const auto& term : links[i].terms) ++uses[freedoms.of(term.freedom)];
  }
  std::vector<std::size_t> ready;
  for (const auto& [freedom, link] : link_of) {
    if (!uses.contains(freedom)) ready.push_back(link);
  }
  for (std::size_t k = 0; k < ready.size(); ++k) {
    const auto& [dependent, terms] = links[ready[k]];
    Tie& tie = ties.emplace_back(Tie{Tie::Kind::link, {{freedoms.of(dependent), 1}}, ready[k]});
    for (const auto& [at, factor] : terms) {
      const Index i = freedoms.of(at);
      tie.terms.push_back({i, -factor});
      if (--uses[i] == 0 && link_of.contains(i)) ready.push_back(link_of[i]);
    }
  }
}

void add_slide(const Freedoms& freedoms, std::size_t m, std::size_t end, std::vector<Tie>& ties) {
  const Triple& own = freedoms.translations(m, end);
  const Triple& joint = freedoms.translations(freedoms.frame().members[m].nodes[end]);
  for (int k = 0; k < 3 && own[k] != joint[k]; ++k) {
    Tie tie{Tie::Kind::slide, {{own[k], 1}, {joint[k], -1}}, m, end, Vector3d::Unit(k)};
    add_along(freedoms.slides(m, end), -end_section(freedoms.frame(), m, end).row(k).transpose(),
              tie.terms);
    ties.push_back(std::move(tie));
  }
}

void add_diaphragm(const Freedoms& freedoms, std::size_t d, const Vector& imperfection,
                   std::vector<Tie>& ties) {
  const Frame& frame = freedoms.frame();
  const std::vector<std::size_t>& nodes = frame.diaphragms[d].nodes;
  const Vector3d n = vector_of(frame.diaphragms[d].normal).stableNormalized();
  const Vector3d e = frame.spatial ? n.unitOrthogonal() : n.cross(Vector3d::UnitZ());
  const auto position = [&](std::size_t node) -> Vector3d {
    if (imperfection.size() == 0) return frame.position_of(node);
    return frame.position_of(node) + gathered(freedoms.translations(node), imperfection);
  };
  for (const std::size_t node : nodes) {
    const Vector3d r = position(node) - position(nodes[0]);
    for (int k = 0; k < (frame.spatial ? 2 : 1) && node != nodes[0]; ++k) {
      Tie tie{Tie::Kind::floor_shift, {}, d, node, k == 0 ? e : n.cross(e), r};
      add_along(freedoms.translations(node), tie.axis, tie.terms);
      add_along(freedoms.translations(nodes[0]), -tie.axis, tie.terms);
      if (frame.spatial) tie.terms.push_back({freedoms.angle_of(d), -tie.axis.dot(n.cross(r))});
      ties.push_back(std::move(tie));
    }
    if (!frame.spatial) continue;
    Tie& tie = ties.emplace_back(Tie{Tie::Kind::floor_turn, {}, d, node});
    add_along(freedoms.rotations(node), n, tie.terms);
    tie.terms.push_back({freedoms.angle_of(d), -1});
  }
}

}  // namespace

std::vector<Tie> ties_of(const Freedoms& freedoms, const Vector& imperfection) {
  const Frame& frame = freedoms.frame();
  std::vector<Tie> ties;
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    for (const std::size_t end : {0, 1}) add_slide(freedoms, m, end, ties);
  }
  add_links(freedoms, ties);
  for (std::size_t d = 0; d < frame.diaphragms.size(); ++d)
    add_diaphragm(freedoms, d, imperfection, ties);
  return ties;
}

Dependence dependence_of(const Freedoms& freedoms, const std::vector<bool>& held) {
  std::vector<Terms> rows;
  for (Tie& tie : ties_of(freedoms)) rows.push_back(std::move(tie.terms));
  return {freedoms, held, std::move(rows)};
}

Matrix3d end_section(const Frame& frame, std::size_t member, std::size_t end) {
  const auto s = static_cast<double>(end);
  Matrix3d perfect = matrix_of(axes_at(frame.traits[member].axis, s));
  const auto& bow = frame.traits[member].bow;
  return bow ? Matrix3d(matrix_of(exponential(bow->at(s).rotation)) * perfect) : perfect;
}

}  // namespace equipath::detail
