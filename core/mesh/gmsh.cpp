#include "core/mesh/gmsh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/mesh/boundary.hpp"
#include "core/mesh/geometry.hpp"
#include "core/mesh/gmsh_cells.hpp"
#include "core/mesh/gmsh_split.hpp"
#include "core/mesh/periodic.hpp"
#include "core/support/disjoint_sets.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

class GmshImporter {
 public:
  explicit GmshImporter(const GmshFile& file)
      : file_(file), cells_(file, result_), mesh_(result_.piece), sides_(cells_.sides()), locator_(mesh_) {
    for (const GmshCells::Side& side : sides_)
      if (!side.neighbour) boundary_.push_back(side.facet);
  }

  ImportedMesh build(const std::optional<Origin>& periodic) {
    require_one_part();
    const std::vector<FacetPair> pairs = periodic_pairs();
    for (const FacetPair& pair : pairs) paired_.insert(pair.facets.begin(), pair.facets.end());
    if (periodic) join_sides(pairs, *periodic);
    add_walls(periodic.has_value());
    add_regions();
    warn_of_missing_parts();
    if (periodic) find_sliding_axes(pairs);
    result_.is_periodic = periodic.has_value();
    result_.has_lost_names = !cells_.has_groups() && !file_.group_names.empty();
    return std::move(result_);
  }

 private:
  /// A group's elements are outer or inner facets, or else lie among the cells or beyond them.
  struct Members {
    std::set<Facet> outer, inner;
    std::optional<Point> not_embedded, beyond_cells;
  };

  Group group(int dimension, int number) const {
    const auto named =
        cells_.has_groups() ? file_.group_names.find({dimension, number}) : file_.group_names.end();
    return {named != file_.group_names.end() ? named->second : std::to_string(number), number};
  }

  std::string place(const Point& point) const { return describe_point(point, mesh_.dimension); }
  const char* part_name() const { return mesh_.dimension == 2 ? "Surface" : "Volume"; }

  InputError unjoined_error(const Facet& facet) const {
    return cells_.error_at(
        facet.cell,
        fmt::format("touches another cell at {} without sharing its nodes, so the contact is not joined, and "
                    "nothing would cross it",
                    place(middle_of(mesh_, facet).position)),
        "draw the contact once, or join the parts with Coherence or BooleanFragments; if it is meant as a "
        "barrier, give it a physical group and list that under 'boundaries'");
  }

  void require_one_part() const {
    DisjointSets parts(mesh_.cell_count);
    for (const GmshCells::Side& side : sides_)
      parts.unite(side.facet.cell, side.neighbour.value_or(side.facet.cell));
    std::optional<Index> apart;
    for (const Facet& facet : boundary_) {
      if (parts.leader(facet.cell) == 0) continue;
      apart = apart.value_or(facet.cell);
      if (const auto behind = cell_behind(mesh_, locator_, facet); behind && parts.leader(*behind) == 0)
        throw cells_.error_at(
            facet.cell,
            fmt::format("is not connected to the cell that it touches at {}: the contact is not joined",
                        place(middle_of(mesh_, facet).position)),
            "make touching parts share their nodes, with Coherence or BooleanFragments");
    }
    if (apart)
      throw cells_.error_at(
          *apart, "is not connected to the first cell",
          fmt::format("make touching parts share their nodes, with Coherence or BooleanFragments, and see "
                      "that each part between them is in a Physical {}",
                      part_name()));
  }

  std::vector<FacetPair> periodic_pairs() const {
    std::vector<std::array<int, 2>> images;
    for (const GmshFile::NodePair& pair : file_.periodic_pairs) {
      const auto image = cells_.find_vertex(pair.image), original = cells_.find_vertex(pair.original);
      if (pair.dimension < mesh_.dimension && image && original) images.push_back({*image, *original});
    }
    return images.empty() ? std::vector<FacetPair>{} : pair_facets(mesh_, boundary_, images);
  }

