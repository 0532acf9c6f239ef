#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "src/base/paged_vector.h"
#include "src/graph/types.h"

// Each vertex's arcs in one direction.
namespace cairn {

struct Arc {
  Vertex head;
  EdgeIndex edge;  // What the arc stands for: an edge, or in a core a shortcut. Densely numbered.
  Weight weight;

  bool operator==(const Arc&) const = default;
};

// The lists lie in pages of neighbouring vertices, which copies share. An edit copies one page at
// most. A hub's page is too large for that, so an older copy of it is brought up to date if one is
// free.
class Adjacency {
 public:
  static constexpr Vertex kPage = 64;

  std::span<const Arc> operator[](Vertex v) const {
    const Page& page = *pages_[v / kPage];
    const List& list = page.lists[v % kPage];
    return {page.arcs.data() + list.first, list.size};
  }

  // Asks memory for what operator[] reads. GCC drops calls to a function that only prefetches.
  [[gnu::always_inline]] void Prefetch(Vertex v) const {
    const Page& page = *pages_[v / kPage];
    __builtin_prefetch(&page.arcs);
    __builtin_prefetch(&page.lists[v % kPage]);
  }

  // Makes the first lists, of these sizes. Returns where each starts, for the caller to fill.
  BigVector<Arc*> LayOut(std::span<const uint32_t> sizes);
  void Grow(Vertex vertex_count);

  // Gives up the page of `v` for that of `other`, if the two hold the same lists.
  void SharePageIfEqual(Vertex v, const Adjacency& other);

  // Gives each arc in the page that starts at `first` the weight weight_of(tail, arc). What
  // that reads is first asked of memory, at source_of(arc), which must bear arcs that are gone.
  template <class SourceOf, class WeightOf>
  void ReweighPage(Vertex first, const SourceOf& source_of, const WeightOf& weight_of) {
    const Page* page = pages_[first / kPage].get();
    for (const Arc& arc : page->arcs) __builtin_prefetch(source_of(arc));
    Page* own = nullptr;
    for (Vertex i = 0; i < kPage; ++i) {
      const List list = page->lists[i];
      for (uint32_t at = list.first; at < list.first + list.size; ++at) {
        const Weight weight = weight_of(first + i, page->arcs[at]);
        if (own == nullptr) {
          if (weight == page->arcs[at].weight) continue;
          page = own = &EditPage(first);
          own->spare.reset();
        }
        own->arcs[at].weight = weight;
      }
    }
  }

  void Insert(Vertex tail, const Arc& arc);

  // These two need an arc from `tail` with the same head and edge. Reweigh returns its old weight.
  Weight Reweigh(Vertex tail, const Arc& arc);
  void Erase(Vertex tail, const Arc& arc);

  size_t bytes() const;

 private:
  struct List {
    uint32_t first = 0;
    uint32_t size = 0;

    bool operator==(const List&) const = default;
  };
  struct Spare;

  // A list that outgrows its place moves to the end with room to double, so the waste stays
  // proportional to the arcs.
  struct Page {
    BigVector<Arc> arcs;
    std::array<List, kPage> lists;
    std::array<uint32_t, kPage> capacities;
    std::shared_ptr<Spare> spare;  // Only for a page that is too large to copy for each version.
  };

  Page& EditPage(Vertex v);
  static Shared<Page> CopyLargePage(const Shared<Page>& page);
  static void Put(Page& page, uint32_t at, const Arc& arc);
  uint32_t Find(Vertex tail, const Arc& arc);
  void Hint(Vertex tail, const Arc& arc, uint32_t place);

  PageTable<Page> pages_;
  Vertex page_count_ = 0;
  PagedVector<uint32_t> hints_;  // For long lists: where each arc was last seen in its own.
};

}  // namespace cairn
