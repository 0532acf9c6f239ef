#include "tools/protocol/requests/line_parser.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "src/base/text.h"
#include "src/formats/tables/cells.h"
#include "src/formats/tables/row_reader.h"
#include "tools/protocol/requests/json_request.h"

namespace cairn {
namespace {

constexpr size_t kMostPlainBytes = 65536;

// Whether a line is a header of requests where ids are text. There, a lone "u v" or "start end" is
// a query.
bool NamesTrips(const Header& header) {
  return header.HasPlainEnds() ||
         (header.size() > 2 && (header.FindEnds() || header.FindEndPoints()));
}

// Whether a line is such a header where ids are integers, so that no word can be a vertex.
bool NamesTripsTersely(const Header& header) { return header.FindEnds() || header.FindEndPoints(); }

bool NamesChanges(const Header& header) {
  return header.Find({"edge", "edge_id", "link_id", "id"}) && header.Find({"cost", "reverse_cost"});
}

// The commonest line by far: two whole numbers as they print, and one space or comma.
bool ParseTwoNumbers(std::string_view text, Request& request) {
  const char* const end = text.data() + text.size();
  int64_t from = 0;
  int64_t to = 0;
  const auto first = std::from_chars(text.data(), text.data() + text.size(), from);
  if (first.ec != std::errc() || first.ptr == end || (*first.ptr != ' ' && *first.ptr != ','))
    return false;
  const auto second = std::from_chars(first.ptr + 1, end, to);
  if (second.ec != std::errc() || second.ptr != end) return false;
  request.route.from = Id(from);
  request.route.to = Id(to);
  return true;
}

}  // namespace

bool LineParser::Parse(std::string_view line, std::string_view following, Request& request) {
  // A line that throws starts the stream too.
  const bool started = std::exchange(started_, true);
  if (integer_ids_ && !columns_ && ParseTwoNumbers(line, request)) return true;
  const std::string_view raw = line.substr(line.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  const std::string_view text = Trimmed(raw);
  if (text.starts_with('{')) {
    ParseJsonRequest(text, request);
    return true;
  }
  const bool blank = text.find_first_not_of(",; \t") == std::string_view::npos;
  const bool answered = !blank && !IsComment(text) && (started || !IsPreamble(raw, following)) &&
                        ParsePlain(raw, request);
  started_ = started || answered || columns_.has_value();
  return answered;
}

// Below a header, a row may start with a name such as "#1 Dock".
bool LineParser::IsComment(std::string_view text) {
  if (!text.starts_with('#') || IsSpreadsheetError(text)) return false;
  return !columns_ || !columns_->starts_with_place() || !fields_.Split(text, delimiter_) ||
         fields_.filled() < 2 || !context_.knows(fields_[0]);
}

// Takes in what may stand above the first request: a delimiter's name, titles and a header.
bool LineParser::IsPreamble(std::string_view text, std::string_view following) {
  if (const char declared = DeclaredDelimiter(text)) {
    delimiter_ = declared;
    return true;
  }
  if (const auto found =
          ParseHeader(text, delimiter_, integer_ids_ ? NamesTripsTersely : NamesTrips)) {
    columns_.emplace(found->first, found->second, context_.ignored_columns);
    header_line_ = text;
    delimiter_ = found->second;
    if (const std::string caution = columns_->Caution(); !caution.empty() && context_.caution)
      context_.caution(caution);
    return true;
  }
  if (ParseHeader(text, delimiter_, NamesChanges))
    throw Error(ErrorCode::kBadRequest, "this is a table of changes; " + std::string(kHowToUpdate));
  if (integer_ids_ && text.starts_with("version ")) return true;  // Of a .scen file.
  fields_.Split(text, GuessDelimiter(text));
  return !LooksLikeData(fields_, 0) && !columns_ && HeaderFollows(following);
}

// Looks only at what has arrived: a caller who waits for each answer sends no title.
bool LineParser::HeaderFollows(std::string_view following) const {
  constexpr size_t kMostBytes = 4096;
  constexpr int kMostLines = 10;
  LineSplitter ahead(kMostBytes);
  ahead.Feed(following.substr(0, kMostBytes));
  for (int i = 0; i < kMostLines; ++i) {
    const std::optional<Line> line = ahead.Next();
    if (!line || line->text.starts_with('{')) return false;
    if (ParseHeader(line->text, delimiter_, integer_ids_ ? NamesTripsTersely : NamesTrips))
      return true;
  }
  return false;
}

// A row of answers holds its whole route. Each cell costs memory, so they are counted first.
bool LineParser::IsLongOnlyByItsRoute(std::string_view text) {
  return columns_ && delimiter_ != kBlanks &&
         std::cmp_less_equal(std::ranges::count(text, delimiter_), kMostPlainBytes) &&
         fields_.Split(text, delimiter_) && fields_.size() > 1 &&
         fields_.filled() <= columns_->size() &&
         columns_->BytesBesideRoute(fields_) <= kMostPlainBytes;
}

bool LineParser::ParsePlain(std::string_view text, Request& request) {
  if (text.size() > kMostPlainBytes && !IsLongOnlyByItsRoute(text))
    throw Error(ErrorCode::kTooLarge, "only a JSON request may be longer than 65,536 bytes");
  if (columns_ && text == header_line_) return false;  // Files joined end to end.
  if (integer_ids_ && !columns_) {
    fields_.Split(text, kBlanks);
    if (EqualsIgnoringCase(fields_[0], "c") || EqualsIgnoringCase(fields_[0], "p")) return false;
    if (ParseScenario(request)) return true;
    if (EqualsIgnoringCase(fields_[0], "q")) text = Trimmed(text).substr(1);
  }
  if (!fields_.Split(text, delimiter_ != 0 ? delimiter_ : GuessDelimiter(text)))
    throw Error(ErrorCode::kBadRequest, "a quote is never closed");
  if (columns_ && fields_.filled() <= columns_->size() && fields_.size() > 1) {
    columns_->Read(fields_, context_.knows, request);
    return true;
  }
  if (fields_.filled() < 2) fields_.Split(text, GuessDelimiter(text));
  const size_t first = fields_.filled() == 3 && fields_[0] == "q" ? 1 : 0;
  if (fields_.filled() != first + 2) {
    throw Error(
        ErrorCode::kBadRequest,
        "expected FROM TO or a JSON object, not " + Quoted(Trimmed(text)) +
            (fields_.filled() > 2 ? "; more columns need a header such as from,to,note" : ""));
  }
  request.route.from = IdFromCell(fields_[first]);
  request.route.to = IdFromCell(fields_[first + 1]);
  if (!integer_ids_) return true;
  for (const size_t column : {first, first + 1}) {
    if (!ParseInteger(fields_[column])) {
      throw Error(ErrorCode::kBadRequest,
                  Quoted(fields_[column]) + " is no vertex id; this graph's are whole numbers");
    }
  }
  return true;
}

// A Moving AI scenario: bucket, map, width, height, start x and y, goal x and y, optimal length.
bool LineParser::ParseScenario(Request& request) const {
  constexpr size_t kColumns = 9;
  if (fields_.size() < kColumns || !ParseInteger(fields_[0]) || ParseInteger(fields_[1]))
    return false;
  std::array<int64_t, 6> numbers{};
  for (size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = ParseInteger(fields_[fields_.size() - 7 + i]).value_or(-1);
    if (numbers[i] < 0 || numbers[i] > INT32_MAX) return false;
  }
  const auto [width, height, from_x, from_y, to_x, to_y] = numbers;
  if (std::max(from_x, to_x) >= width || std::max(from_y, to_y) >= height)
    throw Error(ErrorCode::kBadRequest, "the scenario's cell lies outside its map");
  request.route.from = Id(from_y * width + from_x);
  request.route.to = Id(to_y * width + to_x);
  return true;
}

}  // namespace cairn
