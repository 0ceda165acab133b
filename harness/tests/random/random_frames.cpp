// Solves seeded random models, and judges each answer.
#include <algorithm>
#include <charconv>
#include <cstdio>
#include <map>

#include "equipath/names.hpp"
#include "trials.hpp"

namespace equipath::frames {
namespace {

struct Settings {
  unsigned count = 100;
  unsigned seed = 0;
  std::vector<std::string> kinds{};
  bool show = false;
};

int usage(std::FILE* stream) {
  std::fputs(
      "usage: random_frames [FAMILY] [--count N] [--seed FIRST] [--kinds A,B,...] [--show SEED]\n"
      "                     [--reference]\n"
      "--show prints the answers to one seed, and `random_case [FAMILY] SEED` prints it as a "
      "case.\n"
      "--reference puts the reference in the solver's place. The families and their kinds:\n",
      stream);
  for (const Family& family : families()) {
    std::fputs(std::string(family.flag).c_str(), stream);
    for (const std::string_view kind : family.kinds)
      std::fprintf(stream, " %s", std::string(kind).c_str());
    std::fputs("\n", stream);
  }
  return stream == stdout ? 0 : 2;
}

bool read(const Family& family, const std::string& flag, const std::string& value,
          Settings& settings) {
  if (flag == "--kinds") {
    const auto& known = family.kinds;
    for (std::size_t at = 0; at <= value.size(); at += settings.kinds.back().size() + 1) {
      settings.kinds.push_back(value.substr(at, value.find(',', at) - at));
      if (std::find(known.begin(), known.end(), settings.kinds.back()) == known.end()) return false;
    }
    return true;
  }
  if (flag == "--show") settings = {.count = 1, .show = true};
  if (flag != "--count" && flag != "--seed" && flag != "--show") return false;
  const char* end = value.data() + value.size();
  const auto [stop, error] =
      std::from_chars(value.data(), end, flag == "--count" ? settings.count : settings.seed);
  return error == std::errc{} && stop == end && settings.count > 0;
}

template <class AnyModel>
void show(const char* producer, const AnyModel& model, const space::Result& result) {
  std::printf("%s: %s in %.3f s. %s\n", producer, std::string(name_of(result.status)).c_str(),
              result.work.seconds, result.reason.c_str());
  for (const std::string& warning : result.warnings)
    std::printf("  warning: %s\n", warning.c_str());
  for (const space::CriticalPoint& point : result.critical_points) {
    std::printf("  %s in step %zu at %.12g, multiplicity %d\n",
                std::string(name_of(point.kind)).c_str(), point.state.step + 1,
                point.state.load_factor, point.multiplicity);
  }
  if (result.peak_load_factor) std::printf("  peak load factor %.12g\n", *result.peak_load_factor);
  std::printf("  step %zu, load factor %.12g; the members' ends move, turn and carry:\n",
              result.final.step + 1, result.final.load_factor);
  for (std::size_t m = 0; m < result.final.members.size(); ++m) {
    for (const auto& at : {result.final.members[m].front(), result.final.members[m].back()}) {
      std::printf("  %-4s %g", model.members[m].name.c_str(), at.s);
      for (const Vector3& values : {at.displacement, at.rotation, at.force, at.moment})
        std::printf("  (%.10g %.10g %.10g)", values[0], values[1], values[2]);
      std::printf("\n");
    }
  }
}

struct Tally {
  void add(const Verdict& verdict, const std::vector<space::Result>& results) {
    ++outcomes[verdict.outcome];
    if (verdict.outcome == Verdict::agreed) error = std::max(error, verdict.error);
    for (const space::Result& result : results) {
      seconds += result.work.seconds;
      longest = std::max(longest, result.work.seconds);
    }
  }
  void print(std::string_view name) const {
    std::printf("%-16s %7u %11u %9u %12.1e %9.2f %9.2f\n", std::string(name).c_str(), outcomes[0],
                outcomes[1], outcomes[2], error, seconds, longest);
  }

  std::array<unsigned, 3> outcomes{};
  double error = 0;
  double seconds = 0;
  double longest = 0;  // that one analysis took
};

std::vector<space::Result> results_of(const Trial& trial, bool by_reference, bool shown) {
  std::vector<space::Result> results;
  for (const EitherModel& either : trial.models) {
    const bool exact = by_reference || (trial.by_reference && &either == &trial.models.back());
    std::visit(
        [&](const auto& model) {
          results.push_back(answer_to(model, exact));
          if (shown) show(exact ? "reference" : "solver", model, results.back());
        },
        either);
  }
  return results;
}

// It passes if no answer is wrong, and few enough of the trials that have an answer go without.
int run(std::vector<std::string> words) {
  const Family family = take_family(words);
  const bool by_reference = std::erase(words, "--reference") > 0;
  Settings settings;
  for (std::size_t i = 0; i < words.size(); i += 2) {
    if (i + 1 == words.size() || !read(family, words[i], words[i + 1], settings))
      return usage(stderr);
  }
  std::map<std::string_view, Tally> by_kind;
  Tally all;
  unsigned answerable = 0;
  for (unsigned seed = settings.seed, done = 0; done < settings.count; ++seed) {
    const std::string kind(family.kind_of(seed));
    const auto& wanted = settings.kinds;
    if (!wanted.empty() && std::find(wanted.begin(), wanted.end(), kind) == wanted.end()) continue;
    ++done;
    Trial trial;
    std::vector<space::Result> results;
    Verdict verdict;
    std::string setting;
    try {
      trial = family.trial_of(seed);
      setting = std::visit([](const auto& model) { return std::string(name_of(model.geometry)); },
                           trial.models[0]);
      if (std::holds_alternative<space::Model>(trial.models[0])) setting += " in space";
      results = results_of(trial, by_reference, settings.show);
      verdict = trial.judge(results);
    } catch (const std::exception& error) {
      verdict = {Verdict::unanswered, 0, std::string("an exception: ") + error.what()};
    }
    answerable += trial.has_answer ? 1 : 0;
    all.add(verdict, results);
    by_kind[family.kind_of(seed)].add(verdict, results);
    if (verdict.outcome == Verdict::agreed && !settings.show) continue;
    const std::string outcome = verdict.outcome == Verdict::unanswered
                                    ? "unanswered"
                                    : "differs by " + text(verdict.error, 2);
    std::printf("seed %u, %s, %s: %s: %s\n", seed, kind.c_str(), setting.c_str(), outcome.c_str(),
                verdict.detail.c_str());
    std::fflush(stdout);
  }
  std::printf("kind              agreed  unanswered  differed  worst error   seconds   longest\n");
  for (const auto& [kind, tally] : by_kind) tally.print(kind);
  all.print("all");
  const bool few = all.outcomes[Verdict::unanswered] <= family.most_unanswered * answerable;
  return all.outcomes[Verdict::differed] == 0 && few ? 0 : 1;
}

}  // namespace
}  // namespace equipath::frames

int main(int count, char** arguments) {
  using namespace equipath;
  std::vector<std::string> words(arguments + 1, arguments + count);
  if (words.size() == 1 && words[0] == "--help") return frames::usage(stdout);
  return frames::run(words);
}
