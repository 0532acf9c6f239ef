// The decoders of the learned state. Each input is tried as every kind of record.
#include "src/base/packed.h"
#include "storage/state/records.h"
#include "tests/fuzz/fuzzing.h"

namespace cairn::records {
namespace {

// A triangle with a turn rule, so that a vertex has copies.
Graph Triangle() {
  EdgeTable table;
  for (int64_t id = 0; id < 3; ++id) table.vertex_ids.Intern(id);
  for (Vertex v = 0; v < 3; ++v) table.Append({v, (v + 1) % 3, 1, 1});
  table.turns.push_back({{Id(1), Id(2)}});
  return Graph(std::move(table));
}

template <class Read>
void ReadOrRefuse(const Read& read) {
  try {
    read();
  } catch (const Error& error) {
    Require(error.code() == ErrorCode::kStorage);
  }
}

// What is read must survive being stored again.
template <class Decode, class Encode>
void RoundTrip(std::string_view bytes, Decode decode, Encode encode) {
  std::optional<std::string> stored;
  ReadOrRefuse([&] { stored = encode(decode(bytes)); });
  if (stored) Require(encode(decode(*stored)) == *stored);
}

void FuzzRecords(std::string_view bytes) {
  static const Graph kGraph = Triangle();
  const auto check = [](Vertex v) {
    Require(v == kNoVertex || v < kGraph.digraph().vertex_count());
  };
  RoundTrip(bytes, DecodeEvent, EncodeEvent);
  RoundTrip(bytes, DecodeTrafficSample, EncodeTrafficSample);
  RoundTrip(bytes, DecodeProgress, EncodeProgress);
  RoundTrip(bytes, DecodeSize, EncodeSize);
  ReadOrRefuse([&] { check(DecodeColumn(bytes, kGraph).vertex); });
  ReadOrRefuse([&] {
    SavedState saved;
    DecodeLayout(bytes, kGraph, saved);
    for (const Vertex v : saved.contracted) check(v);
    for (const Vertex v : saved.nodes) check(v);
  });
  ReadOrRefuse([&] {
    Progress progress;
    DecodeSets(bytes, kGraph, progress);
    for (const Progress::Member& member : progress.members) check(member.vertex);
    for (const Trip& trip : progress.recent) {
      for (const Vertex end : {trip.source, trip.target}) check(end);
    }
  });
  ReadOrRefuse([&] {
    const std::string index = DecodeEngineIndex(bytes, {});
    std::vector<uint32_t> narrow;
    std::vector<uint64_t> wide;
    Unpack(index, narrow, wide);
    Require(index.starts_with(Pack(narrow, wide)));
  });
}

}  // namespace
}  // namespace cairn::records

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  cairn::records::FuzzRecords({data, size});
  return 0;
}
