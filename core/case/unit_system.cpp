#include "core/case/unit_system.hpp"

#include <fmt/format.h>
#include <udunits2.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <clocale>
#include <cmath>
#include <map>
#include <memory>
#include <mutex>

#include "core/support/text.hpp"
#include "core/tables/csv.hpp"

namespace lapwood {
namespace {

using UnitHandle = std::unique_ptr<ut_unit, decltype(&ut_free)>;

/// This guard gives one thread the use of UDUNITS, which has global state and reads numbers by the locale.
class UnitLibraryLock {
 public:
  UnitLibraryLock() : lock_(mutex()), locale_(uselocale(plain_locale())) {}
  UnitLibraryLock(const UnitLibraryLock&) = delete;
  UnitLibraryLock& operator=(const UnitLibraryLock&) = delete;
  ~UnitLibraryLock() { uselocale(locale_); }

 private:
  static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }
  static locale_t plain_locale() {
    static locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    return plain;
  }

  std::scoped_lock<std::mutex> lock_;
  locale_t locale_;
};

UnitHandle unit_in(const ut_system* system, const std::string& text) {
  return {ut_parse(system, text.c_str(), UT_UTF8), ut_free};
}

/// Loads the database. Its year is the tropical one, its "a" the are, and its "md" a thousandth of a day.
const ut_system* load_unit_system() {
  ut_set_error_message_handler(ut_ignore);
  ut_system* const system = ut_read_xml(nullptr);
  if (system == nullptr) return nullptr;
  const std::string year = fmt::format("{} s", seconds_a_year), month = year + "/12";
  for (const auto& [name, meaning] :
       {std::pair{"year", year}, {"years", year}, {"month", month}, {"months", month}}) {
    ut_unmap_name_to_unit(system, name, UT_ASCII);
    ut_map_name_to_unit(name, UT_ASCII, unit_in(system, meaning).get());
  }
  for (const auto& [symbol, meaning] : {std::pair{"yr", "year"},
                                        {"a", "year"},
                                        {"ha", "hectare"},
                                        {"D", "darcy"},
                                        {"md", "millidarcy"},
                                        {"cP", "centipoise"}}) {
    ut_unmap_symbol_to_unit(system, symbol, UT_ASCII);
    ut_map_symbol_to_unit(symbol, UT_ASCII, unit_in(system, meaning).get());
  }
  return system;
}

bool is_numeral(char c) { return c >= '0' && c <= '9'; }

bool is_unit_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '%' ||
         static_cast<unsigned char>(c) > 127;
}

std::vector<std::string> symbols_in_unit(const std::string& text) {
  std::vector<std::string> symbols;
  for (const CsvFile::Cell& word : words_of(text, 0, " */.^()-0123456789")) symbols.push_back(word.text);
  return symbols;
}

/// Returns whether a text is a product of powers of symbols. UDUNITS also takes factors, shifts, logarithms
/// and a stray bracket, and would so give a meaning to a mistyped formula.
bool is_product_of_symbols(const std::string& unit) {
  // The limit is several times the length of any real unit, and bounds the work of the library's parser.
  constexpr std::size_t longest_unit = 100;
  const std::string text = replace_all(unit.starts_with("1/") ? unit.substr(1) : unit, "**", "^");
  for (char before = ' '; const char c : text) {
    const bool follows_base = is_unit_letter(before) || before == ')' || before == '^';
    if (c == '-'        ? !follows_base
        : is_numeral(c) ? !follows_base && before != '-' && !is_numeral(before)
                        : !is_unit_letter(c) && std::string_view(" */.^()").find(c) == std::string_view::npos)
      return false;
    before = c;
  }
  static const std::vector<std::string> operators = split("pi π since after from ref re", ' ');
  const std::vector<std::string> symbols = symbols_in_unit(lower_case(text));
  return text.size() <= longest_unit && std::ranges::count(text, '(') == std::ranges::count(text, ')') &&
         !symbols.empty() && std::ranges::find_first_of(symbols, operators) == symbols.end();
}

/// Returns the base units in a definition such as "0.5556 K @ 459.67".
std::string dimension_of(const ut_unit* unit) {
  std::array<char, 256> buffer{};
  ut_format(unit, buffer.data(), buffer.size() - 1, unsigned{UT_ASCII} | unsigned{UT_DEFINITION});
  const std::string definition = buffer.data();
  return split(definition.substr(0, definition.find(" @")), ' ').back();
}

double converted(double number, const UnitHandle& from, const UnitHandle& to) {
  const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(ut_get_converter(from.get(), to.get()),
                                                                    cv_free);
  return converter ? cv_convert_double(converter.get(), number) : not_a_number;
}

