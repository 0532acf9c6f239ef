#pragma once

#include <span>
#include <string>

#include "tools/protocol/requests/request.h"

// The output formats, behind one interface.
namespace cairn {

// What to show of a route.
struct Detail {
  bool path = false;
  bool stats = false;
};

// One way to write answers. Each call appends whole lines. Stateless, and so thread-safe.
class AnswerFormat {
 public:
  virtual ~AnswerFormat() = default;

  // What stands before and after all answers.
  virtual std::string_view Prologue() const { return {}; }
  virtual std::string_view Epilogue() const { return {}; }
  // What starts every answer, and is to be left out before the first.
  virtual std::string_view Separator() const { return {}; }

  virtual void Route(const Request& request, const Graph& graph, const Itinerary& itinerary,
                     Detail detail, std::string& out) const = 0;
  virtual void Matrix(const Request& request, const Graph& graph, const DistanceTable& matrix,
                      Detail detail, std::string& out) const = 0;
  virtual void Within(const Request& request, const Graph& graph, const Surroundings& near,
                      Detail detail, std::string& out) const = 0;
  virtual void Ranking(const Request& request, const Graph& graph, const Closest& closest,
                       Detail detail, std::string& out) const = 0;
  virtual void Nearest(const Request& request, const Graph& graph, const Spot& spot,
                       std::string& out) const = 0;
  virtual void Version(const Request& request, const Updated& updated, std::string& out) const = 0;
  virtual void Refusal(const Request& request, const Error& error, std::string& out) const = 0;
};

const AnswerFormat& JsonLines();
const AnswerFormat& Csv();

// One FeatureCollection, with a feature a line. Its properties are the JSON answer.
const AnswerFormat& GeoJson();

}  // namespace cairn
