// Runs gnuplot on script files. Through a pipe, a missing program or a bad command goes unnoticed.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "equipath/reports/plot.hpp"

namespace equipath::reports {

// Writes STEM.dat and STEM.gp.
void save_plot(const Plot& plot, const std::filesystem::path& stem);

// Draws STEM.svg, or STEM.pdf, for each of `stems`, which are relative to `root`, with one gnuplot
// for each core: starting it costs as much as ten plots. Returns what went wrong, if anything did.
// Its own files go to the folder above `root`.
std::optional<std::string> draw_plots(const std::filesystem::path& root,
                                      const std::vector<std::filesystem::path>& stems,
                                      bool as_pdf = false);

}  // namespace equipath::reports
