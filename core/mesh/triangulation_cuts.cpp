// These functions make a triangulation follow a jump. Moving the vertices that lie near it avoids most of the
// slivers that splitting alone would leave (Labelle and Shewchuk 2007).
#include <cmath>
#include <utility>

#include "core/mesh/triangulation.hpp"

namespace lapwood {

/// Returns the edges whose higher vertex is `first_vertex` or above.
std::vector<Triangulation::Segment> Triangulation::segments(int first_vertex) const {
  std::vector<Segment> all;
  for (int high = first_vertex; high < vertex_count(); ++high) {
    const Index first = std::ssize(all);
    for (const Index cell : cells_at_[high])
      for (const int low : corners(cell))
        if (low < high &&
            std::ranges::count(all.begin() + first, all.end(), Edge{low, high}, &Segment::edge) == 0)
          all.push_back({{low, high}, cell});
  }
  return all;
}

/// Returns one crossing for each edge on which the label changes, as a share of the edge.
std::vector<std::pair<Triangulation::Edge, double>> Triangulation::crossings(
    const Sides& sides, const std::vector<Segment>& segments) const {
  // A crossing within least_share of a vertex would leave a sliver, and is left to finer cells. Probes at the
  // ends of the pieces find thin beds, and the halvings locate a crossing to round-off.
  constexpr double least_share = 1e-3;
  // Round-off would decide on an edge along the jump, so the probes lie a little inside one of its cells.
  constexpr double off_edge = 1e-6;
  constexpr int pieces = 8, halvings = 48;
  const auto probe = [](int which) { return std::lerp(least_share, 1 - least_share, 1.0 * which / pieces); };
  std::vector<Point> points;
  std::vector<int> zones;
  const auto add_point = [&](const Segment& segment, double share, double inwards) {
    const Simplex& cell = cells_[segment.cell];
    const Point on_edge = points.emplace_back(position_on(cell, segment.edge, share));
    for (int corner = 0; corner < corner_count_; ++corner)
      move_by(points.back(), inwards, difference(cell.positions[corner], on_edge));
    zones.push_back(root_->zone(cells_[segment.cell].root));
  };
  const auto evaluate = [&] { return sides(std::exchange(points, {}), std::exchange(zones, {})); };

  struct Bracket {
    Segment segment;
    Interval shares;
    double lower_side;
  };
  std::vector<Bracket> brackets;
  constexpr Index batch = 1024;
  for (Index first = 0; first < std::ssize(segments); first += batch) {
    const auto part = std::span(segments).subspan(first, std::min(batch, std::ssize(segments) - first));
    for (const Segment& segment : part)
      for (int which = 0; which <= pieces; ++which) add_point(segment, probe(which), off_edge);
    const Vector found = evaluate();
    for (const double* side = found.data(); const Segment& segment : part) {
      // The search goes from the middle outwards, so that many crossings take few passes.
      for (const int piece : {3, 4, 2, 5, 1, 6, 0, 7})
        if (std::islessgreater(side[piece], side[piece + 1])) {
          brackets.push_back({segment, {probe(piece), probe(piece + 1)}, side[piece]});
          break;
        }
      side += pieces + 1;
    }
  }
  for (int halving = 0; halving < halvings && !brackets.empty(); ++halving) {
    for (const Bracket& bracket : brackets) add_point(bracket.segment, bracket.shares.middle(), 0);
    const Vector found = evaluate();
    for (std::size_t i = 0; auto& [segment, shares, lower_side] : brackets)
      (found[i++] == lower_side ? shares.lower : shares.upper) = shares.middle();
  }
  std::vector<std::pair<Edge, double>> places;
  places.reserve(brackets.size());
  for (const Bracket& bracket : brackets) places.emplace_back(bracket.segment.edge, bracket.shares.middle());
  return places;
}

bool Triangulation::lies_on_wall(const Simplex& cell, const Edge& edge) const {
  for (int corner = 0; corner < corner_count_; ++corner)
    if (std::ranges::count(edge, cell.vertices[corner]) == 0 &&
        root_walls_.contains({cell.root, cell.root_sides[corner]}))
      return true;
  return false;
}

/// A vertex on a wall, on a periodic side or between two rocks must stay, as must those of a curved mesh.
bool Triangulation::can_move(int vertex) const {
  const Simplex& first = cells_[cells_at_[vertex][0]];
  const Point& position = first.positions[first.corner_of(vertex)];
  return root_->geometry_degree == 1 && std::ranges::all_of(cells_at_[vertex], [&](Index index) {
           const Simplex& cell = cells_[index];
           const Point& own = cell.positions[cell.corner_of(vertex)];
           return !lies_on_wall(cell, {vertex, vertex}) && cell.rock == first.rock &&
                  length(difference(own, position)) < diameter(index) / 2;
         });
}

bool Triangulation::try_to_move(int vertex, const Point& to) {
  constexpr double least_share_of_volume = 0.4;
  for (const Index index : cells_at_[vertex]) {
    std::array<Point, 4> moved = cells_[index].positions;
    moved[cells_[index].corner_of(vertex)] = to;
    if (!(volume_of(moved) > least_share_of_volume * volume_of(cells_[index].positions))) return false;
  }
  for (const Index index : cells_at_[vertex]) cells_[index].positions[cells_[index].corner_of(vertex)] = to;
  return true;
}

void Triangulation::move_vertices_onto(const Sides& sides) {
  // A vertex moves by at most this share of an edge.
  constexpr double farthest = 0.3;
  std::multimap<double, std::pair<int, Point>> moves;
  for (const auto& [edge, share] : crossings(sides, segments(0)))
    if (const double nearer = std::min(share, 1 - share); nearer < farthest)
      moves.insert(
          {nearer, {edge[share < 0.5 ? 0 : 1], position_on(cells_[cells_round(edge)[0]], edge, share)}});
  std::set<int> moved;
  for (const auto& [share, move] : moves)
    if (const auto& [vertex, place] = move;
        !moved.contains(vertex) && can_move(vertex) && try_to_move(vertex, place))
      moved.insert(vertex);
}

void Triangulation::tell_rocks_apart(const Sides& sides) {
  std::vector<Point> centres;
  std::vector<int> zones;
  for (Index cell = 0; cell < cell_count(); ++cell) {
    centres.push_back(centre(cell));
    zones.push_back(root_->zone(cells_[cell].root));
  }
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> rocks;
  for (std::size_t i = 0; const double side : sides(centres, zones)) {
    std::size_t& rock = cells_[i++].rock;
    rock = rocks.try_emplace({rock, std::hash<double>{}(side)}, rocks.size()).first->second;
  }
}

/// Returns whether a split would leave a cell so flat that solves lose their digits there, as cuts of cuts
/// may. Such a crossing is left to finer cells.
bool Triangulation::would_flatten(const Edge& edge, double share) const {
  constexpr double flattest = 1e-6;
  return std::ranges::any_of(cells_round(edge), [&](Index cell) {
    return share * volume_of(cells_[cell].positions) < flattest * std::pow(diameter(cell), root_->dimension);
  });
}

void Triangulation::split_crossing_edges(const Sides& sides, Index most_cells, bool on_walls_only) {
  // A pass halves the crossings that are left on an edge.
  constexpr int most_passes = 10;
  for (int pass = 0, first_new = 0;
       pass < most_passes && first_new < vertex_count() && cell_count() < most_cells; ++pass) {
    std::vector<Segment> fresh = segments(std::exchange(first_new, static_cast<int>(vertex_count())));
    std::erase_if(fresh, [&](const Segment& segment) {
      return on_walls_only && std::ranges::none_of(cells_round(segment.edge), [&](Index cell) {
               return lies_on_wall(cells_[cell], segment.edge);
             });
    });
    for (const auto& [edge, share] : crossings(sides, fresh))
      if (!would_flatten(edge, std::min(share, 1 - share))) split(edge, share);
  }
}

void Triangulation::cut(const Sides& sides, Index most_cells) {
  move_vertices_onto(sides);
  split_crossing_edges(sides, most_cells, false);
  tell_rocks_apart(sides);
}

void Triangulation::cut_walls(const Sides& sides, Index most_cells) {
  split_crossing_edges(sides, most_cells, true);
}

}  // namespace lapwood
