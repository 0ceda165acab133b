#include "verify/answer_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "format/document.hpp"
#include "solvers/protocol.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/text.hpp"
#include "verify/answer_table.hpp"
#include "verify/grade.hpp"
#include "verify/problems.hpp"

namespace equipath::harness {
namespace {

namespace fs = std::filesystem;

constexpr const char* no_answer_file = "there is no answer";
constexpr const char* no_load_factor = "its table has no load_factor, so only the shape is graded";

// The name of a question's file without its ending, such as ".result.json".
std::string question_name(const fs::path& file) {
  const std::string name = lower_case(file.filename().string());
  return name.substr(0, name.find('.'));
}

// The stem and the fingerprint of a name. Both are empty if it has none.
std::pair<std::string, std::string> split_name(const std::string& name) {
  const std::size_t dash = name.find_last_not_of("0123456789abcdef");
  if (dash == std::string::npos || name[dash] != '-' ||
      name.size() - dash != fingerprint_length + 1)
    return {};
  return {name.substr(0, dash), name.substr(dash + 1)};
}

// The answer as a result in JSON, whichever form its file has.
Json answer_document(const std::vector<fs::path>& files, const AnyModel& model) {
  Json found;
  for (const fs::path& file : files) {
    Json document;
    std::string bytes = read_file(file);
    try {
      document = lower_case(file.extension().string()) == ".csv"
                     ? result_from_table(std::move(bytes), model)
                     : parse_json(std::move(bytes));
    } catch (const InputError& error) {
      throw InputError(file.string() + ": " + error.what());
    }
    if (&file != files.data() && text_of(document) != text_of(found)) {
      throw InputError(fmt::format("{} and {} answer the same question; remove one",
                                   files[0].string(), file.string()));
    }
    found = std::move(document);
  }
  return found;
}

bool lacks_only_answers(const RunOutcome& run) {
  const auto names_it = [](const std::string& text) {
    return text.find(no_answer_file) != std::string::npos;
  };
  return names_it(run.reason) && std::ranges::all_of(run.rows, [&](const CheckRow& row) {
           return row.passed || names_it(row.failure);
         });
}

void make_partial(RunOutcome& run, const std::string& reason) {
  if (run.verdict != Verdict::passed) return;
  run.verdict = Verdict::partial;
  run.reason = reason;
}

}  // namespace

// The folder as one case sees it, which notes the questions that have no answer.
class AnswerFolder::Sitting : public Producer {
 public:
  Sitting(const AnswerFolder& folder, const Case& source) : folder_(folder), source_(source) {}
  std::string name() const override { return folder_.name(); }
  std::optional<Grading> grading() const override { return folder_.grading(); }

  Answer solve(const AnyModel& model, const Request& request) const override {
    note({source_, request.label, model});
    return folder_.solve(model, request);
  }
  std::vector<double> buckling_factors(const AnyModel& model, int modes) const override {
    note({source_, "buckling", model, modes});
    return folder_.buckling_factors(model, modes);
  }

  mutable std::set<std::string> asked;  // fingerprints
  mutable std::vector<Question> unanswered;

 private:
  void note(Question question) const {
    const std::scoped_lock lock(mutex_);
    if (asked.insert(question.fingerprint).second &&
        folder_.answers_to(question.fingerprint) == nullptr) {
      unanswered.push_back(std::move(question));
    }
  }

