#include "src/hierarchy/top/lazy_top.h"

#include <limits>
#include <optional>
#include <utility>

#include "src/hierarchy/top/top.h"

namespace cairn {
namespace {

// The top of a road map costs about 20 searches of its core. One that costs far more has no small
// separators, as in a social graph, and its sweeps and climbs would gain little.
constexpr Work kMostSearchesPerTop = 200;

Work OrderingWork(const Core& core) { return 60 * static_cast<Work>(core.link_count()); }

}  // namespace

LazyTop::LazyTop(const Core& core, const LazyTop* before)
    : order_(before != nullptr ? before->order() : nullptr) {
  if (order_ && (order_->link_count != core.link_count() ||
                 order_->nodes.size() != core.digraph().vertex_count())) {
    order_.reset();
  }
  price_ = order_ ? order_->weighing : OrderingWork(core);
}

LazyTop::~LazyTop() = default;

std::shared_ptr<const LazyTop::Order> LazyTop::order() const {
  const std::scoped_lock lock(order_mutex_);
  return order_;
}

Work LazyTop::WeighIfDue(const Core& core) {
  if (!IsDue()) return 0;
  const std::scoped_lock lock(weighing_mutex_);
  if (!IsDue()) return 0;
  const std::shared_ptr<const Order> known = order();
  std::vector<Node> nodes = known ? known->nodes : OrderTop(core.links());
  const Work ordering = known ? 0 : OrderingWork(core);
  TopTree tree(core.digraph(), nodes);
  std::optional<TopShape> shape;
  if (tree.height() <= TopShape::kMostHeight) shape.emplace(core.digraph(), tree);
  if (shape && shape->weighing() > kMostSearchesPerTop * TreeWork(core.digraph())) shape.reset();
  const Work weighing = shape ? shape->weighing() : std::numeric_limits<Work>::max();
  {
    auto made = std::make_shared<const Order>(Order{std::move(nodes), core.link_count(), weighing});
    const std::scoped_lock order_lock(order_mutex_);
    order_ = std::move(made);
  }
  price_ = weighing;
  if (!shape || (!known && !IsDue())) return ordering;
  top_ = std::make_unique<const Top>(core.digraph(), std::move(tree), *shape);
  ready_.store(top_.get(), std::memory_order_release);
  return ordering + weighing;
}

}  // namespace cairn
