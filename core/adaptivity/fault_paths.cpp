#include "core/adaptivity/fault_paths.hpp"

#include <fmt/format.h>

#include "core/adaptivity/well_sizes.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Cuts along the line from a point in a direction, between these distances from that point.
void cut_line(Triangulation& cells, const Point& from, const Point& direction, Interval distances) {
  const auto sides = [&](std::span<const Point> points, std::span<const int> /*zones*/) {
    Vector labels;
    for (const Point& point : points) {
      const Point offset = difference(point, from);
      labels.push_back(!distances.holds(dot(offset, direction)) ? not_a_number
                       : cross(direction, offset)[2] > 0        ? 1
                                                                : 0);
    }
    return labels;
  };
  cells.cut(sides, std::numeric_limits<Index>::max());
}

double largest_diameter_near(const Triangulation& cells, const Point& point) {
  double largest = 0;
  for (Index cell = 0; cell < cells.cell_count(); ++cell)
    if (length(difference(cells.centre(cell), point)) <= cells.diameter(cell))
      largest = std::max(largest, cells.diameter(cell));
  return largest;
}

}  // namespace

void cut_along(const Fault& fault, Triangulation& cells) {
  for (std::size_t end = 1; end < fault.path.size(); ++end) {
    const Point &from = fault.path[end - 1], &to = fault.path[end], way = difference(to, from);
    const Point direction = scaled(way, 1 / length(way));
    // The cut must run through the cells that hold the ends, before a second one marks the ends on it.
    const double before = 2 * largest_diameter_near(cells, from),
                 after = 2 * largest_diameter_near(cells, to);
    cut_line(cells, from, direction, {-before, length(way) + after});
    cut_line(cells, from, {-direction[1], direction[0], 0}, {-before, before});
    cut_line(cells, to, {-direction[1], direction[0], 0}, {-after, after});
  }
}

Wall facets_along(const Fault& fault, const Mesh& mesh, const CaseUnits& units) {
  // A cut leaves out a crossing within a thousandth of a vertex, so the chain may stray by a few such shares.
  constexpr double stray = 1e-2;

  std::map<int, std::multimap<int, Facet>> edges;
  for (Index cell = 0; cell < mesh.cell_count; ++cell)
    for (int side = 0; side < mesh.shape(cell).sides(); ++side) {
      const std::vector<int> ends = mesh.corners({cell, side});
      for (const int end : {0, 1}) edges[ends[end]].emplace(ends[1 - end], Facet{cell, side});
    }
  const auto nearest_to = [&](const Point& point) {
    return std::ranges::min_element(
               edges, {},
               [&](const auto& entry) { return length(difference(mesh.vertices[entry.first], point)); })
        ->first;
  };
  Wall wall{fault.name};
  for (std::size_t end = 1; end < fault.path.size(); ++end) {
    const std::vector segment{fault.path[end - 1], fault.path[end]};
    const Point way = difference(segment[1], segment[0]);
    const auto refuse = [&](const Point& place, const char* cause, const char* remedy) {
      throw InputError(
          fault.origin,
          fmt::format("the fault '{}' {} near {}", fault.name, cause, describe_point(place, 2, units)),
          remedy);
    };
    const auto miss = [&](int vertex) { return distance_from(segment, mesh.vertices[vertex]); };
    const int last = nearest_to(segment[1]);
    int vertex = nearest_to(segment[0]);
    for (const auto& [reached, wanted] : {std::pair{vertex, segment[0]}, {last, segment[1]}})
      if (length(difference(mesh.vertices[reached], wanted)) > stray * length(way))
        refuse(wanted, "leaves the mesh", "let its path end on the boundary or within");
    while (vertex != last) {
      std::optional<int> next;
      for (const auto& [other, facet] : edges[vertex])
        if (dot(difference(mesh.vertices[other], mesh.vertices[vertex]), way) > 0 &&
            (!next || miss(other) < miss(*next)))
          next = other;
      if (edges[vertex].contains(last)) next = last;
      if (!next || miss(*next) > stray * length(way))
        refuse(mesh.vertices[vertex], "leaves the mesh",
               "let its path run within the mesh, or split it into several faults");
      if (edges[vertex].count(next.value()) < 2)
        refuse(mesh.vertices[vertex], "runs along the boundary", "name that wall as the fault's 'group'");
      wall.facets.push_back(edges[vertex].find(*next)->second);
      vertex = *next;
    }
  }
  wall.inner_count = wall.facets.size();
  return wall;
}

}  // namespace lapwood
