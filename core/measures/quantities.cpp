#include "core/measures/quantities.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/text.hpp"

namespace lapwood {

void Quantities::set(const std::string& name, double value) {
  for (Entry& entry : entries_) {
    if (entry.first != name) continue;
    entry.second = value;
    return;
  }
  entries_.emplace_back(name, value);
}

void Quantities::merge(const Quantities& others) {
  for (const auto& [name, value] : others) set(name, value);
}

std::optional<double> Quantities::find(const std::string& name) const {
  for (const Entry& entry : entries_)
    if (entry.first == name) return entry.second;
  for (const Entry& entry : entries_)
    if (entry.first.size() == name.size() && lower_case(entry.first) == lower_case(name)) return entry.second;
  return std::nullopt;
}

std::vector<std::string> Quantities::names() const {
  std::vector<std::string> names;
  names.reserve(entries_.size());
  for (const Entry& entry : entries_) names.push_back(entry.first);
  return names;
}

void Table::set(const std::string& column, Cell cell) {
  const std::size_t at = std::find(columns.begin(), columns.end(), column) - columns.begin();
  if (at == columns.size()) columns.push_back(column);
  if (rows.back().size() <= at) rows.back().resize(at + 1);
  rows.back()[at] = std::move(cell);
}

void Table::append(const Quantities& row) {
  rows.emplace_back();
  for (const auto& [name, value] : row) set(name, value);
}

Vector Table::numbers(const std::string& column) const {
  const std::size_t at = std::find(columns.begin(), columns.end(), column) - columns.begin();
  Vector numbers;
  if (at == columns.size()) return numbers;
  for (const auto& row : rows) {
    const double* number = at < row.size() ? std::get_if<double>(&row[at]) : nullptr;
    numbers.push_back(number != nullptr ? *number : not_a_number);
  }
  return numbers;
}

std::vector<std::string> axis_names(int dimension) {
  if (dimension == 2) return {"x", "z"};
  return {"x", "y", "z"};
}

}  // namespace lapwood
