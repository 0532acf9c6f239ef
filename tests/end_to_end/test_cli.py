import csv
import io
import os
import re
import shutil
import signal
import subprocess
import unittest

from harness import (
    BIN,
    PATIENCE,
    ROOT,
    Case,
    distances_from,
    eventually,
    lines,
    parsed,
    sql,
    update,
)

# A car can reach the bollard at node 2 from both sides, but not pass it.
GATED_ROAD = """<osm version="0.6">
<node id="1" lon="7.1" lat="43"/><node id="3" lon="7.3" lat="43"/>
<node id="2" lon="7.2" lat="43"><tag k="barrier" v="bollard"/></node>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/></way></osm>
"""


def talk(process, request):
    process.stdin.write(lines(request))
    process.stdin.flush()
    return parsed(process.stdout.readline())[0]


class Usage(Case):
    def test_help_is_short_and_has_an_example(self):
        commands = "import query update info check backup export generate bench".split()
        for words in [
            ["cairn"],
            ["cairnd"],
            ["cairn-history"],
            ["cairn-history", "list"],
            *(["cairn", command] for command in commands),
        ]:
            text = self.run_program(*words, "--help").stdout
            self.assertIn("Example: ", text)
            self.assertNotIn("logtostderr", text)
            self.assertLess(len(text.splitlines()), 60)
            self.assertRegex(self.run_program(words[0], "--version").stdout, r" \d+\.\d+\.\d+\n")

    def test_mistakes_say_what_to_do(self):
        self.load()
        for arguments, status, words in [
            ("query --db=g.db --landmark=3", 2, "did you mean --landmarks?"),
            ("qeury", 2, "did you mean query?"),
            ("query --db=g.db --engine=fast", 2, "it may be core, alt"),
            ("query --db=g.db --delta=0", 2, "--delta is 0"),
            ("query --db=g.db --threads=many", 2, "whole number"),
            ("query", 2, "--db=FILE is required"),
            ("query --db=absent.db", 1, "cairn import --db=absent.db"),
            ("query --db=input", 1, "not a database"),
            ("query --db=g.db absent.txt", 1, "absent.txt: cannot open"),
            ("import --db=g.db input", 1, "--replace"),
            ("import --db=no/such.db input", 1, "folder"),
        ]:
            self.assertIn(words, self.cairn(*arguments.split(), status=status).stderr)
        self.assertFalse((self.folder / "absent.db").exists())

    def test_a_failed_import_leaves_the_graph(self):
        self.load()
        (self.folder / "bad.gr").write_text("p sp 2 2\na 1 2 4\na 2 1 -3\n")
        refusal = self.cairn("import", "--db=g.db", "--replace", "bad.gr", status=1).stderr
        self.assertTrue(refusal.startswith("bad.gr:3: "), refusal)
        self.assertEqual(self.query("1 3")[0]["distance"], 9)

    def test_a_read_only_folder_still_answers(self):
        self.load()
        shutil.copy(BIN / "cairn", self.folder)
        self.db.chmod(0o444)
        self.folder.chmod(0o555)
        result = subprocess.run(
            ["./cairn", "query", "--db=g.db"],
            cwd=self.folder,
            text=True,
            input=lines("1 3", update({"edge": 1, "cost": 1})),
            capture_output=True,
            user=65534 if os.geteuid() == 0 else None,
        )
        route, refusal = parsed(result.stdout)
        self.assertEqual((route["distance"], refusal["error"]["code"]), (9, "storage"))
        self.assertIn("will not be kept", result.stderr)

    def test_a_reader_that_may_not_write_follows_one_who_may(self):
        self.load()
        shutil.copy(BIN / "cairn", self.folder)
        self.folder.chmod(0o555)
        reader = subprocess.Popen(
            ["./cairn", "query", "--db=g.db", "--state=none"],
            cwd=self.folder,
            text=True,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            user=65534 if os.geteuid() == 0 else None,
        )
        self.addCleanup(self.reap, reader)
        self.assertEqual(talk(reader, "1 3")["distance"], 9)
        self.folder.chmod(0o755)
        sql(self.db, "UPDATE edges SET cost = 1 WHERE id = 3")
        # It refuses for a moment if the writer's WAL goes just as it opens the file anew.
        eventually(lambda: talk(reader, "1 3").get("distance") == 1)


