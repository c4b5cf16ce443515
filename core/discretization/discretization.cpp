#include "core/discretization/discretization.hpp"

#include <utility>

#include "core/discretization/sampling.hpp"

namespace lapwood {

Discretization::Discretization(Problem problem, const Method& method)
    : problem_(std::move(problem)),
      method_(method),
      mesh_(std::make_shared<const Mesh>(make_box_mesh(problem_.box))),
      flow_(problem_, std::make_shared<const Space>(mesh_, method.degree),
            std::make_shared<const Space>(mesh_, method.degree - 1), method.form_points()),
      heat_(problem_, flow_.layout().space(0), method.form_points()) {}

void Discretization::check_data() const {
  flow_.data(0);
  Vector nodal = heat_.load(0);
  heat_.impose_walls(0, nodal);
  if (problem_.start.temperature)
    add_volume_load(heat_.space(), method_.form_points(), *problem_.start.temperature, 0, nodal);
}

}  // namespace lapwood
