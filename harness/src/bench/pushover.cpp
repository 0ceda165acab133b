// The row on a steel frame's pushover, against the cheapest fibre model that OpenSees needs for the
// same error. Only the analyses are timed.
#include <fmt/format.h>

#include <stdexcept>

#include "bench/bench.hpp"
#include "bench/frames.hpp"
#include "equipath/solver.hpp"
#include "format/result_json.hpp"

namespace equipath::harness {
namespace {

// The values that each setting of FibreModel in opensees_bench.py may take, from the finest.
using Ladder = std::vector<int>;
struct FibreBeam {
  const char* element;
  std::vector<Ladder> ladders;
};

std::vector<FibreBeam> fibre_beams() {
  const Ladder flange{2, 1};
  const Ladder web{16, 12, 8, 6, 4};
  const Ladder steps{40, 28, 20, 14, 10, 7, 5, 3, 2};
  const Ladder tolerance{10, 100, 1000, 10000, 100000};
  const Ladder few{8, 6, 5, 4, 3, 2, 1};
  const Ladder many{20, 16, 13, 10, 8, 6, 4};
  return {{"forceBeamColumn", {few, few, {6, 5, 4, 3}, flange, web, steps, tolerance}},
          {"dispBeamColumn", {many, many, {2}, flange, web, steps, tolerance}}};
}

struct Trial {
  std::string settings{};
  double seconds = 0;
  double error = 0;
};

struct Pushover {
  Trial run(const std::string& settings) const {
    const ProgramRun program(opensees_task(
        {"pushover", std::to_string(bays_for(storeys)), std::to_string(storeys), settings}));
    const AnyResult result = read_result(program.output(), model);
    return {settings, result.work().seconds, final_difference(result, exact)};
  }

  Trial run(const FibreBeam& beam, const std::vector<std::size_t>& rungs) const {
    std::string settings = fmt::format(R"(["{}")", beam.element);
    for (std::size_t i = 0; i < rungs.size(); ++i)
      settings += fmt::format(", {}", beam.ladders[i][rungs[i]]);
    return run(settings + ']');
  }

  // The settings take turns to step down, each until the error is missed. So every model on the way
  // reaches it, and one whose errors happen to cancel does not pass for accurate.
  std::optional<Trial> cheapest(const FibreBeam& beam) const {
    std::vector<std::size_t> rungs(beam.ladders.size());
    Trial best = run(beam, rungs);
    if (best.error > wanted) return std::nullopt;
    std::vector<bool> settled(rungs.size());
    while (std::ranges::count(settled, false) > 0) {
      for (std::size_t i = 0; i < rungs.size(); ++i) {
        settled[i] = settled[i] || rungs[i] + 1 == beam.ladders[i].size();
        if (settled[i]) continue;
        ++rungs[i];
        const Trial trial = run(beam, rungs);
        settled[i] = trial.error > wanted;
        rungs[i] -= settled[i] ? 1 : 0;
        if (!settled[i]) best = trial;
      }
    }
    return best;
  }

  AnyModel model;
  int storeys;
  AnyResult exact;
  double wanted;
};

}  // namespace

BenchRow bench_pushover(const Models& models, const BenchOptions& options) {
  const Model& model = models[0].model.plane();
  const double wanted = model.accuracy.value_or(0);
  // The frame is too large for the reference. OpenSees's finest models confirm this run.
  Model tight = model;
  tight.accuracy = wanted / 30;
  const auto storeys = static_cast<int>(model.steps.back().nodal_loads.size());
  const Pushover pushover{model, storeys, solve(tight), wanted};

  BenchRow row{.notes = {"OpenSees's fibre models are [element, elements in a column, in a beam, "
                         "points, fibres in a flange, in the web, steps, tolerance]"}};
  std::optional<Trial> best;
  for (const FibreBeam& beam : fibre_beams()) {
    const std::optional<Trial> trial = pushover.cheapest(beam);
    if (!trial) continue;
    row.notes.push_back(
        fmt::format("Pushover: {} takes {:.3g} s", trial->settings, trial->seconds));
    if (!best || trial->seconds < best->seconds) best = trial;
  }
  if (!best) throw std::runtime_error("OpenSees and Equipath do not agree on the pushover");

  Pairs seconds;
  Result ours;
  options.repeat([&] {
    const double first =
        seconds_for([&] { ours = solve(model, {.path_detail = PathDetail::watched_nodes}); });
    seconds.add(first, pushover.run(best->settings).seconds);
  });
  row.measures = {seconds.measure(
      fmt::format("Steel pushover to {}, {} members", wanted, model.members.size()), "s")};
  const std::string yardstick = fmt::format("Equipath at {:.0e}", *tight.accuracy);
  row.compare("Pushover, Equipath and " + yardstick, final_difference(ours, pushover.exact),
              wanted);
  row.compare(fmt::format("Pushover, OpenSees {} and {}", best->settings, yardstick), best->error,
              wanted);
  return row;
}

}  // namespace equipath::harness
