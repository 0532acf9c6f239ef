#pragma once

#include <future>
#include <optional>
#include <type_traits>

#include "storage/graph/schema.h"

namespace cairn {

// Starts read(connection) on a thread and a connection of its own. It gives nothing if that sees
// another version than `db` does, or fails. The caller then reads those rows itself.
template <class Read, class Rows = std::invoke_result_t<Read, sqlite::Connection&>>
std::future<std::optional<Rows>> ReadAside(sqlite::Connection& db, Read read) {
  auto task = [read = std::move(read), path = db.path(),
               stamp = StampReader(db).Read()]() -> std::optional<Rows> {
    try {
      sqlite::Connection own(path, sqlite::Access::kRead);
      const sqlite::Transaction snapshot(own, sqlite::Access::kRead);
      if (StampReader(own).Read() != stamp) return std::nullopt;
      own.Execute("PRAGMA cache_size = -256");
      return read(own);
    } catch (const Error&) {
      return std::nullopt;
    }
  };
  return std::async(std::launch::async, std::move(task));
}

}  // namespace cairn
