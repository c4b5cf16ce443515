#include "core/model/problem.hpp"

#include <algorithm>

namespace lapwood {

bool Problem::has_fixed_temperature() const {
  return std::any_of(walls.begin(), walls.end(),
                     [](const auto& wall) { return wall.heat.fixes_temperature(); });
}

bool Problem::is_closed() const {
  return std::none_of(walls.begin(), walls.end(),
                      [](const auto& wall) { return wall.flow.kind == FlowCondition::Kind::pressure; });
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
