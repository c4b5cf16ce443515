#pragma once

#include <optional>
#include <string>

#include "core/support/error.hpp"
#include "core/support/types.hpp"

namespace lapwood {

/// A table as people save it: with commas, semicolons, tabs, bars or spaces between the cells, quotes round
/// them, a point or a comma in decimals, and empty rows, comments and titles anywhere.
class CsvFile {
 public:
  struct Cell {
    std::string text;
    int column = 0;
  };

  struct Row {
    int line = 0;
    std::vector<Cell> cells{};
  };

  CsvFile(const std::string& text, std::string name);

  /// Those that hold anything.
  const std::vector<Row>& rows() const { return rows_; }

  Origin origin(const Row& row, std::size_t cell = 0) const;
  static bool is_number(const Cell& cell);

  /// Throws InputError for a cell that is no number, or whose decimal mark differs from an earlier one's.
  double number(const Row& row, std::size_t cell);

  /// Throws InputError if the numbers that were read leave it open whether their commas mark thousands.
  void require_clear_marks() const;

 private:
  std::string name_;
  char delimiter_ = ',';
  std::vector<Row> rows_;
  std::optional<Origin> first_point_, first_comma_;
  bool may_mark_thousands_ = true;
};

}  // namespace lapwood
