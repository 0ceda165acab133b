#include "coverage.hpp"

#include <algorithm>
#include <string>

#include "loading.hpp"

namespace equipath::reference {
namespace {

constexpr std::size_t max_members = 2000;

void check_bar_section(const space::Section& section, bool cable, Geometry geometry) {
  const std::string place = "sections." + section.name;
  if (section.yield_stress) {
    throw ModelError(place + ".yield_stress", "the reference does not cover plasticity");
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
    if (member.bow != std::array{0.0, 0.0}) {
      throw ModelError("members." + member.name + ".bow", "the reference does not cover bows");
    }
    if (member.element != "rigid" && model.sections[member.section].yield_stress) {
      throw ModelError("sections." + model.sections[member.section].name + ".yield_stress",
                       "the reference does not cover plasticity");
    }
    if (member.element != "truss" && member.element != "cable") continue;
    check_bar_section(model.sections[member.section], member.element == "cable", model.geometry);
  }
  check_moments(Structure(model, options));
}

}  // namespace equipath::reference
