#include "adaptive/rememberer.h"

#include <algorithm>
#include <utility>

#include "adaptive/remembered/recall.h"
#include "src/base/sorting.h"
#include "src/hierarchy/top/lazy_top.h"

namespace cairn {
namespace {

constexpr size_t kMebibyte = size_t{1} << 20U;

// Misses of a walk count together only within about so many queries. Among more, the ends of
// traffic that never returns would come up twice by chance.
constexpr uint64_t kQueriesPerClearing = 60'000;

// An update to the core loses the rows that are being computed, and searches wait for them.
constexpr Work kWorkPerView = 1'000'000;

// The default is about what the graph and its index take themselves.
size_t RoomFor(const Graph& graph, const RouterOptions& options) {
  if (options.remember_mb) return *options.remember_mb * kMebibyte;
  return std::clamp(size_t{512} * graph.vertex_count(), 16 * kMebibyte, 1024 * kMebibyte);
}

}  // namespace

// Empty tables for a new layout. Their slots take a sixth of the room at most. The rest is shared
// as uniform traffic with paths needs it on a road map.
std::shared_ptr<const Remembered> Rememberer::Begin(const View& view) {
  const size_t room = RoomFor(view.graph(), options_);
  const Node nodes = view.network->core().vertex_count();
  const bool has_cells = view.network->hierarchy() != nullptr;
  const size_t slots = has_cells ? std::min(size_t{2} * view.graph().vertex_count(), room / 80) : 1;
  walks_ = std::make_shared<WalkTable>(slots);
  demand_ = std::make_shared<Demand>(slots, std::min(ExactRow::SizeFor(nodes), room / 400));
  const size_t left = room - slots * sizeof(void*) - demand_->bytes();
  walk_room_ = has_cells ? left / 2 : 0;
  shortcut_room_ = has_cells ? left / 6 : 0;
  row_room_ = left - walk_room_ - shortcut_room_;
  return std::make_shared<Remembered>(Remembered{walks_, walks_->Renew(),
                                                 std::make_shared<ShortcutTable>(shortcut_room_),
                                                 demand_, RowTable(nodes)});
}

void Rememberer::NoteBusy() {
  if (!walks_ || resuming()) return;
  std::vector<BusyEnd>& busy = learned_.busy;
  busy.clear();
  for (size_t i = 0; i < walks_->size(); ++i) {
    const RememberedWalk& walk = (*walks_)[i];
    if (walk.score().in_use()) busy.push_back({ids_[walk.end().vertex], walk.end().direction});
  }
  const View view = index_.view();
  const RowTable rows =
      view.remembered ? view.remembered->rows : RowTable(0);  // Else a new layout.
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].score.in_use())
      busy.push_back({view.network->IdOf(rows[i].root), rows[i].direction});
  }
  resumed_ = busy.size();
}

// What was busy gets a walk if it now lies below the core, and otherwise a row.
void Rememberer::ResumeSome(const View& view) {
  constexpr size_t kWalksPerStep = 400;  // Each is a millisecond or two.
  constexpr size_t kRowsPerStep = 8;
  Wishes wishes;
  while (resuming() && wishes.walks.size() < kWalksPerStep && wishes.rows.size() < kRowsPerStep) {
    const auto& [id, direction] = learned_.busy[resumed_++];
    const std::optional<Vertex> v = view.graph().FindVertex(id);
    if (!v) continue;
    const std::optional<Node> node = view.network->NodeOf(*v);
    (node ? wishes.rows : wishes.walks).push_back({node.value_or(*v), direction});
  }
  RememberWalks(view, wishes.walks, /*free=*/true);
  RememberRows(std::move(wishes.rows), /*free=*/true);
}

bool Rememberer::IsDue(const View& view) const {
  return options_.remembers() &&
         (!view.remembered || !learned_.wishes.empty() || resuming() ||
          view.remembered->shortcuts->full() || learned_.queries >= next_clearing_);
}