  const AnswerFolder& folder_;
  const Case& source_;
  mutable std::mutex mutex_;
};

AnswerFolder::AnswerFolder(fs::path folder, OutsideOptions options)
    : OutsideSolver(std::move(options)), folder_(std::move(folder)) {
  std::error_code error;
  const std::set<fs::path> files{fs::directory_iterator(folder_, error), fs::directory_iterator()};
  if (error) throw InputError(folder_.string() + ": " + error.message());
  for (const fs::path& file : files) index(file);
  if (divisions_ <= 0) divisions_ = ready_divisions;
}

void AnswerFolder::index(const fs::path& file) {
  const std::string name = question_name(file);
  const std::string ending = lower_case(file.filename().string()).substr(name.size());
  const std::string fingerprint = split_name(name).second;
  if (ending == ".problem.json") {
    posed_.insert(fingerprint);
    constexpr std::string_view key = R"("divisions":)";
    const std::string text = read_file(file);
    if (const std::size_t at = text.find(key); at != std::string::npos) {
      const long divisions = std::strtol(text.c_str() + at + key.size(), nullptr, 10);
      divisions_ = std::max(divisions_, static_cast<int>(divisions));
    }
  } else if (!name.empty() && (ending == ".result.json" || ending == ".csv")) {
    if (fingerprint.empty()) {
      gaps_.insert("ignored: " + file.filename().string() + " has the name of no question");
    } else {
      answers_[fingerprint].push_back(file);
    }
  }
}

const AnswerFolder::Files* AnswerFolder::answers_to(const std::string& fingerprint) const {
  const auto found = answers_.find(fingerprint);
  return found == answers_.end() ? nullptr : &found->second;
}

Answer AnswerFolder::run(const AnyModel& model, const std::string& /*label*/) const {
  const Files* files = answers_to(fingerprint_of(model));
  if (files == nullptr) return unsupported(no_answer_file);
  Json document;
  try {
    document = answer_document(*files, model);
  } catch (const InputError& error) {
    return {.ending = Ending::malformed, .reason = error.what()};
  }
  Json* end = find_key(document, "final");
  const bool is_table = lower_case(files->back().extension().string()) == ".csv";
  if (end != nullptr) add_held_zeros(*end, model);
  if (end != nullptr && is_table && !has_key(*end, "load_factor")) {
    // The reference's factor stands in, and grade() takes it out of the checks again.
    Declaration declared;
    read_declaration(Field(options().declaration), declared);
    const auto truth = References().of(model, declared);
    if (!is_answered(*truth)) return unsupported("its table has no load_factor");
    set_key(*end, "load_factor", truth->answer().result.final().load_factor);
    find_key(document, "warnings")->items.push_back(Item(no_load_factor));
  }
  Answer answer = read_answer(text_of(document), model);
  if (answer.ending == Ending::malformed)
    answer.reason = files->back().string() + ": " + answer.reason;
  return answer;
}

std::vector<double> AnswerFolder::buckling_factors(const AnyModel& model, int modes) const {
  const Files* files = answers_to(fingerprint_of(model, modes));
  if (files == nullptr) return {};
  try {
    return read_buckling_factors(text_of(answer_document(*files, model)));
  } catch (const InputError& error) {
    const std::scoped_lock lock(gaps_mutex_);
    gaps_.insert(std::string("malformed: ") + error.what());
    return {NAN};
  }
}

// An answer with the question's stem and a fingerprint that is no longer asked for is stale.
std::string AnswerFolder::note_gap(const Question& question,
                                   const std::set<std::string>& current) const {
  std::string gap = "missing: " + question.name();
  for (const auto& [fingerprint, files] : answers_) {
    if (current.contains(fingerprint)) continue;
    if (split_name(question_name(files[0])).first != question.stem) continue;
    gap = fmt::format("stale: {} answers another model; the question is now {}",
                      files[0].filename().string(), question.name());
  }
  const std::scoped_lock lock(gaps_mutex_);
  gaps_.insert(gap);
  return gap;
}

CaseOutcome AnswerFolder::grade(const Case& source, const VerifyOptions& options) const {
  const Sitting sitting(*this, source);
  CaseOutcome outcome = grade_case(source, sitting, options);
  std::set<std::string> own;
  for (const Run& problem : problems_of(source, options.variant, divisions_))
    own.insert(fingerprint_of(problem.model));
  const bool incomplete = std::ranges::any_of(outcome.runs, lacks_only_answers);

  // A problem that is answered by load factor needs no other answer. A further question that the
  // folder's problems leave out, as with --no-variants, was never put.
  std::vector<std::string> gaps;
  for (const Question& question : sitting.unanswered) {
    const bool is_put = posed_.empty() || posed_.contains(question.fingerprint);
    if (own.contains(question.fingerprint) ? incomplete : is_put || incomplete)
      gaps.push_back(note_gap(question, sitting.asked));
  }
  std::ranges::sort(gaps);
  for (RunOutcome& run : outcome.runs) {
    if (lacks_only_answers(run)) {
      run = {.verdict = Verdict::missing, .reason = joined(gaps, "; "), .answer = run.answer};
    } else if (std::ranges::count(run.answer.result.warnings(), no_load_factor) > 0) {
      std::erase_if(run.rows, [](const CheckRow& row) { return row.quantity == "load_factor"; });
      make_partial(run, no_load_factor);
    }
    if (!gaps.empty()) make_partial(run, joined(gaps, "; "));
  }
  conclude(outcome);
  return outcome;
}

std::string AnswerFolder::gaps() const {
  const std::scoped_lock lock(gaps_mutex_);
  std::string text;
  for (const std::string& gap : gaps_) text += printable(gap) + '\n';
  return text;
}

}  // namespace equipath::harness
