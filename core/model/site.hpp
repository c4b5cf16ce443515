#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/mesh/domain.hpp"
#include "core/model/expression.hpp"

namespace lapwood {

/// A well exchanges fluid with the rock along its screen. Its equations are in core/physics/wells.cpp.
struct Well {
  enum class Control { rate, mass_rate, pressure };

  std::string name;

  /// The screen is one point of a plane mesh, or else a polyline that begins at its upper end.
  std::vector<Point> screen{};

  double radius = 0;

  /// The case gives this value as a function of time. A positive rate injects.
  Control control = Control::rate;
  Expression value{};

  /// What it injects has these values of the scalars, as far as the case gives them.
  std::vector<std::optional<Expression>> injected{};

  /// The exchange is spread over a core of this radius, which the mesh resolves.
  double core_radius = 0;

  /// An end of the screen is open if neither a wall nor a far tighter rock lies beyond it.
  bool ends_in_open_rock = false;

  Origin origin{};

  double length() const {
    double sum = 0;
    for (std::size_t end = 1; end < screen.size(); ++end)
      sum += lapwood::length(difference(screen[end], screen[end - 1]));
    return sum;
  }

  /// A point counts as one segment.
  std::size_t segments() const { return screen.size() > 1 ? screen.size() - 1 : 1; }

  bool operator==(const Well& other) const {
    return screen == other.screen && radius == other.radius && control == other.control &&
           value == other.value && injected == other.injected && core_radius == other.core_radius;
  }
};

/// A fault is a thin conduit along sides of cells. Its equations are in core/physics/faults.cpp.
struct Fault {
  std::string name;

  /// The sides are those of these walls of the domain. A fault along a path gets one when the mesh is made.
  std::vector<int> groups{};
  std::vector<Point> path{};

  Expression thickness{};

  /// The mobility is the permeability over the viscosity.
  Expression mobility{};

  /// Without a diffusivity of its own, the fault conducts heat as its host does.
  std::optional<Expression> diffusivity{};

  Origin origin{};

  bool operator==(const Fault& other) const {
    return groups == other.groups && path == other.path && thickness == other.thickness &&
           mobility == other.mobility && diffusivity == other.diffusivity;
  }
};

/// Where the rock stores fluid, a change on a wall reaches only into a layer beside that wall.
struct WallLayer {
  /// This is the index of a wall of a mesh file, or on a box 2 axis + side.
  int wall;
  double depth;

  /// This is the thickness of the thickest cell on the wall.
  double cell;

  bool operator==(const WallLayer&) const = default;
};

/// The mesh of a site is made from the one that the case gives, and from what the run will ask of it.
struct MeshNeeds {
  Domain given;
  std::optional<double> end_time{};
  std::vector<Point> probes{};

  /// The mesh was made for plumes of these radii, one for each well, which fill this share of the domain.
  Vector plume_radii{};
  double share_of_plumes = 0;

  /// The first plume to reach a probe or another well then fills this share.
  double share_when_seen = 0;

  std::vector<WallLayer> wall_layers{};

  bool operator==(const MeshNeeds&) const = default;
};

/// The hydraulic head is  datum + pressure/weight,  where the weight is that of a unit of reference fluid.
struct HeadScale {
  double datum = 0;
  double weight = 1;

  bool operator==(const HeadScale&) const = default;
  Expression head_of(const Expression& pressure) const { return datum + pressure / weight; }
  Expression pressure_of(const Expression& head) const { return (head - datum) * weight; }
};

/// The laws hold while this margin is not negative. The cause says in words what happens beyond.
struct RangeOfLaws {
  Expression margin;
  std::string cause, remedy;

  bool operator==(const RangeOfLaws&) const = default;
};

}  // namespace lapwood
