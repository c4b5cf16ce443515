#include "core/model/problem.hpp"

#include <algorithm>

namespace lapwood {

bool FlowCondition::lets_fluid_cross() const {
  return is_open() || !value.is_zero() || !std::ranges::all_of(velocity, &Expression::is_zero);
}

bool WallSelection::takes(const std::vector<Group>& groups, int index) const {
  if (!wall) return !groups[index].is_inner;
  return index == *wall ||
         (origin && groups[index].number > 0 && groups[index].number == groups[*wall].number);
}

bool Problem::is_anchored() const {
  return std::ranges::any_of(walls, [](const auto& wall) { return wall.heat.is_anchor(); });
}

bool Problem::is_closed() const {
  return std::ranges::none_of(walls, [](const auto& wall) { return wall.flow.is_open(); });
}

std::vector<WallConditions> plain_walls(const Domain& domain) {
  std::vector<WallConditions> walls;
  for (const Group& group : domain.walls())
    walls.push_back(
        {group.name, {.wall = static_cast<int>(walls.size()), .precedence = -group.size}, group.is_inner});
  return walls;
}

std::vector<Expression> Problem::flow_data() const {
  std::vector<Expression> data(force.begin(), force.end());
  for (const WallConditions& wall : walls) {
    data.push_back(wall.flow.value);
    data.insert(data.end(), wall.flow.velocity.begin(), wall.flow.velocity.end());
  }
  return data;
}

std::vector<Expression> Problem::heat_data() const {
  std::vector<Expression> data{heat_source};
  for (const WallConditions& wall : walls) data.push_back(wall.heat.value);
  return data;
}

bool any_depends_on_time(const std::vector<Expression>& expressions) {
  return std::any_of(expressions.begin(), expressions.end(),
                     [](const Expression& e) { return e.depends_on(Expression::time_variable); });
}

}  // namespace lapwood
