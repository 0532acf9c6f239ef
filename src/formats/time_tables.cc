// The CSV files of --travel_times and --departures.
#include <fmt/core.h>

#include <map>

#include "src/base/text.h"
#include "src/formats/cells.h"
#include "src/formats/readers.h"
#include "src/formats/row_reader.h"

namespace cairn {
namespace {

// The columns called `names`, or without a header the first ones. The last may be optional.
std::vector<size_t> FindColumns(const LineReader& lines, const RowReader& rows,
                                std::initializer_list<std::string_view> names) {
  std::vector<size_t> columns;
  for (const std::string_view name : names) {
    const std::optional<size_t> column =
        rows.has_header() ? rows.header().Find({name}) : columns.size();
    if (!column && name != "mode")
      lines.FailAt(rows.header_line(),
                   fmt::format("no column {} among {}", Quoted(name), rows.header().List()));
    columns.push_back(column.value_or(rows.header().size()));
  }
  return columns;
}

bool NamesEdges(const Header& header) { return header.Find({"edge"}).has_value(); }

EdgeIndex RequireEdge(const EdgeTable& table, std::string_view cell) {
  const Id id = IdFromCell(cell);
  const std::optional<EdgeIndex> e = table.edge_ids.Find(id);
  if (!e) throw Error(ErrorCode::kBadInput, "no edge " + Describe(id) + " in the graph");
  return *e;
}

// A time table has too few numbers to show what "1,234" means.
double Unambiguous(std::string_view cell) {
  if (cell.size() > 4 && cell[cell.size() - 4] == ',' && cell[0] != '0') {
    throw Error(ErrorCode::kBadInput, Quoted(cell) +
                                          " is ambiguous: the comma may mark decimals or group "
                                          "thousands; write it with a point, or without a mark");
  }
  return RequireTime(cell);
}

}  // namespace

void ReadTravelTimes(LineReader& lines, EdgeTable& table) {
  RowReader rows(lines, NamesEdges);
  const std::vector<size_t> at = FindColumns(lines, rows, {"edge", "time", "cost"});
  std::map<std::pair<EdgeIndex, double>, uint64_t> line_of;
  while (const Fields* row = rows.Next()) {
    lines.Here([&] {
      const EdgeIndex e = RequireEdge(table, (*row)[at[0]]);
      const double time = Unambiguous((*row)[at[1]]);
      table.timetable[e].profile.push_back(
          {time, CheckedWeight(Unambiguous((*row)[at[2]]), (*row)[at[2]])});
      if (!line_of.emplace(std::pair(e, time), lines.line_number()).second) {
        throw Error(ErrorCode::kBadInput,
                    fmt::format("the edge has a cost at time {} already", time));
      }
    });
  }
  for (auto& [e, schedule] : table.timetable) {
    if (const std::optional<Schedule::ProfilePoint> bad = schedule.Settle()) {
      lines.FailAt(line_of[{e, bad->time}],
                   fmt::format("on edge {}, leaving at {} arrives earlier than leaving before it; "
                               "a cost may not fall faster than time passes (FIFO)",
                               Describe(table.edge_ids[e]), bad->time));
    }
  }
}

void ReadDepartures(LineReader& lines, EdgeTable& table) {
  RowReader rows(lines, NamesEdges);
  const std::vector<size_t> at = FindColumns(lines, rows, {"edge", "departure", "arrival", "mode"});
  while (const Fields* row = rows.Next()) {
    lines.Here([&] {
      Schedule& schedule = table.timetable[RequireEdge(table, (*row)[at[0]])];
      const Schedule::Departure ride{Unambiguous((*row)[at[1]]), Unambiguous((*row)[at[2]]),
                                     std::string((*row)[at[3]])};
      if (!schedule.profile.empty())
        throw Error(ErrorCode::kBadInput,
                    "the edge has travel times already; it can have those or departures");
      if (ride.arrival < ride.departure)
        throw Error(ErrorCode::kBadInput,
                    "the arrival is before the departure; past midnight, write 24:10");
      if (!IsUtf8(ride.mode))
        throw Error(ErrorCode::kBadInput, "the mode is not UTF-8 text; give --encoding");
      schedule.departures.push_back(ride);
    });
  }
  for (auto& entry : table.timetable) entry.second.Settle();
}

}  // namespace cairn
