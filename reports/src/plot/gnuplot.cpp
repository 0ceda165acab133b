#include "plot/gnuplot.hpp"

#include <fmt/format.h>
#include <gnuplot-iostream.h>

#include <algorithm>
#include <cstdio>

#include <cmath>
#include "plot/script.hpp"
#include "support/command_words.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/parallel.hpp"
#include "support/process.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

namespace fs = std::filesystem;

// Returns what went wrong, if anything did.
std::string run_gnuplot(const fs::path& program, const std::string& commands,
                        const fs::path& folder) {
  write_file(folder / "batch.gp", commands);
  const Exit exit =
      run_process({program, "--default-settings", "batch.gp"}, folder, {.seconds = HUGE_VAL});
  if (exit.succeeded()) return {};
  const std::string log(trimmed(tail_of(folder / stderr_file)));
  return fmt::format("gnuplot failed with {}{}{}", describe(exit), log.empty() ? "" : ": ",
                     shortened(log.substr(log.rfind('\n') + 1), 300));
}

// gnuplot does not notice when the disk is full.
bool is_whole(const fs::path& picture) {
  const char* end = picture.extension() == ".pdf" ? "%%EOF" : "</svg>";
  return fs::exists(picture) && read_file(picture).rfind(end) != std::string::npos;
}

}  // namespace

void save_plot(const Plot& plot, const fs::path& stem) {
  write_file(stem.string() + ".dat", plot_data(plot));
  const fs::path script = stem.string() + ".gp";
  std::FILE* file = std::fopen(script.c_str(), "we");
  if (file == nullptr) throw WriteError(script.string(), last_error());
  gnuplotio::Gnuplot gnuplot(file);  // closes the file
  write_script(gnuplot, plot, stem.filename().string());
  if (!gnuplot.flush()) throw WriteError(script.string(), last_error());
}

std::optional<std::string> draw_plots(const fs::path& root, const std::vector<fs::path>& stems,
                                      bool as_pdf) {
  if (stems.empty()) return std::nullopt;
  const std::optional<fs::path> program = find_program("gnuplot");
  if (!program) {
    return "gnuplot is not installed, or not on the PATH (Debian: apt install gnuplot-nox)";
  }
  std::vector<std::string> failures(std::min<std::size_t>(cores(), (stems.size() + 9) / 10));
  parallel_for(failures.size(), [&](std::size_t batch) {
    std::string commands = fmt::format("cd \"../{}\"\nroot = GPVAL_PWD\n{}",
                                       root.filename().string(), as_pdf ? "pdf = 1\n" : "");
    for (std::size_t i = batch; i < stems.size(); i += failures.size()) {
      commands += fmt::format("cd root\ncd \"./{}\"\nload \"{}.gp\"\n",
                              stems[i].parent_path().string(), stems[i].filename().string());
    }
    failures[batch] =
        run_gnuplot(*program, commands, root.parent_path() / fmt::format("batch-{}", batch));
  });
  for (const std::string& failure : failures) {
    if (!failure.empty()) return failure;
  }
  for (const fs::path& stem : stems) {
    const std::string picture = stem.string() + (as_pdf ? ".pdf" : ".svg");
    if (!is_whole(root / picture)) return "gnuplot did not finish " + picture;
  }
  return std::nullopt;
}

}  // namespace equipath::reports
