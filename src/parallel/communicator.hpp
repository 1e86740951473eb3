#pragma once

#include <mpi.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace machstem {

/// Starts MPI unless it is running, and ends it again if so.
class MpiSession {
 public:
  MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;
  ~MpiSession();

 private:
  bool started_here_ = false;
};

/// A group of ranks and its collective operations. It does not own the handle.
class Communicator {
 public:
  explicit Communicator(MPI_Comm handle = MPI_COMM_WORLD);

  MPI_Comm handle() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  template <class T>
  T min(T value) const {
    return reduced(value, MPI_MIN);
  }
  template <class T>
  T max(T value) const {
    return reduced(value, MPI_MAX);
  }
  /// Integers only: a sum of reals would depend on the partition. See ExactSum.
  template <class T>
  requires std::is_integral_v<T> T sum(T value)
  const { return reduced(value, MPI_SUM); }

  void broadcast(std::string& text, int from = 0) const;

  /// All ranks' lists in rank order on the root; empty elsewhere.
  template <class T>
  std::vector<T> gather(std::span<const T> mine) const {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<T> all;
    gather_items(mine.data(), mine.size(), sizeof(T), [&](std::size_t count) {
      all.resize(count);
      return all.data();
    });
    return all;
  }

  /// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw the
  /// lowest such rank's error.
  void together(const std::function<void()>& work) const;

 private:
  template <class T>
  T reduced(T value, MPI_Op operation) const {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, type_of(value), operation, handle_);
    return value;
  }
  static MPI_Datatype type_of(int /*value*/) { return MPI_INT; }
  static MPI_Datatype type_of(std::int64_t /*value*/) { return MPI_INT64_T; }
  static MPI_Datatype type_of(std::uint64_t /*value*/) { return MPI_UINT64_T; }
  static MPI_Datatype type_of(double /*value*/) { return MPI_DOUBLE; }

  void gather_items(const void* items, std::size_t count, std::size_t item_size,
                    const std::function<void*(std::size_t)>& make_room) const;

  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace machstem
