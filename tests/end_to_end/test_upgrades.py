"""Opens what the releases stored. tests/releases/record.py had their own programs write it."""

import json
import shutil
import sqlite3
import unittest

from harness import ROOT, Case, lines, parsed, sql, update

STORED = ROOT / "tests" / "releases" / "stored"
INPUTS = ROOT / "tests" / "releases" / "inputs"
BARRIERS = 10, 14
NEWER_TABLES = "turns road_kinds road_shapes departure_trips edge_values usual_costs".split()


def agrees(old, new):
    """Answers may gain fields."""
    if isinstance(old, dict):
        return isinstance(new, dict) and all(k in new and agrees(v, new[k]) for k, v in old.items())
    if isinstance(old, list):
        return isinstance(new, list) and len(old) == len(new) and all(map(agrees, old, new))
    if isinstance(old, (int, float)) and isinstance(new, (int, float)):
        return abs(old - new) <= 1e-9 * max(1, abs(old))
    return old == new


class Stored(Case):
    def unpack(self, name):
        for path in self.folder.glob("g.db*"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        shutil.unpack_archive(STORED / f"{name}.tar.xz", self.folder)

    def replay(self, name, *flags):
        """Gives each question, the release's answer, and today's."""
        recorded = parsed((STORED / f"{name}.jsonl").read_text(encoding="utf-8"))
        self.assertGreater(len(recorded), 10)
        answers = self.query(lines(*(question for question, _ in recorded)), *flags)
        return [(*pair, new) for pair, new in zip(recorded, answers, strict=True)]

    def assert_agrees(self, question, old, new):
        self.assertTrue(agrees(old, new), json.dumps([question, old, new]))

    def assert_answers_as(self, name, *flags):
        for exchange in self.replay(name, *flags):
            self.assert_agrees(*exchange)

    def version(self):
        return self.query(lines({"from": 1, "to": 1, "stats": True}))[0]["version"]

    def lists_new_ends(self):
        sql(self.db, "INSERT INTO edges VALUES (900, 1, 77, 5, 5)")
        sql(self.db, "UPDATE edges SET target = 78 WHERE id = 900")
        sql(self.db, "DELETE FROM edges WHERE id = 900")
        listed = sql(self.db, "DELETE FROM vertices WHERE id IN (77, 78) RETURNING id")
        self.assertIn(len(listed), (0, 2))
        return bool(listed)


class SecondRelease(Stored):
    def test_every_answer_stays(self):
        for name in "64e8614_map", "64e8614_table", "64e8614_feed":
            for engine in [], ["--engine=dijkstra"]:
                with self.subTest(name=name, engine=engine):
                    self.unpack(name)
                    self.assert_answers_as(name, *engine)
                    self.cairn("check", "--db=g.db")

    def test_its_own_database_is_not_taken_for_a_migrated_one(self):
        for name in "64e8614_map", "64e8614_table":
            for edit in "SELECT 1", "VACUUM":
                self.unpack(name)
                sql(self.db, edit)
                schema = sql(self.db, "SELECT * FROM sqlite_schema")
                self.query("")
                self.assertEqual(sql(self.db, "SELECT * FROM sqlite_schema"), schema)
        self.unpack("64e8614_map")
        self.query("")
        self.assertFalse(self.lists_new_ends())


class FirstRelease(Stored):
    MIGRATED = "01e0a5f_map_opened_by_64e8614"

    def setUp(self):
        super().setUp()
        self.unpack("01e0a5f_map")
        rows = sql(self.db, "SELECT id, source, target FROM edges")
        self.ends = {edge: (source, target) for edge, source, target in rows}

    def obeys_bans(self, route):
        """By the junctions' parts, as the release stored them. Their ids are negative."""
        path, edges = route["path"], route["edges"]
        for i in range(1, len(edges)):
            turn = self.ends[edges[i - 1]][1], self.ends[edges[i]][0]
            turns_at_barrier = path[i] in BARRIERS and path[i - 1] == path[i + 1]
            if max(turn) < 0 and turn not in self.ends.values() and not turns_at_barrier:
                return False
        return True

    def assert_map_answers_as_before(self, *flags):
        """But for the two differences of docs/upgrading.md: snapping, and bans at via points."""
        at_barriers = 0
        for question, old, new in self.replay("01e0a5f_map", "--snap=vertex", *flags):
            if "via" in question and old["distance"] is not None and not self.obeys_bans(old):
                if new["distance"] is not None:
                    self.assertTrue(self.obeys_bans(new), new)
                    self.assertGreater(new["distance"], old["distance"] - 1e-9)
                continue
            self.assert_agrees(question, old, new)
            at_barriers += question.get("via", [0])[0] in BARRIERS and bool(new["distance"])
        self.assertGreaterEqual(at_barriers, 4)

    def test_a_map(self):
        self.assert_map_answers_as_before("--read_only")
        self.assertEqual(sql(self.db, "PRAGMA user_version"), [(1,)])
        self.assert_map_answers_as_before()
        self.assertEqual((sql(self.db, "PRAGMA user_version"), self.version()), ([(2,)], 0))
        self.cairn("check", "--db=g.db")
        self.assertTrue(self.lists_new_ends())

    def test_a_map_that_the_second_release_migrated(self):
        for edit in "SELECT 1", "VACUUM":
            self.unpack(self.MIGRATED)
            sql(self.db, edit)
            self.cairn("check", "--db=g.db")
            self.assert_map_answers_as_before()
            self.assertEqual(self.version(), 0)
            self.cairn("check", "--db=g.db")
            self.assertTrue(self.lists_new_ends())

    def test_mending_heeds_later_edits_and_happens_once(self):
        self.unpack(self.MIGRATED)
        sql(self.db, "INSERT INTO edges VALUES (800, 14, 88, 500, NULL)")
        trip = {"from": 11, "via": [14], "to": 11, "path": True}
        (route,) = self.query(lines(trip))
        self.assertEqual(route["path"], [11, 14, 11])
        self.assertEqual(sql(self.db, "SELECT id FROM vertices WHERE id = 88"), [(88,)])
        self.query(lines(update({"turn": route["edges"], "via": 14, "cost": None})))
        self.assertIsNone(self.query(lines(trip))[0]["distance"])

    def test_a_table(self):
        for name in "01e0a5f_table", "01e0a5f_table_opened_by_64e8614":
            self.unpack(name)
            self.assert_answers_as("01e0a5f_table")
            self.cairn("check", "--db=g.db")
            sql(self.db, "INSERT INTO edges VALUES (9, 'Pier', 'Buoy', 1, 1)")
            sql(self.db, "UPDATE vertices SET x = 7.44, y = 43.72 WHERE id = 'Buoy'")
            (nearest,) = self.query(lines({"op": "nearest", "at": [7.44, 43.72]}))
            self.assertEqual(nearest, {"vertex": "Buoy", "metres": 0})

    def test_ends_are_listed_until_the_next_import(self):
        self.query("")
        with sqlite3.connect(self.db) as db:
            db.executescript(
                "CREATE TABLE next AS SELECT * FROM edges; DROP TABLE edges;"
                "ALTER TABLE next RENAME TO edges"
            )
        db.close()
        self.query("")
        self.assertTrue(self.lists_new_ends())
        self.cairn("import", "--db=g.db", "--replace", INPUTS / "map.osm")
        self.query("")
        self.assertFalse(self.lists_new_ends())

    def test_cairn_makes_way_for_the_users_tables(self):
        shutil.copytree(INPUTS, self.folder, dirs_exist_ok=True)
        table = "--travel_times=times.csv --departures=rides.csv --turns=turns.csv --keep=km"
        for migrate_first in True, False:
            self.unpack("01e0a5f_map")
            mine = [*NEWER_TABLES, "cairn_road_shapes"]
            for name in mine:
                sql(self.db, f"CREATE TABLE {name.title()} AS SELECT 'mine' AS note")
            if migrate_first:
                self.assert_map_answers_as_before()
                self.assertEqual(sql(self.db, "PRAGMA user_version"), [(2,)])
            self.cairn("import", "--db=g.db", "--replace", "feed", "--date=2026-03-03")
            (ride,) = self.query(lines({"from": "B", "to": "D", "depart": "08:00"}), "--path")
            self.assertIn("first", ride["trips"])

            self.cairn("import", "--db=g.db", "--replace", "table.csv", *table.split())
            trip = {"from": "Depot", "to": "Harbour", "sum": ["km"]}
            report = {**update({"edge": 2, "factor": 2}), "temporary": True}
            free = update({"turn": [1, 2], "cost": 1})
            answers = self.query(lines(trip, free, trip, report, trip, {"op": "reset"}, trip))
            self.assertEqual([a["distance"] for a in answers[::2]], [117, 101, 160, 101])
            self.assertEqual(answers[0]["sums"], {"km": 31})
            sql(self.db, "DELETE FROM cairn_turns")
            self.assertEqual(self.query(lines(trip))[0]["distance"], 100)
            self.cairn("check", "--db=g.db")
            for name in mine:
                self.assertEqual(sql(self.db, f"SELECT * FROM {name}"), [("mine",)])
                attached = f"SELECT type FROM sqlite_schema WHERE tbl_name LIKE '{name}'"
                self.assertEqual(sql(self.db, attached), [("table",)])

    def test_only_a_name_that_is_taken_changes(self):
        sql(self.db, "CREATE VIEW road_kinds AS SELECT 1")
        sql(self.db, "CREATE INDEX usual_costs ON edges (cost)")
        self.query("")
        self.assertEqual(
            sql(self.db, "SELECT * FROM cairn_table_names"),
            [("road_kinds", "cairn_road_kinds"), ("usual_costs", "cairn_usual_costs")],
        )


class Version(Case):
    def test_all_call_themselves_the_same(self):
        version = json.loads((ROOT / "docs" / "openapi.json").read_text())["info"]["version"]
        self.assertEqual(self.cairn("--version").stdout, f"cairn {version}\n")
        package = ROOT / "tools" / "python" / "cairn" / "__init__.py"
        self.assertIn(f'__version__ = "{version}"', package.read_text())


if __name__ == "__main__":
    unittest.main()
