#pragma once

#include "core/case/values.hpp"
#include "core/mesh/domain.hpp"

namespace lapwood {

/// Reads the section `mesh`, in the units that it is written in.
Domain read_domain(const Node& document, const ValueReader& read);

/// Returns the value for an axis, from a node that has one value for all axes or a list with one for each.
const Node& along(const Node& node, int axis, int dimension);

/// Returns the index of the wall or region with this name or number, in any letter case.
std::optional<int> find_group(const std::vector<Group>& groups, const std::string& name);

/// Throws InputError if the file has lost its groups: a number would then find an entity that is not meant.
void require_groups(const Domain& domain, const std::string& name, const Origin& origin);

std::vector<std::string> names_of(const std::vector<Group>& groups);

/// Returns the index of the domain's wall with this name or number. Throws InputError if there is none.
int require_wall(const Domain& domain, const std::string& name, const Origin& origin);

}  // namespace lapwood
