#pragma once

#include <functional>
#include <memory>
#include <string>

#include "src/text/line_reader.h"
#include "storage/graph/edits/update_batch.h"

// A table of changes, such as a traffic report.
namespace cairn {

inline constexpr size_t kMaxTableChanges = 20'000'000;
inline constexpr size_t kMaxSentTableBytes = size_t{256} << 20U;  // Unzipped.

// Its columns are a change's fields. Without a header it is a speed file of OSRM's: from, to, km/h,
// and perhaps more that is not used.
class ChangeTable : public ChangeSource {
 public:
  // `open` starts the text anew. What cannot be read throws `refusal`, with the line and the cause.
  ChangeTable(std::function<LineReader()> open, char decimal_mark, ErrorCode refusal)
      : open_(std::move(open)), decimal_mark_(decimal_mark), refusal_(refusal) {}

  void Read(const Visit& visit) override;

  // After Read(): the names of the other columns.
  const std::string& unused() const { return unused_; }

 private:
  void ReadRows(const Visit& visit);

  std::function<LineReader()> open_;
  char decimal_mark_;
  ErrorCode refusal_;
  std::string unused_;
};

// For a table that a client has sent, perhaps zipped. Messages call it "table".
std::unique_ptr<ChangeTable> SentTable(std::string bytes);
LineReader LinesOfSentTable(std::string_view bytes);

}  // namespace cairn
