"""Turn rules and places along edges, through the programs and through SQL."""

import json
import shutil
import unittest

from harness import ROOT, Case, Daemon, eventually, lines, parsed, sql, update

FORK = "id,source,target,cost,reverse_cost\n1,1,2,1,1\n2,2,3,1,1\n3,2,4,1,1\n4,3,5,1,1\n5,5,4,5,5\n"
FORK_TURNS = 'path,cost\n"{1,3}",\n3 2,10\n"{1,1}",\n"{2,2}",\n"{4,4}",\n'
SQUARE = (
    "id,source,target,cost,reverse_cost,x1,y1,x2,y2\n1,1,2,100,100,0,0,100,0\n"
    "2,2,3,100,-1,100,0,100,100\n3,3,4,100,100,100,100,0,100\n4,4,1,100,100,0,100,0,0\n"
)


class Turns(Case):
    def setUp(self):
        super().setUp()
        (self.folder / "turns.csv").write_text(FORK_TURNS)
        self.load(FORK, "--turns=turns.csv")

    def distances(self, *requests):
        return [answer.get("distance", "done") for answer in self.query(lines(*requests))]

    def test_rules_change_by_request_and_last(self):
        self.assertEqual(
            self.distances(
                "1 4",
                {"from": 1, "via": [2], "to": 4},
                "4 3",
                update({"turn": [1, 3], "cost": 2}, {"turn": [3, 2], "delete": True}),
                "1 4",
            ),
            [8, 8, 6, "done", 4],
        )
        self.assertEqual(self.distances("1 4", "4 3"), [4, 2])
        self.assertEqual(sql(self.db, "SELECT count(*) FROM vertices"), [(5,)])

    def test_check_passes_after_an_update_has_completed_a_rule(self):
        (self.folder / "turns.csv").write_text('path,cost\n"{27,21,23,23}",0\n')
        self.load(
            "id,source,target,cost,reverse_cost\n"
            "21,10,3,0,2\n23,3,4,20,0\n25,3,1,-1,-1\n27,3,10,-1,0\n",
            "--turns=turns.csv",
        )
        sql(self.db, "INSERT INTO turns(path) VALUES ('{15,15,25}')")
        new_edge = update({"edge": 15, "from": 3, "to": 32, "cost": 1, "reverse_cost": 1})
        self.assertEqual(self.distances("10 4", new_edge, "10 32"), [20, "done", 1])
        self.query(lines(*["10 32", "32 4", "4 10"] * 200), "--deterministic")
        self.cairn("check", "--db=g.db")

    def test_rules_change_by_sql_however_they_are_spelled(self):
        client = Daemon(self).connect()
        sql(self.db, "INSERT INTO turns (path) VALUES ('[2, 4]')")
        eventually(lambda: client.ask("1 4")["distance"] is None)
        client.ask(update({"turn": [2, 4], "cost": 1}))
        self.assertEqual(client.ask("1 4")["distance"], 9)
        sql(self.db, "DELETE FROM turns")
        eventually(lambda: client.ask("1 4")["distance"] == 2)

    def test_a_rule_counts_again_when_its_edge_comes_back(self):
        again = {"edge": 3, "from": 4, "to": 2, "cost": 1, "reverse_cost": 1}
        self.query(lines(update({"edge": 3, "delete": True})))
        self.assertEqual(self.distances(update(again), "1 4"), ["done", 8])

    def test_bad_rules_are_refused_with_their_cause(self):
        for change, words in [
            ({"turn": [1, 4], "cost": 1}, "edge 4 does not follow on edge 1"),
            ({"turn": [1, 9], "cost": 1}, "no edge 9"),
            ({"turn": [1], "cost": 1}, "must list 2"),
            ({"turn": [1, 2], "cost": -1}, "negative"),
            ({"turn": [1, 2], "via": 3, "cost": 1}, "does not end at vertex 3"),
            ({"turn": [1, 2]}, '"cost" or "delete"'),
            ({"turn": [1, 2], "delete": True}, "no turn rule"),
        ]:
            answer = self.query(lines(update(change)), status=1)[0]
            self.assertIn(words, answer["error"]["message"])
        (self.folder / "turns.csv").write_text("path,cost\n1 3,\n1 5,2\n")
        refusal = self.cairn("import", "--db=h.db", "input", "--turns=turns.csv", status=1)
        self.assertIn("turns.csv:3: edge 5 does not follow", refusal.stderr)

    def test_rules_and_local_roads_survive_an_export(self):
        sql(self.db, "INSERT INTO road_kinds VALUES (4, 'local')")
        pairs = [f"{u} {v}" for u in range(1, 6) for v in range(1, 6)]
        before = self.distances(*pairs)
        self.assertIn(None, before)
        self.load(self.cairn("export", "--db=g.db").stdout)
        self.assertEqual(self.distances(*pairs), before)

    def test_the_index_with_its_copies_is_resumed(self):
        self.query("1 4\n")
        self.assertIn("resumed", self.cairn("query", "--db=g.db", "--stats", text="1 4\n").stderr)
        self.cairn("check", "--db=g.db")


