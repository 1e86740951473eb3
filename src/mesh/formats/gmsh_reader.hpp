#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "mesh/formats/draft_builder.hpp"
#include "mesh/formats/scanner.hpp"

namespace machstem {

/// Reads the sections of a Gmsh file, as the Gmsh reference manual defines them.
class GmshReader {
 public:
  GmshReader(std::string_view bytes, std::string_view source) : in_(bytes, source), out_(source) {}

  Draft read();

 private:
  using Tag = std::int64_t;
  struct ElementType {
    int dimension = 0;
    int nodes = 1;
    Shape shape = Shape::triangle;
  };

  // gmsh.cpp
  bool read_section(std::string_view name);
  void read_format();
  void read_names();
  void read_periodic_link();
  void name_groups();

  // gmsh_nodes.cpp
  void read_nodes_2(bool parametric);
  void read_nodes_4();
  void read_position(Tag id);
  void index_nodes();
  /// -1 if there is none.
  int find_node(Tag id) const;

  // gmsh_elements.cpp
  void read_entities(bool partitioned);
  void read_elements_2();
  void read_elements_4();
  ElementType element_type(Tag type) const;
  void read_element(Tag id, ElementType type, Tag entity, const std::vector<Tag>& physicals);

  /// An id or a count of items, which version 4 stores as size_t.
  Tag read_id(const char* what) { return in_.integer(what, size_width_); }
  std::int64_t read_count(const char* what, int least_bytes) {
    return in_.count(what, least_bytes, size_width_);
  }

  Scanner in_;
  DraftBuilder out_;
  int version_ = 0;
  bool binary_ = false;
  int size_width_ = 4;

  /// Pairs of a node's id and index, sorted; and the indices by id where the ids are dense.
  std::vector<std::pair<Tag, int>> node_ids_;
  std::vector<int> node_by_id_;
  std::map<Tag, std::string> curve_names_;
  std::map<Tag, std::vector<Tag>> physicals_of_curve_;
  std::map<Tag, std::vector<int>> nodes_of_curve_;
  /// The physical tag of each of the draft's lines, whose names may come later.
  std::vector<Tag> line_tags_;
};

}  // namespace machstem