  void join_sides(const std::vector<FacetPair>& pairs, const Origin& origin) {
    if (file_.periodic_error) throw InputError(*file_.periodic_error);
    if (file_.periodic_pairs.empty())
      throw InputError(origin, fmt::format("'{}' has no $Periodic section that pairs nodes", file_.name),
                       "add 'Periodic Curve{a} = {b} Translate{...};' in Gmsh, or Periodic Surface in 3D; "
                       "MSH 2.2 keeps it only for sides in a physical group");
    if (pairs.empty())
      throw InputError(
          origin,
          fmt::format("the $Periodic section of '{}' shifts no side of the domain onto another", file_.name),
          "pair opposite sides by Translate; sides that are rotated cannot be joined");
    join_facets(mesh_, pairs, origin);
    // The corners of a side that was not joined all have images only if it was meant to be.
    std::set<int> with_image;
    for (const GmshFile::NodePair& pair : file_.periodic_pairs)
      if (pair.dimension == mesh_.dimension - 1)
        with_image.insert(cells_.find_vertex(pair.image).value_or(-1));
    for (const Facet& facet : boundary_)
      if (!paired_.contains(facet) && std::ranges::all_of(mesh_.corners(facet), [&](int corner) {
            return with_image.contains(corner);
          })) {
        result_.warnings.push_back(
            fmt::format("the side at {} stays a wall, though $Periodic gives it an image: only sides that "
                        "face each other across a shift are joined",
                        place(middle_of(mesh_, facet).position)));
        return;
      }
  }

  std::map<int, Members> members_of_groups() const {
    std::map<int, Members> groups;
    for (const GmshFile::Element& element : file_.elements) {
      if (element.type->dimension != mesh_.dimension - 1) continue;
      const GmshCells::Side* const side = cells_.side_of(element);
      // With no groups, Gmsh saves every line that helped to draw the domain.
      if (side == nullptr && !cells_.has_groups()) continue;
      for (const int number : cells_.groups_of(element)) {
        Members& members = groups[number];
        if (side != nullptr) {
          (side->neighbour ? members.inner : members.outer).insert(side->facet);
          continue;
        }
        const Point centre = cells_.centre_of(element);
        (locator_.find(centre, 0) ? members.not_embedded : members.beyond_cells) = centre;
      }
    }
    return groups;
  }

  void add_wall(Group wall, const std::set<Facet>& facets) {
    wall.size = std::ssize(facets);
    for (const Facet& facet : facets) {
      if (wall.is_inner) break;
      if (cell_behind(mesh_, locator_, facet)) {
        if (++wall.unjoined == 1) result_.unjoined.emplace(result_.walls.size(), unjoined_error(facet));
      } else if (!wall.sliver && faces_sliver(mesh_, locator_, facet)) {
        wall.sliver = middle_of(mesh_, facet).position;
      }
    }
    mesh_.walls.push_back({wall.name, {facets.begin(), facets.end()}});
    result_.walls.push_back(std::move(wall));
  }

  /// Marks the wall if it has periodic facets, and takes those out if they are joined.
  void set_aside_pairs(Group& wall, std::set<Facet>& facets, bool are_joined) const {
    const auto is_paired = [&](const Facet& facet) { return paired_.contains(facet); };
    wall.is_paired = std::ranges::any_of(facets, is_paired);
    if (!are_joined) return;
    std::erase_if(facets, is_paired);
    wall.is_paired = wall.is_paired && facets.empty();
  }

  void add_walls(bool are_joined) {
    std::set<Facet> rest(boundary_.begin(), boundary_.end());
    for (auto& [number, members] : members_of_groups()) {
      for (const Facet& facet : members.outer) rest.erase(facet);
      Group wall = group(mesh_.dimension - 1, number);
      wall.not_embedded = members.not_embedded;
      if (members.beyond_cells)
        result_.warnings.push_back(
            fmt::format("the group '{}' of the mesh reaches {}, where there are no cells; Gmsh leaves out "
                        "what is in no Physical {}",
                        wall.name, place(*members.beyond_cells), part_name()));
      set_aside_pairs(wall, members.outer, are_joined);
      if (!members.outer.empty()) add_wall(wall, members.outer);
      // A group that is left with nothing stays, so that a case that names it can be told why.
      wall.is_inner = true;
      if (members.outer.empty() || !members.inner.empty()) add_wall(wall, members.inner);
    }
    if (file_.entities.empty() && cells_.has_groups()) warn_of_holes(rest);
    Group unnamed{"unnamed"};
    set_aside_pairs(unnamed, rest, are_joined);
    if (are_joined) unnamed.lone_side = side_with_an_opposite(rest);
    if (!rest.empty()) add_wall(unnamed, rest);
  }

  /// Returns the middle of a facet that faces opposite to another along an axis, as periodic sides mostly do.
  std::optional<Point> side_with_an_opposite(const std::set<Facet>& facets) const {
    // A normal may miss its axis by the rounding of the file's coordinates.
    constexpr double along_axis = 1 - 1e-9;
    std::set<std::pair<int, bool>> directions;
    for (const Facet& facet : facets) {
      const auto [middle, normal] = middle_of(mesh_, facet);
      for (int axis = 0; axis < mesh_.dimension; ++axis) {
        if (std::abs(normal[axis]) < along_axis) continue;
        if (directions.contains({axis, normal[axis] < 0})) return middle;
        directions.emplace(axis, normal[axis] > 0);
      }
    }
    return std::nullopt;
  }

