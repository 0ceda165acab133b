// Runs CalculiX and reads the tables that it prints.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>

#include "solvers/calculix_deck.hpp"
#include "solvers/protocol.hpp"
#include "support/command_words.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr int exit_gave_up = 201;
// The stiffening of a second attempt. It leaves a beam at most 0.3% more flexible, by its shear.
constexpr double mild_stiffening = 1.0 / 30;

using Words = std::vector<std::string>;

std::vector<Words> lines_of(const std::string& text) {
  std::vector<Words> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    std::istringstream words(line);
    Words& parts = lines.emplace_back();
    for (std::string word; words >> word;) parts.push_back(word);
    if (parts.empty()) lines.pop_back();
  }
  return lines;
}

// Fortran drops the E before an exponent of three digits.
double number_in(std::string word) {
  const std::size_t sign = word.find_last_of("+-");
  if (sign != std::string::npos && sign > 0 && word[sign - 1] != 'E') word.insert(sign, "E");
  return parse_number(word).value_or(std::numeric_limits<double>::quiet_NaN());
}

// An increment in job.dat: a table of displacements, then one of the elements' forces.
struct Increment {
  double time = 0;
  calculix::Sum displacements{};
  calculix::Sum forces{};
};

std::vector<Increment> increments_in(const std::string& tables, const Deck& deck) {
  std::vector<Increment> increments;
  calculix::Sum* table = nullptr;
  for (const Words& words : lines_of(tables)) {
    if (words[0] == "displacements") {
      table = &increments.emplace_back(Increment{.time = number_in(words.back())}).displacements;
    } else if (words[0] == "forces" && !increments.empty()) {
      table = &increments.back().forces;
    } else if (const auto number = parse_number(words[0]); number && table && words.size() >= 4) {
      const auto node = static_cast<std::size_t>(*number - 1);
      for (std::size_t dof = 0; dof < 3; ++dof) (*table)[{node, dof}] = number_in(words[dof + 1]);
    }
  }
  const std::size_t count = 3 * deck.printed.size();
  std::erase_if(increments, [&](const Increment& increment) {
    return !(increment.time > 0) || increment.displacements.size() != count ||
           increment.forces.size() != count;
  });
  return increments;
}

// The table of buckling factors has the only rows of two numbers.
std::vector<double> factors_in(const std::string& tables) {
  std::vector<double> factors;
  for (const Words& words : lines_of(tables)) {
    if (words.size() == 2 && parse_number(words[0])) factors.push_back(number_in(words[1]));
  }
  return factors;
}

template <class State>
State state_of(const Increment& increment, const Deck& deck) {
  const auto value = [](const calculix::Sum& values, calculix::Slot at) {
    return values.contains(at) ? values.at(at) : 0.0;
  };
  State state;
  for (const auto& [at, parts] : deck.forces) {
    if (at.dof == 0) state.nodes.push_back({at.node, {}});
    state.nodes[at.node].values[at.dof] = value(increment.displacements, at);
  }
  const double last = static_cast<double>(deck.steps.size() - 1);
  const double start = std::clamp(std::ceil(increment.time) - 1, 0.0, last);
  state.step = static_cast<std::size_t>(start);
  const DeckStep& step = deck.steps[state.step];
  const auto beyond_earlier = [&](calculix::Slot at) {
    double force = -value(step.before, at);
    for (const auto& [part, factor] : deck.forces.at(at))
      force += factor * value(increment.forces, part);
    return force;
  };
  state.load_factor = step.driven ? beyond_earlier(*step.driven) / step.reference.at(*step.driven)
                                  : step.end_factor * (increment.time - start);
  for (const calculix::Slot held : step.reactions) {
    if (state.reactions.empty() || state.reactions.back().node != held.node) {
      state.reactions.push_back({held.node, {}});
    }
    state.reactions.back().values[held.dof] =
        beyond_earlier(held) - state.load_factor * value(step.reference, held);
  }
  return state;
}

// Each row of job.sta is an attempt: step, increment, attempt (with a U if it failed), iterations.
Work work_in(const std::string& status) {
  Work work;
  for (const Words& words : lines_of(status)) {
    const auto iterations = words.size() == 7 ? parse_number(words[3]) : std::nullopt;
    if (!iterations) continue;
    work.iterations += static_cast<std::size_t>(*iterations);
    ++(words[2].ends_with('U') ? work.cutbacks : work.increments);
  }
  work.factorizations = work.iterations;
  return work;
}

