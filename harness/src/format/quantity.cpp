#include "format/quantity.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "equipath/names.hpp"
#include "format/name_index.hpp"
#include "format/parameters.hpp"
#include "format/result_json.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr std::array<std::string_view, 5> kinds{"", "state", "critical_points", "critical_kinds",
                                                "stability_indices"};
constexpr std::array<std::string_view, 3> plain_names{"load_factor", "stability_index",
                                                      "critical_count"};
constexpr std::array<std::string_view, 3> numbered{"critical_load", "critical_multiplicity",
                                                   "buckling_load"};
constexpr std::array<std::string_view, 5> counters{"dofs", "increments", "iterations",
                                                   "factorizations", "cutbacks"};

// A parameter may have one of these names, and then wins.
constexpr std::array<std::string_view, 6> summaries{"equilibrium_error",    "section_error",
                                                    "discretisation_error", "peak_load_factor",
                                                    "event_count",          "fall_count"};
constexpr std::array<std::string_view, 4> listed{"spring_force", "link_force", "event_load",
                                                 "event_at"};
constexpr std::array<std::string_view, 2> sides{"before", "after"};

std::optional<std::size_t> position_in(Names names, std::string_view name) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (is_keyword(name, names[i])) return i;
  }
  return std::nullopt;
}

// Four for each section force: its least and greatest values, and where they are.
std::vector<std::string> extreme_names_of(const Components& components) {
  std::vector<std::string> names;
  for (const Component& force : components.section_forces()) {
    for (const char* suffix : {"", "_at"}) {
      for (const char* prefix : {"min_", "max_"})
        names.push_back(prefix + std::string(force.name) + suffix);
    }
  }
  return names;
}

// The names of quantities that depend on the dimension.
struct Vocabulary {
  explicit Vocabulary(const Components& components)
      : motions(names_in(components.displacements())),
        reactions(names_in(components.reactions)),
        along_members(names_in(components.stations)),
        spelled(extreme_names_of(components)),
        extremes(spelled.begin(), spelled.end()) {}
  std::vector<std::string_view> motions;
  std::vector<std::string_view> reactions;
  std::vector<std::string_view> along_members;
  std::vector<std::string> spelled;
  std::vector<std::string_view> extremes;
};

const Vocabulary& vocabulary_of(const Components& components) {
  static const Vocabulary in_plane(plane_components);
  static const Vocabulary in_space(space_components);
  return &components == &space_components ? in_space : in_plane;
}

std::string unquoted(const std::string& argument) {
  const bool quoted = argument.size() > 1 && argument.front() == '\'' && argument.back() == '\'';
  if (!quoted) return argument;
  std::string name;
  for (std::size_t i = 1; i + 1 < argument.size(); i += argument[i] == '\'' ? 2 : 1) {
    name += argument[i];
  }
  return name;
}

void expect_arguments(const Symbol& symbol, std::size_t count, const std::string& what) {
  if (symbol.arguments.size() != count) throw InputError(symbol.name + " takes (" + what + ")");
}

template <class Item>
std::size_t named(std::string_view what, const std::vector<Item>& items, const Symbol& symbol) {
  const std::string name = unquoted(symbol.arguments[0]);
  const auto found =
      std::find_if(items.begin(), items.end(), [&](const Item& item) { return item.name == name; });
  if (found == items.end()) throw InputError(NameIndex(what, items).unknown(name));
  return found - items.begin();
}

// Without an observation it only checks names, and every quantity is 1.
class ResultScope : public Scope {
 public:
  ResultScope(const Run& run, const Observation* seen, QuantityUse& use)
      : Scope(run.parameters),
        model_(run.model),
        words_(vocabulary_of(run.model.components())),
        constants_(run.parameters),
        seen_(seen),
        use_(use) {}

  double value_of(const Symbol& symbol) const override {
    const std::optional<double> value = symbol.is_call ? called(symbol) : plain(symbol);
    if (value) {
      use_.result = true;
      return *value;
    }
    use_.closed_form = use_.closed_form || symbol.is_call;
    return Scope::value_of(symbol);
  }

