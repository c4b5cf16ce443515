#include "core/mesh/gmsh_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/mesh/gmsh_scanner.hpp"

namespace lapwood {
namespace {

/// The orders of nodes are those of Gmsh's manual, "Node ordering".
const std::vector<GmshType>& gmsh_types() {
  static const std::vector<GmshType> types = [] {
    const std::vector<std::string_view> point{"000"}, line{"000", "200", "100"},
        triangle{"000", "200", "020", "100", "110", "010"},
        square{"000", "200", "220", "020", "100", "210", "120", "010", "110"},
        tetrahedron{"000", "200", "020", "002", "100", "110", "010", "001", "011", "101"},
        cube{"000", "200", "220", "020", "002", "202", "222", "022", "100", "010", "001", "210", "201", "120",
             "221", "021", "102", "012", "212", "122", "110", "101", "011", "211", "121", "112", "111"},
        prism{"000", "200", "020", "002", "202", "022", "100", "010", "001",
              "110", "201", "021", "102", "012", "112", "101", "011", "111"},
        pyramid{"000", "400", "440", "040", "224", "200", "020",
                "112", "420", "312", "240", "332", "132", "220"};
    std::vector<GmshType> all;
    const auto add = [&](int dimension, const auto& places, const std::map<int, int>& node_counts,
                         const std::vector<std::vector<int>>& faces = {}) {
      for (const auto& [number, nodes] : node_counts)
        all.push_back({number, dimension, faces.empty(), {places.begin(), places.begin() + nodes}, faces});
    };
    add(0, point, {{15, 1}});
    add(1, line, {{1, 2}, {8, 3}});
    add(2, triangle, {{2, 3}, {9, 6}});
    add(2, square, {{3, 4}, {16, 8}, {10, 9}}, {{0, 1, 2, 3}});
    add(3, tetrahedron, {{4, 4}, {11, 10}});
    add(3, cube, {{5, 8}, {17, 20}, {12, 27}},
        {{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}});
    add(3, prism, {{6, 6}, {18, 15}, {13, 18}},
        {{0, 1, 2}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}});
    add(3, pyramid, {{7, 5}, {19, 13}, {14, 14}}, {{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}});
    return all;
  }();
  return types;
}

/// Nothing is reserved by a count that the file announces, so a false one costs no memory.
class GmshParser {
 public:
  GmshParser(std::string_view bytes, const std::string& name) : in_(bytes, name), file_{name} {
    // The sections of another format would otherwise be reported as damaged ones.
    if (bytes.find("$MeshFormat") == std::string_view::npos) refuse_format();
  }

  GmshFile parse() {
    for (std::string_view section; !(section = in_.open_section()).empty();) {
      if (section == "MeshFormat")
        read_format();
      else if (version_ > 0 && section == "PhysicalNames")
        read_names();
      else if (version_ == 4 && section == "Entities")
        read_entities();
      else if (version_ == 4 && section == "PartitionedEntities")
        in_.fail("the mesh is partitioned", "save it whole; Lapwood partitions it by itself");
      else if (version_ > 0 && section == "Nodes")
        version_ == 2 ? read_node_list() : read_node_blocks();
      else if (version_ == 2 && section == "ParametricNodes")
        read_parametric_node_list();
      else if (version_ > 0 && section == "Elements")
        version_ == 2 ? read_element_list() : read_element_blocks();
      else {
        if (version_ > 0 && section == "Periodic") read_periodic(in_);
        in_.skip_section();
        continue;
      }
      in_.close_section();
    }
    if (version_ == 0) refuse_format();
    return std::move(file_);
  }

 private:
  [[noreturn]] void refuse_format() const {
    throw InputError({file_.name}, "this is not a Gmsh mesh: it has no $MeshFormat", remedy_of_other_mesh);
  }