void Rememberer::Step() {
  const Stopwatch watch;
  View view = index_.view();
  if (!view.remembered) {
    NoteBusy();
    resumed_ = 0;
    while (!index_.SetRemembered(view, Begin(view))) view = index_.view();
  } else if (view.remembered->shortcuts->full()) {
    const auto empty = std::make_shared<ShortcutTable>(shortcut_room_);
    index_.EditRemembered([&](Remembered& next) { next.shortcuts = empty; });
  }
  RememberWalks(view, std::exchange(learned_.wishes.walks, {}), /*free=*/false);
  RememberRows(std::exchange(learned_.wishes.rows, {}), /*free=*/false);
  ResumeSome(view);

  // An end that has come twice may come again. One that has come four times very likely will.
  demand_->SetWalkMisses(budget_.MayGuess() ? 2 : 4);
  if (learned_.queries >= next_clearing_) {
    demand_->ClearWalks();
    ForgetOutdated(index_.view());
    next_clearing_ = learned_.queries + kQueriesPerClearing;
  }

  const std::shared_ptr<const Remembered> after = index_.view().remembered;
  counters_.walks = walks_->size();
  counters_.rows = after->rows.size();
  counters_.remembered_bytes = walks_->bytes() + after->rows.bytes() + after->shortcuts->bytes();
  counters_.seconds += watch.Seconds();
}

// Entries that changes have spoilt, and that no trip has asked for since, would otherwise stay
// until the room is full. Each call halves their points, and those without any go.
void Rememberer::ForgetOutdated(const View& view) {
  if (view.graph().version() == sound_at_) return;
  bool all_sound = true;
  const auto is_spent = [&](const Score& score) {
    all_sound = false;
    score.Set(score.value() / 2);
    return score.value() == 0;
  };
  for (size_t i = walks_->size(); i-- > 0;) {
    const RememberedWalk& walk = (*walks_)[i];
    if (!walk.HoldsIn(*view.network->hierarchy()) && is_spent(walk.score())) walks_->Drop(i);
  }
  index_.EditRemembered([&](Remembered& next) {
    next.lease = walks_->Renew();
    for (size_t i = next.rows.size(); i-- > 0;) {
      const ExactRow& row = next.rows[i];
      if (!next.rows.at(row.root, row.direction).is_whole() && is_spent(row.score))
        next.rows.Drop(i);
    }
  });
  if (all_sound) sound_at_ = view.graph().version();
}

// The one with the fewest points among the next few of `count` entries. Their points are halved as
// the hand passes, so that entries which have gone out of use lose their lead.
template <class Points>
size_t Rememberer::LeastUseful(size_t count, const Points& points) {
  constexpr size_t kLookedAt = 8;
  std::pair<uint8_t, size_t> least = {UINT8_MAX, 0};
  for (size_t left = std::min(count, kLookedAt); left > 0; --left) {
    const size_t i = ++hand_ % count;
    const Score& score = points(i);
    least = std::min(least, {score.value(), i});
    score.Set(score.value() / 2);
  }
  return least.second;
}

// What is `free` was busy before, and stays so until it is used again.
void Rememberer::RememberWalks(const View& view, std::span<const TripEnd> wanted, bool free) {
  if (wanted.empty()) return;
  const Hierarchy& hierarchy = *view.network->hierarchy();
  ids_ = view.graph().vertex_ids();
  for (const TripEnd end : wanted) {
    demand_->ClearWalk(walks_->SlotOf(end));
    if (end.vertex >= hierarchy.vertex_count() || hierarchy.position(end.vertex).in_core())
      continue;
    if (free) {
      RememberWalk(hierarchy, end);
      if (const RememberedWalk* walk = walks_->Holder(end)) walk->score().Raise();
    } else if (budget_.MayRemember()) {
      budget_.ChargeRemembering(RememberWalk(hierarchy, end));
    }
  }
  index_.EditRemembered([&](Remembered& next) { next.lease = walks_->Renew(); });
}

Work Rememberer::RememberWalk(const Hierarchy& hierarchy, TripEnd end) {
  const RememberedWalk* holder = walks_->Holder(end);
  if (holder != nullptr && holder->HoldsIn(hierarchy)) {
    if (holder->end() == end) return 0;
    if (const Score& score = holder->score(); score.in_use()) {
      score.Set(score.value() / 2);
      return 0;
    }
  }
  RememberedWalk::Pointer walk = RememberedWalk::Compute(hierarchy, end, walk_);
  const Work work = 3 * WalkWork(walk->ranks().size());  // With its parents, gates and memory.
  while (walks_->size() > 0 && walks_->bytes() + walk->bytes() > walk_room_) {
    walks_->Drop(LeastUseful(walks_->size(), [&](size_t i) -> const Score& {
      const RememberedWalk& held = (*walks_)[i];
      if (!held.HoldsIn(hierarchy)) held.score().Set(0);
      return held.score();
    }));
  }
  if (walk->bytes() <= walk_room_) walks_->Put(std::move(walk));
  return work;
}

