"""What dispatchers ask, against NetworkX and Shapely, on a city that really contracts."""

import itertools
import json
import math
import random
import unittest

import networkx
import shapely.geometry
import shapely.prepared
from harness import Case, lines, sql


class City(Case):
    """Each edge has a toll. Weights have no ties, so a best route is the only one."""

    VERTICES = 9000

    def setUp(self):
        super().setUp()
        self.city(self.VERTICES)
        self.draw = random.Random(1)
        sql(self.db, "UPDATE edges SET cost = cost + (id * id % 997) / 997.0")
        sql(self.db, "UPDATE edges SET reverse_cost = reverse_cost + (id * id % 991) / 991.0")
        sql(self.db, "INSERT INTO edge_values SELECT id, 'toll', id * 7 % 23 FROM edges")
        self.points = {v: (x, y) for v, x, y in sql(self.db, "SELECT * FROM vertices")}
        self.graph = networkx.DiGraph()
        self.graph.add_nodes_from(self.points)
        for edge, u, v, *costs in sql(self.db, "SELECT * FROM edges"):
            for (a, b), cost in zip([(u, v), (v, u)], costs):
                known = self.graph.get_edge_data(a, b, {"weight": math.inf})["weight"]
                if cost is not None and cost < known:
                    self.graph.add_edge(a, b, weight=cost, id=edge, toll=edge * 7 % 23)

    def some(self, count):
        return self.draw.sample(sorted(self.points), count)

    def ask(self, *requests, flags=()):
        return self.query(lines(*requests), *flags)

    def assert_close(self, found, right):
        self.assertEqual([x is None for x in found], [x is None for x in right])
        for one, other in zip(found, right):
            self.assertAlmostEqual(one or 0, other or 0, delta=1e-6)

    def box_around(self, vertex, size=0.01):
        x, y = self.points[vertex]
        return shapely.geometry.box(x - size, y - size / 2, x + size, y + size / 2)

    def without(self, area):
        touches = shapely.prepared.prep(area).intersects
        rest = self.graph.copy()
        rest.remove_edges_from(
            (u, v)
            for u, v in self.graph.edges
            if touches(shapely.geometry.LineString([self.points[u], self.points[v]]))
        )
        return rest


