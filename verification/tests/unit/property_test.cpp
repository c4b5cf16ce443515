// Properties that must hold for any input.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <numbers>
#include <numeric>
#include <random>
#include <set>

#include "core/case/input_files.hpp"
#include "core/io/files.hpp"
#include "core/mesh/geometry.hpp"
#include "core/model/derivative.hpp"
#include "verification/tests/support/cases.hpp"
#include "verification/tests/support/chance.hpp"

namespace lapwood::test {
namespace {

/// A smooth formula, and what it means in C++.
struct Formula {
  std::string text;
  std::function<double(double x, double z)> value;
};

Formula any_formula(int depth) {
  const int kind = any_between(0, depth == 0 ? 2 : 9);
  if (kind == 0) return {"x", [](double x, double) { return x; }};
  if (kind == 1) return {"z", [](double, double z) { return z; }};
  if (kind == 2) {
    const double c = 2 * any_share();
    return {fmt::format("{}", c), [c](double, double) { return c; }};
  }
  const Formula a = any_formula(depth - 1), b = any_formula(depth - 1);
  const std::vector<std::pair<std::string, double (*)(double, double)>> forms{
      {"({0} - {1} - 1)", [](double u, double v) { return u - v - 1; }},
      {"(-{0}^2*{1})", [](double u, double v) { return -u * u * v; }},
      {"({0}/(2 + cos({1}))/2)", [](double u, double v) { return u / (2 + std::cos(v)) / 2; }},
      {"((2 + sin({0}))**tanh({1}))",
       [](double u, double v) { return std::pow(2 + std::sin(u), std::tanh(v)); }},
      {"log(1 + {0}^2 + erf({1})^2)",
       [](double u, double v) { return std::log(1 + u * u + std::pow(std::erf(v), 2)); }},
      {"atan2({0}, sqrt(1 + {1}^2))", [](double u, double v) { return std::atan2(u, std::sqrt(1 + v * v)); }},
      {"(x > -1 ? {0} : max({1}, 0))", [](double u, double) { return u; }},
  };
  const auto meaning = forms[kind - 3].second;
  return {fmt::format(fmt::runtime(forms[kind - 3].first), a.text, b.text),
          [=](double x, double z) { return meaning(a.value(x, z), b.value(x, z)); }};
}

/// The unit square in 3 x 3 distorted cells, some of them cut into triangles.
struct Patch {
  std::vector<Point> nodes;
  std::vector<std::vector<int>> cells;

