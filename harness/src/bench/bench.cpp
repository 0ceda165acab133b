#include "bench/bench.hpp"

#include <fmt/format.h>

#include <cctype>
#include <chrono>
#include <cmath>
#include <map>
#include <stdexcept>

#include "adapters/opensees_bench.hpp"
#include "adapters/xara_bench.hpp"
#include "solvers/python_peers.hpp"
#include "support/files.hpp"

namespace equipath::harness {

void BenchRow::compare(const std::string& what, double difference, double allowed) {
  const bool close = difference <= allowed;
  agrees = agrees && close;
  notes.push_back(fmt::format("{}: {} {:.1e} (allowed: {:.0e})", what,
                              close ? "they agree to" : "THEY DIFFER by", difference, allowed));
}

void BenchOptions::repeat(const std::function<void()>& pair) const {
  constexpr double patience = 15;  // seconds
  double spent = 0;
  for (int i = 0; i < repeats.value_or(usual_repeats) && (repeats || spent < patience); ++i)
    spent += seconds_for(pair);
}

int BenchOptions::scaled(double usual) const {
  return static_cast<int>(std::ceil(usual * storeys / 100));
}

std::string title_of(const NamedModel& model) {
  std::string title = model.name;
  std::ranges::replace(title, '-', ' ');
  title.front() = static_cast<char>(std::toupper(title.front()));
  return title;
}

double seconds_for(const std::function<void()>& work) {
  const auto begun = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count();
}

double worst_error(const std::vector<double>& values, const std::vector<double>& exact) {
  if (values.empty() || values.size() != exact.size()) return INFINITY;
  double worst = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double error = std::abs(values[i] / exact[i] - 1);
    worst = std::isnan(error) ? INFINITY : std::max(worst, error);
  }
  return worst;
}

double difference(const StateView& state, const StateView& exact) {
  const NodeRecords& nodes = exact.displacements;
  double worst = 0;
  double largest = 0;
  for (std::size_t row = 0; row < nodes.size; ++row) {
    for (const auto& [name, kind] : nodes.components) {
      if (kind != Kind::translation) continue;
      const double value = nodes.at(row, name).value_or(NAN);
      const double gap =
          std::abs(state.displacements.at_node(nodes.node(row), name).value_or(NAN) - value);
      worst = std::isnan(gap) ? INFINITY : std::max(worst, gap);
      largest = std::max(largest, std::abs(value));
    }
  }
  return worst / largest;
}

double final_difference(const AnyResult& result, const AnyResult& exact) {
  const auto completed = [](const auto& any) { return any.status == Status::completed; };
  if (!result.visit(completed) || !exact.visit(completed)) return INFINITY;
  return std::max(difference(result.final(), exact.final()),
                  worst_error({result.final().load_factor}, {exact.final().load_factor}));
}

double checked_error(const AnyResult& result) {
  return result.visit([](const auto& any) -> double {
    if (any.status != Status::completed || !any.verification) return INFINITY;
    return std::max(any.verification->equilibrium.error, any.verification->sections.error);
  });
}

ProgramRun::ProgramRun(const std::vector<std::string>& words)
    : exit_(run_process(words, folder_.path(), {.seconds = 3600, .output_bytes = max_file_bytes})) {
  if (exit_.succeeded()) return;
  folder_.keep();
  throw std::runtime_error(fmt::format("{} failed with {}; logs in {}", words.front(),
                                       describe(exit_), folder_.path().string()));
}

Json ProgramRun::output() const { return parse_json(read_file(folder_.path() / stdout_file)); }

std::vector<std::string> peer_task(std::string_view peer, std::vector<std::string> arguments) {
  static std::map<std::string_view, std::string> pythons;  // finding one takes a run of it
  const PythonPeer& known = python_peer(peer);
  if (!pythons.contains(known.name)) pythons.emplace(known.name, known.python());
  const char* script = peer == "xara" ? xara_bench_py : opensees_bench_py;
  arguments.insert(arguments.begin(), {pythons.at(known.name), "-c", script});
  return arguments;
}

void Pairs::add(double our, double their) {
  ours.push_back(our);
  theirs.push_back(their);
  ratios.push_back(their / our);
}

Measure Pairs::measure(std::string what, std::string unit, const std::string& peer) const {
  return {.what = std::move(what),
          .unit = std::move(unit),
          .ours = median(ours),
          .beside = std::string(python_peer(peer).title),
          .other = median(theirs),
          .ratio = median(ratios),
          .peer = peer};
}

Measure Pairs::multiple(std::string what, std::string unit, std::string beside) const {
  return {.what = std::move(what),
          .unit = std::move(unit),
          .ours = median(theirs),
          .beside = std::move(beside),
          .other = median(ours),
          .ratio = median(ratios)};
}

}  // namespace equipath::harness
