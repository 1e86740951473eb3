#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace machstem {

/// Many short lists in one array, built one after the other.
template <class T>
class Lists {
 public:
  std::span<const T> operator[](int list) const {
    return {items_.data() + starts_[list], items_.data() + starts_[list + 1]};
  }

  void add(T item) { items_.push_back(item); }

  /// Ends the current list, sorted and with each item once.
  void close_set() {
    const auto first = items_.begin() + starts_.back();
    std::sort(first, items_.end());
    items_.erase(std::unique(first, items_.end()), items_.end());
    starts_.push_back(static_cast<int>(items_.size()));
  }

  void shrink_to_fit() { items_.shrink_to_fit(); }

 private:
  std::vector<int> starts_{0};
  std::vector<T> items_;
};

}  // namespace machstem