// The rest of the line after the first `marker`.
std::string text_after(const std::string& text, const std::string& marker) {
  const std::size_t found = text.find(marker);
  if (found == std::string::npos) return {};
  const std::size_t start = found + marker.size();
  return std::string(trimmed(text.substr(start, text.find('\n', start) - start)));
}

std::string first_error(const std::string& output) {
  const std::string error = text_after(output, "*ERROR");
  if (error.empty()) return "it ended early without an error message";
  return error.starts_with(": ") ? error.substr(2) : "error " + error;
}

template <class D>
Answer answer_in(const std::filesystem::path& folder, const Deck& deck, const Exit& exit,
                 const std::string& output, std::size_t most_bytes) {
  typename D::Result result;
  result.path.push_back(state_of<typename D::State>({}, deck));
  const auto increments = increments_in(tail_of(folder / "job.dat", most_bytes), deck);
  for (const Increment& increment : increments) {
    result.path.push_back(state_of<typename D::State>(increment, deck));
  }
  result.final = result.path.back();
  result.work = work_in(tail_of(folder / "job.sta", most_bytes));
  result.work.seconds = exit.seconds;
  if (exit.code == 0 && !increments.empty() &&
      increments.back().time >= static_cast<double>(deck.steps.size())) {
    result.status = Status::completed;
  } else {
    result.reason = fmt::format("step {}, load factor {:.6g}: {}", result.final.step + 1,
                                result.final.load_factor, printable(first_error(output)));
  }
  return answer_from(std::move(result));
}

class Calculix : public OutsideSolver {
 public:
  explicit Calculix(OutsideOptions options) : OutsideSolver(std::move(options)) {
    const auto program = find_program("ccx");
    if (!program) {
      throw InputError(
          "CalculiX is not installed: there is no ccx on PATH. On Debian, get it with "
          "`sudo apt-get install calculix-ccx`.");
    }
    program_ = *program;
  }

  std::string name() const override { return "calculix"; }
  int default_divisions() const override { return calculix_divisions; }

  std::vector<double> buckling_factors(const AnyModel& model, int modes) const override {
    const Deck deck = calculix_deck(with_divisions(model, calculix_divisions), modes);
    if (!deck.obstacle.empty()) return {};
    const std::shared_ptr<WorkFolder> work = new_folder("buckling");
    if (!run_deck(deck, work->path()).succeeded()) return {};
    return factors_in(tail_of(work->path() / "job.dat", options().limits.output_bytes));
  }

 private:
  Exit run_deck(const Deck& deck, const std::filesystem::path& folder) const {
    write_file(folder / "job.inp", deck.text);
    return run_process({program_, "job"}, folder, options().limits);
  }

  // The adapter's stiffening hinders convergence at large strains, which is no fault of CalculiX.
  Answer run(const AnyModel& model, const std::string& label) const override {
    const Deck deck = calculix_deck(model);
    if (!deck.obstacle.empty()) return unsupported(deck.obstacle);
    Answer answer = answer_to(deck, model, label);
    if (answer.ending != Ending::stopped && answer.ending != Ending::timed_out) return answer;
    const Deck milder = calculix_deck(model, 0, mild_stiffening);
    return milder.text == deck.text ? answer : answer_to(milder, model, label);
  }

  Answer answer_to(const Deck& deck, const AnyModel& model, const std::string& label) const {
    const std::shared_ptr<WorkFolder> work = new_folder(label);
    const std::filesystem::path& folder = work->path();
    const Limits& limits = options().limits;
    const Exit exit = run_deck(deck, folder);
    const std::string output = tail_of(folder / stdout_file, limits.output_bytes);
    const std::string version = text_after(output, "CalculiX Version");

    Answer answer;
    if (exit.kind == Exit::Kind::exited && (exit.code == 0 || exit.code == exit_gave_up)) {
      answer = (model.is_space() ? answer_in<Space> : answer_in<Plane>)(folder, deck, exit, output,
                                                                        limits.output_bytes);
    } else {
      answer = failure_of(exit, tail_of(folder / stderr_file));
    }
    answer.log = tail_of(folder / stdout_file);
    answer.declared = {
        .name = "CalculiX", .version = version.substr(0, version.find(',')), .solid = true};
    answer.folder = work;
    return answer;
  }

  std::string program_;
};

}  // namespace

std::unique_ptr<OutsideSolver> make_calculix(OutsideOptions options) {
  return std::make_unique<Calculix>(std::move(options));
}

}  // namespace equipath::harness
