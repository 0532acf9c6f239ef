#include "src/graph/id_map.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <functional>

#include "src/base/error.h"
#include "src/base/hash.h"
#include "src/base/text.h"
#include "src/graph/types.h"
#include "src/text/unicode.h"

namespace cairn {
namespace {

constexpr size_t kShards = 512;

size_t ShardOf(int64_t id) { return Mix(0, id) % kShards; }
size_t ShardOf(const std::string& id) { return std::hash<std::string>()(id) % kShards; }

template <class Map, class Key>
std::optional<uint32_t> Lookup(const Map& map, const Key& key) {
  const auto found = map.find(key);
  if (found == map.end()) return std::nullopt;
  return found->second;
}

}  // namespace

struct IdMap::Maps {
  absl::flat_hash_map<int64_t, uint32_t> integers;
  absl::flat_hash_map<std::string, uint32_t> texts;
  // The texts that are not in composed form, by that form.
  absl::flat_hash_map<std::string, std::vector<std::string>> decomposed;
};

IdMap::Shard::Shard() : maps(std::make_unique<Maps>()) {}
IdMap::Shard::Shard(const Shard& other) : maps(std::make_unique<Maps>(*other.maps)) {}
IdMap::Shard::~Shard() = default;

std::optional<uint32_t> IdMap::FindHashed(const Id& id) const {
  const Id spelled = AsKind(id, kind_);
  const size_t shard = std::visit([](const auto& held) { return ShardOf(held); }, spelled);
  const auto* integer = std::get_if<int64_t>(&spelled);
  if (integer != nullptr && FindSmall(*integer) != kAbsent) return FindSmall(*integer);
  if (!shards_.Has(shard)) return std::nullopt;
  const Maps& maps = *shards_[shard]->maps;
  return integer != nullptr ? Lookup(maps.integers, *integer)
                            : Lookup(maps.texts, std::get<std::string>(spelled));
}

std::vector<uint32_t> IdMap::FindEquivalents(const Id& id) const {
  const auto* text = std::get_if<std::string>(&id);
  if (text == nullptr || kind_ != IdKind::kText) return {};
  const std::string composed = Recomposed(*text).value_or(*text);
  if (!shards_.Has(ShardOf(composed))) return {};
  const Maps& maps = *shards_[ShardOf(composed)]->maps;
  std::vector<std::string> spellings;
  if (const auto found = maps.decomposed.find(composed); found != maps.decomposed.end())
    spellings = found->second;
  spellings.push_back(composed);
  std::ranges::sort(spellings);
  std::vector<uint32_t> numbers;
  for (const std::string& spelling : spellings) {
    if (const std::optional<uint32_t> number = FindHashed(spelling)) numbers.push_back(*number);
  }
  return numbers;
}

uint32_t IdMap::InternOther(const Id& id) {
  if (size() >= kMaxElements) {
    throw Error(ErrorCode::kTooLarge,
                "a graph holds at most " + Grouped(kMaxElements) + " vertices, and as many edges");
  }
  if (kind_ == IdKind::kInteger) {
    if (const auto* integer = std::get_if<int64_t>(&id)) return InternInteger(*integer);
    BecomeText();
  }
  return InternText(ToString(id));
}

uint32_t IdMap::InternInteger(int64_t id) {
  if (size_ == 0) first_ = id;
  if (run_ == size_ && id >= first_ && static_cast<uint64_t>(id) - first_ == run_) {
    ++size_;
    return run_++;
  }
  if (shards_.Has(ShardOf(id))) {
    if (const auto index = Lookup(shards_[ShardOf(id)]->maps->integers, id)) return *index;
  }
  List(id, size_);
  integers_.push_back(id);
  return size_++;
}

void IdMap::List(int64_t id, uint32_t index) {
  if (const auto position = static_cast<uint64_t>(id); position < 4 * uint64_t{size_} + 4096) {
    // In steps, since growing costs several times as much as writing.
    if (constexpr size_t kStep = 2048; position >= small_.size())
      small_.Grow((position / kStep + 1) * kStep, kAbsent);
    small_.Edit(position) = index;
  } else {
    shards_.Slot(ShardOf(id)).Edit().maps->integers.emplace(id, index);
  }
}

uint32_t IdMap::InternText(std::string id) {
  const size_t shard = ShardOf(id);
  if (shards_.Has(shard)) {
    if (const auto index = Lookup(shards_[shard]->maps->texts, id)) return *index;
  }
  shards_.Slot(shard).Edit().maps->texts.emplace(id, size_);
  if (const std::optional<std::string> composed = Recomposed(id))
    shards_.Slot(ShardOf(*composed)).Edit().maps->decomposed[*composed].push_back(id);
  texts_.push_back(std::move(id));
  return size_++;
}

uint32_t IdMap::AddAlias(uint32_t index) {
  if (kind_ == IdKind::kText) {
    texts_.push_back(texts_[index]);
  } else {
    integers_.push_back(std::get<int64_t>((*this)[index]));
  }
  return size_++;
}

void IdMap::BecomeText() {
  IdMap texts(IdKind::kText);
  for (uint32_t index = 0; index < size_; ++index) texts.InternText(ToString((*this)[index]));
  *this = std::move(texts);
}

void IdMap::Renumber(std::span<const uint32_t> new_index) {
  if (kind_ == IdKind::kInteger) {
    IdMap renumbered;
    renumbered.size_ = size_;
    renumbered.integers_.Grow(size_);
    for (uint32_t index = 0; index < size_; ++index) {
      const int64_t id = std::get<int64_t>((*this)[index]);
      renumbered.integers_.Edit(new_index[index]) = id;
      renumbered.List(id, new_index[index]);
    }
    *this = std::move(renumbered);
    return;
  }
  PagedVector<std::string> texts;
  texts.Grow(size_);
  for (uint32_t index = 0; index < size_; ++index)
    texts.Edit(new_index[index]) = std::move(texts_.Edit(index));
  texts_ = std::move(texts);
  for (size_t shard = 0; shard < kShards; ++shard) {
    if (!shards_.Has(shard)) continue;
    for (auto& entry : shards_.Slot(shard).Edit().maps->texts)
      entry.second = new_index[entry.second];
  }
}

}  // namespace cairn
