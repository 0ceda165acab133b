#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "equipath/solver.hpp"
#include "pages/case_page.hpp"
#include "pages/study_pages.hpp"
#include "support/text.hpp"

namespace equipath::harness {

using namespace reports;

namespace {

using Coordinate = std::function<double(const MeshPoint&)>;

double element_count(const MeshPoint& point) { return static_cast<double>(point.elements); }
double dof_count(const MeshPoint& point) { return static_cast<double>(point.work.dofs); }
double seconds(const MeshPoint& point) { return point.work.seconds; }
double own_error(const MeshPoint& point) { return drawable_error(point.error); }
double total_error(const MeshPoint& point) { return drawable_error(point.total_error); }

// An element looks the same in every study. Outside solvers take the styles after theirs.
Style style_of(const MeshStudy& study, const std::string& element) {
  std::vector<ElementInfo> beams = elements();
  std::erase_if(beams, [](const ElementInfo& info) { return info.bar; });
  for (const MeshSeries& series : study.series) {
    if (std::ranges::count(beams, series.element, &ElementInfo::name) == 0)
      beams.emplace_back().name = series.element;
  }
  return nth_style(std::ranges::find(beams, element, &ElementInfo::name) - beams.begin());
}

Plot against(const MeshStudy& study, const std::string& caption, const Scale& x_scale,
             const Coordinate& x, const Coordinate& y,
             const Scale& y_scale = {"relative error", true}) {
  Plot plot{.caption = caption, .x = x_scale, .y = y_scale};
  for (const MeshSeries& series : study.series) {
    Series drawn{series.element, {}, style_of(study, series.element)};
    for (const MeshPoint& point : series.meshes) drawn.points.push_back({x(point), y(point)});
    plot.series.push_back(std::move(drawn));
  }
  const double floor = study.series[0].floor;
  if (const auto box = extent(plot); box && box->low.y < 10 * floor && plot.y.log) {
    plot.series.push_back({"round-off",
                           {{box->low.x, floor}, {box->high.x, floor}},
                           {Colour::grey, Line::dotted, 1.4}});
  }
  return plot;
}

Plot against_elements(const MeshStudy& study) {
  Plot plot = against(study, "Error against elements, with the observed orders in the key.",
                      {"elements", true}, element_count, own_error);
  for (std::size_t i = 0; i < study.series.size(); ++i) {
    const std::optional<double>& order = study.series[i].observed_order;
    if (order) plot.series[i].label += fmt::format(" ({:.1f})", *order);
  }
  return plot;
}

Plot against_order(const MeshStudy& study) {
  if (study.orders.empty()) return {};
  Series drawn{.style = style_of(study, "exact")};
  for (const MeshPoint& point : study.orders) {
    drawn.points.push_back({1.0 * point.order.value_or(0), own_error(point)});
  }
  return {.caption = fmt::format("Error of exact against its order, with divisions {}.",
                                 study.orders[0].divisions),
          .x = {.label = "order", .whole = true},
          .y = {"relative error", true},
          .series = {drawn}};
}

// The plateaus that a comparison with the wrong theory would show.
Plot with_gaps(const MeshStudy& study) {
  const auto has_gap = [](const MeshSeries& series) { return series.modelling_gap > 0; };
  if (std::ranges::none_of(study.series, has_gap)) return {};
  Plot plot =
      against(study,
              "Error against Reissner's rod. An element of another theory levels off at its "
              "modelling gap, which is no fault.",
              {"elements", true}, element_count, total_error);
  const Box box = extent(plot).value_or(Box{});
  for (const ModellingGap& effect : study.gaps) {
    const auto causes = [&](const MeshSeries& series) {
      return series.modelling_gap == effect.size;
    };
    if (std::ranges::none_of(study.series, causes)) continue;
    plot.series.push_back({"gap: " + effect.effect,
                           {{box.low.x, effect.size}, {box.high.x, effect.size}},
                           {Colour::grey, Line::dashed, 1.2}});
  }
  return plot;
}

// The error, or without a reference the value, against the column of the sheet that is varied.
Plot against_varied(const MeshStudy& study, const std::string& varied) {
  const Sheet& sheet = study.fibre_beams;
  Plot plot{.caption = "Fibre beams, with only the number of " + varied + " varied.",
            .x = {varied, true},
            .y = study.reference ? Scale{"relative error", true} : Scale{study.quantity}};
  for (const std::vector<Cell>& row : sheet.rows) {
    const auto cell = [&](std::string_view key) {
      return row[std::ranges::find(sheet.columns, key, &Sheet::Column::key) -
                 sheet.columns.begin()];
    };
    if (cell("varied").text != varied) continue;
    if (plot.series.empty() || plot.series.back().label != cell("formulation").text)
      plot.series.push_back({cell("formulation").text, {}, nth_style(plot.series.size())});
    const double y = study.reference ? drawable_error(cell("error").number)
                                     : cell("value").number.value_or(gap.x);
    plot.series.back().points.push_back({*cell(varied).number, y});
  }
  return plot;
}

Plot values(const MeshStudy& study) {
  const auto value = [](const MeshPoint& point) { return point.value.value_or(gap.x); };
  return against(study, "The value against elements.", {"elements", true}, element_count, value,
                 {study.quantity});
}

}  // namespace

double drawable_error(std::optional<double> error) {
  return error ? std::max(*error, 1e-16) : gap.x;
}

Page mesh_page(const MeshStudy& study, const Case& source, const Producer& producer,
               const std::string& command) {
  Page page{.title = "Accuracy against mesh: " + source.title};
  Html figures;
  if (study.series[0].meshes.size() > 1) {
    figures += figure(page, "error-elements", against_elements(study));
    figures +=
        figure(page, "error-freedoms",
               against(study, "Error against freedoms.", {"freedoms", true}, dof_count, own_error));
    figures += figure(page, "error-cost",
                      against(study, "Error against the time of the analysis.", {"seconds", true},
                              seconds, own_error));
    figures += figure(page, "error-order", against_order(study));
    figures += figure(page, "modelling-gap", with_gaps(study));
    figures += figure(page, "value", values(study));
  }
  Html fibres;
  for (const std::string varied : {"divisions", "points", "fibres"})
    fibres += figure(page, "fibre-beams-" + varied, against_varied(study, varied));
  const Html files = attachment(page, "study.csv", as_csv(study)) + ", " +
                     attachment(page, "study.json", as_json(study, source, producer)) +
                     ". For LaTeX: " + attachment(page, "study.tex", as_latex(study, source.title));
  page.body = paragraph(explanation(study)) + reports::command(command) +
              as_html(series_sheet(study)) + gallery(figures) +
              section("Fibre beams", gallery(fibres, 3) + as_html(study.fibre_beams)) +
              section("Modelling gaps", as_html(gaps_sheet(study))) +
              section("Elements that do not apply", as_html(refused_sheet(study))) +
              section("Meshes", as_html(meshes_sheet(study))) +
              section("Orders of exact", as_html(orders_sheet(study))) +
              paragraph("With all digits: " + files + ".");
  return page;
}

}  // namespace equipath::harness
