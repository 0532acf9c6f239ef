#include "adaptive/state/learning_state.h"

#include <algorithm>

namespace cairn {
namespace {

std::vector<Id> EvenSample(const Network& network, const std::vector<Node>& nodes) {
  constexpr size_t kMost = 200;
  std::vector<Id> ids;
  const size_t count = std::min(kMost, nodes.size());
  for (size_t i = 0; i < count; ++i) ids.push_back(network.IdOf(nodes[i * nodes.size() / count]));
  return ids;
}

}  // namespace

void LearningState::Adopt(const View& view) {
  layout = view.layout;
  recent.clear();
  wishes = {};
  fresh_trips = 0;
  landmarks.clear();
  if (!view.landmarks) return;
  for (const Landmark& landmark : view.landmarks->landmarks()) {
    landmarks.push_back(view.network->IdOf(landmark.node));
  }
  stats.Reshape(view.landmarks->node_count(), view.landmarks->slot_count());
}

void LearningState::Resume(const View& view, const Progress& progress) {
  failures = progress.failures;
  if (progress.scores.size() == stats.scores().size()) stats.scores() = progress.scores;
  for (const auto& [vertex, membership] : progress.members) {
    if (vertex == kNoVertex) continue;
    if (const std::optional<Node> node = view.network->NodeOf(vertex))
      stats.Assign(*node, membership);
  }
  busy = progress.busy;
  recent = progress.recent;
  std::erase_if(recent, [](const Trip& trip) {
    return trip.source == kNoVertex || trip.target == kNoVertex;
  });
}

void LearningState::Hear(Traffic& traffic, const View& view) {
  const Traffic::Intake intake = traffic.Take(layout);
  queries += intake.tally.queries;
  window += intake.tally;
  wishes += intake.wishes;
  fresh_trips += intake.trips.size();
  Traffic::Append(intake.trips, Traffic::kRecent, recent);
  // An update may have created an end of a trip since `view` was taken.
  std::erase_if(recent, [&](const Trip& trip) {
    return std::max(trip.source, trip.target) >= view.graph().vertex_count();
  });
}

Progress LearningState::AsProgress(const View& view) const {
  Progress progress{.queries = queries, .failures = failures, .scores = stats.scores()};
  progress.recent = recent;
  progress.busy = busy;
  for (const SearchStats::Set set : {SearchStats::Set::kSpace, SearchStats::Set::kPassed}) {
    for (const Node v : stats.Members(set)) {
      progress.members.push_back({view.network->VertexOf(v), stats.membership(v)});
    }
  }
  return progress;
}

TrafficSample LearningState::SampleTraffic(const Network& network) const {
  constexpr size_t kTrips = 60;
  const IdMap& ids = network.graph().vertex_ids();
  TrafficSample sample{.space = EvenSample(network, stats.Members(SearchStats::Set::kSpace)),
                       .passed = EvenSample(network, stats.Members(SearchStats::Set::kPassed))};
  for (const Trip& trip : std::span(recent).last(std::min(kTrips, recent.size()))) {
    sample.sources.push_back(ids[trip.source]);
    sample.targets.push_back(ids[trip.target]);
  }
  return sample;
}

}  // namespace cairn
