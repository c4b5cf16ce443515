#pragma once

#include "core/discretization/method.hpp"
#include "core/drivers/settings.hpp"
#include "core/model/problem.hpp"
#include "core/support/words.hpp"

namespace lapwood {

/// These tables give the meaning of each word of a case. The reader, the schema and the results all use them.

enum class Series { all, walls, none };
enum class Refined { mesh, degree, dt };
enum class Periodic { x, y, z, as_in_file, no };

inline const Words<SolveKind> solve_kinds{{SolveKind::steady, "steady"},
                                          {SolveKind::picard, "picard"},
                                          {SolveKind::transient, "transient"},
                                          {SolveKind::onset, "onset"},
                                          {SolveKind::continuation, "continuation"},
                                          {SolveKind::states, "states"}};
inline const Words<TimeScheme> time_schemes{{TimeScheme::bdf2, "bdf2"},
                                            {TimeScheme::lagged_euler, "lagged-euler"},
                                            {TimeScheme::imex, "imex"},
                                            {TimeScheme::semi_implicit, "semi-implicit"}};
inline const Words<Formulation> formulations{{Formulation::taylor_hood, "taylor-hood"},
                                             {Formulation::pressure, "pressure"}};
inline const Words<Grid::Interpolation> interpolations{{Grid::Interpolation::linear, "linear"},
                                                       {Grid::Interpolation::nearest, "nearest"},
                                                       {Grid::Interpolation::step, "step"}};
inline const Words<FlowCondition::Kind> closed_walls{{FlowCondition::Kind::inflow, "impermeable"},
                                                     {FlowCondition::Kind::velocity, "no-slip"}};
inline const Words<Series> series_contents{
    {Series::all, "all"}, {Series::walls, "walls"}, {Series::none, "none"}};
inline const Words<Refined> refinables{
    {Refined::mesh, "mesh"}, {Refined::degree, "degree"}, {Refined::dt, "dt"}};
inline const Words<Periodic> periodicities{{Periodic::x, "x"},
                                           {Periodic::y, "y"},
                                           {Periodic::z, "z"},
                                           {Periodic::as_in_file, "true"},
                                           {Periodic::no, "false"}};
inline const Words<bool> is_plan_view_by{{false, "vertical"}, {true, "horizontal"}};
inline const Words<bool> is_water_by{{false, "given"}, {true, "water"}};
inline const Words<bool> is_stabilised_by{{false, "none"}, {true, "streamline"}};
inline const Words<bool> are_means_sampled{{false, "exact"}, {true, "sampled"}};
inline const Words<bool> is_kelvin_by{{false, "celsius"}, {true, "kelvin"}};
inline const Words<bool> are_in_metres{{false, "scaled"}, {true, "metres"}, {true, "meters"}};

}  // namespace lapwood
