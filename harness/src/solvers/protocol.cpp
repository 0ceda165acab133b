#include "solvers/protocol.hpp"

#include <cmath>

#include "format/result_json.hpp"
#include "solvers/mesh.hpp"
#include "support/command_words.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr std::size_t longest_clue = 200;

class CommandSolver : public OutsideSolver {
 public:
  CommandSolver(const std::string& command, OutsideOptions options)
      : OutsideSolver(std::move(options)),
        command_(command),
        words_(anchored(split_words(command))) {}

  std::string name() const override { return command_; }

  std::vector<double> buckling_factors(const AnyModel& model, int modes) const override {
    const auto folder = new_folder("buckling");
    const std::string text = meshed_case(with_divisions(model, default_divisions()), modes);
    if (!run_process(words_for(text, *folder), folder->path(), options().limits).succeeded())
      return {};
    return read_buckling_factors(
        tail_of(folder->path() / stdout_file, options().limits.output_bytes));
  }

 private:
  std::vector<std::string> words_for(const std::string& text, const WorkFolder& folder) const {
    std::vector<std::string> words = words_;
    write_file(words.emplace_back(folder.path() / "case.json"), text);
    return words;
  }

  Answer run(const AnyModel& model, const std::string& label) const override {
    const auto folder = new_folder(label);
    return run_for_answer(words_for(meshed_case(model, 0, options().beams), *folder), model, folder,
                          options().limits);
  }

  std::string command_;
  std::vector<std::string> words_;
};

}  // namespace

Answer read_answer(std::string output, const AnyModel& model) {
  try {
    if (trimmed(output).empty()) throw InputError("it printed nothing");
    const Json document = parse_json(std::move(output));
    const Field root(document);
    Declaration declared;
    std::vector<std::string> warnings;
    read_declaration(root["solver"], declared, &warnings);
    Answer answer = is_keyword(root["status"].text(), "unsupported")
                        ? unsupported(root["reason"].text_or("it gives no reason"))
                        : answer_from(read_result(document, model));
    answer.declared = std::move(declared);
    answer.result.visit([&](auto& result) {
      result.warnings.insert(result.warnings.end(), warnings.begin(), warnings.end());
    });
    answer.lists_critical_points = root["critical_points"].is(Json::Type::list);
    return answer;
  } catch (const InputError& error) {
    return {.ending = Ending::malformed,
            .reason = std::string("its output is not a result: ") + error.what()};
  }
}

std::vector<double> read_buckling_factors(std::string output) {
  std::vector<double> factors;
  try {
    const Json document = parse_json(std::move(output));
    for (const Field& item : Field(document)["buckling_factors"].items())
      factors.push_back(item.is(Json::Type::number) ? item.number() : NAN);
  } catch (const InputError&) {
    factors.clear();
  }
  return factors;
}

Answer failure_of(const Exit& exit, const std::string& log) {
  Answer answer{.reason = describe(exit), .log = log};
  if (exit.kind == Exit::Kind::timed_out) {
    answer.ending = Ending::timed_out;
  } else if (exit.kind == Exit::Kind::flooded) {
    answer.ending = Ending::malformed;
  } else if (const std::string_view text = trimmed(log); !text.empty()) {
    answer.reason += ": " + shortened(text.substr(text.rfind('\n') + 1), longest_clue);
  }
  return answer;
}

Answer run_for_answer(const std::vector<std::string>& words, const AnyModel& model,
                      std::shared_ptr<WorkFolder> folder, const Limits& limits) {
  const Exit exit = run_process(words, folder->path(), limits);
  const std::string log = tail_of(folder->path() / stderr_file);
  Answer answer;
  if (exit.kind == Exit::Kind::exited) {
    answer = read_answer(tail_of(folder->path() / stdout_file, limits.output_bytes), model);
  }
  // A program that owns up to not finishing may exit as it likes. An answer needs status 0.
  const Ending ending = answer.ending;
  if (!exit.succeeded() && ending != Ending::stopped && ending != Ending::unsupported) {
    answer = failure_of(exit, log);
  }
  answer.reason = shortened(answer.reason, 2 * longest_clue);
  answer.log = log;
  Work& work = answer.result.work();
  if (!(work.seconds > 0)) work.seconds = exit.seconds;
  answer.folder = std::move(folder);
  return answer;
}

std::unique_ptr<OutsideSolver> make_command(const std::string& command, OutsideOptions options) {
  return std::make_unique<CommandSolver>(command, std::move(options));
}

}  // namespace equipath::harness
