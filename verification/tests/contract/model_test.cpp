// The derivatives of coupled models, against finite differences and by the convergence of Newton's method.
#include <fmt/format.h>

#include <random>

#include "core/algebra/vectors.hpp"
#include "core/drivers/newton.hpp"
#include "core/drivers/steady.hpp"
#include "core/equations/linearization.hpp"
#include "verification/tests/contract/every_backend.hpp"

namespace lapwood::test {
namespace {

/// Makes small, smooth and bounded functions of some variables, so that every model stays well posed.
class RandomFormulas {
 public:
  explicit RandomFormulas(unsigned seed) : engine_(seed) {}

  bool flip() { return engine_() % 2 == 0; }

  Expression of(const std::vector<Expression>& variables) {
    if (engine_() % 4 == 0) return 0;
    const auto pick = [&] { return variables[engine_() % variables.size()]; };
    const Expression a = pick(), b = pick(), c = pick();
    const double size = 0.05 * static_cast<double>(1 + engine_() % 4);
    return size * Expression::apply(flip() ? Operation::sin : Operation::tanh, {a * b / 4 + c / 2 + 0.3});
  }

 private:
  std::mt19937 engine_;
};

/// The one coefficient is the seed.
void add_random_law(const Problem& problem, const Law& law, Model& model) {
  RandomFormulas random(static_cast<unsigned>(law.coefficients[0].value()));
  std::vector<Expression> values{Expression::variable(0), problem.scalars[1].lewis}, all;
  for (int index = 0; index < 2; ++index) values.emplace_back(Symbol::scalar(index));
  all = values;
  for (int axis = 0; axis < model.dimension; ++axis)
    for (int index = 0; index < 2; ++index) all.push_back(Symbol::scalar(index).along(axis) / 5);
  const VectorExpression u = model.velocity();
  for (int axis = 0; axis < model.dimension; ++axis) {
    Momentum& momentum = model.momentum;
    momentum.drag[axis] =
        (1 + random.of(all)) * momentum.drag[axis] + random.of({u[0] / 10, u[1] / 10, values[2]});
    momentum.force[axis] = momentum.force[axis] + 10 * random.of(all);
  }
  all.insert(all.end(), {u[0] / 10, u[1] / 10});
  for (Balance& balance : model.balances) {
    balance.capacity = balance.capacity + random.of(values);
    balance.source = balance.source + 10 * random.of(all) + random.of({Symbol::pressure() / 10});
    balance.wall_fluxes.back() = balance.wall_fluxes.back() + random.of(all);
    for (int axis = 0; axis < model.dimension; ++axis)
      balance.flux[axis] = (1 + random.of(all)) * balance.flux[axis] + random.of(all);
  }
}

RunPlan random_plan(unsigned seed) {
  RandomFormulas random(seed);
  const bool has_stress = seed % 4 == 0;
  RunPlan plan = plan_of(
      side_heated,
      {seed % 3 == 0 ? "mesh={size: [1, 1, 1], cells: 2}" : "mesh.cells=3", "model.rayleigh=10",
       "solute={rayleigh: 4, lewis: 2}", "boundaries.left.concentration=z", "boundaries.bottom.pressure=x",
       "initial.noise=0.1", fmt::format("model.darcy_number={}", has_stress ? 0.01 : 0),
       fmt::format("discretization={{formulation: {}, stabilisation: {}}}",
                   seed % 2 == 0 ? "taylor-hood" : "pressure", random.flip() ? "streamline" : "none")});
  plan.problem.scalars[1].lewis = Symbol(Parameter(2));
  plan.problem.laws.push_back({add_random_law, "the seed", {1.0 * seed}});
  return plan;
}

Vector free_noise(const Equations& equations, int seed) {
  Vector noise = equations.layout().noise(seed);
  equations.zero_fixed(noise);
  return noise;
}

void expect_exact_jacobian(Equations& equations, const State& state, const TimeDerivative& derivative) {
  const Layout& layout = equations.layout();
  const Vector direction = free_noise(equations, 5), weights = free_noise(equations, 6);
  constexpr double step = 1e-4;
  const auto residual = [&](double distance) {
    State moved = state;
    add_scaled(moved.scalars, distance, direction);
    equations.solve_flow(moved);
    return equations.residual(moved, derivative);
  };
  const Vector rate = derivative.history ? derivative.rate_at(state.scalars) : Vector(layout.size());
  const Linearization jacobian(equations, state, derivative.weight, rate);
  const Vector difference = combination(0.5 / step, residual(step), -0.5 / step, residual(-step));
  const Vector product = jacobian.apply(direction);
  EXPECT_LT(layout.distance(product, difference), 1e-5 * layout.norm(difference));
  EXPECT_NEAR(layout.dot(jacobian.apply_transposed(weights), direction), layout.dot(weights, product),
              1e-8 * layout.norm(weights) * layout.norm(product));
}

TEST_P(Contract, TheJacobianOfARandomModelIsExactAndHasItsTranspose) {
  for (unsigned seed = 1; seed <= 12; ++seed) {
    SCOPED_TRACE(seed);
    const RunPlan plan = random_plan(seed);
    Equations equations(plan.problem, plan.method, backend());
    State state = initial_state(equations);
    equations.solve_flow(state);
    expect_exact_jacobian(equations, state, {4, equations.layout().noise(7)});
  }
}

TEST_P(Contract, TheJacobianWithWellsAndInflowValuesIsExactAndHasItsTranspose) {
  const std::vector<std::vector<std::string>> sites{
      {"wells={a: {at: [0.3, 0.5], radius: 1e-3, rate: 5, temperature: 2}, b: {at: [0.7, 0.4], radius: 1e-3, "
       "pressure: -4}}",
       "boundaries.top={pressure: 9, inflow_temperature: 0.5}"},
      {"mesh.axisymmetric=true",
       "boundaries={right: {temperature: 0, pressure: 0}, bottom: {temperature: 1}}",
       "wells.a={path: [[0, 0.2], [0, 0.7]], radius: 1e-3, rate: -20}"}};
  for (std::vector<std::string> site : sites) {
    SCOPED_TRACE(site[0]);
    site.insert(site.end(), {"mesh.cells=3", "model={rayleigh: 10, viscosity: exp(-temperature)}"});
    const RunPlan plan = plan_of(side_heated, site);
    Equations equations(plan.problem, plan.method, backend());
    State state = initial_state(equations);
    add_scaled(state.scalars, 0.01, free_noise(equations, 1));
    equations.solve_flow(state);
    expect_exact_jacobian(equations, state, {4, equations.layout().noise(7)});
  }
}

/// The first has a free level and names the pressure of a closed domain, and the second is a clear fluid.
const std::vector<std::vector<std::string>> own_models{
    {"model={rayleigh: 20, buoyancy: Ra*(temperature^2 - s/4), diffusivity: 1 + s^2, heat_source: "
     "pressure/20}",
     "fields.s={flux: -s*grad(temperature)/2, mean: 1}"},
    {"model={rayleigh: 500, resistivity: 0, darcy_number: 1, inertia: 4 + temperature}"}};

TEST_P(Contract, NewtonsMethodConvergesQuadraticallyOnModelsOfOnesOwn) {
  for (const std::vector<std::string>& model : own_models) {
    SCOPED_TRACE(model[0]);
    const RunPlan plan = plan_of(side_heated, model);
    Equations equations(plan.problem, plan.method, backend());
    Monitor silent;
    const State steady = solve_steady(equations, 0, silent).state;
    expect_exact_jacobian(equations, steady, {});

    State state = steady;
    add_scaled(state.scalars, 0.03, free_noise(equations, 1));
    const NewtonResult result = solve_newton(equations, state, {}, {});
    // Nine digits take four steps only if each about doubles them.
    EXPECT_TRUE(result.converged);
    EXPECT_LE(result.iterations, 4);
    EXPECT_LT(equations.norm().distance(state.scalars, steady.scalars), 1e-9);
  }
}

TEST_P(Contract, TheKrylovIterationsOfModelsOfOnesOwnDoNotGrowWithTheMesh) {
  for (std::vector<std::string> model : own_models) {
    std::vector<Index> counts;
    for (const char* cells : {"mesh.cells=4", "mesh.cells=12"}) {
      model.emplace_back(cells);
      const RunPlan plan = plan_of(side_heated, model);
      Equations equations(plan.problem, plan.method, backend());
      State state = conduction_state(equations);
      equations.solve_flow(state);
      const Index before = equations.transport(0).work().iterations;
      Vector step(state.scalars.size());
      Linearization(equations, state, 0).solve(equations.residual(state), step, 1e-6);
      counts.push_back(equations.transport(0).work().iterations - before);
    }
    EXPECT_LT(static_cast<double>(counts[1]), 1.6 * static_cast<double>(counts[0])) << model[0];
  }
}

TEST_P(Contract, TheJacobianTakesSeveralBorders) {
  const RunPlan plan = random_plan(1);
  Equations equations(plan.problem, plan.method, backend());
  const Layout& layout = equations.layout();
  State state = initial_state(equations);
  equations.solve_flow(state);
  const Linearization jacobian(equations, state, 0);
  const Vector wanted = free_noise(equations, 1), unknowns{0.5, -2, 3};
  Vector right_side = jacobian.apply(wanted);
  std::vector<Border> borders;
  for (int i = 0; i < 3; ++i) {
    const auto row = [&layout, i, normal = free_noise(equations, 10 + i)](View d, View p) {
      return layout.dot(normal, d) + p[(i + 1) % 3];
    };
    borders.push_back({free_noise(equations, 20 + i), row, row(wanted, unknowns)});
    add_scaled(right_side, unknowns[i], borders.back().column);
  }
  Vector found(wanted.size());
  EXPECT_THAT(jacobian.solve(right_side, found, 1e-9, borders),
              testing::Pointwise(testing::DoubleNear(1e-5), unknowns));
  EXPECT_LT(layout.distance(found, wanted), 1e-5 * layout.norm(wanted));
}

/// This is the example of docs/architecture.md.
void add_soret(const Problem& /*problem*/, const Law& law, Model& model) {
  VectorExpression& flux = model.balances[law.scalar].flux;
  flux = flux - law.coefficients[0] * model.gradient(Symbol::scalar(0));
}

TEST_P(Contract, OneFunctionAddsALawToEverySolveAndMeasure) {
  // No solute crosses a wall, so at rest its flux vanishes: grad c/Le = -S grad T, and c = S Le x.
  for (const char* kind : {"solve.kind=steady", "solve={kind: transient, dt: 10, steps: 10}"}) {
    Study study =
        study_of(side_heated, {"backend=" + GetParam(), "model.rayleigh=0", "solute={lewis: 2}",
                               "boundaries.left.concentration=0", kind, "output.probes.p=[0.7, 0.5]"});
    study.runs[0].plan.problem.laws.push_back({add_soret, "the Soret coefficient", {0.3}, 1});
    const RunResult run = run_study(study, {}).runs.at(0);
    EXPECT_NEAR(quantity(run, "probe.p.concentration"), 0.3 * 2 * 0.7, 1e-7) << kind;
    EXPECT_NEAR(quantity(run, "solute_flow.left"), 0, 1e-7) << kind;
    EXPECT_THAT(run.warnings, testing::Not(testing::Contains(testing::HasSubstr("too coarse")))) << kind;
  }
}

}  // namespace
}  // namespace lapwood::test
