#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "src/hierarchy/core.h"
#include "src/hierarchy/work.h"

namespace cairn {

class Top;

// The top of one version of a core, which may lag behind it. No update waits for a top, and nothing
// needs one. Work that a top would have spared is counted, and once that comes to its price, it is
// weighed. So whenever the next change comes, at most as much is lost as was spent anyway.
// Thread-safe.
class LazyTop {
 public:
  // `before` is null, or that of an earlier version, whose order may still serve.
  LazyTop(const Core& core, const LazyTop* before);
  ~LazyTop();

  // Null until it is weighed.
  const Top* ready() const { return ready_.load(std::memory_order_acquire); }

  // Notes work that is done, or is about to be, for want of it.
  void Await(Work work) { awaited_.fetch_add(work, std::memory_order_relaxed); }

  bool IsDue() const { return ready() == nullptr && awaited_ > price_; }

  // If it is due, does what that has paid for, and returns the work. Another thread that is at it
  // is waited for. The top may turn out dearer than was thought, and then it is still not ready.
  Work WeighIfDue(const Core& core);

 private:
  // It depends on the links alone.
  struct Order {
    std::vector<Node> nodes;
    size_t link_count;
    Work weighing;  // Of the last top in this order.
  };

  std::shared_ptr<const Order> order() const;

  std::atomic<const Top*> ready_ = nullptr;
  std::atomic<Work> awaited_ = 0;
  std::atomic<Work> price_;
  std::mutex weighing_mutex_;
  std::unique_ptr<const Top> top_;
  mutable std::mutex order_mutex_;  // Apart, so that an update never waits for a weighing.
  std::shared_ptr<const Order> order_;
};

}  // namespace cairn
