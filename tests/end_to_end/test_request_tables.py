"""Requests as rows of a table."""

import csv
import io
import unittest

from harness import Daemon, lines, parsed
from importing import ImportCase

ROADS = """id,from,to,cost,x1,y1,x2,y2
1,A,New Town,300,0,0,10,0
2,New Town,C,300,10,0,20,0
3,A,C,5000,0,0,20,0
4,#1 Dock,A,7,0,10,0,0
"""


class RequestTables(ImportCase):
    def setUp(self):
        super().setUp()
        rides = "edge,departure,arrival,mode\n2,08:00,08:30,bus\n"
        self.read(ROADS, "--departures=" + self.write("rides", rides))

    def test_a_column_means_what_its_field_means(self):
        for column, cell, value in [
            ("via", "New Town", ["New Town"]),
            ("via", "A;New Town", ["A", "New Town"]),
            ("via", '"[[10,0]]"', [[10, 0]]),
            ("avoid_vertices", "New Town", ["New Town"]),
            ("avoid_edges", "1 4", [1, 4]),
            ("avoid_edges", '"{1,3}"', [1, 3]),
            ("depart", "28 000", 28000),
            ("arrive", "09:00", "09:00"),
            ("path", "TRUE", True),
            ("stats", "0", False),
            ("min_version", "0", 0),
            ("via", "NA", None),
        ]:
            with self.subTest(column=column, cell=cell):
                text = f"from,to,{column}\nA,C,{cell}\n"
                row, request = self.query(text + lines({"from": "A", "to": "C", column: value}))
                self.assertEqual(row, request)

    def test_modes_and_places(self):
        answers = self.query(
            "from;to;depart;modes;snap\nA;C;07:30;tram, bus\nA;C;07:30;tram\n[0,5];A;;;edge\n"
        )
        self.assertEqual([answer["distance"] for answer in answers], [3600, 5000, 3.5])

    def test_a_cell_that_is_unclear_refuses_its_row(self):
        text = 'from,to,depart,path\nA,C,"28,800",\nA,C,,perhaps\nA,C,,\n'
        ambiguous, unclear, plain = self.query(text, status=1)
        self.assertIn("ambiguous", ambiguous["error"]["message"])
        self.assertIn("true or false", unclear["error"]["message"])
        self.assertEqual(plain["distance"], 600)

    def test_unused_columns_are_named_once(self):
        table = "from,to,avoid,note\nA,C,1,x\n"
        result = self.cairn("query", "--db=g.db", text=table + table)
        self.assertEqual(len(parsed(result.stdout)), 2)
        self.assertEqual(result.stderr.count('not used: "avoid", "note"'), 1)

    def test_a_table_with_costs_gets_a_pointer(self):
        result = self.cairn("query", "--db=g.db", text="from,to,cost\nA,C,1\n")
        self.assertIn("cairn update --db=FILE INPUT", result.stderr)
        header = self.query("edge,cost\n1,5\n", status=1)[0]
        self.assertIn("cairn update --db=FILE INPUT", header["error"]["message"])

    def test_a_name_may_start_like_a_comment(self):
        self.assertEqual(self.distances("from,to", "#1 Dock,A", "# a note", "#A,C"), [7])

    def test_free_text_under_a_fields_name_can_be_passed_over(self):
        columns = "via", "path", "avoid_edges", "modes", "sum", "snap", "depart", "arrive"
        flag = "--ignore_columns=" + ",".join(columns)
        strict, lenient = Daemon(self, "--state=none"), Daemon(self, "--state=none", flag)
        for column in columns:
            with self.subTest(column):
                table = f"from,to,{column.title()}\nA,C,the old bridge\n"
                advice = f"--ignore_columns={column}"
                self.assertIn(advice, self.query(table, status=1)[0]["error"]["message"])
                self.assertIn(advice, strict.connect().ask(table.strip())["error"]["message"])
                self.assertEqual(self.query(table, advice)[0]["distance"], 600)
                self.assertEqual(lenient.connect().ask(table.strip())["distance"], 600)
                self.assertEqual(parsed(lenient.http("/v1/query", table)[1])[0]["distance"], 600)
        (other,) = self.query("from,to,via\nNowhere,C,A\n", status=1)
        self.assertNotIn("--ignore_columns", other["error"]["message"])


class AnswersFedBack(ImportCase):
    def as_csv(self, text, *flags, **options):
        return self.cairn("query", "--db=g.db", "--output=csv", *flags, text=text, **options).stdout

    def cells(self, text, *columns):
        return [[row[column] for column in columns] for row in csv.DictReader(io.StringIO(text))]

    def test_every_kind_of_answer_gives_its_trips(self):
        rides = "edge,departure,arrival,mode\n2,08:00,08:30,bus\n"
        roads = ROADS + '5,C,=x|y,0.125,20,0,30,0\n6,=x|y,"a, b",1,30,0,40,0\n'
        self.read(roads, "--departures=" + self.write("rides", rides))
        requests = lines(
            {"id": "=1+1", "from": "#1 Dock", "to": "a, b"},
            {"id": 7, "from": "C", "to": "A"},
            {"from": "A", "to": "A"},
            {"from": "A", "to": "C", "depart": 28000.125},
            {"from": "A", "to": "C", "arrive": "08:30"},
            {"from": "A", "to": "New Town", "arrive": 5},
            {"op": "matrix", "sources": ["A", "=x|y"], "targets": ["C", "a, b"]},
            {"op": "within", "from": "A", "limit": 601},
            {"op": "closest", "from": "A", "targets": ["C", "a, b"]},
        )
        columns = "from", "to", "distance", "id", "depart", "arrive"
        for flags in [], ["--path"], ["--path", "--stats"]:
            with self.subTest(flags):
                answers = self.as_csv(requests, *flags)
                self.assertEqual(len(self.cells(answers)), 15)
                again = self.as_csv(answers)
                self.assertEqual(self.cells(again, *columns), self.cells(answers, *columns))

    def test_a_row_that_is_no_trip_is_refused_alone(self):
        self.read(ROADS)
        requests = lines("A Nowhere", {"op": "nearest", "at": [0, 0]}, {"op": "reset"}, "A C")
        *others, trip = self.query(self.as_csv(requests, "--path", status=1), status=1)
        self.assertEqual([answer["line"] for answer in others], [2, 3, 4])
        self.assertEqual(trip["distance"], 600)

    def test_routes_of_any_length(self):
        self.read("".join(f"{v} {v + 1} 1\n" for v in range(20000)))
        answers = self.query(self.as_csv(lines("1 1", "0 20000"), "--path"))
        self.assertEqual([answer["distance"] for answer in answers], [0, 20000])
        self.assertNotIn("path", answers[0])
        (long,) = self.query(f"from,to,distance,note\n1,2,1,{'x' * 70000}\n", status=1)
        self.assertEqual(long["error"]["code"], "too_large")

    def test_a_path_may_still_be_asked_for_beside_a_distance(self):
        self.load()
        self.assertEqual(self.query("from,to,distance,path\n1,3,9,1\n")[0]["path"], [1, 2, 3])


if __name__ == "__main__":
    unittest.main()
