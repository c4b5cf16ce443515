#pragma once

#include "core/discretization/evaluator.hpp"
#include "core/discretization/spaces.hpp"
#include "core/model/program.hpp"

namespace lapwood {

/// This is a domain of integration on this rank's part of a mesh. The default is all cells.
struct Where {
  /// A weighted point belongs to a quadrature rule that does not follow the cells.
  struct WeightedPoint {
    CellPoint at;
    double weight = 1;
  };

  /// If given, the domain is these facets.
  std::shared_ptr<const std::vector<Facet>> facets{};

  /// If given, the domain is these cells.
  std::shared_ptr<const std::vector<Index>> cells{};

  /// If given, the domain is these points, which may be the quadrature points of a curve.
  std::shared_ptr<const std::vector<WeightedPoint>> points{};

  /// If this is set, expressions are evaluated slightly inside the cell, as by an Evaluator.
  bool is_inside = false;

  static Where on(std::span<const Facet> facets, bool is_inside = false);
  static Where in(std::vector<Index> cells) {
    return {.cells = std::make_shared<const std::vector<Index>>(std::move(cells))};
  }
  static Where at(std::vector<WeightedPoint> points);

  /// Returns a polyline in the mesh, with a Gauss rule on its part in each cell.
  static Where along(const std::vector<Point>& polyline, const Spaces& spaces, int points_per_cell);

  bool operator==(const Where&) const = default;

  /// Returns whether the domain is all cells.
  bool is_cells() const { return !facets && !cells && !points; }
};

/// A piece is one cell, facet or point of a domain. The mapping has the measure, and the bases the gradients.
struct Piece {
  const Mapping& mapping;
  std::span<Basis> bases;
  const std::vector<Vector>& values;
};

/// These expressions are compiled once, however often they are integrated.
struct Integrands {
  Integrands(std::vector<Expression> all)
      : expressions(std::move(all)), program(std::make_shared<const Program>(expressions)) {}
  Integrands(std::initializer_list<Expression> all = {}) : Integrands(std::vector(all)) {}

  std::vector<Expression> expressions;
  std::shared_ptr<const Program> program;
};

/// An integration is a domain with a quadrature rule. It computes all integrals but the cell terms of a Form.
struct Integration {
  const Mesh& mesh;
  int points_per_axis;
  Where where{};

  /// Visits each piece with the values of some expressions, and a basis for each of some spaces. All ranks
  /// throw InputError if an expression that names no field is not finite on one.
  void for_each_piece(const Integrands& integrands, const Bindings& bindings,
                      const std::vector<const Space*>& spaces,
                      const std::function<void(const Piece&)>& visit) const;

  /// Returns the integral of each expression over the domain on all ranks.
  Vector integrals_of(const Integrands& integrands, const Bindings& bindings) const;

  /// Adds this rank's integral of the density times each shape function, or its derivative along an axis.
  void add_moments(const Expression& density, const Bindings& bindings, const Space& space, MutableView nodal,
                   int axis = no_derivative) const;
};

}  // namespace lapwood
