"""The formats that GDAL reads, coordinate systems, and what a file cannot make GDAL do."""

import gzip
import json
import math
import os
import shutil
import socket
import subprocess
import unittest
import zipfile

from geographic import GeographicCase, feature, metres
from harness import BIN, lines, sql

A, B, C, D = [7.4, 43.7], [7.41, 43.7], [7.42, 43.7], [7.41, 43.71]
ROADS = feature([A, B, C], oneway="no", name="Öst"), feature([B, D], oneway="yes", name="Nord")
ROUTES = (C, D, metres(C, B, D)), (D, C, None), (C, A, metres(A, B, C))


def mercator(point):
    """EPSG:3857, by its definition."""
    x, y = map(math.radians, point)
    return [6378137 * x, 6378137 * math.log(math.tan(math.pi / 4 + y / 2))]


class Formats(GeographicCase):
    def test_one_network_in_each_format(self):
        source = self.geojson(*ROADS)
        utm = "-t_srs", "EPSG:32632"
        for name, options in {
            "roads.shp": utm,
            "roads.gpkg": ("-t_srs", "EPSG:3035"),  # Its axes are northing and easting.
            "roads.fgb": utm,
            "utm.geojson": utm,
            "roads.geojsonl": (),
            "roads.sqlite": (*utm, "-dsco", "SPATIALITE=YES", "-lco", "COMPRESS_GEOM=YES"),
            "roads.csv": ("-lco", "GEOMETRY=AS_WKT"),
        }.items():
            with self.subTest(name):
                self.ogr2ogr(name, source, *options)
                self.take(name)
                self.assert_distances(*ROUTES)

        with zipfile.ZipFile(self.folder / "packed.zip", "w") as packed:
            for part in "shp", "shx", "dbf", "prj":
                packed.write(self.folder / f"roads.{part}", f"data/roads.{part}")
            packed.writestr("__MACOSX/data/._roads.shp", "attributes")
        text = (self.folder / source).read_text()
        (self.folder / "roads.json.gz").write_bytes(gzip.compress(text.encode()))
        for arguments in ["roads.json.gz"], ["-"], ["packed.zip"]:
            with self.subTest(arguments):
                self.take(*arguments, text=text)
                self.assert_distances(*ROUTES)
        self.assertIn(("Öst",), sql(self.db, "SELECT name FROM roads"))

        os.truncate(self.folder / "roads.shp", (self.folder / "roads.shp").stat().st_size - 20)
        self.assertIn("roads.shp: row 2", self.refusal("roads.shp"))
        (self.folder / "roads.dbf").unlink()
        with zipfile.ZipFile(self.folder / "bare.zip", "w") as packed:
            for part in "shp", "shx":
                packed.write(self.folder / f"roads.{part}", f"roads.{part}")
        for name in "roads.shp", "bare.zip":
            self.assertIn(".dbf", self.refusal(name))

    def test_properties_of_mixed_types_and_old_code_pages(self):
        ways = ([A, B], True), ([B, C], "no"), ([B, D], -1)
        roads = [feature(points, oneway=way) for points, way in ways]
        self.take(self.geojson(*({**road, "id": 9 - i} for i, road in enumerate(roads))))
        self.assert_distances((B, A, None), (C, B, metres(B, C)), (B, D, None))
        self.assert_distances((D, B, metres(B, D)))
        self.assertEqual(sql(self.db, "SELECT id FROM edges WHERE source = 1"), [(9,)])

        self.ogr2ogr("old.shp", self.geojson(*ROADS), "-lco", "ENCODING=CP1252")
        (self.folder / "old.cpg").unlink()
        for flags in [], ["--encoding=windows-1252"]:
            self.take("old.shp", *flags)
            self.assertIn(("Öst",), sql(self.db, "SELECT name FROM roads"))

    def test_a_projected_geopackage_with_nodes(self):
        edge = feature([C, D, A], u=11, v=12, length=5.5)
        nodes = feature(C, "Point", osmid=12), feature(A, "Point", osmid=11)
        utm = "-t_srs", "EPSG:32632"
        self.ogr2ogr("net.gpkg", self.geojson(edge), "-nln", "edges", *utm)
        self.ogr2ogr("net.gpkg", self.geojson(*nodes), "-nln", "nodes", "-update", *utm)
        self.assertIn("UTM zone 32N, as the file says", self.take("net.gpkg"))
        self.assert_distances((A, C, 5.5), (11, 12, 5.5), (C, A, None))
        [along] = self.query(lines({"from": D, "to": 12, "snap": "edge"}))
        self.assertAlmostEqual(along["distance"], 2.75, places=3)

    def test_spreadsheets(self):
        self.write("links.csv", 'a,b,c\nTowns,,\nFrom,To,km\nAsh,"Elm, W",0.125\n"Elm, W",Oak,4\n')
        self.write("nodes.csv", "id,lon,lat\nAsh,7.4,43.7\nOak,7.42,43.7\n")
        for name in "book.xlsx", "book.ods":
            with self.subTest(name):
                self.ogr2ogr(name, "nodes.csv", "-oo", "AUTODETECT_TYPE=YES")
                self.ogr2ogr(name, "links.csv", "-update")
                self.assertIn('sheet "links"', self.take(name))
                self.assert_distances((A, C, 4.125), ("Ash", "Elm, W", 0.125), delta=0)
                self.assertIn('"nodes", "links"', self.refusal(name, "--table=other"))
        self.ogr2ogr("bad.xlsx", self.write("bad.csv", "from,to,km\n1,2,3\n2,3,far\n"))
        self.assertIn('bad.xlsx: sheet "bad":3: weight "far"', self.refusal("bad.xlsx"))

    def test_a_request_in_a_projected_files_own_coordinates(self):
        self.ogr2ogr("roads.gpkg", self.geojson(*ROADS), "-t_srs", "EPSG:3857")
        trip = {"from": mercator(A), "to": mercator(C)}
        move = {"op": "update", "changes": [{"vertex": 1, "at": mercator(A)}]}
        self.take("roads.gpkg")
        asked = lines(trip, {"op": "nearest", "at": mercator(A)}, move)
        messages = [answer["error"]["message"] for answer in self.query(asked, status=1)]
        self.assertEqual(["--crs=plane" in message for message in messages], [True] * 3, messages)
        self.take("roads.gpkg", "--crs=plane")
        (answer,) = self.query(lines(trip))
        self.assertAlmostEqual(answer["distance"], mercator(C)[0] - mercator(A)[0], delta=0.01)

    def test_the_crs_flag(self):
        (x1, y1), (x2, y2) = mercator(A), mercator(D)
        table = self.write("e.csv", f"from,to,cost,x1,y1,x2,y2\n1,2,9,{x1},{y1},{x2},{y2}\n")
        self.write("e.co", f"v 1 {x1:.0f} {y1:.0f}\nv 2 {x2:.0f} {y2:.0f}\n")
        dimacs = self.write("e.gr", "a 1 2 9\n")
        for arguments in [table], [dimacs, "--coords=e.co"]:
            self.take(*arguments, "--crs=epsg:3857")
            [near] = self.query(lines({"op": "nearest", "at": D}))
            self.assertEqual(near["vertex"], 2)
            self.assertLess(near["metres"], 1)
        self.take(self.geojson(feature([mercator(A), mercator(D)])), "--crs=3857")
        self.assert_distances((A, D, metres(A, D)))
        self.take(self.geojson(feature([[0.5, 0], [3.5, 4]])), "--crs=plane")
        self.assert_distances(([0, 0], [4, 4], 5))
        self.take(self.geojson(feature([[179.99, 10], [180.01, 10]])))
        self.assert_distances(([179.99, 10], [-179.99, 10], metres([0, 10], [0.02, 10])))
        self.assertIn("EPSG:999999", self.refusal(table, "--crs=EPSG:999999"))
        self.assertIn("--crs takes", self.refusal(table, "--crs=e.csv", status=2))
        self.assertIn("not on Earth", self.refusal(table, "--crs=EPSG:4326"))