// A row that changes have cut too short for its trips goes even if there is no credit for a new
// one, since reading it only costs them time.
void Rememberer::RememberRows(std::vector<TripEnd> wanted, bool free) {
  if (wanted.empty()) return;
  SortOutRepeats(wanted);
  std::ranges::sort(wanted, {},
                    [](TripEnd gate) { return std::pair(gate.direction, gate.vertex); });
  if (const View view = index_.view();
      view.network->hierarchy() != nullptr && budget_.MayRemember()) {
    const Hierarchy& hierarchy = *view.network->hierarchy();
    hierarchy.top().Await(std::ssize(wanted) * TreeWork(view.network->core()));
    budget_.ChargeRemembering(hierarchy.top().WeighIfDue(hierarchy.core()));
  }
  for (std::span<const TripEnd> left = wanted; !left.empty();) {
    const View view = index_.view();
    const Network& network = *view.network;
    auto next = std::make_shared<Remembered>(*view.remembered);
    RowTable& rows = next->rows;
    const size_t bytes = ExactRow::SizeFor(network.core().vertex_count()) * sizeof(Weight);
    std::vector<TripEnd> line;
    for (Work done = 0; done < kWorkPerView && !left.empty(); line.clear()) {
      const Direction direction = left.front().direction;
      const bool paid = (free || budget_.MayRemember()) && bytes <= row_room_;
      const Work price = RowPrice(network);
      const size_t width = std::clamp<Work>(kWorkPerView / price, 1, TopSweep::kWidth);
      for (; !left.empty() && left.front().direction == direction && line.size() < width;
           left = left.subspan(1)) {
        if (rows.at(left.front().vertex, direction).is_whole()) continue;
        rows.Drop(left.front());
        if (paid) line.push_back(left.front());
      }
      for (std::shared_ptr<ExactRow>& row : ComputeRows(network, line)) {
        MakeRoom(rows, bytes);
        rows.Put(std::move(row));
        done += price;
        if (!free) budget_.ChargeRemembering(price);
      }
    }
    index_.SetRemembered(view, std::move(next));
  }
  for (const TripEnd gate : wanted) demand_->ClearRow(gate);
}

// For up to a line of gates with one direction.
Rememberer::Rows Rememberer::ComputeRows(const Network& network, std::span<const TripEnd> gates) {
  const Digraph& core = network.core();
  Rows rows;
  for (const TripEnd gate : gates)
    rows.push_back(std::make_shared<ExactRow>(gate, core.vertex_count()));
  const Hierarchy* hierarchy = network.hierarchy();
  const Top* top = hierarchy != nullptr ? hierarchy->top().ready() : nullptr;
  if (top != nullptr && !gates.empty()) {
    std::array<Entry, TopSweep::kWidth> roots{};
    std::vector<std::span<const Entry>> starts;
    for (size_t i = 0; i < gates.size(); ++i)
      starts.emplace_back(&(roots[i] = {gates[i].vertex, 0}), 1);
    sweep_.AimAtAll(*top, gates[0].direction);
    sweep_.Run(starts);
    for (Node v = 0; v < core.vertex_count(); ++v) {
      const Weight* const line = sweep_.line(v);
      for (size_t i = 0; i < rows.size(); ++i) rows[i]->distances[v] = line[i];
    }
    return rows;
  }
  for (const std::shared_ptr<ExactRow>& row : rows) {
    trees_.Reset(core.vertex_count());
    trees_.AddSource(row->root, 0);
    trees_.Exhaust(core.arcs(row->direction));
    for (const Node v : trees_.reached()) row->distances[v] = trees_.distance(v);
  }
  return rows;
}

void Rememberer::MakeRoom(RowTable& rows, size_t bytes) {
  while (rows.bytes() + bytes > row_room_)
    rows.Drop(LeastUseful(rows.size(), [&](size_t i) -> const Score& { return rows[i].score; }));
}

}  // namespace cairn
