#pragma once

#include <cstddef>

#if defined(__SANITIZE_ADDRESS__)
#define CAIRN_ASAN
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define CAIRN_ASAN
#endif
#endif

#ifdef CAIRN_ASAN
#include <sanitizer/asan_interface.h>
#include <sanitizer/lsan_interface.h>
#endif

// Tells AddressSanitizer about memory that is not from malloc. It reports any use of what is
// poisoned. Its search for leaks follows the pointers in what is watched.
namespace cairn::asan {

#ifdef CAIRN_ASAN
constexpr bool kOn = true;
inline void Poison(const void* start, size_t size) { __asan_poison_memory_region(start, size); }
inline void Unpoison(const void* start, size_t size) { __asan_unpoison_memory_region(start, size); }
inline void Watch(const void* start, size_t size) { __lsan_register_root_region(start, size); }
inline void Unwatch(const void* start, size_t size) { __lsan_unregister_root_region(start, size); }
#else
constexpr bool kOn = false;
inline void Poison(const void* /*start*/, size_t /*size*/) {}
inline void Unpoison(const void* /*start*/, size_t /*size*/) {}
inline void Watch(const void* /*start*/, size_t /*size*/) {}
inline void Unwatch(const void* /*start*/, size_t /*size*/) {}
#endif

}  // namespace cairn::asan
