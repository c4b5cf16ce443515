#pragma once

#include "core/model/problem.hpp"

namespace lapwood {

/// Returns whether the problem has wells, faults, storage or a varying density, or solves the flow alone.
inline bool is_site(const Problem& problem) { return problem.mesh_needs || problem.has_varying_density(); }

/// Returns whether wells, faults, storage or a varying density give the velocity in the rock a divergence.
bool has_fluid_sources(const Problem& problem);

/// A rock formula gives a property in the case's units, at the typical state of the fields.
struct RockFormula {
  std::string name, unit;
  Expression value;
  bool is_source = false;
};

std::vector<RockFormula> rock_formulas(const Problem& problem);

/// A diagram holds what a picture of a problem shows, in the case's units. Only the root has all of it.
struct ProblemDiagram {
  struct Property {
    std::string name, unit;

    /// There is one value for each pixel, by rows and NaN outside the mesh, or a single value for all.
    Vector values;
  };

  struct Wall {
    std::string name;
    std::vector<std::string> conditions;

    /// Each facet gives its ends with the middle between them in 2D, and four corners in turn in 3D.
    Vector points;
  };

  /// These are the borders of the pixels along x and z. In 3D they lie on the mid-plane.
  std::array<Vector, 2> pixels;
  std::vector<Property> rock;
  std::vector<Wall> walls;

  /// In 2D the cells' sides are listed like a wall's facets, unless there are too many to tell apart.
  Vector sides;

  /// The facets of each fault are listed like those of a wall.
  std::vector<Vector> faults;
};

/// Returns the diagram. Its rock is the case's own, with every bed, whether the cells resolve it or not.
ProblemDiagram diagram_of(const Problem& problem);

}  // namespace lapwood
