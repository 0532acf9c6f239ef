#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "src/graph/id.h"

struct sqlite3;
struct sqlite3_stmt;

// A thin owner of SQLite's handles. Failures throw kStorage and name the file. One thread at a time
// may use a connection and its statements.
namespace cairn::sqlite {

enum class Access : uint8_t { kRead, kWrite, kCreate };
enum class Type : uint8_t { kInteger = 1, kReal, kText, kBlob, kNull };

class Connection {
 public:
  // Falls back to reading if the file or its folder cannot be written.
  Connection(std::string path, Access access);

  void Execute(const std::string& sql);

  // The first column of the first row, or 0.
  int64_t Integer(const std::string& sql);
  bool HasTable(const std::string& name);

  const std::string& path() const { return path_; }
  bool writable() const;
  sqlite3* handle() const { return handle_.get(); }

  // Throws the connection's latest error.
  [[noreturn]] void Fail() const;

 private:
  void Open(const std::string& name, int flags);

  std::string path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

class Statement {
 public:
  Statement(Connection& connection, const std::string& sql);

  // Rewinds, and binds the values in order. A double that is not finite binds NULL.
  template <class... Values>
  Statement& With(const Values&... values) {
    Reset();
    int index = 0;
    (Bind(++index, values), ...);
    return *this;
  }

  // Whether there is another row. After the last, the statement holds no lock.
  bool Step();
  void Run() {
    while (Step()) {
    }
  }
  void Reset();

  int column_count() const;
  std::string_view column_name(int column) const;
  Type type(int column) const;
  int64_t Integer(int column) const;
  double Real(int column) const;
  std::string_view Text(int column) const;  // Also a blob's bytes.

  // A column's type and value in one call, for scans of a whole table.
  struct Number {
    Type type;
    double value;
  };
  Number NumberAt(int column) const;
  Id IdAt(int column) const;

 private:
  void Bind(int index, int64_t value);
  void Bind(int index, double value);
  void Bind(int index, const std::string& value);
  void Bind(int index, const Id& value);

  Connection& connection_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

// Rolls back unless it is committed.
class Transaction {
 public:
  // A writing transaction takes the write lock at once: SQLite does not wait for a lock that is
  // needed later on.
  Transaction(Connection& connection, Access access);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  void Commit() { connection_.Execute("COMMIT"); }

 private:
  Connection& connection_;
};

// `name` as an SQL identifier.
std::string Identifier(std::string_view name);

}  // namespace cairn::sqlite
