#include "refinement.hpp"

#include <algorithm>
#include <cmath>

namespace equipath::reference::yielding {
namespace {

constexpr double default_accuracy = 1e-6;
constexpr double coarsest_tolerance = 1e-3;
constexpr double finest_tolerance = 1e-10;  // below it, round-off decides the state of a hinge
constexpr double tightening = 10;           // from each run to the next
constexpr std::size_t first_stretches = 16;
constexpr double effort_limit = 1.2e7;  // of one run; about half a minute

using Meshes = std::vector<std::vector<double>>;

Meshes first_meshes(const Structure& structure) {
  Meshes meshes;
  for (const MemberProperties& member : structure.members) {
    std::vector<double>& mesh = meshes.emplace_back();
    if (!member.yields || !member.is_rod()) continue;
    mesh = member.grid;
    for (std::size_t i = 1; i < first_stretches; ++i) {
      const double s = static_cast<double>(i) / first_stretches;
      const auto next = std::ranges::lower_bound(mesh, s - same_place);
      if (*next > s + same_place) mesh.insert(next, s);
    }
  }
  return meshes;
}

bool touches_kink(const MemberProperties& rod, std::size_t stretch) {
  return std::ranges::binary_search(rod.kinks, rod.mesh[stretch]) ||
         std::ranges::binary_search(rod.kinks, rod.mesh[stretch + 1]);
}

// A hinge is as rough on any mesh, by about its rotation. Within a member, it errs by lying up to
// an eighth of its stretch from its place. Along the trail of one that moves, those errors cancel.
std::vector<double> misplacements(const MemberProperties& rod,
                                  const std::vector<double>& roughness) {
  std::vector<double> errors(roughness.size());
  double sum = 0;
  for (std::size_t i = 0; i < errors.size() && rod.section.hardening == 0; ++i) {
    if (touches_kink(rod, i)) continue;
    errors[i] = roughness[i] * roughness[i] * (rod.mesh[i + 1] - rod.mesh[i]) / 4;
    sum += roughness[i];
  }
  for (double& error : errors) error = sum > 0 ? error / sum : 0;
  return errors;
}

// The stretches share the tolerance by their lengths, and a short one has the share of a fiftieth.
Meshes refined_meshes(const Run& run, double tolerance) {
  const Structure& structure = *run.records[0].system->structure;
  // The curvature beside a hinge of fibres goes as 1/√s, which leaves an error in the width^(3/2).
  const double least_width = std::pow(tolerance, 2.0 / 3);
  // A parabola of moments passes those at the points of a stretch by about an eighth of its width².
  const double hinge_width = 2 * std::sqrt(tolerance);
  Meshes meshes;
  for (std::size_t m = 0; m < structure.members.size(); ++m) {
    const MemberProperties& rod = structure.members[m];
    const std::vector<double> misplaced = misplacements(rod, run.roughness[m]);
    std::vector<double>& mesh = meshes.emplace_back(rod.mesh.empty() ? 0 : 1, 0.0);
    for (std::size_t i = 0; i + 1 < rod.mesh.size(); ++i) {
      const double width = rod.mesh[i + 1] - rod.mesh[i];
      const double excess = run.roughness[m][i] / (4 * tolerance * std::max(width, 0.02));
      // Halving a stretch gains a factor of 4 at a kink of the strains, and of 16 elsewhere.
      const auto needs_more = [&](double parts) {
        if (misplaced[i] > 0 && width < hinge_width * parts)
          return misplaced[i] > tolerance * parts;
        return excess > std::pow(parts, 2.5);
      };
      int parts = 1;
      while (parts < 8 && width > least_width * parts && needs_more(parts)) parts *= 2;
      for (int part = 1; part <= parts; ++part) {
        mesh.push_back(std::lerp(rod.mesh[i], rod.mesh[i + 1], static_cast<double>(part) / parts));
      }
    }
  }
  return meshes;
}

// What two runs may share unseen: the error of a mesh that was good enough for both, and a hinge
// that both put at the same wrong place.
double least_error(const Run& run) {
  const Structure& structure = *run.records[0].system->structure;
  double largest = run.tolerance / 2;
  for (std::size_t m = 0; m < structure.members.size(); ++m) {
    for (const double error : misplacements(structure.members[m], run.roughness[m])) {
      largest = std::max(largest, error);
    }
  }
  return largest;
}

// The values of a state that all runs have, relative to their sizes. Without hardening the
// rotations are left out, since hinges that meet may share theirs in any way.
Vector samples_of(const Record& record, const Meshes& common, const Sizes& sizes) {
  const Shooting& system = *record.system;
  const Structure& structure = *system.structure;
  const bool has_hinges = std::ranges::any_of(structure.members, [](const auto& member) {
    return member.yields && member.is_rod() && member.section.hardening == 0;
  });
  std::vector<double> samples;
  const auto add = [&](std::size_t first, std::size_t count, bool rotations) {
    for (std::size_t i = first; i < first + count; ++i) {
      const Unit unit = system.units[i];
      const bool counts = unit != Unit::elongation && (rotations || unit != Unit::rotation);
      samples.push_back(counts ? record.x[i] / sizes.of(unit) : 0);
    }
  };
  add(0, system.nodal, false);
  add(system.load_index(), 1, false);
  for (std::size_t m = 0; m < common.size(); ++m) {
    const Segment& segment = system.segments[system.first_segment[m]];
    if (common[m].empty()) add(segment.own, segment.count, false);
    for (const double s : common[m]) add(system.node_at(m, s), 2 * structure.per_node, !has_hinges);
  }
  return {samples.data(), samples.size()};
}

Vector load_range(const Run& run, std::size_t step) {
  Vector range(2);
  for (const Record& record : run.records) {
    if (record.step() != step) continue;
    range = {std::min(range[0], record.load_factor()), std::max(range[1], record.load_factor())};
  }
  return range;
}

double difference(const Run& coarse, const Run& fine, const Meshes& common) {
  if (coarse.ending != fine.ending || coarse.step_ends.size() != fine.step_ends.size()) return 1;
  double largest = 0;
  for (std::size_t step = 0; step < fine.sizes.size(); ++step) {
    const Sizes& sizes = fine.sizes[step];
    const Vector range = load_range(fine, step);
    // A step that peaks at once is measured by its goal.
    const double load = std::max(
        std::abs(range).max(), step < fine.step_ends.size() ? 1e-100 : 1e-3 * sizes.of(Unit::load));
    largest = std::max(largest, std::abs(range - load_range(coarse, step)).max() / load);
    if (step == fine.step_ends.size()) break;
    const auto samples = [&](const Run& run) {
      return samples_of(run.records[run.step_ends[step]], common, sizes);
    };
    largest = std::max(largest, std::abs(samples(fine) - samples(coarse)).max());
  }
  return largest;
}

void add_work(const Work& more, Work& sum) {
  sum.increments += more.increments;
  sum.iterations += more.iterations;
  sum.factorizations += more.factorizations;
  sum.cutbacks += more.cutbacks;
}

}  // namespace

Refined refine(Frame frame, const Options& options, Shooting::Pointer (*make)(Variant),
               const std::vector<Goal>& goals) {
  const Meshes common = frame.meshes = first_meshes(Structure(frame, options));
  Refined best{.run = {}, .accuracy = frame.accuracy.value_or(default_accuracy)};
  best.spacing = 0.5 / std::max(options.min_increments, 25);
  const double aim = std::clamp(best.accuracy, finest_tolerance, coarsest_tolerance / tightening);
  double tolerance = aim;
  while (tolerance * tightening < 1.01 * coarsest_tolerance) tolerance *= tightening;

  for (int failures = 0;; tolerance /= tightening) {
    const Shooting::Pointer unloaded = as_frame(Shooting::unloaded(frame, options, make));
    frame.deadline->seconds = options.time_limit;
    // Only the runs that may be the last need the states that a plot asks for.
    const bool may_be_last = tolerance < 1.01 * aim;
    Run run = run_through(unloaded, goals, tolerance, may_be_last ? options.min_increments : 1,
                          effort_limit);
    frame.deadline->seconds.reset();
    add_work(run.work, best.work);
    frame.meshes = refined_meshes(run, tolerance / tightening);
    const Ending ending = run.ending;
    const bool answers = ending == Ending::completed || ending == Ending::peaked;
    const bool had_answer = !best.run.records.empty() && best.run.ending != Ending::failed;
    // The next run would take a few times as long.
    const bool spent = run.effort > effort_limit / 4;
    if (answers && had_answer) {
      best.error = std::max(difference(best.run, run, common), least_error(run));
    }
    if (ending == Ending::out_of_time && had_answer) {
      best.run.ending = ending;
      best.run.cause = run.cause + " while the answer was being refined";
    } else if (answers || !had_answer) {
      best.run = std::move(run);
    }
    failures += answers ? 0 : 1;
    if (ending == Ending::refused || ending == Ending::out_of_time || spent || failures == 2 ||
        (may_be_last && best.error <= aim) ||
        tolerance < 1.01 * std::max(aim / 100, finest_tolerance)) {
      return best;
    }
  }
}

}  // namespace equipath::reference::yielding
