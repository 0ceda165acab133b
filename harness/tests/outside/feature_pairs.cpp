// Every pair of features that can meet must meet in a case of the family `pairs`, where ignoring
// either of them fails the case. Usage: feature_pairs, which lists the pairs that do not; or
// feature_pairs FOLDER, which draws cases for those into the folder.
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "compare/error_norm.hpp"
#include "format/catalogue.hpp"
#include "format/document.hpp"
#include "format/features.hpp"
#include "hunt/examiner.hpp"
#include "solvers/outside_solver.hpp"
#include "support/files.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"
#include "verify/problems.hpp"

namespace equipath::harness {
namespace {

using Words = std::vector<std::string>;

struct Pair {
  Pair(const std::string& a, const std::string& b, bool on_one_member)
      : names{std::min(a, b), std::max(a, b)}, together(on_one_member) {}
  auto operator<=>(const Pair&) const = default;

  std::array<std::string, 2> names;
  bool together;
};
using Pairs = std::set<Pair>;

void add_pairs(const Words& first, const Words& second, bool together, Pairs& pairs) {
  for (const std::string& a : first) {
    for (const std::string& b : second) {
      if (a != b) pairs.emplace(a, b, together);
    }
  }
}

// These cannot be taken out of a model, so they count wherever they are.
const Words given{"bars", "beams", "cables", "crowded-joints", "rigid-members"};
const Words span_loads{"line-loads",    "point-loads", "partial-loads",
                       "varying-loads", "member-axes", "projected-loads"};
const Words of_beams{"beams", "arcs",       "hinges",   "end-springs",    "shear",
                     "taper", "moment-law", "pressure", "initial-strain", "initial-curvature"};
const Words bar_laws{"green-strain", "log-strain", "cauchy-stress", "stress-law"};
// `hunt` draws these, and no cases pair them.
const Words unpaired{"sliding-ends",        "diaphragms",         "chained-links",
                     "spring-directions",   "foundations",        "thin-walled",
                     "shear-centre",        "warping-restraints", "single-rotations",
                     "distributed-moments", "load-offsets"};

Words operator+(Words a, const Words& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Words settings_of(bool space, Geometry geometry) {
  if (space) return {"space"};
  return geometry == Geometry::nonlinear ? Words{} : Words{std::string(name_of(geometry))};
}

// Whatever the generator can put into one plane model, and each feature with space and with each
// lower geometry. Then whatever can be on one member.
Pairs wanted_pairs() {
  Pairs pairs;
  for (const Recipe& skeleton : generated_skeletons()) {
    const std::vector<std::string_view> names = generated_features(skeleton);
    Words features(names.begin(), names.end());
    std::erase_if(features,
                  [](const std::string& name) { return std::ranges::count(unpaired, name) > 0; });
    const Words settings = settings_of(skeleton.space, skeleton.geometry);
    add_pairs(settings.empty() ? features : settings, features, false, pairs);
  }
  add_pairs(of_beams + span_loads, of_beams + span_loads, true, pairs);
  add_pairs({"bars", "initial-strain"}, bar_laws, true, pairs);
  add_pairs({"cauchy-stress", "stress-law"}, bar_laws, true, pairs);
  add_pairs({"bars"}, span_loads + Words{"taper", "pressure", "initial-strain"}, true, pairs);
  add_pairs({"rigid-members"}, span_loads, true, pairs);
  add_pairs({"cables"}, {"initial-strain"}, true, pairs);
  // The format refuses the first, and a load has only one kind of axes.
  pairs.erase({"taper", "moment-law", true});
  pairs.erase({"member-axes", "projected-loads", true});
  return pairs;
}

// Of those that are still wanted.
Pairs pairs_in(const Json& document, const Pairs& wanted) {
  const AnyModel model = model_in(document).value();
  const auto solver = make_solver();
  const Answer whole = solver->solve(model, {});
  if (whole.ending != Ending::answered) return {};
  const double noticed = 1.5 * tolerance_for(as_posed(model, {}, 64), {});
  const auto matters = [&](const std::string& feature, const std::string& member) {
    Json less = document;
    if (!remove_feature(less, feature, member)) return false;
    const std::optional<AnyModel> other = model_in(less);
    if (!other) return false;
    // What is left may never reach its step's end. If it collapses, the feature is what carries it.
    const Answer answer = solver->solve(*other, {.most_iterations = 300});
    if (answer.result.view().peak_load_factor) return true;
    return answer.ending == Ending::answered &&
           final_difference(model, answer.result, whole.result).error > noticed;
  };
  Pairs found;
  Words features = features_of(document);
  std::erase_if(features, [&](const std::string& feature) {
    return std::ranges::count(given, feature) == 0 && !matters(feature, "");
  });
  add_pairs(features + settings_of(model.is_space(), geometry_of(model)), features, false, found);
  for (const Json& member : value_of(document, "members").items) {
    const std::string& element = value_of(member, "element").text;
    Words own = of_beams + span_loads + bar_laws;
    std::erase_if(own, [&](const std::string& feature) {
      return std::ranges::count(features, feature) == 0 || !matters(feature, member.key);
    });
    own.emplace_back(element == "truss"   ? "bars"
                     : element == "cable" ? "cables"
                     : element == "rigid" ? "rigid-members"
                                          : "beams");
    add_pairs(own, own, true, found);
  }
  std::erase_if(found, [&](const Pair& pair) { return !wanted.contains(pair); });
  return found;
}

// Around one missing pair, with features that are missing beside those.
Recipe recipe_for(const Pairs& missing, Draws& draws) {
  const std::vector<Pair> all(missing.begin(), missing.end());
  const Pair first = draws.one_of(all);
  std::set<std::string> names(first.names.begin(), first.names.end());
  const std::size_t most = draws.one_of<std::size_t>({5, 8, 11, 14});
  for (std::size_t tries = 0; tries < 200 && names.size() < most; ++tries) {
    const auto [a, b] = draws.one_of(all).names;
    if (names.contains(a) || names.contains(b) || tries > 150) names.insert({a, b});
  }
  const auto is_first = [&](std::string_view name) {
    return std::ranges::count(first.names, name) > 0;
  };
  Recipe recipe{.space = is_first("space"),
                .geometry = is_first("linear")         ? Geometry::linear
                            : is_first("second-order") ? Geometry::second_order
                                                       : Geometry::nonlinear};
  const std::vector<std::string_view> in_trusses = generated_features({.truss = true});
  recipe.truss = draws.chance(0.5) &&
                 std::ranges::find_first_of(bar_laws, first.names) != bar_laws.end() &&
                 std::ranges::all_of(first.names, [&](const std::string& name) {
                   return std::ranges::count(in_trusses, name) > 0 || name == "space";
                 });
  for (const std::string_view feature : generated_features(recipe)) {
    if (names.contains(std::string(feature))) recipe.features.push_back(feature);
  }
  return recipe;
}

void write_case(Json document, const std::filesystem::path& file) {
  Words features = features_of(document);
  const bool space = value_of(document, "format").number == 2;
  const Json heading =
      object_of({{"title", fmt::format("Features that meet, {}", file.stem().string())},
                 {"description", "A generated model with " + joined(features, ", ") + "."},
                 {"tags", space ? Words{"pairs", "space"} : Words{"pairs"}}});
  document.items.insert(document.items.begin() + 1, heading.items.begin(), heading.items.end());
  set_key(document, "checks",
          parse_json(R"([{"quantity": "state", "reference": true, "tolerance": 1e-9}])"));
  write_file(file, text_of(document));
}

// A greedy cover: of each batch of models, the one that gains most for its size.
void draw_cases(Pairs& missing, std::size_t number, const std::filesystem::path& folder) {
  const auto solver = make_own_solver();
  for (std::uint32_t batch = 0, idle = 0; !missing.empty() && idle < 12; ++batch) {
    std::vector<std::pair<Json, Pairs>> drawn(missing.size() > 100 ? 24 : 60);
    parallel_for(drawn.size(), [&](std::size_t i) {
      Draws draws(1000 * number + batch, i);
      Examiner examiner(*solver, 1);
      if (const auto document = examiner.draw(recipe_for(missing, draws), draws)) {
        const Pairs gained = pairs_in(*document, missing);
        if (!gained.empty() && examiner.is_robust(*document)) drawn[i] = {*document, gained};
      }
    });
    const auto& [document, gained] = *std::ranges::max_element(drawn, {}, [](const auto& one) {
      return 1.0 * one.second.size() / (8.0 + value_of(one.first, "members").items.size());
    });
    idle = gained.empty() ? idle + 1 : 0;
    if (gained.empty()) continue;
    write_case(document, folder / fmt::format("mix-{:02}.json", ++number));
    for (const Pair& pair : gained) missing.erase(pair);
    fmt::print("case {}: {} pairs are left\n", number, missing.size());
    std::fflush(stdout);
  }
}

int run(const char* folder) {
  const Pairs wanted = wanted_pairs();
  std::vector<CaseFile> files = find_cases({});
  std::erase_if(files, [](const CaseFile& file) { return !file.name.starts_with("pairs/"); });
  Pairs missing = wanted;
  const auto covers = parallel_map(
      files, [&](const CaseFile& file) { return pairs_in(*read_case(file).document, wanted); });
  for (const Pairs& cover : covers) {
    for (const Pair& pair : cover) missing.erase(pair);
  }
  if (folder != nullptr) draw_cases(missing, files.size(), folder);
  for (const auto& [names, together] : missing)
    fmt::print("missing: {} and {}{}\n", names[0], names[1], together ? " on one member" : "");
  fmt::print("{} of {} pairs meet\n", wanted.size() - missing.size(), wanted.size());
  return missing.empty() ? 0 : 1;
}

}  // namespace
}  // namespace equipath::harness

int main(int count, char** words) try {
  return equipath::harness::run(count > 1 ? words[1] : nullptr);
} catch (const std::exception& error) {
  std::fprintf(stderr, "feature_pairs [FOLDER]: %s\n", error.what());
  return 2;
}
