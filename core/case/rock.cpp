#include "core/case/rock.hpp"

#include <fmt/format.h>

#include <functional>
#include "core/case/domain_reader.hpp"
#include "core/case/physical_reader.hpp"
#include "core/case/rock_properties.hpp"
#include "core/case/scalar_reader.hpp"
#include "core/model/interval.hpp"
#include "core/physics/laws.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

const Node& at_key(const Node& document, const std::string& key) {
  const std::size_t dot = key.find('.');
  return document[key.substr(0, dot)][key.substr(dot + 1)];
}

void refuse_other_units(const Node& node, const ValueReader& read) {
  const bool is_si = read.units().is_si;
  if (!node) return;
  read.attempt([&] {
    refuse(node,
           is_si ? "conflicts with 'physical', from which it follows"
                 : "is in SI units, but the case has no 'physical'",
           is_si ? "remove one of the two; regions take permeability and conductivity, and the like"
                 : "give resistivity and diffusivity");
  });
}

/// Applies a property if the case gives it, and returns whether it does.
bool lay(const RockProperty& property, const GivenProperty& given) {
  if (!given.node) return false;
  if ((given.units().is_si ? property.si : property.dimensionless).empty())
    refuse_other_units(given.node, given.read);
  else
    given.read.attempt([&] { property.lay(given); });
  return true;
}

/// Lays all that the case gives to the whole domain or to a region, and returns a bit for each property that
/// it gives. `node_of` finds a property's own key, and `fields` has the entries of the fields.
Region::Properties lay_all(const std::function<const Node&(const RockProperty&)>& node_of, const Node& fields,
                           const ValueReader& read, const Expression& where, Problem& problem,
                           RockIngredients& ingredients) {
  Region::Properties given;
  std::size_t bit = 0;
  const auto node_at = [&](const char* key) -> const Node& {
    return node_of(*std::ranges::find(rock_properties(), key, &RockProperty::key));
  };
  for (const auto& [key, twin] :
       {std::pair{"permeability", "hydraulic_conductivity"}, {"storage", "specific_storage"}})
    if (const Node& one = node_at(key), &other = node_at(twin); one && other)
      read.attempt([&] { refuse(other, "conflicts with " + one.origin.key, "keep one of the two"); });
  for (const RockProperty& property : rock_properties()) {
    const Node &own = node_of(property), &alias = at_key(fields, property.alias);
    if (own && alias)
      read.attempt([&] { refuse(alias, "conflicts with " + own.origin.key, "keep one of the two"); });
    given[bit++] = lay(property, {own ? own : alias, read, where, problem, ingredients});
  }

  std::vector<std::string> names;
  for (Scalar& scalar : problem.scalars)
    for (const Node& entry = fields[names.emplace_back(scalar.names.field)];
         const RockProperty& property : field_properties()) {
      const bool is_alias = std::ranges::count(rock_properties(), scalar.names.field + "." + property.key,
                                               &RockProperty::alias) > 0;
      if (!is_alias && lay(property, {entry[property.key], read, where, problem, ingredients, &scalar}))
        given[bit % given.size()] = true;
      ++bit;
    }
  for (const Node& entry : fields.children)
    if (std::ranges::count(names, section(entry).name) == 0 && read.is_clean())
      throw InputError(entry.origin, fmt::format("the case has no field '{}'", entry.name),
                       suggest(entry.name, names) + ", or declare it under 'fields'");
  return given;
}

/// The acceleration is that of the inertia wherever the case gives none.
void complete_acceleration(const RockIngredients& ingredients, const Units& units, Problem& problem) {
  const Law* const inertia = find_law(problem, add_inertia);
  if (inertia == nullptr) return;
  const Law* const given = find_law(problem, add_acceleration);
  const Expression &fallback = inertia->coefficients[0], own = given != nullptr ? given->coefficients[0] : 0;
  const Expression whole =
      Expression::apply(Operation::select, {ingredients.has_acceleration, own, fallback / units.capacity})
          .with_origin((given != nullptr ? own : fallback).origin());
  std::erase_if(problem.laws, [](const Law& law) { return law.add_terms == add_acceleration; });
  problem.laws.push_back({add_acceleration, "the acceleration", {whole}});
}

