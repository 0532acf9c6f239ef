#pragma once

#include <cmath>
#include <concepts>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "src/base/text.h"
#include "src/graph/areas/polygon.h"
#include "src/graph/id.h"
#include "src/graph/types.h"

// Writes JSON.
namespace cairn {

// Throws kTooLarge once an answer has outgrown its limit. Only long ids can take it there, so this
// is called where text is written.
void RequireRoom(const std::string& answer);

// Appends JSON to a string, and puts in the commas. The caller keeps brackets balanced.
class JsonWriter {
 public:
  explicit JsonWriter(std::string& out) : out_(out) {}

  JsonWriter& Open(char bracket) {
    Separate();
    out_ += bracket;
    first_ = true;
    return *this;
  }
  JsonWriter& Close(char bracket) {
    out_ += bracket;
    first_ = false;
    return *this;
  }

  // `name` needs no escaping.
  JsonWriter& Key(std::string_view name) {
    Open('"');
    out_.append(name).append("\":");
    return *this;
  }

  // For a name that users have chosen.
  JsonWriter& EscapedKey(std::string_view name) {
    Value(name);
    out_ += ':';
    first_ = true;
    return *this;
  }

  // `json` is a JSON value already.
  JsonWriter& Raw(std::string_view json) {
    Separate();
    out_ += json;
    return *this;
  }

  // Safe inside an HTML script element too. Bytes that are not UTF-8 are spelled out.
  JsonWriter& Value(std::string_view text);
  JsonWriter& Value(const char* text) { return Value(std::string_view(text)); }
  JsonWriter& Value(const std::string& text) { return Value(std::string_view(text)); }
  JsonWriter& Value(bool value) { return Raw(value ? "true" : "false"); }
  JsonWriter& Value(std::integral auto value) {
    Separate();
    AppendInteger(static_cast<int64_t>(value), out_);
    return *this;
  }
  // null unless it is finite.
  JsonWriter& Value(double value) {
    if (!std::isfinite(value)) return Raw("null");
    Separate();
    AppendNumber(value, out_);
    return *this;
  }
  JsonWriter& Value(const Id& id) {
    const auto* integer = std::get_if<int64_t>(&id);
    return integer != nullptr ? Value(*integer) : Value(std::get<std::string>(id));
  }
  JsonWriter& Value(const Point& point) {
    return point.known() ? Open('[').Value(point.x).Value(point.y).Close(']') : Raw("null");
  }
  // As a GeoJSON geometry: a Polygon if there is just one.
  JsonWriter& Area(std::span<const Polygon> polygons);

  template <class T>
  JsonWriter& Value(const std::optional<T>& value) {
    return value ? Value(*value) : Raw("null");
  }

  template <class T>
  JsonWriter& Field(std::string_view name, const T& value) {
    return Key(name).Value(value);
  }

  template <class Items, class Project = std::identity>
  JsonWriter& Array(const Items& items, const Project& project = {}) {
    Open('[');
    for (const auto& item : items) Value(project(item));
    return Close(']');
  }

  // As Array(), but several times as fast where most are whole, or are tenths.
  JsonWriter& Numbers(std::span<const double> values);

 private:
  void Separate() {
    if (!first_) out_ += ',';
    first_ = false;
  }

  std::string& out_;
  bool first_ = true;
};

}  // namespace cairn
