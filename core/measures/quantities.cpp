#include "core/measures/quantities.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/text.hpp"

namespace lapwood {

void Quantities::set(const Quantity& quantity, double value) {
  std::string name = quantity.name();
  if (const auto same = std::ranges::find(entries_, name, &Entry::name); same != entries_.end())
    same->value = value;
  else
    entries_.push_back({quantity, std::move(name), value});
}

void Quantities::merge(const Quantities& others) {
  for (const Entry& entry : others) set(entry.quantity, entry.value);
}

std::optional<double> Quantities::find(const std::string& name) const {
  for (const Entry& entry : entries_)
    if (entry.name == name) return entry.value;
  for (const Entry& entry : entries_)
    if (entry.name.size() == name.size() && lower_case(entry.name) == lower_case(name)) return entry.value;
  return std::nullopt;
}

std::vector<std::string> Quantities::names() const {
  std::vector<std::string> names;
  names.reserve(entries_.size());
  for (const Entry& entry : entries_) names.push_back(entry.name);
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
  for (const auto& [quantity, name, value] : row) set(name, value);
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

}  // namespace lapwood
