#pragma once

#include <functional>

#include "core/algebra/form.hpp"
#include "core/mesh/box.hpp"
#include "core/model/expression.hpp"

namespace lapwood {

/// Evaluates the user's expression, and throws InputError with the point where it is not finite.
Vector sample(const Expression& expression, std::span<const Point> points, double time, int dimension);

/// Visits every cell with a Gauss rule on it and the values of some expressions at its points.
void for_each_sampled_cell(const Mesh& mesh, int points_per_axis, const std::vector<Expression>& expressions,
                           double time,
                           const std::function<void(Index cell, const std::vector<View>& values)>& visit);

/// A material property at the quadrature points. Throws InputError unless it is positive there and at the
/// vertices.
Coefficient positive_coefficient(const Expression& expression, const Mesh& mesh, int points_per_axis);

/// Adds (v, density) over the domain to the entry of each shape function v.
void add_volume_load(const Space& space, int points_per_axis, const Expression& density, double time,
                     MutableView load);

/// Adds (v, density) over a wall.
void add_wall_load(const Space& space, const Wall& wall, int points_per_axis, const Expression& density,
                   double time, MutableView load);

/// The integral of each shape function over the domain.
Vector nodal_volumes(const Space& space);

/// The position of every node.
std::vector<Point> node_positions(const Space& space);

/// The values at the nodes of another space of a function on the same box, meshed in any way.
Vector interpolate(const Space& from, View nodal, const Space& to);

/// The value of a function at a point of a cell.
double value_at(const Space& space, View nodal, const CellPoint& point);

}  // namespace lapwood
