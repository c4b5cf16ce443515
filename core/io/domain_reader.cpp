#include "core/io/domain_reader.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/io/input_files.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// One value for every axis, or a list with one for each.
const Node& along(const Node& node, int axis, int dimension) {
  if (!node.is_list()) return node;
  if (std::ssize(node.children) != dimension)
    refuse(node, fmt::format("does not fit a box of {} dimensions", dimension),
           fmt::format("give one value or {}; a 3D box has three entries in mesh.size", dimension));
  return node.children[axis];
}

double read_grading(const Node& node, const ValueReader& read) {
  constexpr double strongest = 8;
  const double grading = read.number(node);
  if (grading < 0 || grading > strongest)
    refuse(node, "is out of range",
           fmt::format("give 0 for a uniform mesh, and at most {}; 1 to 3 is usual", strongest));
  return grading;
}

/// The choices of mesh.periodic are the three axes, true and false.
constexpr int periodic_as_in_file = 3;

std::optional<Origin> read_periodic_flag(const Node& node, const ValueReader& read) {
  if (!node) return std::nullopt;
  const int choice = node.is_scalar() ? read.choice(node, "mesh.periodic") : 0;
  if (choice < 3 && read.is_clean())
    refuse(node, "is for a box, but the mesh comes from a file",
           "write 'periodic: true' to join the sides that its $Periodic section pairs");
  return choice == periodic_as_in_file ? std::optional(node.origin) : std::nullopt;
}

Box read_box(const Node& mesh, const ValueReader& read) {
  const Node& shape = mesh["size"].is_list() ? mesh["size"] : mesh["cells"];
  Box box{.dimension = shape.children.size() == 3 ? 3 : 2};
  for (int axis = 0; axis < box.dimension; ++axis) {
    read.attempt([&] {
      box.cells[axis] = read.integer(along(required(mesh, "cells", "32"), axis, box.dimension), 1);
    });
    if (mesh["size"])
      read.attempt([&] { box.size[axis] = read.positive(along(mesh["size"], axis, box.dimension)); });
    if (mesh["grading"])
      read.attempt(
          [&] { box.grading[axis] = read_grading(along(mesh["grading"], axis, box.dimension), read); });
  }
  for (const Node& name : items_of(mesh["periodic"])) {
    const int choice = read.choice(name, "mesh.periodic");
    if (choice == periodic_as_in_file)
      refuse(name, "is for a mesh from a file", "name the axes, as in 'periodic: x'");
    if (choice < 3) box.periodic[std::min(choice, box.dimension - 1)] = true;
  }
  return box;
}

/// Equal cells that fill the box round the domain, with x running fastest and the top layer first.
NamedGrid cell_array(const Node& table, const Vector& numbers, const std::vector<int>& counts,
                     const Domain& domain, double length) {
  double expected = 1;
  for (const int count : counts) expected *= count;
  if (static_cast<double>(numbers.size()) != expected)
    refuse(table["cells"],
           fmt::format("makes {:.0f} cells, but the file has {} numbers", expected, numbers.size()),
           "give one number for each cell");
  NamedGrid named{
      {}, counts.size() == 2 ? std::vector<std::string>{"x", "z"} : std::vector<std::string>{"x", "y", "z"}};
  for (std::size_t axis = 0; axis < counts.size(); ++axis) {
    Vector& centres = named.grid.axes.emplace_back();
    for (int cell = 0; cell < counts[axis]; ++cell)
      centres.push_back(length * (domain.lower()[axis] + domain.size()[axis] * (cell + 0.5) / counts[axis]));
  }
  const Index layer = std::ssize(numbers) / counts.back();
  for (auto end = numbers.end(); end != numbers.begin(); end -= layer)
    named.grid.values.insert(named.grid.values.end(), end - layer, end);
  return named;
}

void check_coverage(const Node& table, const std::string& axis, const Vector& ticks,
                    std::pair<double, double> range, bool is_stepped, std::vector<std::string>& warnings) {
  const auto [from, to] = range;
  if (ticks.size() == 1) return;
  const std::string extent = fmt::format("has {} from {:.6g} to {:.6g}, and the domain from {:.6g} to {:.6g}",
                                         axis, ticks.front(), ticks.back(), from, to);
  if (ticks.front() >= to || ticks.back() <= from)
    refuse(table["file"], extent, "check the units; 'top' gives the depth of the domain's top");
  if (2 * ticks.front() - ticks[1] > from || (!is_stepped && 2 * ticks.back() - ticks[ticks.size() - 2] < to))
    warnings.push_back(
        fmt::format("the table '{}' {}; beyond its ends the outermost values hold", table.name, extent));
}