/// Refuses the units that UDUNITS reads in a way that nobody means in a porous medium.
void refuse_false_friends(const Unit& unit, const Origin& origin) {
  const auto refuse_as = [&](const char* reading, const char* remedy) {
    throw InputError(origin, fmt::format("the unit '{}' {}", unit.text, reading), remedy);
  };
  const std::vector<std::string> symbols = symbols_in_unit(unit.text),
                                 bases = symbols_in_unit(unit.dimension);
  if (std::ranges::count(bases, "A") > 0)
    refuse_as("is electrical: C is the coulomb, F the farad and S the siemens",
              "write degC or degF for a temperature, and s for a second");
  if (std::ranges::count(bases, "rad") > 0 && bases.size() > 1)
    refuse_as("holds an angle", "write degC or degF for a temperature");
  if (std::ranges::count(symbols, "mK") > 0)
    refuse_as("holds the millikelvin", "write W/(m K) for a conductivity, and K/km for a gradient");
  if (std::ranges::count(symbols, "MD") > 0) refuse_as("holds the megadarcy", "write mD for the millidarcy");
}

}  // namespace

std::optional<NumberWithUnit> split_off_unit(const std::string& text) {
  std::string plain = trimmed(replace_all(replace_all(text, "\u2212", "-"), "\u00a0", " "));
  if (plain.starts_with('+')) plain.erase(0, 1);
  // Fortran writes 1d3.
  std::string digits = plain.substr(0, plain.find_first_not_of("0123456789.eEdD+-"));
  std::ranges::replace_if(
      digits, [](char c) { return c == 'd' || c == 'D'; }, 'e');
  double number = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  const std::string unit = trimmed(plain.substr(end - digits.data()));
  if (error != std::errc{} || unit.empty() || !(is_unit_letter(unit[0]) || unit.starts_with("1/")) ||
      !is_product_of_symbols(unit))
    return std::nullopt;
  return NumberWithUnit{number, unit};
}

Unit parse_unit(const std::string& text, const Origin& origin) {
  const UnitLibraryLock lock;
  static const ut_system* const system = load_unit_system();
  if (system == nullptr)
    throw InputError(origin, "the database of UDUNITS, which defines the units, cannot be read",
                     "install libudunits2-data, or let UDUNITS2_XML_PATH name its file udunits2.xml");
  Unit unit{.text = text, .size = not_a_number};
  if (const UnitHandle own = unit_in(system, text == "1" || is_product_of_symbols(text) ? text : "?")) {
    unit.dimension = dimension_of(own.get());
    const UnitHandle base = unit_in(system, unit.dimension);
    // A quotient of two units has no zero, so its size keeps all digits.
    unit.size = converted(1, {ut_divide(own.get(), base.get()), ut_free}, unit_in(system, "1"));
    unit.zero = converted(0, own, base);
  }
  if (!std::isnormal(unit.size))
    throw InputError(origin, fmt::format("the unit '{}' is not known", text),
                     "write it like mD, L/s, degC, MPa or W/(m K), and mind the capitals; in a formula write "
                     "products with '*', and name a value that has a unit under 'parameters'");
  refuse_false_friends(unit, origin);
  return unit;
}

std::string symbol_of_file_unit(const std::string& stated) {
  static const std::map<std::string, std::string> spellings{{"mD", "md mdarcy"},
                                                            {"degC", "c °c ºc oc degc deg.c"},
                                                            {"degF", "°f ºf degf deg.f"},
                                                            {"K", "k °k degk"},
                                                            {"1", "- v/v frac fraction dec m3/m3"},
                                                            {"%", "pu"},
                                                            {"m", "m"},
                                                            {"ft", "ft"},
                                                            {"g/cm^3", "g/c3 g/cc g/cm3 gm/cc"},
                                                            {"kg/m^3", "k/m3 kg/m3"},
                                                            {"Pa", "pa"},
                                                            {"kPa", "kpa"},
                                                            {"MPa", "mpa"},
                                                            {"psi", "psi psia"},
                                                            {"cP", "cp"},
                                                            {"W/(m K)", "w/mk w/m/k w/m.k w/m-k w/(mk)"},
                                                            {"L/s", "l/s"},
                                                            {"m^3/h", "m3/h"},
                                                            {"m^3/d", "m3/d"}};
  const std::string plain = lower_case(replace_all(stated, " ", ""));
  for (const auto& [symbol, others] : spellings)
    if (std::ranges::count(split(others, ' '), plain) > 0) return symbol;
  return stated;
}

}  // namespace lapwood
