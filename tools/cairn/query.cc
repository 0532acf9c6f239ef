#include <unistd.h>

#include <array>
#include <future>

#include "tools/cairn/commands.h"
#include "tools/cli/display.h"
#include "tools/cli/output.h"
#include "tools/cli/shared_flags.h"
#include "tools/cli/signals.h"
#include "tools/protocol/stream_runner.h"

namespace cairn {
namespace {

using namespace std::chrono_literals;

const AnswerFormat& ChosenFormat() {
  const std::array formats = {&JsonLines(), &Csv(), &GeoJson()};
  return *formats[FLAGS_output.empty() ? 0
                                       : Choose<size_t>("output", FLAGS_output,
                                                        std::array{"jsonl", "csv", "geojson"})];
}

int Summarize(const Answers& totals, double seconds, const Router& router) {
  std::string line = fmt::format("cairn: {} requests in {}, {} refused", Grouped(totals.requests),
                                 Duration(seconds), Grouped(totals.refused));
  if (totals.routes > 0)
    line += fmt::format("; {} settled a route", Grouped(totals.settled / totals.routes));
  if (const View view = router.view(); view.landmarks) {
    const LearningCounters& stats = router.counters();
    line += fmt::format("; {} landmarks{}, {} swaps, {} rejected", view.landmarks->slot_count(),
                        stats.resumed ? " resumed" : "", Grouped(stats.count(EventKind::kSwap)),
                        Grouped(stats.count(EventKind::kReject)));
    if (stats.walks > 0 || stats.unsearched > 0) {
      line += fmt::format("; {} queries needed no search, {} walks and {} rows in {:.1f} MB",
                          Grouped(stats.unsearched.load()), Grouped(stats.walks.load()),
                          Grouped(stats.rows.load()),
                          static_cast<double>(stats.remembered_bytes) / (1 << 20));
    }
  }
  Note(line);
  return totals.refused > 0 ? kExitFailed : kExitDone;
}

int Query(const Arguments& arguments) {
  DatabaseOptions options = DatabaseOptionsFromFlags();
  const AnswerFormat& format = ChosenFormat();
  const unsigned threads =
      options.router.adapts_inline() ? std::min(SearchThreads(), 1U) : SearchThreads();
  const std::string path = arguments.empty() ? "-" : arguments[0];
  const StopSignals signals;
  const std::unique_ptr<ByteSource> input =
      AsText(OpenFile(path, {.cancel_fd = signals.fd()}), FLAGS_encoding);

  ProgressLine building("building the index");
  options.router.on_progress = [&](double share) {
    if (signals.Wait(0ms))
      throw Error(ErrorCode::kOverloaded, "interrupted while building the index");
    building.Show(share);
  };
  LiveDatabase database(options);
  building.Clear();

  Responder responder(database, {.format = &format,
                                 .always = {FLAGS_path, FLAGS_stats},
                                 .ignored_columns = FLAGS_ignore_columns});
  StreamRunner runner(
      responder, *input, Print, [&] { return signals.Wait(0ms); },
      [](const std::string& caution) { Note("cairn: " + caution); });
  const Stopwatch watch;
  std::future<void> run = std::async(std::launch::async, [&] { runner.Run(threads); });
  while (run.wait_for(50ms) != std::future_status::ready) {
    if (!signals.Wait(0ms) && !runner.stopping()) continue;
    runner.Stop();
    StopSignals::Raise();  // It ends the input, for a thread that is waiting there.
    if (run.wait_for(2s) == std::future_status::ready) break;
    // A reader that has stalled keeps a thread in write(). What was learned is saved all the same.
    database.Save();
    _exit(Summarize(runner.totals(), watch.Seconds(), database.router()));
  }
  try {
    run.get();
  } catch (const ClosedPipe&) {  // NOLINT(bugprone-empty-catch): it is one of the ways to end.
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kBadInput) throw;
    throw Error(error.code(),
                (path == "-" ? "standard input" : Printable(path)) + ": " + error.what());
  }
  return Summarize(runner.totals(), watch.Seconds(), database.router());
}

}  // namespace

Command QueryCommand() {
  return {.name = "query",
          .arguments = "--db=FILE [INPUT]",
          .summary =
              "Answer requests, one a line, from a file or standard input. Output is jsonl, csv or "
              "geojson",
          .example = "echo '1 5' | cairn query --db=roads.db --path",
          .flags = ServingFlags() + FlagNames{"output", "encoding"},
          .most_arguments = 1,
          .run = Query};
}

}  // namespace cairn
