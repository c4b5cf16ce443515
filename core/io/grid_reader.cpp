#include "core/io/grid_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// "# Depth (m)" is "depth", and so is the "DEPT" of a well log.
std::string plain_heading(const std::string& heading) {
  std::string name = lower_case(heading.substr(0, heading.find_first_of("([")));
  name.erase(0, name.find_first_not_of("# "));
  name.erase(name.find_last_not_of(' ') + 1);
  return name == "dept" ? "depth" : name == "time" ? "t" : name;
}

bool is_axis(const std::string& name) {
  return name == "x" || name == "y" || name == "z" || name == "depth" || name == "t";
}

std::vector<std::string> headings_of(const CsvFile::Row& row) {
  std::vector<std::string> names;
  for (const CsvFile::Cell& cell : row.cells)
    if (cell.text != "#") names.push_back(plain_heading(cell.text));
  return names;
}

bool has_numbers(const CsvFile::Row& row) { return std::ranges::any_of(row.cells, CsvFile::is_number); }

std::size_t value_column(const std::vector<std::string>& headings, const std::optional<std::string>& column,
                         const Origin& origin) {
  std::vector<std::string> choices;
  std::ranges::copy_if(headings, std::back_inserter(choices),
                       [](const std::string& name) { return !name.empty() && !is_axis(name); });
  const std::string wanted = column ? plain_heading(*column) : choices.size() == 1 ? choices[0] : "";
  if (std::ranges::count(choices, wanted) == 1) return std::ranges::find(headings, wanted) - headings.begin();
  throw InputError(origin,
                   column ? fmt::format("the table has no single column '{}'", *column)
                          : fmt::format("the table has {} columns of values", choices.size()),
                   "name one with 'column': " + suggest(wanted, choices));
}

}  // namespace

NamedGrid read_grid(CsvFile csv, const std::optional<std::string>& column, const Origin& origin) {
  const std::vector<CsvFile::Row>& rows = csv.rows();
  const auto is_header = [](const CsvFile::Row& row) {
    return row.cells.size() > 1 && !has_numbers(row) && std::ranges::any_of(headings_of(row), is_axis);
  };
  auto first = std::find_if(std::ranges::find_if(rows, is_header), rows.end(), has_numbers);
  if (first == rows.end())
    throw InputError(
        origin,
        fmt::format("'{}' has no header that names x, y, z, depth or t, with numbers below it", origin.text),
        "add a first line such as 'depth,value'; for a bare array of cells give 'cells: [nx, nz]'");
  const CsvFile::Row& header = *std::find_if(std::make_reverse_iterator(first), rows.rend(), is_header);
  const std::vector<std::string> headings = headings_of(header);

  NamedGrid named;
  std::vector<std::size_t> columns;
  for (std::size_t at = 0; at < headings.size(); ++at) {
    if (!is_axis(headings[at])) continue;
    if (columns.size() == 3 || std::ranges::count(headings, headings[at]) > 1)
      throw InputError(csv.origin(header, at), "the header has too many coordinates",
                       "keep at most three, each once");
    columns.push_back(at);
    named.axes.push_back(headings[at]);
  }
  columns.push_back(value_column(headings, column, origin));
  std::vector<Vector> numbers(columns.size());
  for (auto row = first; row != rows.end(); ++row) {
    if (row->cells.size() > headings.size())
      throw InputError(csv.origin(*row, headings.size()), "the row has more cells than the header",
                       "with decimal commas, separate the cells by semicolons");
    for (std::size_t i = 0; i < columns.size(); ++i) numbers[i].push_back(csv.number(*row, columns[i]));
  }
  csv.require_clear_marks();

  Grid& grid = named.grid;
  const std::size_t count = numbers.back().size();
  double points = 1;
  for (std::size_t axis = 0; axis < named.axes.size(); ++axis) {
    Vector& ticks = grid.axes.emplace_back(numbers[axis]);
    std::ranges::sort(ticks);
    ticks.erase(std::unique(ticks.begin(), ticks.end()), ticks.end());
    points *= static_cast<double>(ticks.size());
  }
  if (points > static_cast<double>(count))
    throw InputError(
        csv.origin(header),
        fmt::format("the {} rows do not fill their grid, which has {:.0f} points", count, points),
        "give one row for each combination of the coordinates, and round these alike");
  grid.values.resize(count);
  std::vector<int> lines(count);
  for (std::size_t row = 0; row < count; ++row) {
    Index place = 0;
    for (Index axis = std::ssize(grid.axes) - 1; axis >= 0; --axis)
      place = place * std::ssize(grid.axes[axis]) +
              (std::ranges::lower_bound(grid.axes[axis], numbers[axis][row]) - grid.axes[axis].begin());
    const CsvFile::Row& source = first[static_cast<Index>(row)];
    if (lines[place] > 0)
      throw InputError(csv.origin(source), fmt::format("this point is given on line {} too", lines[place]),
                       "remove one of the two; for layers with jumps use 'interpolation: step'");
    lines[place] = source.line;
    grid.values[place] = numbers.back()[row];
  }
  return named;
}

Vector read_numbers(CsvFile csv) {
  Vector numbers;
  for (const CsvFile::Row& row : csv.rows()) {
    // Titles stand above the numbers, and a closing mark may follow them.
    if (numbers.empty() ? !std::ranges::all_of(row.cells, CsvFile::is_number) : !has_numbers(row)) continue;
    for (std::size_t cell = 0; cell < row.cells.size(); ++cell) numbers.push_back(csv.number(row, cell));
  }
  csv.require_clear_marks();
  return numbers;
}

}  // namespace lapwood
