#include "equipath/reports/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "support/table.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

bool is_blank(const Cell& cell) { return !cell.number && cell.text.empty(); }

std::string readable(const Cell& cell, Shown shown) {
  if (!cell.number) return cell.text;
  if (shown == Shown::count) return fmt::format("{:.0f}", *cell.number);
  if (shown == Shown::error && *cell.number != 0) return fmt::format("{:.2e}", *cell.number);
  if (shown == Shown::order) return fmt::format("{:.2f}", *cell.number);
  return rounded(*cell.number, shown == Shown::value ? 11 : shown == Shown::force ? 6 : 3);
}

// The sheet in words, with headings for keys and without its empty columns.
Sheet for_people(const Sheet& sheet) {
  Sheet shown{.rows = std::vector<std::vector<Cell>>(sheet.rows.size())};
  for (std::size_t c = 0; c < sheet.columns.size(); ++c) {
    if (sheet.columns[c].shown == Shown::remark ||
        std::ranges::all_of(sheet.rows, [&](const auto& row) { return is_blank(row.at(c)); })) {
      continue;
    }
    Sheet::Column& column = shown.columns.emplace_back(sheet.columns[c]);
    std::ranges::replace(column.key, '_', ' ');
    for (std::size_t r = 0; r < sheet.rows.size(); ++r) {
      shown.rows[r].emplace_back(readable(sheet.rows[r].at(c), column.shown));
    }
  }
  return shown;
}

std::vector<std::string> remarks(const Sheet& sheet) {
  std::vector<std::string> lines;
  for (const std::vector<Cell>& row : sheet.rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      if (sheet.columns[c].shown != Shown::remark || row[c].text.empty()) continue;
      const std::string line = row[0].text + ": " + row[c].text;
      if (lines.empty() || lines.back() != line) lines.push_back(line);
    }
  }
  if (!sheet.footnote.empty()) lines.push_back(sheet.footnote);
  return lines;
}

// Also what LaTeX's default encoding would print as another character, or not at all.
std::string latex_text(std::string_view text) {
  static const std::map<std::string_view, std::string_view> commands{{"\\", "\\textbackslash{}"},
                                                                     {"^", "\\textasciicircum{}"},
                                                                     {"~", "\\textasciitilde{}"},
                                                                     {"<", "\\textless{}"},
                                                                     {">", "\\textgreater{}"},
                                                                     {"|", "\\textbar{}"},
                                                                     {"\"", "''"},
                                                                     {"[", "{[}"},
                                                                     {"*", "{*}"},
                                                                     {"`", "{`}"},
                                                                     {"−", "$-$"},
                                                                     {"Δ", "$\\Delta$"},
                                                                     {"δ", "$\\delta$"},
                                                                     {"κ", "$\\kappa$"},
                                                                     {"λ", "$\\lambda$"},
                                                                     {"π", "$\\pi$"},
                                                                     {"θ", "$\\theta$"}};
  const std::string line = one_line(text);
  std::string escaped;
  for (std::string_view rest = line; !rest.empty();) {
    const auto found = std::ranges::find_if(
        commands, [&](const auto& entry) { return rest.starts_with(entry.first); });
    if (rest.find_first_of("#$%&_{}") == 0) escaped += '\\';
    escaped += found != commands.end() ? found->second : rest.substr(0, 1);
    rest.remove_prefix(found != commands.end() ? found->first.size() : 1);
  }
  return escaped;
}

std::string latex_cell(const std::string& text, Shown shown) {
  if (shown <= Shown::remark || !parse_number(text)) return latex_text(text);
  const std::size_t e = text.find('e');
  if (e == std::string::npos) return "$" + text + "$";
  return fmt::format("${}\\times10^{{{}}}$", text.substr(0, e), std::stoi(text.substr(e + 1)));
}

}  // namespace

