#include "core/io/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/support/text.hpp"

namespace lapwood {
namespace {

std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string_view::npos
             ? ""
             : std::string(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
}

bool is_remark(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
  return line.empty() || line[0] == '#' || line.starts_with("--");
}

/// The first that most lines with digits have; a comma only after the others, since it may be a decimal mark.
char find_delimiter(const std::vector<std::string>& lines) {
  if (lines[0].size() == 5 && lower_case(lines[0]).starts_with("sep=")) return lines[0][4];
  const auto count = [&](const char* wanted) {
    return std::ranges::count_if(lines, [&](const std::string& line) {
      return !is_remark(line) && line.find_first_of("0123456789") != std::string::npos &&
             trimmed(line).find_first_of(wanted) != std::string::npos;
    });
  };
  const auto with_digits = count("0123456789");
  for (const char* delimiter : {";", "|", "\t", ","})
    if (2 * count(delimiter) > with_digits) return delimiter[0];
  return ' ';
}

std::vector<CsvFile::Cell> split_cells(const std::string& line, char delimiter) {
  std::vector<CsvFile::Cell> cells{{"", 1}};
  bool is_quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char letter = delimiter == ' ' && line[at] == '\t' ? ' ' : line[at];
    if (letter == '"')
      is_quoted = !is_quoted;
    else if (letter != delimiter || is_quoted)
      cells.back().text += letter;
    else if (delimiter == ' ' && cells.back().text.empty())
      ++cells.back().column;
    else
      cells.push_back({"", static_cast<int>(at) + 2});
  }
  for (CsvFile::Cell& cell : cells) cell.text = trimmed(cell.text);
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
  return cells;
}

std::optional<double> parse_number(std::string text) {
  for (char& letter : text) letter = letter == ',' ? '.' : letter == 'd' || letter == 'D' ? 'e' : letter;
  double value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), last, value);
  return error == std::errc{} && end == last && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace

CsvFile::CsvFile(const std::string& text, std::string name) : name_(std::move(name)) {
  const std::vector<std::string> lines =
      split(replace_all(replace_all(text, "\u2212", "-"), "\u00a0", " "), '\n');
  delimiter_ = find_delimiter(lines);
  for (std::size_t line = 0; line < lines.size(); ++line) {
    // NumPy writes its header as a comment.
    const bool may_be_header =
        lines[line].starts_with('#') && (rows_.empty() || !is_number(rows_.back().cells[0]));
    if (is_remark(lines[line]) && !may_be_header) continue;
    if (auto cells = split_cells(lines[line], delimiter_); !cells.empty())
      rows_.push_back({static_cast<int>(line) + 1, std::move(cells)});
  }
}

Origin CsvFile::origin(const Row& row, std::size_t cell) const {
  const Cell& nearest = row.cells[std::min(cell, row.cells.size() - 1)];
  return {name_, row.line, nearest.column, "", cell < row.cells.size() ? nearest.text : ""};
}

bool CsvFile::is_number(const Cell& cell) { return parse_number(cell.text).has_value(); }

double CsvFile::number(const Row& row, std::size_t cell) {
  if (cell >= row.cells.size() || row.cells[cell].text.empty())
    throw InputError(origin(row, cell), fmt::format("column {} of this row is empty", cell + 1),
                     "fill it in, or remove the row");
  const std::string& text = row.cells[cell].text;
  const std::optional<double> value = parse_number(text);
  if (!value)
    throw InputError(origin(row, cell), fmt::format("'{:.60}' is not a finite number", text),
                     "write a plain number, with no unit and no marks for thousands");
  if (text.find('.') != std::string::npos && !first_point_) first_point_ = origin(row, cell);
  if (const std::size_t comma = text.find(','); comma != std::string::npos) {
    if (!first_comma_) first_comma_ = origin(row, cell);
    may_mark_thousands_ &= delimiter_ != ';' && text.size() == comma + 4 && !text.starts_with('0');
  }
  if (first_point_ && first_comma_)
    throw InputError(
        origin(row, cell),
        fmt::format(
            "'{}' on line {} has a point and '{}' on line {} a comma, so one of them may mark thousands",
            first_point_->text, first_point_->line, first_comma_->text, first_comma_->line),
        "save the table with one decimal mark and no marks for thousands");
  return *value;
}

void CsvFile::require_clear_marks() const {
  if (first_comma_ && may_mark_thousands_)
    throw InputError(*first_comma_,
                     fmt::format("the comma in '{}' may mark decimals or thousands", first_comma_->text),
                     "save the table with decimal points and no marks for thousands");
}

}  // namespace lapwood