 protected:
  std::vector<std::string_view> other_names(bool functions) const override {
    std::vector<std::string_view> names(counters.begin(), counters.end());
    const auto add = [&](Names more) { names.insert(names.end(), more.begin(), more.end()); };
    if (functions) {
      add(words_.along_members);
      add(words_.reactions);
      add(numbered);
      add(listed);
      add(yielding_names);
      if (model_.is_space()) add(warping_names);
      add(words_.extremes);
      add(names_of(EventKind{}));
    } else {
      add(summaries);
      add(plain_names);
      add(Names(kinds).subspan(1));
    }
    return names;
  }

 private:
  std::optional<double> plain(const Symbol& symbol) const {
    if (const auto which = position_in(summaries, symbol.name); which && !is_parameter(symbol)) {
      return summary(*which);
    }
    const auto counter = position_in(counters, symbol.name);
    const auto which = position_in(plain_names, symbol.name);
    if (!counter && !which) return std::nullopt;
    if (is_parameter(symbol)) {
      throw InputError(symbol.name + " is both a quantity and a parameter; rename the parameter");
    }
    if (counter) return work(*counter, symbol);
    if (seen_ == nullptr) return 1;
    if (*which == 0) return seen_->state.load_factor;
    if (*which == 2) return static_cast<double>(seen_->result().critical_points.size());
    if (!seen_->state.stability_index) throw Missing("the result has no stability index");
    return *seen_->state.stability_index;
  }

  std::optional<double> called(const Symbol& symbol) const {
    // Letter case does not tell my(node) from My(member, s), but the arguments do.
    const auto motion = position_in(words_.motions, symbol.name);
    const auto along = position_in(words_.along_members, symbol.name);
    const auto reaction = position_in(words_.reactions, symbol.name);
    const bool at_node = symbol.arguments.size() < 2;
    if (motion && at_node) return nodal(words_.motions[*motion], symbol, false);
    if (reaction && (at_node || !along)) return nodal(words_.reactions[*reaction], symbol, true);
    if (along) return in_member(*along, symbol);
    if (const auto which = position_in(yielding_names, symbol.name))
      return yielding(*which, symbol);
    if (const auto which = position_in(warping_names, symbol.name); which && model_.is_space())
      return in_member(words_.along_members.size() + yielding_names.size() + *which, symbol);
    if (const auto which = position_in(numbered, symbol.name)) return by_number(*which, symbol);
    if (const auto counter = position_in(counters, symbol.name)) return work(*counter, symbol);
    if (const auto which = position_in(listed, symbol.name)) return in_list(*which, symbol);
    if (const auto which = position_in(words_.extremes, symbol.name))
      return extreme(*which, symbol);
    if (const auto kind = position_in(names_of(EventKind{}), symbol.name)) {
      return event_load(static_cast<EventKind>(*kind), symbol);
    }
    return std::nullopt;
  }

  double summary(std::size_t which) const {
    use_.work = use_.work || which < findings.size();  // they too are about our own solver
    if (seen_ == nullptr) return 1;
    const ResultView result = seen_->result();
    if (which < findings.size()) {
      if (!result.verification) throw Missing("the result has no verification");
      return error_of(*result.verification, (*result.verification).*findings[which]);
    }
    if (summaries[which] == "fall_count") return static_cast<double>(result.falls.size());
    if (summaries[which] == "event_count") return static_cast<double>(result.events.size());
    if (!result.peak_load_factor) throw Missing("the result has no peak load factor");
    return *result.peak_load_factor;
  }

  double nodal(std::string_view component, const Symbol& symbol, bool reaction) const {
    expect_arguments(symbol, 1, "node");
    const std::size_t node =
        model_.visit([&](const auto& model) { return named("node", model.nodes, symbol); });
    if (seen_ == nullptr) return 1;
    const auto value =
        (reaction ? seen_->state.reactions : seen_->state.displacements).at_node(node, component);
    if (!value) throw Missing("the result has no " + symbol.name + "(" + symbol.arguments[0] + ")");
    return *value;
  }

  std::size_t member_in(const Symbol& symbol) const {
    return model_.visit([&](const auto& model) { return named("member", model.members, symbol); });
  }

  // How many springs and links the model has.
  std::array<std::size_t, 2> attachments() const {
    return model_.visit([](const auto& model) {
      return std::array{model.springs.size(), model.links.size()};
    });
  }

  StationRecords stations_of(std::size_t member) const {
    if (member < seen_->state.members) return seen_->state.stations(member);
    throw Missing("the result has no values along members");
  }

