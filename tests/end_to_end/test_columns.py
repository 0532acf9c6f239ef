"""What the columns of an edge table mean, and what the summary says of the others."""

import unittest

from importing import ImportCase

BOTH_ALONG_AGAINST = "1>2=4 2>1=4 2>3=5 4>3=6"


def table(column, *values):
    rows = (f"{i + 1},{i + 2},{i + 4},{value}\n" for i, value in enumerate(values))
    return f"from,to,length,{column}\n" + "".join(rows)


class Directions(ImportCase):
    def test_columns_that_are_found_by_name(self):
        for column, both, along in [
            ("directed", "0", "1"),
            ("Directed", "FALSE", ""),
            ("Type", "Undirected", "Directed"),
            ("two_way", "yes", "no"),
            ("direction", "both", "forward"),
        ]:
            with self.subTest(column):
                summary = self.assert_arcs(table(column, both, along), "1>2=4 2>1=4 2>3=5")
                self.assertIn(f'directions from "{column}"', summary)
        self.assert_arcs(table("direction", 0, 1, -1), BOTH_ALONG_AGAINST)
        self.assert_arcs(table("DIR_TRAVEL", "B", "F", "T"), BOTH_ALONG_AGAINST)

    def test_codes_of_a_one_way_column(self):
        for codes in ("B", "F", "T"), ("", "FT", "TF"), ("no", "yes", "-1"), ("f", "t", "reversed"):
            with self.subTest(codes):
                self.assert_arcs(table("oneway", *codes), BOTH_ALONG_AGAINST, "--oneway=oneway")

    def test_a_later_row_settles_what_a_letter_means(self):
        self.assert_arcs(table("ow", "T", "N", "B"), "2>1=4 3>4=6 4>3=6", "--oneway=ow")
        summary = self.assert_arcs(table("ow", "T", "F"), "1>2=4 2>3=5 3>2=5", "--oneway=ow")
        self.assertIn("read as true and false", summary)

    def test_a_column_that_only_has_the_name_is_not_used(self):
        for column, *values in [("direction", "N", "S"), ("dir", 0, 90), ("type", "road", "rail")]:
            summary = self.assert_arcs(table(column, *values), "1>2=4 2>3=5")
            self.assertIn(f'"{column}" is not used', summary)

    def test_a_slip_among_directions_is_refused(self):
        text = table("Type", "Undirected", "Undirected", "Undirectd")
        self.assertIn('in:4: "Undirectd"', self.refusal(text))
        self.assert_arcs(text, "1>2=4 2>3=5 3>4=6", "--oneway=none")

    def test_rows_that_already_come_in_pairs(self):
        header = "source,target,cost,direction\n"
        single = "3,4,1,forward\n4,5,1,both\n5,6,1,backward\n"
        pair = "1,2,4,forward\n2,1,9,backward\n"
        for rows, arcs in [
            (pair, "1>2=4 1>2=9"),
            ("1,2,4,both\n2,1,9,both\n", "1>2=4 2>1=4 2>1=9 1>2=9"),
            ("1,2,4,-1\n2,1,9,-1\n", "2>1=4 1>2=9"),
        ]:
            summary = self.assert_arcs(header + rows, arcs)
            self.assertRegex(summary, "warning: 2 rows already come in pairs.*--oneway=none")
            summary = self.assert_arcs(header + rows, "1>2=4 2>1=9", "--oneway=none")
            self.assertNotIn("in pairs", summary)
        self.assertIn("2 rows already come in pairs", self.read(header + single + pair))
        for harmless in "1,2,4,forward\n2,1,9,forward\n", "1,2,4,both\n2,1,9,both\n", "1,1,4,-1\n":
            self.assertNotIn("in pairs", self.read(header + single + harmless))

    def test_two_one_way_columns(self):
        for names in "oneway_fromto,oneway_tofrom", "oneway_fro,oneway_tof":
            text = f"node_from,node_to,cost,{names}\n1,2,4,1,1\n2,3,5,1,0\n3,4,6,0,1\n4,5,7,0,0\n"
            self.assert_arcs(text, BOTH_ALONG_AGAINST)

    def test_names_of_the_reverse_weight(self):
        for names in "cost,rcost", "cost,reverse_co", "time_ab,time_ba", "length,length_rev":
            self.assert_arcs(f"u,v,{names}\n1,2,4,6\n2,3,5,-1\n", "1>2=4 2>1=6 2>3=5")

    def test_a_cut_reverse_cost_is_not_that_of_another_weight(self):
        text = "u,v,cost,reverse_co,cost_s,reverse__1\n1,2,4,4,40,60\n2,3,5,-5,50,-50\n"
        summary = self.assert_arcs(text, "1>2=40 2>1=40 2>3=50", "--weight=cost_s")
        self.assertIn("--reverse_weight=reverse__1", summary)

    def test_a_direction_with_a_weight_for_each_way(self):
        text = "a_node,b_node,direction,time_ab,time_ba\n1,2,0,4,6\n2,3,1,5,5\n3,4,-1,,7\n"
        self.assert_arcs(text, "1>2=4 2>1=6 2>3=5 4>3=7", "--weight=time")


