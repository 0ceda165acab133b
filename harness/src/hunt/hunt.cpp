#include "hunt/hunt.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <set>

#include "format/document.hpp"
#include "format/features.hpp"
#include "hunt/examiner.hpp"
#include "hunt/habits.hpp"
#include "hunt/shrink.hpp"
#include "hunt/yielding.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"
#include "verify/grade.hpp"

namespace equipath::harness {
namespace {

constexpr std::size_t most_shrinkings = 12;
constexpr std::size_t most_timeouts = 3;
constexpr std::size_t yielding_period = 10;  // one model in so many yields, since that is slow

bool is_among(const std::vector<std::string>& names, std::string_view name) {
  return std::ranges::count(names, name) > 0;
}

// Those that can be taken out of the document.
std::vector<std::string> removable(const Json& document, std::vector<std::string> features) {
  std::erase_if(features, [&](const std::string& feature) {
    Json copy = document;
    return !remove_feature(copy, feature);
  });
  return features;
}

std::vector<std::string> traits_of(const Json& document) {
  std::vector<std::string> traits = features_of(document);
  std::ranges::move(habits_in(document), std::back_inserter(traits));
  return traits;
}

struct Trial {
  Verdict verdict = Verdict::skipped;
  Json document{};
};

class Hunter {
 public:
  Hunter(const Producer& solver, const HuntOptions& options)
      : solver_(solver),
        options_(options),
        divisions_(options.divisions.value_or(solver.grading()->divisions)) {}

  Hunt run() {
    learn_skeletons();
    learn_features();
    std::vector<Trial> trials(options_.count);
    std::atomic<std::size_t> done = 0;
    std::atomic<std::size_t> wrong = 0;
    parallel_for(skeletons_.empty() ? 0 : trials.size(), [&](std::size_t i) {
      if (timeouts_ < most_timeouts && !(options_.first_only && wrong > 0))
        trials[i] = try_model(i);
      wrong += is_failure(trials[i].verdict) ? 1 : 0;
      progress_.show(fmt::format("[{}/{}] {} wrong", ++done, trials.size(), wrong.load()));
    });
    for (std::size_t i = 0; i < trials.size(); ++i) {
      const Verdict verdict = skeletons_.empty()              ? Verdict::unsupported
                              : is_failure(trials[i].verdict) ? account_for(trials[i], i)
                                                              : trials[i].verdict;
      if (verdict == Verdict::passed) ++hunt_.sound;
      if (verdict == Verdict::unsupported) ++hunt_.unsupported;
      if (verdict == Verdict::skipped) ++hunt_.inconclusive;
    }
    return std::move(hunt_);
  }

 private:
  Answer probe(const Recipe& recipe) {
    progress_.show("asking what it supports");
    Draws draws(0, 0);
    Examiner examiner(solver_, divisions_, options_.references);
    for (int attempt = 0; attempt < 20 && timeouts_ < most_timeouts; ++attempt) {
      const std::optional<Json> document = examiner.draw(recipe, draws);
      if (!document) continue;
      Answer answer = examiner.ask(*model_in(*document));
      answer.folder.reset();
      timeouts_ += answer.ending == Ending::timed_out ? 1 : 0;
      return answer;
    }
    return unsupported("there is no model to ask with");
  }

  void learn_skeletons() {
    const std::vector<Recipe> all = generated_skeletons();
    const auto answers = parallel_map(all, [&](const Recipe& recipe) { return probe(recipe); });
    std::vector<Recipe> lowered;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (answers[i].ending == Ending::unsupported) continue;
      const bool has_it =
          lower_of(all[i].geometry, answers[i].declared.geometry) == all[i].geometry;
      (has_it ? skeletons_ : lowered).push_back(all[i]);
    }
    if (skeletons_.empty()) skeletons_ = lowered;
  }

