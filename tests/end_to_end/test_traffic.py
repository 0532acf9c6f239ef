"""Tables of changes, and temporary ones, by every way in."""

import gzip
import json
import random
import unittest

from harness import Case, Daemon, eventually, lines, sql, update

STREET = (
    "id,source,target,cost,reverse_cost,x1,y1,x2,y2\n1,1,2,100,120,0,0.5,0,0.509\n"
    "2,2,3,50,-1,0,0.509,0,0.518\n"
)


def report(*changes, replace=False):
    return {**update(*changes), "temporary": True, "replace": replace}


class Traffic(Case):
    def setUp(self):
        super().setUp()
        self.load(STREET)

    def costs(self):
        return sql(self.db, "SELECT cost, reverse_cost FROM edges ORDER BY id")

    def apply(self, table, *flags, **options):
        return self.cairn("update", "--db=g.db", "-", *flags, text=table, **options)

    def test_a_speed_file_of_osrm_replaces_the_one_before(self):
        client = Daemon(self).connect()
        done = self.apply("1,2,36\n2,3,0,,closed for a fair\n", "--temporary")
        self.assertEqual(json.loads(done.stdout), {"version": 1})
        answer = client.ask({"from": 1, "to": 2, "min_version": 1})
        self.assertAlmostEqual(answer["distance"], 100.08, places=2)
        self.assertIsNone(client.ask("1 3")["distance"])
        self.apply("2,3,72\n", "--temporary", "--replace")
        eventually(lambda: round(client.ask("1 3")["distance"] or 0) == 150)
        self.assertEqual(client.ask({"op": "reset"}), {"version": 3})
        self.assertEqual(self.costs(), [(100, 120), (50, None)])
        self.assertEqual(sql(self.db, "SELECT * FROM usual_costs"), [])

    def test_roads_that_the_map_lacks(self):
        table = "from;to;cost;note\n1;2;7,5;\n3;2;1;\n8;9;1;\n"
        refusal = self.apply(table, status=1).stderr
        self.assertRegex(refusal, ":3: no open arc from 3 to 2.* 2 of 3")
        self.assertEqual(self.costs(), [(100, 120), (50, None)])
        done = self.apply(table, "--skip_unknown")
        self.assertEqual(json.loads(done.stdout), {"version": 1, "skipped": 2})
        self.assertIn('"note"', done.stderr)
        self.assertEqual(self.costs(), [(7.5, 120), (50, None)])

    def test_a_skipped_row_changes_neither_direction(self):
        done = self.apply("from,to,cost,reverse_cost\n2,3,7,8\n1,2,5,6\n", "--skip_unknown")
        self.assertEqual(json.loads(done.stdout), {"version": 1, "skipped": 1})
        self.assertEqual(self.costs(), [(5, 6), (50, None)])

    def test_bad_tables_change_nothing(self):
        for table, words in [
            ("", "empty"),
            ("edge,cost\n1,5\n2,\n", ":3: it needs"),
            ("edge,factor\n1,-2\n", ":2: a factor"),
            ("edge,cost\n1,slow\n", ":2:"),
            ("edge,remark\n1,5\n", "expected the columns"),
        ]:
            self.assertIn(words, self.apply(table, status=1).stderr)
        self.assertEqual(self.costs(), [(100, 120), (50, None)])

    def test_the_daemon_takes_the_same_table(self):
        daemon = Daemon(self, "--allow_origins=http://page.test")
        body = gzip.compress("edge,factor\r\n1,2\r\n9,2\r\n".encode("utf-16"))
        status, answer, _ = daemon.http("/v1/update?temporary=true&skip_unknown=true", body)
        self.assertEqual((status, json.loads(answer)), (200, {"version": 1, "skipped": 1}))
        self.assertEqual(daemon.connect().ask("2 1")["distance"], 240)
        self.assertIn("table:3: no edge 9", daemon.http("/v1/update", body)[1])
        self.assertEqual(daemon.http("/v1/update", body, Origin="http://page.test")[0], 403)

    def test_a_later_row_settles_what_a_mark_in_an_earlier_one_means(self):
        table = 'edge,cost\n1,1.234\n2,"2,5"\n'
        self.assertEqual(json.loads(self.apply(table).stdout), {"version": 1})
        self.assertEqual(self.costs(), [(1234, 120), (2.5, None)])
        status, body, _ = Daemon(self).http("/v1/update", table.replace("234", "235"))
        self.assertEqual((status, json.loads(body)), (200, {"version": 2}))
        self.assertEqual(self.costs(), [(1235, 120), (2.5, None)])

    def test_a_row_that_cannot_be_read_counts_before_one_that_is_refused(self):
        refusal = self.apply("edge,factor\n1,-2\n2,fast\n", status=1).stderr
        self.assertIn('standard input:3: number "fast"', refusal)

    def test_rows_of_one_edge_act_one_after_another(self):
        table = gzip.compress(b"edge,factor\n" + b"1,2\n1,0.5\n" * 20_000 + b"1,3\n")
        self.assertEqual(Daemon(self).http("/v1/update", table)[0], 200)
        self.assertEqual(self.costs(), [(300, 360), (50, None)])

    def test_closing_twice_is_no_error(self):
        close = update({"from": 2, "to": 3, "cost": None})
        self.assertEqual(self.query(lines(close, close)), [{"version": 1}, {"version": 2}])

    def test_what_sql_writes_is_permanent(self):
        self.query(lines(report({"edge": 1, "factor": 3}, {"edge": 2, "cost": None})))
        sql(self.db, "UPDATE edges SET cost = 11 WHERE id = 1")
        sql(self.db, "REPLACE INTO edges VALUES (2, 2, 3, NULL, 4)")
        self.query(lines({"op": "reset"}))
        self.assertEqual(self.costs(), [(11, 120), (None, 4)])

    def test_random_reports_agree_with_a_model(self):
        count, draw = 1500, random.Random(1)
        chain = "".join(f"{e},{e},{e + 1},8,4\n" for e in range(count))
        self.load("id,u,v,cost,reverse_cost\n" + chain)
        usual = [[8, 4] for _ in range(count)]
        now = [[8, 4] for _ in range(count)]
        client = Daemon(self).connect()
        for version in range(2, 42):  # The second import has made version 1.
            temporary, replace = draw.choice([(False, False), (True, False), (True, True)])
            if replace:
                now = [list(costs) for costs in usual]
            changes = []
            for _ in range(draw.choice([1, 20, 1200])):
                edge, way = draw.randrange(draw.choice([10, count])), draw.randrange(2)
                ends = {"from": edge + way, "to": edge + 1 - way}
                cost = draw.choice([3, 9, None] if temporary else [3, 9])
                change, costs = draw.choice(
                    [
                        ({"edge": edge, ("cost", "reverse_cost")[way]: cost}, {way: cost}),
                        ({**ends, "cost": cost}, {way: cost}),
                        ({**ends, "factor": 2}, {way: 2 * usual[edge][way]}),
                        ({"edge": edge, "factor": 0.5}, {i: usual[edge][i] / 2 for i in (0, 1)}),
                    ]
                )
                changes.append(change)
                for direction, value in costs.items():
                    now[edge][direction] = value
                    if not temporary:
                        usual[edge][direction] = value
            request = report(*changes, replace=replace) if temporary else update(*changes)
            self.assertEqual(client.ask(request), {"version": version})
            self.assertEqual(self.costs(), [tuple(costs) for costs in now])
        client.ask({"op": "reset"})
        self.assertEqual(client.ask(f"0 {count}")["distance"], sum(costs[0] for costs in usual))
        self.assertEqual(self.costs(), [tuple(costs) for costs in usual])


if __name__ == "__main__":
    unittest.main()
