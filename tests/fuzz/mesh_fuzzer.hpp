#pragma once

#include <string_view>

namespace machstem::test {

/// Gives the bytes to each parser of ours. Returns whether one made a mesh of them, and throws
/// unless each gave a sound mesh or an InputError that names the file.
bool read_or_refuse(std::string_view bytes);

}  // namespace machstem::test
