#pragma once

#include <fmt/core.h>
#include <simdjson.h>

#include <cmath>

#include "src/base/text.h"
#include "src/formats/tables/cells.h"
#include "tools/protocol/requests/request.h"

// Reads the values of a JSON request. A bad one throws, and names its field.
namespace cairn {

[[noreturn]] inline void BadRequest(const std::string& why) {
  throw Error(ErrorCode::kBadRequest, why);
}

// A field of an object, as the type that it should have.
struct JsonField {
  std::string_view name;
  simdjson::dom::element value;

  [[noreturn]] void MustBe(std::string_view what) const {
    BadRequest(fmt::format("\"{}\" must be {}", name, what));
  }

  template <class T>
  T As(std::string_view what) const {
    T result{};
    if (value.get(result) != simdjson::SUCCESS) MustBe(what);
    return result;
  }

  bool Switch() const { return As<bool>("true or false"); }
  std::string Text() const { return std::string(As<std::string_view>("text")); }
  Weight Cost() const { return value.is_null() ? kInfinity : As<double>("a number or null"); }

  Id AsId() const {
    if (value.is_string()) return Text();
    if (value.is_int64()) return value.get_int64().value_unsafe();
    // 12.0 is 12, but beyond 2^53 a fraction's digits are lost.
    constexpr std::string_view kWhat = "an id: text, or a whole number that fits 64 signed bits";
    const auto number = As<double>(kWhat);
    if (number != std::trunc(number) || std::abs(number) >= 0x1p53) MustBe(kWhat);
    return static_cast<int64_t>(number);
  }

  Point AsPoint() const {
    const auto pair = As<simdjson::dom::array>("[lon,lat]");
    Point point;
    if (pair.size() != 2 || pair.at(0).get(point.x) != simdjson::SUCCESS ||
        pair.at(1).get(point.y) != simdjson::SUCCESS) {
      MustBe("[lon,lat]");
    }
    return point;
  }

  EdgePlace AsEdgePlace() const {
    const auto fields = value.get_object().value_unsafe();
    simdjson::dom::element edge;
    simdjson::dom::element fraction;
    if (fields.size() != 2 || fields["edge"].get(edge) != simdjson::SUCCESS ||
        fields["fraction"].get(fraction) != simdjson::SUCCESS) {
      MustBe(R"(a vertex id, [lon,lat] or {"edge":7,"fraction":0.25})");
    }
    return {JsonField{"edge", edge}.AsId(), JsonField{"fraction", fraction}.As<double>("a number")};
  }

  Place AsPlace() const {
    if (value.is_object()) return AsEdgePlace();
    return value.is_array() ? Place(AsPoint()) : Place(AsId());
  }

  double Time() const {
    const std::string text =
        value.is_string() ? Text() : fmt::format("{}", As<double>("a number or \"HH:MM[:SS]\""));
    try {
      return RequireTime(text);
    } catch (const Error& error) {
      BadRequest(error.what());
    }
  }

  template <class Item>
  std::vector<Item> List(Item (JsonField::*read)() const,
                         size_t most = RoutePlanner::kMostPlaces) const {
    const auto items = As<simdjson::dom::array>("a list");
    if (items.size() > most) {
      throw Error(ErrorCode::kTooLarge,
                  fmt::format("\"{}\" may have at most {} items", name, Grouped(most)));
    }
    std::vector<Item> list;
    list.reserve(items.size());
    for (const simdjson::dom::element item : items) list.push_back((JsonField{name, item}.*read)());
    return list;
  }

  size_t Count(size_t least, size_t most) const {
    const std::string what = fmt::format("a whole number from {} to {}", least, Grouped(most));
    const auto count = As<uint64_t>(what);
    if (count < least) MustBe(what);
    if (count > most)
      throw Error(ErrorCode::kTooLarge, fmt::format("\"{}\" must be {}", name, what));
    return count;
  }

  EdgeChange Change() const;

  // A GeoJSON Polygon or MultiPolygon, or a Feature with one.
  std::vector<Polygon> Area() const;
};

}  // namespace cairn
