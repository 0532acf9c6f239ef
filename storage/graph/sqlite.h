#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "src/base/error.h"
#include "src/graph/id.h"

struct sqlite3;
struct sqlite3_stmt;
struct sqlite3_value;

// A thin owner of SQLite's handles. Failures throw kStorage and name the file. One thread at a time
// may use a connection and its statements.
namespace cairn::sqlite {

enum class Access : uint8_t { kRead, kWrite, kCreate };
enum class Type : uint8_t { kInteger = 1, kReal, kText, kBlob, kNull };

// The schema has turned down what a statement wrote, by a constraint or in a trigger, and would do
// so again. The transaction may have been rolled back.
class Rejected : public Error {
 public:
  Rejected(const std::string& path, const std::string& reason);

  // SQLite's words, without the file's name.
  const char* reason() const { return what() + reason_at_; }

 private:
  size_t reason_at_;
};

// One cell, valid while its row is current.
class Value {
 public:
  explicit Value(sqlite3_value* handle);

  Type type() const { return type_; }
  bool is_number() const { return type_ == Type::kInteger || type_ == Type::kReal; }
  int64_t Integer() const;
  double Real() const;
  std::string Text() const { return std::string(TextView()); }
  std::string_view TextView() const;

  // Other tools store whole numbers as REAL, and numbers as TEXT. These see through that.
  Id AsId() const { return type_ == Type::kInteger ? Id(Integer()) : OtherAsId(); }
  std::optional<double> AsNumber() const { return is_number() ? Real() : TextAsNumber(); }

 private:
  Id OtherAsId() const;
  std::optional<double> TextAsNumber() const;

  sqlite3_value* handle_;
  Type type_;
};

// A row's cells, by column.
class Row {
 public:
  explicit Row(sqlite3_value** cells) : cells_(cells) {}
  Value operator[](int column) const { return Value(cells_[column]); }

 private:
  sqlite3_value** cells_;
};

class Connection {
 public:
  // Falls back to reading if the file or its folder cannot be written.
  Connection(std::string path, Access access);

  void Execute(const std::string& sql);

  // Calls `visit` for each row of a table, about twice as fast as stepping through a SELECT. It
  // first rewinds all of the connection's statements.
  void Scan(const std::string& columns, const std::string& table,
            const std::function<void(Row)>& visit);

  // The first column of the first row, or 0.
  int64_t Integer(const std::string& sql);
  bool HasTable(const std::string& name);

  // It changes whenever another connection commits.
  int64_t DataVersion() { return Integer("PRAGMA data_version"); }

  // Whether to wait for locks, as a new connection does.
  void SetPatient(bool patient) const;

  const std::string& path() const { return path_; }
  bool writable() const;

  // A database in a folder that cannot be written is read without locks, as if it could not change.
  // This says that it has changed after all, and must be opened anew.
  bool outdated() const;
  sqlite3* handle() const { return handle_.get(); }

  void ResetStatements() const;

  // Throws the connection's latest error.
  [[noreturn]] void Fail() const;

 private:
  void Open(const std::string& name, int flags);
  bool HasLog() const;

  std::string path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
  std::optional<std::filesystem::file_time_type> frozen_at_;  // If it is read without locks.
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

  // Reading a value directly is safe because one thread at a time uses the connection.
  Value operator[](int column) const;

  // For more values than With() can list. Indexes start at 1.
  void Bind(int index, int64_t value);
  void Bind(int index, double value);
  void Bind(int index, const std::string& value);
  void Bind(int index, const Id& value);

 private:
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

// While it lasts, the connection's statements fire no triggers and test no CHECK constraints. Each
// switch makes SQLite compile all prepared statements anew, so it pays only for many rows.
class Unguarded {
 public:
  explicit Unguarded(Connection& connection);
  Unguarded(const Unguarded&) = delete;
  Unguarded& operator=(const Unguarded&) = delete;
  ~Unguarded();

 private:
  Connection& connection_;
};

// `name` as an SQL identifier.
std::string Identifier(std::string_view name);

}  // namespace cairn::sqlite
