#pragma once

#include <array>
#include <cmath>
#include <numbers>

#include "src/graph/types.h"

// Points as longitude (x) and latitude (y) in degrees, on a spherical Earth.
namespace cairn {

inline constexpr double kEarthMetres = 6'371'008.8;  // The mean radius.
inline constexpr double kRadiansPerDegree = std::numbers::pi / 180;

inline bool IsOnEarth(const Point& point) {
  return std::abs(point.x) <= 180 && std::abs(point.y) <= 90;
}

// In metres from the Earth's centre. Straight lines between these sort as great circles do.
inline std::array<double, 3> InSpace(const Point& point) {
  const double longitude = point.x * kRadiansPerDegree;
  const double latitude = point.y * kRadiansPerDegree;
  const double ring = kEarthMetres * std::cos(latitude);
  return {ring * std::cos(longitude), ring * std::sin(longitude),
          kEarthMetres * std::sin(latitude)};
}

inline double ArcOfChord(double metres) {
  return 2 * kEarthMetres * std::asin(std::fmin(1, metres / (2 * kEarthMetres)));
}

inline double MetresBetween(const Point& a, const Point& b) {
  const std::array<double, 3> p = InSpace(a);
  const std::array<double, 3> q = InSpace(b);
  return ArcOfChord(std::hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]));
}

// Degrees clockwise from north, in [0, 360).
inline double Bearing(const Point& from, const Point& to) {
  const double across = (to.x - from.x) * kRadiansPerDegree;
  const double start = from.y * kRadiansPerDegree;
  const double end = to.y * kRadiansPerDegree;
  const double angle = std::atan2(
      std::sin(across) * std::cos(end),
      std::cos(start) * std::sin(end) - std::sin(start) * std::cos(end) * std::cos(across));
  return std::fmod(angle / kRadiansPerDegree + 360, 360);
}

}  // namespace cairn
