// The rows on large frames: whole runs of the programs, with reading and writing.
#include <fmt/format.h>
#include <malloc.h>

#include <cmath>
#include <memory>
#include <utility>

#include "bench/bench.hpp"
#include "bench/frames.hpp"
#include "format/case.hpp"
#include "format/result_json.hpp"
#include "support/files.hpp"

namespace equipath::harness {
namespace {

// A command that prints the result of a model.
class FrameJob {
 public:
  FrameJob(AnyModel given, std::vector<std::string> words)
      : model(std::move(given)), words_(std::move(words)) {}
  // One of our own, on a case file.
  explicit FrameJob(AnyModel given, const char* command = "solve") : model(std::move(given)) {
    const std::filesystem::path file = folder_.path() / "frame.json";
    write_file(file, plain_case(model, "Frame"));
    words_ = {std::filesystem::read_symlink("/proc/self/exe"), command, file, "--json"};
  }

  Exit run() {
#ifdef __GLIBC__
    malloc_trim(0);  // a child's peak of memory starts from our size
#endif
    last_ = std::make_unique<ProgramRun>(words_);
    return last_->exit();
  }
  AnyResult last_result() const { return read_result(last_->output(), model); }

  AnyModel model;

 private:
  std::vector<std::string> words_;
  WorkFolder folder_{"frame"};
  std::unique_ptr<ProgramRun> last_;
};

struct Costs {
  void add(const Exit& first, const Exit& second) {
    seconds.add(first.seconds, second.seconds);
    megabytes.add(static_cast<double>(first.peak_bytes) / 1e6,
                  static_cast<double>(second.peak_bytes) / 1e6);
  }

  Pairs seconds;
  Pairs megabytes;
};

Costs costs_of(FrameJob& first, FrameJob& second, const BenchOptions& options) {
  Costs costs;
  options.repeat([&] {
    const Exit exit = first.run();
    costs.add(exit, second.run());
  });
  return costs;
}

// The costs of the larger job, as multiples of those of the smaller, and as powers of the size.
BenchRow growth_of(FrameJob& small, FrameJob& large, const std::string& title,
                   const BenchOptions& options) {
  const Costs costs = costs_of(small, large, options);
  const std::size_t before = small.model.member_count();
  const std::size_t after = large.model.member_count();
  const std::string beside = fmt::format("{} members", before);
  const auto power = [&](const Pairs& pairs) {
    return std::log(median(pairs.ratios)) / std::log(1.0 * after / before);
  };
  const Work work = large.last_result().work();
  return {
      .measures = {costs.seconds.multiple(fmt::format("{}, {} members", title, after), "s", beside),
                   costs.megabytes.multiple("  peak memory", "MB", beside)},
      .notes = {fmt::format("{}: time grows as the power {:.2f} of the members, and memory as "
                            "{:.2f}; {} freedoms, {} iterations",
                            title, power(costs.seconds), power(costs.megabytes), work.dofs,
                            work.iterations)}};
}

// Of the loads and the reactions: forces, and moments in the deformed shape.
class Balance {
 public:
  void add(const space::Vector3& at, const space::Vector3& force, const space::Vector3& moment) {
    for (std::size_t i = 0; i < 3; ++i) {
      const std::size_t j = (i + 1) % 3;
      const std::size_t k = (i + 2) % 3;
      const double turning = moment[i] + at[j] * force[k] - at[k] * force[j];
      force_[i] += force[i];
      moment_[i] += turning;
      forces_ += std::abs(force[i]);
      moments_ += std::abs(turning);
    }
  }
  double error() const {
    return std::hypot(std::hypot(force_[0], force_[1], force_[2]) / forces_,
                      std::hypot(moment_[0], moment_[1], moment_[2]) / moments_);
  }

