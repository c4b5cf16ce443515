#include "core/case/rock.hpp"

#include <fmt/format.h>

#include "core/case/domain_reader.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// One value that a case gives to a part of the domain.
struct Given {
  const Node& node;
  const ValueReader& read;
  const Expression& where;

  void lay(const Expression& value, Expression& target) const {
    if (value == target) return;
    target =
        Expression::apply(Operation::select, {where, value, target})
            .with_origin(value.is_constant() && !target.is_constant() ? target.origin() : value.origin());
  }

  void lay(const Medium& value, Medium& target) const {
    for (int a = 0; a < read.dimension(); ++a)
      for (int b = 0; b < read.dimension(); ++b) lay(value[a][b], target.rows[a][b]);
  }
};

struct Property {
  /// Which cases have it. One of SI cases alone stands under `physical` in place of `model`.
  enum class In { dimensionless, si, both };

  std::string key;
  In in;
  CaseKey::Type type;
  std::string meaning;
  void (*lay)(const Given& given, const Units& units, Problem& problem);
};

const std::vector<Property>& properties() {
  using enum Property::In;
  using enum CaseKey::Type;
  static const std::vector<Property> all{
      {"resistivity", dimensionless, values, "chi: one value, one for each axis, or the rows of a tensor",
       [](const Given& given, const Units&, Problem& problem) {
         given.lay(given.read.medium(given.node), problem.flow.resistivity);
       }},
      {"diffusivity", dimensionless, values, "zeta: one value, one for each axis, or the rows of a tensor",
       [](const Given& given, const Units&, Problem& problem) {
         given.lay(given.read.medium(given.node), problem.scalars[0].diffusivity);
       }},
      {"permeability", si, values, "m^2: one value, one for each axis, or the rows of a tensor",
       [](const Given& given, const Units& units, Problem& problem) {
         given.lay(given.read.medium(given.node, units.permeability).inverse(problem.dimension()),
                   problem.flow.resistivity);
       }},
      {"conductivity", si, values, "W/(m K), of the saturated rock",
       [](const Given& given, const Units& units, Problem& problem) {
         given.lay(given.read.medium(given.node, units.conductivity), problem.scalars[0].diffusivity);
       }},
      {"heat_source", both, value, "s in the heat equation",
       [](const Given& given, const Units& units, Problem& problem) {
         given.lay(given.read.formula(given.node, units.heat_flux() / units.length),
                   problem.scalars[0].source);
       }},
  };
  return all;
}

std::string section_of(const Property& property) {
  return property.in == Property::In::si ? "physical" : "model";
}

void refuse_other_units(const Node& node, const ValueReader& read) {
  const bool is_si = read.units().is_si;
  read.attempt([&] {
    refuse(node,
           is_si ? "conflicts with 'physical', from which it follows"
                 : "is in SI units, but the case has no 'physical'",
           is_si ? "remove one of the two; regions take permeability and conductivity"
                 : "give resistivity and diffusivity");
  });
}

/// Says whether the case gives it.
bool lay(const Property& property, const Given& given, Problem& problem) {
  if (!given.node) return false;
  if (property.in == (problem.units ? Property::In::dimensionless : Property::In::si))
    refuse_other_units(given.node, given.read);
  property.lay(given, given.read.units(), problem);
  return true;
}

Expression region_condition(const Node& region, const ValueReader& read, const Domain& domain) {
  if (section(region)["where"]) return read.fixed_formula(region["where"]);
  require_groups(domain, region.name, region.origin);
  const std::vector<Group> regions = domain.is_box() ? std::vector<Group>{} : domain.file->regions;
  const auto found = find_group(regions, region.name);
  if (!found)
    throw InputError(region.origin, fmt::format("the mesh has no region '{}'", region.name),
                     (regions.empty() ? "" : suggest(region.name, names_of(regions)) + "; or ") +
                         "select one with 'where'");
  Expression inside;
  for (const int zone : regions[*found].zones)
    inside = inside + Expression::apply(Operation::equal,
                                        {Expression::variable(Expression::zone_variable), 1.0 * zone});
  return inside;
}

}  // namespace

std::vector<CaseKey> rock_keys() {
  std::vector<CaseKey> keys;
  for (const Property& property : properties()) {
    keys.push_back({section_of(property) + "." + property.key, property.type, property.meaning});
    keys.push_back({"regions.*." + property.key, property.type, "As in " + section_of(property)});
  }
  return keys;
}

void read_rock(const Node& document, const ValueReader& read, Problem& problem) {
  // Each region nests the formulas one level deeper, and every point is tried against all.
  constexpr std::size_t most_regions = 500;
  if (problem.units && document["model"]["rayleigh"]) refuse_other_units(document["model"]["rayleigh"], read);
  for (const Property& property : properties())
    lay(property, {document[section_of(property)][property.key], read, 1}, problem);
  if (section(document["regions"]).children.size() > most_regions)
    throw InputError(document["regions"].origin, fmt::format("there are more than {} regions", most_regions),
                     "use a table");
  std::multimap<double, const Node*> by_priority;
  for (const Node& region : document["regions"].children)
    by_priority.emplace(region["priority"] ? read.number(region["priority"]) : 0, &region);
  for (const auto& entry : by_priority) {
    const Node& given = *entry.second;
    Region region{given.name, {}, {}, given.origin};
    read.attempt([&] { region.where = region_condition(given, read, problem.domain); });
    read.attempt([&] {
      for (std::size_t bit = 0; const Property& property : properties())
        region.properties[bit++] = lay(property, {given[property.key], read, region.where}, problem);
    });
    problem.regions.push_back(std::move(region));
  }
}

}  // namespace lapwood
