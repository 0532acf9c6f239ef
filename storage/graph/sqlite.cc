#include "storage/graph/sqlite.h"

#include <fmt/core.h>
#include <sqlite3.h>

#include <cmath>
#include <filesystem>
#include <system_error>

#include "src/base/error.h"
#include "src/base/text.h"

namespace cairn::sqlite {
namespace {

constexpr int kBusySeconds = 5;

std::string UriOf(const std::string& path) {
  std::string uri = "file:";
  for (const char c : std::filesystem::absolute(path).lexically_normal().string()) {
    uri += c == '%' || c == '?' || c == '#' ? fmt::format("%{:02x}", static_cast<int>(c))
                                            : std::string(1, c);
  }
  return uri;
}

bool Compiles(sqlite3* db, const char* sql) {
  sqlite3_stmt* prepared = nullptr;
  const int result = sqlite3_prepare_v2(db, sql, -1, &prepared, nullptr);
  sqlite3_finalize(prepared);
  return result == SQLITE_OK;
}

}  // namespace

Rejected::Rejected(const std::string& path, const std::string& reason)
    : Error(ErrorCode::kStorage, Printable(path) + ": " + Printable(reason)),
      reason_at_(Printable(path).size() + 2) {}

Value::Value(sqlite3_value* handle)
    : handle_(handle), type_(static_cast<Type>(sqlite3_value_type(handle))) {}
int64_t Value::Integer() const { return sqlite3_value_int64(handle_); }
double Value::Real() const { return sqlite3_value_double(handle_); }

std::string_view Value::TextView() const {
  const unsigned char* text = sqlite3_value_text(handle_);
  return text == nullptr
             ? std::string_view()
             : std::string_view(reinterpret_cast<const char*>(text), sqlite3_value_bytes(handle_));
}

Id Value::OtherAsId() const {
  constexpr double kMostExact = 0x1p53;
  if (type_ == Type::kReal && std::abs(Real()) <= kMostExact && Real() == std::trunc(Real()))
    return Integer();
  return Text();
}

std::optional<double> Value::TextAsNumber() const {
  return type_ == Type::kText ? ParseNumber(Text()) : std::nullopt;
}

Connection::Connection(std::string path, Access access)
    : path_(std::move(path)), handle_(nullptr, &sqlite3_close) {
  Open(UriOf(path_), access == Access::kRead    ? SQLITE_OPEN_READONLY
                     : access == Access::kWrite ? SQLITE_OPEN_READWRITE
                                                : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
  const int result = sqlite3_exec(handle(), "PRAGMA schema_version", nullptr, nullptr, nullptr);
  if (result == SQLITE_OK) return;
  // A WAL database needs files beside it even to be read. Where none exists or can be made, nobody
  // is writing either.
  std::error_code ignored;
  frozen_at_ = std::filesystem::last_write_time(path_, ignored);
  if ((result != SQLITE_READONLY && result != SQLITE_CANTOPEN) || HasLog()) Fail();
  Open(UriOf(path_) + "?immutable=1", SQLITE_OPEN_READONLY);
}

bool Connection::HasLog() const {
  std::error_code ignored;
  return std::filesystem::exists(path_ + "-wal", ignored) ||
         std::filesystem::exists(path_ + "-journal", ignored);
}

bool Connection::outdated() const {
  std::error_code ignored;
  return frozen_at_ && (HasLog() || std::filesystem::last_write_time(path_, ignored) != frozen_at_);
}

void Connection::Open(const std::string& name, int flags) {
  sqlite3* opened = nullptr;
  const int result = sqlite3_open_v2(name.c_str(), &opened,
                                     flags | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(opened);
  if (result != SQLITE_OK) Fail();
  SetPatient(true);
}

void Connection::SetPatient(bool patient) const {
  sqlite3_busy_timeout(handle(), patient ? kBusySeconds * 1000 : 0);
}

bool Connection::writable() const { return sqlite3_db_readonly(handle(), "main") == 0; }

void Connection::Fail() const {
  std::string advice;
  switch (sqlite3_errcode(handle())) {
    case SQLITE_CONSTRAINT:
    case SQLITE_MISMATCH:
    case SQLITE_TOOBIG:
      throw Rejected(path_, sqlite3_errmsg(handle()));
    case SQLITE_BUSY:
      advice =
          fmt::format("; another process has held it for {} seconds, so try again", kBusySeconds);
      break;
    case SQLITE_FULL:
      advice = "; free some space";
      break;
    case SQLITE_CANTOPEN:
      advice = "; check that its folder exists and that you may write there";
      break;
    case SQLITE_READONLY:
      advice = "; check that you may write the file and its folder";
      break;
    case SQLITE_NOTADB:
      advice = "; a database is made by `cairn import --db=NEW_FILE INPUT`";
      break;
    case SQLITE_CORRUPT:
      advice = "; restore a backup or import again";
      break;
    default:
      break;
  }
  throw Error(ErrorCode::kStorage, fmt::format("{}: {}{}", Printable(path_),
                                               Printable(sqlite3_errmsg(handle())), advice));
}

void Connection::Execute(const std::string& sql) {
  if (sqlite3_exec(handle(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) Fail();
}

// An aggregate function gets its rows without SQLite's machine stopping and starting for each.
void Connection::Scan(const std::string& columns, const std::string& table,
                      const std::function<void(Row)>& visit) {
  struct Visitor {
    const std::function<void(Row)>& visit;
    std::exception_ptr failure;
  } visitor{visit, nullptr};
  const auto step = [](sqlite3_context* context, int /*count*/, sqlite3_value** cells) {
    auto& called = *static_cast<Visitor*>(sqlite3_user_data(context));
    try {
      called.visit(Row(cells));
    } catch (...) {  // Exceptions may not cross SQLite's C frames.
      called.failure = std::current_exception();
      sqlite3_result_error(context, "stopped", -1);
    }
  };
  // A function cannot be redefined while any statement is on a row.
  ResetStatements();
  if (sqlite3_create_function(handle(), "cairn_scan", -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, &visitor,
                              nullptr, step, [](sqlite3_context*) {}) != SQLITE_OK) {
    Fail();
  }
  const int result =
      sqlite3_exec(handle(), fmt::format("SELECT cairn_scan({}) FROM {}", columns, table).c_str(),
                   nullptr, nullptr, nullptr);
  if (visitor.failure) std::rethrow_exception(visitor.failure);
  if (result != SQLITE_OK) Fail();
}

void Connection::ResetStatements() const {
  for (sqlite3_stmt* open = sqlite3_next_stmt(handle(), nullptr); open != nullptr;
       open = sqlite3_next_stmt(handle(), open)) {
    sqlite3_reset(open);
  }
}

int64_t Connection::Integer(const std::string& sql) {
  Statement statement(*this, sql);
  return statement.Step() ? statement.Integer(0) : 0;
}

bool Connection::HasTable(const std::string& name) {
  return Statement(*this,
                   "SELECT 1 FROM sqlite_schema WHERE type IN ('table', 'view') AND name = ? "
                   "COLLATE NOCASE")
      .With(name)
      .Step();
}

Statement::Statement(Connection& connection, const std::string& sql)
    : connection_(connection), handle_(nullptr, &sqlite3_finalize) {
  sqlite3_stmt* prepared = nullptr;
  if (sqlite3_prepare_v2(connection.handle(), sql.c_str(), -1, &prepared, nullptr) != SQLITE_OK)
    connection.Fail();
  handle_.reset(prepared);
}

bool Statement::Step() {
  const int result = sqlite3_step(handle_.get());
  if (result == SQLITE_ERROR && sqlite3_stmt_readonly(handle_.get()) == 0) {
    // This code stands both for a broken schema and for a function that fails on these values.
    const std::string reason = sqlite3_errmsg(connection_.handle());
    if (Compiles(connection_.handle(), sqlite3_sql(handle_.get())))
      throw Rejected(connection_.path(), reason);
  }
  if (result != SQLITE_ROW && result != SQLITE_DONE) connection_.Fail();
  return result == SQLITE_ROW;
}

void Statement::Reset() { sqlite3_reset(handle_.get()); }
int Statement::column_count() const { return sqlite3_column_count(handle_.get()); }
std::string_view Statement::column_name(int column) const {
  return sqlite3_column_name(handle_.get(), column);
}
Type Statement::type(int column) const {
  return static_cast<Type>(sqlite3_column_type(handle_.get(), column));
}
int64_t Statement::Integer(int column) const { return sqlite3_column_int64(handle_.get(), column); }
double Statement::Real(int column) const { return sqlite3_column_double(handle_.get(), column); }

std::string_view Statement::Text(int column) const {
  const void* bytes = type(column) == Type::kBlob ? sqlite3_column_blob(handle_.get(), column)
                                                  : sqlite3_column_text(handle_.get(), column);
  if (bytes == nullptr) return {};
  return {static_cast<const char*>(bytes),
          static_cast<size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

Value Statement::operator[](int column) const {
  return Value(sqlite3_column_value(handle_.get(), column));
}

void Statement::Bind(int index, int64_t value) { sqlite3_bind_int64(handle_.get(), index, value); }

void Statement::Bind(int index, double value) {
  if (std::isfinite(value)) {
    sqlite3_bind_double(handle_.get(), index, value);
  } else {
    sqlite3_bind_null(handle_.get(), index);
  }
}

void Statement::Bind(int index, const std::string& value) {
  if (sqlite3_bind_text64(handle_.get(), index, value.data(), value.size(), SQLITE_TRANSIENT,
                          SQLITE_UTF8) != SQLITE_OK) {
    connection_.Fail();
  }
}

void Statement::Bind(int index, const Id& value) {
  std::visit([&](const auto& held) { Bind(index, held); }, value);
}

Transaction::Transaction(Connection& connection, Access access) : connection_(connection) {
  connection.Execute(access == Access::kRead ? "BEGIN" : "BEGIN IMMEDIATE");
}

Transaction::~Transaction() {
  sqlite3* db = connection_.handle();
  // A statement that was left on a row would keep its snapshot, and hide later changes.
  connection_.ResetStatements();
  if (sqlite3_get_autocommit(db) == 0) sqlite3_exec(db, "ROLLBACK", nullptr, nullptr, nullptr);
}

Unguarded::Unguarded(Connection& connection) : connection_(connection) {
  connection.Execute("PRAGMA ignore_check_constraints = ON");
  sqlite3_db_config(connection.handle(), SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
}

Unguarded::~Unguarded() {
  sqlite3* db = connection_.handle();
  sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 1, nullptr);
  sqlite3_exec(db, "PRAGMA ignore_check_constraints = OFF", nullptr, nullptr, nullptr);
}

std::string Identifier(std::string_view name) {
  std::string quoted = "\"";
  for (const char c : name) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace cairn::sqlite
