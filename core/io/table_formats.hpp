#pragma once

#include "core/measures/quantities.hpp"

namespace lapwood {

/// In all of these, text stays text: nothing in a cell can become a formula, markup or a terminal command.

/// Numbers have all their digits.
std::string to_csv(const Table& table);

/// Aligned columns for a terminal.
std::string to_text(const Table& table);
std::string to_markdown(const Table& table, const std::string& title);

/// With the rules of booktabs.
std::string to_latex(const Table& table, const std::string& title);

/// Eight significant digits, and six for the very small and the very large.
std::string format_number(double value);

/// To so many significant digits.
double rounded(double value, int digits);

/// With each control character but the line break replaced by a space.
std::string printable(std::string text);
std::string escape_xml(const std::string& text);

}  // namespace lapwood