class Streams(Case):
    def answered(self):
        return int(re.search(r"answered: (\d+)", self.cairn("info", "--db=g.db").stdout)[1])

    def test_a_refused_request_sets_the_status(self):
        self.load()
        self.assertEqual(self.query("1 9\n1 2\n", status=1)[1]["distance"], 4)

    def test_a_caller_may_wait_for_each_answer_and_edit_with_sql(self):
        self.load()
        process = self.start("cairn", "query", "--db=g.db")
        self.assertEqual(talk(process, "1 3")["distance"], 9)
        sql(self.db, "UPDATE edges SET cost = 1 WHERE id = 3")
        eventually(lambda: talk(process, "1 3")["distance"] == 1)
        second = self.cairn("query", "--db=g.db", text=lines(update({"edge": 3, "cost": 2})))
        self.assertEqual(second.stderr.count("another process owns"), 1)
        self.assertEqual(talk(process, {"from": 1, "to": 3, "min_version": 2})["distance"], 2)

    def test_signals_save_the_state(self):
        self.load()
        for count, stop in enumerate([signal.SIGINT, signal.SIGTERM], 1):
            process = self.start("cairn", "query", "--db=g.db")
            talk(process, "1 3")
            process.send_signal(stop)
            self.assertEqual(process.wait(PATIENCE), 0)
            self.assertEqual(self.answered(), count)

    def test_a_closed_or_stalled_pipe_saves_the_state(self):
        self.load()
        (self.folder / "many").write_text("1 3\n" * 200_000)
        for end in lambda p: p.stdout.close(), lambda p: p.terminate():
            before = self.answered() if (self.folder / "g.db.state").exists() else 0
            process = self.start("cairn", "query", "--db=g.db", "many")
            process.stdout.readline()
            end(process)
            self.assertEqual(process.wait(PATIENCE), 0)
            self.assertTrue(before < self.answered() < before + 200_000)


