// `bench`: the table of ratios.
#include <fmt/format.h>

#include <map>

#include "bench/bench.hpp"
#include "bench/frames.hpp"
#include "cli/command.hpp"
#include "format/case.hpp"
#include "solvers/python_peers.hpp"
#include "support/errors.hpp"
#include "support/field.hpp"
#include "support/files.hpp"
#include "support/parallel.hpp"
#include "support/table.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr int most_storeys = 400;  // ten times its freedoms are still within the solver's limit

using BenchRows = std::vector<std::pair<std::string_view, BenchRow>>;
using Versions = std::map<std::string_view, std::string>;  // of the peers; empty if one is missing

std::vector<std::string_view> row_names() {
  std::vector<std::string_view> names;
  for (const Benchmark& row : benchmarks()) names.push_back(row.name);
  return names;
}

std::string amount(std::optional<double> value, const std::string& unit) {
  if (!value) return "";
  return (*value < 100 ? fmt::format("{:.3g}", *value) : fmt::format("{:.0f}", *value)) +
         (unit.empty() ? "" : " " + unit);
}

std::string rows_text(const BenchRows& rows, const Versions& versions, const std::string& repeats) {
  Table table({"row", "work", ">Equipath", "beside", ">which takes", ">gain", ">multiple"});
  std::string notes;
  for (const auto& [name, row] : rows) {
    for (const Measure& measure : row.measures) {
      const std::string ratio = amount(measure.ratio, "");
      table.add({std::string(&measure == row.measures.data() ? name : ""), measure.what,
                 amount(measure.ours, measure.unit), measure.beside,
                 amount(measure.other, measure.unit), measure.peer.empty() ? "" : ratio,
                 measure.peer.empty() ? ratio : ""});
    }
    for (const std::string& note : row.notes) notes += note + '\n';
  }
  std::string heading = fmt::format("Medians of {} repeats", repeats);
  for (const auto& [peer, version] : versions) {
    heading +=
        fmt::format("; {} {}", python_peer(peer).title,
                    version.empty() ? "is not installed, and its rows are left out" : version);
  }
  return heading + "\n\n" + table.text() + '\n' + notes;
}

std::string rows_json(const BenchRows& rows, const Versions& versions, int repeats) {
  JsonWriter json;
  json.object();
  for (const auto& [peer, version] : versions) {
    if (!version.empty()) json.field(peer, version);
  }
  json.field("repeats", repeats).key("rows").list();
  for (const auto& [name, row] : rows) {
    json.object().field("name", name).field("agrees", row.agrees).key("measures").list();
    for (const Measure& measure : row.measures) {
      json.object(Layout::line).field("what", trimmed(measure.what)).field("unit", measure.unit);
      json.field("equipath", measure.ours);
      if (measure.peer.empty() && measure.other) json.field("beside", measure.beside);
      json.field(measure.peer.empty() ? "baseline" : measure.peer, measure.other);
      json.field("ratio", measure.ratio).end();
    }
    json.end().field("notes", row.notes).end();
  }
  return json.end().end().finish();
}

std::vector<Benchmark> rows_named(const std::vector<std::string>& names) {
  const std::vector<std::string_view> known = row_names();
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) == 0) throw InputError(unknown_name("row", name, known));
  }
  std::vector<Benchmark> chosen;
  for (const Benchmark& row : benchmarks()) {
    if (names.empty() || std::ranges::count(names, row.name) > 0) chosen.push_back(row);
  }
  return chosen;
}

void write_models(const std::vector<Benchmark>& rows, const BenchOptions& options,
                  const std::filesystem::path& folder) {
  std::error_code ignored;  // write_file names a folder that could not be made
  std::filesystem::create_directories(folder, ignored);
  for (const Benchmark& row : rows) {
    for (const NamedModel& named : row.models(options)) {
      const std::filesystem::path file = folder / (named.name + ".json");
      write_file(file, plain_case(named.model, title_of(named)));
      print(fmt::format("{}: {}\n", row.name, printable(file.string())));
    }
  }
}

// Only a row that is asked for by name insists on xara, so OpenSeesPy is enough for the whole
// table.
Versions versions_of_peers(const std::vector<Benchmark>& rows, bool named) {
  Versions versions;
  for (const Benchmark& row : rows) {
    if (row.peer.empty() || !versions.try_emplace(row.peer).second) continue;
    try {
      const Json about = ProgramRun(peer_task(row.peer, {"version"})).output();
      versions[row.peer] = Field(about)["version"].text();
    } catch (const InputError&) {
      if (named || row.peer != "xara") throw;
    }
  }
  return versions;
}

int run_bench(const Arguments& arguments) {
  BenchOptions options;
  options.repeats = arguments.count("--repeats");
  options.storeys = arguments.count("--storeys").value_or(options.storeys);
  if (options.storeys > most_storeys) {
    throw InputError(fmt::format("--storeys: at most {}", most_storeys));
  }
  if (const auto file = arguments.text("--write-frame")) {
    write_file(*file, plain_case(meshed_tall_frame(options.storeys), "Tall frame"));
    return exit_success;
  }
  const std::vector<std::string> names = arguments.all("ROW");
  const std::vector<Benchmark> chosen = rows_named(names);
  if (const auto folder = arguments.text("--write-models")) {
    write_models(chosen, options, *folder);
    return exit_success;
  }
  const Versions versions = versions_of_peers(chosen, !names.empty());

  BenchRows rows;
  for (const Benchmark& row : chosen) {
    if (!row.peer.empty() && versions.at(row.peer).empty()) continue;
    Progress progress;
    progress.show(std::string(row.name));
    try {
      rows.emplace_back(row.name, row.run(row.models(options), options));
    } catch (const Interrupted&) {
      throw;
    } catch (const std::exception& error) {  // the other rows have taken too long to be lost
      const std::string note = fmt::format("{}: FAILED: {}", row.name, error.what());
      rows.emplace_back(row.name, BenchRow{.notes = {note}, .agrees = false});
    }
  }
  const int repeats = options.repeats.value_or(BenchOptions::usual_repeats);
  print(arguments.has("--json")
            ? rows_json(rows, versions, repeats)
            : rows_text(rows, versions,
                        fmt::format("{}{}", options.repeats ? "" : "up to ", repeats)));
  const auto agrees = [](const auto& row) { return row.second.agrees; };
  return std::all_of(rows.begin(), rows.end(), agrees) ? exit_success : exit_check_failed;
}

}  // namespace

Command bench_command() {
  return {
      .name = "bench",
      .summary = "Time Equipath beside OpenSeesPy and xara, and on harder and larger models",
      .options = {{"ROW", "", fmt::format("{}; default all", fmt::join(row_names(), ", ")), true},
                  {"--repeats", "N",
                   "Pairs of runs to take the median of; default 5, or fewer if slow"},
                  {"--storeys", "N",
                   "Of the plane frame, with all others in proportion; default 100"},
                  {"--write-frame", "FILE", "Only write the frame as a case file"},
                  {"--write-models", "FOLDER", "Only write the rows' models as case files"},
                  json_option()},
      .examples = {"equipath bench", "equipath bench frame scaling --repeats 3",
                   "equipath bench rods net --write-models models"},
      .run = run_bench};
}

}  // namespace equipath::harness
