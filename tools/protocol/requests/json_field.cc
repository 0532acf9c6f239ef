#include "tools/protocol/requests/json_field.h"

namespace cairn {
namespace {

constexpr std::string_view kAreas = "a list of GeoJSON Polygons or MultiPolygons";

// A position may have a height.
std::vector<Point> RingIn(const JsonField& field) {
  std::vector<Point> ring;
  for (const simdjson::dom::element position : field.As<simdjson::dom::array>(kAreas)) {
    Point& point = ring.emplace_back();
    if (position.at(0).get(point.x) != simdjson::SUCCESS ||
        position.at(1).get(point.y) != simdjson::SUCCESS ||
        !(std::abs(point.x) + std::abs(point.y) < 1e100)) {
      field.MustBe(kAreas);
    }
  }
  if (ring.size() < 4 || ring.front() != ring.back())
    field.MustBe("polygons whose rings have four points or more, and end where they start");
  return ring;
}

}  // namespace

EdgeChange JsonField::Change() const {
  EdgeChange change;
  std::shared_ptr<MapChange> on_map;
  const auto map = [&]() -> MapChange& {
    if (!on_map) change.map = on_map = std::make_shared<MapChange>();
    return *on_map;
  };
  for (const auto [key, item] : As<simdjson::dom::object>("a list of objects")) {
    const JsonField field{key, item};
    if (key == "edge") {
      change.edge = field.AsId();
    } else if (key == "from") {
      change.from = field.AsId();
    } else if (key == "to") {
      change.to = field.AsId();
    } else if (key == "cost") {
      change.cost = field.Cost();
    } else if (key == "reverse_cost") {
      change.reverse_cost = field.Cost();
    } else if (key == "factor" || key == "speed") {
      if (change.scale != EdgeChange::Scale::kNone)
        BadRequest(R"(a change takes one "factor" or one "speed")");
      change.scale = key == "speed" ? EdgeChange::Scale::kSpeed : EdgeChange::Scale::kFactor;
      change.amount = field.As<double>("a number");
    } else if (key == "delete") {
      change.remove = field.Switch();
    } else if (key == "vertex") {
      map().vertex = field.AsId();
    } else if (key == "at") {
      map().at = field.AsPoint();
    } else if (key == "turn") {
      map().turn = field.List(&JsonField::AsId);
    } else if (key == "via") {
      map().via = field.AsId();
    } else {
      BadRequest("a change has no field " + Quoted(key));
    }
  }
  return change;
}

std::vector<Polygon> JsonField::Area() const {
  simdjson::dom::element geometry = value;
  if (value["geometry"].is_object()) geometry = value["geometry"].value_unsafe();
  std::string_view type;
  simdjson::dom::element coordinates;
  if (geometry["type"].get(type) != simdjson::SUCCESS ||
      (type != "Polygon" && type != "MultiPolygon") ||
      geometry["coordinates"].get(coordinates) != simdjson::SUCCESS) {
    MustBe(kAreas);
  }
  std::vector<Polygon> polygons;
  const auto add = [&](const simdjson::dom::element& rings) {
    Polygon polygon;
    for (const simdjson::dom::element ring :
         JsonField{name, rings}.As<simdjson::dom::array>(kAreas))
      polygon.push_back(RingIn({name, ring}));
    if (!polygon.empty()) polygons.push_back(std::move(polygon));
  };
  if (type == "Polygon") {
    add(coordinates);
  } else {
    for (const simdjson::dom::element rings :
         JsonField{name, coordinates}.As<simdjson::dom::array>(kAreas))
      add(rings);
  }
  return polygons;
}

}  // namespace cairn
