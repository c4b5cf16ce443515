#pragma once

#include "core/measures/walls.hpp"

namespace lapwood {

/// Returns a warning with its remedy if the state shows that the mesh is too coarse for it: a scalar leaves
/// the bounds of the maximum principle or has a kink, or its flow through the walls does not balance, or
/// disagrees with its estimate from the volume.
std::optional<std::string> coarse_mesh_warning(Equations& equations, const State& state,
                                               const BoundaryFlows& fluxes);

/// Returns a warning for each scalar that overshoots on the way of a time run, at the probes and wells among
/// the samples, or without samples anywhere.
std::vector<std::string> front_warnings(const Discretization& discretization, const State& state,
                                        const Quantities* samples);

/// Returns a hint if the fluid should rest but Taylor-Hood's velocity, with this divergence_l2, does not.
std::optional<std::string> spoilt_rest_warning(const Equations& equations, const State& state,
                                               double divergence);

/// Returns a hint if a time run with no start of its own has stayed in a top-heavy state of rest.
std::optional<std::string> undisturbed_rest_warning(const Equations& equations, const State& state);

}  // namespace lapwood
