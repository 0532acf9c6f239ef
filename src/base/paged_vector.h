#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <vector>

#include "src/base/shared.h"

// Arrays whose copies share their pages, so that a new version costs only what it changes.
namespace cairn {

// Values that copies share until they edit them. Reading follows one plain pointer. The values are
// owned in bundles, because counting a holder of each would be most of what a copy costs.
template <class T>
class SharedList {
 public:
  SharedList() = default;
  explicit SharedList(size_t size) { Grow(size); }

  size_t size() const { return values_.size(); }
  const T* operator[](size_t i) const { return values_[i]; }  // Null until it is edited.

  // Valid until the list is copied.
  T& Edit(size_t i) {
    T& value = bundles_[i / kBundle].Edit()[i % kBundle].Edit();
    values_[i] = &value;
    return value;
  }

  void Grow(size_t size) {
    bundles_.resize((size + kBundle - 1) / kBundle);
    values_.resize(size);
  }

 private:
  static constexpr size_t kBundle = 16;

  std::vector<const T*> values_;
  std::vector<Shared<std::array<Shared<T>, kBundle>>> bundles_;
};

// Pages in two levels, which keeps a copy cheap even for millions of them. A page is empty until it
// is edited.
template <class Page>
class PageTable {
 public:
  const Shared<Page>& operator[](size_t i) const { return (*groups_[i / kGroup])[i % kGroup]; }
  bool Has(size_t i) const {
    return i / kGroup < groups_.size() && groups_[i / kGroup] != nullptr && (*this)[i];
  }

  // The place of page `i` in this version.
  Shared<Page>& Slot(size_t i) {
    if (i / kGroup >= groups_.size()) [[unlikely]]
      groups_.Grow(i / kGroup + 1);
    return groups_.Edit(i / kGroup)[i % kGroup];
  }

 private:
  static constexpr size_t kGroup = 16;

  SharedList<std::array<Shared<Page>, kGroup>> groups_;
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
