#include "src/graph/id_map.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "src/base/error.h"
#include "src/base/text.h"
#include "src/graph/types.h"

namespace cairn {
namespace {

template <class Map, class Key>
std::optional<uint32_t> Lookup(const Map& map, const Key& key) {
  const auto found = map.find(key);
  if (found == map.end()) return std::nullopt;
  return found->second;
}

template <class Vector>
void Permute(Vector& items, std::span<const uint32_t> new_index) {
  Vector permuted(items.size());
  for (size_t i = 0; i < items.size(); ++i) permuted[new_index[i]] = std::move(items[i]);
  items = std::move(permuted);
}

}  // namespace

struct IdMap::Hashed {
  absl::flat_hash_map<int64_t, uint32_t> integers;
  absl::flat_hash_map<std::string, uint32_t> texts;
};

IdMap::IdMap(IdKind kind) : kind_(kind), hashed_(std::make_unique<Hashed>()) {}

IdMap::IdMap(const IdMap& other)
    : kind_(other.kind_),
      integers_(other.integers_),
      texts_(other.texts_),
      small_(other.small_),
      hashed_(std::make_unique<Hashed>(*other.hashed_)) {}

IdMap::IdMap(IdMap&& other) noexcept = default;
IdMap::~IdMap() = default;

IdMap& IdMap::operator=(IdMap&& other) noexcept = default;

IdMap& IdMap::operator=(const IdMap& other) {
  if (this == &other) return *this;
  kind_ = other.kind_;
  integers_ = other.integers_;
  texts_ = other.texts_;
  small_ = other.small_;
  hashed_ = std::make_unique<Hashed>(*other.hashed_);
  return *this;
}

std::optional<uint32_t> IdMap::FindHashed(const Id& id) const {
  const Id spelled = AsKind(id, kind_);
  const auto* integer = std::get_if<int64_t>(&spelled);
  if (integer == nullptr) return Lookup(hashed_->texts, std::get<std::string>(spelled));
  if (IsSmall(*integer)) return small_[*integer];
  return Lookup(hashed_->integers, *integer);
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
  if (!hashed_->integers.empty()) {
    if (const std::optional<uint32_t> index = Lookup(hashed_->integers, id)) return *index;
  }
  const uint32_t index = size();
  const auto position = static_cast<uint64_t>(id);
  if (position < 4 * uint64_t{index} + 4096) {
    if (position >= small_.size()) small_.resize(position + 1024, kAbsent);
    small_[position] = index;
  } else {
    hashed_->integers.emplace(id, index);
  }
  integers_.push_back(id);
  return index;
}

uint32_t IdMap::InternText(std::string id) {
  const auto [entry, added] = hashed_->texts.try_emplace(id, size());
  if (added) texts_.push_back(std::move(id));
  return entry->second;
}

void IdMap::BecomeText() {
  IdMap texts(IdKind::kText);
  for (const int64_t id : integers_) texts.InternText(std::to_string(id));
  *this = std::move(texts);
}

void IdMap::Renumber(std::span<const uint32_t> new_index) {
  Permute(integers_, new_index);
  Permute(texts_, new_index);
  for (uint32_t& index : small_) {
    if (index != kAbsent) index = new_index[index];
  }
  for (auto& entry : hashed_->integers) entry.second = new_index[entry.second];
  for (auto& entry : hashed_->texts) entry.second = new_index[entry.second];
}

void IdMap::Reserve(size_t count) {
  if (kind_ == IdKind::kText) {
    texts_.reserve(count);
  } else {
    integers_.reserve(count);
    small_.reserve(count + 2048);
  }
}

}  // namespace cairn
