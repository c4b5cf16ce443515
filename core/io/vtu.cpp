#include "core/io/vtu.hpp"

#include <fmt/format.h>
#include <yaml-cpp/binary.h>

#include <algorithm>
#include <bit>
#include <cstdint>

#include <fstream>
#include "core/io/files.hpp"

namespace lapwood {
namespace {

void write_base64(std::ostream& out, std::span<const std::byte> bytes) {
  // Blocks of whole triples need no padding, and keep the text small.
  constexpr std::size_t block = 3 * std::size_t{16384};
  for (std::size_t at = 0; at < bytes.size(); at += block)
    out << YAML::EncodeBase64(reinterpret_cast<const unsigned char*>(&bytes[at]),
                              std::min(block, bytes.size() - at));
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

/// Returns a name as the value of an XML attribute, in which control characters are not allowed.
std::string xml_attribute(std::string_view name) {
  std::string text;
  for (const char letter : name)
    if (std::string_view("&<>\"").find(letter) != std::string_view::npos)
      text += fmt::format("&#{};", int{letter});
    else
      text += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
  return text;
}

/// Returns the field data that give each region's number under its name.
std::string region_numbers(const std::vector<std::string>& names) {
  std::string text;
  for (int number = 0; const std::string& name : names)
    text += fmt::format(
        "<DataArray type=\"Int32\" Name=\"{}\" NumberOfTuples=\"1\" format=\"ascii\">{}</DataArray>\n",
        xml_attribute(name), ++number);
  return names.empty() ? "" : "<FieldData>\n" + text + "</FieldData>\n";
}

void write_cell_data(std::ostream& out, const NodalFields& nodal) {
  if (nodal.region_names.empty() && nodal.rock.empty()) return;
  out << "<CellData>\n";
  if (!nodal.region_names.empty()) write_array(out, "region", nodal.regions);
  for (const NodalFields::Field& field : nodal.rock) write_array(out, field.name, field.values);
  out << "</CellData>\n";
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

void write_pvtu(const std::filesystem::path& file, const Vector& ranks_with_cells, const NodalFields& nodal) {
  const auto declared = [](std::string_view name, int components) {
    return fmt::format("<PDataArray type=\"Float64\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n", name,
                       components);
  };
  std::string text =
      vtk_opening("PUnstructuredGrid") + "<PPoints>\n" + declared("points", 3) +
      fmt::format("</PPoints>\n<PPointData Scalars=\"{}\" Vectors=\"velocity\">\n", nodal.fields[0].name);
  for (const NodalFields::Field& field : nodal.fields) text += declared(field.name, field.components);
  text += "</PPointData>\n<PCellData>\n";
  if (!nodal.region_names.empty()) text += "<PDataArray type=\"Int32\" Name=\"region\"/>\n";
  for (const NodalFields::Field& field : nodal.rock) text += declared(field.name, 1);
  text += "</PCellData>\n";
  for (const double rank : ranks_with_cells)
    text += fmt::format("<Piece Source=\"{}\"/>\n", piece_name(file, static_cast<int>(rank)));
  write_file(file, text + "</PUnstructuredGrid>\n</VTKFile>\n");
}

}  // namespace

std::string vtu_ending() { return world()->ranks() == 1 ? ".vtu" : ".pvtu"; }

void write_vtu(const std::filesystem::path& file, const NodalFields& nodal) {
  const Communicator& communicator = *world();
  const auto write_piece = [&](std::ostream& out) {
    out << vtk_opening("UnstructuredGrid") << region_numbers(nodal.region_names)
        << fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
                       nodal.points.size() / 3, nodal.types.size());
    write_array(out, "points", nodal.points, 3);
    out << "</Points>\n<Cells>\n";
    write_array(out, "connectivity", nodal.connectivity);
    write_array(out, "offsets", nodal.offsets);
    write_array(out, "types", nodal.types);
    out << fmt::format("</Cells>\n<PointData Scalars=\"{}\" Vectors=\"velocity\">\n", nodal.fields[0].name);
    for (const auto& [name, values, components] : nodal.fields) write_array(out, name, values, components);
    out << "</PointData>\n";
    write_cell_data(out, nodal);
    out << "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  };
  if (communicator.ranks() == 1) return write_file(file, write_piece);
  const bool has_cells = !nodal.types.empty();
  communicator.together([&] {
    if (has_cells) write_file(file.parent_path() / piece_name(file, communicator.rank()), write_piece);
  });
  const Vector ranks_with_cells = communicator.gather(Vector(has_cells ? 1 : 0, communicator.rank()));
  communicator.on_root([&] { write_pvtu(file, ranks_with_cells, nodal); });
}

void write_pvd(const std::filesystem::path& file, std::span<const TimedFile> series, std::size_t written) {
  const std::string
      head = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
      tail = "</Collection>\n</VTKFile>\n";
  std::string text;
  for (const auto& [time, name] : series.subspan(written))
    text += fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", time, name);
  if (written == 0) return write_file(file, head + text + tail);
  std::fstream stream(file, std::ios::in | std::ios::out | std::ios::binary);
  stream.seekp(-std::ssize(tail), std::ios::end) << text + tail << std::flush;
  // Writing the whole index mends it, or else reports the cause.
  if (!stream) write_pvd(file, series, 0);
}

}  // namespace lapwood