class Module(GeographicCase):
    def test_a_program_without_it_says_what_to_install(self):
        (self.folder / "bin").mkdir()
        alone = shutil.copy(BIN / "cairn", self.folder / "bin")
        refusal = self.run_program(alone, "import", "--db=g.db", self.geojson(*ROADS), status=1)
        self.assertIn("install the package cairn-gdal", refusal.stderr)
        table = self.write("e.csv", 'from,to,cost,WKT\n1,2,3,"LINESTRING (0 0,1 1)"\n')
        self.assertIn("cairn-gdal", self.run_program(alone, "import", "--db=g.db", table).stderr)
        self.assert_distances((1, 2, 3))

    def test_only_an_import_that_needs_it_loads_it(self):
        def loads(program, *arguments):
            environment = {**os.environ, "LD_DEBUG": "files"}
            options = {"cwd": self.folder, "env": environment, "capture_output": True}
            result = subprocess.run([BIN / program, *arguments], input=b"1 2\n", **options)
            self.assertEqual(result.returncode, 0)
            return b"libgdal" in result.stderr

        self.assertTrue(loads("cairn", "import", "--db=g.db", self.geojson(*ROADS)))
        self.assertFalse(loads("cairn", "query", "--db=g.db"))
        self.assertFalse(loads("cairnd", "--version"))
        self.assertFalse(loads("cairn", "import", "--db=plain.db", "-"))
        self.assertFalse(loads("cairn", "import", "--db=copy.db", "g.db", "--table=edges"))


