#include <algorithm>
#include <cctype>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "core/error.hpp"
#include "input/text_file.hpp"
#include "mesh/formats/formats.hpp"
#include "mesh/limits.hpp"

namespace machstem {
namespace {

std::string read_bytes(const std::filesystem::path& path, std::uintmax_t most) {
  std::error_code error;
  const std::uintmax_t size = std::min(std::filesystem::file_size(path, error), most);
  std::string bytes;
  if (!error) {
    if (static_cast<double>(size) > physical_memory() / 2) {
      throw InputError(
          "{}: the file's {:.0f} GB are more than half of this machine's memory. Use "
          "a coarser mesh or a larger machine.",
          path.string(), static_cast<double>(size) / 1e9);
    }
    bytes.resize(size);
    std::ifstream file(path, std::ios::binary);
    if (!file.read(bytes.data(), std::ssize(bytes))) {
      error.assign(errno == 0 ? EIO : errno, std::generic_category());
    }
  }
  if (error) throw InputError("{}: cannot read the mesh file: {}.", path.string(), error.message());
  const bool is_utf16 = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  if (is_utf16 || bytes.find('\n') == std::string::npos) return decoded_text(bytes);
  return bytes;
}

std::string advice_for(const std::filesystem::path& path, std::string_view start) {
  std::string extension = path.extension().string();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  const auto is_among = [&](std::initializer_list<std::string_view> extensions) {
    return std::ranges::count(extensions, extension) > 0;
  };
  const std::string name = '"' + path.string() + '"';
  if (start.empty()) return "The file is empty; copy or export it again.";
  if (start.starts_with("version https://git-lfs")) return "It is a pointer; run: git lfs pull";
  if (start.starts_with("\x1F\x8B")) return "It is compressed; unpack it with gunzip.";
  if (start.starts_with("MFEM")) return "Write it as VTK with MFEM's mesh-explorer or PrintVTK.";
  if (is_among({".geo", ".step", ".stp", ".iges", ".igs", ".brep"})) {
    return "It is a geometry; mesh it first: gmsh -2 " + name + " -o mesh.msh";
  }
  if (start.starts_with("$NOD") ||
      is_among({".cgns", ".med", ".unv", ".mesh", ".bdf", ".nas", ".neu", ".stl", ".p3d"})) {
    return "Convert it: gmsh " + name + " -save -format msh41 -o converted.msh";
  }
  if (start.starts_with('(')) {
    return "It looks like a Fluent mesh; export it as CGNS, and convert that: gmsh mesh.cgns -save "
           "-format msh41 -o converted.msh";
  }
  if (is_among({".msh", ".su2", ".vtk", ".vtu"})) {
    return "Its header ($MeshFormat, NDIME= or VTK's) is missing or damaged; export it again.";
  }
  return "Export it in one of these, or convert it: meshio convert " + name + " converted.vtu";
}

}  // namespace

Draft read_mesh_file(const std::filesystem::path& path) {
  const std::string start = read_bytes(path, 1U << 16U);
  const auto has = [&](std::string_view mark) { return start.find(mark) != std::string::npos; };
  const auto all = [&] { return read_bytes(path, UINTMAX_MAX); };
  if (has("$MeshFormat")) return parse_gmsh(all(), path.string());
  if (has("# vtk DataFile") || has("<VTKFile")) return read_vtk(path, all());
  if (has("NDIME")) return parse_su2(all(), path.string());
  throw InputError("{}: this is not a Gmsh (2.2, 4.1), SU2, VTK or VTU mesh. {}", path.string(),
                   advice_for(path, start));
}

}  // namespace machstem
