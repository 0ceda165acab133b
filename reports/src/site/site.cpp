#include "equipath/reports/site.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>

#include "plot/gnuplot.hpp"
#include "plot/layout.hpp"
#include "site/folder.hpp"
#include "site/stylesheet.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/interrupt.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view missing_picture =
    R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 480 60"><text x="240" y="35" )"
    R"(text-anchor="middle" font-family="sans-serif">Not drawn: gnuplot is missing or failed.)"
    "</text></svg>\n";

std::string way_to_root(const Page& page) {
  std::string way = page.folder.empty() ? "" : "../";
  for (const char c : page.folder) way += c == '/' ? "../" : "";
  return way;
}

Html menu(const std::vector<Page>& pages, const Page& current) {
  Html links = tag("strong", "Equipath");
  for (const Page& page : pages) {
    if (page.menu.empty()) continue;
    links += tag("a", page.menu,
                 {{"href", address(current, page.folder)},
                  {"aria-current", &page == &current ? "page" : "false"}});
  }
  return tag("nav", links);
}

Html head_for(const std::string& title) {
  return void_tag("meta", {{"charset", "utf-8"}}) +
         void_tag("meta",
                  {{"name", "viewport"}, {"content", "width=device-width, initial-scale=1"}}) +
         tag("title", title + " · Equipath");
}

std::string document(const Page& page, const Html& navigation, const std::string& footer) {
  const Html head =
      head_for(page.title) +
      void_tag("link", {{"rel", "stylesheet"}, {"href", way_to_root(page) + "equipath.css"}});
  const Html body =
      navigation + tag("main", tag("h1", page.title) + page.body) + tag("footer", footer);
  return "<!DOCTYPE html>\n" +
         tag("html", tag("head", head) + tag("body", body), {{"lang", "en"}}).markup() + '\n';
}

// Writes all but the pictures, and returns their stems.
std::vector<fs::path> stage(const std::vector<Page>& pages, const fs::path& root,
                            const std::string& footer) {
  write_file(root / "equipath.css", stylesheet);
  std::vector<fs::path> stems;
  for (const Page& page : pages) {
    throw_if_interrupted();
    const fs::path folder = root / page.folder;
    if (fs::exists(folder / "index.html")) throw OutputError("two pages are called " + page.folder);
    write_file(folder / "index.html", document(page, menu(pages, page), footer));
    for (const auto& [name, content] : page.files) write_file(folder / name, content);
    for (const auto& [name, plot] : page.plots) {
      save_plot(plot, folder / name);
      stems.push_back(fs::path(page.folder) / name);
    }
  }
  return stems;
}

}  // namespace

Html figure(Page& page, const std::string& name, Plot plot) {
  if (is_empty(plot)) return {};
  std::string stem = slug(name);
  for (int n = 2; page.plots.contains(stem); ++n) stem = fmt::format("{}-{}", slug(name), n);
  const Html picture = void_tag("img", {{"src", stem + ".svg"},
                                        {"alt", plot.caption},
                                        {"width", rounded(picture_width)},
                                        {"height", rounded(lay_out(plot).height)}});
  const Html sources = link(stem + ".dat", "data") + " " + link(stem + ".gp", "script");
  const Html caption = Html(plot.caption) + " " + tag("span", sources, {{"class", "sources"}});
  page.plots.emplace(stem, std::move(plot));
  return tag("figure", link(stem + ".svg", picture) + tag("figcaption", caption));
}

std::string single_page(const std::string& title, const Html& body) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head>{}<style>{}</style></head>{}</html>\n",
      head_for(title).markup(), stylesheet,
      tag("body", tag("main", tag("h1", title) + body)).markup());
}

Html attachment(Page& page, const std::string& file_name, std::string content) {
  page.files[file_name] = std::move(content);
  return link(file_name, file_name);
}

std::string address(const Page& from, const std::string& folder) {
  return way_to_root(from) + folder + (folder.empty() ? "" : "/") + "index.html";
}

void publish(const std::vector<Page>& pages, const fs::path& directory, const std::string& footer,
             bool with_pdf) {
  const DeferInterrupt defer;
  std::optional<std::string> gnuplot_failure;
  std::string prefix;
  const auto not_written = [&](const std::string& cause) {
    return OutputError(fmt::format("cannot write the report to {}: {}. Nothing there has changed",
                                   directory.string(), cause));
  };
  try {
    SiteFolder folder(directory);
    const std::vector<fs::path> stems = stage(pages, folder.staging(), footer);
    gnuplot_failure = draw_plots(folder.staging(), stems);
    if (with_pdf && !gnuplot_failure) gnuplot_failure = draw_plots(folder.staging(), stems, true);
    throw_if_interrupted();
    if (gnuplot_failure) {
      for (const fs::path& stem : stems) {
        write_file(folder.staging() / (stem.string() + ".svg"), missing_picture);
      }
      if (folder.holds_site()) prefix = "without-plots/";
    }
    folder.commit(prefix);
  } catch (const std::system_error& error) {
    throw not_written(error.code().message());
  } catch (const WriteError& error) {
    throw not_written(error.cause().message());
  } catch (const std::runtime_error& error) {
    throw not_written(error.what());
  }
  if (gnuplot_failure) {
    throw OutputError(fmt::format("{}. The report's numbers, without plots, are in {}{}",
                                  *gnuplot_failure, (directory / prefix / "index.html").string(),
                                  prefix.empty() ? "" : ", and the earlier report is kept"));
  }
}

}  // namespace equipath::reports
