#pragma once

#include <span>
#include <vector>

#include "adaptive/queries/quantity.h"
#include "adaptive/queries/setting.h"

namespace cairn {

struct Summed {
  Weight distance = kInfinity;
  double sum = 0;
};

// Dijkstra's algorithm from some stops, or towards them, on the graph's own arcs. Unlike shortcuts,
// it honours what a question avoids and when it travels. It uses its session's scratch.
class Spread {
 public:
  // `time` counts only for a question in time: travel starts then, or against the arcs ends then.
  Spread(const Setting& setting, Direction direction, double time,
         const Quantity* quantity = nullptr);

  void Start(std::span<const Stop> stops);
  std::span<const Crossing> starts() const { return starts_; }

  // All that is nearer has been settled.
  Weight reach() const { return search_.min_key(); }
  Vertex Settle();
  uint32_t settled_count() const { return search_.settled_count(); }

  // For a settled vertex: its distance, and that at the other end of one of its arcs.
  Weight distance(Vertex v) const { return search_.distance(v) - given_; }
  Weight DistanceOver(Vertex v, const Arc& arc) const {
    return LabelOver(arc, search_.distance(v)) - given_;
  }

  // The distance of the vertex that a start leads to.
  Weight DistanceOver(const Crossing& start) const { return LabelOver(start) - given_; }

  // The distance of the stop that has the crossings `far`, by the labels so far. It is exact if it
  // is less than reach(), and otherwise an upper bound.
  Summed Known(std::span<const Crossing> far) const;

  // The exact distance of that stop. It settles as much as this needs.
  Summed To(std::span<const Crossing> far);

 private:
  Weight LabelOver(const Arc& arc, Weight label) const;
  Weight LabelOver(const Crossing& start) const;
  double SumAt(Vertex v) const;
  double ValueOf(const Crossing& crossing, double share) const {
    return quantity_ != nullptr ? quantity_->OfPart(crossing.edge, share) : 0;
  }

  Setting setting_;
  Direction direction_;
  Weight given_;
  const Quantity* quantity_;
  Dijkstra& search_;
  std::vector<Crossing> starts_;
  std::vector<double> sums_;  // By vertex, if there is a quantity.
};

}  // namespace cairn
