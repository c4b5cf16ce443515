#include "backends/sparse/low_order.hpp"

#include <algorithm>
#include <map>

#include "backends/sparse/stencil.hpp"
#include "core/fem/interpolation.hpp"
#include "core/mesh/geometry.hpp"

namespace lapwood::sparse {
namespace {

/// A corner of a subcell and its neighbours there span a simplex, on which the functions are linear. If the
/// subcell is itself a simplex, one Corner stands for all its corners.
struct Corner {
  /// These list the nodes in the element, the corner first, and the link between each two, or -1.
  std::array<int, 4> nodes{};
  std::array<std::array<int, 4>, 4> links{};

  /// The coefficients are taken from this Gauss point.
  Index point = 0;
};

/// The cuts divide an element into subcells. A link runs from one node to another, and stands for the matrix
/// entry between them. Links 2i and 2i + 1 are each other's reverse.
struct Cuts {
  std::vector<Corner> corners;
  std::vector<std::pair<int, int>> links;
  std::vector<std::vector<int>> links_from;
};

Cuts cuts_of(const Element& element, int points_per_axis, bool has_right_angles) {
  const CellShape shape = element.shape();
  const std::vector<Point> gauss = cell_quadrature(shape, points_per_axis).points;
  Cuts cuts;
  cuts.links_from.resize(element.size());
  std::map<std::pair<int, int>, int> numbers;
  const auto link = [&](int from, int to) {
    if (!numbers.contains({from, to}))
      for (const auto& ends : {std::pair(from, to), std::pair(to, from)}) {
        numbers[ends] = static_cast<int>(cuts.links.size());
        cuts.links_from[ends.first].push_back(numbers[ends]);
        cuts.links.push_back(ends);
      }
    return numbers[{from, to}];
  };
  for (const std::vector<LatticePoint>& small : subcells(shape, element.degree())) {
    const auto node = [&](int which) { return lattice_index(shape, element.degree(), small[which]); };
    Point centre{};
    for (int which = 0; which < shape.corners(); ++which)
      move_by(centre, 1.0 / shape.corners(), element.nodes()[node(which)]);
    for (int which = 0; which < (shape.is_simplex ? 1 : shape.corners()); ++which) {
      Corner corner{{node(which)}};
      // The middle of the corner's part lies at 0.5. A small shift avoids ties between Gauss points.
      const double towards_corner = shape.is_simplex ? 0 : 0.4;
      Point place = scaled(centre, 1 - towards_corner);
      move_by(place, towards_corner, element.nodes()[node(which)]);
      corner.point = std::ranges::min_element(
                         gauss, {}, [&](const Point& point) { return length(difference(point, place)); }) -
                     gauss.begin();
      for (int i = 1; i <= shape.dimension; ++i)
        corner.nodes[i] = node(shape.is_simplex ? (which + i) % shape.corners() : which ^ 1 << (i - 1));
      for (int i = 0; i <= shape.dimension; ++i)
        for (int j = 0; j <= shape.dimension; ++j)
          corner.links[i][j] =
              i == j || (has_right_angles && i * j > 0) ? -1 : link(corner.nodes[i], corner.nodes[j]);
      cuts.corners.push_back(corner);
    }
  }
  return cuts;
}

struct Coefficients {
  std::vector<Coefficient> masses;
  TensorCoefficient diffusivity{};
  VectorCoefficient velocity{};
};

Coefficients coefficients_of(const Form& form) {
  Coefficients coefficients;
  for (const Term& term : form.terms) {
    if (term.is_storage_or_reaction()) coefficients.masses.push_back(term.coefficient);
    if (term.role == Role::convection && term.test.is_value())
      coefficients.velocity[term.trial.derivative] = term.coefficient;
    if (term.role == Role::diffusion)
      coefficients.diffusivity[term.test.derivative][term.trial.derivative] = term.coefficient;
  }
  coefficients.velocity = at_points(coefficients.velocity, form.points_per_axis);
  return coefficients;
}

/// Adds a corner's integrals to the links, and to the masses of the cell's nodes.
void add_corner(const Corner& corner, CellShape shape, const Extrusion& extrusion,
                const std::vector<Point>& positions, const Coefficients& coefficients, Index point,
                MutableView links, MutableView masses) {
  const int dimension = shape.dimension;
  MappedPoint edges{{}, {{{}, {}, {0, 0, 1}}}};
  for (int i = 0; i < dimension; ++i)
    edges.tangents[i] = difference(positions[corner.nodes[i + 1]], positions[corner.nodes[0]]);
  double x = positions[corner.nodes[0]][0];
  for (int i = 0; i < dimension; ++i) x += edges.tangents[i][0] / (dimension + 1);
  const double volume = extrusion.at(x) * std::abs(edges.determinant()) / shape.corners() /
                        (shape.is_simplex ? dimension * (dimension - 1) : 1);
  // A corner of 180 degrees in a quadrilateral spans no area.
  constexpr double least_sine = 1e-8;
  double product_of_edges = 1;
  for (int i = 0; i < dimension; ++i) product_of_edges *= length(edges.tangents[i]);
  if (std::abs(edges.determinant()) <= least_sine * product_of_edges) return;
  std::array<Point, 4> gradients{};
  std::ranges::copy(edges.inverse(), gradients.begin() + 1);
  for (int i = 1; i <= dimension; ++i) move_by(gradients[0], -1, gradients[i]);
  const Point velocity = value_at(coefficients.velocity, point);
  const std::array rows{value_at(coefficients.diffusivity[0], point),
                        value_at(coefficients.diffusivity[1], point),
                        value_at(coefficients.diffusivity[2], point)};
  for (int i = 0; i <= dimension; ++i) {
    Point flux = scaled(combine(rows, gradients[i]), shape.is_simplex ? shape.corners() : 1);
    if (i == 0 || shape.is_simplex) {
      move_by(flux, 1, velocity);
      for (const Coefficient& mass : coefficients.masses) masses[corner.nodes[i]] += mass[point] * volume;
    }
    for (int j = 0; j <= dimension; ++j)
      if (corner.links[i][j] >= 0) links[corner.links[i][j]] += volume * dot(flux, gradients[j]);
  }
}

/// Adds the least diffusion that keeps convection from making the entry of either direction positive.
void upwind(MutableView links) {
  for (std::size_t link = 0; link < links.size(); link += 2) {
    double &there = links[link], &back = links[link + 1];
    const double diffusion = std::clamp(std::max(there, back), 0.0, std::abs(there - back) / 2);
    there -= diffusion;
    back -= diffusion;
  }
}

/// Holds for every cell the values of its links, and then the masses of its nodes.
class CellLinks {
 public:
  explicit CellLinks(const Form& form) : space_(*form.test.space(0)), mesh_(space_.mesh()) {
    if (mesh_.simplex_count > 0) cuts_[0] = cuts_of(space_.element(0), form.points_per_axis, false);
    if (mesh_.simplex_count < mesh_.cell_count)
      cuts_[1] = cuts_of(space_.element(mesh_.cell_count - 1), form.points_per_axis, mesh_.is_box());
    numbers_.resize(first_of(mesh_.cell_count));
    const Coefficients coefficients = coefficients_of(form);
    constexpr Index fewest_cells = 1024;
    parallel_ranges(mesh_.cell_count, fewest_cells, [&](Index begin, Index end) {
      Mapping nodes(mesh_, [&](CellShape shape) { return Element::of(shape, space_.degree()).nodes(); });
      for (Index cell = begin; cell < end; ++cell) {
        nodes.move_to(cell);
        const MutableView own = MutableView(numbers_).subspan(first_of(cell)),
                          links = own.first(cuts(cell).links.size());
        for (const Corner& corner : cuts(cell).corners)
          add_corner(corner, mesh_.shape(cell), mesh_.extrusion, nodes.points(), coefficients,
                     cell * points_per_cell(mesh_, form.points_per_axis) + corner.point, links,
                     own.subspan(links.size()));
        upwind(links);
      }
    });
  }

