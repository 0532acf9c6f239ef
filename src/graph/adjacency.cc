#include "src/graph/adjacency.h"

#include <algorithm>
#include <cassert>
#include <mutex>
#include <utility>
#include <vector>

namespace cairn {
namespace {

constexpr size_t kMostArcsScanned = 256;
constexpr size_t kMostArcsCopied = 16'384;

size_t HintKey(Vertex tail, const Arc& arc) {
  return size_t{2} * arc.edge + (tail < arc.head ? 1 : 0);
}

}  // namespace

// The page that a large one was made from, and where the two differ. Once no version has that
// page, it can become the next copy.
struct Adjacency::Spare {
  std::mutex mutex;  // Copies of a graph may be edited by different threads.
  Shared<Page> page;
  std::vector<uint32_t> changed;
};

BigVector<Arc*> Adjacency::LayOut(std::span<const uint32_t> sizes) {
  Grow(static_cast<Vertex>(sizes.size()));
  BigVector<Arc*> starts(sizes.size());
  for (size_t first = 0; first < sizes.size(); first += kPage) {
    Page& page = EditPage(first);
    const size_t count = std::min<size_t>(kPage, sizes.size() - first);
    uint32_t next = 0;
    for (size_t i = 0; i < count; ++i) {
      page.lists[i] = {next, sizes[first + i]};
      next += page.capacities[i] = sizes[first + i];
    }
    page.arcs.resize(next);
    for (size_t i = 0; i < count; ++i) starts[first + i] = page.arcs.data() + page.lists[i].first;
  }
  return starts;
}

void Adjacency::Grow(Vertex vertex_count) {
  while (page_count_ * kPage < vertex_count) pages_.Slot(page_count_++).Edit();
}

void Adjacency::SharePageIfEqual(Vertex v, const Adjacency& other) {
  const Page& ours = *pages_[v / kPage];
  const Shared<Page>& theirs = other.pages_[v / kPage];
  if (ours.lists == theirs->lists && ours.arcs == theirs->arcs) pages_.Slot(v / kPage) = theirs;
}

Adjacency::Page& Adjacency::EditPage(Vertex v) {
  Shared<Page>& page = pages_.Slot(v / kPage);
  if (page->arcs.size() > kMostArcsCopied && !page.alone()) page = CopyLargePage(page);
  return page.Edit();
}

Shared<Adjacency::Page> Adjacency::CopyLargePage(const Shared<Page>& page) {
  Shared<Page> copy;
  if (page->spare) {
    const std::scoped_lock lock(page->spare->mutex);
    copy = std::move(page->spare->page);
  }
  if (copy && copy.alone()) {
    Page& recycled = copy.Edit();
    recycled.arcs.resize(page->arcs.size());
    for (const uint32_t at : page->spare->changed) recycled.arcs[at] = page->arcs[at];
    recycled.lists = page->lists;
    recycled.capacities = page->capacities;
  } else {
    copy = Shared<Page>::Make(*page);
  }
  copy.Edit().spare = std::make_shared<Spare>();
  copy.Edit().spare->page = page;
  return copy;
}

void Adjacency::Put(Page& page, uint32_t at, const Arc& arc) {
  page.arcs[at] = arc;
  if (!page.spare) return;
  page.spare->changed.push_back(at);
  if (page.spare->changed.size() > page.arcs.size() / 4) page.spare.reset();
}

void Adjacency::Hint(Vertex tail, const Arc& arc, uint32_t place) {
  if (arc.edge == kInnerEdge) return;
  hints_.Grow(HintKey(tail, arc) + 1);
  hints_.Edit(HintKey(tail, arc)) = place;
}

// A hint that fails is mended for the whole list, so that happens once.
uint32_t Adjacency::Find(Vertex tail, const Arc& arc) {
  const std::span<const Arc> arcs = (*this)[tail];
  const auto matches = [&](const Arc& other) {
    return other.head == arc.head && other.edge == arc.edge;
  };
  if (arcs.size() > kMostArcsScanned && tail != arc.head) {
    const size_t key = HintKey(tail, arc);
    if (key < hints_.size() && hints_[key] < arcs.size() && matches(arcs[hints_[key]]))
      return hints_[key];
    for (uint32_t place = 0; place < arcs.size(); ++place) Hint(tail, arcs[place], place);
  }
  const auto found = std::ranges::find_if(arcs, matches);
  assert(found != arcs.end());
  return static_cast<uint32_t>(found - arcs.begin());
}

void Adjacency::Insert(Vertex tail, const Arc& arc) {
  Page& page = EditPage(tail);
  List& list = page.lists[tail % kPage];
  if (uint32_t& capacity = page.capacities[tail % kPage]; list.size == capacity) {
    const auto first = static_cast<uint32_t>(page.arcs.size());
    capacity = 2 * list.size + 1;
    page.arcs.resize(first + capacity);
    for (uint32_t i = 0; i < list.size; ++i) Put(page, first + i, page.arcs[list.first + i]);
    list.first = first;
  }
  if (list.size >= kMostArcsScanned) Hint(tail, arc, list.size);
  Put(page, list.first + list.size++, arc);
}

Weight Adjacency::Reweigh(Vertex tail, const Arc& arc) {
  Page& page = EditPage(tail);
  const uint32_t at = page.lists[tail % kPage].first + Find(tail, arc);
  const Weight before = page.arcs[at].weight;
  Put(page, at, arc);
  return before;
}

void Adjacency::Erase(Vertex tail, const Arc& arc) {
  Page& page = EditPage(tail);
  const uint32_t place = Find(tail, arc);
  List& list = page.lists[tail % kPage];
  const Arc last = page.arcs[list.first + --list.size];
  Put(page, list.first + place, last);
  if (list.size >= kMostArcsScanned) Hint(tail, last, place);
}

size_t Adjacency::bytes() const {
  size_t total = 0;
  for (Vertex i = 0; i < page_count_; ++i) total += sizeof(Page) + BytesOf(pages_[i]->arcs);
  return total;
}

}  // namespace cairn