  // At a station, or the largest along the member.
  double yielding(std::size_t which, const Symbol& symbol) const {
    if (symbol.arguments.size() != 1) return in_member(words_.along_members.size() + which, symbol);
    const std::size_t member = member_in(symbol);
    return seen_ == nullptr ? 1 : stations_of(member).most_yielding()[which];
  }

  // The columns of yielding, and then of warping, follow those of the stations' components.
  double in_member(std::size_t column, const Symbol& symbol) const {
    const bool sided = symbol.arguments.size() == 3;
    const auto side = sided ? position_in(sides, unquoted(symbol.arguments[2])) : std::nullopt;
    expect_arguments(symbol, side ? 3 : 2,
                     "member, fraction of its length, and at a jump: before or after");
    const std::size_t member = member_in(symbol);
    const double s = constants_.evaluate(symbol.arguments[1]);
    if (!(s >= 0 && s <= 1)) throw InputError("the fraction of a member's length is from 0 to 1");
    if (seen_ == nullptr) return 1;
    const bool after = side ? *side == 1 : s == 1;
    const StationRecords stations = stations_of(member);
    std::optional<double> found;
    for (std::size_t row = 0; row < stations.size; ++row) {
      if (!(std::abs(stations.s(row) - s) < 1e-12) || (found && !after)) continue;
      const std::size_t count = stations.components.size();
      const std::size_t warping = count + yielding_names.size();
      if (column >= warping && !stations.warping)
        throw Missing("the result has no " + symbol.name + " in " + symbol.arguments[0]);
      found = column < count     ? stations.cell(row, column)
              : column < warping ? stations.yielding(row)[column - count]
                                 : stations.warping(row)[column - warping];
    }
    if (found) return *found;
    throw Missing("the result has no station at " + number_text(s) + " of " + symbol.arguments[0] +
                  "; put a node there");
  }

  double extreme(std::size_t which, const Symbol& symbol) const {
    expect_arguments(symbol, 1, "member");
    const std::size_t member = member_in(symbol);
    if (seen_ == nullptr) return 1;
    const Extremes::Range range = stations_of(member).extremes()[which / 4];
    return std::array{range.least.value, range.greatest.value, range.least.s,
                      range.greatest.s}[which % 4];
  }

  // From 0, for an argument that counts from 1 to `most`.
  std::size_t position_from(const std::string& argument, const Symbol& symbol,
                            std::optional<std::size_t> most = {}) const {
    const double number = constants_.evaluate(argument);
    if (!(number >= 1 && number <= 1e6) || number != std::floor(number)) {
      throw InputError(symbol.name + " takes a whole number from 1");
    }
    if (most && number > static_cast<double>(*most)) {
      throw InputError(symbol.name + ": the model has only " + std::to_string(*most) + " of these");
    }
    return static_cast<std::size_t>(number) - 1;
  }

  double in_list(std::size_t which, const Symbol& symbol) const {
    expect_arguments(symbol, 1, "number");
    const std::array<std::optional<std::size_t>, 4> most{attachments()[0], attachments()[1]};
    const std::size_t k = position_from(symbol.arguments[0], symbol, most[which]);
    if (seen_ == nullptr) return 1;
    if (which < 2) {
      const auto& forces = which == 0 ? seen_->state.spring_forces : seen_->state.link_forces;
      if (k < forces.size()) return forces[k];
    } else if (const auto events = seen_->result().events; k < events.size()) {
      const auto value = which == 2 ? events[k].load_factor : events[k].s;
      if (value) return *value;
    }
    throw Missing("the result has no " + symbol.name + "(" + symbol.arguments[0] + ")");
  }

  double event_load(EventKind kind, const Symbol& symbol) const {
    const bool counted = symbol.arguments.size() == 2;
    expect_arguments(symbol, counted ? 2 : 1,
                     "member or spring N, and which time if not the first");
    const std::string& subject = symbol.arguments[0];
    constexpr std::string_view prefix = "spring ";
    Event wanted;
    if (subject.starts_with(prefix)) {
      wanted.spring = position_from(subject.substr(prefix.size()), symbol, attachments()[0]);
    } else {
      wanted.member = member_in(symbol);
    }
    std::size_t earlier = counted ? position_from(symbol.arguments[1], symbol) : 0;
    if (seen_ == nullptr) return 1;
    const std::span<const Event> events = seen_->result().events;
    for (const Event& event : events) {
      const bool same = event.member == wanted.member && event.spring == wanted.spring;
      if (same && event.kind == kind && earlier-- == 0) return event.load_factor;
    }
    throw Missing("the result has no event " + symbol.name + "(" + joined(symbol.arguments, ", ") +
                  ")");
  }

