#pragma once

#include "core/case/values.hpp"

namespace lapwood {

/// Throws InputError unless the key of an entry can be the name of a new field.
void require_new_name(const Node& entry, const Node& document, const ValueReader& read);

/// Returns heat, a solute, both or neither, and then the declared fields, with their names and typical
/// values. Heat is left out if the case has a solute and says nothing of heat.
std::vector<Scalar> choose_scalars(const Node& document, const Domain& domain, ValueReader& read);

/// Reads the Rayleigh and Lewis numbers of the scalars, for a case that is not in SI units.
void read_numbers(const Node& document, const ValueReader& read, std::vector<Scalar>& scalars);

/// Defines Rs and Le for formulas, unless the case has no solute or has parameters or tables of those names.
void define_solute_numbers(const Problem& problem, const Node& document, ValueReader& read);

/// Returns a reader whose formulas may also name the scalars, the velocity, the speed and the pressure, in
/// the case's own units.
ValueReader with_fields(ValueReader read, const std::vector<Scalar>& scalars);

/// Reads the keys under `fields` that hold for the whole domain alone.
void read_field_options(const Node& document, const ValueReader& read, Problem& problem,
                        std::vector<std::string>& warnings);

void read_starts(const Node& document, const ValueReader& read, Problem& problem,
                 std::vector<std::string>& warnings);

}  // namespace lapwood