class Confinement(GeographicCase):
    """Files name a listener and a pipe of the test's own. Neither may be opened."""

    def setUp(self):
        super().setUp()
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.listener.setblocking(False)
        self.addCleanup(self.listener.close)
        self.url = f"http://127.0.0.1:{self.listener.getsockname()[1]}/roads.geojson"
        self.pipe = self.folder / "other"
        os.mkfifo(self.pipe)

    def attempt(self, *arguments):
        """Gives the import's status. One that opens the pipe or the listener waits there."""
        process = self.start("cairn", "import", "--db=g.db", "--replace", *arguments)
        while process.poll() is None:
            with self.assertRaises(OSError, msg="the pipe was opened"):
                os.close(os.open(self.pipe, os.O_WRONLY | os.O_NONBLOCK))
            with self.assertRaises(BlockingIOError, msg="the listener was called"):
                self.listener.accept()[0].close()
            try:
                process.wait(0.02)
            except subprocess.TimeoutExpired:
                continue
        self.assertRaises(BlockingIOError, self.listener.accept)
        self.assertIn(process.returncode, (0, 1))
        return process.returncode

    def test_names_and_virtual_layers(self):
        for name in self.url, "/vsicurl/" + self.url:
            self.assertEqual(self.attempt(name, "--format=geojson"), 1)
        for target in self.pipe, "/vsicurl/" + self.url:
            vrt = f"""<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>{target}
                </SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"""
            self.assertEqual(self.attempt(self.write("a.vrt", vrt), "--format=geojson"), 1)

    def test_coordinate_systems_that_name_things(self):
        grid = f"+proj=longlat +ellps=bessel +nadgrids={self.pipe} +type=crs"
        for kind, properties in [
            ("link", {"href": self.url, "type": "proj4"}),
            ("name", {"name": self.url}),
            ("name", {"name": str(self.pipe)}),
            ("name", {"name": f"+init={self.pipe}:1"}),
            ("name", {"name": grid}),
        ]:
            with self.subTest(json.dumps(properties)):
                self.attempt(self.geojson(*ROADS, crs={"type": kind, "properties": properties}))
        self.ogr2ogr("roads.shp", self.geojson(*ROADS))
        plain = (self.folder / "roads.prj").read_text()
        for text in grid, f"+init={self.pipe}:1":
            with self.subTest(text):
                self.write("roads.prj", f'{plain[:-1]},EXTENSION["PROJ4","{text}"]]')
                self.attempt("roads.shp")

    def test_sqlite_views(self):
        for call in f"load_extension('{self.pipe}')", f"BlobFromFile('{self.pipe}')":
            (self.folder / "v.gpkg").unlink(missing_ok=True)
            sql(self.folder / "v.gpkg", f"CREATE VIEW roads AS SELECT {call} AS geom")
            self.assertEqual(self.attempt("v.gpkg", "--table=roads"), 1)


if __name__ == "__main__":
    unittest.main()
