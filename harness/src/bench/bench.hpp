// Equipath and another solver, or two analyses by Equipath, in turn. See docs/performance.md.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "format/any_model.hpp"
#include "support/json.hpp"
#include "support/process.hpp"
#include "support/result_view.hpp"

namespace equipath::harness {

// One line of the table. `ratio` is the median of the ratios of the repeats: a peer's figure over
// ours, or without a peer, ours over that of our other analysis.
struct Measure {
  std::string what{};
  std::string unit{};
  double ours = 0;
  std::string beside{};  // what it is compared with
  std::optional<double> other{};
  std::optional<double> ratio{};
  std::string peer{};  // as `--solver` names it
};

struct BenchRow {
  std::vector<Measure> measures{};
  std::vector<std::string> notes{};  // the settings, and how closely the answers agree
  bool agrees = true;

  void compare(const std::string& what, double difference, double allowed);
};

struct BenchOptions {
  static constexpr int usual_repeats = 5;

  // Calls `pair` for each repeat. Unless their number is given, a slow one is called less often.
  void repeat(const std::function<void()>& pair) const;
  // A number of bays or storeys, in proportion to `storeys`.
  int scaled(double usual) const;

  std::optional<int> repeats{};
  int storeys = 100;  // of the plane frame
};

struct NamedModel {
  std::string name{};
  AnyModel model{};
};
std::string title_of(const NamedModel& model);  // "Large frame" for "large-frame"

// A row that compares two analyses by Equipath has the model of the cheaper one first.
using Models = std::vector<NamedModel>;

struct Benchmark {
  std::string_view name;
  std::string_view peer;  // that it needs, if any
  Models (*models)(const BenchOptions&);
  BenchRow (*run)(const Models&, const BenchOptions&);
};
std::span<const Benchmark> benchmarks();

BenchRow bench_accuracy(const Models& models, const BenchOptions& options);
BenchRow bench_bend(const Models& models, const BenchOptions& options);
BenchRow bench_fine_mesh(const Models& models, const BenchOptions& options);

BenchRow bench_frame(const Models& models, const BenchOptions& options);
BenchRow bench_space_frame(const Models& models, const BenchOptions& options);
BenchRow bench_xara(const Models& models, const BenchOptions& options);
BenchRow bench_scaling(const Models& models, const BenchOptions& options);
BenchRow bench_growth(const Models& models, const BenchOptions& options);
BenchRow bench_reference(const Models& models, const BenchOptions& options);

BenchRow bench_buckling(const Models& models, const BenchOptions& options);
BenchRow bench_follower(const Models& models, const BenchOptions& options);
BenchRow bench_peak(const Models& models, const BenchOptions& options);
BenchRow bench_one_sided(const Models& models, const BenchOptions& options);
BenchRow bench_hinges(const Models& models, const BenchOptions& options);
BenchRow bench_net(const Models& models, const BenchOptions& options);

BenchRow bench_pushover(const Models& models, const BenchOptions& options);

double seconds_for(const std::function<void()>& work);

// The largest relative error. Two analyses that both gave no answer do not agree.
double worst_error(const std::vector<double>& values, const std::vector<double>& exact);
// Of any translation of a node, over the largest in `exact`.
double difference(const StateView& state, const StateView& exact);
// The same for the final states, and the final load factor. Both must have completed.
double final_difference(const AnyResult& result, const AnyResult& exact);
// The larger of the errors that the check of a completed result finds, in statics and in the laws.
double checked_error(const AnyResult& result);

// A finished run of a program, whose output lasts as long as this does.
class ProgramRun {
 public:
  // Throws std::runtime_error, and keeps the logs, if the program fails.
  explicit ProgramRun(const std::vector<std::string>& words);
  const Exit& exit() const { return exit_; }
  Json output() const;

 private:
  WorkFolder folder_{"bench"};
  Exit exit_;
};

// The command that runs a task of harness/adapters/PEER_bench.py, with arguments in JSON. Throws
// InputError if the peer is not installed.
std::vector<std::string> peer_task(std::string_view peer, std::vector<std::string> arguments);
inline std::vector<std::string> opensees_task(std::vector<std::string> arguments) {
  return peer_task("opensees", std::move(arguments));
}

inline double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

// Samples taken in turn, so that a change in the machine's load hits both sides.
struct Pairs {
  std::vector<double> ours{};
  std::vector<double> theirs{};
  std::vector<double> ratios{};

  void add(double our, double their);
  Measure measure(std::string what, std::string unit, const std::string& peer = "opensees") const;
  // For two analyses of our own: the second, as a multiple of the first, which `beside` names.
  Measure multiple(std::string what, std::string unit, std::string beside) const;
};

}  // namespace equipath::harness
