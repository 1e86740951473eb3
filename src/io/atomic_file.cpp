#include "io/atomic_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "core/error.hpp"

namespace machstem {
namespace {

namespace fs = std::filesystem;

/// Returns `errno`, or 0. A network file system may report a full disk no sooner than this.
int flush_to_disk(const fs::path& path, int mode) {
  const int descriptor = ::open(path.c_str(), mode | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const bool failed = ::fsync(descriptor) != 0 && errno != EINVAL && errno != ENOTSUP;
  const int error_number = failed ? errno : 0;
  ::close(descriptor);
  return error_number;
}

void discard_temporary(const fs::path& path) { ::unlink(temporary_path(path).c_str()); }

}  // namespace

void create_folder(const fs::path& folder) {
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) throw RunError("cannot create the folder {}: {}.", folder.string(), error.message());
}

void write_file(const fs::path& path, std::string_view content) {
  replace_file(path, [&](const fs::path& temporary) {
    std::FILE* file = std::fopen(temporary.c_str(), "wb");
    if (!file) reject_write(path, errno);
    const bool is_short = std::fwrite(content.data(), 1, content.size(), file) < content.size();
    const int error_number = errno;
    if (std::fclose(file) != 0) reject_write(path, errno);
    if (is_short) reject_write(path, error_number);
  });
}

void replace_file(const fs::path& path, const std::function<void(const fs::path&)>& write) {
  try {
    write(temporary_path(path));
  } catch (...) {
    discard_temporary(path);
    throw;
  }
  commit_temporary(path);
}

fs::path temporary_path(const fs::path& path) { return path.string() + ".tmp"; }

void commit_temporary(const fs::path& path) {
  const fs::path temporary = temporary_path(path);
  int error_number = flush_to_disk(temporary, O_WRONLY);
  if (error_number == 0 && std::rename(temporary.c_str(), path.c_str()) != 0) error_number = errno;
  if (error_number != 0) {
    discard_temporary(path);
    reject_write(path, error_number);
  }
  // Makes the new name outlast a power cut, on the file systems that can flush a folder.
  flush_to_disk(path.has_parent_path() ? path.parent_path() : ".", O_RDONLY);
}

void reject_write(const fs::path& path, int error_number) {
  throw RunError("cannot write {}: {}.", path.string(),
                 std::generic_category().message(error_number));
}

}  // namespace machstem