  void read_format() {
    const std::string_view version = in_.word();
    version_ = version == "4.1" ? 4 : version == "2" || version.starts_with("2.") ? 2 : 0;
    if (version_ == 0)
      in_.fail(fmt::format("MSH version '{:.20}' is not supported", version),
               "save it as 4.1 or 2.2: gmsh -format msh41");
    const bool is_binary = in_.text_integer() != 0;
    const Index size_bytes = in_.text_integer();
    if (is_binary) in_.start_binary(static_cast<int>(size_bytes));
  }

  void read_names() {
    for (Index left = in_.text_integer(); left > 0; --left) {
      const auto dimension = static_cast<int>(in_.text_integer());
      const auto number = static_cast<int>(in_.text_integer());
      const std::string_view rest = in_.rest_of_line();
      const std::size_t first = rest.find_first_not_of(" \t\r\"");
      if (first != std::string_view::npos)
        file_.group_names[{dimension, number}] =
            rest.substr(first, rest.find_last_not_of(" \t\r\"") + 1 - first);
    }
  }

  std::vector<int> read_tags() {
    std::vector<int> tags;
    for (Index left = in_.size(); left > 0; --left) tags.push_back(in_.integer());
    return tags;
  }

  /// A sign on a group's number says how the entity is turned in it.
  int list_number(std::vector<int> groups) {
    for (int& group : groups) group = static_cast<int>(std::abs(Index{group}));
    std::erase(groups, 0);
    if (groups.size() > 100)
      in_.fail("an entity is in more than 100 physical groups", "remove those that are not needed");
    const auto [entry, is_new] = list_numbers_.try_emplace(groups, static_cast<int>(list_numbers_.size()));
    if (is_new) file_.group_lists.push_back(groups);
    return entry->second;
  }

  void read_entities() {
    const std::array counts{in_.size(), in_.size(), in_.size(), in_.size()};
    for (int dimension = 0; dimension < 4; ++dimension)
      for (Index left = counts[dimension]; left > 0; --left) {
        GmshFile::Entity& entity = file_.entities[{dimension, in_.integer()}];
        for (int corner = 0; corner < (dimension == 0 ? 1 : 2); ++corner)
          move_by(entity.middle, dimension == 0 ? 1 : 0.5, {in_.real(), in_.real(), in_.real()});
        entity.groups = list_number(read_tags());
        if (dimension > 0) read_tags();
      }
  }

  void read_node(Index tag) {
    const Point point{in_.real(), in_.real(), in_.real()};
    // Volumes and their squares must be finite too.
    constexpr double largest_square = 1e100;
    if (!(dot(point, point) < largest_square))
      in_.fail(fmt::format("node {} has a coordinate that is not finite", tag));
    if (!file_.nodes.emplace(tag, point).second) in_.fail(fmt::format("node {} is given twice", tag));
  }

  /// The count that opens a section of MSH 2 is a line of text in any file.
  Index read_count() {
    const Index count = in_.text_integer();
    in_.rest_of_line();
    return count;
  }

  void read_node_list() {
    for (Index left = read_count(); left > 0; --left) read_node(in_.integer());
  }

  /// Reads nodes whose position is followed by their entity's dimension and number, and by their parameters
  /// on a curve or surface.
  void read_parametric_node_list() {
    for (Index left = read_count(); left > 0; --left) {
      read_node(in_.integer());
      const int dimension = std::array{in_.integer(), in_.integer()}[0];
      for (int axis = 0; axis < dimension && dimension < 3; ++axis) in_.real();
    }
  }

  /// Reads $Periodic. MSH 2 has it as text even in a binary file, with an optional line "Affine ...".
  void read_periodic(GmshScanner in) {
    const auto number = [&] { return version_ == 2 ? in.text_integer() : in.size(); };
    const auto small_number = [&] {
      return version_ == 2 ? static_cast<int>(in.text_integer()) : in.integer();
    };
    try {
      for (Index links = number(); links > 0; --links) {
        const int dimension = std::array{small_number(), small_number(), small_number()}[0];
        for (Index left = version_ == 4 ? in.size() : 0; left > 0; --left) in.real();
        if (version_ == 2 && GmshScanner(in).word() == "Affine") {
          in.word();
          in.rest_of_line();
        }
        for (Index left = number(); left > 0; --left)
          file_.periodic_pairs.push_back({dimension, number(), number()});
      }
      in.close_section();
    } catch (const InputError& error) {
      file_.periodic_error = error;
    }
  }

