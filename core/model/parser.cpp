#include "core/model/parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <numbers>

#include "core/model/dates.hpp"
#include "core/model/derivative.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// These limits bound the stack that parsing and differentiating take.
constexpr std::size_t longest_text = 20000;
constexpr int deepest_nesting = 1000;
constexpr int deepest_brackets = 200;

constexpr const char* remedy_of_vector =
    "make a number of it with dot(a, b), norm(a) or a component such as a.x";
constexpr const char* remedy_of_number = "write a vector, such as [a, b], velocity or grad(temperature)";

using Arguments = std::vector<Expression>;

struct Function {
  std::size_t arity;
  Expression (*build)(const Arguments&);
};

template <Operation operation>
Expression direct(const Arguments& arguments) {
  return Expression::apply(operation, arguments);
}

const std::map<std::string, Function, std::less<>>& functions() {
  using enum Operation;
  static const std::map<std::string, Function, std::less<>> table{
      {"sin", {1, direct<sin>}},
      {"cos", {1, direct<cos>}},
      {"tan", {1, direct<tan>}},
      {"asin", {1, direct<asin>}},
      {"acos", {1, direct<acos>}},
      {"atan", {1, direct<atan>}},
      {"sinh", {1, direct<sinh>}},
      {"cosh", {1, direct<cosh>}},
      {"tanh", {1, direct<tanh>}},
      {"asinh", {1, direct<asinh>}},
      {"acosh", {1, direct<acosh>}},
      {"atanh", {1, direct<atanh>}},
      {"exp", {1, direct<exp>}},
      {"log", {1, direct<log>}},
      {"ln", {1, direct<log>}},
      {"log2", {1, [](const Arguments& a) { return direct<log>(a) / std::numbers::ln2; }}},
      {"log10", {1, [](const Arguments& a) { return direct<log>(a) / std::numbers::ln10; }}},
      {"sqrt", {1, direct<sqrt>}},
      {"abs", {1, direct<abs>}},
      {"sign", {1, direct<sign>}},
      {"floor", {1, direct<floor>}},
      {"ceil", {1, [](const Arguments& a) { return -direct<floor>({-a[0]}); }}},
      {"erf", {1, direct<erf>}},
      {"erfc", {1, direct<erfc>}},
      {"pow", {2, direct<power>}},
      {"min", {2, direct<min>}},
      {"max", {2, direct<max>}},
      {"atan2", {2, direct<atan2>}},
  };
  return table;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool starts_name(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool continues_name(char c) { return starts_name(c) || is_digit(c); }

template <class Map>
std::vector<std::string> names_in(const Map& map) {
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto& entry : map) names.push_back(entry.first);
  return names;
}

/// The parser works by recursive descent, with one method for each level of the grammar.
class Parser {
 public:
  Parser(std::string_view text, const Symbols& symbols, const Origin& origin, const Vocabulary& vocabulary)
      : text_(text), symbols_(symbols), origin_(origin), vocabulary_(vocabulary) {}

  Components whole() {
    if (text_.size() > longest_text)
      throw InputError(origin_, fmt::format("the expression has {} characters", text_.size()),
                       fmt::format("keep it under {}", longest_text));
    Components result = conditional();
    if (peek() != '\0' || position_ < text_.size()) fail_on_leftover();
    return result;
  }

 private:
  using enum Operation;

  [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const {
    throw InputError(origin_, fmt::format("{} at character {} of '{}'", cause, position_ + 1, text_), remedy);
  }

  [[noreturn]] void fail_on_leftover() {
    const char next = peek();
    if (next == ',') fail("a stray comma", "write decimals with a point, as in 0.5");
    if (next == '=') fail("a single '='", "compare with '==', and give only the right side of a formula");
    if (next == ')') fail("a ')' that closes nothing", "remove it, or add the '('");
    if (continues_name(next) || next == '(')
      fail("an operator is missing", vocabulary_.is_si
                                         ? "write products with '*'; a formula holds no units, so name such "
                                           "a value under 'parameters', as in 'q: 50 L/s'"
                                         : "write products with '*'");
    fail(fmt::format("unexpected '{}'", text_.substr(position_)), "remove it");
  }

  char peek() {
    position_ = std::min(text_.find_first_not_of(" \t\r\n", position_), text_.size());
    return position_ < text_.size() ? text_[position_] : '\0';
  }

  bool accept(std::string_view token) {
    peek();
    if (!text_.substr(position_).starts_with(token)) return false;
    position_ += token.size();
    return true;
  }

  void expect(std::string_view token) {
    if (accept(token)) return;
    if (peek() != '\0' && peek() != ')' && peek() != ']') fail_on_leftover();
    fail(fmt::format("'{}' is missing", token), fmt::format("add the '{}'", token));
  }

  void limit_depth(int depth, int limit = deepest_nesting) const {
    if (depth > limit)
      throw InputError(origin_, fmt::format("the expression is more than {} operations deep", limit),
                       "simplify it");
  }

  const Expression& number_in(const Components& value) const {
    if (value.size() > 1) fail("a vector stands for a number in the part that ends", remedy_of_vector);
    return value[0];
  }

  VectorExpression vector_in(const Components& value) const {
    if (value.size() == 1) fail("a number stands for a vector in the part that ends", remedy_of_number);
    VectorExpression vector;
    std::ranges::copy(value, vector.begin());
    return vector;
  }

  /// Applies an operation to each component. The first operand of `select` is a number, and so is one of a
  /// product and the last of a quotient. All operands of a function are numbers.
  Components make(Operation operation, const std::vector<Components>& operands) const {
    const bool keeps_shape = operation == add || operation == subtract || operation == negate;
    std::size_t size = 1;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      const bool may_be_vector = keeps_shape || (operation == multiply && size == 1) ||
                                 (operation == divide && i == 0) || (operation == select && i > 0);
      if (!may_be_vector) number_in(operands[i]);
      size = std::max(size, operands[i].size());
    }
    for (std::size_t i = keeps_shape ? 0 : 1; size > 1 && i < operands.size(); ++i)
      if ((keeps_shape || operation == select) && !operands[i][0].is_zero()) vector_in(operands[i]);

    Components result;
    for (std::size_t axis = 0; axis < size; ++axis) {
      Arguments arguments;
      for (const Components& operand : operands) arguments.push_back(operand[axis % operand.size()]);
      limit_depth(result.emplace_back(Expression::apply(operation, std::move(arguments))).depth());
    }
    return result;
  }

  Components nested(Components (Parser::*level)()) {
    limit_depth(++nesting_, deepest_brackets);
    Components result = (this->*level)();
    --nesting_;
    return result;
  }

  Components truth(const Components& a) const { return make(select, {a, yes_, no_}); }

  Components conditional() {
    Components condition = disjunction();
    if (!accept("?")) return condition;
    const Components then = nested(&Parser::conditional);
    expect(":");
    return make(select, {condition, then, nested(&Parser::conditional)});
  }

  Components disjunction() {
    Components result = conjunction();
    while (accept("||")) result = make(select, {result, yes_, truth(conjunction())});
    return result;
  }

  Components conjunction() {
    Components result = comparison();
    while (accept("&&")) result = make(select, {result, truth(comparison()), no_});
    return result;
  }

  Components comparison() {
    Components result = sum();
    // clang-format off
    if (accept("<=")) result = make(less_equal, {result, sum()});
    else if (accept(">=")) result = make(less_equal, {sum(), result});
    else if (accept("==")) result = make(equal, {result, sum()});
    else if (accept("!=")) result = make(subtract, {yes_, make(equal, {result, sum()})});
    else if (accept("<")) result = make(less, {result, sum()});
    else if (accept(">")) result = make(less, {sum(), result});
    // clang-format on
    if (peek() == '<' || peek() == '>') fail("a chain of comparisons", "write a < b && b < c");
    return result;
  }

  Components sum() {
    Components result = product();
    while (peek() == '+' || peek() == '-') {
      const Operation operation = text_[position_++] == '+' ? add : subtract;
      result = make(operation, {result, product()});
    }
    return result;
  }

  Components product() {
    Components result = signed_power();
    while (peek() == '*' || peek() == '/') {
      const Operation operation = text_[position_++] == '*' ? multiply : divide;
      result = make(operation, {result, signed_power()});
    }
    return result;
  }

  Components signed_power() {
    if (accept("-")) return make(negate, {nested(&Parser::signed_power)});
    if (accept("+")) return nested(&Parser::signed_power);
    if (accept("!")) return negation();
    Components base = component();
    if (accept("^") || accept("**")) return make(power, {base, nested(&Parser::signed_power)});
    return base;
  }

  /// Parses the operand of '!'. It refuses !x > 1, which C would read as (!x) > 1 although nobody means that.
  Components negation() {
    Components result = make(select, {nested(&Parser::component), no_, yes_});
    if (std::string_view("<>=^").find(peek()) != std::string_view::npos)
      fail("it is unclear what '!' negates", "put that in brackets, as in !(x > 0.5)");
    return result;
  }

  Components component() {
    Components value = primary();
    if (value.size() == 1 || !accept(".")) return value;
    const std::string_view axis = next_word();
    if (axis != "x" && axis != "y" && axis != "z") fail("a component is missing", "write .x, .y or .z");
    ++position_;
    return {axis == "z" ? value.back() : value[axis == "x" ? 0 : 1]};
  }

  Components primary() {
    if (is_digit(peek()) || peek() == '.') return {number()};
    if (starts_name(peek())) return name();
    if (vocabulary_.dimension > 0 && accept("[")) return vector();
    if (!accept("(")) fail("a value is missing", "put a number, a name or a bracket there");
    Components inner = nested(&Parser::conditional);
    expect(")");
    return inner;
  }

  std::vector<Components> list_up_to(std::string_view closing) {
    std::vector<Components> items{nested(&Parser::conditional)};
    while (accept(",")) items.push_back(nested(&Parser::conditional));
    expect(closing);
    return items;
  }

  Components vector() {
    Components components;
    for (const Components& item : list_up_to("]")) components.push_back(number_in(item));
    if (std::ssize(components) != vocabulary_.dimension)
      fail(fmt::format("a vector of {} components ends", components.size()),
           fmt::format("give it {}, and write decimals with a point", vocabulary_.dimension));
    return components;
  }

  void refuse_date_or_clock() const {
    if (const std::string_view date = date_at(text_, position_); !date.empty())
      fail(fmt::format("'{}' is a date, and no number,", date),
           fmt::format(
               "{}; if arithmetic is meant, put spaces round its signs",
               !vocabulary_.calendar
                   ? remedy_of_no_start_date + std::string(", or give the time since then, such as 60*day")
               : vocabulary_.takes_dates
                   ? "write it as in 2021-03-02, since the order of day and month is not guessed"
                   : "dates may stand in solve.end_time, output.average, parameters and formulas of t"));
    if (const std::string_view clock = clock_at(text_, position_); !clock.empty())
      fail(fmt::format("'{}' is a time on the clock, and no number,", clock),
           "give the time since the start of the run, such as 12.5*3600 in SI units");
  }

  std::optional<double> time_of_date() {
    const std::string_view date = iso_date_opening(text_.substr(position_));
    if (date.empty() || !vocabulary_.calendar || !vocabulary_.takes_dates) return std::nullopt;
    const std::size_t colon = date.rfind(':');
    if (date != text_ && colon != std::string_view::npos &&
        date.find_first_of("+-", colon) != std::string_view::npos)
      fail(fmt::format("'{}' may end in a zone or in arithmetic", date),
           "write a zone as in +01:00, and put spaces round the sign of a sum");
    position_ += date.size();
    return vocabulary_.calendar->time_of(date, origin_);
  }

  Expression number() {
    if (const std::optional<double> time = time_of_date()) return *time;
    refuse_date_or_clock();
    double value = 0;
    std::string digits(
        text_.substr(position_, text_.find_first_not_of("0123456789.eEdD+-", position_) - position_));
    // Fortran writes 1d3.
    std::replace_if(
        digits.begin(), digits.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc{}) fail("not a finite number", "write numbers like 2, 0.5 or 1e-3");
    position_ += end - digits.data();
    return value;
  }

  std::string_view next_word() const {
    return {text_.begin() + position_,
            std::find_if_not(text_.begin() + position_, text_.end(), continues_name)};
  }

  Components name() {
    const std::string_view word = next_word();
    const auto function = functions().find(word);
    const auto symbol = symbols_.find(word);
    const auto vector = vocabulary_.vectors.find(word);
    // A parameter may have the name of a function of vectors.
    const bool is_of_vectors = vocabulary_.dimension > 0 && symbol == symbols_.end() &&
                               (word == "grad" || word == "dot" || word == "norm");
    if (function == functions().end() && symbol == symbols_.end() && vector == vocabulary_.vectors.end() &&
        word != "pi" && !is_of_vectors)
      fail_on_unknown(word);
    position_ += word.size();
    if (is_of_vectors) return call_on_vectors(word);
    if (function == functions().end())
      return word == "pi"               ? Components{std::numbers::pi}
             : symbol != symbols_.end() ? Components{symbol->second}
                                        : vector->second;

    Arguments arguments;
    for (const Components& argument : arguments_of(word, function->second.arity))
      arguments.push_back(number_in(argument));
    return {function->second.build(arguments)};
  }

  [[noreturn]] void fail_on_unknown(std::string_view word) const {
    if (text_.substr(position_ + word.size()).starts_with('('))
      fail(fmt::format("unknown function '{}'", word), suggest(word, names_in(functions())));
    if (std::ranges::count(vocabulary_.withheld, word) > 0)
      fail(fmt::format("this value may not depend on the field '{}'", word),
           "give a formula of the position here; fields may stand in coefficients, sources, forces, the "
           "fluxes "
           "through walls and output");
    auto names = names_in(symbols_);
    std::ranges::copy(names_in(vocabulary_.vectors), std::back_inserter(names));
    names.emplace_back("pi");
    const char* const sections = vocabulary_.vectors.empty() ? "'parameters'" : "'parameters' or 'fields'";
    const bool may_be_unit = vocabulary_.is_si && text_.substr(0, position_).ends_with('/');
    fail(fmt::format("unknown name '{}'", word),
         suggest(word, names) + (is_free_name(word) ? fmt::format(", or define it under {}", sections) : "") +
             (may_be_unit ? "; a reciprocal unit is written as in '2e-4 1/K'" : ""));
  }

  std::vector<Components> arguments_of(std::string_view function, std::size_t arity) {
    if (!accept("(")) fail(fmt::format("'{}' is a function", function), "put its argument in brackets");
    std::vector<Components> arguments = list_up_to(")");
    if (arguments.size() != arity)
      fail(fmt::format("'{}' has {} arguments", function, arguments.size()),
           fmt::format("give it {}, and write decimals with a point", arity));
    return arguments;
  }

  Components call_on_vectors(std::string_view function) {
    const std::vector<Components> arguments = arguments_of(function, function == "dot" ? 2 : 1);
    if (function != "grad") {
      const Expression product = dot(vector_in(arguments.front()), vector_in(arguments.back()));
      return {function == "dot" ? product : root_of(product)};
    }
    const Expression& field = number_in(arguments[0]);
    if (!std::ranges::all_of(field.symbols(), &Symbol::is_value))
      fail("the gradient of a gradient ends",
           "put the inner gradient into a 'flux', whose divergence is taken");
    Components gradient(vocabulary_.dimension);
    for (int axis = 0; axis < vocabulary_.dimension; ++axis)
      gradient[axis] = total_derivative(field, axis) / vocabulary_.length;
    return gradient;
  }

  const Components yes_{1}, no_{0};
  std::string_view text_;
  const Symbols& symbols_;
  const Origin& origin_;
  const Vocabulary& vocabulary_;
  std::size_t position_ = 0;
  int nesting_ = 0;
};

}  // namespace

