#include "core/model/breakpoints.hpp"

#include <gmock/gmock.h>

#include <numbers>

#include "core/model/parser.hpp"

namespace lapwood::test {
namespace {

Expression formula_of(const std::string& text,
                      Grid::Interpolation interpolation = Grid::Interpolation::linear) {
  const Grid log{{{0, 2, 4, 5, 6, 10}}, {1, 1, 1, 3, 5, 5}, interpolation};
  const Expression depth = 10 - 10 * Expression::variable(1);
  return parse_expression(
      text, with_coordinates({{"k", Expression::lookup(std::make_shared<const Grid>(log), {depth})}}, 2));
}

auto are_at(const Vector& places) { return testing::Pointwise(testing::DoubleNear(1e-12), places); }

Vector breaks_along_z(const Expression& expression) {
  Vector places;
  for (const Breakpoint& point : breakpoints({expression}, 1, {0, 1})) places.push_back(point.at);
  return places;
}

TEST(Enclosure, HoldsEveryValueAndIsTheValueAtAPoint) {
  for (const char* text :
       {"x*z - x/(z + 3)", "sin(9*x) + cos(7*z)", "tan(x*z)", "(x - 0.1)^2 - z^3 + (z + 2)^-1", "abs(z)^x",
        "abs(x - z) + cosh(x)", "min(x, z)*max(x, -z)", "x < z ? exp(x) : -1", "x <= z || x == 0",
        "atan2(z, x)", "sqrt(x + 1) + log(z + 2)", "asin(x) - acos(z) + atanh(x*z/2) + acosh(x + 2)",
        "floor(5*x)*sign(z)", "k*erf(x)"}) {
    const Expression expression = formula_of(text);
    Enclosure bounds(expression);
    for (const Interval x : {Interval{-0.9, -0.5}, {-0.3, 0.4}, {0.2, 0.95}})
      for (const Interval z : {Interval{-0.8, -0.1}, {-0.2, 0.7}, {0.45, 0.55}}) {
        const Interval whole = bounds({x, z});
        for (int sample = 0; sample < 121; ++sample) {
          const std::div_t at = std::div(sample, 11);
          const Point point{std::lerp(x.lower, x.upper, at.rem / 10.0),
                            std::lerp(z.lower, z.upper, at.quot / 10.0)};
          const double value = expression(point);
          EXPECT_TRUE(whole.lower - 1e-13 <= value && value <= whole.upper + 1e-13) << text;
          EXPECT_NEAR(bounds(extent_at(point)).lower, value, 1e-13) << text;
          EXPECT_NEAR(bounds(extent_at(point)).upper, value, 1e-13) << text;
        }
      }
  }
}

TEST(Breakpoints, OfATableAreTheRowsAtWhichSomethingChanges) {
  EXPECT_THAT(breaks_along_z(formula_of("k")), are_at({0.4, 0.6}));
  EXPECT_THAT(breaks_along_z(formula_of("k", Grid::Interpolation::step)), are_at({0.4, 0.5}));
  EXPECT_THAT(breaks_along_z(formula_of("k", Grid::Interpolation::nearest)), are_at({0.45, 0.55}));
}

TEST(Breakpoints, OfAFormulaAreFoundHoweverCloseTogether) {
  EXPECT_THAT(breaks_along_z(formula_of("z > 0.41 && z < 0.4100001 && x > 0.2")), are_at({0.41, 0.4100001}));
  EXPECT_THAT(breaks_along_z(formula_of("(z - 0.3)^2 < 1e-16")), are_at({0.3 - 1e-8, 0.3 + 1e-8}));
  EXPECT_THAT(breaks_along_z(formula_of("sign(cos(5*z))")),
              are_at({0.1 * std::numbers::pi, 0.3 * std::numbers::pi}));
  EXPECT_THAT(breaks_along_z(formula_of("min(k, 2) + floor(z + 0.25)")), are_at({0.4, 0.55, 0.6, 0.75}));
  EXPECT_THAT(breaks_along_z(formula_of("z < x ? exp(z) : 1")), are_at({}));
}

TEST(Breakpoints, TellJumpsFromKinks) {
  const auto found = breakpoints({formula_of("abs(z - 0.2) + (z > 0.7)")}, 1, {0, 1});
  ASSERT_EQ(found.size(), 2);
  EXPECT_FALSE(found[0].is_jump);
  EXPECT_TRUE(found[1].is_jump);
}

}  // namespace
}  // namespace lapwood::test
