#include "coverage.hpp"

#include <algorithm>
#include <string>

#include "loading.hpp"

namespace equipath::reference {
namespace {

constexpr std::size_t max_members = 2000;
constexpr std::ptrdiff_t max_yielding_rods = 100;
constexpr double thinnest_layer = 1e-10;  // as a share of the member, a hundred times same_place
constexpr double most_bed_radians = 490;  // each needs a segment

void check_bar_section(const space::Section& section, bool cable, Geometry geometry) {
  const std::string place = "sections." + section.name;
  if (section.yield_stress &&
      (cable || section.taper.E || section.taper.A || section.taper.yield)) {
    throw ModelError(place + ".yield_stress", std::string("the reference does not cover ") +
                                                  (cable ? "cables" : "tapered bars") +
                                                  " that yield");
  }
  const bool measured =
      section.strain != StrainMeasure::engineering || section.stress != StressMeasure::conjugate;
  const bool plain =
      !section.stress_law && !(measured && (cable || geometry == Geometry::nonlinear));
  if (plain || !(cable || section.taper.E || section.taper.A)) return;
  throw ModelError(place, std::string(cable ? "a cable" : "a tapered bar") +
                              " follows Hooke's law in engineering strain");
}

// A moment on a rotation that nothing resists would be lost.
void check_moments(const Structure& structure) {
  const Frame& model = structure.model;
  std::vector<StepEnd> done;
  const std::vector<double> zeros(structure.used.size());
  for (const space::Step& step : model.steps) {
    const Loading loading = loading_of(structure, done, 0, 1);
    for (const space::NodalLoad& load : step.nodal_loads) {
      for (const space::Dof dof : {space::Dof::rx, space::Dof::ry, space::Dof::rz}) {
        if (load.moment[index_of(dof) - 3] == 0) continue;
        const std::size_t i = structure.position_of({load.node, dof});
        const auto resists = [&](const auto& term) {
          return structure.used[term.first] || loading.held[term.first] || term.second == 0;
        };
        const bool turned = structure.on_support[i] != i;
        if (std::ranges::all_of(turned ? structure.combines[i] : Combination{{i, 1}}, resists))
          continue;
        throw ModelError(
            "nodes." + model.nodes[load.node].name,
            "it carries a moment, but nothing resists its rotation " + std::string(name_of(dof)));
      }
    }
    done.push_back({1, zeros, zeros});
  }
}

// The moment would be lost in the ties that keep the node upright.
void check_tilts(const Structure& structure) {
  for (const Tie& tie : structure.ties) {
    if (tie.kind != Tie::Kind::tilt) continue;
    for (const space::Step& step : structure.model.steps) {
      for (const space::NodalLoad& load : step.nodal_loads) {
        if (load.node != tie.at ||
            std::abs(dot(load.moment, tie.axis)) <= 1e-12 * norm(load.moment))
          continue;
        throw ModelError("nodes." + structure.model.nodes[tie.at].name,
                         "it carries a moment, but nothing resists its tilting");
      }
    }
  }
}

void check_member(const Frame& model, const MemberProperties& member, std::size_t position) {
  const auto refuse = [&](const std::string& what) {
    throw ModelError("members." + member.name, "the reference does not cover " + what);
  };
  if (member.layer < thinnest_layer) {
    refuse("boundary layers of warping under 1e-10 of the length; give Iw = 0");
  }
  if (!member.yields && member.bed.wave_number * member.length > most_bed_radians) {
    refuse("a foundation so stiff that L (k/EI)^(1/4) exceeds 490; divide the member");
  }
  const space::Member& given = model.members[position];
  const auto& [first, second] = given.ends;
  bool turned = false;
  for (const space::Step& step : model.steps) {
    for (const space::MemberLoad& load : step.member_loads) {
      turned |= load.member == position &&
                (load.qm != Vector3{} || load.offset != std::array<double, 2>{});
    }
    for (const space::PointLoad& load : step.point_loads) {
      turned |= load.member == position && load.offset != std::array<double, 2>{};
    }
  }
  if (turned && !given.through && first.released[0] && second.released[0]) {
    refuse("an offset or a distributed moment on a member that can spin about its axis");
  }
  const bool slides =
      first.slides != std::array<bool, 3>{} || second.slides != std::array<bool, 3>{};
  if (!member.is_rod() && (turned || slides || given.foundation)) {
    refuse("an offset, a distributed moment, a sliding end or a foundation on a bar or a cable");
  }
}

// What the method for yielding frames leaves out.
void check_yielding(const Structure& structure, const Options& options) {
  const Frame& model = structure.model;
  const auto refuse = [](const std::string& place, const std::string& what) {
    throw ModelError(place, "where members yield, the reference does not cover " + what);
  };
  const auto is_yielding_rod = [](const auto& member) { return member.yields && member.is_rod(); };
  if (std::ranges::count_if(structure.members, is_yielding_rod) > max_yielding_rods) {
    refuse("members", "more than " + std::to_string(max_yielding_rods) + " yielding beams");
  }
  const auto check_cable = [&](std::size_t m, bool sags) {
    if (!sags || structure.members[m].kind != MemberKind::cable) return;
    refuse("members." + structure.members[m].name, "a cable under load, or shorter than its chord");
  };
  for (std::size_t m = 0; m < structure.members.size(); ++m) {
    const MemberProperties& member = structure.members[m];
    check_cable(m, member.length < member.axis.length);
    if (!is_yielding_rod(member)) continue;
    if (options.inextensible) refuse("members." + member.name, "the inextensible limit");
    if (member.theory == RodTheory::green_section ||
        (member.theory == RodTheory::shear_angle && member.compliances.shear > 0)) {
      refuse("theory", "any theory but \"reissner\"");
    }
  }
  for (std::size_t i = 0; i < model.steps.size(); ++i) {
    const space::Step& step = model.steps[i];
    if (step.branch != Branch::stay) {
      refuse("steps[" + std::to_string(i) + "].branch", "a switch of branch; add a bow instead");
    }
    for (const auto& load : step.member_loads) check_cable(load.member, load.q != Vector3{});
    for (const auto& load : step.point_loads) check_cable(load.member, true);
  }
}

}  // namespace

void check_frame(const Frame& model, const Options& options) {
  if (!model.imperfections.empty()) {
    throw ModelError("imperfections",
                     "the reference does not cover imperfections from buckling modes; move the "
                     "nodes or add a small load instead");
  }
  if (model.members.size() > max_members) {
    throw ModelError("members", "the reference covers at most " + std::to_string(max_members));
  }
  for (const space::Member& member : model.members) {
    if (member.element != "truss" && member.element != "cable") continue;
    check_bar_section(model.sections[member.section], member.element == "cable", model.geometry);
  }
  const Structure structure(model, options);
  if (structure.yields()) check_yielding(structure, options);
  for (std::size_t m = 0; m < model.members.size(); ++m)
    check_member(model, structure.members[m], m);
  check_moments(structure);
  check_tilts(structure);
}

}  // namespace equipath::reference
