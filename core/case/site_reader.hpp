#pragma once

#include "core/case/values.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Reads a head as the pressure that it stands for. Throws InputError if the case has no heads.
Expression pressure_of_head(const Node& head, const ValueReader& read, const Problem& problem);

void read_wells(const Node& document, const ValueReader& read, Problem& problem);

/// The viscosity is over that of the reference fluid.
void read_faults(const Node& document, const ValueReader& read, const Expression& viscosity,
                 Problem& problem);

void read_start_of_pressure(const Node& document, const ValueReader& read, Problem& problem);

/// Notes what the mesh of a site must resolve, and fits it to the wells and faults.
void read_mesh_needs(const Node& document, const ValueReader& read, Problem& problem);

}  // namespace lapwood
