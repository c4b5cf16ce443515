#include "core/case/domain_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <functional>
#include "core/case/input_files.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

double read_grading(const Node& node, const ValueReader& read) {
  // With a stronger grading the wall cells are under a millionth of the inner ones.
  constexpr double strongest = 8;
  const double grading = read.number(node);
  if (grading < 0 || grading > strongest)
    refuse(node, "is out of range",
           fmt::format("give 0 for a uniform mesh, and at most {}; 1 to 3 is usual", strongest));
  return grading;
}

std::optional<Origin> read_periodic_flag(const Node& node, const ValueReader& read) {
  if (!node) return std::nullopt;
  const Periodic choice = node.is_scalar() ? read.choice(node, periodicities) : Periodic::x;
  if (choice != Periodic::as_in_file && choice != Periodic::no && read.is_clean())
    refuse(node, "is for a box, but the mesh comes from a file",
           "write 'periodic: true' to join the sides that its $Periodic section pairs");
  return choice == Periodic::as_in_file ? std::optional(node.origin) : std::nullopt;
}

/// Returns the grid lines that a case lists along an axis. In 2D, y is another name for z.
const Node& lines_along(const Node& mesh, int axis, int dimension) {
  const Node& lines = section(mesh["lines"]);
  if (dimension == 2 && lines["y"] && lines["z"])
    refuse(lines["y"], "is given with z, but in 2D y is another name for z", "give mesh.size three sides");
  return axis == 0 ? lines["x"] : axis == 1 && (dimension == 3 || lines["y"]) ? lines["y"] : lines["z"];
}

void read_lines(const Node& lines, const Node& mesh, const ValueReader& read, int axis, Box& box) {
  Vector places;
  for (const Node& line : items_of(lines)) places.push_back(read.number(line));
  if (!read.is_clean()) return;
  if (std::ranges::adjacent_find(places, std::greater_equal{}) != places.end() ||
      places.size() < (mesh["size"] ? 1 : 2))
    refuse(lines, "is no ascending list", "list the coordinates from the lowest to the highest, each once");
  if (!mesh["origin"] && (!mesh["size"] || places.back() - places[0] == box.size[axis]))
    box.origin[axis] = places[0];
  if (!mesh["size"]) box.size[axis] = places.back() - box.origin[axis];
  // A side that is the sum of an origin and a size differs from its line by round-off.
  const double lower = box.origin[axis], upper = lower + box.size[axis], slack = 1e-12 * box.size[axis];
  if (places[0] < lower - slack || places.back() > upper + slack)
    refuse(lines, fmt::format("leaves the box, which spans {:g} to {:g}", lower, upper),
           "correct mesh.origin and mesh.size, or leave them out");
  std::erase_if(places, [&](double place) { return place < lower + slack || place > upper - slack; });
  places.insert(places.begin(), lower);
  places.push_back(upper);
  box.set_vertices(axis, std::move(places));
}

void read_extrusion(const Node& mesh, const ValueReader& read, Domain& domain) {
  const Node &axisymmetric = mesh["axisymmetric"], &plane = mesh["plane"], &thickness = mesh["thickness"];
  if (axisymmetric) domain.extrusion.is_axisymmetric = read.flag(axisymmetric);
  if (plane) domain.is_plan_view = read.choice(plane, is_plan_view_by);
  if (thickness) domain.extrusion.thickness = read.positive(thickness);
  if (!read.is_clean()) return;
  if (domain.dimension() == 3 && (domain.extrusion.is_given() || domain.is_plan_view))
    refuse(thickness             ? thickness
           : domain.is_plan_view ? plane
                                 : axisymmetric,
           "is for a mesh in a plane, but this one is 3D", "remove it");
  if (!domain.extrusion.is_axisymmetric) return;
  if (thickness || domain.is_plan_view)
    refuse(thickness ? thickness : plane, "conflicts with mesh.axisymmetric", "keep one of the two");
  // A mesher leaves the points of the axis this far from it, as a share of the radius.
  constexpr double round_off = 1e-9;
  if (domain.lower()[0] < -round_off * domain.size()[0] || domain.box.periodic[0])
    refuse(axisymmetric, "makes x the radius, which cannot be negative or periodic",
           "let the mesh begin at x = 0 or beyond");
}

