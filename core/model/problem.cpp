#include "core/model/problem.hpp"

#include <algorithm>

namespace lapwood {

bool FlowCondition::lets_fluid_cross() const {
  return is_open() || !value.is_zero() || !std::ranges::all_of(velocity, &Expression::is_zero);
}

Expression FlowCondition::inflow() const { return value - dot(velocity, wall_normal()); }

bool WallSelection::takes(const std::vector<Group>& groups, int index) const {
  if (!wall) return !groups[index].is_inner;
  return index == *wall ||
         (origin && groups[index].number > 0 && groups[index].number == groups[*wall].number);
}

const Scalar* Problem::find(const ScalarNames& names) const {
  const auto found = std::ranges::find(scalars, names, &Scalar::names);
  return found != scalars.end() ? &*found : nullptr;
}

double Problem::rayleigh(const ScalarNames& names) const {
  const Scalar* scalar = find(names);
  return scalar != nullptr ? scalar->nominal_rayleigh.value_or(scalar->sense * scalar->buoyancy).value() + 0.0
                           : 0;
}

double Problem::equivalent_rayleigh() const {
  double drive = 0, slowest = 0;
  for (const Scalar& scalar : scalars) {
    drive += std::abs(scalar.buoyancy.value());
    slowest = std::max(slowest, scalar.lewis.value());
  }
  // Any other buoyancy counts with its variation about the typical state, in the middle of the domain.
  Point middle = domain.lower();
  move_by(middle, 0.5, domain.size());
  for (int index = 0; index < std::ssize(scalars) && !flow.buoyancy.is_zero(); ++index)
    for (const double side : {-0.5, 0.5}) {
      const Expression moved = flow.buoyancy.substituted([&](const Symbol& symbol) {
        return symbol == Symbol::scalar(index) ? std::optional(Expression(symbol) + side) : std::nullopt;
      });
      const double change = std::abs(at_typical_state(moved - flow.buoyancy)(middle));
      if (std::isfinite(change)) drive += change;
    }
  // In a layer that is 1/sqrt(Ra) thick, a stress resists as a drag of Ra times its coefficient would.
  return flow.stress_of_clear_fluid > 0 ? std::sqrt(drive * slowest / flow.stress_of_clear_fluid)
                                        : drive * slowest;
}

bool Problem::has_start() const { return std::ranges::any_of(scalars, &Start::is_given, &Scalar::start); }

std::string Problem::scalar_fields() const {
  std::string words;
  for (const Scalar& scalar : scalars) words += (words.empty() ? "" : " and ") + scalar.names.field;
  return words.empty() ? "pressure" : words;
}

Expression Problem::at_typical_state(const Expression& coefficient) const {
  if (!coefficient.depends_on_fields()) return coefficient;
  return coefficient.substituted([&](const Symbol& symbol) -> std::optional<Expression> {
    if (!symbol.is_field()) return std::nullopt;
    return symbol.kind == Symbol::Kind::scalar && symbol.is_value() ? scalars[symbol.index].typical : 0;
  });
}

Medium Problem::at_typical_state(Medium medium) const {
  for (VectorExpression& row : medium.rows)
    for (Expression& entry : row) entry = at_typical_state(entry);
  return medium;
}

bool Problem::is_closed() const {
  return std::ranges::none_of(walls, [](const auto& wall) { return wall.flow.is_open(); }) &&
         std::ranges::count(wells, Well::Control::pressure, &Well::control) == 0;
}

bool Problem::is_stirred_by_buoyancy_alone() const {
  return is_closed() && wells.empty() && std::ranges::all_of(flow_data(), &Expression::is_zero);
}

void Problem::set_plain_walls() {
  walls.clear();
  for (const Group& group : domain.walls())
    walls.push_back(
        {group.name, {.wall = static_cast<int>(walls.size()), .precedence = -group.size}, group.is_inner});
  for (Scalar& scalar : scalars) scalar.walls.assign(walls.size(), {});
}

std::vector<Expression> Problem::flow_data() const {
  std::vector<Expression> data(flow.force.begin(), flow.force.end());
  for (const WallConditions& wall : walls) {
    data.push_back(wall.flow.value);
    data.insert(data.end(), wall.flow.velocity.begin(), wall.flow.velocity.end());
  }
  for (const Well& well : wells) {
    data.push_back(well.value);
    for (const auto& injected : well.injected) data.push_back(injected.value_or(0));
  }
  return data;
}

std::vector<Expression> Scalar::data() const {
  std::vector<Expression> all{source, flux[0], flux[1], flux[2]};
  for (const ScalarCondition& wall : walls) all.push_back(wall.value);
  return all;
}

std::vector<Expression> Problem::data() const {
  std::vector<Expression> all = flow_data();
  all.push_back(flow.buoyancy);
  for (const Scalar& scalar : scalars) std::ranges::copy(scalar.data(), std::back_inserter(all));
  return all;
}

std::vector<Expression> Problem::outputs() const {
  std::vector<Expression> all;
  for (const DerivedField& field : derived_fields)
    std::ranges::copy(field.components, std::back_inserter(all));
  std::ranges::transform(integrals, std::back_inserter(all), &NamedIntegral::integrand);
  return all;
}

std::string DerivedField::name_of(std::size_t component) const {
  if (components.size() == 1) return name;
  return name + "_" + (component + 1 == components.size() ? 'z' : "xy"[component]);
}

bool any_depends_on_time(const std::vector<Expression>& expressions) {
  return std::any_of(expressions.begin(), expressions.end(),
                     [](const Expression& e) { return e.depends_on(Expression::time_variable); });
}

}  // namespace lapwood
