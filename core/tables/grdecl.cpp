#include "core/tables/grdecl.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/support/text.hpp"
#include "core/tables/cell_arrays.hpp"
#include "core/tables/deck.hpp"
#include "core/tables/deck_effects.hpp"

namespace lapwood {
namespace {

/// Repeats let a few bytes ask for any amount of memory. The limit is twenty times SPE10's second model.
constexpr double most_deck_cells = 2.5e7;

const Deck::Block& chosen_array(const Deck& deck, const TableOptions& options) {
  using enum KeywordRole;
  std::vector<const Deck::Block*> found;
  std::vector<std::string> names;
  for (const Deck::Block& block : deck.blocks()) {
    if (block.items.empty()) continue;
    const bool is_property =
        std::ranges::count(std::array{property, multiplier, replacement, unknown}, block.role) > 0;
    if (is_property) names.emplace_back(block.head.text);
    if (options.column ? block.keyword == lower_case(*options.column) : is_property) found.push_back(&block);
  }
  if (found.size() > 1 && found[0]->keyword == found[1]->keyword)
    deck.refuse(found[1]->head,
                fmt::format("{:.40} is given on line {} too", found[1]->head.text, found[0]->head.line),
                "keep one of the two");
  if (found.size() != 1)
    throw InputError(options.origin,
                     options.column
                         ? fmt::format("the file has no values under the keyword '{}'", *options.column)
                         : fmt::format("the file has {} keywords with values", found.size()),
                     "name one with 'column': " + suggest(options.column.value_or(""), names));
  if (!found[0]->is_closed)
    deck.refuse(found[0]->items.back(), "the values end here without a slash, so the file may be cut off",
                "copy the whole file again, or add the '/'");
  return *found[0];
}

std::vector<int> cell_counts(const Deck& deck, const TableOptions& options) {
  const Deck::Block* const stated = deck.find(deck.find("specgrid") != nullptr ? "specgrid" : "dimens");
  if (stated == nullptr && options.cells.empty())
    throw InputError(options.origin, "the file does not say how its cells are arranged",
                     "give 'cells: [nx, nz]', or [nx, ny, nz]");
  if (stated == nullptr) return options.cells;
  std::vector<int> counts;
  for (auto item = stated->items.begin(); counts.size() < 3; ++item) {
    const auto [times, count] = item == stated->items.end() ? std::pair(1.0, 0.0) : deck.repeated(*item);
    if (!(count >= 1 && count <= most_deck_cells))
      deck.refuse(stated->head, "the grid lacks its three counts of cells", "export it again");
    counts.insert(counts.end(), static_cast<std::size_t>(std::min(times, 3.0)), static_cast<int>(count));
  }
  counts.resize(3);
  const std::string said = fmt::format("the grid has {} by {} by {} cells", counts[0], counts[1], counts[2]);
  if (options.cells.empty() && options.box.size() == 3) return counts;
  if (options.cells.empty() && std::min(counts[0], counts[1]) == 1) return {counts[0] * counts[1], counts[2]};
  if (options.cells.empty())
    deck.refuse(stated->head, said + ", but the domain is a section", "export one slice of it");
  std::vector<int> given = options.cells;
  for (std::vector<int>* list : {&counts, &given}) std::erase(*list, 1);
  if (counts != given)
    deck.refuse(stated->head, said + ", unlike the table's 'cells'", "correct 'cells', or leave it out");
  return options.cells;
}

}  // namespace

TableData read_grdecl(std::string_view text, const TableOptions& options) {
  const Deck deck(text, options.file, options.nulls);
  const Deck::Block& block = chosen_array(deck, options);
  const std::vector<int> counts = cell_counts(deck, options);
  std::vector<std::string> warnings = judge_keywords(deck, block, counts);
  double total = 0;
  for (const Deck::Item& item : block.items) total += deck.repeated(item).first;
  require_count(total, counts, options);
  if (total > most_deck_cells)
    deck.refuse(block.head, fmt::format("there are more than {:.0f} cells", most_deck_cells),
                "coarsen the grid, or cut out a part");
  CellValues cells;
  for (const Deck::Item& item : block.items) {
    const auto [count, value] = deck.repeated(item);
    cells.values.insert(cells.values.end(), static_cast<std::size_t>(count), value);
    cells.lines.resize(cells.values.size(), item.line);
  }
  options.nulls.refuse_lookalikes(cells.values, cells.lines, options.file);
  TableData table = fill_box(cells, counts, options);
  table.warnings = std::move(warnings);
  // Each of Eclipse's systems of units has the permeability in millidarcy.
  if (block.keyword.starts_with("perm")) table.unit = "mD";
  return table;
}

}  // namespace lapwood