  double by_number(std::size_t which, const Symbol& symbol) const {
    expect_arguments(symbol, 1, "number");
    const std::size_t position = position_from(symbol.arguments[0], symbol);
    const bool buckling = which == 2;
    use_.solver_only = use_.solver_only || buckling;
    if (seen_ == nullptr) return 1;
    if (buckling) return seen_->buckling_load(static_cast<int>(position) + 1);
    const ResultView::Critical point = critical_point(seen_->result(), position);
    return which == 0 ? point.state.load_factor : point.multiplicity;
  }

  double work(std::size_t counter, const Symbol& symbol) const {
    use_.work = use_.solver_only = true;
    if (symbol.is_call) {
      expect_arguments(symbol, 1, "'name of a run'");
      use_.runs.push_back(unquoted(symbol.arguments[0]));
    }
    if (seen_ == nullptr) return 1;
    const Work work = symbol.is_call ? seen_->work_of(use_.runs.back()) : seen_->result().work;
    return static_cast<double>(std::array{work.dofs, work.increments, work.iterations,
                                          work.factorizations, work.cutbacks}[counter]);
  }

  const AnyModel& model_;
  const Vocabulary& words_;
  Scope constants_;
  const Observation* seen_;
  QuantityUse& use_;
};

}  // namespace

QuantityKind kind_of(const std::string& quantity) {
  return static_cast<QuantityKind>(position_in(kinds, quantity).value_or(0));
}

ResultView::Critical critical_point(const ResultView& result, std::size_t position) {
  if (position < result.critical_points.size()) return result.critical_points[position];
  throw Missing("the result has no critical point " + std::to_string(position + 1) + ", only " +
                std::to_string(result.critical_points.size()));
}

double evaluate_quantity(const std::string& text, const Run& run, const Observation& observation) {
  QuantityUse use;
  return ResultScope(run, &observation, use).evaluate(text);
}

QuantityUse inspect_quantity(const std::string& text, const Run& run) {
  QuantityUse use;
  ResultScope(run, nullptr, use).evaluate(text);
  return use;
}

bool is_reported(const std::string& name, const ResultView& result) {
  const StateView& end = result.final;
  const Vocabulary& words = vocabulary_of(*end.components);
  const auto motion = position_in(words.motions, name);
  if (std::ranges::count(words.along_members, name) == 0 && position_in(words.reactions, name)) {
    return end.reactions.size > 0;
  }
  if (position_in(words.extremes, name) || (!motion && position_in(words.along_members, name))) {
    return end.members > 0;
  }
  if (motion && end.displacements.components[*motion].kind == Kind::rotation) {
    for (std::size_t row = 0; row < end.displacements.size; ++row) {
      if (end.displacements.cell(row, *motion)) return true;
    }
    return false;
  }
  if (position_in(yielding_names, name)) {
    for (std::size_t member = 0; member < end.members; ++member) {
      if (end.stations(member).most_yielding()[0] > 0) return true;
    }
    return false;
  }
  if (position_in(warping_names, name)) return end.warps();
  if (is_keyword(name, "fall_count")) return !result.falls.empty();
  if (is_keyword(name, "spring_force")) return !end.spring_forces.empty();
  if (is_keyword(name, "link_force")) return !end.link_forces.empty();
  if (is_keyword(name, "stability_index")) return end.stability_index.has_value();
  if (is_keyword(name, "peak_load_factor")) return result.peak_load_factor.has_value();
  if (lower_case(name).starts_with("event_") || position_in(names_of(EventKind{}), name)) {
    return !result.events.empty();
  }
  return !is_keyword(name, "buckling_load");
}

std::string as_argument(const std::string& name) {
  if (is_identifier("_" + name)) return name;
  std::string quoted = "'";
  for (const char c : name) quoted.append(c == '\'' ? 2 : 1, c);
  return quoted + "'";
}

}  // namespace equipath::harness
