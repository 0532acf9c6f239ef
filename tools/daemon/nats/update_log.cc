#include "tools/daemon/nats/update_log.h"

#include <fmt/core.h>
#include <glog/logging.h>

#include <utility>

#include "src/base/hash.h"
#include "tools/protocol/requests/json_request.h"

namespace cairn {
namespace {

using namespace std::chrono_literals;

constexpr double kLookSeconds = 1;
constexpr double kOverdueSeconds = 2;
constexpr const char* kAnotherStream = "its database has followed another stream";

Error Uncertain(const std::string& why) {
  return {ErrorCode::kStorage, why + "; the update may or may not take effect"};
}

CannotFollow Replaced(uint64_t position) {
  return CannotFollow(
      fmt::format("the stream's update {} is not the one that it has applied, so the broker has "
                  "lost updates or this is another stream",
                  position));
}

// A message that is no update changes nothing.
Request::Operands UpdateIn(const Message& message) {
  try {
    Request request;
    ParseJsonRequest(message.body, request);
    if (request.op != Op::kUpdate) throw Error(ErrorCode::kBadRequest, "the message is no update");
    request.operands->changes->Count();
    return std::move(*request.operands);
  } catch (const Error& error) {
    LOG(WARNING) << "update " << message.position
                 << " of the stream is passed over: " << error.what();
    return {};
  }
}

}  // namespace

CannotFollow::CannotFollow(const std::string& why)
    : Error(ErrorCode::kStorage,
            "this replica cannot follow the update stream: " + why +
                "; start it from a fresh copy of a running replica's database") {}

UpdateLog::UpdateLog(Broker& broker, LiveDatabase& database, uint32_t stale_seconds)
    : broker_(broker), database_(database), stale_seconds_(stale_seconds), peers_(broker) {
  ReadMark();
  outcomes_.Seek(mark_.position);
}

ReplicaHealth UpdateLog::health() const {
  const uint64_t position = outcomes_.position();
  const bool split = peers_.split();
  const std::scoped_lock lock(mutex_);
  const bool fresh = since_level_ && since_level_->Seconds() <= kLookSeconds + stale_seconds_;
  return {diverged_, stuck_, stale_seconds_ > 0 && !fresh, split, position};
}

// Another process may have applied updates to the database, or put a backup in its place.
void UpdateLog::ReadMark() {
  const Stamp before = std::exchange(stamp_, database_.stamp());
  const bool moved = stamp_.stream != before.stream ||
                     stamp_.stream_position != before.stream_position ||
                     (stamp_.stream_position == 0 && stamp_.import_id != before.import_id);
  if (moved) {
    mark_ = StreamMark::Of(stamp_);
    if (!mark_.version) mark_.version = stamp_.version;
  }
  const std::string divergence = Divergence(mark_, stamp_.version);
  // A mark that lies ahead is checked when the reader gets there.
  const bool behind_reader = moved && (mark_.position < next_ || mark_.time == 0);
  if (behind_reader) reader_.reset();
  const std::scoped_lock lock(mutex_);
  if (mark_.position < before.stream_position) {
    LOG(WARNING) << "the database has gone back to update " << mark_.position
                 << ", and follows the stream from there";
    since_level_.reset();
  }
  if (!std::exchange(diverged_, !divergence.empty()) && diverged_) LOG(ERROR) << divergence;
}

// A database that has applied nothing yet may begin the stream.
StreamState UpdateLog::FindStream() {
  if (mark_.position == 0) {
    const View view = database_.router().view();
    if (view.graph().version() != stamp_.version) throw BrokerDown("the database is changing");
    mark_.origin = StreamOrigin::Of(view.graph()).Text();
    mark_.version = view.graph().version();
  }
  if (std::optional<StreamState> stream = broker_.Stream("")) return std::move(*stream);
  if (mark_.position == 0) return BeginStream(StreamOrigin::Parse(mark_.origin));
  throw CannotFollow(
      fmt::format("it has applied update {}, but the broker has no such stream (behind a leaf "
                  "node, name the hub's JetStream domain in --nats_domain)",
                  mark_.position));
}

// Makes none if other replicas follow one. They may have made it here, a moment ago.
StreamState UpdateLog::BeginStream(const StreamOrigin& origin) {
  const bool alone = !peers_.CallRoll();
  if (std::optional<StreamState> stream = broker_.Stream(alone ? origin.WithNewName().Text() : ""))
    return std::move(*stream);
  peers_.set_stream_elsewhere(true);
  throw BrokerDown(
      "other replicas follow a stream that this broker's JetStream does not have, so no second one "
      "is made; name the JetStream domain of theirs in --nats_domain");
}

void UpdateLog::CheckExtent(const StreamState& stream) const {
  if (stream.last < mark_.position) {
    throw CannotFollow(fmt::format("it has applied update {}, but the stream ends at {}",
                                   mark_.position, stream.last));
  }
  if (stream.first > mark_.position + 1) {
    throw CannotFollow(
        fmt::format("it needs update {}, but the stream no longer reaches back beyond {}",
                    mark_.position + 1, stream.first));
  }
}

// Text that names no origin proves nothing: an operator may have written it.
void UpdateLog::CheckOrigin(const std::string& claimed) {
  const StreamOrigin theirs = StreamOrigin::Parse(claimed);
  if (theirs.graph.empty()) return;
  const StreamOrigin ours = StreamOrigin::Parse(mark_.origin);
  if (ours.Contradicts(theirs))
    throw CannotFollow(mark_.position == 0 ? "the stream began with another graph"
                                           : kAnotherStream);
  if (mark_.position == 0) mark_.origin = theirs.Text();
  origin_known_ = true;
}

// Checks that the stream is this database's when the last applied update cannot be compared. The
// stream's time of creation is no help: a broker may change it on a restart after an edit.
void UpdateLog::CheckWithoutLastUpdate(const StreamState& stream) {
  CheckOrigin(stream.description);
  // Release 0.1.0 stored the description as it was, so it followed no stream of a replica's making.
  if (mark_.time == 0 && origin_known_ && StreamOrigin::Parse(mark_.origin).graph.empty())
    throw CannotFollow(kAnotherStream);
  // Only a stream without copies is sure to keep the time of a last message that has expired.
  if (mark_.time != 0 && stream.copies == 1 && stream.last == mark_.position &&
      stream.last_time > mark_.time) {
    throw Replaced(mark_.position);
  }
}

void UpdateLog::Attach() {
  reconnects_ = broker_.reconnects();
  since_look_ = {};
  seen_ = FindStream();
  peers_.set_stream_elsewhere(false);
  announced_ = false;
  origin_known_ = false;
  const bool holds_last = mark_.position > 0 && seen_.first <= mark_.position &&
                          mark_.position <= seen_.last && missing_ != mark_.position;
  if (!holds_last || mark_.time == 0) CheckWithoutLastUpdate(seen_);
  CheckExtent(seen_);
  next_ = holds_last ? mark_.position : mark_.position + 1;
  read_version_ = mark_.version;
  outcomes_.Seek(mark_.position);
  reader_ = broker_.ReadStream(next_);
  quiet_ = {};
}

// Asks the broker how far the stream reaches. False if the stream may have changed under the
// reader. Behind a leaf node or in a cluster, it can do so while the connection lasts.
bool UpdateLog::Look() {
  const Stopwatch asked;
  std::optional<StreamState> stream = broker_.Stream("");
  if (!stream || stream->description != seen_.description || stream->last < mark_.position)
    return false;
  if (stream->last == mark_.position && stream->last_time != mark_.time &&
      stream->last_time != seen_.last_time) {
    return false;
  }
  seen_ = std::move(*stream);
  since_look_ = asked;
  announced_ = false;
  quiet_ = {};
  return true;
}

bool UpdateLog::Advance() {
  ReadMark();
  // A consumer does not outlive its broker, and any failure below drops it too.
  if (reader_ && broker_.reconnects() != reconnects_) reader_.reset();
  if (!reader_) Attach();
  std::unique_ptr<Subscription> reader = std::move(reader_);
  peers_.Listen();
  const bool due = since_look_.Seconds() > kLookSeconds || (announced_ && peers_.called());
  if (level() && due && !Look()) return false;
  if (const std::optional<Message> message = reader->Next(level() ? 50ms : 200ms)) {
    if (!Take(*message)) return false;
    quiet_ = {};
  } else if (!level() && quiet_.Seconds() > kOverdueSeconds) {
    if (next_ == mark_.position && seen_.has_gaps) missing_ = next_;
    return false;
  }
  reader_ = std::move(reader);
  if (!level()) return false;
  if (!std::exchange(announced_, true)) {
    peers_.Announce(
        {StreamOrigin::Parse(mark_.origin).name, seen_.created, mark_.position, mark_.time});
  }
  const std::scoped_lock lock(mutex_);
  stuck_ = false;
  since_level_ = since_look_;
  origin_to_send_ = StreamOrigin::Parse(mark_.origin).Text();
  return true;
}

// False if it takes a new reader to go on.
bool UpdateLog::Take(const Message& message) {
  if (message.position != next_) {
    const bool again = message.position > next_ && std::exchange(missing_, next_) == next_;
    if (again && next_ > mark_.position)
      throw CannotFollow(fmt::format("update {} is missing from the stream", next_));
    return false;
  }
  if (missing_ == next_) missing_ = 0;
  try {
    if (next_ > mark_.position) {
      Apply(message);
      ++next_;
      return true;
    }
  } catch (const StreamMoved&) {
    ReadMark();
    if (next_ > mark_.position || mark_.time == 0) return false;
  }
  if (next_ == mark_.position && !Confirm(message)) return false;
  if (next_ > outcomes_.position()) RecordAppliedElsewhere(message);
  ++next_;
  return true;
}

// Compares the update that was applied last with the stream's. False if the mark has moved.
bool UpdateLog::Confirm(const Message& message) {
  StreamMark mark = mark_;
  mark.time = message.time;
  mark.hash = HashText(message.body);
  if (mark_.time == 0) {
    if (!origin_known_) CheckOrigin(message.origin);
  } else if (mark.time != mark_.time || mark.hash != mark_.hash) {
    throw Replaced(mark_.position);
  } else {
    origin_known_ = true;
  }
  try {
    if (mark.Text() != stamp_.stream) Store({}, mark);  // It lacked a part.
  } catch (const StreamMoved&) {
    return false;
  }
  return true;
}

void UpdateLog::Apply(const Message& message) {
  if (!origin_known_) CheckOrigin(message.origin);
  const uint64_t hash = HashText(message.body);
  UpdateOutcomes::Outcome outcome =
      Store(UpdateIn(message), {mark_.origin, message.position, message.time, hash, mark_.version});
  read_version_ = mark_.version;
  outcomes_.Record(message.position, hash, std::move(outcome));
}

// `mark` has the version from before the changes.
UpdateOutcomes::Outcome UpdateLog::Store(const Request::Operands& update, StreamMark mark) {
  const bool changes = MakesVersion(update.changes->Count(), update.terms);
  StreamMark made = mark;
  if (changes) ++*made.version;
  const StreamPosition position{mark.position, made.Text(), mark.Text(), stamp_.stream_position,
                                stamp_.stream};
  UpdateOutcomes::Outcome outcome;
  try {
    outcome = database_.Update(*update.changes, update.terms, position);
    mark = std::move(made);
  } catch (const StreamMoved&) {
    throw;
  } catch (const Error& error) {
    // Whatever its code, it is a refusal only if the database has moved on.
    if (error.code() == ErrorCode::kStorage || !changes ||
        database_.stamp().stream_position < mark.position) {
      const std::scoped_lock lock(mutex_);
      stuck_ = true;
      throw BrokerDown(fmt::format("cannot apply update {} yet: {}", mark.position, error.what()));
    }
    outcome = error;
  }
  mark_ = std::move(mark);
  stamp_.stream = mark_.Text();
  stamp_.stream_position = mark_.position;
  const std::scoped_lock lock(mutex_);
  stuck_ = false;
  return outcome;
}

// Another process has dealt with this update in the same database. Whether it was made or refused
// can only be inferred from how far the version has moved.
void UpdateLog::RecordAppliedElsewhere(const Message& message) {
  UpdateOutcomes::Outcome outcome = Uncertain("another process has dealt with it in this database");
  if (read_version_ == mark_.version) {
    outcome = Updated{*read_version_};
    if (const Request::Operands update = UpdateIn(message);
        MakesVersion(update.changes->Count(), update.terms)) {
      outcome = Error(ErrorCode::kBadRequest,
                      "the update was refused by another process that serves this database");
    }
  } else if (read_version_ && *read_version_ + (mark_.position - next_) + 1 == mark_.version) {
    outcome = Updated{++*read_version_};
  } else {
    read_version_ = next_ == mark_.position ? mark_.version : std::nullopt;
  }
  outcomes_.Record(next_, HashText(message.body), std::move(outcome));
}

Updated UpdateLog::Submit(std::string_view line) {
  if (!broker_.connected())
    throw Error(ErrorCode::kStorage, "the broker is down, so the update was not made; try again");
  if (peers_.split()) {
    throw Error(ErrorCode::kStorage,
                "other replicas follow another stream of the same name, so the update was not "
                "made; the daemon's log says what to do");
  }
  std::unique_lock lock(mutex_);
  const std::string origin = origin_to_send_;
  lock.unlock();
  const uint64_t before = outcomes_.position();
  uint64_t position = 0;
  try {
    position = broker_.Append(line, origin);
  } catch (const BrokerDown& error) {
    throw Uncertain(error.what());
  }
  if (position <= before) throw Uncertain("the broker has lost updates that this replica has");
  const std::optional<UpdateOutcomes::Outcome> outcome = outcomes_.Await(position, HashText(line));
  if (!outcome)
    throw Uncertain("the broker has the update, but this replica has not applied it yet");
  if (const Error* refusal = std::get_if<Error>(&*outcome)) throw *refusal;
  return std::get<Updated>(*outcome);
}

}  // namespace cairn
