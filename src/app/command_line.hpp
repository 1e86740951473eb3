#pragma once

namespace machstem {

/// The whole `machstem` program, with any equations and limiters registered before the call.
/// Returns the exit status.
int main(int argc, const char* const* argv);

}  // namespace machstem
