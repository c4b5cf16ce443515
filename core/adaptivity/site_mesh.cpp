#include "core/adaptivity/site_mesh.hpp"

#include "core/adaptivity/fault_paths.hpp"
#include "core/adaptivity/wall_layers.hpp"
#include "core/adaptivity/well_sizes.hpp"
#include "core/audit/jumps.hpp"
#include "core/discretization/meshing.hpp"
#include "core/mesh/partition.hpp"

namespace lapwood {
namespace {

/// Appends vertices up to `end`, such that each cell has the same integral of 1/size.
void equidistribute(Vector& vertices, double end, const std::function<double(double)>& size_at) {
  // The integral is taken in this many steps for each cell. A cell may exceed its size by `slack` of one.
  constexpr double steps_per_cell = 16, slack = 0.2;

  Grid places{{Vector{0}}, {vertices.back()}};
  while (places.values.back() < end) {
    const double from = places.values.back(), step = std::min(size_at(from) / steps_per_cell, end - from);
    places.axes[0].push_back(places.axes[0].back() + step / size_at(from + step / 2));
    places.values.push_back(step == end - from ? end : from + step);
  }
  const double total = places.axes[0].back(), count = std::ceil(total - slack);
  for (int inner = 1; inner < count; ++inner) vertices.push_back(places.at({total * inner / count}));
  vertices.push_back(end);
}

Vector lines_along(int axis, const Problem& problem, const std::vector<WellSizes>& wells,
                   const std::vector<WallLayer>& layers, double fineness) {
  // A table with more jumps than this is a texture, and no stack of beds. Nearer lines count as one.
  constexpr std::size_t most_jumps = 200;
  constexpr double same_place = 1e-9;

  // Lines are cheap in a plane, where they suit degree 2 as well.
  const double per_depth = problem.dimension() == 2 ? cell_per_depth / 2 : cell_per_depth;

  const Box& box = problem.domain.box;
  const Vector given = box.vertices(axis);
  const auto size_at = [&](double place) {
    const auto above = std::upper_bound(given.begin() + 1, given.end() - 1, place);
    double size = fineness * (*above - above[-1]);
    for (const WellSizes& well : wells) size = std::min(size, well.along(axis, place));
    for (const WallLayer& layer : layers)
      if (const double side = layer.wall % 2 == 0 ? given.front() : given.back(); layer.wall / 2 == axis)
        size = std::min(size, fineness * per_depth * (layer.depth + std::abs(place - side)));
    return size;
  };
  Vector fixed = box.fitted_vertices[axis].empty() ? Vector{given.front(), given.back()} : given;
  const auto fix = [&](double place, double gap) {
    const auto above = std::ranges::lower_bound(fixed, place);
    if (above != fixed.begin() && above != fixed.end() && std::min(*above - place, place - above[-1]) > gap)
      fixed.insert(above, place);
  };
  std::vector<Breakpoint> jumps = edges_along(problem, spatial_data(problem), axis);
  std::erase_if(jumps, [](const Breakpoint& point) { return !point.is_jump; });
  for (const Breakpoint& jump : jumps)
    if (jumps.size() <= most_jumps) fix(jump.at, same_place * box.size[axis]);
  // A screen must end on a line, whereas a core only looks better on one.
  for (const WellSizes& well : wells)
    for (const double place : well.landmarks(axis))
      fix(place, size_at(place) / (well.runs_along(axis) ? 1000 : 2));
  // About an axis the edge of a core can be a line too, and the exchange is then smooth in each cell.
  for (const WellSizes& well : wells)
    if (axis == 0 && problem.domain.extrusion.is_axisymmetric)
      fix(well.core_radius(), well.core_radius() / 10);

  Vector vertices{fixed[0]};
  for (std::size_t end = 1; end < fixed.size(); ++end) equidistribute(vertices, fixed[end], size_at);
  return vertices;
}

/// Bisects the cells until none is larger than the wells and the tips of the faults allow. Returns whether
/// any was.
bool refine_towards(const std::vector<WellSizes>& wells, const Problem& problem, double fineness,
                    Triangulation& cells) {
  // A simplex of this diameter has the nodes of a box's cell of size 1. A fault's tip gets cells of `at_tip`
  // of its length, which grow by the share `growth` of their distance.
  constexpr double diameter_per_size = 1.6, at_tip = 0.01, growth = 0.5;

  const Index before = cells.cell_count();
  while (true) {
    std::vector<Index> large;
    for (Index cell = 0; cell < cells.cell_count(); ++cell) {
      const Point centre = cells.centre(cell);
      const double diameter = cells.diameter(cell);
      double size = infinity;
      for (const WellSizes& well : wells) size = std::min(size, well.near(centre, diameter / 3));
      for (const Fault& fault : problem.faults)
        for (std::size_t tip = 0; tip < fault.path.size(); tip += fault.path.size() - 1)
          size = std::min(size, fineness * (at_tip * length(difference(fault.path[1], fault.path[0])) +
                                            growth * length(difference(centre, fault.path[tip]))));
      if (diameter > diameter_per_size * size) large.push_back(cell);
    }
    if (large.empty()) return cells.cell_count() > before;
    cells.bisect(large, 1);
  }
}

void turn_to_simplices(Problem& problem, const std::vector<WellSizes>& wells, double fineness) {
  Domain& domain = problem.domain;
  Triangulation cells(whole_mesh(bare_mesh(domain)));
  const bool has_paths = !std::ranges::all_of(problem.faults, &std::vector<Point>::empty, &Fault::path);
  if (!refine_towards(wells, problem, fineness, cells) && !has_paths) return;

  // A cut moves vertices, but none that an earlier cut has put on the border of a bed.
  for (const Expression& flip : Jumps(problem).in_volume)
    if (has_paths)
      cells.cut([&](std::span<const Point> points,
                    std::span<const int> zones) { return flip.evaluate(points, 0, zones); },
                std::numeric_limits<Index>::max());
  for (const Fault& fault : problem.faults) cut_along(fault, cells);
  Mesh mesh = cells.mesh();
  ImportedMesh file = described_as(cells, domain);
  for (Fault& fault : problem.faults) {
    if (fault.path.empty()) continue;
    fault.groups = {static_cast<int>(mesh.walls.size())};
    const Wall& wall = mesh.walls.emplace_back(facets_along(fault, mesh, problem.case_units()));
    file.walls.push_back({.name = wall.name, .size = std::ssize(wall.facets), .is_inner = true});
  }
  file.piece = own_piece(mesh, world());
  domain = domain.with_file(std::move(file));
}

}  // namespace

void fit_mesh_to_site(Problem& problem, double fineness) {
  MeshNeeds& needs = problem.mesh_needs.value();
  Domain& domain = problem.domain = needs.given;

  // A box needs no cells to tell what lies in it.
  const Mesh whole =
      domain.is_box()
          ? make_box_mesh({.dimension = domain.dimension(), .size = domain.size(), .origin = domain.lower()})
          : whole_mesh(bare_mesh(domain));
  const Locator locator(whole);
  std::vector<WellSizes> wells;
  needs.plume_radii.clear();
  needs.share_of_plumes = 0;
  needs.share_when_seen = 1;
  double volume = domain.extrusion.at(domain.along(0).middle());
  for (int axis = 0; axis < domain.dimension(); ++axis) volume *= domain.size()[axis];
  for (std::size_t index = 0; index < problem.wells.size(); ++index) {
    problem.wells[index].core_radius =
        wells.emplace_back(problem, index, whole, locator, fineness).core_radius();
    problem.wells[index].ends_in_open_rock = wells.back().has_open_end();
    needs.plume_radii.push_back(wells.back().plume_radius());
    needs.share_of_plumes = std::min(1.0, needs.share_of_plumes + wells.back().plume_volume() / volume);
    if (wells.back().plume_radius() > 0)
      needs.share_when_seen = std::min(needs.share_when_seen, wells.back().volume_when_seen() / volume);
  }
  const bool stays_box =
      domain.is_box() && std::ranges::all_of(problem.faults, &std::vector<Point>::empty, &Fault::path);
  const std::vector<WallLayer> layers = needs.wall_layers = layers_at_walls(problem, whole);
  for (int axis = 0; axis < domain.dimension() && domain.is_box(); ++axis)
    domain.box.set_vertices(
        axis, lines_along(axis, problem, stays_box ? wells : std::vector<WellSizes>(), layers, fineness));
  if (!stays_box && !(wells.empty() && problem.faults.empty())) turn_to_simplices(problem, wells, fineness);
}

}  // namespace lapwood
