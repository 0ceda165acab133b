#include <fmt/format.h>
#include <fmt/ranges.h>

#include "data/stations.hpp"
#include "data/vectors.hpp"
#include "equipath/reports/result_files.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

// The members, then the springs, then each term of each link: those whose forces `final` has.
std::vector<Polyline> cells_of(const Wireframe& frame, const StateView& final,
                               const StateView& shape) {
  std::vector<Polyline> cells = polylines_of(frame, shape, 0);
  const auto add = [&](const Wireframe::Attachment& each) {
    if (each.others.empty()) cells.push_back(chord_of(frame, shape, each.node, each.node, 0));
    for (const std::size_t other : each.others) {
      cells.push_back(chord_of(frame, shape, each.node, other, 0));
    }
  };
  for (std::size_t k = 0; k < final.spring_forces.size(); ++k) add(frame.springs.at(k));
  for (std::size_t k = 0; k < final.link_forces.size(); ++k) add(frame.links.at(k));
  return cells;
}

// One line for each station: a vector, or one of its components.
std::string point_data(const std::vector<Polyline>& cells, Vector3 space::Station::*vector,
                       std::optional<std::size_t> component = {}) {
  std::string lines;
  for (const Polyline& stations : cells) {
    for (const space::Station& at : stations) {
      lines += component ? fmt::format("{}\n", (at.*vector)[*component])
                         : fmt::format("{}\n", fmt::join(at.*vector, " "));
    }
  }
  return lines;
}

struct DataArray {
  std::string name{};
  int components = 1;
  std::string lines{};  // one for each point or cell
};

// What both formats hold. The first array on the points is the displacement.
struct Grid {
  std::size_t points = 0;
  std::string positions{};
  std::vector<std::vector<std::size_t>> lines{};
  std::vector<DataArray> on_points{};
  std::vector<std::pair<std::string, std::vector<double>>> on_lines{};
};

void add_attachment_forces(Grid& grid, const Wireframe& frame, const StateView& final) {
  std::vector<double> springs(frame.members.size());
  springs.insert(springs.end(), final.spring_forces.begin(), final.spring_forces.end());
  std::vector<double> links(springs.size());
  for (std::size_t k = 0; k < final.link_forces.size(); ++k) {
    links.insert(links.end(), frame.links[k].others.size(), final.link_forces[k]);
  }
  springs.resize(grid.lines.size());
  grid.on_lines = {{"spring_force", springs}, {"link_force", links}};
}

// Gives the members' stations the y axes of their turned sections.
void turn_sections(const Wireframe& frame, std::vector<Polyline>& cells) {
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    for (space::Station& at : cells[m]) {
      at.y_axis = turned_by(at.rotation, axes_at(frame.members[m].axis, at.s))[1];
    }
  }
}

// It is 0 in members that do not warp.
void add_warping(Grid& grid, const std::vector<Polyline>& cells) {
  for (std::size_t c = 0; c < warping_names.size(); ++c) {
    DataArray& array = grid.on_points.emplace_back(DataArray{std::string(warping_names[c])});
    for (const Polyline& stations : cells) {
      for (const space::Station& at : stations) {
        const auto [rate, bimoment, torque, uniform] = at.warping.value_or(space::Warping{});
        array.lines += fmt::format("{}\n", std::array{rate, bimoment, torque, uniform}[c]);
      }
    }
  }
}

Grid grid_of(const Wireframe& frame, const ResultView& result) {
  using space::Station;
  std::vector<Polyline> cells = cells_of(frame, result.final, result.final);
  Grid grid{.positions = point_data(cells, &Station::position)};
  for (const Polyline& stations : cells) {
    for (std::size_t& point : grid.lines.emplace_back(stations.size())) point = grid.points++;
  }
  const auto add = [&](std::string_view name, Vector3 Station::*vector,
                       std::optional<std::size_t> component) {
    grid.on_points.push_back(
        {std::string(name), component ? 1 : 3, point_data(cells, vector, component)});
  };
  const auto add_shape = [&](const char* name, std::size_t number, const StateView& shape) {
    if (shape.displacements.size == 0) return;
    std::vector<Polyline> others = cells_of(frame, result.final, shape);
    for (std::size_t c = 0; c < cells.size(); ++c) others[c] = resampled(others[c], cells[c]);
    grid.on_points.push_back(
        {fmt::format("{}_{}", name, number), 3, point_data(others, &Station::displacement)});
  };
  add("displacement", &Station::displacement, {});
  add("rotation", &Station::rotation, frame.spatial ? std::nullopt : std::optional<std::size_t>(2));
  if (frame.spatial) {
    turn_sections(frame, cells);
    add("y_axis", &Station::y_axis, {});
  }
  const auto forces = result.final.components->section_forces();
  for (std::size_t f = 0; f < forces.size() && result.final.members > 0; ++f) {
    add(forces[f].name, forces[f].kind == Kind::force ? &Station::force : &Station::moment, f % 3);
  }
  if (result.final.warps()) add_warping(grid, cells);
  for (std::size_t i = 0; i < result.critical_points.size(); ++i) {
    add_shape("critical_displacement", i + 1, result.critical_points[i].state);
    add_shape("mode", i + 1, result.critical_points[i].mode);
  }
  if (cells.size() > frame.members.size()) add_attachment_forces(grid, frame, result.final);
  return grid;
}

