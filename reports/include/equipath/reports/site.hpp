// A static site that works offline. Pages are built in memory, apart from one another and so on any
// thread, and reach the disk together.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "equipath/reports/html.hpp"
#include "equipath/reports/plot.hpp"
#include "equipath/reports/wireframe.hpp"
#include "support/result_view.hpp"

namespace equipath::reports {

// The file index.html of a folder, with the plots and files that lie beside it.
struct Page {
  std::string folder{};  // slugs joined by '/'; empty for the site's front page
  std::string title{};
  std::string menu{};  // if not empty, every page links to this one by that word
  Html body{};
  std::map<std::string, Plot> plots{};
  std::map<std::string, std::string> files{};
};

// Adds NAME.svg, NAME.dat and NAME.gp to the page and returns the markup that shows them, or
// nothing for an empty plot. A name that is taken gets a number.
Html figure(Page& page, const std::string& name, Plot plot);

// A figure in which the reader turns a space model and steps along its path, with the script that
// it needs. A plane model gets none.
Html viewer(Page& page, const Wireframe& frame, const ResultView& result);

// The lines of a plot without its axes and words, as a small picture within the page.
Html thumbnail(const Plot& plot);

// The same at full size and with its notes, for a page that must do without gnuplot.
Html labelled_picture(const Plot& plot);

// A page as one file, with its style inside.
std::string single_page(const std::string& title, const Html& body);

// Adds a file to the page and returns a link to it.
Html attachment(Page& page, const std::string& file_name, std::string content);

// The address, from a page, of the page in `folder`.
std::string address(const Page& from, const std::string& folder);

// Replaces the site in `directory`, whole or not at all: after an OutputError or an interrupt, an
// earlier one is as it was. Only files that an earlier call wrote are replaced or removed; one that
// was edited since is kept as NAME.edited.
//
// If gnuplot is missing or fails, the pages, data and scripts are still written, to the subfolder
// without-plots if there is an earlier site, and an OutputError says so.
void publish(const std::vector<Page>& pages, const std::filesystem::path& directory,
             const std::string& footer, bool with_pdf = false);

}  // namespace equipath::reports