Box read_box(const Node& mesh, const ValueReader& read) {
  const Node& shape = mesh["size"].is_list()    ? mesh["size"]
                      : mesh["cells"].is_list() ? mesh["cells"]
                                                : mesh["origin"];
  const bool lists_three_axes = !shape.is_list() && mesh["lines"]["y"] && mesh["lines"]["z"];
  Box box{.dimension = shape.children.size() == 3 || lists_three_axes ? 3 : 2};
  for (int axis = 0; axis < box.dimension; ++axis) {
    const Node& lines = lines_along(mesh, axis, box.dimension);
    if (!lines)
      read.attempt([&] {
        box.cells[axis] = read.integer(along(required(mesh, "cells", "32"), axis, box.dimension), 1);
      });
    if (mesh["size"])
      read.attempt([&] { box.size[axis] = read.positive(along(mesh["size"], axis, box.dimension)); });
    if (mesh["origin"])
      read.attempt([&] { box.origin[axis] = read.number(along(mesh["origin"], axis, box.dimension)); });
    if (mesh["grading"])
      read.attempt(
          [&] { box.grading[axis] = read_grading(along(mesh["grading"], axis, box.dimension), read); });
    if (lines) read.attempt([&] { read_lines(lines, mesh, read, axis, box); });
  }
  for (const Node& name : items_of(mesh["periodic"])) {
    const Periodic choice = read.choice(name, periodicities);
    if (choice == Periodic::as_in_file)
      refuse(name, "is for a mesh from a file", "name the axes, as in 'periodic: x'");
    if (choice != Periodic::no)
      box.periodic[choice == Periodic::x ? 0 : choice == Periodic::y ? 1 : box.dimension - 1] = true;
  }
  return box;
}

void require_facets(const Group& wall, int dimension, const Origin& origin) {
  if (wall.not_embedded)
    throw InputError(
        origin,
        fmt::format(
            "at {} the group '{}' runs through the cells, and not along their sides: it is not embedded",
            describe_point(*wall.not_embedded, dimension), wall.name),
        fmt::format("embed it in Gmsh with '{};', or with BooleanFragments",
                    dimension == 2 ? "Curve{...} In Surface{...}" : "Surface{...} In Volume{...}"));
  if (wall.size > 0 || wall.number == 0) return;
  if (wall.is_paired)
    throw InputError(origin, fmt::format("'{}' is a periodic side, and so no wall", wall.name),
                     "remove its conditions, or mesh.periodic");
  throw InputError(origin, fmt::format("the group '{}' touches no cell of the mesh", wall.name),
                   fmt::format("add the part that it bounds to a Physical {}, or Gmsh leaves that out",
                               dimension == 2 ? "Surface" : "Volume"));
}

}  // namespace

const Node& along(const Node& node, int axis, int dimension) {
  if (!node.is_list()) return node;
  if (std::ssize(node.children) != dimension)
    refuse(node, fmt::format("does not fit a box of {} dimensions", dimension),
           fmt::format("give one value or {}; a 3D box has three entries in mesh.size", dimension));
  return node.children[axis];
}

Domain read_domain(const Node& document, const ValueReader& read) {
  const Node& mesh = section(required(document, "mesh", "{cells: 32}"));
  Domain domain;
  if (mesh["file"]) {
    for (const char* key : {"size", "cells", "grading", "origin", "lines"})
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
  read.attempt([&] { read_extrusion(mesh, read, domain); });
  return domain;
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

int require_wall(const Domain& domain, const std::string& name, const Origin& origin) {
  const std::vector<Group> walls = domain.walls();
  if (name != "unnamed") require_groups(domain, name, origin);
  if (const auto found = find_group(walls, name)) {
    require_facets(walls[*found], domain.dimension(), origin);
    return *found;
  }
  const std::vector<std::string> sides = box_side_names(domain.dimension());
  if (domain.is_box() && std::ranges::count(sides, lower_case(name)) > 0)
    throw InputError(origin, fmt::format("'{}' is a periodic side, and so no wall", name),
                     "remove its conditions, or its axis from mesh.periodic");
  const char* const needs =
      domain.dimension() == 3 ? "a Physical Surface" : "a Physical Curve, and a solid a Physical Volume";
  throw InputError(
      origin, fmt::format("the mesh has no wall '{}'", name),
      suggest(name, names_of(walls)) + "; or select a part of the boundary with 'where'" +
          (domain.is_box() ? ""
                           : fmt::format(". In this {}D mesh a wall needs {}", domain.dimension(), needs)));
}

std::vector<std::string> names_of(const std::vector<Group>& groups) {
  std::vector<std::string> names(groups.size());
  std::ranges::transform(groups, names.begin(), &Group::name);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

}  // namespace lapwood