/// Checks the places without resistivity, and gives solids theirs.
void complete_resistivity(const RockIngredients& ingredients, Problem& problem) {
  const Law* const stress = find_law(problem, add_brinkman);
  const bool stands_alone = stress == nullptr && find_law(problem, add_drag) == nullptr;
  // A solid is a rock so tight that what seeps through it is below the digits of the results. Beside a
  // viscous fluid it must be tighter still, since that fluid slips over the root of the permeability.
  const double of_solid = stress != nullptr ? 1e12 : 1e9;
  Medium& resistivity = problem.flow.resistivity;
  for (int axis = 0; axis < problem.dimension(); ++axis) {
    Expression& entry = resistivity.rows[axis][axis];
    if (stands_alone && entry.is_zero())
      throw InputError(entry.origin(), fmt::format("'{}' is not positive", entry.origin().text),
                       "give a value that is above zero; or for a clear fluid add a darcy_number");
    constexpr Interval any_zone{0, 1e9};
    const Domain& domain = problem.domain;
    if (stress != nullptr && !(Enclosure(problem.at_typical_state(entry))(
                                   {domain.along(0), domain.along(1), domain.along(2), {}, any_zone})
                                   .lower > 0)) {
      const Interval range = Enclosure(problem.at_typical_state(stress->coefficients[0]))(
          {domain.along(0), domain.along(1), domain.along(2), {}, any_zone});
      if (std::isfinite(range.upper)) problem.flow.stress_of_clear_fluid = range.upper;
    }
    if (!ingredients.is_solid.is_zero())
      entry = Expression::apply(Operation::select, {ingredients.is_solid, of_solid + entry, entry})
                  .with_origin(entry.origin());
  }
  for (const Expression& entry : ingredients.resistances)
    if (!stands_alone) problem.limits.push_back({entry, {0, infinity}});
}

void combine(const RockIngredients& ingredients, const Units& units, Problem& problem) {
  const Expression &porosity = ingredients.porosity,
                   of_grains = ingredients.solid_density * ingredients.solid_heat_capacity;
  const Node* const no_diffusion = ingredients.no_diffusion;
  complete_acceleration(ingredients, units, problem);
  std::erase_if(problem.laws,
                [](const Law& law) { return std::ranges::all_of(law.coefficients, &Expression::is_zero); });
  // Ergun's drag is c_F rho |u| u over the root of the permeability. This is its value at the mean
  // resistivity, and core/physics/forchheimer.cpp gives each direction its own.
  if (const auto ergun = std::ranges::find(problem.laws, &add_ergun, &Law::add_terms);
      ergun != problem.laws.end()) {
    Expression& inertia = ergun->coefficients[0];
    inertia = (inertia * (units.density * units.velocity * std::sqrt(units.permeability) / units.viscosity) *
               Expression::apply(Operation::sqrt, {problem.flow.resistivity.mean(problem.dimension())}))
                  .with_origin(inertia.origin());
  }
  complete_resistivity(ingredients, problem);
  if (problem.has_varying_density()) problem.flow.porosity = porosity / units.capacity;
  for (Scalar& scalar : problem.scalars) {
    if (scalar.names.is_declared()) continue;
    const bool is_heat = scalar.names == heat_names;
    if (units.is_si)
      scalar.capacity = (capacity_ratio(porosity, is_heat ? of_grains : 0, units) / units.capacity)
                            .with_origin(porosity.origin());
    if (is_heat) continue;
    if (no_diffusion != nullptr && std::ranges::none_of(problem.laws, [&](const Law& law) {
          return law.add_terms == add_dispersion && problem.scalars[law.scalar].names == solute_names;
        }))
      refuse(*no_diffusion, "is not positive, and the solute has no dispersion either",
             "give a value that is above zero, or solute.dispersivity");
    const Expression factor = units.is_si ? porosity / (units.velocity * units.length) : 1 / scalar.lewis;
    for (int a = 0; a < problem.dimension(); ++a)
      for (int b = 0; b < problem.dimension(); ++b) {
        const Expression& entry = ingredients.solute_diffusivity[a][b];
        scalar.diffusivity.rows[a][b] =
            (factor * entry).with_origin(entry.is_constant() ? porosity.origin() : entry.origin());
      }
  }
}

}  // namespace

