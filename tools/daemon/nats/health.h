#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <utility>

namespace cairn {

// Why a replica's answers may not be those of the others.
struct ReplicaHealth {
  bool diverged = false;  // Its graph is not the one that the stream leads to.
  bool stuck = false;     // Its database does not take the next update.
  bool stale = false;     // It has not lately been level with the stream.
  bool split = false;     // Other replicas follow another stream of the same name.
  uint64_t position = 0;

  std::array<std::pair<std::string_view, bool>, 4> reasons() const {
    return {{{"diverged", diverged}, {"split", split}, {"stuck", stuck}, {"stale", stale}}};
  }

  // The gravest reason that holds. It is empty if the replica is ready.
  std::string_view trouble() const {
    for (const auto& [name, holds] : reasons()) {
      if (holds) return name;
    }
    return {};
  }
};

}  // namespace cairn
