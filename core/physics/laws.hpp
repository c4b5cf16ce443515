// Each law is a function that adds its terms to a model, and has a file of its own that states the equation.
#pragma once

#include "core/model/model.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

// Every problem has these laws.
void add_darcy(const Problem& problem, Model& model);
void add_buoyancy(const Problem& problem, Model& model);
void add_continuity(const Problem& problem, Model& model);
void add_transport(const Problem& problem, Model& model);

// A case lists the others in Problem::laws, with their coefficients.
void add_viscosity(const Problem& problem, const Law& law, Model& model);
void add_forchheimer(const Problem& problem, const Law& law, Model& model);
void add_ergun(const Problem& problem, const Law& law, Model& model);
void add_brinkman(const Problem& problem, const Law& law, Model& model);
void add_dispersion(const Problem& problem, const Law& law, Model& model);
void add_inertia(const Problem& problem, const Law& law, Model& model);
void add_acceleration(const Problem& problem, const Law& law, Model& model);
void add_storage(const Problem& problem, const Law& law, Model& model);
void add_drag(const Problem& problem, const Law& law, Model& model);

// These come last, since they use the drag and the force that all the others make.
void add_well(const Problem& problem, std::size_t index, Model& model);

/// Joins a well, which the model has already, to a fault wherever they meet.
void add_junction(const Problem& problem, std::size_t index, const Fault& fault, Model& model);
void add_fault(const Problem& problem, const Fault& fault, Model& model);

/// Returns the tensor whose entries are a law's coefficients, row after row.
Medium tensor_of(const Law& law, int dimension);

/// Returns the problem's law with this function, or null if it has none.
const Law* find_law(const Problem& problem, Law::Function function);

}  // namespace lapwood
