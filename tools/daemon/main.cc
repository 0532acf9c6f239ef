// cairnd: its flags, and the order in which it starts and stops.
#include <gflags/gflags.h>
#include <glog/logging.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <future>

#include "tools/cli/output.h"
#include "tools/cli/shared_flags.h"
#include "tools/cli/signals.h"
#include "tools/daemon/nats/replica.h"
#include "tools/daemon/transports/server.h"
#include "tools/protocol/answers/json_writer.h"

DEFINE_string(listen, "127.0.0.1:7070",
              "ADDRESS: for the line protocol, or none; port 0 picks a free one");
DEFINE_string(http, "127.0.0.1:7080", "ADDRESS: for HTTP, or none");
DEFINE_string(token_file, "", "FILE: whose first line is the token that clients must send");
DEFINE_bool(allow_anonymous, false, "listen beyond loopback without a token");
DEFINE_string(allow_origins, "", "LIST: other origins whose pages may read, or *");
DEFINE_string(allow_hosts, "",
              "LIST: names other than localhost by which clients without a token reach it");
DEFINE_uint32(max_connections, 4096, "N: on each port");
DEFINE_uint32(max_queued, 8192, "N: batches that may wait for a thread, of each kind");
DEFINE_uint32(idle_seconds, 300, "N: how long a client may keep a connection waiting");
DEFINE_string(nats, "", "URL: the broker, or several with commas; this makes the daemon a replica");
DEFINE_string(nats_prefix, "cairn", "NAME: the first word of its subjects");
DEFINE_string(nats_domain, "",
              "NAME: the JetStream domain that keeps the update stream, behind a leaf node");
DEFINE_string(nats_regions, "", "LIST: regions whose subjects it serves as well");
DEFINE_uint32(nats_replicas, 1, "N: copies of the update stream, if this replica creates it");
DEFINE_uint32(nats_stale_seconds, 10,
              "N: how far a replica may lag and still be ready, or 0 for any lag");
DEFINE_string(nats_creds, "", "FILE: NATS user credentials");
DEFINE_string(nats_ca, "", "FILE: the certificates that sign the broker's; this requires TLS");
DEFINE_string(nats_cert, "", "FILE: a client certificate");
DEFINE_string(nats_key, "", "FILE: its key");

