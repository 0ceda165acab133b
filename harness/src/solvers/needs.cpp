#include "solvers/needs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "equipath/shapes.hpp"
#include "format/variant.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

template <class AnyLink>
bool has_chain(const std::vector<AnyLink>& links) {
  std::set<std::pair<std::size_t, std::size_t>> linked;
  for (const auto& [freedom, terms] : links) linked.emplace(freedom.node, index_of(freedom.dof));
  return std::ranges::any_of(links, [&](const AnyLink& link) {
    return std::ranges::any_of(link.terms, [&](const auto& term) {
      return linked.contains({term.freedom.node, index_of(term.freedom.dof)});
    });
  });
}

template <class D>
class Needs {
 public:
  explicit Needs(const typename D::Model& model) : supports_(model.supports) {
    note("space", D::is_space);
    note("linear-geometry", model.geometry == Geometry::linear);
    note("second-order", model.geometry == Geometry::second_order);
    note("inclined-supports", !model.inclines.empty());
    note("springs", !model.springs.empty());
    note("links", !model.links.empty());
    note("imperfections", !model.imperfections.empty());
    note("several-steps", model.steps.size() > 1);
    note("diaphragms", !model.diaphragms.empty());
    note("chained-links", has_chain(model.links));
    if constexpr (D::is_space) note("warping-restraints", !model.warping_supports.empty());
    for (const auto& spring : model.springs) {
      note("one-sided", spring.only.has_value());
      note("spring-directions", spring.direction.has_value());
    }
    for (const auto& section : model.sections) {  // used or not, it is in the file
      note("taper", bool(section.taper.yield));
      for_properties(section, [&](std::string_view, double, const Profile& profile) {
        note("taper", bool(profile));
      });
    }
    for (const auto& member : model.members) {
      add(member);
      if (const auto* section = section_of(model, member)) add(member, *section);
    }
    for (const auto& step : model.steps) add(step);
  }

  std::vector<std::string> list() const { return {found_.begin(), found_.end()}; }

 private:
  void note(const char* feature, bool used) {
    if (used) found_.insert(feature);
  }

  void add(const typename D::Member& member) {
    constexpr std::array kinds{"beams", "bars", "cables", "rigid-members"};
    note(kinds[static_cast<std::size_t>(kind_of(member))], true);
    note("one-sided", is_bar(member) && member.only);
    if (is_bar(member)) return;
    note("arcs", member.through.has_value());
    note("bow", member.bow != decltype(member.bow){});
    note("foundations", member.foundation.has_value());
    note("one-sided", member.foundation && member.foundation->only);
    for (std::size_t i = 0; i < D::axes; ++i)
      note("sliding-ends", *releases_of(member, 0)[i] || *releases_of(member, 1)[i]);
    if constexpr (D::is_space) {
      note("twist", member.twist != 0);
      for (const space::MemberEnd& end : member.ends) {
        note("hinges", end.released != space::MemberEnd{}.released);
        note("end-springs", end.springs != space::MemberEnd{}.springs);
        note("warping-restraints", end.warps_freely);
      }
    } else {
      note("hinges", member.hinges[0] || member.hinges[1]);
      note("end-springs", member.end_springs[0] || member.end_springs[1]);
    }
  }

  void add(const typename D::Member& member, const typename D::Section& section) {
    if (!is_beam(member)) {
      note("green-strain", section.strain == StrainMeasure::green);
      note("log-strain", section.strain == StrainMeasure::log);
      note("cauchy-stress", section.stress == StressMeasure::cauchy);
      note("stress-law", section.stress_law.has_value());
      note("plasticity", section.yield_stress.has_value());
      return;
    }
    note("shear", has_shear(section));
    note("fibre-sections", section.yield_stress.has_value());
    note("residual-stress", section.residual_stress.has_value());
    if constexpr (D::is_space) {
      if (!is_thin_walled(section)) return;
      const ThinWalledConstants own = thin_walled_constants(section, 0.5);
      const double asymmetry =
          std::hypot(own.shear_centre[0], own.shear_centre[1]) + std::hypot(own.beta_y, own.beta_z);
      note("thin-walled", true);
      note("shear-centre", asymmetry > 1e-12 * std::sqrt((section.Iy + section.Iz) / section.A));
      note("taper", bool(section.taper.Iw));
    } else {
      note("moment-law", section.moment_law.has_value());
      note("plasticity", section.yield_moment.has_value());
    }
  }

  void add(const Schedule& schedule) {
    note("load-histories", !schedule.history.empty());
    note("ending-loads", schedule.last_step.has_value());
  }

  void add(const typename D::Step& step) {
    for (const auto& load : step.nodal_loads) {
      note("follower-loads", load.follower);
      add(load.schedule);
    }
    for (const auto& displacement : step.displacements) {
      note("prescribed-displacements", true);
      note("prescribed-rotations", D::is_space && AnyFreedom(displacement.freedom).turns());
      if constexpr (D::is_space) note("single-rotations", displacement.others_free);
      note("settlement",
           displacement.value != 0 && std::ranges::count(supports_, displacement.freedom) > 0);
      add(displacement.schedule);
    }
    for (const auto& load : step.member_loads) {
      for (std::size_t i = 0; i < D::load_parts.size(); ++i) {
        const char* other = D::load_parts[i] == "pressure"       ? "pressure"
                            : D::load_parts[i].starts_with("qm") ? "distributed-moments"
                                                                 : "initial-strain";
        note(i < D::axes ? "line-loads" : other, *parts_of(load)[i] != 0);
      }
      note("load-offsets", load.offset != decltype(load.offset){});
      note("partial-loads", load.from != 0 || load.to != 1);
      note("varying-loads", bool(load.profile));
      note("member-axes", load.axes == LoadAxes::member);
      note("projected-loads", load.axes == LoadAxes::projected);
      add(load.schedule);
    }
    for (const auto& load : step.point_loads) {
      note("point-loads", true);
      note("load-offsets", load.offset != decltype(load.offset){});
      note("member-axes", load.axes == LoadAxes::member);
      add(load.schedule);
    }
    note("changing-supports", !step.fix.empty() || !step.release.empty());
    note("displacement-target", step.until.freedom.has_value());
    note("later-crossing", step.until.crossing > 1);
    note("named-method", step.method != Method::automatic);
    note("branch-switch", step.branch == Branch::switch_at_first);
  }

  const std::vector<typename D::Freedom>& supports_;
  std::set<std::string> found_;
};

}  // namespace

std::vector<std::string> needs_of(const AnyModel& model) {
  return model.is_space() ? Needs<Space>(model.space()).list() : Needs<Plane>(model.plane()).list();
}

bool has_need(const AnyModel& model, std::string_view need) {
  return std::ranges::count(needs_of(model), need) > 0;
}

std::vector<std::string> needs_named(const AnyModel& model, std::string_view reason) {
  std::string words = ' ' + lower_case(reason) + ' ';
  std::ranges::replace_if(
      words, [](char c) { return c != '-' && (c < 'a' || c > 'z'); }, ' ');
  std::vector<std::string> named = needs_of(model);
  std::erase_if(named, [&](const std::string& need) {
    return words.find(' ' + need + ' ') == std::string::npos;
  });
  return named;
}

std::string unmet_needs(const AnyModel& model, std::initializer_list<std::string_view> features) {
  std::string unmet;
  for (const std::string& need : needs_of(model)) {
    if (std::find(features.begin(), features.end(), need) != features.end()) continue;
    unmet += (unmet.empty() ? "needs " : ", ") + need;
  }
  return unmet;
}

}  // namespace equipath::harness
