#include <cmath>
#include <numbers>

#include "verification/tests/contract/every_backend.hpp"

namespace lapwood::test {
namespace {

TEST_P(Contract, ErrorControlFollowsASmallGrowingMode) {
  for (const std::string scheme : {"bdf2", "imex"}) {
    const RunResult run =
        solve(heated_from_below,
              {"model.rayleigh=60", "initial.temperature=1 - z + 1e-4*cos(pi*x)*sin(pi*z)",
               "solve={kind: transient, end_time: 0.2, scheme: " + scheme + "}", "output.probes.p=[0, 0.5]"});
    EXPECT_EQ(quantity(run, "time"), 0.2);
    const double growth = std::exp(0.2 * (30 - 2 * std::numbers::pi * std::numbers::pi));
    EXPECT_NEAR((quantity(run, "probe.p.temperature") - 0.5) / 1e-4, growth, 3e-3 * growth) << scheme;
  }
}

TEST_P(Contract, ErrorControlCrossesAJumpInTheSource) {
  // The box is insulated, so its mean temperature is the integral of the source.
  const RunResult run = solve(
      "mesh: {cells: 2}\nboundaries: {left: {}}\nmodel: {heat_source: 't < 0.3 ? 1 : -2'}\n"
      "solve: {kind: transient, end_time: 0.4}\noutput: {average: [0.1, 0.3]}");
  EXPECT_NEAR(quantity(run, "mean_temperature"), 0.1, 1e-5);
  EXPECT_NEAR(quantity(run, "average.mean_temperature"), 0.2, 1e-5);
  EXPECT_NEAR(quantity(run, "heat_imbalance"), 0, 1e-6);
}

TEST_P(Contract, FixedStepsLandOnTheEndTime) {
  const RunResult run = solve(side_heated, {"solve={kind: transient, dt: 0.03, end_time: 0.1}"});
  EXPECT_EQ(quantity(run, "steps"), 4);
  EXPECT_EQ(quantity(run, "time"), 0.1);
  EXPECT_EQ(quantity(solve(side_heated, {"solve={kind: transient, dt: 0.1, end_time: 0.3}"}), "steps"), 3);
}

TEST_P(Contract, InnerIterationsReachTheCoupledEulerStep) {
  // BDF2 opens with a coupled backward Euler step.
  const auto step = [&](const std::string& scheme) {
    return quantity(solve(side_heated, {"solve={kind: transient, dt: 0.01, steps: 1, " + scheme + "}"}),
                    "nusselt.left");
  };
  const double coupled = step("scheme: bdf2");
  EXPECT_NEAR(step("scheme: lagged-euler, inner_iterations: 50"), coupled, 1e-8);
  EXPECT_GT(std::abs(step("scheme: lagged-euler") - coupled), 1e-4);
}

TEST_P(Contract, EverySchemeStopsAtTheSteadyState) {
  const double steady = quantity(solve(side_heated), "nusselt.left");
  for (const char* stepping :
       {"solve={scheme: lagged-euler, dt: 0.02}", "solve={time_tolerance: 1e-4}", "solve={scheme: imex}",
        "solve={scheme: semi-implicit, dt: 0.002}", "solve={scheme: semi-implicit, time_tolerance: 1e-4}"})
    EXPECT_NEAR(
        quantity(solve(side_heated, {stepping, "solve.kind=transient", "solve.steady_tolerance=1e-7"}),
                 "nusselt.left"),
        steady, 1e-6);
}

TEST_P(Contract, AForcedFlowNeedsNoPseudoTime) {
  const RunResult run = solve(
      "mesh: {cells: 16, grading: [0, 3]}\nsolve: {stability: false}\noutput: {probes: {a: [0.5, 0]}}\n"
      "boundaries: {left: {inflow: 1e4, temperature: 0}, right: {pressure: 0}, bottom: {heat_flux: 1}}");
  // A half-space under a unit flux warms like 2 sqrt(t/pi), and the flow takes the time x/u.
  EXPECT_NEAR(quantity(run, "probe.a.temperature"), 2 * std::sqrt(0.5e-4 / std::numbers::pi), 2e-5);
  for (const auto& [name, count] : run.timings) EXPECT_TRUE(name != "solves.heat" || count < 10) << count;
}

TEST_P(Contract, TheStartIsProjectedAndItsNoiseIsSeeded) {
  const auto mean = [&](const std::string& initial) {
    return quantity(solve("mesh: {cells: 3}\nboundaries: {left: {}}\nsolve: {kind: transient, dt: 0.1, "
                          "steps: 1}\ninitial: " +
                          initial),
                    "mean_temperature");
  };
  // A projection keeps the integral, where interpolation at these nodes would be off by 1e-4.
  EXPECT_NEAR(mean("{temperature: x^4}"), 0.2, 1e-10);
  EXPECT_EQ(mean("{noise: 0.1, seed: 4}"), mean("{noise: 0.1, seed: 4}"));
  EXPECT_GT(std::abs(mean("{noise: 0.1, seed: 4}") - mean("{noise: 0.1, seed: 5}")), 1e-5);
}

}  // namespace
}  // namespace lapwood::test
