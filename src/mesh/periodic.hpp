#pragma once

#include <string>
#include <vector>

#include "mesh/draft.hpp"

namespace machstem {

/// Makes neighbours of the edges of two groups that are translates of each other. `origin` starts
/// any message. Call `merge_periodic_nodes` after the last pair.
void join_groups(Mesh& mesh, const std::string& first, const std::string& second,
                 const std::string& origin);

/// The same for a translational seam of the file, which may leave out the `ends` of its curve.
void join_seam(Mesh& mesh, const Draft::Seam& seam, const std::vector<std::int32_t>& ends);

/// Notes the groups on both sides of a seam that is no translation.
void mark_rotational(Mesh& mesh, const Draft::Seam& seam);

/// Gives periodic images one VertexId, and moves them to exact translates of each other, without
/// which a uniform flow would not stay uniform.
void merge_periodic_nodes(Mesh& mesh);

}  // namespace machstem
