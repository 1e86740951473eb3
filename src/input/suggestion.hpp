#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace machstem {

/// The end of a message about an unknown name: `Did you mean "x"?` if one of `known` is near
/// `name`, and the known names.
std::string suggestion(std::string_view name, const std::vector<std::string>& known);

/// Equal but for letter case and `_` for `-`.
bool same_name(std::string_view a, std::string_view b);

}  // namespace machstem
