// Many distances at once, on all cores.
#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "adaptive/queries/route_planner.h"
#include "src/base/interruption.h"
#include "src/base/parallel.h"
#include "tools/library/translation.h"

namespace cairn {
namespace {

// Ends a piece once another has failed.
struct PieceAbandoned : std::exception {};

// Every piece gets a planner of its own, and all get the same graph version.
void AnswerInPieces(LiveDatabase& live, size_t pieces, const Database::Poll& poll,
                    const std::function<void(size_t, RoutePlanner&)>& answer) {
  live.RequireNoTrouble();
  const View pinned = live.router().view();
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<bool> failed = false;
  const auto work = [&](size_t piece) {
    if (failed) return;
    try {
      const Interruptible watch([&](uint64_t /*steps*/) {
        if (failed) throw PieceAbandoned();
        if (poll && std::this_thread::get_id() == caller) poll();
      });
      CheckpointNow();
      RoutePlanner planner(live.routers(), &pinned);
      planner.Begin();
      answer(piece, planner);
    } catch (const PieceAbandoned&) {
      return;
    } catch (...) {
      failed = true;
      throw;
    }
  };
  if (poll) poll();
  ForEachInParallel(pieces, work, /*most_threads=*/SIZE_MAX);
}

size_t PiecesOf(size_t count, size_t piece_size) { return (count + piece_size - 1) / piece_size; }

std::vector<Place> PlacesOfPiece(const std::vector<Id>& ids, size_t first, size_t most) {
  const std::span<const Id> piece =
      std::span(ids).subspan(first, std::min(most, ids.size() - first));
  return {piece.begin(), piece.end()};
}

}  // namespace

std::vector<double> Database::Distances(const std::vector<Id>& sources,
                                        const std::vector<Id>& targets, const Poll& poll) {
  constexpr size_t kPairsInPiece = 128;
  if (sources.size() != targets.size()) {
    throw DatabaseError("bad_request", fmt::format("{} sources and {} targets do not pair up",
                                                   sources.size(), targets.size()));
  }
  std::vector<double> distances(sources.size());
  const auto answer = [&](size_t piece, RoutePlanner& planner) {
    RouteRequest request;
    const size_t end = std::min((piece + 1) * kPairsInPiece, sources.size());
    for (size_t i = piece * kPairsInPiece; i < end; ++i) {
      request.from = sources[i];
      request.to = targets[i];
      distances[i] = planner.FindRoute(request).route.distance;
    }
  };
  Translated(
      [&] { AnswerInPieces(impl_->live, PiecesOf(sources.size(), kPairsInPiece), poll, answer); });
  return distances;
}

std::vector<double> Database::Table(const std::vector<Id>& sources, const std::vector<Id>& targets,
                                    const Poll& poll) {
  // Each piece walks up from all its columns, so pieces have as many rows as keeps all cores busy.
  const size_t rows = std::clamp<size_t>(PiecesOf(sources.size(), UsableCores()), 64, 1024);
  const size_t width = RoutePlanner::kMostCells / rows;
  const size_t across = PiecesOf(targets.size(), width);
  std::vector<double> cells(sources.size() * targets.size());
  const auto answer = [&](size_t piece, RoutePlanner& planner) {
    const size_t top = piece / across * rows;
    const size_t left = piece % across * width;
    const std::vector<Place> columns = PlacesOfPiece(targets, left, width);
    const std::vector<Weight> block =
        planner.Matrix(PlacesOfPiece(sources, top, rows), columns).distances;
    for (size_t row = 0; row * columns.size() < block.size(); ++row) {
      std::copy_n(&block[row * columns.size()], columns.size(),
                  &cells[(top + row) * targets.size() + left]);
    }
  };
  Translated(
      [&] { AnswerInPieces(impl_->live, PiecesOf(sources.size(), rows) * across, poll, answer); });
  return cells;
}

}  // namespace cairn
