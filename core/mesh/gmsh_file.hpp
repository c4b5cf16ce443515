#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "core/support/error.hpp"
#include "core/support/types.hpp"

namespace lapwood {

inline constexpr const char* remedy_of_other_mesh =
    "give a file in Gmsh's format MSH 2.2 or 4.1; 'gmsh -2 name.geo' meshes a geometry, and "
    "'meshio convert FILE mesh.msh --output-format gmsh22' converts another program's mesh";

/// This describes one of Gmsh's element types that Lapwood accepts.
struct GmshType {
  int number;
  int dimension;
  bool is_simplex;

  /// Each node's place has one digit for each axis, which is its coordinate in a cell of size 2. A pyramid
  /// has the size 4.
  std::vector<std::string_view> places;

  /// An element that is no simplex lists the corners round each face. A quadrilateral is its own face.
  std::vector<std::vector<int>> faces{};
};

/// Returns the type that has this number in Gmsh, or null if Lapwood does not accept it.
const GmshType* find_gmsh_type(int number);

/// This holds the contents of an MSH file before they are interpreted.
struct GmshFile {
  struct Element {
    const GmshType* type;
    Index tag;

    /// The line is 0 in a binary file.
    int line;
    int entity;

    /// These are indices into `group_lists` and `element_nodes`.
    int groups;
    Index first_node;
  };

  /// An entity is a point, curve, surface or volume of the geometry. Only MSH 4 lists them.
  struct Entity {
    int groups = 0;
    Point middle{};
  };

  /// A pair is a node on one side of the domain and its periodic image on another.
  struct NodePair {
    int dimension;
    Index image, original;
  };

  std::string name;
  std::unordered_map<Index, Point> nodes{};
  std::vector<Element> elements{};
  std::vector<Index> element_nodes{};
  std::vector<std::vector<int>> group_lists{};

  /// The keys of both maps are a dimension and a number.
  std::map<std::pair<int, int>, std::string> group_names{};
  std::map<std::pair<int, int>, Entity> entities{};

  std::vector<NodePair> periodic_pairs{};
  /// A fault in $Periodic matters only to a case that asks for it.
  std::optional<InputError> periodic_error{};
};

/// Reads MSH 2.2 and 4.1, text and binary. Throws InputError with the line, or in a binary file the byte.
GmshFile parse_gmsh(std::string_view bytes, const std::string& name);

}  // namespace lapwood
