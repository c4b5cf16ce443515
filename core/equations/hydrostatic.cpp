#include "core/equations/hydrostatic.hpp"

#include <algorithm>

#include "core/algebra/vectors.hpp"
#include "core/equations/start.hpp"
#include "core/fem/interpolation.hpp"
#include "core/model/program.hpp"

namespace lapwood {
namespace {

std::vector<Point> on_all_ranks(const std::vector<Point>& own, const Communicator& communicator) {
  Vector numbers;
  for (const Point& point : own) numbers.insert(numbers.end(), point.begin(), point.end());
  numbers = communicator.gather_on_all(numbers);
  std::vector<Point> all;
  for (std::size_t i = 0; i < numbers.size(); i += 3)
    all.push_back({numbers[i], numbers[i + 1], numbers[i + 2]});
  return all;
}

/// The columns stand on a grid over a wall, whose lines run through the wall's nodes if those are few.
class Columns {
 public:
  Columns(const Discretization& discretization, std::size_t wall)
      : discretization_(discretization), vertical_(discretization.mesh().dimension - 1) {
    // The trapezoidal rule on so many steps integrates a smooth density to six digits.
    constexpr int most_columns_a_side = 100, steps = 256;
    const Domain& domain = discretization.problem().domain;
    const std::vector<Point> nodes = nodes_of(wall);
    for (int axis = 0; axis <= vertical_; ++axis) {
      Vector ticks(nodes.size());
      std::ranges::transform(nodes, ticks.begin(), [&](const Point& node) { return node[axis]; });
      keep_distinct(ticks, axis);
      const Interval span = axis == vertical_ ? domain.along(axis) : Interval{ticks.front(), ticks.back()};
      if (axis != vertical_ && std::ssize(ticks) > most_columns_a_side) ticks.clear();
      const int count = axis == vertical_ ? steps : ticks.empty() ? most_columns_a_side : -1;
      for (int i = 0; i <= count; ++i) ticks.push_back(std::lerp(span.lower, span.upper, 1.0 * i / count));
      keep_distinct(ticks, axis);
      grid_.axes.push_back(std::move(ticks));
    }
    const Vector flat{0};
    for (const double c : vertical_ == 2 ? grid_.axes[2] : flat)
      for (const double b : grid_.axes[1])
        for (const double a : grid_.axes[0]) points_.push_back({a, b, c});
    count_ = points_.size() / grid_.axes.back().size();
  }

  Expression pressure(View scalars) const {
    // A sweep reduces the error by the share that the weight of the column compresses its fluid.
    constexpr int sweeps = 8;

    const auto [anchors, levels] = anchored();
    const std::vector<Vector> fields = fields_at_points(scalars);
    Vector pressure = levels, weights(points_.size());
    for (int sweep = 0; sweep < (discretization_.model().names_pressure ? sweeps : 1); ++sweep) {
      const Vector force = upward_force(fields, pressure);
      for (std::size_t i = count_; i < points_.size(); ++i) {
        const bool is_inside = fields.back()[i] > 0 && fields.back()[i - count_] > 0;
        const double step = points_[i][vertical_] - points_[i - count_][vertical_];
        weights[i] = weights[i - count_] + (is_inside ? step * (force[i] + force[i - count_]) / 2 : 0);
      }
      for (std::size_t i = 0; i < points_.size(); ++i)
        pressure[i] = levels[i] + weights[i] - weights[anchors[i % count_]];
    }
    // A steady solve raises the buoyancy in stages, and the columns must keep in step with it.
    return as_table(levels) +
           discretization_.problem().flow.share * as_table(combination(1, pressure, -1, levels));
  }

 private:
  std::vector<Point> nodes_of(std::size_t wall) const {
    return on_all_ranks(discretization_.spaces().wall_nodes[wall].positions(),
                        *discretization_.mesh().communicator);
  }

  bool is_same(double a, double b, int axis) const {
    constexpr double round_off = 1e-10;
    return std::abs(a - b) <= round_off * discretization_.problem().domain.size()[axis];
  }

  void keep_distinct(Vector& ticks, int axis) const {
    std::ranges::sort(ticks);
    const auto coincide = [&](double a, double b) { return is_same(a, b, axis); };
    ticks.erase(std::unique(ticks.begin(), ticks.end(), coincide), ticks.end());
  }

  Expression as_table(Vector values) const {
    Grid grid = grid_;
    grid.values = std::move(values);
    std::vector<Expression> coordinates;
    for (int axis = 0; axis <= vertical_; ++axis) coordinates.push_back(Expression::variable(axis));
    return Expression::lookup(std::make_shared<const Grid>(std::move(grid)), coordinates);
  }

