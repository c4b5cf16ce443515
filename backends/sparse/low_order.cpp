#include "backends/sparse/low_order.hpp"

#include <algorithm>
#include <map>

#include "core/fem/interpolation.hpp"
#include "core/mesh/geometry.hpp"

namespace lapwood::sparse {
namespace {

/// A corner of a small cell and its neighbours there. They span a simplex, on which the functions are linear.
struct Corner {
  /// Nodes of the element, the corner first, and the link between each two, or -1.
  std::array<int, 4> nodes{};
  std::array<std::array<int, 4>, 4> links{};

  /// The Gauss point that gives the coefficients.
  Index point = 0;
};

/// How an element is cut up. A link runs from its first node to its second, and stands for the entry there.
/// Links 2i and 2i + 1 are each other's reverse.
struct Cuts {
  std::vector<Corner> corners;
  std::vector<std::pair<int, int>> links;
};

Cuts cuts_of(const Element& element, int points_per_axis, bool has_right_angles) {
  const CellShape shape = element.shape();
  const std::vector<Point> gauss = cell_quadrature(shape, points_per_axis).points;
  Cuts cuts;
  std::map<std::pair<int, int>, int> numbers;
  const auto link = [&](int from, int to) {
    if (!numbers.contains({from, to}))
      for (const auto& ends : {std::pair(from, to), std::pair(to, from)}) {
        numbers[ends] = static_cast<int>(cuts.links.size());
        cuts.links.push_back(ends);
      }
    return numbers[{from, to}];
  };
  for (const std::vector<LatticePoint>& small : subcells(shape, element.degree())) {
    const auto node = [&](int which) { return lattice_index(shape, element.degree(), small[which]); };
    Point centre{};
    for (int which = 0; which < shape.corners(); ++which)
      move_by(centre, 1.0 / shape.corners(), element.nodes()[node(which)]);
    for (int which = 0; which < shape.corners(); ++which) {
      Corner corner{{node(which)}};
      // The middle of the corner's share would lie halfway; a little off that, two Gauss points do not tie.
      constexpr double towards_corner = 0.4;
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
    if (term.role == Role::convection) coefficients.velocity[term.trial.derivative] = term.coefficient;
    if (term.role == Role::diffusion)
      coefficients.diffusivity[term.test.derivative][term.trial.derivative] = term.coefficient;
  }
  coefficients.velocity = at_points(coefficients.velocity, form.points_per_axis);
  return coefficients;
}

/// Adds to the links, and returns the corner's share of the volume.
double add_corner(const Corner& corner, CellShape shape, const std::vector<Point>& positions,
                  const Coefficients& coefficients, Index point, Vector& links) {
  const int dimension = shape.dimension;
  MappedPoint edges{{}, {{{}, {}, {0, 0, 1}}}};
  for (int i = 0; i < dimension; ++i)
    edges.tangents[i] = difference(positions[corner.nodes[i + 1]], positions[corner.nodes[0]]);
  const double volume =
      std::abs(edges.determinant()) / shape.corners() / (shape.is_simplex ? dimension * (dimension - 1) : 1);
  // A straight corner of a quadrilateral spans nothing.
  constexpr double least_sine = 1e-8;
  double product_of_edges = 1;
  for (int i = 0; i < dimension; ++i) product_of_edges *= length(edges.tangents[i]);
  if (std::abs(edges.determinant()) <= least_sine * product_of_edges) return 0;
  std::array<Point, 4> gradients{};
  std::ranges::copy(edges.inverse(), gradients.begin() + 1);
  for (int i = 1; i <= dimension; ++i) move_by(gradients[0], -1, gradients[i]);
  const std::array rows{value_at(coefficients.diffusivity[0], point),
                        value_at(coefficients.diffusivity[1], point),
                        value_at(coefficients.diffusivity[2], point)};
  for (int i = 0; i <= dimension; ++i) {
    Point flux = combine(rows, gradients[i]);
    if (i == 0) move_by(flux, 1, value_at(coefficients.velocity, point));
    for (int j = 0; j <= dimension; ++j)
      if (corner.links[i][j] >= 0) links[corner.links[i][j]] += volume * dot(flux, gradients[j]);
  }
  return volume;
}

}  // namespace

Matrix low_order_matrix(const Form& form) {
  const Space& space = *form.test.space(0);
  const Mesh& mesh = space.mesh();
  const Coefficients coefficients = coefficients_of(form);
  Mapping mapping(mesh, [&](CellShape shape) { return Element::of(shape, space.degree()).nodes(); });
  std::vector<MatrixEntry> entries;
  Vector diagonal(space.size()), links;
  Cuts cuts;
  for (Index cell = 0; cell < mesh.cell_count; ++cell) {
    if (cell == 0 || cell == mesh.simplex_count) {
      cuts = cuts_of(space.element(cell), form.points_per_axis, mesh.is_box());
      entries.reserve(mesh.cell_count * cuts.links.size() + space.size());
    }
    mapping.move_to(cell);
    const auto nodes = space.cell_nodes(cell);
    const Index first_point = cell * points_per_cell(mesh, form.points_per_axis);
    links.assign(cuts.links.size(), 0.0);
    for (const Corner& corner : cuts.corners) {
      const Index point = first_point + corner.point;
      const double volume =
          add_corner(corner, mesh.shape(cell), mapping.points(), coefficients, point, links);
      for (const Coefficient& mass : coefficients.masses)
        diagonal[nodes[corner.nodes[0]]] += mass[point] * volume;
    }
    for (std::size_t link = 0; link < links.size(); ++link) {
      const double reverse = links[link ^ 1U];
      const double upwinding =
          std::clamp(std::max(links[link], reverse), 0.0, std::abs(links[link] - reverse) / 2);
      const auto [from, to] = cuts.links[link];
      entries.push_back({nodes[from], nodes[to], links[link] - upwinding});
      diagonal[nodes[from]] -= entries.back().value;
    }
  }
  for (const MatrixEntry& entry : *form.wall_entries) diagonal[entry.row] += entry.value;
  for (Index node = 0; node < space.size(); ++node) entries.push_back({node, node, diagonal[node]});
  return from_entries(space.size(), space.size(), entries);
}

}  // namespace lapwood::sparse