  /// Adds the links from one node of a cell, and the diagonal entry that makes them sum to the node's mass.
  void add_row(Index cell, int local, RowSum& row) const {
    const auto nodes = space_.cell_nodes(cell);
    const Cuts& cut = cuts(cell);
    const double* const own = &numbers_[first_of(cell)];
    double diagonal = own[cut.links.size() + local];
    for (const int link : cut.links_from[local]) {
      row.add(nodes[cut.links[link].second], own[link]);
      diagonal -= own[link];
    }
    row.add(nodes[local], diagonal);
  }

 private:
  const Cuts& cuts(Index cell) const { return cuts_[cell < mesh_.simplex_count ? 0 : 1]; }
  Index first_of(Index cell) const {
    const auto count = [](const Cuts& cut) { return std::ssize(cut.links) + std::ssize(cut.links_from); };
    return mesh_.offset(cell, count(cuts_[0]), count(cuts_[1]));
  }

  const Space& space_;
  const Mesh& mesh_;
  std::array<Cuts, 2> cuts_;
  Vector numbers_;
};

}  // namespace

Matrix low_order_matrix(const Form& form) {
  const Space& space = *form.test.space(0);
  const CellLinks links(form);
  const CellsOfNodes cells(space);
  Matrix matrix = by_rows(space.size(), space.size(), [&](Index begin, Index end, Matrix& part) {
    RowSum row(space.size());
    for (Index node = begin; node < end; ++node) {
      for (const auto& [cell, local] : cells[node]) links.add_row(cell, local, row);
      row.end_row(part);
    }
  });
  for (const MatrixEntry& entry : *form.wall_entries)
    matrix.values[matrix.place_of(entry.row, entry.row)] += entry.value;
  return matrix;
}

}  // namespace lapwood::sparse
