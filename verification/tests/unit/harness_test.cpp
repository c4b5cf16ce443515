#include <cmath>

#include "verification/study/levels.hpp"
#include "verification/tests/support/cases.hpp"

namespace lapwood::test {
namespace {

using Trend = Convergence::Trend;

TEST(Convergence, RecoversOrderAndLimitOnUnevenSteps) {
  const Vector h{0.3, 0.2, 0.1, 0.07};
  Vector values;
  for (const double step : h) values.push_back(5 + 2 * std::pow(step, 1.5));
  const Convergence found = analyse_convergence(h, values, false);
  EXPECT_EQ(found.trend, Trend::asymptotic);
  EXPECT_NEAR(*found.order, 1.5, 1e-9);
  EXPECT_NEAR(*found.extrapolated, 5, 1e-9);
  EXPECT_NEAR(*found.gci, 1.25 * (values[3] - 5) / values[3], 1e-9);
}

TEST(Convergence, SaysWhenASequenceIsNotAsymptotic) {
  const Vector h{8, 4, 2, 1};
  const auto trend = [&](const Vector& values) {
    return analyse_convergence(View(h).first(values.size()), values, false).trend;
  };
  EXPECT_EQ(trend({1, 2}), Trend::too_short);
  EXPECT_EQ(trend({1, 2, 2.25}), Trend::unconfirmed);
  EXPECT_EQ(trend({1, 2, 1.9}), Trend::oscillating);
  EXPECT_EQ(trend({1, 2, 4}), Trend::diverging);
  EXPECT_EQ(trend({1, 1 + 1e-12, 1}), Trend::round_off);
  EXPECT_EQ(trend({1, 2, 2.5, 2.51}), Trend::pre_asymptotic);
  EXPECT_FALSE(analyse_convergence(View(h).first(3), Vector{1, 2, 1.9}, false).extrapolated);
}

TEST(Convergence, BoundsSlowAndAccidentalSequences) {
  EXPECT_GE(*remaining_error(Vector{1, 0.8, 0.64}), 0.64);
  EXPECT_GE(*remaining_error(Vector{1, 0.1, 0.1}), 0.1);
  EXPECT_FALSE(remaining_error(Vector{1, 2, 3}));
}

TEST(Quantity, IsReadBackFromItsName) {
  using enum Quantity::Kind;
  const std::vector<std::pair<std::string, Quantity>> examples{
      {"nusselt.heat_pipe.2", {transfer_number, "heat_pipe.2", heat_names}},
      {"nusselt_gradient.top", {transfer_gradient, "top", heat_names}},
      {"si.average.mean_temperature", {mean, "", heat_names, {}, {}, true, true}},
      {"uncertainty.probe.well.1.w", {w, "", {}, "well.1", {}, false, false, true}},
      {"si.well.P.2.rate", {well_rate, "", {}, {}, "P.2", false, true}},
      {"well.rate.heat_flow", {well_flow, "", heat_names, {}, "rate"}},
      {"critical_rayleigh.2", {critical_rayleigh, "2"}},
      {"nusselt.", {transfer_number, "", heat_names}},
      {"probe..u", {u, "", {}, ""}},
      {"timetable", {other, "timetable"}}};
  for (const auto& [name, quantity] : examples) {
    EXPECT_EQ(quantity.name(), name);
    EXPECT_TRUE(Quantity::named(name) == quantity) << name;
  }
}

std::vector<Comparison> comparisons_of(const Study& study) {
  return run_study(study, {.judges_checks = true}).comparisons;
}

TEST(Checks, AWrongSourceFailsTheRate) {
  Study study = study_of(R"(
mesh: {cells: 4}
manufactured: {velocity: [0, 0], pressure: 0, temperature: sin(pi*(x + z))}
solve: {kind: picard}
study: {refine: 3}
checks: [{rate: error_l2.temperature, expect: 3, atol: 0.1}]
)");
  EXPECT_TRUE(comparisons_of(study).at(0).passed);
  for (PlannedRun& run : study.runs)
    run.plan.problem.scalars[0].source = 1.01 * run.plan.problem.scalars[0].source;
  EXPECT_FALSE(comparisons_of(study).at(0).passed);
}

TEST(Checks, EachKindCanFail) {
  const std::vector<std::pair<std::string, std::string>> right_and_wrong{
      {"{quantity: nusselt.left, expect: 1/log(2), rtol: 1e-3}",
       "{quantity: nusselt.left, expect: [~, ~, 1.443], rtol: 1e-4}"},
      {"{quantity: heat_flow.top, expect: 0, atol: 0}", "{quantity: heat_flow.roof, expect: 0, atol: 1}"},
      {"{rate: nusselt.left, expect: 4, atol: 0.1}", "{rate: nusselt.left, expect: 3, atol: 0.1}"},
      {"{extrapolated: nusselt.left, expect: 1/log(2), rtol: 1e-8}",
       "{extrapolated: nusselt.left, expect: 1.4427, rtol: 1e-8}"},
      {"{profile: mid.temperature, expect: [1, ~, 0], atol: 1e-9}",
       "{profile: mid.temperature, expect: [~, 0.5, ~], atol: 1e-3}"},
      {"{ranking: nusselt.left, expect: [1, 2, 3]}", "{ranking: nusselt.left, expect: [2, 1, ~]}"},
  };
  const std::string conduction =
      side_heated +
      "study: {refine: 3}\noutput: {lines: {mid: {from: [0, 0.5], to: [1, 0.5], points: 3}}}\nchecks: ";
  const auto comparisons = [&](const std::string& check) {
    return comparisons_of(
        study_of(conduction + check, {"model={diffusivity: 1 + x}", "solve.stability=false"}));
  };
  const auto all_are = [](bool passed) {
    return testing::AllOf(testing::Not(testing::IsEmpty()),
                          testing::Each(testing::Field(&Comparison::passed, passed)));
  };
  for (const auto& [right, wrong] : right_and_wrong) {
    EXPECT_THAT(comparisons(right), all_are(true)) << right;
    EXPECT_THAT(comparisons(wrong), all_are(false)) << wrong;
  }
}

TEST(Refinement, InTheDegreeExtrapolatesToo) {
  const StudyResult result = run_study(study_of(side_heated + "study: {refine: {levels: 3, in: degree}}",
                                                {"model={diffusivity: 1 + x}", "mesh.cells=1"}),
                                       {});
  const RefinedQuantity& nusselt = result.refinements.at(0);
  ASSERT_EQ(nusselt.quantity, "nusselt.left");
  const double exact = 1 / std::log(2.0);
  EXPECT_LT(std::abs(*nusselt.convergence.extrapolated - exact),
            0.05 * std::abs(nusselt.values.back() - exact));
}

TEST(Accuracy, GradesByWhereTheWallsAreAndNotByTheirNames) {
  const auto grading = [](const std::string& walls, const std::string& gravity) {
    return levels_for(plan_of(side_heated,
                              {"model.rayleigh=3000", "boundaries=" + walls, "model.gravity=" + gravity}),
                      1e-6)
        .plans[0]
        .problem.domain.box.grading[0];
  };
  EXPECT_EQ(grading("{left: {temperature: 1}, right: {temperature: 0}}", "[-2, -1]"), 2.8);
  EXPECT_EQ(grading("{stove: {wall: bottom, temperature: 1}, top: {temperature: 0}}", "[0, -1]"), 1.4);
}

TEST(Runner, GivesTheSameBitsOnAnyNumberOfThreads) {
  for (const char* backend : {"backend=tensor", "backend=eigen"})
    for (const char* rayleigh :
         {"study.sweep.model.rayleigh=[100]", "study.sweep.model.rayleigh=[20, 50, 100]"}) {
      const Study study =
          study_of(side_heated, {backend, rayleigh, "mesh.cells=48", "solve={kind: picard, passes: 2}"});
      const StudyResult alone = run_study(study, {.threads = 1});
      const StudyResult shared = run_study(study, {.threads = 3});
      ASSERT_EQ(shared.runs.size(), study.runs.size());
      for (std::size_t run = 0; run < study.runs.size(); ++run)
        EXPECT_TRUE(std::ranges::equal(alone.runs[run].quantities, shared.runs[run].quantities))
            << backend << rayleigh;
    }
}

}  // namespace
}  // namespace lapwood::test
