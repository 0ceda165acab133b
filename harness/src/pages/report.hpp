// The sites that the commands write. See docs/report.md.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "equipath/reports/site.hpp"
#include "verify/scorecard.hpp"

namespace equipath::harness {

// A summary in `folder`, then a page for each outcome. `options` are the words that follow
// "equipath verify CASE" in the command that repeats one.
std::vector<reports::Page> verification_pages(const std::vector<CaseOutcome>& outcomes,
                                              const Producer& producer, const std::string& options,
                                              const std::string& folder = "");

// The folders of those pages, in the order of the outcomes.
std::vector<std::string> case_folders(const std::vector<CaseOutcome>& outcomes,
                                      const std::string& folder = "");

// Both studies, on the cases that are tagged for them and over all.
void add_study_pages(const std::vector<CaseOutcome>& outcomes, const Producer& producer,
                     std::vector<reports::Page>& pages);

reports::Page scorecard_page(const std::vector<Entrant>& entrants, const std::string& folder);

// One analysis of the case's model, which answered or stopped.
reports::Page analysis_page(const Case& source, const Answer& answer, const Producer& producer,
                            const std::string& command);

reports::Html verdict_badge(Verdict verdict, std::optional<std::size_t> count = {});

// Says on standard error where the report is. Throws OutputError.
void publish_report(const std::vector<reports::Page>& pages, const std::filesystem::path& folder,
                    bool with_pdf = false);

}  // namespace equipath::harness
