#include "core/case/rock_properties.hpp"

#include <fmt/format.h>

#include "core/case/physical_reader.hpp"
#include "core/case/scalar_reader.hpp"
#include "core/physics/laws.hpp"

namespace lapwood {
namespace {

/// Where the fluid rests, a scalar without diffusion has no steady equation at all. A trace of diffusion
/// selects the state that a vanishing diffusivity leads to. In SI units this share of the reference spreads a
/// front by 6 mm in a million years.
constexpr double trace_share = 1e-9;

void lay_solute_diffusivity(const GivenProperty& given) {
  const double trace = trace_share * (given.units().is_si ? reference_diffusivity : 1);
  given.solute();
  const Medium diffusivity = given.read.medium(given.node, 1, trace);
  for (int axis = 0; axis < given.read.dimension(); ++axis)
    if (diffusivity[axis][axis] == trace) given.ingredients.no_diffusion = &given.node;
  given.lay(diffusivity, given.ingredients.solute_diffusivity);
}

void lay_dispersivity(const GivenProperty& given, int scalar) {
  const std::vector<Node> pair = items_of(given.node);
  if (pair.size() != 2)
    refuse(given.node, "is not a pair", "write [along the flow, across it], such as [0.1, 0.01]");
  const double unit = given.units().length;
  given.lay({add_dispersion,
             "the dispersivity",
             {given.amount(pair[0], unit), given.amount(pair[1], unit)},
             scalar});
}

double weight_of_fluid(const GivenProperty& given) {
  if (given.units().gravity == 0)
    refuse(given.node, "has no meaning without gravity", "give a permeability and a storage");
  return given.units().density * given.units().gravity;
}

/// The storage is given for each `pressure` of pressure.
void lay_storage(const GivenProperty& given, double pressure) {
  given.lay({add_storage,
             "the storage",
             {given.amount(given.node, pressure * given.units().capacity / given.units().pressure)}});
}

double unit_of_inertia(const Units& units) { return units.pressure / (units.velocity * units.velocity); }

}  // namespace

Scalar& GivenProperty::scalar(const ScalarNames& names) const {
  const auto found = std::ranges::find(problem.scalars, names, &Scalar::names);
  if (found == problem.scalars.end())
    refuse(node, fmt::format("is a property for {0}, but the case has no {0}", names.substance),
           names == heat_names
               ? "remove it, or give a wall a temperature; the solute's own properties stand under 'solute'"
               : "remove it, or add the section 'solute'");
  return *found;
}

void GivenProperty::lay(const Expression& value, Expression& target) const {
  if (value == target) return;
  target = Expression::apply(Operation::select, {where, value, target})
               .with_origin(value.is_constant() && !target.is_constant() ? target.origin() : value.origin());
}

void GivenProperty::lay(const Law& law) const {
  auto known = std::ranges::find_if(problem.laws, [&](const Law& other) {
    return other.add_terms == law.add_terms && other.scalar == law.scalar;
  });
  if (known == problem.laws.end()) {
    known = problem.laws.insert(known, law);
    std::ranges::fill(known->coefficients, 0);
  }
  for (std::size_t i = 0; i < law.coefficients.size(); ++i) lay(law.coefficients[i], known->coefficients[i]);
}

void GivenProperty::lay(const VectorExpression& value, VectorExpression& target) const {
  for (int axis = 0; axis < read.dimension(); ++axis) lay(value[axis], target[axis]);
}

void GivenProperty::lay(const Medium& value, Medium& target) const {
  for (int row = 0; row < read.dimension(); ++row) lay(value[row], target.rows[row]);
}

Medium GivenProperty::resistance(double unit) const {
  Medium tensor = read.medium(node, unit, 0, true);
  for (int axis = 0; axis < read.dimension(); ++axis)
    if (const Expression& entry = tensor[axis][axis];
        !entry.is_constant() && (axis == 0 || entry != tensor[0][0]))
      ingredients.resistances.push_back(
          Expression::apply(Operation::select, {where, entry, 0}).with_origin(entry.origin()));
  return tensor;
}

Expression GivenProperty::amount(const Node& item, double unit, double most) const {
  Expression value = read.fixed_formula(item, unit);
  if (value.is_constant() && value.value() < 0) refuse(item, "is negative", "give zero or more");
  if (value.is_constant() && value.value() > most)
    refuse(item, "is more than the whole", "give a share, such as 0.2");
  if (!value.is_constant())
    problem.limits.push_back(
        {Expression::apply(Operation::select, {where, value, 0}).with_origin(value.origin()), {0, most}});
  return value;
}

const std::vector<RockProperty>& rock_properties() {
  using enum CaseKey::Type;
  static const std::vector<RockProperty> all{
      {"resistivity", "model.resistivity", "", values, "", "1",
       "chi: one value, one for each axis, or the rows of a symmetric tensor. It must be positive definite "
       "everywhere, walls included, but may be 0 where Da > 0",
       [](const GivenProperty& given) { given.lay(given.resistance(), given.problem.flow.resistivity); }},
      {"diffusivity", "model.diffusivity", "", values, "", "1", "zeta, in the same forms",
       [](const GivenProperty& given) { given.lay(given.read.medium(given.node), given.heat().diffusivity); },
       "temperature.diffusivity"},
      {"permeability", "", "physical.permeability", values, "m^2", "",
       "One value, one for each axis, or the rows of a symmetric tensor",
       [](const GivenProperty& given) {
         given.lay(given.read.medium(given.node, given.units().permeability).inverse(given.read.dimension()),
                   given.problem.flow.resistivity);
       }},
      {"conductivity", "", "physical.conductivity", values, "W/(m K)", "",
       "That of the saturated rock, in the same forms",
       [](const GivenProperty& given) {
         if (given.problem.find(heat_names) != nullptr)
           given.lay(given.read.medium(given.node, given.units().conductivity), given.heat().diffusivity);
       }},
      {"heat_source", "model.heat_source", "model.heat_source", value, "W/m^3", "0", "s in the heat equation",
       [](const GivenProperty& given) {
         given.lay(given.read.formula(given.node, given.units().heat_flux() / given.units().length),
                   given.heat().source);
       },
       "temperature.source"},
      {"heat_capacity", "model.heat_capacity", "", value, "", "1",
       "sigma: the rock's heat capacity over the fluid's",
       [](const GivenProperty& given) { given.lay(given.amount(given.node), given.heat().capacity); },
       "temperature.capacity"},
      {"porosity", "solute.porosity", "physical.porosity", value, "1", "1",
       "eps: the fluid's share of the volume",
       [](const GivenProperty& given) {
         if (given.units().is_si)
           return given.lay(given.amount(given.node, 1, 1), given.ingredients.porosity);
         given.lay(given.amount(given.node), given.solute().capacity);
       },
       "concentration.capacity"},
      {"solid_density", "", "physical.solid_density", value, "kg/m^3", "", "That of the grains; it may be 0",
       [](const GivenProperty& given) {
         given.lay(given.amount(given.node), given.ingredients.solid_density);
       }},
      {"solid_heat_capacity", "", "physical.solid_heat_capacity", value, "J/(kg K)", "",
       "That of the grains; it may be 0",
       [](const GivenProperty& given) {
         given.lay(given.amount(given.node), given.ingredients.solid_heat_capacity);
       }},
      {"forchheimer", "model.forchheimer", "physical.forchheimer", value, "1", "0",
       "F, of the drag F |u| u; in SI units Ergun's c_F",
       [](const GivenProperty& given) {
         given.lay({given.units().is_si ? add_ergun : add_forchheimer,
                    "Forchheimer's coefficient",
                    {given.amount(given.node)}});
       }},
      {"darcy_number", "model.darcy_number", "", value, "", "0", "Da, of Brinkman's term",
       [](const GivenProperty& given) {
         given.lay({add_brinkman, "the Darcy number", {given.amount(given.node)}});
       }},
      {"effective_viscosity", "", "physical.effective_viscosity", value, "Pa s", "0",
       "It turns Brinkman's term on",
       [](const GivenProperty& given) {
         const Units& units = given.units();
         const double unit = units.viscosity * units.length * units.length / units.permeability;
         given.lay({add_brinkman, "the Darcy number", {given.amount(given.node, unit)}});
       }},
      {"drag", "model.drag", "model.drag", values, "Pa s/m^2", "0",
       "A further drag in the forms of the resistivity, which the viscosity does not multiply",
       [](const GivenProperty& given) {
         const Units& units = given.units();
         given.lay({add_drag, "the drag",
                    given.resistance(units.pressure / (units.length * units.velocity))
                        .entries(given.read.dimension())});
       }},
      {"inertia", "model.inertia", "model.inertia", value, "kg/m^3", "0", "I, of the term I (u . grad) u",
       [](const GivenProperty& given) {
         given.lay({add_inertia, "the inertia", {given.amount(given.node, unit_of_inertia(given.units()))}});
       }},
      {"acceleration", "model.acceleration", "model.acceleration", value, "kg/m^3", "that of `inertia`",
       "A, of the term A du/dt",
       [](const GivenProperty& given) {
         given.lay({add_acceleration,
                    "the acceleration",
                    {given.amount(given.node, unit_of_inertia(given.units()) * given.units().capacity)}});
         given.lay(1, given.ingredients.has_acceleration);
       }},
      {"solute_diffusivity", "solute.diffusivity", "solute.diffusivity", values, "m^2/s", "1",
       "delta, like `model.diffusivity`; in SI units that in the pore water", lay_solute_diffusivity,
       "concentration.diffusivity"},
      {"solute_source", "solute.source", "solute.source", value, CaseKey::own_unit, "0",
       "s_c in the solute's equation",
       [](const GivenProperty& given) {
         given.lay(given.read.formula(given.node, given.solute().units.flux / given.units().length),
                   given.solute().source);
       },
       "concentration.source"},
      {"dispersivity", "solute.dispersivity", "solute.dispersivity", values, "m", "`[0, 0]`",
       "aL and aT: the lengths of dispersion along the flow and across it",
       [](const GivenProperty& given) { lay_dispersivity(given, given.solute_index()); }},
      {"thermal_dispersivity", "model.dispersivity", "physical.dispersivity", values, "m", "`[0, 0]`",
       "The same lengths for heat",
       [](const GivenProperty& given) {
         given.heat();
         lay_dispersivity(given, 0);
       }},
      {"hydraulic_conductivity", "", "physical.hydraulic_conductivity", values, "m/s", "",
       "For the reference fluid, in place of the permeability and in its forms",
       [](const GivenProperty& given) {
         const Units& units = given.units();
         const double unit = units.permeability * weight_of_fluid(given) / units.viscosity;
         given.lay(given.read.medium(given.node, unit).inverse(given.read.dimension()),
                   given.problem.flow.resistivity);
       }},
      {"storage", "model.storage", "physical.storage", value, "1/Pa", "0",
       "S, the volume of fluid that a unit of volume takes up for a unit of pressure",
       [](const GivenProperty& given) { lay_storage(given, 1); }},
      {"specific_storage", "", "physical.specific_storage", value, "1/m", "0", "The same for a unit of head",
       [](const GivenProperty& given) { lay_storage(given, weight_of_fluid(given)); }},
  };
  return all;
}

const std::vector<RockProperty>& field_properties() {
  using enum CaseKey::Type;
  static const std::vector<RockProperty> all{
      {"capacity", "fields.*.capacity", "fields.*.capacity", value, "1", "1",
       "It multiplies dc/dt, and must be positive",
       [](const GivenProperty& given) {
         given.lay(given.amount(given.node, given.units().capacity), given.field->capacity);
       }},
      {"diffusivity", "fields.*.diffusivity", "fields.*.diffusivity", values, "m^2/s", "1",
       "D, in the forms of `model.diffusivity`. It may be 0",
       [](const GivenProperty& given) {
         given.lay(given.read.medium(given.node, given.units().velocity * given.units().length, trace_share),
                   given.field->diffusivity);
       }},
      {"source", "fields.*.source", "fields.*.source", value, CaseKey::own_unit, "0",
       "What is made in a unit of volume and time",
       [](const GivenProperty& given) {
         given.lay(given.read.formula(given.node, given.field->units.flux / given.units().length),
                   given.field->source);
       }},
      {"flux", "fields.*.flux", "fields.*.flux", values, CaseKey::own_unit, "0",
       "A vector that is added to -D grad c",
       [](const GivenProperty& given) {
         given.lay(given.read.formulas(given.node, given.field->units.flux), given.field->flux);
       }},
  };
  return all;
}

}  // namespace lapwood
