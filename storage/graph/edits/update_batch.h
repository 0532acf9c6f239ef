#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "src/graph/id.h"
#include "src/graph/types.h"

// What an update asks for.
namespace cairn {

// A change that is not of an edge: it puts `vertex` at the point `at`, or names the turn rule for
// the edges in `turn`.
struct MapChange {
  std::optional<Id> vertex = {};
  std::optional<Point> at = {};
  std::vector<Id> turn = {};
  std::optional<Id> via = {};
};

// One change of an update. It names an edge, two ends, both, a vertex or a turn. A cost of
// kInfinity closes or forbids.
struct EdgeChange {
  enum class Scale : uint8_t { kNone, kFactor, kSpeed };

  std::optional<Id> edge = {};
  std::optional<Id> from = {};
  std::optional<Id> to = {};
  std::optional<Weight> cost = {};
  std::optional<Weight> reverse_cost = {};
  bool remove = false;
  Scale scale = Scale::kNone;  // In place of costs: `amount` times the usual cost, or km/h.
  uint32_t line = 0;           // In a table of changes.
  double amount = 0;
  std::shared_ptr<const MapChange> map = {};  // Apart, since most changes are weights.
};

// The changes of an update, in order. A table hands them over a few rows at a time and keeps none,
// so that memory follows the edges that it names.
class ChangeSource {
 public:
  using Visit = std::function<void(std::span<const EdgeChange>)>;

  // From Read(), once at most: the changes so far were misread. The next Read() gives the right
  // ones.
  struct ReadAgain : std::exception {};

  virtual ~ChangeSource() = default;

  // Starts from the first each time.
  virtual void Read(const Visit& visit) = 0;

  // Reads them all to no other end. After that, Read() does not throw.
  uint64_t Count() {
    uint64_t count = 0;
    const auto add = [&](std::span<const EdgeChange> some) { count += some.size(); };
    try {
      Read(add);
    } catch (const ReadAgain&) {
      count = 0;
      Read(add);
    }
    return count;
  }
};

class ChangeList : public ChangeSource {
 public:
  explicit ChangeList(std::vector<EdgeChange> changes = {}) : changes_(std::move(changes)) {}

  void Read(const Visit& visit) override { visit(changes_); }

 private:
  std::vector<EdgeChange> changes_;
};

// How an update as a whole is to be made.
struct UpdateTerms {
  bool temporary = false;     // The usual costs are remembered.
  bool replace = false;       // All usual costs are restored first.
  bool skip_unknown = false;  // Changes of roads that the graph lacks are counted, not refused.
  std::string table = {};     // For messages: the table whose lines the changes name, if any.
};

struct Updated {
  uint64_t version = 0;
  std::optional<uint64_t> skipped = {};  // With `skip_unknown`.
};

// Any other update leaves the graph's version as it is.
inline bool MakesVersion(size_t change_count, const UpdateTerms& terms) {
  return change_count > 0 || terms.replace;
}

}  // namespace cairn
