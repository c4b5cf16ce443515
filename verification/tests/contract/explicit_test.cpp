#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/drivers/transient.hpp"
#include "verification/tests/contract/every_backend.hpp"

namespace lapwood::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

/// Its nodes lie 25/Ra apart.
const std::string vigorous_layer =
    "mesh: {size: [0.5, 1], cells: [5, 6], grading: [0, 1], periodic: [x]}\nmodel: {rayleigh: 1000}\n"
    "boundaries: {bottom: {temperature: 1}, top: {temperature: 0}}\ndiscretization: {degree: 4}\n"
    "initial: {temperature: 1 - z, noise: 0.01}\nsolve: {kind: transient, scheme: imex, end_time: 0.05}\n";

TEST_P(Contract, StepsInAnExtrapolatedFlowTendToTheImplicitAnswerAtSecondOrder) {
  const std::vector<std::vector<std::string>> variants{
      {},
      {"discretization={formulation: pressure, stabilisation: streamline}", "boundaries.top.pressure=x"},
      {"solute={rayleigh: 20, lewis: 2, porosity: 0.5 + x, dispersivity: [0.05, 0.02]}",
       "boundaries.left.concentration=z", "initial.concentration=z", "model.viscosity=exp(-temperature)",
       "model.forchheimer=0.02"},
      {"mesh={size: [1, 1, 1], cells: 2}", "model.darcy_number=0.01",
       "boundaries.left.temperature=1 + 30*t*y"}};
  for (std::vector<std::string> settings : variants) {
    settings.emplace_back("initial.temperature=1 - x");
    const RunPlan plan = plan_of(side_heated + "solve: {kind: transient, end_time: 0.016}", settings);
    const auto final_values = [&](TimeScheme scheme, int steps) {
      Equations equations(plan.problem, plan.method, backend());
      Monitor silent;
      return solve_transient(equations, {scheme, 0.016 / steps}, plan.solve.stops, silent).state.scalars;
    };
    const Vector coarse = final_values(TimeScheme::bdf2, 16), fine = final_values(TimeScheme::bdf2, 32);
    for (const TimeScheme scheme : {TimeScheme::imex, TimeScheme::semi_implicit})
      EXPECT_NEAR(std::log2(local_max_abs(combination(1, final_values(scheme, 16), -1, coarse)) /
                            local_max_abs(combination(1, final_values(scheme, 32), -1, fine))),
                  2, 0.2)
          << settings[0];
  }
}

TEST_P(Contract, SemiImplicitStepsHaveNoCflLimit) {
  // The front crosses ten cells in a step, and has long left the channel at the end.
  const RunResult run = solve(
      "mesh: {cells: [16, 2]}\nmodel: {rayleigh: 0}\ninitial: {temperature: 0}\n"
      "boundaries: {left: {inflow: 20, temperature: 1}, right: {pressure: 0}}\n"
      "solve: {kind: transient, scheme: semi-implicit, dt: 1/32, steps: 30}");
  EXPECT_NEAR(quantity(run, "mean_temperature"), 1, 1e-6);
}

TEST_P(Contract, SemiImplicitStepsThatSwingAreWarnedOf) {
  const auto warnings = [&](const std::string& dt) {
    return solve(side_heated + "solve: {kind: transient, scheme: semi-implicit, steps: 60}",
                 {"model.rayleigh=200", "solve.dt=" + dt})
        .warnings;
  };
  EXPECT_THAT(warnings("0.02"), Contains(HasSubstr("swing")));
  EXPECT_THAT(warnings("0.001"), testing::Not(Contains(HasSubstr("swing"))));
}

TEST_P(Contract, ExplicitStepsStayBoundedAndConserveHeatOnAMeshThatOnlyJustResolves) {
  const RunResult run = solve(vigorous_layer, {"output={average: 0.02}"});
  EXPECT_THAT(run.notes, Contains(HasSubstr("pressure formulation was chosen")));
  // 0.0069 Ra + 2.75, from which so narrow a layer differs by a tenth or so.
  EXPECT_NEAR(quantity(run, "average.nusselt.bottom"), 9.65, 1.5);
  EXPECT_NEAR(quantity(run, "heat_imbalance"), 0, 2e-3);
}

