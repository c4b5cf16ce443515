#include "core/case/grdecl.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/case/cell_arrays.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Repeats let a few bytes ask for any amount of memory. This is twenty times SPE10's second model.
constexpr double most_cells = 2.5e7;

struct DeckItem {
  std::string_view text;
  int line;
  bool opens_line;
};

/// Without comments, which also follow a slash.
std::vector<DeckItem> deck_items(std::string_view text) {
  std::vector<DeckItem> items;
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    line = line.substr(0, line.starts_with('#') ? 0 : line.find("--"));
    bool is_first = true;
    for (std::size_t end = 0, at = 0; (at = line.find_first_not_of(" \t", end)) != std::string_view::npos;) {
      const bool is_quoted = line[at] == '\'';
      end = line[at] == '/' ? at + 1 : is_quoted ? line.find('\'', ++at) : line.find_first_of(" \t/", at);
      items.push_back({line.substr(at, end - at), number, std::exchange(is_first, false) && !is_quoted});
      if (!is_quoted && line[at] == '/') break;
      if (is_quoted && end != std::string_view::npos) ++end;
    }
  }
  return items;
}

bool is_keyword(const DeckItem& item) {
  const auto is_letter = [](char c) { return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'); };
  return item.opens_line && !item.text.empty() && is_letter(item.text[0]) && lower_case(item.text) != "nan";
}

bool is_among(const std::string& keyword, std::string_view list) {
  return std::ranges::count(split(list, ' '), keyword) > 0;
}

/// These have several records, up to an empty one.
constexpr std::string_view modifiers =
    "add addreg copy copybox copyreg equalreg equals maxvalue minvalue multiply multireg operate operater";
constexpr std::string_view other_lists = "faults multflt nnc editnnc multregt";

constexpr std::string_view cell_sizes = "dx dy dz dxv dyv dzv";
constexpr std::string_view geometry =
    "actnum box coord coordsys dimens gdorient gridfile gridunit include mapaxes mapunits minpv pinch "
    "specgrid tops zcorn";

struct DeckBlock {
  std::string keyword;
  DeckItem head;
  std::span<const DeckItem> items;
  bool is_closed, is_in_box;
};

class Deck {
 public:
  Deck(std::string_view text, const TableOptions& options) : options_(options), items_(deck_items(text)) {
    bool is_in_box = false;
    for (auto item = items_.begin(); item != items_.end();) {
      // A block may be cut from its keyword, but only if it stands alone.
      const bool has_keyword = is_keyword(*item);
      if (!has_keyword && item->text == "/") {
        ++item;
        continue;
      }
      if (!has_keyword && item != items_.begin())
        refuse(*item, fmt::format("'{:.40}' follows the slash that ended a keyword's values", item->text),
               "remove the slash, or put a keyword above these");
      const DeckItem& head = *item;
      const std::string keyword = has_keyword ? lower_case(item++->text) : "";
      const bool is_list = is_among(keyword, modifiers) || is_among(keyword, other_lists);
      auto end = item;
      while (end != items_.end() && !(is_list ? end->text == "/" && (end == item || end[-1].text == "/")
                                              : end->text == "/" || is_keyword(*end)))
        ++end;
      const bool is_closed = end != items_.end() && end->text == "/";
      is_in_box = keyword == "box" || (is_in_box && keyword != "endbox");
      if (item != end) blocks_.push_back({keyword, head, {item, end}, is_closed, is_in_box});
      item = is_closed ? end + 1 : end;
    }
  }

  TableData read() const {
    const DeckBlock& block = chosen();
    require_plain_grid(block);
    const std::vector<int> counts = cell_counts();
    double total = 0;
    for (const DeckItem& item : block.items) total += repeated(item).first;
    require_count(total, counts, options_);
    if (total > most_cells)
      refuse(block.head, fmt::format("there are more than {:.0f} cells", most_cells),
             "coarsen the grid, or cut out a part");
    CellValues cells;
    for (const DeckItem& item : block.items) {
      const auto [count, value] = repeated(item);
      cells.values.insert(cells.values.end(), static_cast<std::size_t>(count), value);
      cells.lines.resize(cells.values.size(), item.line);
    }
    options_.nulls.refuse_lookalikes(cells.values, cells.lines, options_.file);
    TableData table = fill_box(cells, counts, options_);
    const auto warn = [&](const DeckBlock& other, const char* message) {
      table.warnings.push_back(
          fmt::format("{}:{}: {:.40} {}", options_.file, other.head.line, other.head.text, message));
    };
    const char* const is_flat = "is not used: the values are laid on equal cells that fill the box";
    if (const DeckBlock* const corners = find("zcorn")) warn(*corners, is_flat);
    if (const DeckBlock* const tops = find("tops"); tops != nullptr && !is_level(*tops, counts))
      warn(*tops, is_flat);
    if (const DeckBlock* const other = find("include"))
      warn(*other, "is not followed, so what that file does to the grid or the values is left out");
    return table;
  }

 private:
  [[noreturn]] void refuse(const DeckItem& item, const std::string& cause, const std::string& remedy) const {
    throw InputError({options_.file, item.line, 1}, cause, remedy);
  }

  const DeckBlock* find(const std::string& keyword) const {
    const auto found = std::ranges::find(blocks_, keyword, &DeckBlock::keyword);
    return found == blocks_.end() ? nullptr : &*found;
  }

  /// How often, and what. "3*" leaves three values to Eclipse's default, so here they are null.
  std::pair<double, double> repeated(const DeckItem& item) const {
    const std::size_t star = item.text.find('*');
    const double count =
        star == std::string_view::npos ? 1 : parse_number(item.text.substr(0, star)).value_or(0);
    const std::string text(item.text.substr(star + 1));
    const std::optional<double> value =
        text.empty() || options_.nulls.has(text) ? not_a_number : parse_number(text);
    if (!value || count < 1 || count != std::floor(count) || text.find(',') != std::string::npos)
      refuse(item, fmt::format("'{:.40}' is neither a number nor a repeat such as 4*0.25", item.text),
             "correct it, and put spaces between the values");
    return {count, *value};
  }

  /// Whether the first layer has one value.
  bool is_level(const DeckBlock& block, const std::vector<int>& counts) const {
    double left = counts.size() == 2 ? counts[0] : 1.0 * counts[0] * counts[1];
    for (auto item = block.items.begin(); item != block.items.end() && left > 0;
         left -= repeated(*item++).first)
      if (repeated(*item).second != repeated(block.items[0]).second) return false;
    return true;
  }

  const DeckBlock& chosen() const {
    std::vector<const DeckBlock*> found;
    std::vector<std::string> names;
    for (const DeckBlock& block : blocks_) {
      const bool is_property = std::ranges::none_of(std::array{modifiers, other_lists, cell_sizes, geometry},
                                                    [&](auto list) { return is_among(block.keyword, list); });
      if (is_property) names.emplace_back(block.head.text);
      if (options_.column ? block.keyword == lower_case(*options_.column) : is_property)
        found.push_back(&block);
    }
    if (found.size() > 1 && found[0]->keyword == found[1]->keyword)
      refuse(found[1]->head,
             fmt::format("{:.40} is given on line {} too", found[1]->head.text, found[0]->head.line),
             "keep one of the two");
    if (found.size() != 1)
      throw InputError(options_.origin,
                       options_.column
                           ? fmt::format("the file has no values under the keyword '{}'", *options_.column)
                           : fmt::format("the file has {} keywords with values", found.size()),
                       "name one with 'column': " + suggest(options_.column.value_or(""), names));
    if (!found[0]->is_closed)
      refuse(found[0]->items.back(), "the values end here without a slash, so the file may be cut off",
             "copy the whole file again, or add the '/'");
    return *found[0];
  }

  void require_plain_grid(const DeckBlock& wanted) const {
    const char* const export_remedy = "export the final values for the whole grid";
    if (wanted.is_in_box) refuse(wanted.head, "these values are for a BOX within the grid", export_remedy);
    for (const DeckBlock& block : blocks_)
      for (std::size_t at = 0; at < block.items.size(); ++at) {
        const DeckItem& item = block.items[at];
        // A record names what it changes first, but a copy's source comes before that.
        const std::size_t skipped = block.keyword.starts_with("copy") ? 1 : 0;
        const bool is_target = at == skipped || (at > skipped && block.items[at - skipped - 1].text == "/");
        if (is_among(block.keyword, modifiers)) {
          if (is_target && (lower_case(item.text) == wanted.keyword || lower_case(item.text) == "actnum"))
            refuse(item, fmt::format("{} changes {}, which Lapwood does not do", block.head.text, item.text),
                   export_remedy);
        } else if (block.keyword == "actnum" && &block != &wanted) {
          if (repeated(item).second == 0)
            refuse(item, "ACTNUM makes cells inactive, and their values are no data",
                   "give those cells the values that are meant, and remove ACTNUM");
        } else if (!is_among(block.keyword, cell_sizes)) {
          break;
        } else if (repeated(item).second != repeated(block.items[0]).second) {
          refuse(item,
                 fmt::format("{} gives cells of several sizes, but the values would be laid on equal ones",
                             block.head.text),
                 "write the values as CSV with the columns x and depth, and 'interpolation: step'");
        }
      }
  }

  std::vector<int> cell_counts() const {
    const DeckBlock* const stated = find("specgrid") != nullptr ? find("specgrid") : find("dimens");
    if (stated == nullptr && options_.cells.empty())
      throw InputError(options_.origin, "the file does not say how its cells are arranged",
                       "give 'cells: [nx, nz]', or [nx, ny, nz]");
    if (stated == nullptr) return options_.cells;
    std::vector<int> counts;
    for (auto item = stated->items.begin(); counts.size() < 3; ++item) {
      const auto [times, count] = item == stated->items.end() ? std::pair(1.0, 0.0) : repeated(*item);
      if (!(count >= 1 && count <= most_cells))
        refuse(stated->head, "the grid lacks its three counts of cells", "export it again");
      counts.insert(counts.end(), static_cast<std::size_t>(std::min(times, 3.0)), static_cast<int>(count));
    }
    counts.resize(3);
    const std::string said =
        fmt::format("the grid has {} by {} by {} cells", counts[0], counts[1], counts[2]);
    if (options_.cells.empty() && options_.box.size() == 3) return counts;
    if (options_.cells.empty() && std::min(counts[0], counts[1]) == 1)
      return {counts[0] * counts[1], counts[2]};
    if (options_.cells.empty())
      refuse(stated->head, said + ", but the domain is a section", "export one slice of it");
    std::vector<int> given = options_.cells;
    for (std::vector<int>* list : {&counts, &given}) std::erase(*list, 1);
    if (counts != given)
      refuse(stated->head, said + ", unlike the table's 'cells'", "correct 'cells', or leave it out");
    return options_.cells;
  }

  const TableOptions& options_;
  std::vector<DeckItem> items_;
  std::vector<DeckBlock> blocks_;
};

}  // namespace

bool is_grdecl(std::string_view text) {
  const std::vector<DeckItem> items = deck_items(text);
  if (items.size() < 2) return false;
  const auto is_number = [](std::string_view word) {
    return word.find(',') == std::string_view::npos && parse_number(word);
  };
  // A slash in a title or a unit follows a word on its line, and a table's cells have commas between them.
  bool has_slash = false;
  for (std::size_t at = 1; at < items.size(); ++at) {
    const std::string_view word = items[at].text, last = items[at - 1].text;
    if (const std::size_t star = last.find('*');
        star != std::string_view::npos && is_number(last.substr(0, star)))
      return true;
    if (last.find_first_of(",;|") != std::string_view::npos) return false;
    has_slash |= word == "/" && (items[at].opens_line ||
                                 (is_number(last) && (at + 1 == items.size() || is_keyword(items[at + 1]))));
  }
  const bool has_title = is_keyword(items[0]) && !items[1].opens_line && !is_number(items[1].text);
  return has_slash && !has_title;
}

TableData read_grdecl(std::string_view text, const TableOptions& options) {
  return Deck(text, options).read();
}

}  // namespace lapwood
