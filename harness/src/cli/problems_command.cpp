// `problems`: every question of `verify` as files, for a solver that Equipath cannot launch.
#include <fmt/format.h>

#include <set>

#include "cli/solver_options.hpp"
#include "pages/model_tables.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr const char* index_title = "Questions for a solver";

// The front page of a report has the same name, and must not be lost.
void write_question_index(const std::filesystem::path& file, const reports::Html& cases) {
  if (exists(file) && read_file(file).find(index_title) == std::string::npos) {
    return warn(file.string() + " is not a list of questions, and stays as it is");
  }
  write_file(file, reports::single_page(index_title, cases));
}

int run_problems(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.text("--output").value_or("problems");
  const VerifyOptions options{.variant = {.divisions = arguments.count("--divisions")},
                              .poses = !arguments.has("--no-variants")};
  const std::vector<CaseOutcome> cases =
      open_cases(find_cases(arguments.all("PATH")), arguments.all("--tag"));
  for (const CaseOutcome& entry : cases) {
    if (entry.verdict == Verdict::error) throw InputError(entry.reason);
  }
  const auto asked = [&] {
    Progress progress(cases.size());
    return parallel_map(cases, [&](const CaseOutcome& entry) {
      std::vector<Question> questions = questions_of(entry.source, options);
      progress.advance(entry.source.name);
      return questions;
    });
  }();

  std::set<std::string> fingerprints;  // a model that two cases share is asked once
  std::vector<const Question*> distinct;
  reports::Html index;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    std::vector<reports::Html> links;
    for (const Question& question : asked[i]) {
      if (!fingerprints.insert(question.fingerprint).second) continue;
      distinct.push_back(&question);
      links.push_back(reports::link(question.name() + ".html", question.title));
    }
    if (!links.empty()) index += reports::tag("h2", cases[i].source.title) + bullets(links);
    if (asked[i].empty()) warn(cases[i].source.name + " holds nothing to grade");
  }
  parallel_for(distinct.size(), [&](std::size_t i) {
    for (const auto& [ending, text] : question_files(*distinct[i]))
      write_file(folder / (distinct[i]->name() + ending), text);
  });
  write_question_index(folder / "index.html", index);

  JsonWriter json;
  json.object().key("problems").list();
  for (const Question* question : distinct) {
    json.object(Layout::line).field("name", question->name()).field("title", question->title);
    json.field("file", (folder / (question->name() + ".problem.json")).string()).end();
  }
  print(arguments.has("--json")
            ? json.end().end().finish()
            : fmt::format("{} of {}: {}\n", counted(distinct.size(), "question"),
                          counted(cases.size(), "case"),
                          printable((folder / "index.html").string())));
  return exit_success;
}

}  // namespace

Command problems_command() {
  return {.name = "problems",
          .summary = "Write every question of verify, for a solver that it cannot launch",
          .options = {paths_option(),
                      tag_option(),
                      {"--output", "DIR", "The folder for the files; default problems"},
                      {"--divisions", "N", "Elements in each beam of the mesh; default 64"},
                      no_variants_option(),
                      json_option(),
                      jobs_option()},
          .examples = {"equipath problems nafems --output questions",
                       "equipath verify nafems --results questions"},
          .run = run_problems};
}

}  // namespace equipath::harness
