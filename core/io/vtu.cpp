#include "core/io/vtu.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>

#include "core/io/files.hpp"

namespace lapwood {
namespace {

/// VTK lists a cell's nodes by what they lie on: corners, edges, faces, then the inside. Each pattern gives
/// one of these by its place along every axis: at the start (0), at the end (1) or between (*).
struct VtkCell {
  std::uint8_t type;
  std::vector<std::string_view> patterns;
};

VtkCell vtk_cell(int dimension, int degree) {
  // Degree 2 has cell types that older readers know as well.
  if (dimension == 2)
    return {static_cast<std::uint8_t>(degree == 2 ? 28 : 70),
            {"000", "100", "110", "010", "*00", "1*0", "*10", "0*0", "**0"}};
  VtkCell cell{
      29, {"000", "100", "110", "010", "001", "101", "111", "011", "*00", "1*0", "*10", "0*0", "*01", "1*1",
           "*11", "0*1", "00*", "10*", "11*", "01*", "0**", "1**", "*0*", "*1*", "**0", "**1", "***"}};
  if (degree == 2) return cell;
  // In files before version 2.1 the Lagrange hexahedron has these two edges the other way round.
  std::swap(cell.patterns[18], cell.patterns[19]);
  cell.type = 72;
  return cell;
}

std::vector<int> node_order(const Element& element, const VtkCell& cell) {
  std::vector<int> order;
  for (const std::string_view pattern : cell.patterns)
    for (int node = 0; node < element.size(); ++node) {
      std::string place;
      for (const int at : element.lattice_position(node))
        place += at == 0 ? '0' : at == element.degree() ? '1' : '*';
      if (place == pattern) order.push_back(node);
    }
  return order;
}

void write_base64(std::ostream& out, std::span<const std::byte> bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  constexpr std::size_t block = 3 * std::size_t{16384};
  std::string text;
  for (; !bytes.empty(); bytes = bytes.subspan(std::min(block, bytes.size()))) {
    const auto part = bytes.first(std::min(block, bytes.size()));
    text.resize((part.size() + 2) / 3 * 4);
    char* digit = text.data();
    for (std::size_t i = 0; i < part.size(); i += 3) {
      unsigned bits = 0;
      for (std::size_t k = i; k < i + 3; ++k)
        bits = bits << 8U | (k < part.size() ? static_cast<unsigned>(part[k]) : 0);
      for (const unsigned shift : {18, 12, 6, 0}) *digit++ = digits[bits >> shift & 63U];
    }
    std::fill(text.end() - static_cast<Index>((3 - part.size() % 3) % 3), text.end(), '=');
    out << text;
  }
}

template <class Number>
void write_array(std::ostream& out, std::string_view name, const std::vector<Number>& numbers,
                 int components = 1) {
  const char* type = std::is_same_v<Number, double> ? "Float64" : sizeof(Number) == 1 ? "UInt8" : "Int32";
  out << fmt::format(R"(<DataArray type="{}" Name="{}"{} format="binary">)", type, name,
                     components > 1 ? fmt::format(R"( NumberOfComponents="{}")", components) : "");
  // The length and the data are one stream of base64. One byte of data completes the length's last triple.
  const auto bytes = std::as_bytes(std::span(numbers));
  std::array<std::byte, 9> head{};
  std::ranges::copy(std::bit_cast<std::array<std::byte, 8>>(std::uint64_t{bytes.size()}), head.begin());
  head.back() = bytes[0];
  write_base64(out, head);
  write_base64(out, bytes.subspan(1));
  out << "</DataArray>\n";
}

/// VTK's cells have evenly spaced nodes, so fields are taken from the Gauss-Lobatto nodes to those.
class EvenNodes {
 public:
  explicit EvenNodes(const Space& space)
      : space_(space), mapping_(space.mesh(), sample_points(reference_nodes(space))) {}

