// The power of the suite and of `hunt`, measured on faults that are drawn and not chosen. Half
// spoil a term of a small solver's elements or assembly. Half spoil a key of the case, on members
// of some sort only, before Equipath reads it. Usage: mutants [COUNT [SEED]].
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <set>
#include <stdexcept>

#include "format/document.hpp"
#include "hunt/generator.hpp"
#include "hunt/hunt.hpp"
#include "outside/altered_solver.hpp"
#include "outside/mutable_solver.hpp"
#include "verify/grade.hpp"

namespace equipath::harness {
namespace {

constexpr std::array spoil_names{"negated", "dropped", "doubled", "made positive"};

struct Mutant {
  std::string name;
  AlteredSolver::Function solve;
};

struct Sort {
  std::string_view name;
  bool (*holds)(const Json& member, Point chord);
};

constexpr auto sorts = std::to_array<Sort>(
    {{"drawn right to left", [](const Json&, Point chord) { return chord.x < 0; }},
     {"drawn downwards", [](const Json&, Point chord) { return chord.y < 0; }},
     {"that are upright", [](const Json&, Point chord) { return chord.x == 0; }},
     {"that slope", [](const Json&, Point chord) { return chord.x * chord.y != 0; }},
     {"with hinges", [](const Json& member, Point) { return has_key(member, "hinges"); }},
     {"that are arcs", [](const Json& member, Point) { return has_key(member, "through"); }},
     {"with end springs",
      [](const Json& member, Point) { return has_key(member, "end_springs"); }}});

// A part that can be left out is dropped, a size is doubled, and what has a sign may lose it.
struct Slot {
  std::string_view part;
  std::string_view key;
  std::vector<Spoil> ways;
};

std::vector<Slot> slots() {
  using enum Spoil;
  std::vector<Slot> all{{"members", "end_springs", {dropped, doubled}},
                        {"members", "through", {dropped}},
                        {"members", "hinges", {dropped}}};
  for (const char* key : {"qx", "qy", "pressure", "strain", "curvature", "fx", "fy", "mz"})
    all.push_back({"loads", key, {negated, dropped, doubled, absolute}});
  for (const char* key : {"from", "to", "axes", "history", "last_step"})
    all.push_back({"loads", key, {dropped}});
  return all;
}

// Loads are those on the member.
void spoil_case(Json& document, const Slot& slot, Spoil how, const Sort& sort) {
  for (Json* entry : entries_of(document, slot.part)) {
    const std::string& name = slot.part == "loads" ? value_of(*entry, "member").text : entry->key;
    const Json& member = value_of(value_of(document, "members"), name);
    Json* value = find_key(*entry, slot.key);
    if (value == nullptr || member.items.empty()) continue;
    const auto at = [&](std::size_t end, std::size_t axis) {
      const std::string& node = value_of(member, "nodes").items[end].text;
      return value_of(value_of(document, "nodes"), node).items[axis].number;
    };
    if (!sort.holds(member, {at(1, 0) - at(0, 0), at(1, 1) - at(0, 1)})) continue;
    if (slot.ways.size() <= 2 && how == Spoil::dropped) {
      erase_key(*entry, slot.key);
    } else {
      multiply(*value, how == Spoil::absolute ? (value->number < 0 ? -1 : 1) : spoilt(1, how));
    }
  }
}

Mutant in_the_case(Draws& draws, Memo<Answer>& answers) {
  const Slot slot = draws.one_of(slots());
  const Spoil how = draws.one_of(slot.ways);
  const Sort sort = sorts[draws.below(sorts.size())];
  return {
      fmt::format("{} {} on members {}", slot.key, spoil_names[static_cast<int>(how)], sort.name),
      [=, &answers](const Model& model) {
        Json document = document_of(model);
        spoil_case(document, slot, how, sort);
        return *answers.get(text_of(document), [&] {
          const std::optional<AnyModel> changed = model_in(document);
          return changed ? right_answer(changed->plane()) : Answer{};
        });
      }};
}

class Campaign {
 public:
  Campaign(std::size_t count, std::uint32_t seed) : count_(count), draws_(seed, 0) {}

  void in_elements_and_assembly() {
    calibrate([](const Model& model) { return solve_mutated(model, {}); });
    const std::vector<Mutation> all = live_mutations();
    measure([&] {
      const Mutation mutation = draws_.one_of(all);
      return Mutant{fmt::format("mutable_solver.cpp:{} {}", mutation.line,
                                spoil_names[static_cast<int>(mutation.how)]),
                    [=](const Model& model) { return solve_mutated(model, mutation); }};
    });
  }

  void in_reading_the_case() {
    Memo<Answer> answers;
    calibrate([&](const Model& model) {
      return *answers.get(text_of(document_of(model)), [&] { return right_answer(model); });
    });
    measure([&] { return in_the_case(draws_, answers); });
  }

 private:
  // Only the cases that the sound solver gets right prove anything against a mutant.
  void calibrate(const AlteredSolver::Function& sound) {
    std::vector<CaseOutcome> outcomes =
        verify_cases(find_cases({}), AlteredSolver(sound), {.references = &references_});
    std::ranges::sort(outcomes, {}, &CaseOutcome::seconds);
    cases_.clear();
    for (const CaseOutcome& outcome : outcomes) {
      if (outcome.verdict == Verdict::passed || outcome.verdict == Verdict::partial)
        cases_.push_back(read_case(outcome.source.file));
    }
    const Hunt blame = hunt(AlteredSolver(sound), {.references = &references_});
    if (blame.findings.empty()) return;
    throw std::runtime_error("hunt blames the solver without a fault: " + blame.findings[0].reason +
                             "\n" + text_of(blame.findings[0].document));
  }

  bool suite_blames(const AlteredSolver::Function& solve) {
    return std::ranges::any_of(cases_, [&](const Case& source) {
      return is_failure(
          grade_case(source, AlteredSolver(solve), {.references = &references_}).verdict);
    });
  }

  bool hunt_blames(const AlteredSolver::Function& solve) {
    return hunt(AlteredSolver(solve), {.first_only = true, .references = &references_}).unexamined >
           0;
  }

  void measure(const std::function<Mutant()>& draw) {
    std::set<std::string> drawn;
    std::array<int, 3> caught{};
    for (std::size_t tries = 0; drawn.size() < count_ && tries < 100 * count_; ++tries) {
      const Mutant mutant = draw();
      if (!drawn.insert(mutant.name).second) continue;
      const std::array by{suite_blames(mutant.solve), hunt_blames(mutant.solve)};
      caught = {caught[0] + by[0], caught[1] + by[1], caught[2] + (by[0] || by[1])};
      fmt::print("{:<56} suite: {}  hunt: {}\n", mutant.name, by[0] ? "caught" : "MISSED",
                 by[1] ? "caught" : "MISSED");
      std::fflush(stdout);
    }
    fmt::print("of {}, the suite ({} cases) catches {}, hunt {}, and one or the other {}\n\n",
               drawn.size(), cases_.size(), caught[0], caught[1], caught[2]);
  }

  std::size_t count_;
  Draws draws_;
  References references_;
  std::vector<Case> cases_;
};

}  // namespace
}  // namespace equipath::harness

int main(int count, char** words) try {
  equipath::harness::Campaign campaign(count > 1 ? std::stoul(words[1]) / 2 : 20,
                                       count > 2 ? std::stoul(words[2]) : 1);
  campaign.in_elements_and_assembly();
  campaign.in_reading_the_case();
} catch (const std::exception& error) {
  std::fprintf(stderr, "mutants [COUNT [SEED]]: %s\n", error.what());
  return 1;
}
