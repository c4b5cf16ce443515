#include "core/discretization/features.hpp"

#include <fmt/format.h>

#include "core/discretization/meshing.hpp"
#include "core/physics/data.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

Where cells_with(const Expression& weight, const Mesh& mesh, int points_per_axis) {
  std::vector<Index> cells;
  Integration{mesh, points_per_axis}.for_each_piece({weight}, {}, {}, [&](const Piece& cell) {
    if (std::ranges::max(cell.values[0]) > 0) cells.push_back(cell.mapping.cell());
  });
  return Where::in(std::move(cells));
}

void require_conduit(const Problem& problem, const Fault& fault, const Integration& on_fault) {
  // A fault that is given its host's permeability differs from it by the rounding of the scales.
  constexpr double round_off = 1e-9;

  const Medium host = resistance_of(problem).inverse(problem.dimension());
  const Expression largest =
      max(host[0][0], max(host[1][1], host[problem.dimension() - 1][problem.dimension() - 1]));
  const auto check = [&](const Piece& facet) {
    for (int q = 0; q < facet.mapping.size(); ++q) {
      const auto place = [&] {
        return describe_point(facet.mapping.points()[q], problem.dimension(), problem.case_units());
      };
      if (!(facet.values[1][q] > 0))
        throw InputError(fault.thickness.origin(), "the thickness is not positive at " + place(),
                         "give a value above zero");
      if (facet.values[0][q] < 1 - round_off)
        throw InputError(
            fault.origin,
            fmt::format("the fault '{}' is tighter than its host at {}, but a fault can only be a conduit",
                        fault.name, place()),
            "model a barrier as a thin region with its own permeability");
    }
  };
  on_fault.for_each_piece({problem.at_typical_state(fault.mobility) / largest, fault.thickness}, {}, {},
                          check);
}

}  // namespace

std::vector<Where> places_of_features(const Problem& problem, const Model& model, const Mesh& mesh,
                                      int points_per_axis) {
  // The problem's mesh has only the problem's walls, and a fault is none of them.
  const std::vector<Wall> groups =
      problem.faults.empty() ? std::vector<Wall>() : bare_mesh(problem.domain).walls;
  std::vector<Where> places;
  for (const Feature& feature : model.features) {
    std::vector<Facet> facets;
    for (const int group : feature.groups)
      std::ranges::copy(groups[group].facets, std::back_inserter(facets));
    places.push_back(feature.groups.empty() ? cells_with(feature.weight, mesh, points_per_axis)
                                            : Where::on(facets, true));
  }
  for (std::size_t index = problem.wells.size(); const Fault& fault : problem.faults)
    require_conduit(problem, fault, {mesh, points_per_axis, places[index++]});
  return places;
}

}  // namespace lapwood
