#include <cairn/cairn.h>

#include <iostream>

// Usage: route DATABASE. Finds a route, closes its first edge, and asks again.
int main(int argc, char** argv) try {
  using Change = cairn::Database::Change;
  cairn::Database db(argc > 1 ? argv[1] : "city.db");

  const auto route = db.FindRoute(1, 500);
  if (!route) return 1;
  std::cout << route->distance << " over " << route->edges.size() << " edges\n";

  const cairn::Id& first = route->edges.front();
  db.Update({Change::SetCost(first, std::nullopt), Change::SetReverseCost(first, std::nullopt)});
  std::cout << db.Distance(1, 500).value_or(-1) << " without the first\n";
} catch (const cairn::DatabaseError& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
