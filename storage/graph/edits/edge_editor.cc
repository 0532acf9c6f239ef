#include "storage/graph/edits/edge_editor.h"

#include <fmt/core.h>

#include <optional>

#include "src/base/error.h"
#include "src/base/text.h"
#include "storage/graph/edits/batch.h"
#include "storage/graph/edits/change_check.h"

namespace cairn {
namespace {

Error Rejection(const std::string& what, const sqlite::Rejected& rejected) {
  return {ErrorCode::kBadRequest,
          fmt::format("{}: the database refuses it: {}", what, rejected.reason())};
}

// Hands changes to a batch, and names the first that fails. It takes the rest all the same, since a
// table that cannot be read to its end is the greater fault.
class ChangeTaker {
 public:
  ChangeTaker(Batch& batch, const UpdateTerms& terms) : batch_(batch), terms_(terms) {}

  void Take(std::span<const EdgeChange> changes) {
    for (size_t i = 0; i < changes.size(); ++i) {
      if (i % Batch::kLookAhead == 0) batch_.LookAhead(changes.subspan(i));
      Take(changes[i]);
    }
  }

  void Take(const EdgeChange& change) {
    ++count_;
    if (failure_) return;
    try {
      if (batch_.Make(change) || unknown_++ > 0) return;
      const bool counts = !terms_.table.empty() || terms_.skip_unknown;
      (counts ? first_unknown_ : failure_) = Placed(change, *batch_.unknown());
    } catch (const sqlite::Rejected& rejected) {
      failure_ = Rejection(NameOf(change), rejected);
    } catch (const Error& error) {
      if (error.code() == ErrorCode::kStorage) throw;
      failure_ = Placed(change, error);
    }
  }

  EdgeEditor::Edit Finish() {
    if (failure_) throw Error(*failure_);
    if (unknown_ == 0 || terms_.skip_unknown) return {batch_.Finish(), count_, unknown_};
    throw Error(first_unknown_->code(),
                fmt::format("{}; rows that name a road which the graph lacks: {} of {}; "
                            "--skip_unknown skips them",
                            first_unknown_->what(), Grouped(unknown_), Grouped(count_)));
  }

 private:
  std::string NameOf(const EdgeChange& change) const {
    return terms_.table.empty() ? fmt::format("change {}", count_)
                                : fmt::format("{}:{}", Printable(terms_.table), change.line);
  }

  Error Placed(const EdgeChange& change, const Error& error) const {
    return {error.code(), NameOf(change) + ": " + error.what()};
  }

  Batch& batch_;
  const UpdateTerms& terms_;
  uint64_t count_ = 0;
  uint64_t unknown_ = 0;
  std::optional<Error> failure_;
  std::optional<Error> first_unknown_;
};

}  // namespace

EdgeEditor::EdgeEditor(sqlite::Connection& db) : db_(db) {}

EdgeEditor::~EdgeEditor() = default;

EdgeEditor::Edit EdgeEditor::Apply(const Graph& graph, ChangeSource& changes,
                                   const UpdateTerms& terms, bool stock_schema,
                                   int64_t schema_version) {
  if (terms.replace && !terms.temporary) RefuseChange(R"("replace" goes with "temporary")");
  if (statements_schema_ != schema_version) statements_ = std::make_unique<EditStatements>(db_);
  statements_schema_ = schema_version;
  if (terms.temporary && !statements_->usual.exists())
    RefuseChange("temporary updates need format 2; the log says why it was not migrated");
  try {
    Batch batch(db_, *statements_, graph, terms, stock_schema);
    ChangeTaker taker(batch, terms);
    changes.Read([&](std::span<const EdgeChange> some) { taker.Take(some); });
    return taker.Finish();
  } catch (const sqlite::Rejected& rejected) {
    throw Rejection("a usual cost", rejected);
  }
}

}  // namespace cairn