  /// As MSH 2.2, with the wall 1 at x = 0 and the wall 2 at x = 1. A seed other than 0 renumbers the nodes,
  /// and shuffles, turns and mirrors the cells.
  std::string text(int seed) const {
    std::mt19937 chance(seed);
    std::vector<int> tags(nodes.size());
    std::iota(tags.begin(), tags.end(), 1);
    auto listed = cells;
    for (int row = 0; row < 3; ++row)
      listed.insert(listed.end(), {{4 * row, 4 * row + 4}, {4 * row + 3, 4 * row + 7}});
    if (seed != 0) {
      for (int& tag : tags) tag *= 7;
      std::shuffle(tags.begin(), tags.end(), chance);
      std::shuffle(listed.begin(), listed.end(), chance);
    }
    std::string text = fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
      text += fmt::format("{} {}\n", tags[i], fmt::join(nodes[i], " "));
    text += fmt::format("$EndNodes\n$Elements\n{}\n", listed.size());
    int number = 0;
    for (std::vector<int> corners : listed) {
      const int group = corners.size() > 2 ? 9 : corners[0] % 4 == 0 ? 1 : 2;
      if (seed != 0)
        std::rotate(corners.begin(), corners.begin() + static_cast<Index>(chance() % corners.size()),
                    corners.end());
      if (seed != 0 && chance() % 2 == 0) std::ranges::reverse(corners);
      for (int& corner : corners) corner = tags[corner];
      text += fmt::format("{} {} 2 {} 1 {}\n", ++number, corners.size() - 1, group, fmt::join(corners, " "));
    }
    return text + "$EndElements\n";
  }
};

Patch any_patch() {
  Patch patch;
  for (const LatticePoint& at : lattice({2, false}, 3)) {
    Point& node = patch.nodes.emplace_back(scaled(as_point(at), 1.0 / 3));
    for (const int axis : {0, 1})
      if (at[axis] % 3 != 0) node[axis] += (any_share() - 0.5) / 8;
  }
  for (const int a : {0, 1, 2, 4, 5, 6, 8, 9, 10}) {
    if (any_between(0, 1) == 0)
      patch.cells.push_back({a, a + 1, a + 5, a + 4});
    else
      patch.cells.insert(patch.cells.end(), {{a, a + 1, a + 5}, {a, a + 5, a + 4}});
  }
  return patch;
}

Quantities solved_on(const Patch& patch, int seed, const std::vector<std::string>& settings) {
  static int files = 0;
  const std::string file = fmt::format("{}lapwood-{}-{}.msh", testing::TempDir(), getpid(), ++files);
  write_file(file, patch.text(seed));
  const Study study = study_of(
      "mesh: {file: " + file +
          "}\nsolve: {kind: picard, passes: 2}\nboundaries: {1: {temperature: 1}, 2: {temperature: 0}}",
      settings);
  std::filesystem::remove(file);
  return run_study(study, {}).runs.at(0).quantities;
}

TEST(Property, AnExpressionMeansWhatItSaysAndHasItsExactDerivative) {
  EXPECT_TRUE(rc::check([] {
    const Formula formula = any_formula(3);
    const double x = any_share(), z = any_share(), h = 1e-6;
    const Expression parsed = parse_expression(formula.text, with_coordinates({}, 2));
    RC_LOG() << formula.text;
    RC_ASSERT(std::abs(parsed({x, z, 0}) - formula.value(x, z)) <=
              1e-12 * (1 + std::abs(formula.value(x, z))));
    const double slope = (formula.value(x + h, z) - formula.value(x - h, z)) / (2 * h);
    RC_ASSERT(std::abs(derivative(parsed, 0)({x, z, 0}) - slope) <=
              1e-6 * (1 + std::abs(slope) + std::abs(formula.value(x, z))));
  }));
}

TEST(Property, AMeshComesBackFromItsFileHoweverItIsNumbered) {
  EXPECT_TRUE(rc::check([] {
    const Patch patch = any_patch();
    const Mesh mesh = import_mesh(patch.text(any_between(0, 1000)), "patch.msh").piece;
    std::set<std::set<Point>> written, read;
    for (const std::vector<int>& cell : patch.cells) {
      std::set<Point> corners;
      for (const int corner : cell) corners.insert(patch.nodes[corner]);
      written.insert(corners);
    }
    for (Index cell = 0; cell < mesh.cell_count; ++cell) {
      std::set<Point> corners;
      for (const int vertex : mesh.cell_vertices(cell)) corners.insert(mesh.vertices[vertex]);
      read.insert(corners);
      RC_ASSERT(is_proper(mesh, cell));
    }
    RC_ASSERT(read == written);
    for (const auto& [cell, side] : mesh.walls.at(1).facets) RC_ASSERT(mesh.centre(cell, side)[0] == 1.0);
    RC_ASSERT(mesh.walls.at(2).facets.size() == 6U);
  }));
}

TEST(Property, TheAnswerIsTheSameOnAMirroredAndRenumberedMesh) {
  EXPECT_TRUE(rc::check([] {
    Patch patch = any_patch();
    // With a uniform medium the triangles' rule is exact, and so does not mind how they are turned.
    const std::vector<std::string> settings{
        fmt::format("model.rayleigh={}", 30 * any_share()),
        "discretization={degree: 2, formulation: " + any_formulation() + "}"};
    const Quantities wanted = solved_on(patch, 0, settings);
    for (Point& node : patch.nodes) node[0] = -node[0];
    const Quantities found = solved_on(patch, any_between(1, 1000), settings);
    for (const char* name : {"heat_flow.1", "heat_flow.2", "mean_temperature"})
      RC_ASSERT(std::abs(found.find(name).value() - wanted.find(name).value()) < 1e-8);
  }));
}

TEST(Property, TurningMeshAndGravityTogetherChangesNothing) {
  EXPECT_TRUE(rc::check([] {
    Patch patch = any_patch();
    std::vector<std::string> settings{fmt::format("model.rayleigh={}", 30 * any_share()),
                                      "discretization.formulation=" + any_formulation(),
                                      "solve={kind: steady}"};
    const Quantities wanted = solved_on(patch, 0, settings);
    const double angle = 2 * std::numbers::pi * any_share(), cos = std::cos(angle), sin = std::sin(angle);
    for (Point& node : patch.nodes) node = {cos * node[0] - sin * node[1], sin * node[0] + cos * node[1], 0};
    settings.push_back(fmt::format("model.gravity=[{}, {}]", sin, -cos));
    const Quantities found = solved_on(patch, 0, settings);
    for (const char* name : {"heat_flow.1", "heat_flow.2", "mean_temperature", "max_speed"})
      RC_ASSERT(std::abs(found.find(name).value() - wanted.find(name).value()) < 1e-7);
    RC_ASSERT(std::abs(found.find("growth_rate").value() / wanted.find("growth_rate").value() - 1) < 1e-5);
  }));
}

TEST(Property, ThePressureFormulationBalancesHeat) {
  EXPECT_TRUE(rc::check([] {
    const auto any_medium = [] { return "exp(sin(" + any_formula(1).text + "))"; };
    std::vector<std::string> settings{
        fmt::format("discretization={{formulation: pressure, degree: {}}}", any_between(1, 3)),
        fmt::format("model.rayleigh={}", 30 * any_share()), "model.resistivity=" + any_medium(),
        "model.diffusivity=" + any_medium(), "model.heat_source=" + any_formula(1).text};
    if (any_between(0, 1) == 0)
      settings.insert(settings.end(), {"boundaries.1.inflow=" + any_medium(),
                                       "boundaries.unnamed={pressure: x, heat_transfer: 2, ambient: z}"});
    if (any_between(0, 1) == 0) settings.emplace_back("solve={kind: transient, dt: 0.01, steps: 2}");
    RC_ASSERT(std::abs(solved_on(any_patch(), 0, settings).find("heat_imbalance").value()) < 1e-8);
  }));
}

}  // namespace
}  // namespace lapwood::test