std::string as_text(const std::string& heading, const Sheet& sheet) {
  if (sheet.rows.empty()) return {};
  const Sheet shown = for_people(sheet);
  std::vector<std::string> headings;
  headings.reserve(shown.columns.size());
  for (const auto& [key, kind] : shown.columns) {
    headings.push_back((kind > Shown::prose ? ">" : "") + key);
  }
  Table aligned(headings);
  for (const std::vector<Cell>& row : shown.rows) {
    std::vector<std::string> cells(row.size());
    std::ranges::transform(row, cells.begin(), &Cell::text);
    aligned.add(cells);
  }
  std::string text = "\n" + printable(heading) + "\n" + aligned.text("  ");
  for (const std::string& line : remarks(sheet)) text += "  - " + printable(line) + "\n";
  return text;
}

Html as_html(const Sheet& sheet) {
  using Type = Column::Kind;
  const Sheet shown = for_people(sheet);
  std::vector<Column> columns;
  columns.reserve(shown.columns.size());
  for (const auto& [key, kind] : shown.columns) {
    columns.push_back({key, kind == Shown::word    ? Type::word
                            : kind == Shown::prose ? Type::prose
                                                   : Type::number});
  }
  std::vector<std::vector<Html>> rows;
  for (const std::vector<Cell>& row : shown.rows) {
    std::ranges::transform(row, rows.emplace_back(row.size()).begin(), &Cell::text);
  }
  const std::vector<std::string> lines = remarks(sheet);
  return table(columns, rows) + bullets({lines.begin(), lines.end()}, "notes");
}

std::string as_latex(const std::string& caption, const Sheet& sheet) {
  if (sheet.rows.empty()) return {};
  const Sheet shown = for_people(sheet);
  std::string alignments;
  std::vector<std::string> headings;
  for (const auto& [key, kind] : shown.columns) {
    alignments += kind == Shown::word ? "l" : kind == Shown::prose ? "p{0.45\\linewidth}" : "r";
    std::string lines = latex_text(key);  // a word on each, so that the table fits the page
    for (std::size_t at = 0; (at = lines.find(' ', at)) != std::string::npos;)
      lines.replace(at, 1, "\\\\");
    headings.push_back("\\shortstack{" + lines + "}");
  }
  constexpr std::size_t rows_on_a_page = 45;
  std::string latex;
  for (std::size_t first = 0; first < shown.rows.size(); first += rows_on_a_page) {
    latex += fmt::format(
        "\\begin{{table}}[htbp]\n\\centering\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n"
        "\\caption{{{}{}}}\n\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n",
        latex_text(caption), first > 0 ? " (continued)" : "", alignments,
        support::joined(headings, " & "));
    const std::size_t end = std::min(first + rows_on_a_page, shown.rows.size());
    for (std::size_t r = first; r < end; ++r) {
      for (std::size_t c = 0; c < shown.columns.size(); ++c)
        latex += (c > 0 ? " & " : "") + latex_cell(shown.rows[r][c].text, shown.columns[c].shown);
      latex += " \\\\\n";
    }
    latex += "\\hline\n\\end{tabular}\n";
    for (const std::string& line : remarks(sheet))
      latex += end < shown.rows.size() ? "" : "\\par " + latex_text(line) + '\n';
    latex += "\\end{table}\n\n";
  }
  return latex;
}

std::string as_csv(const Sheet& sheet) {
  std::string csv;
  const auto add = [&](const std::string& field, std::size_t column) {
    csv += field + (column + 1 < sheet.columns.size() ? ',' : '\n');
  };
  for (std::size_t c = 0; c < sheet.columns.size(); ++c) add(csv_text(sheet.columns[c].key), c);
  for (const std::vector<Cell>& row : sheet.rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      add(row[c].number ? number_text(*row[c].number) : csv_text(row[c].text), c);
    }
  }
  return csv;
}

void write_row(JsonWriter& json, const Sheet& sheet, std::size_t row) {
  for (std::size_t c = 0; c < sheet.columns.size(); ++c) {
    const Cell& cell = sheet.rows[row].at(c);
    json.key(sheet.columns[c].key);
    if (is_blank(cell)) {
      json.null();
    } else if (cell.number) {
      json.value(*cell.number);
    } else {
      json.value(cell.text);
    }
  }
}

void write_rows(JsonWriter& json, const Sheet& sheet) {
  json.list();
  for (std::size_t row = 0; row < sheet.rows.size(); ++row) {
    write_row(json.object(support::Layout::line), sheet, row);
    json.end();
  }
  json.end();
}

}  // namespace equipath::reports
