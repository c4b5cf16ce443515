#include "core/case/file_kinds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

using namespace std::string_view_literals;

struct FileKind {
  const char* name;
  const char* remedy;

  /// It begins with one of these, or has one of those on its first page, or else its name has such an ending.
  std::vector<std::string_view> beginnings{}, words{}, endings{};
};

void refuse_if_among(const std::vector<FileKind>& kinds, std::string_view bytes, const std::string& name,
                     const char* wanted) {
  static const std::vector<FileKind> wrappers{
      {"a Git LFS pointer", "fetch the file itself with 'git lfs pull'", {"version https://git-lfs"}},
      {"a web page", "download the raw file instead", {"<!DOCTYPE html", "<!doctype html", "<html"}},
      {"a compressed file",
       "unpack it first",
       {"\x1f\x8b", "BZh9", "\xfd\x37zXZ", "\x28\xb5\x2f\xfd", "PK\x03\x04"}}};
  constexpr std::size_t page_size = 4096;
  const std::string_view page =
      bytes.substr(std::min(bytes.find_first_not_of(" \r\n"), bytes.size()), page_size);
  const std::string plain_name = lower_case(name);
  const auto refuse_first = [&](const std::vector<FileKind>& among, auto signs, const auto& has) {
    for (const FileKind& kind : among)
      if (std::ranges::any_of(kind.*signs, has))
        throw InputError({name}, fmt::format("this is not {}: it looks like {}", wanted, kind.name),
                         kind.remedy);
  };
  const auto begins = [&](std::string_view sign) { return page.starts_with(sign); };
  refuse_first(kinds, &FileKind::beginnings, begins);
  refuse_first(wrappers, &FileKind::beginnings, begins);
  refuse_first(kinds, &FileKind::words,
               [&](std::string_view sign) { return page.find(sign) != std::string_view::npos; });
  refuse_first(kinds, &FileKind::endings, [&](std::string_view sign) { return plain_name.ends_with(sign); });
}

}  // namespace

void refuse_foreign_mesh(std::string_view bytes, const std::string& name) {
  const char* const by_meshio = "convert it: meshio convert FILE mesh.msh --output-format gmsh22";
  const char* const by_gmsh = "convert it: gmsh FILE -save -format msh41 -o mesh.msh";
  const char* const by_meshing =
      "mesh it with Gmsh, with physical groups for the walls: gmsh -2 FILE -o mesh.msh, or -3";
  static const std::vector<FileKind> kinds{
      {"a mesh in the old MSH version 1", by_gmsh, {"$NOD", "$NOE"}},
      {"a legacy VTK file", by_gmsh, {"# vtk DataFile"}},
      {"a VTK XML file", by_meshio, {}, {"<VTKFile"}, {".vtu"}},
      {"an XDMF file", by_meshio, {}, {"<Xdmf"}},
      {"a DOLFIN XML mesh", by_meshio, {}, {"<dolfin"}},
      {"an Exodus or other netCDF file", by_meshio, {"CDF\x01", "CDF\x02", "CDF\x05"}},
      {"an HDF5 file, such as MED, CGNS or Exodus", by_meshio, {"\x89HDF"}},
      {"an ANSYS Fluent mesh",
       "convert it: meshio convert FILE mesh.msh --input-format ansys --output-format gmsh22",
       {"(0 ", "(1 ", "(2 ", "(10 "}},
      {"an Abaqus input file", by_meshio, {"**"}, {"*Heading", "*HEADING", "*Node", "*NODE"}},
      {"a Medit mesh", by_gmsh, {"MeshVersionFormatted"}},
      {"an I-DEAS universal file", by_gmsh, {"-1\n", "-1\r"}, {}, {".unv"}},
      {"a Gambit neutral file",
       "export it from the program that made it as Nastran or UNV, and convert that with gmsh",
       {},
       {"GAMBIT NEUTRAL"},
       {".neu"}},
      {"a Nastran file", by_gmsh, {}, {"BEGIN BULK", "\nGRID "}, {".bdf", ".nas"}},
      {"an SU2 mesh", by_meshio, {}, {"NDIME="}},
      {"an MFEM mesh", "export it from the program that made it as MSH 4.1 or 2.2", {"MFEM "}},
      {"a COMSOL mesh",
       "export it from COMSOL as Nastran, and convert that with gmsh",
       {},
       {"COMSOL"},
       {".mphtxt"}},
      {"an OpenFOAM file", "convert the case with foamToVTK, and that with meshio", {}, {"FoamFile"}},
      {"an Eclipse grid",
       "give a box in 'mesh', and the file's properties in 'tables'",
       {},
       {"SPECGRID", "ZCORN"},
       {".grdecl"}},
      {"an STL surface, which has no cells",
       "fill it in Gmsh with a Volume, and save that as MSH",
       {"solid"},
       {},
       {".stl"}},
      {"a PLY or OBJ surface, which has no cells",
       "fill it in Gmsh with a Volume, and save that as MSH",
       {"ply"},
       {},
       {".obj"}},
      {"a CAD model", by_meshing, {"ISO-10303"}, {"CASCADE Topology"}, {".igs", ".iges", ".dxf"}},
      {"a Gmsh geometry script (.geo)", by_meshing, {}, {"Point(", "Point (", "SetFactory"}, {".geo"}}};
  if (bytes.find("$MeshFormat") == std::string_view::npos) refuse_if_among(kinds, bytes, name, "a Gmsh mesh");
}

void refuse_foreign_table(std::string_view bytes, const std::string& name) {
  static const std::vector<FileKind> kinds{
      {"a spreadsheet or a zip archive",
       "save the sheet as CSV, or unpack it",
       {"PK\x03\x04", "\xd0\xcf\x11\xe0"}},
      {"a TIFF raster", "convert it: gdal_translate -of AAIGrid FILE grid.asc", {"II*\0"sv, "MM\0*"sv}},
      {"a netCDF or HDF5 file", "write its coordinates and values as CSV", {"CDF\x01", "CDF\x02", "\x89HDF"}},
      {"a NumPy array", "write it with numpy.savetxt, and give 'cells'", {"\x93NUMPY"}},
      {"a binary well log (DLIS)", "export its curves as LAS 2.0", {"1V1.00RECORD"}},
      {"a Gmsh mesh", "name it in mesh.file", {"$MeshFormat"}}};
  refuse_if_among(kinds, bytes, name, "a table in text");
}

}  // namespace lapwood
