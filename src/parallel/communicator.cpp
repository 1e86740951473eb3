#include "parallel/communicator.hpp"

#include <new>
#include <numeric>

#include "core/error.hpp"
#include "parallel/item_type.hpp"

namespace machstem {

MpiSession::MpiSession() {
  int running = 0;
  MPI_Initialized(&running);
  started_here_ = running == 0;
  if (started_here_) MPI_Init(nullptr, nullptr);
}

MpiSession::~MpiSession() {
  if (started_here_) MPI_Finalize();
}

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle_, &rank_);
  MPI_Comm_size(handle_, &size_);
}

void Communicator::broadcast(std::string& text, int from) const {
  int length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, from, handle_);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, from, handle_);
}

void Communicator::gather_items(const void* items, std::size_t count, std::size_t item_size,
                                const std::function<void*(std::size_t)>& make_room) const {
  const int mine = static_cast<int>(count);
  std::vector<int> counts(is_root() ? size_ : 0);
  MPI_Gather(&mine, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, handle_);
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);

  const ItemType item(item_size);
  MPI_Gatherv(items, mine, item, make_room(starts.back()), counts.data(), starts.data(), item, 0,
              handle_);
}

void Communicator::together(const std::function<void()>& work) const {
  std::string message;
  bool failed = true;
  int bad_input = 0;
  try {
    work();
    failed = false;
  } catch (const InputError& error) {
    message = error.what();
    bad_input = 1;
  } catch (const std::bad_alloc&) {
    message = fmt::format("rank {} ran out of memory", rank_);
  } catch (const std::exception& error) {
    message = error.what();
  }
  const int first = min(failed ? rank_ : size_);
  if (first == size_) return;
  broadcast(message, first);
  MPI_Bcast(&bad_input, 1, MPI_INT, first, handle_);
  if (bad_input != 0) throw InputError("{}", message);
  throw RunError("{}", message);
}

}  // namespace machstem
