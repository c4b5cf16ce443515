#include <cmath>
#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "verification/tests/support/cases.hpp"

namespace lapwood::test {
namespace {

TEST(Quadrature, IsExactUpToItsDegreeAndNoFurther) {
  for (int count = 1; count <= 9; ++count) {
    const LineRule rule = gauss_legendre(count);
    const auto error = [&](int power) {
      double sum = 0;
      for (int q = 0; q < count; ++q) sum += rule.weights[q] * std::pow(rule.points[q], power);
      return std::abs(sum - 1.0 / (power + 1));
    };
    EXPECT_LT(error(2 * count - 1), 1e-15);
    EXPECT_GT(error(2 * count), 1e-12);
  }
}

TEST(Box, GradesByTheStatedFormula) {
  const Mesh mesh = make_box_mesh({.size = {2, 1, 1}, .cells = {4, 3, 1}, .grading = {1.5, 0, 0}});
  EXPECT_DOUBLE_EQ(mesh.axes[0][1], 1 + std::tanh(-0.75) / std::tanh(1.5));
  EXPECT_DOUBLE_EQ(mesh.axes[1][1], 1.0 / 3);
  EXPECT_EQ(mesh.walls[0].facets.size(), 3);
  EXPECT_EQ(mesh.walls[3].facets.size(), 4);
  EXPECT_EQ(locate(mesh, {2, 1, 0})->cell, 11);
  EXPECT_FALSE(locate(mesh, {2.01, 1, 0}));
}

TEST(Space, HoldsThePolynomialsOfItsDegree) {
  for (const int dimension : {2, 3})
    for (int degree = 1; degree <= 8; ++degree) {
      const auto mesh =
          std::make_shared<const Mesh>(make_box_mesh({dimension, {2, 1, 1.5}, {3, 2, 2}, {1, 0, 0}}));
      const Space space(mesh, degree);
      const Expression f =
          parse_expression("(x/2)^k * (z - 0.3)^k + y", with_coordinates({{"k", degree}}, dimension));
      const Point point{1.3, 0.9, dimension == 3 ? 1.2 : 0};
      EXPECT_NEAR(value_at(space, f.evaluate(node_positions(space)), *locate(*mesh, point)), f(point), 1e-12);
    }
}

TEST(Mapping, ObeysTheDivergenceTheoremOnADistortedCell) {
  Mesh mesh = make_box_mesh({});
  mesh.axes.clear();
  mesh.vertices = {{0, 0, 0}, {2, 0.2, 0}, {0.3, 1, 0}, {1.5, 1.6, 0}};
  Mapping inside(mesh, cell_quadrature(mesh.shape, 3));
  inside.move_to(0);
  const double area = std::reduce(inside.weights().begin(), inside.weights().end());
  EXPECT_NEAR(area, (1.5 * 0.8 + 1.6 * 1.7) / 2, 1e-14);
  double outflow = 0;
  for (int side = 0; side < 4; ++side) {
    Mapping edge(mesh, side_quadrature(mesh.shape, side, 2));
    edge.move_to(0);
    for (int q = 0; q < edge.size(); ++q)
      outflow += edge.weights()[q] * dot(edge.points()[q], edge.normal(q));
  }
  EXPECT_NEAR(outflow, 2 * area, 1e-14);
}

TEST(Discretization, SpreadsTheInflowThatInterpolationLeaves) {
  const RunPlan plan =
      plan_of(side_heated, {"boundaries.left.inflow=exp(3*z)", "boundaries.top.inflow=-(exp(3) - 1)/3"});
  const Discretization discretization(plan.problem, plan.method);
  const TaylorHood& flow = discretization.flow();
  const Vector load = flow.data(0).load;
  const View rows = flow.layout().block(load, flow.pressure_block());
  // Simpson's rule on four cells, less the exact integral.
  double net = -(std::exp(3.0) - 1) / 3;
  for (int cell = 0; cell < 4; ++cell)
    net += std::exp(0.75 * cell) * (1 + 4 * std::exp(0.375) + std::exp(0.75)) / 24;
  EXPECT_NEAR(std::reduce(rows.begin(), rows.end()), net, 1e-13);
  EXPECT_NEAR(rows[6], 4 * rows[0], 1e-15);
}

}  // namespace
}  // namespace lapwood::test