Expression mesh_region(const std::string& name, const Origin& origin, const Domain& domain) {
  require_groups(domain, name, origin);
  const std::vector<Group> regions = domain.regions();
  const auto found = find_group(regions, name);
  if (!found)
    throw InputError(
        origin, fmt::format("the mesh has no region '{}'", name),
        (regions.empty() ? "" : suggest(name, names_of(regions)) + "; or ") + "select one with 'where'");
  Expression inside;
  for (const int zone : regions[*found].zones)
    inside = inside + Expression::apply(Operation::equal,
                                        {Expression::variable(Expression::zone_variable), 1.0 * zone});
  return inside;
}

std::vector<CaseKey> rock_keys() {
  std::vector<CaseKey> keys;
  for (const auto& [key, dimensionless, si, type, unit, fallback, meaning, lay, alias] : rock_properties()) {
    if (!dimensionless.empty())
      keys.push_back({dimensionless, type, fallback, meaning, {}, si == dimensionless ? unit : ""});
    // A default of 1 makes no sense for a material in SI units, so such a key has none.
    if (!si.empty() && si != dimensionless)
      keys.push_back({si, type, fallback == "1" ? "" : fallback, meaning, {}, unit});
    keys.push_back({"regions.*." + key,
                    type,
                    "",
                    fmt::format("In place of `{}`", dimensionless.empty() ? si : dimensionless),
                    {},
                    unit});
  }
  for (const RockProperty& property : field_properties()) {
    keys.push_back({property.si, property.type, property.fallback, property.meaning, {}, property.unit});
    keys.push_back({"regions.*." + property.si,
                    property.type,
                    "",
                    fmt::format("In place of `fields.NAME.{}`", property.key),
                    {},
                    property.unit});
  }
  keys.push_back({"regions.*.solid", CaseKey::Type::flag, "`false`", "It conducts, and nothing flows in it"});
  return keys;
}

void read_rock(const Node& document, const ValueReader& read, Problem& problem) {
  // Each region nests the formulas one level deeper, and every point is tried against all.
  constexpr std::size_t most_regions = 500;
  const bool is_si = problem.units.has_value();
  for (const char* key : {"model.rayleigh", "model.viscosity", "solute.rayleigh", "solute.lewis"})
    if (is_si) refuse_other_units(at_key(document, key), read);
  RockIngredients ingredients;
  for (Scalar& scalar : problem.scalars)
    if (scalar.names.is_declared()) {
      scalar.capacity = 1 / read.units().capacity;
      scalar.diffusivity = Expression(1 / (read.units().velocity * read.units().length));
    }
  const auto in_whole_domain = [&](const RockProperty& property) -> const Node& {
    if (is_si && property.dimensionless != property.si)
      refuse_other_units(at_key(document, property.dimensionless), read);
    return at_key(document, is_si ? property.si : property.dimensionless);
  };
  read.attempt([&] { lay_all(in_whole_domain, document["fields"], read, 1, problem, ingredients); });

  if (section(document["regions"]).children.size() > most_regions)
    throw InputError(document["regions"].origin, fmt::format("there are more than {} regions", most_regions),
                     "use a table");
  std::multimap<double, const Node*> by_priority;
  for (const Node& region : document["regions"].children)
    by_priority.emplace(region["priority"] ? read.number(region["priority"]) : 0, &region);
  for (const auto& entry : by_priority) {
    const Node& given = *entry.second;
    Region region{given.name, {}, {}, given.origin};
    read.attempt([&] {
      region.where = section(given)["where"] ? read.fixed_formula(given["where"])
                                             : mesh_region(given.name, given.origin, problem.domain);
    });
    read.attempt([&] {
      const auto in_region = [&](const RockProperty& property) -> const Node& { return given[property.key]; };
      region.properties =
          lay_all(in_region, section(given["fields"]), read, region.where, problem, ingredients);
    });
    if (const Node& solid = given["solid"]) {
      const bool is_solid = read.flag(solid);
      GivenProperty{solid, read, region.where, problem, ingredients}.lay(is_solid ? 1 : 0,
                                                                         ingredients.is_solid);
      region.properties.set(region.properties.size() - 1);
      problem.flow.has_solid |= is_solid;
    }
    problem.regions.push_back(std::move(region));
  }
  combine(ingredients, read.units(), problem);
}

}  // namespace lapwood