 private:
  space::Vector3 force_{};
  space::Vector3 moment_{};
  double forces_ = 0;
  double moments_ = 0;
};

double imbalance(const AnyModel& model, const StateView& state) {
  Balance balance;
  const auto three = [](const NodeRecords& records, std::size_t node, char letter) {
    const auto along = [&](char axis) {
      return records.at_node(node, std::string{letter, axis}).value_or(0);
    };
    return space::Vector3{along('x'), along('y'), along('z')};
  };
  const auto place = [&](std::size_t node) {
    const auto [x, y, z] = three(state.displacements, node, 'u');
    if (!model.is_space())
      return space::Vector3{model.plane().nodes[node].x + x, model.plane().nodes[node].y + y, 0};
    const space::Node& start = model.space().nodes[node];
    return space::Vector3{start.x + x, start.y + y, start.z + z};
  };
  if (model.is_space()) {
    for (const space::NodalLoad& load : model.space().steps[0].nodal_loads)
      balance.add(place(load.node), load.force, {});
  } else {
    for (const NodalLoad& load : model.plane().steps[0].nodal_loads)
      balance.add(place(load.node), {load.fx, load.fy, 0}, {});
  }
  for (std::size_t row = 0; row < state.reactions.size; ++row) {
    const std::size_t node = state.reactions.node(row);
    balance.add(place(node), three(state.reactions, node, 'f'), three(state.reactions, node, 'm'));
  }
  return balance.error();
}

// One corotational element can miss at most all that is nonlinear, and four a sixteenth of that.
double error_of_four_elements(space::Model model, const AnyResult& exact) {
  model.geometry = Geometry::linear;
  FrameJob linear(std::move(model));
  linear.run();
  return difference(linear.last_result().final(), exact.final()) / 16;
}

std::vector<std::string> space_frame_task(std::string_view peer, const space::Model& frame) {
  const auto [bays, storeys] = size_of(frame);
  return peer_task(peer, {"space-frame", std::to_string(bays), std::to_string(storeys)});
}

}  // namespace

BenchRow bench_frame(const Models& models, const BenchOptions& options) {
  const int storeys = options.storeys;
  FrameJob own(models[0].model);
  FrameJob peer(own.model, opensees_task({"frame", std::to_string(bays_for(storeys)),
                                          std::to_string(storeys)}));
  const Costs costs = costs_of(own, peer, options);
  const Result ours = own.last_result().plane();
  const Result theirs = peer.last_result().plane();
  BenchRow row{
      .measures = {costs.seconds.measure(fmt::format("Frame, {} freedoms", ours.work.dofs), "s"),
                   costs.megabytes.measure("  peak memory", "MB")},
      .notes = {fmt::format(
          "Frame: {} iterations against {}; the top left joint moves {:.10f}", ours.work.iterations,
          theirs.work.iterations,
          value_at(ours.final.nodes, {top_left_joint(storeys), Dof::ux}).value_or(NAN))}};
  row.compare("Frame, Equipath and OpenSees at every joint", difference(ours.final, theirs.final),
              1e-7);
  return row;
}

BenchRow bench_space_frame(const Models& models, const BenchOptions& options) {
  const space::Model& model = models[0].model.space();
  FrameJob own(model);
  FrameJob peer(model, space_frame_task("opensees", model));
  const Costs costs = costs_of(own, peer, options);
  const AnyResult ours = own.last_result();
  const AnyResult theirs = peer.last_result();
  BenchRow row{
      .measures = {costs.seconds.measure(
                       fmt::format("Space frame, {} members", model.members.size()), "s"),
                   costs.megabytes.measure("  peak memory", "MB")},
      .notes = {fmt::format("Space frame: {} freedoms, {} iterations against {}", ours.work().dofs,
                            ours.work().iterations, theirs.work().iterations)}};
  row.compare("Space frame, Equipath and OpenSees at every joint", final_difference(theirs, ours),
              error_of_four_elements(model, ours));
  return row;
}

BenchRow bench_xara(const Models& models, const BenchOptions& options) {
  const space::Model& model = models[0].model.space();
  FrameJob plain(model);
  FrameJob meshed(models[1].model);
  FrameJob peer(model, space_frame_task("xara", model));
  Costs without_settings;
  Costs same_mesh;
  options.repeat([&] {
    const Exit first = plain.run();
    const Exit theirs = peer.run();
    without_settings.add(first, theirs);
    same_mesh.add(meshed.run(), theirs);
  });
  const AnyResult exact = plain.last_result();
  const AnyResult ours = meshed.last_result();
  const AnyResult theirs = peer.last_result();
  const std::string title = fmt::format("Space frame, {} members", model.members.size());
  BenchRow row{
      .measures = {without_settings.seconds.measure(title, "s", "xara"),
                   without_settings.megabytes.measure("  peak memory", "MB", "xara"),
                   same_mesh.seconds.measure("  with the same mesh and steps", "s", "xara"),
                   same_mesh.megabytes.measure("  peak memory", "MB", "xara")},
      .notes = {fmt::format("{}: {} iterations with no settings, {} on the mesh, {} in xara", title,
                            exact.work().iterations, ours.work().iterations,
                            theirs.work().iterations)}};
  const double allowed = error_of_four_elements(model, exact);
  row.compare(title + ", Equipath and xara at every joint", final_difference(theirs, exact),
              allowed);
  row.compare(title + ", both on the same mesh", final_difference(theirs, ours), allowed);
  return row;
}

BenchRow bench_scaling(const Models& models, const BenchOptions& options) {
  FrameJob small(models[0].model);
  FrameJob large(models[1].model);
  const std::string title = title_of(models[1]);
  BenchRow row = growth_of(small, large, title, options);
  row.compare(title + ", loads and reactions", imbalance(large.model, large.last_result().final()),
              1e-6);
  return row;
}

BenchRow bench_growth(const Models& models, const BenchOptions& options) {
  FrameJob small(models[0].model);
  FrameJob large(models[1].model);
  const std::string title = title_of(models[1]);
  BenchRow row = growth_of(small, large, title, options);
  const auto accuracy = large.model.visit([](const auto& model) { return model.accuracy; });
  row.compare(title + ", the result and its check by statics", checked_error(large.last_result()),
              accuracy.value_or(1e-6));
  return row;
}

BenchRow bench_reference(const Models& models, const BenchOptions& options) {
  FrameJob small(models[0].model, "reference");
  FrameJob large(models[1].model, "reference");
  BenchRow row = growth_of(small, large, "The reference", options);
  FrameJob solver(large.model);
  solver.run();
  row.compare("The reference and the solver at every joint",
              final_difference(solver.last_result(), large.last_result()), 1e-8);
  return row;
}

}  // namespace equipath::harness