class Tables(City):
    def test_closest_in_both_directions_near_and_far(self):
        corner = sorted(self.points, key=lambda v: sum(self.points[v]))
        for centre, others in [(self.some(1)[0], self.some(300)), (corner[-50], corner[:40])]:
            for graph, ends in [
                (self.graph, {"from": centre, "targets": others}),
                (self.graph.reverse(), {"to": centre, "sources": others}),
            ]:
                far = networkx.single_source_dijkstra_path_length(graph, centre)
                right = sorted((far[v], i) for i, v in enumerate(others) if v in far)[:5]
                for flags in [], ["--engine=alt"]:
                    answer = self.ask({"op": "closest", "count": 5, **ends}, flags=flags)[0]
                    self.assertEqual(answer["positions"], [i for _, i in right])
                    self.assert_close(answer["distances"], [d for d, _ in right])

    def test_sums_along_routes_and_matrices(self):
        for rows, columns in (3, 25), (25, 3):
            sources, targets = self.some(rows), self.some(columns)
            targets[0] = next(iter(self.graph[sources[0]]))
            paths = [networkx.single_source_dijkstra_path(self.graph, s) for s in sources]
            right = [
                networkx.path_weight(self.graph, found[t], "toll") if t in found else None
                for found in paths
                for t in targets
            ]
            matrix = {"op": "matrix", "sources": sources, "targets": targets, "sum": ["toll"]}
            routes = [{"from": s, "to": t, "sum": ["toll"]} for s in sources for t in targets]
            for flags in [], ["--engine=alt"]:
                table, *single = self.ask(matrix, *routes, flags=flags)
                self.assertEqual(sum(table["sums"]["toll"], []), right)
                self.assertEqual([answer["sums"]["toll"] for answer in single], right)

    def test_a_matrix_of_places_is_its_routes_whatever_they_avoid_or_when(self):
        edges = [data["id"] for _, _, data in self.graph.edges(data=True)]
        sql(self.db, "INSERT INTO travel_times SELECT id, 0, 50 FROM edges WHERE id % 5 = 0")
        sql(self.db, "INSERT INTO travel_times SELECT id, 900, 400 FROM edges WHERE id % 5 = 0")
        sql(
            self.db,
            "INSERT INTO turns SELECT a.id || ' ' || b.id, nullif(a.id % 3 * 9, 0), NULL "
            "FROM edges a JOIN edges b ON a.target = b.source WHERE (a.id + b.id) % 9 = 0",
        )
        places = [{"edge": e, "fraction": 0.3} for e in self.draw.sample(edges, 4)] + self.some(2)
        places.append({"edge": places[0]["edge"], "fraction": 0.8})
        area = shapely.geometry.mapping(self.box_around(self.some(1)[0], 0.003))
        for terms in [{}, {"avoid_areas": [area]}, {"depart": 100}, {"arrive": 1500}]:
            summed = {"sum": ["toll", "length"], **terms}
            table, there, back, *routes = self.ask(
                {"op": "matrix", "sources": places, "targets": places, **summed},
                {"op": "closest", "from": places[0], "targets": places, "count": 4, **terms},
                {"op": "closest", "to": places[0], "sources": places, "count": 4, **terms},
                *({"from": a, "to": b, **summed} for a in places for b in places),
            )
            cells = table["distances"]
            self.assert_close(sum(cells, []), [route["distance"] for route in routes])
            for name in ["toll", "length"] if not {"depart", "arrive"} & set(terms) else []:
                self.assert_close(sum(table["sums"][name], []), [r["sums"][name] for r in routes])
            for answer, row in (there, cells[0]), (back, [row[0] for row in cells]):
                self.assert_close(answer["distances"], sorted(d for d in row if d is not None)[:4])

    def test_areas_are_avoided(self):
        sources, targets = self.some(2), self.some(30)
        area = self.box_around(sorted(self.points, key=self.points.get)[self.VERTICES // 2])
        rest = self.without(area)
        self.assertLess(rest.number_of_edges(), self.graph.number_of_edges() - 100)
        far = [networkx.single_source_dijkstra_path_length(rest, s) for s in sources]
        areas = {"avoid_areas": [shapely.geometry.mapping(area)]}
        table, near = self.ask(
            {"op": "matrix", "sources": sources, "targets": targets, **areas},
            {"op": "within", "from": sources[0], "limit": 1e9, **areas},
        )
        self.assert_close(sum(table["distances"], []), [d.get(t) for d in far for t in targets])
        self.assertEqual(set(near["vertices"]), set(far[0]))


class Surroundings(City):
    def test_within_towards_and_from_several(self):
        centres = self.some(3)
        for graph, field in (self.graph, "sources"), (self.graph.reverse(), "targets"):
            far = networkx.multi_source_dijkstra_path_length(graph, centres)
            limit = sorted(far.values())[200] + 1e-6
            for time in {}, {"depart": 60}, {"arrive": 60}:
                answer = self.ask({"op": "within", field: centres, "limit": limit, **time})[0]
                self.assertEqual(len(answer["vertices"]), 201)
                self.assert_close(answer["distances"], [far[v] for v in answer["vertices"]])

    def test_an_isochrone_holds_the_reached_roads_and_few_others(self):
        centre = self.some(1)[0]
        far = networkx.single_source_dijkstra_path_length(self.graph, centre)
        limit = sorted(far.values())[1500]
        request = {"op": "within", "from": centre, "limit": limit, "polygon": True}
        drawn = self.cairn("query", "--db=g.db", "--output=geojson", text=lines(request)).stdout
        area = shapely.geometry.shape(json.loads(drawn)["features"][0]["geometry"])
        self.assertTrue(area.is_valid)
        self.assertTrue(all(part.exterior.is_ccw for part in getattr(area, "geoms", [area])))
        holds = shapely.prepared.prep(area).contains
        for u, v, cost in self.graph.edges(data="weight"):
            if far.get(u, math.inf) <= limit:
                road = shapely.geometry.LineString([self.points[u], self.points[v]])
                end = road.interpolate(min(1, (limit - far[u]) / cost), normalized=True)
                self.assertTrue(holds(end) and holds(shapely.geometry.Point(self.points[u])))
        inside = [v for v in self.points if holds(shapely.geometry.Point(self.points[v]))]
        self.assertLess(len(inside), 1.05 * 1500)


class OtherRoutes(City):
    def test_the_shortest_routes_are_networkxs(self):
        for source in self.some(4):
            near = networkx.single_source_shortest_path_length(self.graph, source, 14)
            target = max(near, key=near.get)
            paths = networkx.shortest_simple_paths(self.graph, source, target, "weight")
            answer = self.ask({"from": source, "to": target, "shortest": 8, "path": True})[0]
            found = [route["path"] for route in [answer, *answer["others"]]]
            self.assertEqual(found, list(itertools.islice(paths, 8)))

    def test_alternatives_differ_and_make_no_detours(self):
        pairs = [self.some(2) for _ in range(25)]
        answers = self.ask(
            *({"from": s, "to": t, "alternatives": 2, "path": True} for s, t in pairs)
        )
        self.assertGreater(sum(bool(answer["others"]) for answer in answers), 12)
        for best in answers:
            for other in best["others"]:
                path, least = other["path"], best["distance"]
                steps = [self.graph[u][v] for u, v in itertools.pairwise(path)]
                reached = [0, *itertools.accumulate(step["weight"] for step in steps)]
                self.assertAlmostEqual(reached[-1], other["distance"], delta=1e-6)
                self.assertLessEqual(reached[-1], 1.25 * least)
                self.assertEqual(len(set(path)), len(path))
                shared = sum(step["weight"] for step in steps if step["id"] in best["edges"])
                self.assertLessEqual(shared, 0.75 * least)
                for i in range(0, len(path), 9):
                    j = max(k for k in range(i, len(path)) if reached[k] - reached[i] <= least / 5)
                    shortest = networkx.bidirectional_dijkstra(self.graph, path[i], path[j])[0]
                    self.assertAlmostEqual(shortest, reached[j] - reached[i], delta=1e-6)

    def test_the_widest_route_is_the_last_that_stays(self):
        for source, target in [self.some(2) for _ in range(3)]:
            for by, field in ("toll", "toll"), ("cost", "weight"):
                answer = self.ask({"op": "widest", "from": source, "to": target, "by": by})[0]

                def keeping(fits):
                    return networkx.subgraph_view(
                        self.graph, filter_edge=lambda u, v: fits(self.graph[u][v][field])
                    )

                wide = keeping(lambda width: width >= answer["width"])
                right = networkx.bidirectional_dijkstra(wide, source, target)[0]
                self.assertAlmostEqual(answer["distance"], right, delta=1e-6)
                wider = keeping(lambda width: width > answer["width"])
                self.assertFalse(networkx.has_path(wider, source, target))

    def test_two_threads_find_the_same_distances(self):
        pairs = [f"{s} {t}" for s, t in (self.some(2) for _ in range(30))]
        right = [answer["distance"] for answer in self.ask(*pairs)]
        for engine in "bidijkstra", "biastar", "bialt":
            answers = self.ask(*pairs, flags=[f"--engine={engine}", "--advance=parallel"])
            self.assert_close([answer["distance"] for answer in answers], right)


class SmallGraphs(Case):
    def test_the_shortest_routes_obey_turn_rules(self):
        for seed in range(12):
            draw = random.Random(seed)
            graph = networkx.MultiGraph()
            for edge in range(1, 17):
                graph.add_edge(*draw.sample(range(8), 2), key=edge, cost=draw.randrange(1, 30))
            rules = {
                (a, b): draw.choice([math.inf, 5])
                for v in graph
                for (_, _, a), (_, _, b) in itertools.permutations(graph.edges(v, keys=True), 2)
                if draw.random() < 0.3
            }
            (self.folder / "turns.csv").write_text(
                "path,cost\n" + "".join(f"{a} {b},{cost}\n" for (a, b), cost in rules.items())
            )
            rows = (f"{e},{u},{v},{c}\n" for u, v, e, c in graph.edges(keys=True, data="cost"))
            self.load("id,u,v,cost\n" + "".join(rows), "--undirected", "--turns=turns.csv")
            source, target = draw.sample(sorted(graph), 2)
            right = sorted(
                sum(graph.edges[step]["cost"] for step in path)
                + sum(rules.get((a[2], b[2]), 0) for a, b in itertools.pairwise(path))
                for path in networkx.all_simple_edge_paths(graph, source, target)
            )
            request = {"from": source, "to": target, "shortest": 9, "path": True}
            answer = self.query(lines(request))[0]
            loops = len(set(answer["path"])) < len(answer["path"])
            found = [route["distance"] for route in [answer, *answer["others"]][loops:]]
            self.assertEqual(found, [cost for cost in right if cost < math.inf][: 9 - loops], seed)

    def test_other_routes_between_places_on_one_edge(self):
        self.load("id,u,v,cost,km\n1,1,2,8,80\n2,2,3,1,1\n3,3,1,1,1\n", "--undirected", "--keep=km")
        ends = {"from": {"edge": 1, "fraction": 0.25}, "to": {"edge": 1, "fraction": 0.75}}
        answer = self.query(lines({**ends, "shortest": 5, "sum": ["km"]}))[0]
        self.assertEqual((answer["distance"], answer["sums"]), (4, {"km": 40}))
        self.assertEqual(answer["others"], [{"distance": 6, "sums": {"km": 42}}])

    def test_other_routes_between_places_beside_local_roads_are_each_listed_once(self):
        for seed in range(8):
            draw = random.Random(seed)
            pairs = draw.sample(list(itertools.combinations(range(6), 2)), 9)
            edges = {e: (u, v, 4 * draw.randrange(1, 30)) for e, (u, v) in enumerate(pairs, 1)}
            rows = (f"{e},{u},{v},{cost}\n" for e, (u, v, cost) in edges.items())
            self.load("id,u,v,cost\n" + "".join(rows), "--undirected")
            local = draw.sample(sorted(edges), 3)
            for edge in local:
                sql(self.db, f"INSERT INTO road_kinds VALUES ({edge}, 'local')")

            def costs_between(start, end):
                graph = networkx.Graph()
                for e, (u, v, cost) in edges.items():
                    inner = [(place[1], place) for place in sorted([start, end]) if place[0] == e]
                    for (f, a), (g, b) in itertools.pairwise([(0, u), *inner, (1, v)]):
                        graph.add_edge(a, b, cost=cost * (g - f), kind="PL"[e in local])
                for path in networkx.all_simple_edge_paths(graph, start, end):
                    if "L" not in "".join(graph.edges[step]["kind"] for step in path).strip("L"):
                        yield sum(graph.edges[step]["cost"] for step in path)

            trips = list(itertools.product(itertools.product(edges, (0.25, 0.75)), repeat=2))
            places = ([{"edge": e, "fraction": f} for e, f in trip] for trip in trips)
            requests = ({"from": a, "to": b, "shortest": 4} for a, b in places)
            for (start, end), answer in zip(trips, self.query(lines(*requests)), strict=True):
                found = [route["distance"] for route in [answer, *answer.get("others", [])]]
                # One place is passed in either direction.
                right = [0, 0] if start == end else sorted(costs_between(start, end))[:4]
                self.assertEqual(found, right or [None], (seed, start, end))

    def test_alternatives_do_not_count_the_best_and_the_end_of_an_edge_is_its_vertex(self):
        self.load("id,u,v,cost\n1,1,2,50\n2,2,4,50\n3,1,3,5\n4,3,5,95\n5,5,4,5\n")
        others, at_end, at_start = self.query(
            lines(
                {"from": 1, "to": 4, "alternatives": 1},
                {"from": {"edge": 3, "fraction": 0}, "to": 2},
                {"from": 2, "to": {"edge": 5, "fraction": 1}},
            )
        )
        self.assertEqual((others["distance"], others["others"]), (100, [{"distance": 105}]))
        self.assertEqual((at_end["distance"], at_start["distance"]), (50, 50))

    def test_areas_of_any_shape_shut_just_the_edges_that_touch_them(self):
        """Corners and roads lie on one lattice, so many only just touch."""
        draw = random.Random(1)
        size = 24
        roads = {}
        for v in range(2, 1500, 2):
            x, y = draw.randrange(size), draw.randrange(size)
            reach = draw.choice([0, 1, 1, 1, 5])
            end = x + draw.randint(-reach, reach), y + draw.randint(-reach, reach)
            roads[v] = [(x, y), end]
        self.load("u,v,cost\n" + "".join(f"{v},{v + 1},1\n" for v in roads))
        points = ((v + i, x, y) for v, ends in roads.items() for i, (x, y) in enumerate(ends))
        values = ",".join(map(str, points))
        sql(self.db, f"INSERT OR REPLACE INTO vertices VALUES {values}")

        def some_area():
            x, y, reach = draw.randrange(size), draw.randrange(size), draw.choice([2, 4, 8, 16])

            def hull(reach):
                near = [
                    (x + draw.randint(-reach, reach), y + draw.randint(-reach, reach))
                    for _ in range(draw.randint(3, 9))
                ]
                return shapely.geometry.MultiPoint(near).convex_hull

            outer, hole = hull(reach), hull(reach // 2)
            if outer.area == 0:
                return some_area()
            if hole.area == 0 or not outer.contains(hole) or outer.exterior.intersects(hole):
                return outer
            return shapely.geometry.Polygon(outer.exterior, [hole.exterior])

        cases = [[some_area() for _ in range(draw.choice([1, 3, 12]))] for _ in range(40)]
        question = {"op": "within", "sources": list(roads), "limit": 1}
        mappings = ([shapely.geometry.mapping(area) for area in areas] for areas in cases)
        answers = self.query(lines(*({**question, "avoid_areas": areas} for areas in mappings)))
        shapes = {v: shapely.geometry.MultiPoint(ends).convex_hull for v, ends in roads.items()}
        for areas, answer in zip(cases, answers, strict=True):
            right = {v + 1 for v, road in shapes.items() if not any(map(road.intersects, areas))}
            self.assertEqual(set(answer["vertices"]) - set(roads), right)

    def test_a_cut_line_shares_out_sums_but_not_widths(self):
        self.load(
            'wkt,load\n"LINESTRING(0 0,10 0,40 0)",8\n"LINESTRING(10 0,10 5)",9\n',
            "--keep=load",
            "--crs=plane",
        )
        ends = {"from": [0, 0], "to": [10, 5]}
        answer = self.query(lines({"op": "widest", **ends, "by": "load", "sum": ["load"]}))[0]
        self.assertEqual((answer["width"], answer["sums"]), (8, {"load": 11}))

    def test_bad_questions_say_why(self):
        self.load()
        for request, words in [
            ({"op": "closest", "from": 1, "sources": [2]}, '"from" and "targets"'),
            ({"op": "within", "from": 1, "to": 2, "limit": 1}, "give one of"),
            ({"op": "within", "from": 1, "limit": 1, "polygon": True}, "needs coordinates"),
            ({"from": 1, "to": 3, "sum": ["km"]}, 'no "km"'),
            ({"from": 1, "to": 3, "shortest": 101}, "from 1 to 100"),
            ({"from": 1, "to": 3, "via": [2], "alternatives": 1}, "no via point"),
            ({"from": 1, "to": 3, "avoid_areas": [{"type": "Point"}]}, "GeoJSON Polygons"),
        ]:
            self.assertIn(words, self.query(lines(request), status=1)[0]["error"]["message"])


if __name__ == "__main__":
    unittest.main()
