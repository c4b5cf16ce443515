#include "core/io/nodal_fields.hpp"

#include "core/discretization/evaluator.hpp"
#include "core/io/vtk_cells.hpp"
#include "core/measures/problem_diagram.hpp"
#include "core/measures/si.hpp"

namespace lapwood {
namespace {

/// VTK's cells have evenly spaced nodes, so fields are taken from the Gauss-Lobatto nodes to those.
class EvenNodes {
 public:
  explicit EvenNodes(const Space& space)
      : space_(space),
        mapping_(space.mesh(), [&](CellShape shape) { return even_nodes(shape, space.degree()); }) {}

  Vector positions() {
    Vector coordinates(3 * space_.size());
    for_each_cell([&](std::span<const int> nodes) {
      for (std::size_t i = 0; i < nodes.size(); ++i)
        std::ranges::copy(mapping_.points()[i], &coordinates[3 * Index{nodes[i]}]);
    });
    return coordinates;
  }

  Vector values(const Space& of, View nodal) {
    if (&of == &space_ && of.degree() <= 2) return {nodal.begin(), nodal.end()};
    Vector values(space_.size());
    Basis basis(of, mapping_);
    for_each_cell([&](std::span<const int> nodes) {
      const Vector& local = basis.values(nodal);
      for (std::size_t i = 0; i < nodes.size(); ++i) values[nodes[i]] = local[i];
    });
    return values;
  }

  /// Returns a number or a vector at the nodes. Where it jumps between cells, a node has the mean of their
  /// values.
  NodalFields::Field averaged(const DerivedField& field, const Bindings& bindings) {
    const std::size_t count = field.components.size(), width = count == 1 ? 1 : 3;
    std::vector sums(width + 1, Vector(space_.size()));
    Evaluator evaluate(field.components, mapping_, bindings);
    for_each_cell([&](std::span<const int> nodes) {
      const std::vector<Vector>& local = evaluate();
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        for (std::size_t part = 0; part < count; ++part) sums[part][nodes[i]] += local[part][i];
        ++sums[width][nodes[i]];
      }
    });
    for (Vector& sum : sums) space_.sum_shared(sum);
    Vector values(width * space_.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = sums[i % width][i / width] / sums[width][i / width];
    return {field.name, std::move(values), static_cast<int>(width)};
  }

 private:
  template <class Visit>
  void for_each_cell(const Visit& visit) {
    for (Index cell = 0; cell < space_.mesh().cell_count; ++cell) {
      mapping_.move_to(cell);
      visit(space_.cell_nodes(cell));
    }
  }

