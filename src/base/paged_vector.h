#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <vector>

#include "src/base/shared.h"

// Arrays whose copies share their pages, so that a new version costs only what it changes.
namespace cairn {

// Pages in two levels, which keeps a copy cheap even for millions of them. A page is empty until it
// is edited.
template <class Page>
class PageTable {
 public:
  const Shared<Page>& operator[](size_t i) const { return (*groups_[i / kGroup])[i % kGroup]; }
  bool Has(size_t i) const {
    return i / kGroup < groups_.size() && groups_[i / kGroup] && (*this)[i];
  }

  // The place of page `i` in this version.
  Shared<Page>& Slot(size_t i) {
    if (i / kGroup >= groups_.size()) [[unlikely]]
      groups_.resize(i / kGroup + 1);
    return groups_[i / kGroup].Edit()[i % kGroup];
  }

 private:
  static constexpr size_t kGroup = 32;

  std::vector<Shared<std::array<Shared<Page>, kGroup>>> groups_;
};

// A vector that only grows.
template <class T>
class PagedVector {
 public:
  using value_type = T;

  PagedVector() = default;

  // Of value_at(0), value_at(1) and so on. Several times as quick as appending them.
  template <class ValueAt>
  PagedVector(size_t size, const ValueAt& value_at) : size_(size) {
    for (size_t first = 0; first < size; first += kPage) {
      Page& page = pages_.Slot(first / kPage).Edit();
      for (size_t i = 0; i < kPage && first + i < size; ++i) page[i] = value_at(first + i);
    }
  }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T& operator[](size_t i) const { return (*pages_[i / kPage])[i % kPage]; }

  // Valid until the vector is copied.
  T& Edit(size_t i) { return pages_.Slot(i / kPage).Edit()[i % kPage]; }

  void push_back(T value) { Edit(size_++) = std::move(value); }

  // Whole new pages are all one page until they are edited.
  void Grow(size_t size, const T& value = {}) {
    while (size_ < size && (size_ % kPage != 0 || size - size_ < kPage)) push_back(value);
    if (size_ >= size) return;
    Shared<Page> filled;
    filled.Edit().fill(value);
    for (; size_ < size; size_ += kPage) pages_.Slot(size_ / kPage) = filled;
    size_ = size;
  }

 private:
  static constexpr size_t kPage = std::bit_floor(8192 / sizeof(T));
  using Page = std::array<T, kPage>;

  PageTable<Page> pages_;
  size_t size_ = 0;
};

}  // namespace cairn
