#pragma once

#include <atomic>
#include <cstdint>
#include <new>
#include <utility>

#include "src/base/big_vector.h"

// A value that versions share until one of them changes it.
namespace cairn {

// Copying is cheap, and Edit() first copies the value if anyone else has it. Different objects may
// be read, copied and dropped on different threads, whatever they share.
template <class T>
class Shared {
 public:
  Shared() = default;  // Empty.
  Shared(const Shared& other) : box_(other.box_) {
    if (box_ != nullptr) box_->holders.fetch_add(1, std::memory_order_relaxed);
  }
  Shared(Shared&& other) noexcept : box_(std::exchange(other.box_, nullptr)) {}
  Shared& operator=(Shared other) noexcept {
    std::swap(box_, other.box_);
    return *this;
  }
  ~Shared() {
    if (box_ != nullptr && box_->holders.fetch_sub(1, std::memory_order_acq_rel) == 1) Free(box_);
  }

  template <class... Arguments>
  static Shared Make(Arguments&&... arguments) {
    Shared made;
    void* memory = AllocateBig(sizeof(Box));
    try {
      made.box_ = new (memory) Box{1, T(std::forward<Arguments>(arguments)...)};
    } catch (...) {
      FreeBig(memory, sizeof(Box));
      throw;
    }
    return made;
  }

  explicit operator bool() const { return box_ != nullptr; }
  const T* get() const { return box_ != nullptr ? &box_->value : nullptr; }
  const T& operator*() const { return box_->value; }
  const T* operator->() const { return &box_->value; }

  // Whether this is the value's only holder.
  bool alone() const { return box_->holders.load(std::memory_order_acquire) == 1; }

  // Valid until this object is copied. An empty one gets a default value.
  T& Edit() {
    if (box_ == nullptr || !alone()) [[unlikely]]
      Detach();
    return box_->value;
  }

 private:
  template <class>
  friend class Shared;

  struct Box {
    std::atomic<uint32_t> holders;
    T value;
  };

  [[gnu::noinline]] void Detach() {
    // To copy an array of Shared counts a holder of each, and would wait for memory each time.
    if constexpr (requires(const T& array) { array.front().alone(); }) {
      if (box_ != nullptr) {
        for (const auto& held : box_->value) __builtin_prefetch(held.box_);
      }
    }
    *this = box_ == nullptr ? Make() : Make(box_->value);
  }
  [[gnu::noinline]] static void Free(Box* box) {
    box->~Box();
    FreeBig(box, sizeof(Box));
  }

  Box* box_ = nullptr;
};

}  // namespace cairn
