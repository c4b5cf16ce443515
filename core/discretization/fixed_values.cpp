#include "core/discretization/fixed_values.hpp"

#include <set>

#include "core/discretization/sampling.hpp"

namespace lapwood {

void FixedValues::add(const Space& space, const Wall& wall, const Expression& value) {
  space_ = &space;
  walls_.emplace_back(WallNodes(space, wall.facets), value);
}

std::vector<Index> FixedValues::nodes() const {
  std::set<Index> all;
  for (const auto& [nodes, value] : walls_) all.insert(nodes.nodes().begin(), nodes.nodes().end());
  return {all.begin(), all.end()};
}

std::map<Index, double> FixedValues::at(double time) const {
  std::map<Index, double> means;
  if (walls_.empty()) return means;
  std::map<Index, int> visits;
  space_->communicator().together([&] {
    for (const auto& [nodes, value] : walls_) {
      const Vector values = sample(value, nodes.positions(), time, space_->mesh().dimension);
      for (std::size_t i = 0; i < values.size(); ++i)
        means[nodes[i]] += (values[i] - means[nodes[i]]) / ++visits[nodes[i]];
    }
  });
  return means;
}

}  // namespace lapwood
