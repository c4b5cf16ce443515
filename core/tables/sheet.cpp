#include "core/tables/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/support/text.hpp"

namespace lapwood {
namespace {

using UnitTable = std::vector<std::pair<double, std::string_view>>;

/// A unit may come with remarks, as in "ft below KB".
std::optional<double> look_up_unit(const UnitTable& table, const std::string& unit) {
  std::vector<CsvFile::Cell> words = words_of(lower_case(unit), 0, " ,;_()[]");
  // The "in" of "in ft" does not mean inches.
  if (words.size() > 1 && words[0].text == "in") words.erase(words.begin());
  for (const CsvFile::Cell& word : words)
    for (const auto& [size, spellings] : table)
      if (std::ranges::count(split(spellings, ' '), word.text) > 0) return size;
  return std::nullopt;
}

bool is_temperature_unit(const std::string& unit) {
  static const UnitTable table{
      {1, "c k f °c °k °f ºc ºf oc ℃ ° deg degc degk degf deg. degree degrees celsius kelvin fahrenheit"}};
  return look_up_unit(table, unit).has_value();
}

std::string axis_called(const std::string& name) {
  if (name == "dept") return "depth";
  if (name == "time") return "t";
  return name == "x" || name == "y" || name == "z" || name == "depth" || name == "t" ? name : "";
}

/// Returns the cells of a header, and rejoins a heading such as "depth (m)" that spaces have split.
std::vector<CsvFile::Cell> heading_cells(const CsvFile& file, const CsvFile::Row& row) {
  std::vector<CsvFile::Cell> cells;
  const auto is_open = [](const std::string& text) {
    const std::size_t last = text.find_last_of("([)]");
    return last != std::string::npos && (text[last] == '(' || text[last] == '[');
  };
  for (const CsvFile::Cell& cell : row.cells) {
    const bool is_unit = file.is_spaced() && !cells.empty() &&
                         (is_open(cells.back().text) ||
                          (cell.text.find_first_of("([") == 0 && cells.back().text.find_first_of("([") != 0));
    if (is_unit)
      cells.back().text += " " + cell.text;
    else if (cell.text != "#" || !file.is_spaced())
      cells.push_back(cell);
  }
  return cells;
}

std::vector<Sheet::Heading> headings_of(const CsvFile& file, const CsvFile::Row& row) {
  std::vector<Sheet::Heading> headings;
  for (const CsvFile::Cell& cell : heading_cells(file, row))
    headings.push_back(parse_heading(cell.text, {file.origin(row).file, cell.line, cell.column}));
  return headings;
}

/// A name with its unit in it, such as depth_ft, counts only where no plain name gives that direction.
void find_axes(std::vector<Sheet::Heading>& headings) {
  const auto direction = [](const std::string& axis) { return axis == "depth" ? "z" : axis; };
  std::set<std::string> plain;
  for (Sheet::Heading& heading : headings) {
    if (heading.name != "t" || !is_temperature_unit(heading.unit)) heading.axis = axis_called(heading.name);
    plain.insert(direction(heading.axis));
  }
  for (Sheet::Heading& heading : headings) {
    const std::string axis = axis_called(heading.name.substr(0, heading.name.find_last_of("_ /.")));
    if (!axis.empty() && !plain.contains(direction(axis)) && size_of_unit(heading.unit, axis))
      heading.axis = axis;
  }
}

void take_units(const CsvFile& file, const CsvFile::Row& row, std::vector<Sheet::Heading>& headings) {
  const std::vector<CsvFile::Cell> units = heading_cells(file, row);
  for (std::size_t at = 0; at < std::min(units.size(), headings.size()); ++at)
    if (const std::string& text = units[at].text; headings[at].unit.empty())
      headings[at].unit = text.find_first_of("([") == 0 ? parse_heading(text, {}).unit : text;
}

/// A row that lacks a cell has the later ones in the wrong columns, unless all that it lacks are remarks.
void require_full_rows(const Sheet& sheet) {
  const std::size_t width = sheet.headings.size();
  std::size_t needed = 0, filled = 0;
  for (const CsvFile::Row& row : sheet.rows()) {
    if (row.cells.size() > width)
      throw InputError(sheet.file.origin(row, width), "the row has more cells than the header",
                       "with decimal commas, separate the cells by semicolons");
    filled = std::max(filled, row.width);
    for (std::size_t at = needed; at < row.cells.size(); ++at)
      if (CsvFile::is_number(row.cells[at])) needed = at + 1;
  }
  if (filled < width && sheet.file.is_spaced()) needed = width;
  for (const CsvFile::Row& row : sheet.rows())
    if (row.width < needed)
      throw InputError(
          sheet.file.origin(row, row.cells.size()),
          fmt::format("the row has {} cells and the header {}, so it is not known which is empty", row.width,
                      width),
          "fill it in or remove the row, and put a heading of several words in quotes");
}

}  // namespace

Sheet::Heading parse_heading(const std::string& text, const Origin& origin) {
  const std::string plain =
      trimmed(replace_all(text.substr(std::min(text.find_first_not_of("# "), text.size())), "\n", " "));
  const std::size_t comma = plain.find(", ");
  const std::size_t bracket =
      std::min(plain.find_first_of("(["),
               axis_called(lower_case(plain.substr(0, comma))).empty() ? std::string::npos : comma);
  Sheet::Heading heading{plain, lower_case(trimmed(plain.substr(0, bracket))), "", origin};
  if (bracket != std::string::npos)
    heading.unit = trimmed(plain.substr(bracket + 1, plain.find_last_of(")]") - bracket - 1));
  else if (const std::size_t mark = plain.find_last_of("_ /."); mark != std::string::npos)
    for (const char* axis : {"z", "t"})
      if (size_of_unit(plain.substr(mark + 1), axis)) heading.unit = plain.substr(mark + 1);
  return heading;
}

std::string unit_in_name(const Sheet::Heading& heading) {
  // "DepthFt" has two words.
  std::string spaced;
  for (const char letter : heading.text) {
    if (letter >= 'A' && letter <= 'Z' && !spaced.empty() && spaced.back() >= 'a' && spaced.back() <= 'z')
      spaced += ' ';
    spaced += letter;
  }
  const std::vector<CsvFile::Cell> words = words_of(spaced, 0, " ,;_/.-");
  // A heading such as "h" or "d" is a name, and so is the "in" of "depth in ft".
  for (const CsvFile::Cell& word : words) {
    const bool is_name = (&word == &words.front() && word.text.size() == 1) ||
                         (&word != &words.back() && lower_case(word.text) == "in");
    if (!is_name && size_of_unit(word.text, heading.axis)) return word.text;
  }
  return "";
}

std::optional<double> size_of_unit(const std::string& unit, const std::string& axis) {
  constexpr double foot = 0.3048, day = seconds_a_day, year = seconds_a_year;
  static const UnitTable lengths{
      {1, "m meter meters metre metres mtr mbsf mbgl mbgs mbkb masl mamsl mmd mtvd"},
      {1e3, "km kilometer kilometers kilometre kilometres"},
      {1e-2, "cm centimeter centimeters centimetre centimetres"},
      {1e-3, "mm millimeter millimeters millimetre millimetres"},
      {foot, "f ft ft. feet foot ftkb ftmd fttvd"},
      {1200.0 / 3937, "ftus usft"},
      {foot / 12, "in inch inches"},
      {foot / 120, ".1in 0.1in"}};
  static const UnitTable times{{1, "s sec secs second seconds"},
                               {1e-3, "ms msec"},
                               {60, "min mins minute minutes"},
                               {3600, "h hr hrs hour hours"},
                               {day, "d day days"},
                               {7 * day, "wk week weeks"},
                               {year / 12, "mo month months"},
                               {year, "a y yr yrs year years"},
                               {1e3 * year, "ka ky kyr"},
                               {1e6 * year, "ma my myr"}};
  return look_up_unit(axis == "t" ? times : lengths, unit);
}

Sheet read_csv_sheet(const std::string& text, const TableOptions& options) {
  Sheet sheet{CsvFile(text, options.file)};
  const std::vector<CsvFile::Row>& rows = sheet.file.rows();
  const auto is_coordinate = [&](const Sheet::Heading& heading) {
    return !heading.axis.empty() || std::ranges::any_of(options.coordinates, [&](const auto& entry) {
      return parse_heading(entry.second, {}).name == heading.name;
    });
  };
  const auto is_header = [&](const CsvFile::Row& row) {
    if (row.cells.size() < 2 || CsvFile::has_numbers(row)) return false;
    std::vector<Sheet::Heading> headings = headings_of(sheet.file, row);
    find_axes(headings);
    return std::ranges::any_of(headings, is_coordinate);
  };
  const auto first = std::find_if(std::ranges::find_if(rows, is_header), rows.end(), CsvFile::has_numbers);
  if (first == rows.end())
    throw InputError(
        options.origin,
        fmt::format("'{}' has no header that names {}, with numbers below it", options.origin.text,
                    options.coordinates.empty() ? "x, y, z, depth or t"
                                                : "'" + options.coordinates.begin()->second + "'"),
        "add a first line such as 'depth,value', or name the column as in 'coordinates: {depth: TVD}'; for a "
        "bare array of cells give 'cells: [nx, nz]'");
  auto header = std::find_if(std::make_reverse_iterator(first), rows.rend(), is_header).base() - 1;
  // A row of units that begins with y, for years, looks like a header, so the header is the row above it.
  if (header != rows.begin() && is_header(header[-1]) && header[-1].width == header->width &&
      header->cells[0].text == "y")
    --header;
  sheet.headings = headings_of(sheet.file, *header);
  if (header + 1 != first) take_units(sheet.file, header[1], sheet.headings);
  find_axes(sheet.headings);
  sheet.first_row = first - rows.begin();
  sheet.nulls = options.nulls;
  require_full_rows(sheet);
  return sheet;
}

}  // namespace lapwood
