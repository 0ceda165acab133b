// The rows on NLGB4, the Lee frame and the 45° bend: time to a given accuracy, and iterations on a
// fine mesh.
#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

#include "bench/bench.hpp"
#include "equipath/names.hpp"
#include "equipath/reference.hpp"
#include "equipath/solver.hpp"
#include "format/variant.hpp"
#include "solvers/producer.hpp"
#include "support/field.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr double wanted_error = 1e-6;
constexpr int runs_in_a_sample = 21;

using Values = std::vector<double>;

struct Problem {
  std::string name{};  // as opensees_bench.py knows it
  std::string title{};
  Model model{};
  Values (*values)(const Result&) = nullptr;  // empty if the result has none
};

Values tip_motion(const Result& result) {
  if (result.status != Status::completed) return {};
  const auto& tip = result.final.nodes.back().values;
  return {tip[0].value_or(NAN), tip[1].value_or(NAN), tip[2].value_or(NAN)};
}

Values limit_load(const Result& result) {
  if (result.critical_points.empty()) return {};
  return {result.critical_points.front().state.load_factor};
}

Values values_in(const Field& list) {
  Values values;
  for (const Field& item : list.items()) values.push_back(item.number());
  return values;
}

// Like OpenSees's, the path holds no more than was asked for.
Result solve_lean(const Model& model) {
  return solve(model, {.path_detail = PathDetail::watched_nodes});
}

double median_seconds(const std::function<void()>& work, int runs) {
  Values seconds(runs);
  for (double& sample : seconds) sample = seconds_for(work);
  return median(seconds);
}

double seconds_of(const Model& model, int runs) {
  return median_seconds([&] { solve_lean(model); }, runs);
}

// Our counterpart of `fastest` in opensees_bench.py, under the same rule: the next finer
// discretisation must reach the error too.
Variant fastest(const Problem& problem, const Values& exact) {
  const auto reaches = [&](const Variant& variant) {
    return worst_error(problem.values(solve_lean(apply(variant, problem.model))), exact) <=
           wanted_error;
  };
  std::optional<std::pair<double, Variant>> best;
  for (const int divisions : {1, 2, 3, 4, 6}) {
    int order = 2;
    while (order < 15 && !(reaches({.divisions = divisions, .order = order}) &&
                           reaches({.divisions = divisions, .order = order + 1}))) {
      ++order;
    }
    for (const Method method : {Method::automatic, Method::newton_fixed}) {
      for (const double first : {0.0, 1.0, 2.0, 10.0 / 3, 5.0, 10.0}) {
        for (const double tolerance : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7}) {
          Variant variant{
              .divisions = divisions, .order = order, .method = method, .tolerance = tolerance};
          if (first > 0) variant.first_increment = first;
          if (method != Method::automatic && problem.model.steps[0].until.freedom) continue;
          if (!reaches(variant)) continue;
          const double seconds = seconds_of(apply(variant, problem.model), 5);
          if (!best || seconds < best->first) best = {seconds, variant};
        }
      }
    }
  }
  if (!best) throw std::runtime_error("no mesh reaches the wanted error on " + problem.title);
  return best->second;
}

// [element, divisions, steps, tolerance, system]
std::string settings_json(const Field& settings) {
  const std::vector<Field> item = settings.items(5);
  return fmt::format(R"(["{}", {}, {}, {:e}, "{}"])", item[0].text(), item[1].integer(),
                     item[2].integer(), item[3].number(), item[4].text());
}

// The settings with which each of OpenSees's elements reaches the error soonest, from the fastest.
std::vector<std::pair<std::string, std::string>> contenders_for(const std::string& name,
                                                                const Values& exact) {
  const Json search = ProgramRun(opensees_task({"fastest", name, JsonWriter().value(exact).finish(),
                                                number_text(wanted_error)}))
                          .output();
  std::vector<std::pair<std::string, std::string>> contenders;
  for (const Field& settings : Field(search)["best"].items())
    contenders.emplace_back(settings.items(5)[0].text(), settings_json(settings));
  if (contenders.empty()) throw std::runtime_error("OpenSees does not reach the wanted error");
  return contenders;
}