class Places(Case):
    def setUp(self):
        super().setUp()
        self.load(SQUARE)

    def test_an_answer_says_where_its_ends_are(self):
        request = {"from": [20, 1], "to": {"edge": 2, "fraction": 0.5}, "path": True}
        self.assertEqual(
            self.query(lines(request), "--snap=edge")[0],
            {
                "from": 1,
                "to": 3,
                "distance": 130,
                "from_at": {"edge": 1, "fraction": 0.2, "point": [20, 0], "metres": 1},
                "to_at": {"edge": 2, "fraction": 0.5, "point": [100, 50], "metres": 0},
                "path": [1, 2, 3],
                "edges": [1, 2],
            },
        )
        drawn = self.cairn(
            "query", "--db=g.db", "--snap=edge", "--output=geojson", text=lines(request)
        )
        line = json.loads(drawn.stdout)["features"][0]["geometry"]["coordinates"]
        self.assertEqual(line, [[20, 0], [100, 0], [100, 50]])

    def test_snapping_follows_changes(self):
        near = {"op": "nearest", "at": [60, -40], "snap": "edge"}
        spur = update(
            {"vertex": 50, "at": [100, -50]}, {"edge": 9, "from": 1, "to": 50, "cost": 10}
        )
        close = update({"edge": 9, "cost": None})
        answers = self.query(lines(near, spur, near))
        self.assertEqual([answers[0]["edge"], answers[2]["edge"]], [1, 9])
        self.assertEqual(self.query(lines(near, close, near))[::2], [answers[2], answers[0]])


class SplitJunctions(Case):
    """A town as format 1 stored and exported it, with the answers that it gave."""

    SAMPLES = ROOT / "tests" / "format_1"

    def assert_answers_as_before(self, *flags):
        before = parsed((self.SAMPLES / "town.jsonl").read_text())
        now = self.query(lines(*(f"{a['from']} {a['to']}" for a in before)), "--path", *flags)
        for old, new in zip(before, now, strict=True):
            self.assertAlmostEqual(old.pop("distance"), new.pop("distance"))
            self.assertEqual(old, new)

    def test_they_become_turn_rules_and_take_new_roads(self):
        shutil.copy(self.SAMPLES / "town.db", self.db)
        self.assert_answers_as_before("--read_only")
        self.assertGreater(sql(self.db, "SELECT count(*) FROM vertices")[0][0], 16)
        self.assert_answers_as_before()
        self.assertEqual(sql(self.db, "SELECT count(*) FROM vertices"), [(16,)])
        road = {"edge": 900, "from": 6, "to": 77, "cost": 1, "reverse_cost": 1}
        done, there, back = self.query(lines(update(road), "5 77", "77 10"), "--path")
        self.assertEqual(done, {"version": 1})
        self.assertEqual((there["path"], back["path"]), ([5, 6, 77], [77, 6, 10]))
        self.cairn("check", "--db=g.db")

    def test_their_export_is_read(self):
        self.load((self.SAMPLES / "town.csv").read_text())
        self.assert_answers_as_before()


if __name__ == "__main__":
    unittest.main()
