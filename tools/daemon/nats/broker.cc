#include "tools/daemon/nats/broker.h"

#include <fmt/core.h>
#include <glog/logging.h>
#include <nats/nats.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "src/base/hash.h"
#include "src/base/text.h"
#include "src/text/byte_source.h"
#include "src/text/fields.h"

namespace cairn {
namespace {

template <class T, void (*kDestroy)(T*)>
struct Destroy {
  void operator()(T* handle) const { kDestroy(handle); }
};
template <class T, void (*kDestroy)(T*)>
using Owned = std::unique_ptr<T, Destroy<T, kDestroy>>;

constexpr int64_t kRequestMs = 2000;
constexpr const char* kOriginHeader = "Cairn-Origin";
constexpr size_t kHeaderRoom = 256;

// The text of this thread's last failure, without the client's "(file.c:123): " before it.
std::string LastClientError() {
  const char* whole = nats_GetLastError(nullptr);
  std::string_view text = whole != nullptr ? whole : "";
  if (const size_t end = text.find("): "); text.starts_with('(') && end != std::string_view::npos)
    text.remove_prefix(end + 3);
  return Printable(text);
}

// The message never holds a URL, which may carry a password.
void Check(natsStatus status, std::string_view doing) {
  if (status == NATS_OK) return;
  const std::string message =
      fmt::format("the broker: cannot {}: {}", doing, natsStatus_GetText(status));
  switch (status) {
    case NATS_CONNECTION_AUTH_FAILED:
    case NATS_NOT_PERMITTED:
      throw Error(ErrorCode::kUnauthorized,
                  message + "; check --nats_creds, or the user and password in --nats");
    case NATS_SSL_ERROR:
    case NATS_SECURE_CONNECTION_REQUIRED:
    case NATS_SECURE_CONNECTION_WANTED:
      throw Error(ErrorCode::kUnauthorized,
                  message + "; check --nats_ca, --nats_cert and --nats_key");
    case NATS_INVALID_ARG:
    case NATS_INVALID_SUBJECT:
    case NATS_ADDRESS_MISSING:
      throw Error(ErrorCode::kUsage, message + "; check the --nats flags");
    case NATS_MAX_PAYLOAD:
      throw Error(ErrorCode::kTooLarge,
                  message + "; send the update in parts, or raise the broker's max_payload");
    default:
      throw BrokerDown(message);
  }
}

// For all that JetStream refuses the status is a bare "Error", and the reason is kept apart.
void CheckJetStream(natsStatus status, jsErrCode code, std::string_view doing) {
  if (status == NATS_OK) return;
  if (code == jsErrCode{}) Check(status, doing);
  const std::string message = fmt::format("the broker: cannot {}: {} (JetStream error {})", doing,
                                          LastClientError(), static_cast<int>(code));
  switch (code) {
    case JSStreamMessageExceedsMaximumErr:
      throw Error(ErrorCode::kTooLarge,
                  message + "; send the update in parts, or raise the stream's max_msg_size");
    case JSStreamReplicasNotSupportedErr:
    case JSClusterNoPeersErr:
      throw BrokerDown(message + "; --nats_replicas needs a cluster of as many brokers");
    default:
      throw BrokerDown(message);
  }
}

// All of the client's callbacks run on one thread.
void LogClientError(natsConnection* /*connection*/, natsSubscription* /*subscription*/,
                    natsStatus status, void* /*closure*/) {
  if (status == NATS_CONNECTION_AUTH_FAILED || status == NATS_NOT_PERMITTED) {
    thread_local uint64_t logged = 0;
    const std::string reason = LastClientError();
    if (std::exchange(logged, HashText(reason)) != HashText(reason))
      LOG(WARNING) << "the broker refuses this replica: " << reason;
  } else {
    LOG_EVERY_N(WARNING, 100) << "the broker's client reports: " << natsStatus_GetText(status);
  }
}

class NatsSubscription : public Subscription {
 public:
  NatsSubscription(std::shared_ptr<const void> connection, natsSubscription* handle, bool in_stream)
      : connection_(std::move(connection)), handle_(handle), in_stream_(in_stream) {}

