#pragma once

#include "core/discretization/method.hpp"
#include "core/discretization/scalar.hpp"
#include "core/fem/wall_nodes.hpp"
#include "core/mesh/locator.hpp"

namespace lapwood {

/// A problem on its mesh: the forms and data of both equations, the same for every backend.
class Discretization {
 public:
  Discretization(Problem problem, const Method& method);
  Discretization(const Discretization&) = delete;
  Discretization& operator=(const Discretization&) = delete;

  const Problem& problem() const { return problem_; }
  const Method& method() const { return method_; }
  const Mesh& mesh() const { return *mesh_; }
  const FlowDiscretization& flow() const { return *flow_; }
  const HeatDiscretization& heat() const { return heat_; }

  /// The temperature's nodes on each wall.
  const WallNodes& wall_nodes(std::size_t wall) const { return wall_nodes_[wall]; }
  const Locator& locator() const;

  /// Where the mesh or the method suits the problem badly, each with its remedy.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// By what share the data as this mesh samples them may differ from the data as given, in ways that
  /// refinement need not show. Infinite if one of the warnings is about that, for then nothing can be vouched
  /// for.
  double data_error() const { return data_error_; }

  /// The start that another run left, on this mesh. Throws InputError if it does not cover the domain.
  Vector stored_start() const;

  /// Throws InputError for whatever is wrong with the sources, wall data and start on this mesh.
  void check_data() const;

 private:
  Problem problem_;
  Method method_;
  std::vector<std::string> warnings_;
  double data_error_ = 0;
  std::shared_ptr<const Mesh> mesh_;
  HeatDiscretization heat_;
  std::unique_ptr<FlowDiscretization> flow_;
  std::vector<WallNodes> wall_nodes_;
  mutable std::optional<Locator> locator_;
};

/// What helps when the mesh is too coarse for the flow, in the keys that this case has.
std::string remedy_of_coarse_mesh(const Discretization& discretization);

}  // namespace lapwood