class Tools(Case):
    def test_exports_import_back_to_the_same_distances(self):
        for graph, suffixes in [
            ("p sp 5 3\na 1 2 0.1\na 2 3 5\na 3 1 1e15\n", ["csv", "gr"]),
            ("source,target,cost,reverse_cost\n0,70,1,2\n70,9,-1,-1\n", ["csv", "gr"]),
            ('from,to,km\n"=a,b",#c,2.5\n#c," d",1\n', ["csv"]),
            (GATED_ROAD, ["csv"]),
        ]:
            for suffix in suffixes:
                self.load(graph)
                ids = [row[0] for row in sql(self.db, "SELECT id FROM vertices")]
                matrix = lines({"op": "matrix", "sources": ids, "targets": ids})
                before = self.query(matrix)
                self.cairn("export", "--db=g.db", f"out.{suffix}")
                self.cairn("import", "--db=g.db", "--replace", f"out.{suffix}")
                self.assertEqual(self.query(matrix), before)

    def test_line_breaks_and_bars_in_ids_survive_csv(self):
        ids = ["a", "b\rc", "d\r\ne", "f\ng", "h\r", "\ri", "j|k", "|", '"l', "m\\n"]
        self.load("from,to,km\na,z,1\n")
        changes = [
            {"edge": 2 + i, "from": ids[i], "to": ids[i + 1], "cost": 1}
            for i in range(len(ids) - 1)
        ]
        self.query(lines({"op": "update", "changes": changes}))
        self.cairn("export", "--db=g.db", "out.csv")
        self.cairn("import", "--db=g.db", "--replace", "out.csv")
        trip = lines({"from": "a", "to": ids[-1], "path": True})
        self.assertEqual(self.query(trip)[0]["path"], ids)
        command = [BIN / "cairn", "query", f"--db={self.db}", "--output=csv"]
        text = subprocess.run(command, input=trip.encode(), capture_output=True).stdout.decode()
        (row,) = csv.DictReader(io.StringIO(text, newline=""))
        listed = csv.reader(io.StringIO(row["path"], newline=""), delimiter="|")
        self.assertEqual(list(listed), [ids])

    def test_an_answer_that_is_too_long_is_refused(self):
        self.load("".join(f"{v} {v + 1} 1\n" for v in range(1, 10_001)), "--undirected")
        trip = {"from": 1, "to": 1, "via": [10_001, 1] * 500}
        answers = self.query(lines(trip, trip | {"path": True}, "1 3"), status=1)
        self.assertEqual(answers[0]["distance"], 10_000_000)
        self.assertEqual(answers[1]["error"]["code"], "too_large")
        self.assertIn("4,000,000 vertices", answers[1]["error"]["message"])
        self.assertEqual(answers[2]["distance"], 2)

    def test_no_output_replaces_a_database(self):
        self.load()
        before = self.db.read_bytes()
        for command in (
            ["export", "g.db"],
            ["export", "g.db-wal"],
            ["generate", "stream", "--out=g.db"],
        ):
            self.assertIn("is a database", self.cairn(*command, "--db=g.db", status=1).stderr)
        self.history("report", "--out=g.db", status=1)
        self.assertEqual(self.db.read_bytes(), before)

    def test_info_says_where_the_graph_came_from(self):
        self.load()
        self.assertRegex(self.cairn("info", "--db=g.db").stdout, r"imported: 20\S+Z from input\n")

    def test_bench_compares_engines_and_stores_nothing(self):
        self.city(1000)
        before = self.db.read_bytes()
        rows = parsed(
            self.cairn(
                "bench", "--db=g.db", "--engines=all", "--queries=100", "--output=jsonl"
            ).stdout
        )
        self.assertEqual(len({row["engine"] for row in rows}), 10)  # Not bfs or bibfs.
        self.assertEqual({row["disagreements"] for row in rows}, {0})
        self.assertEqual([path.name for path in self.folder.iterdir()], ["g.db"])
        self.assertEqual(self.db.read_bytes(), before)

    def test_check_finds_a_damaged_page(self):
        self.city()
        self.query(self.stream(100))
        self.assertEqual(self.cairn("check", "--db=g.db").stdout.count("ok: "), 4)
        with open(self.db, "r+b") as file:
            file.seek(4096 * 30)
            file.write(b"\xff" * 4096)
        self.assertIn("g.db: ", self.cairn("check", "--db=g.db", status=1).stderr)

    def test_format_version_1_opens_in_a_read_only_folder(self):
        shutil.copy(ROOT / "tests" / "format_1" / "g.db", self.folder)
        shutil.copy(BIN / "cairn", self.folder)
        self.db.chmod(0o444)
        self.folder.chmod(0o555)
        result = subprocess.run(
            ["./cairn", "query", "--db=g.db"],
            cwd=self.folder,
            text=True,
            input=lines({"from": 1, "to": 2, "depart": 50}),
            capture_output=True,
            user=65534 if os.geteuid() == 0 else None,
        )
        self.assertEqual(parsed(result.stdout)[0]["arrive"], 70)
        self.assertIn("format version: 1", self.cairn("info", "--db=g.db").stdout)

    def test_format_version_1_opens_whole(self):
        self.assert_opens_whole("format_1")

    def test_format_version_2_opens_whole(self):
        self.assert_opens_whole("format_2")

    def assert_opens_whole(self, name):
        shutil.copytree(ROOT / "tests" / name, self.folder, dirs_exist_ok=True)
        self.assertEqual(
            self.history("list", "--output=jsonl"), (self.folder / "events.jsonl").read_text()
        )
        self.assertEqual(
            self.history("landmarks", "--output=jsonl"),
            (self.folder / "landmarks.jsonl").read_text(),
        )
        self.cairn("check", "--db=g.db")
        right = distances_from(self.db, 1)
        result = self.cairn(
            "query",
            "--db=g.db",
            "--landmarks=4",
            "--policy=classic",
            "--stats",
            text=lines(*(f"1 {v}" for v in right), {"from": 1, "to": 2, "depart": 50}),
        )
        self.assertIn("4 landmarks resumed", result.stderr)
        *routes, timed = parsed(result.stdout)
        self.assertEqual({a["to"]: a["distance"] for a in routes}, right)
        self.assertEqual((len(routes), timed["version"], timed["arrive"]), (60, 1, 70))


