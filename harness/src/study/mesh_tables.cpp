#include <fmt/format.h>

#include "equipath/names.hpp"
#include "study/mesh_study.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

Sheet points_sheet() {
  return {{{"element"},
           {"order", Shown::count},
           {"divisions", Shown::count},
           {"elements", Shown::count},
           {"dofs", Shown::count},
           {"value", Shown::value},
           {"error", Shown::error},
           {"error_with_gap", Shown::error},
           {"iterations", Shown::count},
           {"seconds", Shown::measure},
           {"failure", Shown::remark}}};
}

void add_points(Sheet& sheet, const std::string& element, const std::vector<MeshPoint>& points) {
  for (const MeshPoint& point : points) {
    sheet.rows.push_back({element, point.order, point.divisions, point.elements,
                          if_counted(point.work.dofs), point.value, point.error, point.total_error,
                          if_counted(point.work.iterations), if_counted(point.work.seconds),
                          point.failure.empty() ? ""
                                                : fmt::format("with divisions {}, {}",
                                                              point.divisions, point.failure)});
  }
}

}  // namespace

Sheet series_sheet(const MeshStudy& study) {
  Sheet sheet{{{"element"},
               {"theory"},
               {"observed_order", Shown::order},
               {"modelling_gap", Shown::error},
               {"extrapolated", Shown::value},
               {"gci", Shown::error},
               {"divisions_for_target", Shown::count},
               {"dofs_for_target", Shown::count},
               {"seconds_for_target", Shown::measure},
               {"note", Shown::remark}}};
  for (const MeshSeries& series : study.series) {
    const MeshPoint coarsest = series.coarsest.value_or(MeshPoint{.divisions = 0});
    std::vector<std::string> notes;
    if (!series.note.empty()) notes.push_back(series.note);
    if (!series.coarsest && series.meshes.back().error) notes.emplace_back("target not reached");
    sheet.rows.push_back({series.element, name_of(series.theory), series.observed_order,
                          series.modelling_gap, series.limit.value,
                          series.limit.value ? Cell(series.limit.gci) : Cell(),
                          if_counted(coarsest.divisions), if_counted(coarsest.work.dofs),
                          if_counted(coarsest.work.seconds), joined(notes, "; ")});
  }
  return sheet;
}

Sheet meshes_sheet(const MeshStudy& study) {
  Sheet sheet = points_sheet();
  for (const MeshSeries& series : study.series) add_points(sheet, series.element, series.meshes);
  return sheet;
}

Sheet orders_sheet(const MeshStudy& study) {
  Sheet sheet = points_sheet();
  add_points(sheet, "exact", study.orders);
  return sheet;
}

Sheet gaps_sheet(const MeshStudy& study) {
  Sheet sheet{{{"effect"}, {"size", Shown::error}, {"between", Shown::prose}}};
  for (const auto& [effect, between, size] : study.gaps)
    sheet.rows.push_back({effect, size, between});
  return sheet;
}

Sheet refused_sheet(const MeshStudy& study) {
  Sheet sheet{{{"element"}, {"reason", Shown::prose}}};
  for (const auto& [element, reason] : study.refused) sheet.rows.push_back({element, reason});
  return sheet;
}

std::string explanation(const MeshStudy& study) {
  const std::string words =
      fmt::format("The value is {} at the end, and the error is {}", study.quantity, study.measure);
  const std::string target = fmt::format("The target error is {}.", rounded(study.target));
  for (const MeshSeries& series : study.series) {
    if (series.no_reference.empty()) continue;
    return fmt::format(
        "{}. Where there is no reference ({}), it is estimated by Richardson extrapolation. {}",
        words, series.no_reference, target);
  }
  return fmt::format("{}, against the reference for each element's own theory. {}", words, target);
}

std::string as_text(const MeshStudy& study) {
  return printable(explanation(study)) + "\n" + as_text("Meshes", meshes_sheet(study)) +
         as_text("Orders of exact", orders_sheet(study)) +
         as_text("Fibre beams", study.fibre_beams) + as_text("Modelling gaps", gaps_sheet(study)) +
         as_text("Elements that do not apply", refused_sheet(study)) +
         as_text("Summary", series_sheet(study));
}

std::string as_latex(const MeshStudy& study, const std::string& title) {
  return as_latex(title + ": summary", series_sheet(study)) +
         as_latex(title + ": meshes. " + explanation(study), meshes_sheet(study)) +
         as_latex(title + ": orders of exact", orders_sheet(study)) +
         as_latex(title + ": fibre beams", study.fibre_beams) +
         as_latex(title + ": modelling gaps", gaps_sheet(study));
}

std::string as_csv(const MeshStudy& study) {
  if (!study.fibre_beams.rows.empty()) return as_csv(study.fibre_beams);  // it has all meshes too
  Sheet sheet = meshes_sheet(study);
  add_points(sheet, "exact", study.orders);
  return as_csv(sheet);
}

std::string as_json(const MeshStudy& study, const Case& source, const Producer& producer) {
  JsonWriter json;
  json.object().field("format", format_version).field("case", source.name);
  json.field("solver", producer.title()).field("quantity", study.quantity);
  json.field("target", study.target).key("series").list();
  const Sheet summary = series_sheet(study);
  for (std::size_t i = 0; i < study.series.size(); ++i) {
    const MeshSeries& series = study.series[i];
    write_row(json.object(), summary, i);
    if (!series.no_reference.empty()) json.field("no_reference", series.no_reference);
    Sheet meshes = points_sheet();
    add_points(meshes, series.element, series.meshes);
    write_rows(json.key("meshes"), meshes);
    json.end();
  }
  json.end();
  write_rows(json.key("orders"), orders_sheet(study));
  if (!study.fibre_beams.rows.empty()) write_rows(json.key("fibre_beams"), study.fibre_beams);
  write_rows(json.key("modelling_gaps"), gaps_sheet(study));
  write_rows(json.key("refused"), refused_sheet(study));
  return json.end().finish();
}

}  // namespace equipath::harness