void time_to_accuracy(const Problem& problem, const BenchOptions& options, BenchRow& row) {
  const Values exact = problem.values(reference::solve(problem.model));
  const Variant variant = fastest(problem, exact);
  const Model tuned = apply(variant, problem.model);
  row.notes.push_back(fmt::format(
      "{}, Equipath: exact, divisions {}, order {}, {}, first increment {}, tolerance {}",
      problem.title, *variant.divisions, *variant.order, name_of(*variant.method),
      variant.first_increment ? fmt::format("{:.3g}", *variant.first_increment) : "free",
      *variant.tolerance));
  row.compare(problem.title + ", Equipath and the reference",
              worst_error(problem.values(solve_lean(tuned)), exact), wanted_error);
  row.compare(problem.title + ", Equipath with no settings and the reference",
              worst_error(problem.values(solve_lean(problem.model)), exact), wanted_error);

  const std::string name = '"' + problem.name + '"';
  const auto contenders = contenders_for(name, exact);
  for (const auto& contender : contenders) {
    const bool best = &contender == &contenders.front();
    const std::string& settings = contender.second;
    Pairs times;
    Pairs untuned;
    double error = 0;
    options.repeat([&] {
      const std::string runs = std::to_string(best ? runs_in_a_sample : 3);
      const Json theirs = ProgramRun(opensees_task({"time", name, settings, runs})).output();
      const double milliseconds = 1e3 * Field(theirs)["seconds"].number();
      times.add(1e3 * seconds_of(tuned, runs_in_a_sample), milliseconds);
      if (best) untuned.add(1e3 * seconds_of(problem.model, runs_in_a_sample), milliseconds);
      error = worst_error(values_in(Field(theirs)["values"]), exact);
    });
    const std::string what = fmt::format("{} to {}", problem.title, wanted_error);
    row.measures.push_back(times.measure(best ? what : "  against " + contender.first, "ms"));
    if (best) row.measures.push_back(untuned.measure("  with no settings", "ms"));
    row.compare(fmt::format("{}, OpenSees {} and the reference", problem.title, settings), error,
                wanted_error);
  }
}

}  // namespace

BenchRow bench_accuracy(const Models& models, const BenchOptions& options) {
  BenchRow row;
  row.notes.emplace_back("OpenSees's settings are [element, divisions, steps, tolerance, system]");
  time_to_accuracy({"nlgb4", "NLGB4", models[0].model.plane(), tip_motion}, options, row);
  time_to_accuracy({"lee", "Lee frame's limit load", models[1].model.plane(), limit_load}, options,
                   row);
  return row;
}

BenchRow bench_bend(const Models& models, const BenchOptions& options) {
  const AnyModel& model = models[0].model;
  const auto tip_by = [&](const Producer& producer) {
    const Answer answer = producer.solve(model, {});
    if (answer.ending != Ending::answered) throw std::runtime_error(answer.reason);
    const auto& tip = answer.result.space().final.nodes.back().values;
    return Values{tip[0].value_or(NAN), tip[1].value_or(NAN), tip[2].value_or(NAN)};
  };
  const Values exact = tip_by(*make_reference());
  const auto solver = make_solver();
  const std::string settings = contenders_for(R"("bend")", exact).front().second;
  Pairs times;
  double error = 0;
  options.repeat([&] {
    const Json theirs = ProgramRun(opensees_task({"time", R"("bend")", settings, "1"})).output();
    times.add(1e3 * median_seconds([&] { tip_by(*solver); }, runs_in_a_sample),
              1e3 * Field(theirs)["seconds"].number());
    error = worst_error(values_in(Field(theirs)["values"]), exact);
  });
  BenchRow row{.measures = {times.measure(fmt::format("45° bend to {}", wanted_error), "ms")}};
  row.compare("45° bend, Equipath with no settings and the reference",
              worst_error(tip_by(*solver), exact), wanted_error);
  row.compare(fmt::format("45° bend, OpenSees {} and the reference", settings), error,
              wanted_error);
  return row;
}

BenchRow bench_fine_mesh(const Models& models, const BenchOptions& /*options*/) {
  const Result fine = solve(models[0].model.plane());
  const Result finest = solve(models[1].model.plane());
  const Json output = ProgramRun(opensees_task({"fewest-iterations", "1024"})).output();
  const Field theirs(output);

  Pairs iterations;
  iterations.add(static_cast<double>(fine.work.iterations), theirs["iterations"].number());
  BenchRow row{.measures = {iterations.measure("NLGB4, 1,024 elements", "iterations"),
                            {.what = "NLGB4, 10,000 elements",
                             .unit = "iterations",
                             .ours = static_cast<double>(finest.work.iterations)}}};
  const Result exact = reference::solve(continuum_of(models[0].model.plane()));
  row.compare("1,024 elements, Equipath and OpenSees " + settings_json(theirs["settings"]),
              worst_error(tip_motion(fine), values_in(theirs["values"])), 1e-8);
  row.compare("10,000 elements, Equipath and the reference",
              worst_error(tip_motion(finest), tip_motion(exact)), 1e-8);
  return row;
}

}  // namespace equipath::harness
