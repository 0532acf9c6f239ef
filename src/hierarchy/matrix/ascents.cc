#include "src/hierarchy/matrix/ascents.h"

#include "src/base/interruption.h"

namespace cairn {

Ascents::Ascents(const Network& network, Direction direction, std::span<RouteSums* const> sums,
                 MatrixHelp* help, UpwardWalk& walk)
    : gates(sums.size()),
      chains(sums.size()),
      network_(network),
      direction_(direction),
      sums_(sums),
      help_(help),
      walk_(walk) {}

void Ascents::Add(const MatrixEnd& end, bool with_chain) {
  Checkpoint(50);
  if (network_.NodeOf(end.terminal.first.vertex)) {
    AddInCore(end);
  } else if (!AddKnown(end.terminal, with_chain)) {
    AddWalked(end, with_chain);
  }
  for (LabelLists* lists : {&gates, &chains}) lists->first.push_back(lists->labels.size());
}

void Ascents::Clear() {
  for (LabelLists* lists : {&gates, &chains}) {
    lists->first.resize(1);
    lists->labels.clear();
    for (BigVector<double>& sums : lists->sums) sums.clear();
  }
}

void Ascents::AddInCore(const MatrixEnd& end) {
  for (size_t i = 0; i < (end.terminal.forks() ? 2 : 1); ++i) {
    const Entry& entry = i == 0 ? end.terminal.first : end.terminal.second;
    gates.labels.push_back({network_.NodeOf(entry.vertex).value(), entry.distance});
    for (size_t k = 0; k < sums_.size(); ++k)
      gates.sums[k].push_back(sums_[k]->OfPart(end.parts[i].edge, end.parts[i].share));
  }
}

bool Ascents::AddKnown(const Terminal& terminal, bool with_chain) {
  std::span<const Entry> known;
  Chain chain{};
  if (help_ == nullptr || terminal.forks() || terminal.first.distance != 0 ||
      !help_->Ascend(terminal.first.vertex, direction_, known, chain)) {
    return false;
  }
  gates.labels.insert(gates.labels.end(), known.begin(), known.end());
  for (size_t i = 0; with_chain && i < chain.ranks.size(); ++i)
    chains.labels.push_back({chain.ranks[i], chain.labels[i]});
  return true;
}

void Ascents::AddWalked(const MatrixEnd& end, bool with_chain) {
  const Hierarchy& hierarchy = *network_.hierarchy();
  walk_.Start(hierarchy, end.terminal, direction_,
              sums_.empty() ? UpwardWalk::kLabels : UpwardWalk::kParents);
  walk_.Finish();
  const Weight* const labels = walk_.labels();
  const uint32_t rim = walk_.rim_size();
  const auto count = static_cast<uint32_t>(rim + walk_.walked().size());
  places_.clear();
  for (uint32_t place = 0; place < rim; ++place) {
    if (labels[place] != kInfinity) places_.push_back(place);
  }
  const EliminationForest& forest = walk_.forest();
  const Link first = forest.first_link(walk_.walked().back());
  const auto extend = [](BigVector<Entry>& list, size_t more) {
    list.resize(list.size() + more);
    return list.data() + list.size() - more;
  };
  Entry* label = extend(gates.labels, places_.size());
  for (const uint32_t place : places_)
    *label++ = {forest.node(forest.upper(first + place)), labels[place]};
  const uint32_t chain_end = with_chain ? count : rim;
  label = extend(chains.labels, chain_end - rim);
  for (uint32_t place = rim; place < chain_end; ++place)
    *label++ = {walk_.walked()[count - 1 - place], labels[place]};

  for (size_t k = 0; k < sums_.size(); ++k) {
    summed_.assign(count, kNotSummed);
    for (const uint32_t place : places_) gates.sums[k].push_back(SumAt(place, end, *sums_[k]));
    for (uint32_t place = rim; place < chain_end; ++place)
      chains.sums[k].push_back(labels[place] == kInfinity ? 0 : SumAt(place, end, *sums_[k]));
  }
}

// Of the route by which the walk has come to `place`.
double Ascents::SumAt(uint32_t place, const MatrixEnd& end, RouteSums& sums) {
  if (summed_[place] != kNotSummed) return summed_[place];
  const auto parent = static_cast<uint32_t>(walk_.parents()[place]);
  if (parent == UpwardWalk::kFromStart) {
    const EdgePart& part = end.parts[place + 1 == summed_.size() ? 0 : 1];
    return summed_[place] = sums.OfPart(part.edge, part.share);
  }
  const Link link = walk_.forest().FindLink(RankAt(parent), RankAt(place));
  return summed_[place] =
             SumAt(parent, end, sums) + sums.OfShortcut(walk_.cell(), ShortcutOf(link, direction_));
}

Rank Ascents::RankAt(uint32_t place) const {
  const EliminationForest& forest = walk_.forest();
  return place < walk_.rim_size() ? forest.upper(forest.first_link(walk_.walked().back()) + place)
                                  : walk_.walked()[summed_.size() - 1 - place];
}

}  // namespace cairn