  /// Returns the point of each column at which its pressure is given, and that pressure at all points.
  std::pair<std::vector<std::size_t>, Vector> anchored() const {
    const Problem& problem = discretization_.problem();
    std::vector<std::size_t> anchors(count_);
    Vector levels(points_.size());
    for (std::size_t column = 0; column < count_; ++column) {
      anchors[column] = points_.size() - count_ + column;
      levels[column] = problem.flow.start_pressure.value_or(0)(points_[anchors[column]]);
    }
    Vector heights(count_, -infinity);
    for (std::size_t wall = 0; wall < problem.walls.size(); ++wall) {
      const FlowCondition& other = problem.walls[wall].flow;
      if (!other.is_open() || other.is_hydrostatic) continue;
      for (const Point& node : nodes_of(wall))
        for (std::size_t column = 0; column < count_; ++column) {
          if (node[vertical_] <= heights[column] || !is_same(node[0], points_[column][0], 0) ||
              (vertical_ == 2 && !is_same(node[1], points_[column][1], 1)))
            continue;
          const Vector& ticks = grid_.axes.back();
          const auto nearest =
              std::ranges::min_element(ticks, {}, [&](double z) { return std::abs(z - node[vertical_]); });
          heights[column] = node[vertical_];
          anchors[column] = column + count_ * (nearest - ticks.begin());
          levels[column] = other.value(node);
        }
    }
    for (std::size_t i = count_; i < levels.size(); ++i) levels[i] = levels[i - count_];
    return {anchors, levels};
  }

  /// Returns each scalar at the points, then their zones, and last 1 for the points in the mesh.
  std::vector<Vector> fields_at_points(View scalars) const {
    const Layout& layout = discretization_.layout();
    std::vector fields(layout.blocks() + 2, Vector(points_.size()));
    for (std::size_t i = 0; const std::optional<CellPoint>& at : discretization_.spaces().locate(points_)) {
      for (int block = 0; at && block < layout.blocks(); ++block)
        fields[block][i] = value_at(*layout.space(block), layout.block(scalars, block), *at);
      fields[layout.blocks()][i] = at ? discretization_.mesh().zone(at->cell) : 0;
      fields.back()[i++] = at ? 1 : 0;
    }
    for (Vector& field : fields) layout.communicator().sum_each(field);
    return fields;
  }

  Vector upward_force(const std::vector<Vector>& fields, View pressure) const {
    const Model& model = discretization_.model();
    const Program program(
        {model.momentum.force[vertical_].substituted([&](const Symbol& symbol) -> std::optional<Expression> {
          if (symbol == Symbol::buoyancy()) return model.buoyancy;
          return symbol.is_value() ? std::nullopt : std::optional<Expression>(0);
        })});
    const auto read = [&](std::size_t input, Index first, MutableView values) {
      const Symbol& symbol = program.inputs()[input].symbol();
      if (!symbol.is_field() && symbol != Symbol::zone)
        return read_coordinate(symbol, std::span(points_).subspan(first), 0, {}, values);
      const View from = symbol == Symbol::pressure()
                            ? pressure
                            : fields[symbol.is_field() ? symbol.index : fields.size() - 2];
      std::copy_n(from.begin() + first, values.size(), values.begin());
    };
    std::vector force(1, Vector(points_.size()));
    Vector registers;
    program.run(0, std::ssize(points_), read, force, registers);
    return std::move(force[0]);
  }

  const Discretization& discretization_;
  int vertical_;
  Grid grid_;

  /// The points are those of the grid, so each level has one for each of the `count_` columns.
  std::vector<Point> points_;
  std::size_t count_ = 0;
};

}  // namespace

Problem with_hydrostatic_walls(Problem problem, const Method& method, const Backend& backend) {
  if (std::ranges::none_of(problem.walls, &FlowCondition::is_hydrostatic, &WallConditions::flow))
    return problem;
  const Discretization marked(problem, method);
  Problem quiet = problem;
  for (WallConditions& wall : quiet.walls) wall.flow.is_hydrostatic = false;
  for (Scalar& scalar : quiet.scalars) scalar.start.noise = 0;
  Equations equations(quiet, method, backend, &marked);
  const State start = initial_state(equations);
  for (std::size_t wall = 0; wall < problem.walls.size(); ++wall)
    if (FlowCondition& flow = problem.walls[wall].flow; std::exchange(flow.is_hydrostatic, false))
      flow.value = problem.domain.is_plan_view ? problem.flow.start_pressure.value_or(0)
                                               : Columns(marked, wall).pressure(start.scalars);
  return problem;
}

}  // namespace lapwood