class History(Case):
    def setUp(self):
        super().setUp()
        self.city()
        self.flags = "--engine=alt", "--policy=classic", "--landmarks=4"
        self.query(self.stream(400), *self.flags)

    def events(self, *flags):
        return parsed(self.history("list", "--output=jsonl", *flags))

    def landmarks(self, *flags):
        return [
            row["vertex"] for row in parsed(self.history("landmarks", "--output=jsonl", *flags))
        ]

    def test_swaps_explain_every_moment(self):
        place, *swaps = self.events()
        self.assertEqual([e["queries"] for e in swaps], list(range(20, 401, 20)))
        current = self.landmarks("--at=1")
        self.assertEqual(current, place["landmarks"])
        for swap in swaps[:5]:
            self.assertEqual(swap["slot"], swap["scores"].index(min(swap["scores"])))
            self.assertEqual(current[swap["slot"]], swap["removed"])
            current[swap["slot"]] = swap["added"]
            self.assertEqual(self.landmarks(f"--at={swap['seq']}"), current)
        first = swaps[0]
        self.assertIn(
            f"landmark {first['removed']} gave way to {first['added']}", self.history("show", 2)
        )
        self.assertEqual(
            parsed(self.history("diff", 1, 2, "--output=jsonl")),
            [{key: first[key] for key in ("slot", "removed", "added")}],
        )
        self.assertIn("Swaps: 20 kept", self.history("summary"))

    def test_filters_and_formats(self):
        every = self.events()
        self.assertEqual(self.events("--since=3", "--until=5"), every[2:5])
        self.assertEqual(self.events("--last=2"), every[-2:])
        self.assertEqual(self.events("--kind=place"), every[:1])
        self.assertEqual(self.events("--slot=1"), [e for e in every if e.get("slot") == 1])
        moment = every[9]["time"]
        self.assertEqual(
            self.events(f"--since={moment}"), [e for e in every if e["time"] >= moment]
        )
        self.assertEqual(self.events("--since=1h"), every)
        self.assertEqual(self.events("--until=2001-01-01"), [])
        rows = list(csv.DictReader(io.StringIO(self.history("list", "--output=csv"))))
        self.assertEqual(rows[1]["added"], str(every[1]["added"]))
        collection = parsed(self.history("landmarks", "--output=geojson").replace("\n", ""))[0]
        self.assertEqual([f["geometry"]["type"] for f in collection["features"]], ["Point"] * 4)

    def test_pruning_keeps_later_moments_right(self):
        at_20 = self.landmarks("--at=20")
        self.query(self.stream(40), *self.flags, "--keep_events=5")
        self.assertEqual([e["seq"] for e in self.events()], list(range(19, 24)))
        self.assertEqual(self.landmarks("--at=20"), at_20)
        self.history("landmarks", "--at=2", status=1)

    def test_follow_sees_a_running_process(self):
        follower = self.start(
            "cairn-history", "--db=g.db", "list", "--follow", "--last=1", "--output=jsonl"
        )
        self.assertEqual(parsed(follower.stdout.readline())[0]["seq"], 21)
        writer = self.start("cairn", "query", "--db=g.db", *self.flags)
        writer.stdin.write(self.stream(20))
        writer.stdin.flush()
        self.assertEqual(parsed(follower.stdout.readline())[0]["seq"], 22)

    def test_ids_cannot_steer_a_terminal(self):
        self.load("from,to\n\x1b[2Jx,=y\n")
        self.query("")
        self.assertIn("\\x1b[2Jx", self.history("landmarks"))
        self.assertIn("'=y", self.history("landmarks", "--output=csv"))


class Learning(Case):
    def setUp(self):
        super().setUp()
        self.city()
        self.trips = self.cairn("generate", "stream", "--db=g.db", "--queries=30").stdout

    def summary(self):
        return parsed(self.history("summary", "--output=jsonl"))[0]

    def test_the_summary_leads_with_what_is_remembered(self):
        self.query(self.trips * 101, "--deterministic")
        summary = self.summary()
        self.assertEqual(summary["queries"], 3030)
        first, *_, last = summary["trend"]
        self.assertGreater(last["unsearched_share"], first["unsearched_share"] + 0.5)
        self.assertGreater(summary["walks"], 0)
        self.assertIn(str(summary["busiest"][0]["vertex"]), self.trips.split())
        lead = self.history("summary").split("\n\n")[0]
        self.assertIn(f"{summary['walks']} walks and {summary['rows']} exact rows", lead)
        event = parsed(self.history("list", "--output=jsonl"))[-1]
        self.assertEqual(event["remembered_bytes"], summary["remembered_bytes"])

    def test_the_page_and_the_summary_give_the_same_figures(self):
        self.query(self.trips * 101, "--deterministic")
        self.history("report", "--out=page.html")
        page = (self.folder / "page.html").read_text()
        early, late = (
            parsed(re.findall(f'"{key}":({{.*?}})', page)[-1])[0] for key in ("atFirst", "lately")
        )
        lead = " ".join(self.history("summary").split())
        time = late["seconds"]
        shown = f"{time * 1e6:.1f} µs" if time < 1e-3 else f"{time * 1e3:.1f} ms"
        self.assertIn(f"A query: {shown} lately", lead)
        self.assertIn(f"{late['unsearched']:.1%} lately, {early['unsearched']:.1%} at first", lead)
        self.assertGreater(late["unsearched"], early["unsearched"] + 0.5)

    def test_runs_end_at_milestones(self):
        # No landmark can help these, so nothing else ends a run.
        self.query("1 1\n" * 2000, "--deterministic")
        events = parsed(self.history("list", "--output=jsonl"))[1:]
        self.assertEqual(sum(event["steps"] for event in events), 100)
        self.assertIn(len(events), range(15, 45))

    def test_queries_are_recorded_without_any_step(self):
        self.query(self.trips, "--delta=1000")
        summary = self.summary()
        self.assertEqual([summary[key] for key in ("queries", "sampled_trips")], [30, 30])
        self.assertEqual(summary["skips"], 0)


if __name__ == "__main__":
    unittest.main()