TEST_P(Contract, ARoughFlowErrsByLittleOfItsChange) {
  for (const char* rock : {"model.resistivity=1", "model.resistivity=exp(14*z)"}) {
    const RunPlan plan = plan_of(vigorous_layer, {rock});
    Equations equations(plan.problem, plan.method, backend());
    State state = initial_state(equations);
    equations.solve_flow(state);
    const Vector later = combination(1, state.scalars, 1e-2, equations.layout().noise(5));
    const Vector exact = *equations.flow_of(later, 0, state.flow).unknowns;
    const Layout& layout = equations.layout();
    // The first is judged, and the second may be taken on trust.
    for (int repeat = 0; repeat < 2; ++repeat)
      EXPECT_LT(
          layout.distance(*equations.flow_of(later, 0, state.flow, 0, CheckLevel::rough).unknowns, exact),
          1e-3 * layout.distance(*state.flow.unknowns, exact));
  }
}

TEST_P(Contract, ExplicitStepsKeepTheSoluteOfAClosedBox) {
  const RunResult run =
      solve(vigorous_layer,
            {"solute={lewis: 0.5}", "initial={concentration: z, temperature: 1 - z + 0.1*sin(4*pi*x)*z^2}"});
  EXPECT_NEAR(quantity(run, "mean_concentration"), 0.5, 1e-7);
}

TEST_P(Contract, ExplicitStepsStopEarlyOnAMeshThatDoesNotResolve) {
  const StudyResult result = attempt(vigorous_layer, {"model.rayleigh=6000", "solve.end_time=100"});
  ASSERT_EQ(result.failures.size(), 1);
  EXPECT_THAT(result.failures[0].message, has_all({"too coarse", "remedy: raise mesh.cells"}));
}

TEST_P(Contract, AFixedStepBeyondTheCflLimitIsRefusedWithItsRemedy) {
  for (const char* source : {"model.heat_source=0", "model.heat_source=1"}) {
    const StudyResult result = attempt(vigorous_layer, {source, "solve.dt=5e-4"});
    ASSERT_EQ(result.failures.size(), 1);
    EXPECT_THAT(result.failures[0].message, has_all({"remedy", "solve.dt"}));
  }
}

TEST_P(Contract, ExplicitStepsFollowAFieldOfAnySizeAndEndIfItOverflows) {
  const std::string decay =
      "mesh: {cells: 3}\nboundaries: {left: {temperature: 0}}\n"
      "solve: {kind: transient, scheme: imex, dt: 0.01, steps: 10}\n";
  const auto mean = [&](const std::string& size) {
    return quantity(solve(decay, {"initial.temperature=x*" + size}), "mean_temperature");
  };
  EXPECT_NEAR(mean("1e-60") / mean("1") * 1e60, 1, 1e-6);
  const StudyResult result = attempt(decay, {"model.heat_source=10^(3000*t)", "output.series=none"});
  ASSERT_EQ(result.failures.size(), 1);
  EXPECT_THAT(result.failures[0].message, HasSubstr("finite"));
}

TEST_P(Contract, SkewAdvectionMakesNoVarianceAndPassesAUniformScalarThroughOpenWalls) {
  for (const bool is_open : {false, true}) {
    const RunPlan plan = plan_of(
        vigorous_layer, {"initial.noise=0.5", is_open ? "boundaries.top.pressure=0" : "mesh.cells=4"});
    Equations equations(plan.problem, plan.method, backend());
    State state = initial_state(equations);
    equations.solve_flow(state);
    Form form = equations.discretization().scalar(0).form(0, state.flow.velocity);
    std::erase_if(form.terms, [](const Term& term) { return term.role != Role::convection; });
    const auto advection = backend().assembler().assemble(form);
    const Layout& layout = equations.layout();
    const double size = layout.norm(*advection * state.scalars);
    EXPECT_LT(layout.norm(*advection * Vector(layout.size(), 1.0)), 1e-8 * size);
    if (!is_open) {
      EXPECT_LT(std::abs(layout.dot(state.scalars, *advection * state.scalars)), 1e-12 * size);
    }
  }
}

TEST_P(Contract, ImplicitStepsSayOnceThatExplicitOnesWouldBeCheaper) {
  const std::vector<std::string> implicit{"solve={kind: transient, steps: 130}",
                                          "initial.temperature=1 - z + 0.2*sin(4*pi*x)*sin(pi*z)",
                                          "initial.noise=0"};
  EXPECT_EQ(std::ranges::count_if(solve(vigorous_layer, implicit).notes, testing::Matches(HasSubstr("imex"))),
            1);
  EXPECT_THAT(solve(side_heated, {implicit[0]}).notes, Not(Contains(HasSubstr("imex"))));
}

}  // namespace
}  // namespace lapwood::test
