#include "tools/cairn/plain_routes.h"

#include "src/graph/places/snapper.h"
#include "src/graph/spelling.h"
#include "tools/protocol/requests/request_reader.h"

namespace cairn {
namespace {

std::optional<Vertex> Locate(const Graph& graph, const Place& place) {
  if (const auto* id = std::get_if<Id>(&place)) return graph.FindVertex(StoredVertexId(graph, *id));
  const auto* point = std::get_if<Point>(&place);
  if (point == nullptr) return std::nullopt;
  const Spots spots = Snap(graph, {*point, SnapTo::kVertex, SnapOptions::kUsualRadius});
  return spots.empty() ? std::nullopt : std::optional(spots[0].vertex);
}

}  // namespace

PlainRoutes ReadPlainRoutes(const Graph& graph, ByteSource& input, size_t most) {
  RequestReader reader(graph.vertex_ids().kind());
  PlainRoutes routes;
  std::string chunk(65536, '\0');
  while (routes.queries.size() < most) {
    const std::vector<Request> batch = reader.NextBatch(1);
    if (batch.empty()) {
      if (reader.finished()) break;
      const size_t count = input.Read(chunk);
      count == 0 ? reader.Finish() : reader.Feed({chunk.data(), count});
      continue;
    }
    const bool plain = batch[0].op == Op::kRoute && !batch[0].may_be_slow();
    const std::optional<Vertex> from = plain ? Locate(graph, batch[0].route.from) : std::nullopt;
    const std::optional<Vertex> to = plain ? Locate(graph, batch[0].route.to) : std::nullopt;
    if (from && to) {
      routes.queries.push_back({*from, graph.junctions().Arrival(*to)});
    } else {
      ++routes.others;
    }
  }
  return routes;
}

}  // namespace cairn