  std::optional<Message> Next(std::chrono::milliseconds patience) override {
    natsMsg* raw = nullptr;
    const natsStatus status = natsSubscription_NextMsg(&raw, handle_.get(), patience.count());
    if (status == NATS_SLOW_CONSUMER) {
      LOG_EVERY_N(WARNING, 100)
          << "this replica is too slow for the broker, and messages were dropped";
    }
    if (status == NATS_TIMEOUT || status == NATS_SLOW_CONSUMER) return std::nullopt;
    Check(status, "receive");
    const Owned<natsMsg, natsMsg_Destroy> owned(raw);
    const char* reply_to = natsMsg_GetReply(raw);
    Message message{natsMsg_GetDataLength(raw) > 0
                        ? std::string(natsMsg_GetData(raw), natsMsg_GetDataLength(raw))
                        : "",
                    reply_to != nullptr ? reply_to : ""};
    if (in_stream_) ReadPlace(raw, message);
    return message;
  }

  bool has_waiting() const override {
    int count = 0;
    Check(natsSubscription_GetPending(handle_.get(), &count, nullptr), "receive");
    return count > 0;
  }

  void Drain() override { natsSubscription_DrainTimeout(handle_.get(), kRequestMs); }

 private:
  void ReadPlace(natsMsg* raw, Message& message) {
    jsMsgMetaData* meta = nullptr;
    Check(natsMsg_GetMetaData(&meta, raw), "read an update's position");
    const Owned<jsMsgMetaData, jsMsgMetaData_Destroy> owned(meta);
    // The client replaces a lost consumer in silence, and trusts that the stream is still the same.
    if (meta->Sequence.Consumer != ++delivered_)
      throw BrokerDown("the broker has interrupted the update stream");
    message.position = meta->Sequence.Stream;
    message.time = meta->Timestamp;
    if (const char* origin = nullptr; natsMsgHeader_Get(raw, kOriginHeader, &origin) == NATS_OK)
      message.origin = origin;
  }

