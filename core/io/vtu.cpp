#include "core/io/vtu.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>

#include "core/io/files.hpp"
#include "core/io/vtk_cells.hpp"

namespace lapwood {
namespace {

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

  /// Where it jumps between cells, a node has their mean.
  Vector velocities(const FlowDiscretization& discretization, const Flow& flow) {
    std::vector sums(4, Vector(space_.size()));
    const VelocityReader read = discretization.velocity_reader(flow, mapping_);
    for_each_cell([&](std::span<const int> nodes) {
      const std::vector<Point> local = read();
      for (std::size_t i = 0; i < nodes.size(); ++i)
        for (int part = 0; part < 4; ++part) sums[part][nodes[i]] += part < 3 ? local[i][part] : 1;
    });
    for (Vector& sum : sums) space_.sum_shared(sum);
    Vector vectors(3 * space_.size());
    for (std::size_t i = 0; i < vectors.size(); ++i) vectors[i] = sums[i % 3][i / 3] / sums[3][i / 3];
    return vectors;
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

void write_cells(std::ostream& out, const Space& space) {
  const Mesh& mesh = space.mesh();
  std::vector<int> connectivity, offsets;
  std::vector<std::uint8_t> types;
  VtkCell kind;
  for (Index cell = 0; cell < mesh.cell_count; ++cell) {
    if (cell == 0 || cell == mesh.simplex_count) kind = vtk_cell(mesh.shape(cell), space.degree());
    for (const int node : kind.nodes) connectivity.push_back(space.cell_nodes(cell)[node]);
    offsets.push_back(static_cast<int>(connectivity.size()));
    types.push_back(kind.type);
  }
  write_array(out, "connectivity", connectivity);
  write_array(out, "offsets", offsets);
  write_array(out, "types", types);
}

std::string vtk_opening(std::string_view type) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}\" "
      "header_type=\"UInt64\">\n<{}>\n",
      type, std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian", type);
}

std::string piece_name(const std::filesystem::path& index, int rank) {
  return fmt::format("{}-piece-{}.vtu", index.stem().string(), rank);
}

void write_pvtu(const std::filesystem::path& file, const Vector& ranks_with_cells,
                const std::vector<NamedField>& scalars, const std::vector<NamedField>& more) {
  const auto declared = [](std::string_view name, int components) {
    return fmt::format("<PDataArray type=\"Float64\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n", name,
                       components);
  };
  std::string text =
      vtk_opening("PUnstructuredGrid") + "<PPoints>\n" + declared("points", 3) +
      fmt::format("</PPoints>\n<PPointData Scalars=\"{}\" Vectors=\"velocity\">\n", scalars[0].name);
  for (const NamedField& field : scalars) text += declared(field.name, 1);
  text += declared("pressure", 1) + declared("velocity", 3);
  for (const NamedField& field : more) text += declared(field.name, 1);
  text += "</PPointData>\n";
  for (const double rank : ranks_with_cells)
    text += fmt::format("<Piece Source=\"{}\"/>\n", piece_name(file, static_cast<int>(rank)));
  write_file(file, text + "</PUnstructuredGrid>\n</VTKFile>\n");
}

}  // namespace

std::string vtu_ending() { return world()->ranks() == 1 ? ".vtu" : ".pvtu"; }

void write_vtu(const std::filesystem::path& file, const Discretization& discretization, const State& state,
               const std::vector<NamedField>& more) {
  const Space& space = *discretization.spaces().scalar;
  const Communicator& communicator = space.communicator();
  std::vector<NamedField> scalars;
  for (int block = 0; const Scalar& scalar : discretization.problem().scalars)
    scalars.push_back({scalar.names.field, discretization.layout().block(state.scalars, block++)});
  EvenNodes even(space);
  const Vector velocities = even.velocities(discretization.flow(), state.flow);
  const auto write_piece = [&](std::ostream& out) {
    out << vtk_opening("UnstructuredGrid")
        << fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n", space.size(),
                       space.mesh().cell_count);
    write_array(out, "points", even.positions(), 3);
    out << "</Points>\n<Cells>\n";
    write_cells(out, space);
    out << fmt::format("</Cells>\n<PointData Scalars=\"{}\" Vectors=\"velocity\">\n", scalars[0].name);
    for (const NamedField& field : scalars) write_array(out, field.name, even.values(space, field.nodal));
    const KnownField pressure = discretization.flow().pressure(state.flow);
    write_array(out, "pressure", even.values(*pressure.space, pressure.nodal()));
    write_array(out, "velocity", velocities, 3);
    for (const NamedField& field : more) write_array(out, field.name, even.values(space, field.nodal));
    out << "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  };
  if (communicator.ranks() == 1) return write_file(file, write_piece);
  const bool has_cells = space.mesh().cell_count > 0;
  communicator.together([&] {
    if (has_cells) write_file(file.parent_path() / piece_name(file, communicator.rank()), write_piece);
  });
  const Vector ranks_with_cells = communicator.gather(Vector(has_cells ? 1 : 0, communicator.rank()));
  communicator.on_root([&] { write_pvtu(file, ranks_with_cells, scalars, more); });
}

void write_pvd(const std::filesystem::path& file, const std::vector<TimedFile>& series) {
  std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n";
  for (const auto& [time, name] : series)
    text += fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", time, name);
  write_file(file, text + "</Collection>\n</VTKFile>\n");
}

}  // namespace lapwood
