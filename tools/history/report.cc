#include "tools/history/report.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "src/base/interruption.h"
#include "tools/history/digest.h"
#include "tools/history/event_output.h"

namespace cairn {

extern const std::string_view kPageTemplate;  // Made by tools/cmake/EmbedPage.cmake.

namespace {

constexpr uint64_t kMostFrames = 200;

class FrameWriter {
 public:
  FrameWriter(const Graph& graph, const Plane& plane, const Digest& digest, JsonWriter& json)
      : graph_(graph), plane_(plane), digest_(digest), json_(json) {}

  void Write(const Event& event, const TrafficSample& sample) {
    json_.Open('{')
        .Field("seq", event.seq)
        .Field("time", event.last_time_ms)
        .Field("queries", event.last_queries)
        .Field("kind", Name(event.kind));
    json_.Field("reason", event.reason)
        .Field("origin", event.origin)
        .Field("gain", event.gain)
        .Field("slot", event.slot);
    const bool moved = event.kind == EventKind::kSwap && event.removed;
    json_.Field("removed", moved ? std::optional(PlaceOf(*event.removed)) : std::nullopt);
    json_.Key("landmarks")
        .Array(event.landmarks, [&](const Id& id) { return PlaceOf(id); })
        .Key("scores")
        .Array(event.scores);
    json_.Field("spaceSize", event.space).Field("passedSize", event.passed);
    json_.Field("walks", event.walks)
        .Field("rows", event.rows)
        .Field("bytes", event.remembered_bytes);
    if (!digest_.samples.empty()) {
      WriteMeans("atFirst", digest_.AtFirst());
      WriteMeans("lately", digest_.Lately(event.last_queries));
    }
    json_.Field("ends", Encode(sample.sources, sample.targets))
        .Field("space", Encode(sample.space))
        .Field("passed", Encode(sample.passed))
        .Close('}');
  }

  // Ids are written as text, because JavaScript would round a 64-bit number.
  void WritePlaces() {
    json_.Key("places").Open('[');
    for (const Id& id : places_)
      json_.Open('{').Field("id", ToString(id)).Field("at", plane_.at(Find(id))).Close('}');
    json_.Close(']');
  }

 private:
  void WriteMeans(std::string_view key, const Tally& tally) {
    const auto count = static_cast<double>(tally.queries);
    json_.Key(key).Open('{').Field("seconds", tally.seconds / count);
    json_.Field("unsearched", static_cast<double>(tally.unsearched) / count).Close('}');
  }

  Vertex Find(const Id& id) const { return graph_.FindVertex(id).value_or(kNoVertex); }

  size_t PlaceOf(const Id& id) {
    const auto [entry, added] = numbers_.try_emplace(id, places_.size());
    if (added) places_.push_back(id);
    return entry->second;
  }

  template <class... Lists>
  std::string Encode(const Lists&... lists) const {
    std::vector<Vertex> vertices;
    for (const std::vector<Id>* list : {&lists...}) {
      for (const Id& id : *list) vertices.push_back(Find(id));
    }
    std::ranges::sort(vertices);
    return plane_.Encode(vertices);
  }

  const Graph& graph_;
  const Plane& plane_;
  const Digest& digest_;
  JsonWriter& json_;
  std::map<Id, size_t> numbers_;
  std::vector<Id> places_;
};

}  // namespace

std::string ReportData(const std::string& title, const Graph& graph, const Plane& plane,
                       const History& history, bool with_map) {
  const Digest digest = ReadDigest(history, history.oldest(), history.latest());
  std::string out;
  JsonWriter json(out);
  json.Open('{')
      .Field("title", title)
      .Field("vertices", graph.whole_count())
      .Field("arcs", graph.digraph().arc_count());
  json.Field("located", plane.from_coordinates()).Field("events", history.latest());
  if (with_map) json.Field("segments", plane.segments());

  json.Key("samples").Open('[');
  for (const auto& [queries, tally] : digest.samples) {
    const auto count = static_cast<double>(tally.queries);
    json.Open('{').Field("from", queries - std::min(queries, tally.queries)).Field("to", queries);
    json.Field("settled", std::round(10 * static_cast<double>(tally.settled) / count) / 10);
    json.Field("seconds", tally.seconds / count)
        .Field("unsearched", static_cast<double>(tally.unsearched) / count)
        .Close('}');
  }
  json.Close(']').Key("frames").Open('[');
  FrameWriter frames(graph, plane, digest, json);
  const size_t count = std::min<size_t>(digest.moves.size(), kMostFrames);
  for (size_t i = 0; i < count; ++i) {
    CheckpointNow();
    const uint64_t seq = digest.moves[count == 1 ? 0 : i * (digest.moves.size() - 1) / (count - 1)];
    frames.Write(history.At(seq), history.state()->TrafficSampleAt(seq).value_or(TrafficSample{}));
  }
  // The last frame is the present, whether or not a landmark has just moved.
  if (const uint64_t latest = history.latest();
      latest > 0 && (digest.moves.empty() || digest.moves.back() != latest))
    frames.Write(history.Freshest(latest), history.TrafficUpTo(latest));
  json.Close(']');
  frames.WritePlaces();
  return out + "}";
}

std::string Page(const std::string& data) {
  constexpr std::string_view kMark = "{{data}}";
  std::string page(kPageTemplate);
  return page.replace(page.find(kMark), kMark.size(), data);
}

}  // namespace cairn