Symbols with_coordinates(Symbols symbols, int dimension) {
  symbols["x"] = Expression::variable(0);
  symbols["y"] = Expression::variable(1);
  symbols["z"] = Expression::variable(dimension - 1);
  symbols["t"] = Expression::variable(Expression::time_variable);
  return symbols;
}

bool is_free_name(std::string_view name) {
  return !name.empty() && starts_name(name[0]) && std::all_of(name.begin(), name.end(), continues_name) &&
         !functions().contains(name) && !with_coordinates({}, 3).contains(name) && name != "pi" &&
         name != "Ra";
}

std::vector<std::string> words_in(std::string_view text) {
  std::vector<std::string> words;
  for (const auto* start = text.begin(); start != text.end();) {
    const auto* const end = std::find_if_not(start, text.end(), continues_name);
    if (starts_name(*start)) words.emplace_back(start, end);
    start = std::find_if(end, text.end(), continues_name);
  }
  return words;
}

Components parse_components(std::string_view text, const Symbols& symbols, const Origin& origin,
                            const Vocabulary& vocabulary) {
  // Text copied from a paper has Unicode's minus sign and no-break space.
  const std::string plain = replace_all(replace_all(std::string(text), "\u2212", "-"), "\u00a0", " ");
  Components components = Parser(plain, symbols, origin, vocabulary).whole();
  for (Expression& component : components) component = component.with_origin(origin);
  return components;
}

Expression as_number(const Components& parsed) {
  const Origin& origin = parsed[0].origin();
  if (parsed.size() > 1)
    throw InputError(origin, fmt::format("'{}' is a vector, but a number belongs here", origin.text),
                     remedy_of_vector);
  return parsed[0];
}

}  // namespace lapwood
