#include "adaptive/remembered/shortcut_table.h"

#include <algorithm>
#include <bit>
#include <memory>

#include "src/base/hash.h"

namespace cairn {
namespace {

constexpr uint32_t kSeenOnce = 0;
constexpr size_t kSlotsPerKey = 4;    // They share a cache line.
constexpr size_t kBytesPerSlot = 64;  // Records of road maps are a few times as long.

}  // namespace

// Its steps follow it.
struct ShortcutTable::Record {
  uint64_t stamp;
  Shortcut shortcut;
  uint32_t count;

  const Step* steps() const { return reinterpret_cast<const Step*>(this + 1); }
};

struct ShortcutTable::Key {
  Key(const Cell& cell, Shortcut id, size_t slot_count)
      : stamp(cell.stamp),
        shortcut(id),
        hash(Mix(0, stamp << 32U ^ id)),
        first_slot(hash * kSlotsPerKey & (slot_count - 1)) {}

  uint64_t Slot(size_t word) const { return hash >> 32U << 32U | word; }
  bool MayBeIn(uint64_t slot) const { return (slot ^ hash) >> 32U == 0; }

  uint64_t stamp;
  Shortcut shortcut;
  uint64_t hash;
  size_t first_slot;
};

ShortcutTable::ShortcutTable(size_t room_bytes)
    : slots_(std::max(kSlotsPerKey, std::bit_floor(room_bytes / kBytesPerSlot))),
      capacity_(std::clamp<size_t>(room_bytes / sizeof(uint64_t), slots_.size() + 8, UINT32_MAX) -
                slots_.size()),
      words_(BigAllocator<uint64_t>().allocate(capacity_)) {}

ShortcutTable::~ShortcutTable() { BigAllocator<uint64_t>().deallocate(words_, capacity_); }

size_t ShortcutTable::bytes() const {
  return std::min<size_t>(used_, capacity_) * sizeof(uint64_t);
}

// Null, or a record that is most likely the key's.
const ShortcutTable::Record* ShortcutTable::Find(const Key& key) const {
  for (size_t i = 0; i < kSlotsPerKey; ++i) {
    const uint64_t slot = slots_[key.first_slot + i].load(std::memory_order_acquire);
    if (const auto word = static_cast<uint32_t>(slot); key.MayBeIn(slot) && word != kSeenOnce)
      return reinterpret_cast<const Record*>(words_ + word);
  }
  return nullptr;
}

// Two threads may take one slot at once. Then one record is never found, which does no harm.
void ShortcutTable::Offer(const Key& key, std::span<const Step> steps) {
  if (full()) return;
  std::atomic<uint64_t>* spare = nullptr;
  for (std::atomic<uint64_t>& slot : std::span(slots_).subspan(key.first_slot, kSlotsPerKey)) {
    const uint64_t held = slot.load(std::memory_order_relaxed);
    if (held != key.Slot(kSeenOnce)) {
      if (held == 0 || (spare == nullptr && static_cast<uint32_t>(held) == kSeenOnce))
        spare = &slot;
      continue;
    }
    const size_t size = (sizeof(Record) + steps.size_bytes()) / sizeof(uint64_t);
    const size_t word = used_.fetch_add(size, std::memory_order_relaxed);
    if (word + size > capacity_) return;
    auto* record =
        new (words_ + word) Record{key.stamp, key.shortcut, static_cast<uint32_t>(steps.size())};
    std::uninitialized_copy(steps.begin(), steps.end(), const_cast<Step*>(record->steps()));
    slot.store(key.Slot(word), std::memory_order_release);
    return;
  }
  if (spare != nullptr) {
    spare->store(key.Slot(kSeenOnce), std::memory_order_relaxed);
  } else {
    used_.fetch_add(1, std::memory_order_relaxed);  // So a table without free slots gets full too.
  }
}

// Slots and then records are fetched for all pieces together, so that the cache misses overlap.
void ShortcutTable::Unpack(ShortcutTable* table, const Hierarchy& hierarchy,
                           std::span<const PathPiece> pieces, std::vector<Step>& steps) {
  struct Lookup {
    Key key;
    const Record* record = nullptr;
  };
  thread_local std::vector<Lookup> own_lookups;
  thread_local std::vector<Shortcut> own_stack;
  std::vector<Lookup>& lookups = own_lookups;
  std::vector<Shortcut>& stack = own_stack;
  lookups.clear();
  for (size_t i = 0; table != nullptr && i < pieces.size(); ++i) {
    const auto [cell, id] = pieces[i].origin;
    if (cell == kInCore) continue;
    lookups.push_back({Key(hierarchy.cell(cell), id, table->slots_.size())});
    __builtin_prefetch(&table->slots_[lookups.back().key.first_slot]);
  }
  for (Lookup& lookup : lookups) {
    lookup.record = table->Find(lookup.key);
    if (lookup.record == nullptr) continue;
    __builtin_prefetch(lookup.record);
    __builtin_prefetch(lookup.record + 4);
  }

  auto lookup = lookups.begin();
  for (const auto& [origin, head] : pieces) {
    if (origin.cell == kInCore) {
      steps.push_back({origin.id, head});
      continue;
    }
    const Record* record = table != nullptr ? lookup->record : nullptr;
    if (record != nullptr && record->stamp == lookup->key.stamp && record->shortcut == origin.id) {
      steps.insert(steps.end(), record->steps(), record->steps() + record->count);
    } else {
      const size_t first = steps.size();
      stack.assign(1, origin.id);
      hierarchy.cell(origin.cell).metric.Unpack(stack, steps);
      if (table != nullptr) table->Offer(lookup->key, std::span(steps).subspan(first));
    }
    if (table != nullptr) ++lookup;
  }
}

}  // namespace cairn