Expression read_table(const Node& table, const Node& document, const Domain& domain, const ValueReader& read,
                      std::vector<std::string>& warnings) {
  const Node& name = required(table, "file", "log.csv");
  const int dimension = domain.dimension();
  const double length = read.units().length;
  std::vector<int> counts;
  for (int axis = 0; axis < dimension && table["cells"]; ++axis)
    counts.push_back(read.integer(along(table["cells"], axis, dimension), 1));
  const std::string options = fmt::format("{} {} {} {} {} {}", table.name, to_flow_text(table), counts,
                                          length, domain.lower(), domain.size());
  const auto named = load_grid(path_of(name, document), name.origin, options, [&](CsvFile csv) {
    NamedGrid result =
        table["cells"]
            ? cell_array(table, read_numbers(std::move(csv)), counts, domain, length)
            : read_grid(std::move(csv),
                        table["column"] ? std::optional(read_string(table["column"])) : std::nullopt,
                        name.origin);
    const int usual = result.axes.size() == 1 ? 0 : 1;
    result.grid.interpolation = static_cast<Grid::Interpolation>(
        table["interpolation"] ? read.choice(table["interpolation"], "tables.*.interpolation") : usual);
    result.grid.name = table.name;
    result.grid.axis_names = result.axes;
    return result;
  });

  Point upper = domain.lower();
  move_by(upper, 1, domain.size());
  const double surface = length * upper[dimension - 1] + (table["top"] ? read.number(table["top"]) : 0);
  std::vector<Expression> coordinates;
  for (const std::string& axis : named->axes) {
    const Expression coordinate = read.formula(Node::scalar(axis == "depth" ? "z" : axis));
    const Expression& added = coordinates.emplace_back(axis == "depth" ? surface - coordinate : coordinate);
    if (axis != "t")
      check_coverage(table, axis, named->grid.axes[coordinates.size() - 1],
                     std::minmax({added(domain.lower()), added(upper)}),
                     named->grid.interpolation == Grid::Interpolation::step, warnings);
  }
  return Expression::lookup({named, &named->grid}, coordinates);
}

}  // namespace

Domain read_domain(const Node& document, const ValueReader& read) {
  const Node& mesh = section(required(document, "mesh", "{cells: 32}"));
  Domain domain;
  if (mesh["file"]) {
    for (const char* key : {"size", "cells", "grading"})
      if (mesh[key])
        read.attempt([&] {
          refuse(mesh[key], "is for a box, but the mesh comes from a file",
                 "remove it; mesh.refine makes such a mesh finer");
        });
    domain.file = load_mesh(path_of(mesh["file"], document), mesh["file"].origin,
                            read_periodic_flag(mesh["periodic"], read));
    domain.box.dimension = domain.file->piece.dimension;
  } else {
    domain.box = read_box(mesh, read);
  }
  return domain.refined(mesh["refine"] ? read.integer(mesh["refine"], 0, 10) : 0);
}

void read_tables(const Node& document, const Domain& domain, ValueReader& read,
                 std::vector<std::string>& warnings) {
  for (const Node& table : section(document["tables"]).children) {
    Expression field = 1;
    read.attempt([&] {
      if (!is_free_name(table.name) || read.knows(table.name))
        throw InputError(
            table.origin, fmt::format("'{}' cannot name a table", table.name),
            "use letters, digits and '_', and not the name of a parameter, coordinate or function");
      field = read_table(table, document, domain, read, warnings);
    });
    read.define_field(table.name, field);
  }
}

std::optional<int> find_group(const std::vector<Group>& groups, const std::string& name) {
  auto found = std::ranges::find(groups, name, &Group::name);
  if (found == groups.end())
    found = std::ranges::find(groups, lower_case(name),
                              [](const Group& group) { return lower_case(group.name); });
  if (found == groups.end())
    found = std::ranges::find_if(
        groups, [&](const Group& group) { return group.number > 0 && std::to_string(group.number) == name; });
  return found == groups.end() ? std::nullopt : std::optional(static_cast<int>(found - groups.begin()));
}

void require_groups(const Domain& domain, const std::string& name, const Origin& origin) {
  if (!domain.is_box() && domain.file->has_lost_names)
    throw InputError(
        origin,
        fmt::format(
            "'{}' cannot be found: the mesh names physical groups, but its elements are in no physical group",
            name),
        "MSH 2.2 loses the groups under Mesh.SaveAll or -save_all; leave that out, or save as 4.1");
}

std::vector<std::string> names_of(const std::vector<Group>& groups) {
  std::vector<std::string> names(groups.size());
  std::ranges::transform(groups, names.begin(), &Group::name);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

}  // namespace lapwood