  void learn_features() {
    std::vector<Recipe> probes;
    std::set<std::pair<bool, std::string_view>> asked;
    for (const Recipe& skeleton : skeletons_) {
      std::vector<std::string>& known = hunt_.features[skeleton.space ? 1 : 0];
      for (const std::string_view name :
           {name_of(skeleton.geometry), std::string_view(skeleton.truss ? "trusses" : "frames")}) {
        if (!is_among(known, name)) known.emplace_back(name);
      }
      std::vector<std::string_view> features = generated_features(skeleton);
      std::ranges::copy(yielding_features(skeleton), std::back_inserter(features));
      for (const std::string_view feature : features) {
        if (!asked.emplace(skeleton.space, feature).second) continue;
        probes.emplace_back(skeleton).features = {feature};
      }
    }
    const auto endings =
        parallel_map(probes, [&](const Recipe& recipe) { return probe(recipe).ending; });
    for (std::size_t i = 0; i < probes.size(); ++i) {
      if (endings[i] != Ending::unsupported)
        hunt_.features[probes[i].space ? 1 : 0].emplace_back(probes[i].features.front());
    }
    timeouts_ = 0;
  }

  // Swarm testing (Groce et al. 2012): each model has its own subset of the features, from a few to
  // about half of them.
  Recipe some_recipe(Draws& draws) const {
    std::vector<Recipe> weighted;
    for (const Recipe& skeleton : skeletons_) {
      const std::size_t weight = (skeleton.space ? 1 : 2) * (skeleton.truss ? 1 : 4) *
                                 (skeleton.geometry == Geometry::nonlinear ? 3 : 1);
      weighted.insert(weighted.end(), weight, skeleton);
    }
    Recipe recipe = draws.one_of(weighted);
    const double share = draws.one_of({0.1, 0.25, 0.4, 0.5});
    for (const std::string_view feature : generated_features(recipe)) {
      if (!is_among(hunt_.features[recipe.space ? 1 : 0], feature)) {
        recipe.declined.push_back(feature);
      } else if (draws.chance(share)) {
        recipe.features.push_back(feature);
      }
    }
    recipe.habits = some_habits(draws);
    return recipe;
  }

  // Features that the solver has singly may not go together, so each new attempt drops some.
  Trial try_model(std::size_t number) {
    Draws draws(options_.seed, static_cast<std::uint32_t>(number + 1));
    Recipe recipe = some_recipe(draws);
    std::vector<std::string_view> ways = yielding_features(recipe);
    std::erase_if(ways,
                  [&](auto way) { return !is_among(hunt_.features[recipe.space ? 1 : 0], way); });
    const bool is_to_yield = (number + 1) % yielding_period == 0 && !ways.empty();
    Examiner examiner(solver_, divisions_, options_.references);
    Trial trial;
    for (int attempt = 0; attempt < 20; ++attempt) {
      // The other features give way first.
      if (is_to_yield && attempt < 15 && !yields(recipe))
        recipe.features.push_back(draws.one_of(ways));
      if (const std::optional<Json> document = examiner.draw(recipe, draws)) {
        trial = {examiner.examine(*document, Care::quick), *document};
        if (trial.verdict != Verdict::unsupported) break;
      }
      for (auto* names : {&recipe.features, &recipe.habits})
        std::erase_if(*names, [&](std::string_view) { return draws.chance(0.1); });
    }
    if (options_.first_only && is_failure(trial.verdict))
      trial.verdict = examiner.examine(trial.document, Care::thorough);
    timeouts_ += trial.verdict == Verdict::timed_out ? 1 : 0;
    return trial;
  }

  // A known finding explains a failure if the model has its features, and is right without one of
  // them. If it is still wrong then, it has another cause, which is sought in what is left.
  Finding* known_cause(Trial& trial, Examiner& examiner) {
    for (Finding& finding : hunt_.findings) {
      const std::vector<std::string> needed = removable(finding.document, finding.features);
      const std::vector<std::string> present = traits_of(trial.document);
      const auto is_present = [&](const std::string& name) { return is_among(present, name); };
      if (!std::ranges::all_of(needed.empty() ? finding.features : needed, is_present) ||
          !std::ranges::all_of(habits_in(finding.document), is_present)) {
        continue;
      }
      if (needed.empty()) {
        if (finding.verdict == trial.verdict) return &finding;
        continue;
      }
      remove_feature(trial.document, needed.back());
      trial.verdict = examiner.examine(trial.document, Care::quick);
      if (!is_failure(trial.verdict)) return &finding;
    }
    return nullptr;
  }