class Summary(ImportCase):
    def test_names_every_unused_column(self):
        names = [f"extra{i}" for i in range(40)]
        summary = self.read(f"from,to,cost,{','.join(names)}\n1,2,3\n")
        for name in names:
            self.assertIn(f'"{name}"', summary)
        self.assertNotIn("warning", summary)

    def test_warns_of_columns_that_may_matter(self):
        summary = self.read("from,to,cost,Fahrtrichtung,way_id,km\n1,2,4,beide,7,1\n")
        self.assertRegex(summary, "warning.*--oneway=Fahrtrichtung")
        self.assertRegex(summary, 'warning.*"way_id"; --id')
        self.assertRegex(summary, 'warning.*"km"; --weight')

    def test_warns_of_a_second_weight_with_a_cut_name(self):
        text = "u,v,travel_tim,travel_t_1,reversed\n1,2,4,6,no\n"
        summary = self.read(text, "--weight=travel_time")
        self.assertIn("--reverse_weight=travel_t_1", summary)
        self.assertEqual(summary.count("warning"), 1)

    def test_warns_of_a_cost_that_marks_the_wrong_way(self):
        text = "source,target,cost,reverse_cost,km\n1,2,4,1000000,1\n"
        for flags in [], ["--weight=km"]:
            self.assertRegex(self.read(text, *flags), "warning: .*1000000")

    def test_warns_of_minutes_beside_clock_times(self):
        rides = "--departures=" + self.write("rides", "edge,departure,arrival\n1,08:00,08:30\n")
        self.assertIn("multiply it by 60", self.read("from,to,minutes\n1,2,5\n", rides))
        self.assertNotIn("warning", self.read("from,to,seconds\n1,2,5\n", rides))


class Ids(ImportCase):
    def test_a_link_id_beats_a_row_number(self):
        self.read("fid,link_id,from_node_,to_node_id,length\n1,20,1,2,4\n2,10,2,3,5\n")
        self.assertEqual(self.rows("SELECT id FROM edges ORDER BY source"), [(20,), (10,)])

    def test_a_missing_value_among_whole_ids_is_no_vertex(self):
        for mark in "NA", "NULL", "\\N", "nan":
            self.assertIn(f'in:2: "{mark}"', self.refusal(f"from,to\n{mark},1.0\n1.0,2.0\n"))
        self.assert_arcs("from,to\nNA,ZA\n", "NA>ZA=1")
        self.read("id,from,to\nNA,1,2\n7,2,3\n")
        self.assertEqual(self.rows("SELECT id FROM edges"), [(1,), (2,)])

    def test_an_exponent_is_taken_only_where_it_is_exact(self):
        self.assert_arcs("from,to\n99999,1e+05\n", "99999>100000=1")
        for rounded in "1E+11", "1.23457e+11":
            self.assertIn("shortens a long number", self.refusal(f"from,to\n1,{rounded}\n"))

    def test_column_numbers_work_below_any_header(self):
        flags = "--source=2", "--target=1", "--weight=3"
        for top in "", "Ziel;Start;Zeit\n", "Alle Wege 2024\n\nZiel;Start;Zeit\n":
            self.assert_arcs(top + "Ash;Elm;4\nElm;Oak;5\n", "Elm>Ash=4 Oak>Elm=5", *flags)
        self.assert_arcs("von nach\n1 2\n", "1>2=1", "--source=1", "--target=2")


class Graphml(ImportCase):
    def test_follows_the_schema(self):
        text = """<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns">
          <g:key id="w" for="node" attr.name="weight"/><g:key id="art" for="all"/>
          <g:graph edgedefault="undirected">
            <g:node id="1"><g:data key="art"><edge/></g:data><g:port name="p"/></g:node>
            <g:node id="2"><g:graph edgedefault="directed">
              <g:edge source="3" target="4"><g:data key="w">6</g:data></g:edge>
            </g:graph></g:node>
            <g:edge source="1" target="2" directed="1"><g:data key="w">4</g:data></g:edge>
            <g:edge source="2" target="3"><g:data key="w">5</g:data></g:edge>
          </g:graph></g:graphml>"""
        self.assert_arcs(text, "3>4=6 1>2=4 2>3=5 3>2=5")
        unsure = text.replace('directed="1"', 'directed="maybe"')
        self.assertIn('in:8: directed "maybe"', self.refusal(unsure))

    def test_may_be_one_long_line(self):
        edge = '<edge source="1" target="2"><desc>' + "x" * 10_000 + "</desc></edge>"
        self.read("<graphml><graph>" + edge * 500 + "</graph></graphml>\n")
        self.assertEqual(self.rows("SELECT count(*) FROM edges"), [(500,)])


if __name__ == "__main__":
    unittest.main()