  Vector positions() {
    Vector coordinates(3 * space_.size());
    for_each_cell([&](std::span<const int> nodes) {
      for (std::size_t i = 0; i < nodes.size(); ++i)
        std::ranges::copy(mapping_.points()[i], &coordinates[3 * Index{nodes[i]}]);
    });
    return coordinates;
  }

  Vector values(const Space& of, View nodal) {
    if (&of == &space_ && of.degree() == 2) return {nodal.begin(), nodal.end()};
    Vector values(space_.size());
    Basis basis(of, mapping_);
    for_each_cell([&](std::span<const int> nodes) {
      const Vector& local = basis.values(nodal);
      for (std::size_t i = 0; i < nodes.size(); ++i) values[nodes[i]] = local[i];
    });
    return values;
  }

 private:
  static std::vector<Point> reference_nodes(const Space& space) {
    std::vector<Point> nodes;
    const double degree = space.degree();
    for (int node = 0; node < space.element().size(); ++node) {
      const auto at = space.element().lattice_position(node);
      nodes.push_back({at[0] / degree, at[1] / degree, at[2] / degree});
    }
    return nodes;
  }

  template <class Visit>
  void for_each_cell(const Visit& visit) {
    for (Index cell = 0; cell < space_.mesh().cell_count(); ++cell) {
      mapping_.move_to(cell);
      visit(space_.cell_nodes(cell));
    }
  }

  const Space& space_;
  Mapping mapping_;
};

void write_cells(std::ostream& out, const Space& space) {
  const Index cells = space.mesh().cell_count();
  const VtkCell kind = vtk_cell(space.mesh().dimension(), space.degree());
  const std::vector<int> order = node_order(space.element(), kind);
  std::vector<int> connectivity, offsets;
  connectivity.reserve(cells * order.size());
  for (Index cell = 0; cell < cells; ++cell) {
    for (const int node : order) connectivity.push_back(space.cell_nodes(cell)[node]);
    offsets.push_back(static_cast<int>(connectivity.size()));
  }
  write_array(out, "connectivity", connectivity);
  write_array(out, "offsets", offsets);
  write_array(out, "types", std::vector<std::uint8_t>(cells, kind.type));
}

Vector velocity_vectors(const std::vector<KnownField>& velocity, EvenNodes& even) {
  Vector vectors(3 * velocity[0].space->size());
  for (std::size_t axis = 0; axis < velocity.size(); ++axis) {
    const Vector component = even.values(*velocity[axis].space, velocity[axis].nodal());
    for (std::size_t node = 0; node < component.size(); ++node) vectors[3 * node + axis] = component[node];
  }
  return vectors;
}

}  // namespace

void write_vtu(const std::filesystem::path& file, const Discretization& discretization, const State& state,
               const std::vector<NamedField>& more) {
  const Space& space = discretization.heat().space();
  EvenNodes even(space);
  write_file(file, [&](std::ostream& out) {
    out << fmt::format(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"{}\" "
        "header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" "
        "NumberOfCells=\"{}\">\n<Points>\n",
        std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian", space.size(),
        space.mesh().cell_count());
    write_array(out, "points", even.positions(), 3);
    out << "</Points>\n<Cells>\n";
    write_cells(out, space);
    out << "</Cells>\n<PointData Scalars=\"temperature\" Vectors=\"velocity\">\n";
    write_array(out, "temperature", even.values(space, state.temperature));
    const KnownField pressure = discretization.flow().pressure(state.flow);
    write_array(out, "pressure", even.values(*pressure.space, pressure.nodal()));
    write_array(out, "velocity", velocity_vectors(discretization.flow().velocity(state.flow), even), 3);
    for (const NamedField& field : more) write_array(out, field.name, even.values(space, field.nodal));
    out << "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  });
}

void write_pvd(const std::filesystem::path& file, const std::vector<TimedFile>& series) {
  std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n";
  for (const auto& [time, name] : series)
    text += fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", time, name);
  write_file(file, text + "</Collection>\n</VTKFile>\n");
}

}  // namespace lapwood
