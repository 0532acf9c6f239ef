#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>

#include "adaptive/queries/route_planner.h"
#include "src/formats/import.h"
#include "storage/database.h"
#include "tests/support/model.h"

// What many tests need: folders, small graphs and checks.
namespace cairn {

// A folder that is removed with this object.
class Folder {
 public:
  Folder();
  ~Folder();

  std::string Path(const std::string& name) const { return path_ + "/" + name; }
  std::string Write(const std::string& name, const std::string& bytes) const;

  // Stores `table` as g.db, and gives options under which even a small graph has a contracted part.
  DatabaseOptions Store(const EdgeTable& table) const;

 private:
  std::string path_;
};

RouterOptions SmallCore(RouterOptions options = {});

inline StateStore* WithoutState(const RouterOptions& /*options*/, bool /*timed*/) {
  return nullptr;
}

// `bytes` as the file "g" would be imported.
Imported Read(const std::string& bytes, const ImportOptions& options = {});

// One "id:source>target=cost/reverse_cost" for each edge. Text ids are in quotes.
std::string Rows(const EdgeTable& table);

// "code: message" of the Error that `action` throws, or "no error".
std::string Failure(const std::function<void()>& action);

// Rows() and Failure() of a Read().
std::string RowsOf(const std::string& bytes, const ImportOptions& options = {});
std::string Refusal(const std::string& bytes, const ImportOptions& options = {});

// Checks `count` random routes, with their paths, against `model`.
void ExpectExact(LiveDatabase& database, const Model& model, int count, Random& random);
void ExpectExact(Router& router, const Model& model, int count, Random& random);

void RunSql(const std::string& path, const std::string& sql);

}  // namespace cairn
