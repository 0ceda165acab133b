// The rows on what an analysis costs, in solves of a plainer model. Nothing has any settings.
#include <fmt/format.h>

#include <cmath>

#include "bench/bench.hpp"
#include "equipath/solver.hpp"
#include "format/variant.hpp"
#include "solvers/producer.hpp"

namespace equipath::harness {
namespace {

AnyResult result_of(const AnyModel& model) { return make_solver()->solve(model, {}).result; }

std::string work_text(const Work& work) {
  return fmt::format("{} increments, {} iterations and {} factorisations", work.increments,
                     work.iterations, work.factorizations);
}

BenchRow in_plain_solves(const std::string& what, const AnyModel& plain, const std::string& beside,
                         const BenchOptions& options, const std::function<void()>& analyse) {
  Pairs seconds;
  AnyResult result;
  options.repeat([&] {
    const double first = seconds_for([&] { result = result_of(plain); });
    seconds.add(first, seconds_for(analyse));
  });
  BenchRow row{.measures = {seconds.multiple(what, "s", beside)},
               .notes = {fmt::format("{}; {}: {}", what, beside, work_text(result.work()))}};
  row.compare(fmt::format("{}; {}, and its check by statics", what, beside), checked_error(result),
              1e-6);
  return row;
}

// The same where the analysis is a solve of the second model, whose result it gives too.
std::pair<BenchRow, AnyResult> two_solves(const std::string& what, const Models& models,
                                          const std::string& beside, const BenchOptions& options) {
  AnyResult result;
  BenchRow row = in_plain_solves(what, models[0].model, beside, options,
                                 [&] { result = result_of(models[1].model); });
  const auto events = result.visit([](const auto& any) { return any.events.size(); });
  row.notes.push_back(fmt::format("{}: {} events, {}", what, events, work_text(result.work())));
  return {std::move(row), std::move(result)};
}

// Without the rods and springs that are slack in a state, and with the others acting both ways. The
// state is an equilibrium of the model if, and only if, it is one of this.
Model as_engaged(Model model, const State& state) {
  const auto moved = [&](Freedom freedom) { return value_at(state.nodes, freedom).value_or(NAN); };
  std::erase_if(model.springs,
                [&](const Spring& spring) { return spring.only && moved(spring.freedom) > 0; });
  std::erase_if(model.members, [&](const Member& member) {
    const auto [a, b] = member.nodes;
    const double dx = model.nodes[b].x - model.nodes[a].x;
    const double dy = model.nodes[b].y - model.nodes[a].y;
    const double du = moved({b, Dof::ux}) - moved({a, Dof::ux});
    const double dv = moved({b, Dof::uy}) - moved({a, Dof::uy});
    return member.only && du * (2 * dx + du) + dv * (2 * dy + dv) < 0;
  });
  for (Spring& spring : model.springs) spring.only.reset();
  for (Member& member : model.members) member.only.reset();
  return model;
}

std::vector<double> critical_and_final_loads(const Result& result) {
  if (result.status != Status::completed) return {};
  std::vector<double> loads{result.final.load_factor};
  for (const CriticalPoint& point : result.critical_points)
    loads.push_back(point.state.load_factor);
  return loads;
}

}  // namespace

BenchRow bench_buckling(const Models& models, const BenchOptions& options) {
  constexpr int modes = 10;
  const Model& frame = models[0].model.plane();
  std::vector<double> factors;
  BenchRow row = in_plain_solves("Ten buckling modes", frame, "a plain solve", options,
                                 [&] { factors = buckle(frame, modes).load_factors; });
  // Cubic elements are off by (kh)⁴/720, which is 5e-4 with eight of them to a wave.
  const Model cubic =
      apply({.element = "hermite", .divisions = std::max(8, 32 / options.storeys)}, frame);
  row.compare("Ten buckling modes, exact and cubic elements",
              worst_error(factors, buckle(cubic, modes).load_factors), 1e-3);
  return row;
}

BenchRow bench_follower(const Models& models, const BenchOptions& options) {
  auto [row, result] = two_solves("One follower load", models, "a plain solve", options);
  Model changed = models[1].model.plane();
  NodalLoad& load = changed.steps[0].nodal_loads.back();
  const double turn = value_at(result.plane().final.nodes, {load.node, Dof::rz}).value_or(0);
  load = {.node = load.node, .fx = -load.fy * std::sin(turn), .fy = load.fy * std::cos(turn)};
  row.compare("One follower load, and a dead load in its last direction",
              final_difference(result, solve(changed)), 1e-9);
  return row;
}

BenchRow bench_peak(const Models& models, const BenchOptions& options) {
  auto [row, result] = two_solves("Over the peak", models, "a plain solve", options);
  const Result finer = solve(apply({.order = 14}, models[1].model.plane()), {.min_increments = 20});
  row.compare(
      "Over the peak, the critical and final loads, and those of a higher order",
      worst_error(critical_and_final_loads(result.plane()), critical_and_final_loads(finer)), 1e-7);
  return row;
}

BenchRow bench_one_sided(const Models& models, const BenchOptions& options) {
  const Model& model = models[1].model.plane();
  const std::string title = title_of(models[1]);
  auto [row, result] = two_solves(fmt::format("{}, {} members", title, model.members.size()),
                                  models, "acting both ways", options);
  row.compare(title + ", and a model of only the parts that end engaged",
              final_difference(result, solve(as_engaged(model, result.plane().final))), 1e-8);
  return row;
}

BenchRow bench_hinges(const Models& models, const BenchOptions& options) {
  const Model& model = models[1].model.plane();
  auto [row, result] = two_solves(fmt::format("Plastic hinges, {} members", model.members.size()),
                                  models, "its elastic twin", options);
  row.compare("Plastic hinges, the result and its check by statics", checked_error(result), 1e-6);
  // Each is to be within the default accuracy, 1e-5.
  row.compare("Plastic hinges, and a run with at least 200 increments",
              final_difference(result, solve(model, {.min_increments = 200})), 2e-5);
  return row;
}

BenchRow bench_net(const Models& models, const BenchOptions& options) {
  const AnyModel& small = models[0].model;
  auto [row, result] = two_solves(fmt::format("Net of {} cables", models[1].model.member_count()),
                                  models, fmt::format("{} cables", small.member_count()), options);
  row.compare("Net, the result and its check by statics", checked_error(result), 1e-6);
  row.compare("The small net and the reference",
              final_difference(result_of(small), make_reference()->solve(small, {}).result), 1e-8);
  return row;
}

}  // namespace equipath::harness