std::string xml_array(const DataArray& array, const char* type = "Float64") {
  return fmt::format("<DataArray type=\"{}\" Name=\"{}\"{} format=\"ascii\">\n{}</DataArray>\n",
                     type, array.name, array.components > 1 ? " NumberOfComponents=\"3\"" : "",
                     array.lines);
}

}  // namespace

std::string result_vtk(const Wireframe& frame, const ResultView& result, const std::string& title) {
  const Grid grid = grid_of(frame, result);
  std::string lines;
  for (const auto& line : grid.lines)
    lines += fmt::format("{} {}\n", line.size(), fmt::join(line, " "));
  // The title line may have 255 bytes. Readers take only the first VECTORS and SCALARS by default,
  // but all of a FIELD.
  std::string vtk = fmt::format(
      "# vtk DataFile Version 3.0\nEquipath: {0}\nASCII\nDATASET POLYDATA\nPOINTS {1} double\n{2}"
      "LINES {3} {4}\n{5}POINT_DATA {1}\nVECTORS displacement double\n{6}FIELD results {7}\n",
      shortened(title, 60), grid.points, grid.positions, grid.lines.size(),
      grid.lines.size() + grid.points, lines, grid.on_points[0].lines, grid.on_points.size() - 1);
  for (const auto& [name, components, values] : std::span(grid.on_points).subspan(1))
    vtk += fmt::format("{} {} {} double\n{}", name, components, grid.points, values);
  if (grid.on_lines.empty()) return vtk;
  vtk += fmt::format("CELL_DATA {}\nFIELD forces {}\n", grid.lines.size(), grid.on_lines.size());
  for (const auto& [name, values] : grid.on_lines)
    vtk += fmt::format("{} 1 {} double\n{}\n", name, values.size(), fmt::join(values, "\n"));
  return vtk;
}

// Each piece of a line is a cell of its own, since meshio reads no polylines.
std::string result_vtu(const Wireframe& frame, const ResultView& result) {
  const Grid grid = grid_of(frame, result);
  DataArray ends{"connectivity"};
  DataArray offsets{"offsets"};
  DataArray types{"types"};
  std::vector<std::size_t> owners;  // the line of each cell
  for (std::size_t line = 0; line < grid.lines.size(); ++line) {
    for (const std::size_t point : std::span(grid.lines[line]).subspan(1)) {
      owners.push_back(line);
      ends.lines += fmt::format("{} {}\n", point - 1, point);
      offsets.lines += fmt::format("{}\n", 2 * owners.size());
      types.lines += "3\n";  // VTK_LINE
    }
  }
  std::string on_points;
  for (const DataArray& array : grid.on_points) on_points += xml_array(array);
  std::string on_cells;
  for (const auto& [name, values] : grid.on_lines) {
    DataArray array{name};
    for (const std::size_t line : owners) array.lines += fmt::format("{}\n", values[line]);
    on_cells += xml_array(array);
  }
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n"
      "<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n"
      "<Points>\n{}</Points>\n<Cells>\n{}{}{}</Cells>\n"
      "<PointData Vectors=\"displacement\">\n{}</PointData>\n<CellData>\n{}</CellData>\n"
      "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
      grid.points, owners.size(), xml_array({"position", 3, grid.positions}),
      xml_array(ends, "Int64"), xml_array(offsets, "Int64"), xml_array(types, "UInt8"), on_points,
      on_cells);
}

}  // namespace equipath::reports
