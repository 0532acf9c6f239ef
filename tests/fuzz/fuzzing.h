#pragma once

#include <cstdlib>
#include <string>

// What the fuzzers share. run.py lists them, each with its readers.
namespace cairn {

inline void Require(bool holds) {
  if (!holds) std::abort();
}

// For a fuzzer that serves several readers: the one that this run is for.
inline std::string ChosenReader() {
  const char* const name = std::getenv("CAIRN_FUZZ_READER");
  return name != nullptr ? name : "";
}

}  // namespace cairn
