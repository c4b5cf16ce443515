// The symmetries of the equations, for any data and any kind of solve.
#include <fmt/format.h>

#include <cmath>

#include "core/support/text.hpp"
#include "verification/tests/support/cases.hpp"
#include "verification/tests/support/chance.hpp"

namespace lapwood::test {
namespace {

/// A cavity with no symmetry of its own, and a way to look at it. X and Z are its own coordinates.
struct Cavity {
  double rayleigh = 40 * any_share();
  double slope = any_share();
  double source = any_share();
  double transfer = 1 + any_share();
  std::string method = "discretization: {formulation: " + any_formulation() + "}\n";
  std::string backend = any_between(0, 1) == 0 ? "tensor" : "eigen";
  int kind = any_between(0, 2);

  bool is_mirrored = false;
  bool is_upside_down = false;
  double zero = 0;

  std::string wall(const std::string& own) const {
    const std::map<std::string, std::string> opposite{
        {"left", "right"}, {"right", "left"}, {"top", "bottom"}, {"bottom", "top"}};
    return (own == "left" || own == "right" ? is_mirrored : is_upside_down) ? opposite.at(own) : own;
  }

  std::string solve(double time) const {
    if (kind == 0) return "solve: {kind: steady, modes: 1}\n";
    return fmt::format("solve: {{kind: transient, end_time: {}, {}}}\n", 0.03 * time,
                       kind == 1 ? fmt::format("dt: {}", 0.01 * time) : "time_tolerance: 1e-3");
  }

  std::string dimensionless() const {
    const std::string text = fmt::format(
        "mesh: {{size: [1.5, 1], cells: 3}}\n"
        "model: {{rayleigh: {0}, resistivity: exp({1}*(X + Z - 1.25)), heat_source: {2}*X}}\n"
        "boundaries:\n  {4}: {{temperature: {3} + 1}}\n  {5}: {{temperature: {3}}}\n"
        "  {6}: {{heat_transfer: {7}, ambient: {3} + X/3}}\n",
        is_upside_down ? -rayleigh : rayleigh, slope, source, zero, wall("left"), wall("right"),
        wall("bottom"), transfer);
    return replace_all(replace_all(text, "X", is_mirrored ? "(1.5 - x)" : "x"), "Z",
                       is_upside_down ? "(1 - z)" : "z") +
           solve(1);
  }

  /// With any height, range of temperature, conductivity and mean permeability.
  std::string in_si(double height, double range, double conductivity, double permeability) const {
    constexpr double capacity = 1000 * 4200;
    const double diffusivity = conductivity / capacity;
    return fmt::format(
               "mesh: {{size: [1.5*H, H], cells: 3}}\nparameters: {{H: {0}, range: {1}, k: {2}}}\n"
               "physical: {{permeability: {3}*exp(-{4}*((x + z)/H - 1.25)), conductivity: k, porosity: 1, "
               "density: 1000, heat_capacity: 4200, viscosity: 1e-3, gravity: 10, expansivity: {5}, "
               "solid_density: 2600, solid_heat_capacity: 900}}\n"
               "model: {{heat_source: {6}*x*k*range/H^3}}\n"
               "boundaries:\n  left: {{temperature: {7} + range}}\n  right: {{temperature: {7}}}\n"
               "  bottom: {{heat_transfer: {8}*k/H, ambient: {7} + range*x/H/3}}\n",
               height, range, conductivity, permeability, slope,
               rayleigh * 1e-3 * diffusivity / (1000 * 10 * range * permeability * height), source, zero,
               transfer) +
           solve(height * height / diffusivity);
  }

  RunResult solved(const std::string& problem) const {
    const StudyResult result = run_study(study_of(problem + method, {"backend=" + backend}), {});
    RC_LOG() << problem << (result.failures.empty() ? "" : result.failures[0].message);
    return result.runs.at(0);
  }
};

/// Solves end at 1e-8 or so, and eigenvalues at 1e-6. Newton's method in a controlled step ends at a tenth
/// of the step's tolerance.
void require_same(const Cavity& cavity, const Cavity& image, const std::string& problem, double zero = 0) {
  const RunResult wanted = cavity.solved(cavity.dimensionless()), found = image.solved(problem);
  const double tolerance = cavity.kind == 2 ? 1e-4 : 1e-6;
  const auto compare = [&](const std::string& name, const std::string& its_name, double offset,
                           double share) {
    const double value = wanted.quantities.find(name).value();
    RC_LOG() << name << " " << value << "\n";
    RC_ASSERT(std::abs(found.quantities.find(its_name).value() - offset - value) <=
              share * (1 + std::abs(value)));
  };
  for (const std::string wall : {"left", "right", "bottom"})
    compare("heat_flow." + wall, "heat_flow." + image.wall(wall), 0, tolerance);
  compare("mean_temperature", "mean_temperature", zero, tolerance);
  compare("max_speed", "max_speed", 0, tolerance);
  if (cavity.kind == 0) compare("growth_rate", "growth_rate", 0, 1e-5);
  RC_ASSERT(found.warnings.size() == wanted.warnings.size());
}

TEST(Symmetry, AMirrorImageHasTheSameAnswer) {
  EXPECT_TRUE(rc::check([] {
    const Cavity cavity;
    Cavity image = cavity;
    image.is_mirrored = true;
    require_same(cavity, image, image.dimensionless());
  }));
}

TEST(Symmetry, ANegativeRayleighNumberTurnsTheCavityUpsideDown) {
  EXPECT_TRUE(rc::check([] {
    const Cavity cavity;
    Cavity image = cavity;
    image.is_upside_down = true;
    require_same(cavity, image, image.dimensionless());
  }));
}

TEST(Symmetry, TheZeroOfTheTemperatureIsArbitrary) {
  EXPECT_TRUE(rc::check([] {
    const Cavity cavity;
    Cavity image = cavity;
    image.zero = 600 * any_share() - 300;
    require_same(cavity, image, image.dimensionless(), image.zero);
  }));
}

TEST(Symmetry, UnitsAreArbitrary) {
  EXPECT_TRUE(rc::check([] {
    const Cavity cavity;
    Cavity image = cavity;
    image.zero = 300 * any_share();
    const auto any_power = [](int least, int most) {
      return std::pow(10, least + (most - least) * any_share());
    };
    require_same(cavity, image,
                 image.in_si(any_power(-2, 4), any_power(-1, 2), any_power(-1, 1), any_power(-18, -8)));
  }));
}

}  // namespace
}  // namespace lapwood::test
