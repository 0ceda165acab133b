#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <map>
#include <set>

#include "pages/case_page.hpp"
#include "pages/report.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"
#include "verify/scorecard.hpp"

namespace equipath::harness {

using namespace reports;

namespace {

std::string checks_held(const std::vector<const CheckRow*>& rows) {
  return fmt::format("{} of {}", std::ranges::count(rows, true, &CheckRow::passed),
                     counted(rows.size(), "check"));
}

// The deformed shapes; the path of a few bars or of what stays in one line; else the sketch.
Html picture_of(const CaseOutcome& outcome, const Page& page) {
  const auto plot = [&](const char* name) {
    return page.plots.contains(name) ? page.plots.at(name) : Plot();
  };
  const AnyModel& model = outcome.source.model;
  const auto [low, high] = extent(plot("shapes")).value_or(Box{});
  const auto [thin, wide] = std::minmax({high.x - low.x, high.y - low.y});
  const bool telling = thin > 0.01 * wide &&
                       (model.member_count() > 3 || count_of(model, is_bar) < model.member_count());
  return thumbnail(plot(telling ? "shapes" : page.plots.contains("path") ? "path" : "model"));
}

// The digits of the run that is drawn, in its worst check against the most exact source that it
// has.
std::pair<std::string, std::string> digits_of(const CaseOutcome& outcome) {
  using enum Check::Against;
  if (outcome.runs.empty()) return {};
  for (const auto& [source, words] : {std::pair{reference, "against the reference"},
                                      {formula, "against a closed form"},
                                      {published, "against a published value"},
                                      {run, "against another run"}}) {
    std::optional<double> worst;
    for (const CheckRow& row : outcome.runs[run_to_draw(outcome)].rows) {
      if (row.check.against != source || row.check.theory.inextensible || row.check.subject)
        continue;
      worst = std::max(worst, row.error);
    }
    if (!worst) continue;
    const auto digits = static_cast<std::size_t>(digits_for(*worst));
    return {counted(digits, "digit"), words};
  }
  return {};
}

Html card(const CaseOutcome& outcome, const Page& page, const std::string& target) {
  const std::string& name = outcome.source.name;
  const std::vector<const CheckRow*> rows = all_rows(outcome);
  const auto [digits, against] = digits_of(outcome);
  std::vector<std::string> details{checks_held(rows)};
  if (!against.empty()) details.insert(details.begin(), against);
  if (std::ranges::any_of(
          rows, [](const CheckRow* row) { return !row->check.published.right.empty(); })) {
    details.emplace_back("with errata");
  }
  if (outcome.verdict < Verdict::passed) details = {shortened(outcome.reason, 90)};
  if (const std::string theory = theory_judged(outcome); !theory.empty()) details.push_back(theory);
  return link(target, picture_of(outcome, page) +
                          tag("strong", shortened(outcome.source.title, 120)) +
                          tag("small", name.substr(name.rfind('/') + 1)) +
                          tag("div", verdict_badge(outcome.verdict) + " " + tag("b", digits)) +
                          tag("small", joined(details, " · ")));
}

std::string family_of(const Case& source) {
  const std::size_t slash = source.name.rfind('/');
  return slash == std::string::npos ? "Cases" : source.name.substr(0, slash);
}

Html headline(const std::vector<CaseOutcome>& outcomes) {
  Html line;
  for (const auto& [verdict, count] : tally_of(outcomes))
    line = verdict_badge(verdict, count) + " " + line;
  std::vector<const CheckRow*> rows;
  for (const CaseOutcome& outcome : outcomes)
    std::ranges::copy(all_rows(outcome), std::back_inserter(rows));
  return tag(
      "p",
      line + fmt::format("of {}. {} hold.", counted(outcomes.size(), "case"), checks_held(rows)),
      {{"class", "lead"}});
}

Page front_page(const std::vector<CaseOutcome>& outcomes, std::span<const Page> pages,
                const Producer& producer, const std::string& folder) {
  Page page{
      .folder = folder,
      .title = "Verification of " + (producer.is_library() ? "Equipath's solver" : producer.name()),
      .menu = folder.empty() ? "Cases" : producer.name()};
  std::vector<Html> failures;
  std::map<std::string, std::vector<Html>> families;
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const CaseOutcome& outcome = outcomes[i];
    const std::string target = address(page, pages[i].folder);
    if (is_failure(outcome.verdict)) {
      failures.push_back(
          verdict_badge(outcome.verdict) +
          tag("div", link(target, outcome.source.name) + void_tag("br", {}) + outcome.reason));
    }
    families[family_of(outcome.source)].push_back(card(outcome, pages[i], target));
  }
  Html contents;
  Html sections;
  // The benchmarks that a reader knows lead, and the other families follow by name.
  std::vector<std::string> order{"thesis", "nafems", "classic"};
  std::erase_if(order, [&](const std::string& family) { return !families.contains(family); });
  for (const auto& entry : families) {
    if (std::ranges::count(order, entry.first) == 0) order.push_back(entry.first);
  }
  for (const std::string& family : order) {
    const std::vector<Html>& cards = families[family];
    contents += link("#" + slug(family), fmt::format("{} ({})", family, cards.size())) + " ";
    sections += section(family, bullets(cards, "cards"));
  }
  page.body =
      headline(outcomes) + paragraph(
                               "Each picture shows the deformed shapes or the equilibrium path of "
                               "one run. Its digits are "
                               "those in which it agrees with the expected values, up to 12.");
  if (const std::string note = lower_theory_note(outcomes); !note.empty())
    page.body += paragraph(note);
  if (families.size() > 1) page.body += tag("p", contents, {{"class", "families"}});
  page.body += section("Failures", bullets(failures, "verdicts")) + sections;
  return page;
}

}  // namespace

Html verdict_badge(Verdict verdict, std::optional<std::size_t> count) {
  const Tone tone = verdict == Verdict::passed ? Tone::good
                    : is_failure(verdict)      ? Tone::bad
                                               : Tone::neutral;
  return badge(tone, (count ? std::to_string(*count) + " " : "") + std::string(name_of(verdict)));
}

std::vector<std::string> case_folders(const std::vector<CaseOutcome>& outcomes,
                                      const std::string& folder) {
  std::vector<std::string> folders;
  std::set<std::string> taken;
  for (const CaseOutcome& outcome : outcomes) {
    std::string name = slug(outcome.source.name);
    for (int n = 2; !taken.insert(name).second; ++n) {
      name = fmt::format("{}-{}", slug(outcome.source.name), n);
    }
    folders.push_back(fmt::format("{}{}cases/{}", folder, folder.empty() ? "" : "/", name));
  }
  return folders;
}

std::vector<Page> verification_pages(const std::vector<CaseOutcome>& outcomes,
                                     const Producer& producer, const std::string& options,
                                     const std::string& folder) {
  const std::vector<std::string> folders = case_folders(outcomes, folder);
  std::vector<Page> pages(outcomes.size() + 1);
  Progress progress(outcomes.size());
  parallel_for(outcomes.size(), [&](std::size_t i) {
    pages[i + 1] = case_page(outcomes[i], producer, options, folders[i]);
    progress.advance("page of " + outcomes[i].source.name);
  });
  pages[0] = front_page(outcomes, std::span(pages).subspan(1), producer, folder);
  return pages;
}

void publish_report(const std::vector<Page>& pages, const std::filesystem::path& folder,
                    bool with_pdf) {
  publish(pages, folder, "Written by Equipath " EQUIPATH_VERSION ".", with_pdf);
  fmt::print(stderr, "report: {}\n", printable((folder / "index.html").string()));
}

}  // namespace equipath::harness