  Index read_block_count() { return std::array{in_.size(), in_.size(), in_.size(), in_.size()}[0]; }

  void read_node_blocks() {
    for (Index blocks = read_block_count(); blocks > 0; --blocks) {
      const auto [dimension, entity, is_parametric] = std::array{in_.integer(), in_.integer(), in_.integer()};
      std::vector<Index> tags;
      for (Index left = in_.size(); left > 0; --left) tags.push_back(in_.size());
      for (const Index tag : tags) {
        read_node(tag);
        for (int axis = 0; axis < dimension && is_parametric != 0; ++axis) in_.real();
      }
    }
  }

  const GmshType& read_type() {
    const int number = in_.integer();
    if (const GmshType* const type = find_gmsh_type(number)) return *type;
    in_.fail(
        fmt::format("element type {} (of an order above 2, or unknown) is not supported", number),
        "mesh with triangles, quadrilaterals, tetrahedra, pyramids, prisms or hexahedra of order 1 or 2");
  }

  void read_element(const GmshType& type, Index tag, int entity, int groups) {
    file_.elements.push_back({&type, tag, in_.line(), entity, groups, std::ssize(file_.element_nodes)});
    for (std::size_t node = 0; node < type.places.size(); ++node)
      file_.element_nodes.push_back(version_ == 2 ? in_.integer() : in_.size());
    if (type.number == 3) reduce_to_triangle(file_.elements.back());
  }

  /// Where a layer pinches out, other programs write a quadrilateral with one corner twice.
  void reduce_to_triangle(GmshFile::Element& element) {
    const auto nodes = file_.element_nodes.begin() + element.first_node;
    for (int corner = 0; corner < 4; ++corner)
      if (nodes[corner] == nodes[(corner + 1) % 4]) {
        file_.element_nodes.erase(nodes + corner);
        element.type = find_gmsh_type(2);
        return;
      }
  }

  /// The tags of MSH 2 are the physical group, the entity, and then others.
  void read_tagged_element(const GmshType& type, Index tag, int tag_count) {
    std::array<int, 3> tags{};
    for (int which = 0; which < tag_count; ++which) tags[std::min(which, 2)] = in_.integer();
    read_element(type, tag, tags[1], list_number({tags[0]}));
  }

  void read_element_list() {
    for (Index left = read_count(); left > 0;) {
      const Index text_tag = in_.is_binary() ? 0 : in_.integer();
      const GmshType& type = read_type();
      int alike = in_.is_binary() ? in_.integer() : 1;
      const int tag_count = in_.integer();
      for (; alike > 0; --alike, --left)
        read_tagged_element(type, in_.is_binary() ? in_.integer() : text_tag, tag_count);
    }
  }

  void read_element_blocks() {
    for (Index blocks = read_block_count(); blocks > 0; --blocks) {
      const auto [dimension, entity] = std::array{in_.integer(), in_.integer()};
      const GmshType& type = read_type();
      const auto known = file_.entities.find({dimension, entity});
      const int groups = known != file_.entities.end() ? known->second.groups : list_number({});
      for (Index left = in_.size(); left > 0; --left) read_element(type, in_.size(), entity, groups);
    }
  }

  GmshScanner in_;
  GmshFile file_;
  int version_ = 0;
  std::map<std::vector<int>, int> list_numbers_;
};

}  // namespace

const GmshType* find_gmsh_type(int number) {
  const auto found = std::ranges::find(gmsh_types(), number, &GmshType::number);
  return found != gmsh_types().end() ? &*found : nullptr;
}

GmshFile parse_gmsh(std::string_view bytes, const std::string& name) {
  return GmshParser(bytes, name).parse();
}

}  // namespace lapwood
