#include "mesh/formats/vtk_precheck.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <string>

#include "core/error.hpp"
#include "mesh/formats/scanner.hpp"

namespace machstem {
namespace {

void check_xml_counts(std::string_view bytes, std::string_view source) {
  if (bytes.rfind("</VTKFile>") == std::string_view::npos) {
    throw InputError("{}: </VTKFile> is missing. The file is truncated; copy or export it again.",
                     source);
  }
  // Deflate packs 1032 to 1 at best.
  const double packing = bytes.find("compressor=") == std::string_view::npos ? 1 : 1032;
  for (std::size_t at = bytes.find(" NumberOf"); at != std::string_view::npos;
       at = bytes.find(" NumberOf", at + 1)) {
    const std::string attribute(bytes.substr(at + 1, 64));
    const std::size_t quote = attribute.find_first_of("\"'");
    if (quote == std::string::npos) continue;
    const double count = std::strtod(attribute.c_str() + quote + 1, nullptr);
    if (count < 0 || count > packing * static_cast<double>(bytes.size())) {
      throw InputError("{}: {}{} is more than the file could hold. Export it again.", source,
                       excerpt(attribute.substr(0, quote)), count);
    }
  }
}

/// Before version 5, each cell is its number of points followed by those.
void check_cell_list(Scanner& in, std::int64_t cells, std::int64_t numbers, bool is_binary) {
  in.rest_of_line();
  in.set_binary(is_binary);
  for (; cells > 0; --cells) {
    const std::int64_t points = in.count("the number of a cell's points", 2);
    for (std::int64_t k = 0; k < points; ++k) in.integer("a cell's point");
    numbers -= points + 1;
  }
  in.set_binary(false);
  if (numbers != 0) in.fail("the cells do not add up to the size of their list. Export it again.");
}

void check_legacy_counts(std::string_view bytes, std::string_view source) {
  Scanner in(bytes, source);
  const std::string_view header = in.rest_of_line();
  const bool has_offsets = header.find("Version 5") != std::string_view::npos;
  in.rest_of_line();
  const bool is_binary = in.accept("BINARY");
  if (std::endian::native == std::endian::little) in.swap_bytes();
  for (; !in.at_end(); in.rest_of_line()) {
    const std::string_view key = in.word();
    const auto is_among = [&](std::initializer_list<std::string_view> keys) {
      return std::ranges::count(keys, key) > 0;
    };
    if (is_among({"POINTS", "CELL_TYPES"})) {
      in.count("the number of items", key == "POINTS" ? 6 : 2);
    } else if (is_among({"CELL_DATA", "POINT_DATA"})) {
      if (Scanner(in).integer("the number of items") > std::ssize(bytes)) {
        in.count("the number of items", 1);
      }
      Scanner rest = in;
      if (!rest.skip_past("\n")) {
        in.word();
        in.fail_expecting("the data arrays");
      }
    } else if (is_among({"CELLS", "POLYGONS", "LINES", "VERTICES", "TRIANGLE_STRIPS"})) {
      const std::int64_t cells = in.count("the number of cells", 2);
      const std::int64_t numbers = in.count("the size of the list of cells", 2);
      Scanner list = in;
      if (!has_offsets) check_cell_list(list, cells, numbers, is_binary);
    }
  }
}

}  // namespace

void check_vtk_counts(std::string_view bytes, std::string_view source) {
  if (is_legacy_vtk(bytes)) {
    check_legacy_counts(bytes, source);
  } else {
    check_xml_counts(bytes, source);
  }
}

}  // namespace machstem
