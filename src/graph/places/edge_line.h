#pragma once

#include <span>
#include <vector>

#include "src/graph/graph.h"
#include "src/graph/places/segment.h"

// An edge as a line on the map. Fractions are of its length, from its source.
namespace cairn {

inline std::span<const Point> BendsOf(const Graph& graph, EdgeIndex e) {
  return graph.road(e).bends;
}

// `bends` are those of its edge.
inline SegmentEnds EndsOfSegment(const Graph& graph, SegmentId id, std::span<const Point> bends) {
  const Edge& edge = graph.edge(id.element);
  return {id.index == 0 ? graph.point(edge.source) : bends[id.index - 1],
          id.index == bends.size() ? graph.point(edge.target) : bends[id.index]};
}

// From its source to its target. An end without a point is an unknown one.
std::vector<Point> LineOf(const Graph& graph, EdgeIndex e);

// The part between two fractions, in that order. It has at least two points.
std::vector<Point> LineOf(const Graph& graph, EdgeIndex e, double begin, double end);

// Its stored length, or else that of its line. NaN where neither is known.
double MetresOf(const Graph& graph, EdgeIndex e);

// The length of each segment.
std::vector<double> SegmentLengths(std::span<const Point> line, bool geographic);

Spot SpotAlong(const Graph& graph, EdgeIndex e, double fraction);

// Whether two edges are one line, as are the two halves of a street that is stored once each way.
bool AreOneLine(const Graph& graph, EdgeIndex a, EdgeIndex b);

}  // namespace cairn
