#include "tools/cli/shared_flags.h"

#include <gflags/gflags.h>

#include <array>

#include "src/base/parallel.h"
#include "storage/import/import_flags.h"

DEFINE_string(db, "", "FILE: the graph database");
DEFINE_string(state, "",
              "FOLDER: where what is learned lives; FILE.state, or none to keep nothing");
DEFINE_string(output, "", "FORMAT: one of those named above");
DEFINE_string(out, "", "FILE: where to write, rather than to standard output");
DEFINE_string(encoding, "",
              "NAME: the input's code page, such as windows-1250, if it is not Unicode");
DEFINE_uint64(seed, 1, "N: the seed of all random choices");
DEFINE_bool(path, false, "give every route's path");
DEFINE_bool(stats, false, "give every route's search size and graph version");
DEFINE_string(ignore_columns, "",
              "LIST: columns of a table of requests, such as via or path, to pass over");

DEFINE_string(engine, "core",
              "NAME: core, alt, dijkstra, bidijkstra, astar, biastar, bialt, bfs, bibfs, ch, "
              "arcflags or apsp");
DEFINE_string(policy, "guarded", "NAME: how landmarks move: guarded, classic or static");
DEFINE_string(
    placement, "",
    "NAME: where they start: random, farthest, hull, planar, avoid, maxcover or optimized");
DEFINE_uint32(landmarks, 0, "K: how many; 13 for classic, else chosen from the graph");
DEFINE_uint32(delta, 20, "N: queries between two steps of the policy");
DEFINE_bool(deterministic, false, "adapt between queries, in stream order, without a budget");
DEFINE_double(budget, cairn::RouterOptions().budget,
              "SHARE: of wall-clock time, for adapting that gains nothing");
DEFINE_uint32(remember_mb, 0,
              "N: MiB for remembered walks and exact rows; 0 for none, else chosen from the graph");
DEFINE_uint32(threads, 0, "N: search threads; all cores");
DEFINE_string(
    advance, "alternate",
    "RULE: which side of a two-way search goes next: alternate, smaller, or parallel for both");
DEFINE_bool(first_meeting, false,
            "stop a two-way search at its first meeting; answers are marked inexact");
DEFINE_string(snap, "", "WHERE: edge or vertex, for points; the default is edge on a map");
DEFINE_double(snap_radius, cairn::SnapOptions::kUsualRadius,
              "METRES: how far a [lon,lat] may be from the graph");
DEFINE_uint64(keep_events, cairn::DatabaseOptions().kept_events,
              "N: history events to keep; 0 keeps all");
DEFINE_uint32(save_seconds, 30, "N: how often scores and sets are saved");
DEFINE_string(decimal, "", "MARK: point or comma, where a number such as 1,234 is ambiguous");
DEFINE_bool(read_only, false, "refuse updates");

namespace cairn {
namespace {

SnapOptions SnapFromFlags() {
  SnapOptions snap;
  if (FlagIsSet("snap_radius"))
    snap.radius = InRange("snap_radius", FLAGS_snap_radius, 0, kInfinity);
  if (!FLAGS_snap.empty())
    snap.to = Choose<SnapTo>("snap", FLAGS_snap, std::array{"vertex", "edge"});
  return snap;
}

}  // namespace

const std::string& DatabasePath() {
  if (FLAGS_db.empty()) throw Error(ErrorCode::kUsage, "--db=FILE is required");
  return FLAGS_db;
}

char DecimalMarkFromFlags() { return DecimalMarkOf(FLAGS_decimal); }

FlagNames ServingFlags() {
  return {"db",          "path",          "stats",         "threads",
          "engine",      "policy",        "placement",     "landmarks",
          "delta",       "seed",          "deterministic", "budget",
          "advance",     "first_meeting", "snap",          "snap_radius",
          "state",       "keep_events",   "save_seconds",  "read_only",
          "remember_mb", "ignore_columns"};
}

RouterOptions RouterOptionsFromFlags() {
  RouterOptions options;
  options.engine = Choose<EngineKind>("engine", FLAGS_engine, kEngineNames);
  options.policy = Choose<Policy>("policy", FLAGS_policy, kPolicyNames);
  if (!FLAGS_placement.empty())
    options.placement = Choose<Placement>("placement", FLAGS_placement, kPlacementNames);
  if (FlagIsSet("landmarks"))
    options.landmarks = InRange("landmarks", FLAGS_landmarks, 1, UINT32_MAX);
  options.delta = InRange("delta", FLAGS_delta, 1, UINT32_MAX);
  options.seed = FLAGS_seed;
  options.deterministic = FLAGS_deterministic;
  options.budget = InRange("budget", FLAGS_budget, 0, 1);
  if (FlagIsSet("remember_mb")) options.remember_mb = FLAGS_remember_mb;
  options.two_way = {
      Choose<Advance>("advance", FLAGS_advance, std::array{"alternate", "smaller", "parallel"}),
      FLAGS_first_meeting};
  return options;
}

DatabaseOptions DatabaseOptionsFromFlags() {
  return {.path = DatabasePath(),
          .state = FLAGS_state,
          .router = RouterOptionsFromFlags(),
          .kept_events = FLAGS_keep_events,
          .snap = SnapFromFlags(),
          .read_only = FLAGS_read_only,
          .save_interval =
              std::chrono::seconds(InRange("save_seconds", FLAGS_save_seconds, 1, 86'400))};
}

unsigned SearchThreads() {
  if (FlagIsSet("threads")) return InRange("threads", FLAGS_threads, 1, 1024);
  return UsableCores();
}

}  // namespace cairn