  const Space& space_;
  Mapping mapping_;
};

void add_cells(const Space& space, NodalFields& nodal) {
  const Mesh& mesh = space.mesh();
  VtkCell kind;
  for (Index cell = 0; cell < mesh.cell_count; ++cell) {
    if (cell == 0 || cell == mesh.simplex_count) kind = vtk_cell(mesh.shape(cell), space.degree());
    for (const int node : kind.nodes) nodal.connectivity.push_back(space.cell_nodes(cell)[node]);
    nodal.offsets.push_back(static_cast<int>(nodal.connectivity.size()));
    nodal.types.push_back(kind.type);
  }
}

/// Numbers the regions of the mesh file and then those of the case. Where they overlap, the later one
/// applies.
void add_regions(const Problem& problem, const std::vector<Point>& centres, const std::vector<int>& zones,
                 NodalFields& nodal) {
  const auto add = [&](const std::string& name, const auto& holds) {
    nodal.region_names.push_back(name);
    nodal.regions.resize(centres.size());
    for (std::size_t cell = 0; cell < centres.size(); ++cell)
      if (holds(cell)) nodal.regions[cell] = static_cast<int>(nodal.region_names.size());
  };
  for (const Group& group : problem.domain.regions())
    if (std::ranges::count(problem.regions, group.name, &Region::name) == 0)
      add(group.name, [&](std::size_t cell) { return std::ranges::count(group.zones, zones[cell]) > 0; });
  for (const Region& region : problem.regions) {
    const Vector inside = region.where.evaluate(centres, 0, zones);
    add(region.name, [&](std::size_t cell) { return inside[cell] != 0; });
  }
}

void add_regions_and_rock(const Problem& problem, const Mesh& mesh, NodalFields& nodal) {
  // Uniform rock would only swell the files of a plain case.
  const bool wants_all = is_site(problem) || !problem.regions.empty();
  std::vector<RockFormula> formulas = rock_formulas(problem);
  std::erase_if(formulas, [&](const RockFormula& formula) {
    return formula.is_source || (!wants_all && formula.value.is_constant());
  });
  if (formulas.empty() && problem.domain.regions().empty()) return;
  std::vector<Point> centres;
  std::vector<int> zones;
  for (Index cell = 0; cell < mesh.cell_count; ++cell) {
    centres.push_back(mesh.centre(cell));
    zones.push_back(mesh.zone(cell));
  }
  add_regions(problem, centres, zones, nodal);
  for (RockFormula& formula : formulas) {
    std::ranges::replace(formula.name, ' ', '_');
    nodal.rock.push_back(
        {(problem.units ? "si." : "") + formula.name, formula.value.evaluate(centres, 0, zones)});
  }
}

}  // namespace

bool has_head_field(const Problem& problem) {
  return problem.heads && problem.find(ScalarNames::declared("head")) == nullptr &&
         std::ranges::count(problem.derived_fields, "head", &DerivedField::name) == 0;
}

NodalFields nodal_fields(const Discretization& discretization, const State& state,
                         const std::vector<NamedField>& more) {
  const Space& space = *discretization.spaces().scalar;
  EvenNodes even(space);
  NodalFields nodal;
  nodal.points = even.positions();
  add_cells(space, nodal);
  for (int block = 0; const Scalar& scalar : discretization.problem().scalars)
    nodal.fields.push_back(
        {scalar.names.field, even.values(space, discretization.layout().block(state.scalars, block++))});
  const KnownField pressure = discretization.flow().pressure(state.flow);
  nodal.fields.push_back({"pressure", even.values(*pressure.space, pressure.nodal())});
  const Bindings bindings = bindings_of(discretization, state);
  const VectorExpression velocity = discretization.model().velocity();
  nodal.fields.push_back(
      even.averaged({"velocity", {velocity.begin(), velocity.begin() + space.mesh().dimension}}, bindings));
  for (const DerivedField& field : discretization.problem().derived_fields)
    nodal.fields.push_back(even.averaged(field, bindings));
  if (const Problem& problem = discretization.problem(); has_head_field(problem)) {
    Vector head = nodal.fields[problem.scalars.size()].values;
    for (double& value : head) value = problem.heads->datum + value / problem.heads->weight;
    nodal.fields.push_back({"head", std::move(head)});
  }
  add_regions_and_rock(discretization.problem(), space.mesh(), nodal);
  for (const NamedField& field : more) nodal.fields.push_back({field.name, even.values(space, field.nodal)});
  return nodal;
}

Vector at_even_nodes(const Space& space, View nodal) { return EvenNodes(space).values(space, nodal); }

void add_si_fields(const Problem& problem, NodalFields& nodal) {
  const std::size_t count = problem.units ? nodal.fields.size() : 0;
  for (std::size_t i = 0; i < count; ++i) {
    const NodalFields::Field& field = nodal.fields[i];
    const Quantity what =
        field.name == "velocity" ? Quantity{Quantity::Kind::u} : Quantity::named(field.name);
    if (what.unit() == Quantity::Unit::none || (field.name == "head" && !has_head_field(problem))) continue;
    NodalFields::Field converted{"si." + field.name, field.values, field.components};
    std::ranges::transform(field.values, converted.values.begin(), to_si(problem, what));
    nodal.fields.push_back(std::move(converted));
  }
}

}  // namespace lapwood