  void add_regions() {
    std::map<std::set<int>, int> zones;
    for (Index cell = 0; cell < mesh_.cell_count; ++cell)
      mesh_.zones.push_back(
          zones.try_emplace(cells_.groups_of_cell(cell), static_cast<int>(zones.size())).first->second);
    std::map<int, Group> regions;
    for (const auto& [groups, zone] : zones)
      for (const int number : groups)
        regions.try_emplace(number, group(mesh_.dimension, number)).first->second.zones.push_back(zone);
    for (const auto& [number, region] : regions) result_.regions.push_back(region);
  }

  /// Warns of a hole whose rim is in no group. MSH 2 does not list omitted parts, but a lens leaves a hole.
  void warn_of_holes(const std::set<Facet>& unnamed) {
    for (const auto& [vertex, rim] : rims_of_holes(mesh_, boundary_))
      if (std::ranges::all_of(rim, [&](const Facet& facet) { return unnamed.contains(facet); })) {
        result_.warnings.push_back(
            fmt::format("the mesh has a hole at {} whose rim is in no group; if it should be rock, add it to "
                        "a Physical {}, or Gmsh leaves it out",
                        place(middle_of(mesh_, rim[0]).position), part_name()));
        return;
      }
  }

  void warn_of_missing_parts() {
    constexpr std::size_t most_named = 5;
    std::set<int> meshed;
    for (const GmshFile::Element& element : file_.elements)
      if (element.type->dimension == mesh_.dimension) meshed.insert(element.entity);
    std::vector<std::string> missing;
    for (const auto& [key, entity] : file_.entities)
      if (key.first == mesh_.dimension && !meshed.contains(key.second))
        missing.push_back(fmt::format("{} {} round {}", lower_case(part_name()), key.second,
                                      place(cells_.laid(entity.middle))));
    if (missing.empty()) return;
    const std::string more =
        missing.size() > most_named ? fmt::format(" and {} more", missing.size() - most_named) : "";
    missing.resize(std::min(missing.size(), most_named));
    result_.warnings.push_back(
        fmt::format("'{}' has no cells in {}{}, so the domain ends there; if that is rock, add it to a "
                    "Physical {}, or Gmsh leaves it out",
                    file_.name, join(missing), more, part_name()));
  }

  void find_sliding_axes(const std::vector<FacetPair>& pairs) {
    std::map<std::pair<int, int>, std::vector<Facet>> contacts;
    const auto note_contact = [&](const Facet& facet, Index other) {
      if (mesh_.zone(facet.cell) != mesh_.zone(other))
        contacts[std::minmax({mesh_.zone(facet.cell), mesh_.zone(other)})].push_back(facet);
    };
    for (const GmshCells::Side& side : sides_)
      note_contact(side.facet, side.neighbour.value_or(side.facet.cell));
    for (const FacetPair& pair : pairs) note_contact(pair.facets[0], pair.facets[1].cell);
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      // A shift may miss its axis by the rounding of the file's coordinates.
      constexpr double along_axis = 1 - 1e-8;
      const auto is_along = [&](const FacetPair& pair) {
        return std::abs(pair.shift[axis]) > along_axis * length(pair.shift);
      };
      result_.can_slide[axis] =
          std::ranges::any_of(pairs, is_along) &&
          std::ranges::all_of(mesh_.walls,
                              [&](const Wall& wall) { return runs_along(mesh_, wall.facets, axis); }) &&
          std::ranges::all_of(contacts,
                              [&](const auto& entry) { return runs_along(mesh_, entry.second, axis); });
    }
  }

  const GmshFile& file_;
  ImportedMesh result_;
  GmshCells cells_;
  Mesh& mesh_;
  std::vector<GmshCells::Side> sides_;
  Locator locator_;
  std::vector<Facet> boundary_;
  std::set<Facet> paired_;
};

}  // namespace

ImportedMesh make_gmsh_mesh(const GmshFile& file, const std::optional<Origin>& periodic) {
  if (needs_splitting(file)) return make_gmsh_mesh(split_into_simplices(file), periodic);
  return GmshImporter(file).build(periodic);
}

}  // namespace lapwood
