#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

#include "src/base/error.h"

// Arrays of plain values as bytes: each is its 64-bit length and then its memory.
namespace cairn {

template <class... Vectors>
std::string Pack(const Vectors&... vectors) {
  std::string bytes;
  const auto append = [&]<class Vector>(const Vector& values) {
    static_assert(std::is_trivially_copyable_v<typename Vector::value_type>);
    const uint64_t count = values.size();
    bytes.append(reinterpret_cast<const char*>(&count), sizeof count);
    bytes.append(reinterpret_cast<const char*>(values.data()), count * sizeof(values[0]));
  };
  (append(vectors), ...);
  return bytes;
}

// Throws kStorage if `bytes` ends too early.
template <class... Vectors>
void Unpack(std::string_view bytes, Vectors&... vectors) {
  const auto take = [&](void* into, uint64_t count, size_t width) {
    if (count > 0) std::memcpy(into, bytes.data(), count * width);
    bytes.remove_prefix(count * width);
  };
  const auto read = [&](auto& values) {
    uint64_t count = UINT64_MAX;
    if (bytes.size() >= sizeof count) take(&count, 1, sizeof count);
    if (count > bytes.size() / sizeof(values[0]))
      throw Error(ErrorCode::kStorage, "a stored index is cut short");
    values.resize(count);
    take(values.data(), count, sizeof(values[0]));
  };
  (read(vectors), ...);
}

}  // namespace cairn