namespace cairn {
namespace {

using namespace std::chrono_literals;

void RaiseFileLimit() {
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

// Once glibc has freed a large block, it serves the next from a thread's own heap, and keeps it
// there. Each thread that took a traffic report would hold on to the memory for one.
void ReturnLargeBlocksAtOnce() {
#ifdef __GLIBC__
  constexpr int kLarge = 2 * 1024 * 1024;
  mallopt(M_MMAP_THRESHOLD, kLarge);
  mallopt(M_TRIM_THRESHOLD, 2 * kLarge);
#endif
}

// The parts of the daemon that exist only once the graph is loaded.
struct Backend {
  Backend(const DatabaseOptions& options, Service& service, const StopSignals& signals)
      : database(options) {
    ResponderOptions answering{.always = {FLAGS_path, FLAGS_stats},
                               .watcher = &service.metrics,
                               .ignored_columns = FLAGS_ignore_columns};
    if (!FLAGS_nats.empty()) {
      replica.emplace(
          NatsOptions{FLAGS_nats, FLAGS_nats_prefix, FLAGS_nats_regions, FLAGS_nats_replicas,
                      FLAGS_nats_creds, FLAGS_nats_ca, FLAGS_nats_cert, FLAGS_nats_key,
                      FLAGS_nats_stale_seconds, FLAGS_nats_domain},
          database, service, [&signals] { return signals.Wait(0ms); });
      service.replica_health = [this] { return replica->health(); };
      answering.update = [this](const Request& request) { return replica->Update(request); };
    }
    responder = std::make_unique<Responder>(database, std::move(answering));
  }

  LiveDatabase database;
  std::optional<Replica> replica;
  std::unique_ptr<Responder> responder;
};

// Ends the process if a signal comes, and loading does not end soon after.
std::unique_ptr<Backend> Load(const DatabaseOptions& options, Service& service,
                              const StopSignals& signals) {
  auto loading = std::async(std::launch::async,
                            [&] { return std::make_unique<Backend>(options, service, signals); });
  while (loading.wait_for(20ms) != std::future_status::ready) {
    if (!signals.Wait(0ms) || loading.wait_for(2s) == std::future_status::ready) continue;
    LOG(INFO) << "stopped while loading";
    _exit(kExitDone);  // Nothing has been accepted or learned yet.
  }
  return loading.get();
}

int Serve(const Arguments& /*arguments*/) {
  const DatabaseOptions options = DatabaseOptionsFromFlags();
  const StopSignals signals;
  RaiseFileLimit();
  ReturnLargeBlocksAtOnce();
  const Access access(FLAGS_token_file, FLAGS_allow_origins, FLAGS_allow_hosts);
  Metrics metrics;
  auto workers = std::make_unique<Workers>(SearchThreads(),
                                           InRange("max_queued", FLAGS_max_queued, 1, UINT32_MAX));
  Service service{access, metrics, *workers};
  Server server({FLAGS_listen, FLAGS_http, FLAGS_allow_anonymous,
                 InRange("max_connections", FLAGS_max_connections, 1, UINT32_MAX),
                 static_cast<double>(InRange("idle_seconds", FLAGS_idle_seconds, 1, UINT32_MAX))},
                service);

  const std::unique_ptr<Backend> backend = Load(options, service, signals);
  service.responder = backend->responder.get();
  server.Open();
  if (backend->replica) backend->replica->Serve();
  std::string ready;
  JsonWriter(ready)
      .Open('{')
      .Field("ready", true)
      .Field("listen", server.listen_address())
      .Field("http", server.http_address())
      .Close('}');
  try {
    Print(ready + "\n");
  } catch (const Error& error) {
    LOG(WARNING) << error.what();
  }
  LOG(INFO) << "serving " << Printable(options.path) << ": lines on " << server.listen_address()
            << ", HTTP on " << server.http_address();

  while (!signals.Wait(-1ms)) {
  }
  LOG(INFO) << "stopping";
  auto replica_drained = std::async(
      std::launch::async, [&] { return !backend->replica || backend->replica->Drain(5s); });
  const bool drained = server.Drain(5s);
  const int status = backend->replica && backend->replica->failed() ? kExitFailed : kExitDone;
  if (!replica_drained.get() || !drained) LOG(WARNING) << "some requests were not finished in time";
  server.Halt();

  // Not all work can be interrupted, so the process may have to end around some.
  auto closing = std::async(std::launch::async, [&] {
    if (!options.router.adapts_inline()) backend->database.Save();
    workers.reset();
    backend->replica.reset();
    backend->database.Save();
  });
  if (closing.wait_for(3500ms) != std::future_status::ready) _exit(status);
  closing.get();
  return status;
}

Program Daemon() {
  const Command serve{
      .arguments = "--db=FILE [FLAGS]",
      .summary =
          "Serve shortest paths over TCP, HTTP and NATS until SIGTERM. Flags may also come from "
          "--flagfile=FILE, one a line",
      .example = "cairnd --db=roads.db & curl 'http://127.0.0.1:7080/v1/route?from=1&to=5'",
      .flags = ServingFlags() +
               FlagNames{"listen", "http", "token_file", "allow_anonymous", "allow_origins",
                         "allow_hosts", "max_connections", "max_queued", "idle_seconds", "nats",
                         "nats_prefix", "nats_domain", "nats_regions", "nats_replicas",
                         "nats_stale_seconds", "nats_creds", "nats_ca", "nats_cert", "nats_key"},
      .run = Serve};
  return {.name = "cairnd",
          .summary = "The Cairn shortest-path daemon.",
          .commands = {serve},
          .stamps_logs = true};
}

}  // namespace
}  // namespace cairn

int main(int argc, char** argv) { return cairn::RunProgram(cairn::Daemon(), argc, argv); }
