#pragma once

#include <map>

#include "core/algebra/archive.hpp"
#include "core/algebra/linear_solver.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// A solved flow. The default is a fluid at rest.
struct Flow {
  /// In the flow's layout.
  SharedVector unknowns{};

  /// b at the nodes, if the velocity depends on it beside the unknowns.
  SharedVector buoyancy{};
  double time = 0;

  /// As the scalars take it.
  VectorCoefficient velocity{};
};

/// How a scalar's equation answers to a change du of the velocity: a sum of integrals test * weights . du.
struct VelocityResponse {
  Factor test;
  VectorCoefficient weights;
};

/// The same through the flow's unknowns, and directly through the buoyancy. The second may be empty.
template <class Part>
struct Couplings {
  Part of_flow;
  Part of_buoyancy;
};

/// The velocity at the points of a mapping, wherever that stands.
using VelocityReader = std::function<std::vector<Point>()>;

/// Darcy's law and div u = 0 as a linear system with the pressure in its last block:
///   form x = buoyancy_form b + load.
class FlowDiscretization {
 public:
  FlowDiscretization(const Problem& problem, Layout layout, Layout scalar, int points_per_axis);
  FlowDiscretization(const FlowDiscretization&) = delete;
  FlowDiscretization& operator=(const FlowDiscretization&) = delete;
  virtual ~FlowDiscretization() = default;

  const Layout& layout() const { return layout_; }
  int pressure_block() const { return layout_.blocks() - 1; }

  virtual Form form() const = 0;
  virtual Form buoyancy_form() const = 0;
  virtual LinearSystem linear_system() const = 0;

  /// What the sources and the walls contribute at one time.
  struct Data {
    Vector load;

    /// The part of the solution that is not free.
    std::map<Index, double> given{};
  };

  /// Throws InputError if more flows into a closed domain than out of it.
  virtual Data data(double time) const = 0;

  /// From the solution of the system. In a closed domain the pressure is shifted to zero mean.
  Flow make_flow(Vector unknowns, Vector buoyancy, double time) const;
  void serialize(Archive& archive, const std::string& name, Flow& flow) const;

  KnownField pressure(const Flow& flow) const;
  virtual VelocityReader velocity_reader(const Flow& flow, const Mapping& mapping) const = 0;

  virtual Couplings<Form> transport_forms(const std::vector<VelocityResponse>& responses) const = 0;

  /// What flows in at each node of the scalars beyond the walls' data, if the equations tell that better
  /// than the velocity at the walls does.
  virtual std::optional<Vector> nodal_inflow(const Flow& /*flow*/) const { return std::nullopt; }

 protected:
  const Problem& problem() const { return *problem_; }
  const Layout& scalar_layout() const { return scalar_; }
  int points_per_axis() const { return points_per_axis_; }

  /// Adds <q, inflow> over the closed walls to the entry of each pressure function q.
  void add_given_inflow(double time, MutableView load) const;

  /// Discrete wall data let a little more in than out, and then a closed domain has no solution. A uniform
  /// sink of `net` restores one, and the same one for every backend. It is added to the pressure's complete
  /// load with the given sign. Throws InputError if the data themselves do not balance, by more than `net` is
  /// in error.
  void spread_net_inflow(double net, double time, double sign, MutableView load) const;

 private:
  virtual bool needs_buoyancy() const = 0;
  virtual VectorCoefficient velocity_of(const Flow& flow) const = 0;

  const Problem* problem_;
  Layout layout_;
  Layout scalar_;
  int points_per_axis_;
  Vector pressure_volumes_;
  double volume_;
};

/// -u.n as a closed wall gives it, at the points of a mapping on one of its facets.
Vector given_inflow(const FlowCondition& condition, const Mapping& mapping, double time);

}  // namespace lapwood