  std::shared_ptr<const void> connection_;
  Owned<natsSubscription, natsSubscription_Destroy> handle_;
  bool in_stream_;
  uint64_t delivered_ = 0;
};

Owned<natsOptions, natsOptions_Destroy> ClientOptions(const NatsOptions& given) {
  natsOptions* options = nullptr;
  Check(natsOptions_Create(&options), "start");
  Owned<natsOptions, natsOptions_Destroy> owned(options);
  Fields list;
  list.Split(given.urls, ',');
  const std::vector<std::string> urls(list.cells().begin(), list.cells().end());
  std::vector<const char*> pointers(urls.size());
  std::ranges::transform(urls, pointers.begin(), &std::string::c_str);
  Check(natsOptions_SetServers(options, pointers.data(), static_cast<int>(pointers.size())),
        "use the URL");
  natsOptions_SetName(options, "cairnd");
  natsOptions_SetNoEcho(options, true);  // A replica is not its own peer.
  natsOptions_SetMaxReconnect(options, -1);
  natsOptions_SetReconnectWait(options, 250);
  natsOptions_SetPingInterval(options, 5000);
  // Otherwise a lone reply waits for the flusher's millisecond.
  natsOptions_SetSendAsap(options, true);
  natsOptions_SetDisconnectedCB(
      options,
      [](natsConnection* connection, void*) {
        if (!natsConnection_IsClosed(connection))
          LOG(WARNING) << "the broker is gone; queries go on, and updates are refused";
      },
      nullptr);
  natsOptions_SetReconnectedCB(
      options, [](natsConnection*, void*) { LOG(INFO) << "the broker is back"; }, nullptr);
  natsOptions_SetErrorHandler(options, LogClientError, nullptr);
  if (!given.credentials.empty()) {
    OpenFile(given.credentials, {});  // The client would report a missing file as a lost broker.
    Check(natsOptions_SetUserCredentialsFromFiles(options, given.credentials.c_str(), nullptr),
          "use the credentials");
  }
  if (!given.ca.empty() || !given.certificate.empty() || given.urls.starts_with("tls:"))
    Check(natsOptions_SetSecure(options, true), "use TLS");
  if (!given.ca.empty())
    Check(natsOptions_LoadCATrustedCertificates(options, given.ca.c_str()), "load --nats_ca");
  if (!given.certificate.empty()) {
    Check(natsOptions_LoadCertificatesChain(options, given.certificate.c_str(), given.key.c_str()),
          "load the client certificate");
  }
  return owned;
}

// A leaf node passes JetStream's requests on only if they name a domain.
std::string NoJetStream(const std::string& domain) {
  if (domain.empty()) {
    return "the broker does not answer for JetStream; if it is a leaf node, give its hub's "
           "JetStream a domain and name that in --nats_domain, and otherwise run it with -js";
  }
  return fmt::format(
      "no broker answers for the JetStream domain {}; check --nats_domain, the hub's "
      "\"jetstream {{ domain }}\" and the leaf node's link to the hub",
      Quoted(domain));
}

}  // namespace

struct Broker::Handles {
  Owned<natsConnection, natsConnection_Destroy> connection;
  Owned<jsCtx, jsCtx_Destroy> jet;
};

Broker::Broker(NatsOptions options)
    : options_(std::move(options)),
      stream_(options_.prefix + "_updates"),
      update_subject_(options_.prefix + ".updates"),
      peer_subject_(options_.prefix + ".replicas") {}

Broker::~Broker() = default;

std::shared_ptr<const Broker::Handles> Broker::handles() const {
  const std::scoped_lock lock(mutex_);
  return handles_;
}

std::shared_ptr<const Broker::Handles> Broker::RequireHandles() const {
  std::shared_ptr<const Handles> held = handles();
  if (!held) throw BrokerDown("the broker is not connected");
  return held;
}

void Broker::Connect() {
  if (const auto old = handles()) {
    if (!natsConnection_IsClosed(old->connection.get())) return;
    const char* reason = "";
    natsConnection_GetLastError(old->connection.get(), &reason);
    LOG(WARNING) << "the broker has closed the connection: " << Printable(reason)
                 << "; queries go on, and a new one is tried";
    const std::scoped_lock lock(mutex_);
    handles_.reset();
  }
  auto made = std::make_shared<Handles>();
  natsConnection* connection = nullptr;
  Check(natsConnection_Connect(&connection, ClientOptions(options_).get()), "connect");
  made->connection.reset(connection);
  jsOptions jet_options;
  jsOptions_Init(&jet_options);
  jet_options.Wait = kRequestMs;
  jet_options.Domain = options_.domain.c_str();
  jsCtx* jet = nullptr;
  Check(natsConnection_JetStream(&jet, connection, &jet_options), "use JetStream");
  made->jet.reset(jet);
  max_payload_ = natsConnection_GetMaxPayload(connection);
  const std::scoped_lock lock(mutex_);
  handles_ = std::move(made);
}

bool Broker::connected() const {
  const auto held = handles();
  return held && natsConnection_Status(held->connection.get()) == NATS_CONN_STATUS_CONNECTED;
}

size_t Broker::max_payload() const {
  if (const auto held = handles())
    max_payload_ = natsConnection_GetMaxPayload(held->connection.get());
  return max_payload_;
}

uint64_t Broker::reconnects() const {
  natsStatistics* raw = nullptr;
  Check(natsStatistics_Create(&raw), "count");
  const Owned<natsStatistics, natsStatistics_Destroy> statistics(raw);
  uint64_t count = 0;
  natsConnection_GetStats(RequireHandles()->connection.get(), raw);
  natsStatistics_GetCounts(raw, nullptr, nullptr, nullptr, nullptr, &count);
  return count;
}

std::unique_ptr<Subscription> Broker::ShareQueue(const std::string& subject) {
  const auto held = RequireHandles();
  natsSubscription* subscription = nullptr;
  Check(natsConnection_QueueSubscribeSync(&subscription, held->connection.get(), subject.c_str(),
                                          options_.prefix.c_str()),
        "subscribe");
  return std::make_unique<NatsSubscription>(held, subscription, /*in_stream=*/false);
}

void Broker::Reply(const std::string& subject, std::string_view body) {
  Check(natsConnection_Publish(RequireHandles()->connection.get(), subject.c_str(), body.data(),
                               static_cast<int>(body.size())),
        "reply");
}

void Broker::Flush() {
  if (const auto held = handles())
    natsConnection_FlushTimeout(held->connection.get(), kRequestMs / 2);
}

std::unique_ptr<Subscription> Broker::HearPeers() {
  const auto held = RequireHandles();
  natsSubscription* subscription = nullptr;
  Check(natsConnection_SubscribeSync(&subscription, held->connection.get(), peer_subject_.c_str()),
        "subscribe");
  return std::make_unique<NatsSubscription>(held, subscription, /*in_stream=*/false);
}

void Broker::TellPeers(std::string_view body) {
  Check(natsConnection_Publish(RequireHandles()->connection.get(), peer_subject_.c_str(),
                               body.data(), static_cast<int>(body.size())),
        "reach the other replicas");
}

std::optional<StreamState> Broker::Stream(const std::string& description) {
  if (!connected()) throw BrokerDown("the broker is not connected");
  const auto held = RequireHandles();
  jsStreamInfo* info = nullptr;
  jsErrCode code{};
  natsStatus status = js_GetStreamInfo(&info, held->jet.get(), stream_.c_str(), nullptr, &code);
  if (status == NATS_NOT_FOUND) {
    if (description.empty()) return std::nullopt;
    const char* subject = update_subject_.c_str();
    jsStreamConfig config;
    jsStreamConfig_Init(&config);
    config.Name = stream_.c_str();
    config.Description = description.c_str();
    config.Subjects = &subject;
    config.SubjectsLen = 1;
    config.Storage = js_FileStorage;
    config.Replicas = options_.stream_copies;
    code = {};
    status = js_AddStream(&info, held->jet.get(), &config, nullptr, &code);
    if (code == JSStreamNameExistErr) return Stream("");  // Another replica was quicker.
    CheckJetStream(status, code, "make the update stream");
  }
  if (status == NATS_NO_RESPONDERS || code == JSNotEnabledForAccountErr)
    throw BrokerDown(NoJetStream(options_.domain));
  CheckJetStream(status, code, "reach the update stream");
  const Owned<jsStreamInfo, jsStreamInfo_Destroy> owned(info);
  const jsStreamState& state = info->State;
  return StreamState{
      .description = info->Config->Description != nullptr ? info->Config->Description : "",
      .first = state.FirstSeq,
      .last = state.LastSeq,
      .last_time = state.LastTime,
      .has_gaps = state.FirstSeq + state.Msgs <= state.LastSeq,
      .copies = info->Config->Replicas,
      .created = info->Created};
}

uint64_t Broker::Append(std::string_view update, const std::string& origin) {
  const auto held = RequireHandles();
  natsMsg* raw = nullptr;
  Check(natsMsg_Create(&raw, update_subject_.c_str(), nullptr, update.data(),
                       static_cast<int>(update.size())),
        "store the update");
  const Owned<natsMsg, natsMsg_Destroy> message(raw);
  if (!origin.empty() && update.size() + kHeaderRoom <= max_payload())
    Check(natsMsgHeader_Set(raw, kOriginHeader, origin.c_str()), "store the update");
  jsPubAck* ack = nullptr;
  jsErrCode code{};
  const natsStatus status = js_PublishMsg(&ack, held->jet.get(), raw, nullptr, &code);
  CheckJetStream(status, code, "store the update");
  const Owned<jsPubAck, jsPubAck_Destroy> owned(ack);
  // The subject names no domain, so every stream that takes it answers, and the nearest first.
  if (!options_.domain.empty() && (ack->Domain == nullptr || ack->Domain != options_.domain)) {
    throw BrokerDown(fmt::format("a second stream, outside the domain {}, takes {}; delete it",
                                 Quoted(options_.domain), update_subject_));
  }
  return ack->Sequence;
}

// An ordered consumer needs no acknowledgements: the position in SQLite is the only record.
std::unique_ptr<Subscription> Broker::ReadStream(uint64_t first) {
  jsSubOptions options;
  jsSubOptions_Init(&options);
  options.Stream = stream_.c_str();
  options.Ordered = true;
  options.Config.DeliverPolicy = js_DeliverByStartSequence;
  options.Config.OptStartSeq = first;
  const auto held = RequireHandles();
  natsSubscription* subscription = nullptr;
  jsErrCode code{};
  const natsStatus status = js_SubscribeSync(&subscription, held->jet.get(),
                                             update_subject_.c_str(), nullptr, &options, &code);
  CheckJetStream(status, code, "read the update stream");
  return std::make_unique<NatsSubscription>(held, subscription, /*in_stream=*/true);
}

}  // namespace cairn
