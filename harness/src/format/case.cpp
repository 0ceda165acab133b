#include "format/case.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "format/readers.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

void read_description(const Field& root, Case& source) {
  source.title = root["title"].text_or(source.name);
  source.description = root["description"].text_or("");
  source.source = root["source"].text_or("");
  for (const Field& tag : root["tags"].one_or_more()) source.tags.push_back(tag.text());
  if (!root["plot"]) return;
  const NameIndex nodes = nodes_of(source.model);
  for (const Field& item : root["plot"].one_or_more()) {
    item.allow({"node", "dof"});
    source.plot.push_back(source.model.is_space() ? AnyFreedom(nodes.freedom<Space>(item))
                                                  : nodes.freedom<Plane>(item));
  }
}

// Runs `read`, and puts the file's name before the message of any error in it.
template <class Read>
auto naming_file(const std::filesystem::path& file, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(file.string() + ": " + error.what());
  } catch (const ModelError& error) {
    throw InputError(file.string() + ": " + error.what());
  }
}

}  // namespace

void check_format(const Field& root) {
  if (root["format"] && root["format"].integer() > Space::format) {
    root["format"].fail("this is format " + number_text(root["format"].number()) +
                        ", which needs a newer Equipath; this one reads formats 1 and 2");
  }
}

Case parse_case(std::string bytes, const std::filesystem::path& file) {
  return naming_file(file, [&] {
    Case source{.file = file, .name = file.stem().string()};
    source.document = std::make_shared<const Json>(parse_json(std::move(bytes)));
    const Field root(*source.document);
    check_format(root);
    if (root["status"] && root["final"]) root.fail("this is a result, not a case");
    // "mesh" repeats the model for outside solvers, which may be Equipath itself.
    root.allow({"$schema",    "format",   "title",      "description",   "source",  "tags",
                "parameters", "geometry", "nodes",      "sections",      "members", "supports",
                "springs",    "links",    "diaphragms", "imperfections", "steps",   "plot",
                "runs",       "checks",   "refused",    "stops",         "warns",   "mesh",
                "orders",     "accuracy"});
    source.parameters = read_parameters(definitions_in(root["parameters"]));
    source.model = read_model(root, source.parameters);
    read_description(root, source);
    source.runs = read_runs(root, source);
    check_run_names(root, source.runs);
    source.orders = read_orders(root, source);
    if (root["mesh"].is(Json::Type::object))
      root["mesh"]["buckling_modes"].read(source.buckling_modes);
    return source;
  });
}

Case read_case(const std::filesystem::path& file) { return parse_case(read_file(file), file); }

Case without_pins(Case source) {
  source.orders.clear();
  std::erase_if(source.runs, [](const Run& run) {
    const auto pins = [](const Check& check) { return check.pins; };
    const bool asks_more = run.expected_end || !run.warns.empty() || run.checks.empty();
    return (run.pins || !asks_more) && std::all_of(run.checks.begin(), run.checks.end(), pins);
  });
  for (Run& run : source.runs)
    std::erase_if(run.checks, [](const Check& check) { return check.pins; });
  return source;
}

Parameters parameters_with(const Case& source, const Parameters& changed) {
  return naming_file(source.file, [&] {
    const Field root(*source.document);
    std::vector<Definition> definitions = definitions_in(root["parameters"]);
    std::vector<Json> values;
    values.reserve(changed.size());
    for (const auto& [name, value] : changed) {
      if (!source.parameters.contains(name)) root.fail(unknown_parameter(name, source.parameters));
      values.push_back({.type = Json::Type::number, .number = value});
      definitions.push_back({name, Field(values.back())});
    }
    return read_parameters(definitions);
  });
}

AnyModel model_with(const Case& source, const Parameters& changed) {
  const Parameters parameters = parameters_with(source, changed);
  return naming_file(source.file, [&] { return read_model(Field(*source.document), parameters); });
}

std::vector<AnyFreedom> plotted_freedoms(const Case& source, const ResultView& result) {
  if (!source.plot.empty()) return source.plot;
  const AnyTarget end = end_of(source.model, source.model.step_count() - 1);
  if (end.freedom) return {*end.freedom};

  // Only nodes that the path holds can be drawn. A rotation serves where no node translates.
  const bool has_path = !result.path.empty() && result.path.back().displacements.size > 0;
  std::vector<AnyFreedom> best;
  std::pair<bool, double> largest{false, 0};
  for (const StateView& state : has_path ? std::span(result.path) : std::span(&result.final, 1)) {
    const NodeRecords& moved = state.displacements;
    for (std::size_t row = 0; row < moved.size; ++row) {
      for (const auto& [name, kind] : moved.components) {
        const double size = std::abs(moved.at(row, name).value_or(0));
        if (const std::pair rank(kind == Kind::translation, size); size > 0 && rank > largest) {
          largest = rank;
          best = {{moved.node(row), name}};
        }
      }
    }
  }
  return best;
}

}  // namespace equipath::harness
