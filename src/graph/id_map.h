#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "src/base/big_vector.h"
#include "src/graph/id.h"

namespace cairn {

// Numbers users' ids 0, 1, 2, ... and maps both ways. Ids are never removed.
class IdMap {
 public:
  IdMap() : IdMap(IdKind::kInteger) {}
  explicit IdMap(IdKind kind);
  IdMap(const IdMap& other);
  IdMap(IdMap&& other) noexcept;
  IdMap& operator=(const IdMap& other);
  IdMap& operator=(IdMap&& other) noexcept;
  ~IdMap();

  IdKind kind() const { return kind_; }
  uint32_t size() const {
    return static_cast<uint32_t>(kind_ == IdKind::kInteger ? integers_.size() : texts_.size());
  }

  Id operator[](uint32_t index) const {
    return kind_ == IdKind::kInteger ? Id(integers_[index]) : Id(texts_[index]);
  }

  // Finds 5 by "5", and "5" by 5.
  std::optional<uint32_t> Find(const Id& id) const {
    const auto* integer = std::get_if<int64_t>(&id);
    if (integer != nullptr && IsSmall(*integer)) return small_[*integer];
    return FindHashed(id);
  }

  // The number of `id`, which is new if it equals the former size(). The first text id turns all
  // ids into text.
  uint32_t Intern(const Id& id) {
    const auto* integer = std::get_if<int64_t>(&id);
    return integer != nullptr && IsSmall(*integer) ? small_[*integer] : InternOther(id);
  }

  // Gives the id numbered i the number new_index[i].
  void Renumber(std::span<const uint32_t> new_index);

  void Reserve(size_t count);

 private:
  struct Hashed;
  static constexpr uint32_t kAbsent = UINT32_MAX;

  bool IsSmall(int64_t id) const {
    return static_cast<uint64_t>(id) < small_.size() && small_[id] != kAbsent;
  }
  std::optional<uint32_t> FindHashed(const Id& id) const;
  uint32_t InternOther(const Id& id);
  uint32_t InternInteger(int64_t id);
  uint32_t InternText(std::string id);
  void BecomeText();

  IdKind kind_;
  BigVector<int64_t> integers_;
  std::vector<std::string> texts_;
  BigVector<uint32_t> small_;       // By id, for integers not far above size().
  std::unique_ptr<Hashed> hashed_;  // All other ids.
};

}  // namespace cairn