  Json shrunk(const Trial& trial, Examiner& examiner) {
    for (const Care care : {Care::glance, Care::thorough}) {
      std::atomic<std::size_t> timeouts = 0;
      Json small = shrink(trial.document, [&](const Json& document) {
        progress_.show(fmt::format("shrinking failure {}: {}", shrinkings_,
                                   counted(value_of(document, "members").items.size(), "member")));
        if (timeouts >= most_timeouts) return false;
        const Verdict verdict = examiner.examine(document, care);
        timeouts += verdict == Verdict::timed_out ? 1 : 0;
        return verdict == trial.verdict;
      });
      if (care == Care::thorough || examiner.examine(small, Care::thorough) == trial.verdict)
        return small;
    }
    return trial.document;
  }

  // Returns the verdict that holds on the finest meshes.
  Verdict account_for(Trial trial, std::size_t number) {
    Examiner examiner(solver_, divisions_, options_.references);
    progress_.show(fmt::format("looking for the cause in model {}", number + 1));
    if (Finding* known = options_.shrinks ? known_cause(trial, examiner) : nullptr) {
      ++known->models;
      return known->verdict;
    }
    trial.verdict = examiner.examine(trial.document, Care::thorough);
    if (!is_failure(trial.verdict)) return trial.verdict;
    if (!options_.shrinks) {
      const Finding whole{.verdict = trial.verdict,
                          .features = traits_of(trial.document),
                          .document = trial.document};
      hunt_.findings.push_back(described(whole, number));
      return trial.verdict;
    }
    if (options_.first_only || ++shrinkings_ > most_shrinkings) {
      ++hunt_.unexamined;
      return trial.verdict;
    }
    Finding finding{.verdict = trial.verdict, .document = shrunk(trial, examiner)};
    finding.features = traits_of(finding.document);
    const auto same = std::ranges::find_if(hunt_.findings, [&](const Finding& known) {
      return known.verdict == finding.verdict && known.features == finding.features;
    });
    if (same != hunt_.findings.end()) {
      ++same->models;
    } else {
      hunt_.findings.push_back(described(std::move(finding), number));
    }
    return trial.verdict;
  }

  Finding described(Finding finding, std::size_t number) const {
    const std::string features = joined(finding.features, ", ");
    finding.name = fmt::format("{}-{}-{}", slug(features), options_.seed, number + 1);
    Json& document = finding.document;
    const std::string title =
        fmt::format("{} {} of seed {}: {}", options_.shrinks ? "Shrunk from model" : "Model",
                    number + 1, options_.seed, features);
    erase_key(document, "title");
    document.items.insert(document.items.begin() + 1, object_of({{"title", title}}).items.front());
    set_key(document, "checks",
            parse_json(R"([{"quantity": "state", "reference": true, "tolerance": 1e-8}])"));
    if (const double accuracy = value_of(document, "accuracy").number; accuracy > 0)
      set_key(find_key(document, "checks")->items.front(), "tolerance", 2 * accuracy);
    const Case source = parse_case(text_of(document), finding.name + ".json");
    finding.reason =
        grade_case(source, solver_, {.variant = {.divisions = options_.divisions}, .poses = false})
            .reason;
    return finding;
  }

  const Producer& solver_;
  const HuntOptions& options_;
  int divisions_;
  std::vector<Recipe> skeletons_;  // that the solver supports
  std::atomic<std::size_t> timeouts_ = 0;
  std::size_t shrinkings_ = 0;
  Progress progress_;
  Hunt hunt_;
};

}  // namespace

Hunt hunt(const Producer& solver, const HuntOptions& options) {
  return Hunter(solver, options).run();
}

}  // namespace equipath::harness
