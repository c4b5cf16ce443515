#pragma once

#include "core/discretization/integration.hpp"
#include "core/model/model.hpp"

namespace lapwood {

/// Returns the cells or the facets of each of a model's features. Throws InputError for a fault that is
/// tighter than its host.
std::vector<Where> places_of_features(const Problem& problem, const Model& model, const Mesh& mesh,
                                      int points_per_axis);

}  // namespace lapwood
