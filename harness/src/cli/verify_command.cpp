#include <algorithm>

#include "cli/journal.hpp"
#include "cli/solver_options.hpp"
#include "cli/study_options.hpp"
#include "pages/report.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "verify/answer_folder.hpp"
#include "verify/baseline.hpp"
#include "verify/scorecard.hpp"

namespace equipath::harness {
namespace {

// Bad input outranks a failed check, which outranks an early stop. If nothing passed, nothing is
// verified. With a baseline only a broken file and a regression count.
int exit_status(const std::vector<CaseOutcome>& outcomes, bool has_baseline) {
  const auto any = [&](auto... verdicts) {
    return std::any_of(outcomes.begin(), outcomes.end(), [&](const CaseOutcome& outcome) {
      return ((outcome.verdict == verdicts) || ...);
    });
  };
  if (any(Verdict::error)) return exit_bad_input;
  if (has_baseline)
    return std::ranges::any_of(outcomes, is_regression) ? exit_check_failed : exit_success;
  if (any(Verdict::refused)) return exit_bad_input;
  if (any(Verdict::missing, Verdict::failed, Verdict::timed_out, Verdict::malformed,
          Verdict::crashed)) {
    return exit_check_failed;
  }
  if (any(Verdict::stopped)) return exit_stopped;
  return any(Verdict::passed, Verdict::partial) ? exit_success : exit_check_failed;
}

Baseline read_baseline(const std::string& file) {
  std::string bytes = read_file(file);
  try {
    return Baseline::parse(std::move(bytes));
  } catch (const InputError& error) {
    throw InputError(file + ": " + error.what());
  }
}

// A baseline may lie in the folder of its cases. No case may be written over.
std::vector<CaseFile> files_to_verify(const Arguments& arguments) {
  std::vector<CaseFile> files = find_cases(arguments.all("PATH"));
  for (const char* option : {"--baseline", "--save-baseline"}) {
    std::erase_if(files, [&](const CaseFile& file) {
      std::error_code not_there;
      if (!equivalent(file.path, arguments.text(option).value_or(""), not_there)) return false;
      read_baseline(file.path);
      return true;
    });
  }
  if (files.empty()) throw InputError("there is no case beside the baseline");
  for (const char* option : {"--junit", "--output"}) {
    for (const CaseFile& file : files) output_file(arguments, option, file.path);
    std::error_code not_there;
    if (std::filesystem::equivalent(arguments.text(option).value_or(""),
                                    arguments.text("--baseline").value_or(""), not_there)) {
      throw InputError(std::string(option) + ": this is the baseline; choose another name");
    }
  }
  return files;
}

Option results_option() {
  return {"--results", "DIR", "Grade the answers there to what `equipath problems` wrote"};
}

void write_verification_report(const Arguments& arguments, const std::vector<CaseOutcome>& outcomes,
                               const Producer& producer) {
  const std::string settings =
      repeated(arguments, variant_options() + producer_options() + std::vector{results_option()});
  std::vector<reports::Page> pages = verification_pages(outcomes, producer, settings);
  const bool whole_suite = settings.empty() && !arguments.has("PATH") && !arguments.has("--tag");
  if (whole_suite) add_study_pages(outcomes, producer, pages);
  if (producer.grading()) {
    pages.push_back(
        scorecard_page({{producer.title(), outcomes, case_folders(outcomes)}}, "scorecard"));
  }
  publish_report(pages, *arguments.text("--report"), wants_pdf(arguments));
}

int run_verify(const Arguments& arguments) {
  const std::vector<CaseFile> files = files_to_verify(arguments);
  wants_pdf(arguments);
  std::optional<Baseline> baseline;
  if (const auto file = arguments.text("--baseline")) baseline = read_baseline(*file);
  std::unique_ptr<AnswerFolder> answers;
  if (const auto folder = arguments.text("--results"))
    answers = std::make_unique<AnswerFolder>(*folder, options_for_answers(arguments));
  const std::unique_ptr<Producer> solver = answers ? nullptr : producer_from(arguments);
  const Producer& producer = answers ? *answers : *solver;
  const VerifyOptions options{.variant = variant_from(arguments),
                              .tags = arguments.all("--tag"),
                              .poses = !arguments.has("--no-variants")};

  std::vector<CaseOutcome> outcomes = open_cases(files, options.tags);
  const bool alone = files.size() == 1;
  {
    Journal journal(outcomes, {.solver = producer.name(),
                               .every_check = arguments.has("--all") || outcomes.size() == 1,
                               .as_json = arguments.has("--json"),
                               .json_file = arguments.text("--output"),
                               .junit_file = arguments.text("--junit")});
    const auto verify = [&](const Case& source) {
      return answers ? answers->grade(source, options) : verify_case(source, producer, options);
    };
    verify_each(outcomes, verify, [&](std::size_t i) {
      if (baseline) outcomes[i].standing = baseline->standing_of(outcomes[i], alone);
      journal.add(i, outcomes[i]);
    });
    journal.close();
  }
  for (const CaseOutcome& outcome : outcomes) {
    if (outcome.verdict == Verdict::error) complain(outcome.reason);
    if (outcome.verdict == Verdict::refused)
      complain(outcome.source.file.string() + ": " + outcome.reason);
  }
  if (answers) {
    const std::string gaps = answers->gaps();
    arguments.has("--json") ? void(std::fputs(gaps.c_str(), stderr)) : print(gaps);
  }
  if (const auto file = arguments.text("--save-baseline")) {
    Baseline saved = baseline.value_or(Baseline());
    for (const CaseOutcome& outcome : outcomes) saved.record(outcome, alone);
    write_file(*file, saved.text());
  }
  if (arguments.has("--report")) write_verification_report(arguments, outcomes, producer);
  return exit_status(outcomes, baseline.has_value());
}

}  // namespace

Command verify_command() {
  const std::vector<Option> own{
      paths_option(),
      tag_option(),
      {"--all", "", "Show every check, as for a single case"},
      json_option(),
      {"--output", "FILE", "Also write the outcomes as JSON"},
      {"--junit", "FILE", "Also write the outcomes as JUnit XML"},
      {"--save-baseline", "FILE", "Record each case's verdict, digits and work"},
      {"--baseline", "FILE", "Fail only if a case is worse than in that record"},
      results_option(),
      no_variants_option(),
      report_option(),
      pdf_option(),
      jobs_option()};
  return {.name = "verify",
          .summary = "Run cases and check their answers",
          .options = own + variant_options() + producer_options(),
          .examples = {"equipath verify --report report", "equipath verify nlgb4",
                       "equipath verify my-cases/ --junit results.xml",
                       "equipath verify --solver-command ./my-solver --baseline baseline.json",
                       "equipath verify nafems --results answers",
                       "equipath verify --tag truss --json"},
          .run = run_verify};
}

}  // namespace equipath::harness
