"""The inputs that fuzzers start from: the manual's examples, the tests' texts, and files made of
those. Each function gives the seeds of one kind."""

import ast
import functools
import gzip
import io
import pathlib
import re
import sqlite3
import struct
import subprocess
import tempfile
import zipfile
from typing import Callable

ROOT = pathlib.Path(__file__).resolve().parents[2]
Seeds = Callable[[], list[bytes]]
FEED_TABLES = "calendar stops routes trips stop_times transfers frequencies calendar_dates".split()


@functools.cache
def manual() -> str:
    return "".join(page.read_text() for page in sorted(ROOT.glob("docs/*.md")))


def example(name: str) -> bytes:
    """The block under a line of the manual that ends in "`name`:"."""
    return manual().split(f"`{name}`:\n\n```")[1].split("\n", 1)[1].split("```")[0].encode()


@functools.cache
def texts() -> list[bytes]:
    """The manual's blocks and quoted requests, and every string of the tests. A fuzzer keeps only
    those that lead somewhere new in its reader."""
    found = re.findall(r"```\w+\n(.*?)```", manual(), re.S) + re.findall(r"'({.*?})'", manual())
    for path in ROOT.glob("tests/end_to_end/*.py"):
        nodes = ast.walk(ast.parse(path.read_text()))
        found += [n.value for n in nodes if isinstance(n, ast.Constant) and type(n.value) is str]
    seeds = {text.encode(errors="replace") for text in found}
    for path in ROOT.glob("tests/**/*_test.cc"):
        source = path.read_bytes()
        seeds.update(re.findall(rb'R"\((.*?)\)"', source, re.S))
        for joined in re.findall(rb'(?:"(?:[^"\\\n]|\\.)*"\s*)+', source):
            text = b"".join(re.findall(rb'"((?:[^"\\\n]|\\.)*)"', joined))
            seeds.add(text.replace(rb"\n", b"\n").replace(rb"\t", b"\t").replace(rb"\"", b'"'))
    towns = example("towns.csv")
    seeds.update([gzip.compress(towns, mtime=0), towns.decode().encode("utf-16")])
    return sorted(seed for seed in seeds if len(seed) > 3)


def heads() -> list[bytes]:
    return [
        b"/v1/route?from=1&to=5\nHost: localhost:7080\nOrigin: https://maps.example\n",
        b"http://[::1]:80/v1/query\nHost: a\nTransfer-Encoding: gzip, chunked\n",
        b"/\nHost: a\nContent-Encoding: identity\nAuthorization: Basic YTpi\n",
        b"/\nAuthorization: Bearer a\nStream: graph 0a at version 1, stream 0b\n",
    ]


def records() -> list[bytes]:
    """A layout, and zeros, which any record can be read from."""
    layout = b"\1\1\3alt\1\0" + struct.pack("<d", 1) + b"\1\2\0\0\2\0\2\0\1\0\4"
    return [layout, bytes(200)]


def feed_tables() -> list[bytes]:
    """The town of the transit tests."""
    source = (ROOT / "tests/end_to_end/test_transit.py").read_text()
    constants = [node for node in ast.parse(source).body if isinstance(node, ast.Assign)]
    names: dict[str, dict[str, str]] = {}
    exec(compile(ast.Module(list(constants), []), "test_transit.py", "exec"), names)
    transfers = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nB,B,2,60\n"
    town = {"transfers.txt": transfers, **names["TOWN"]}
    return [town[f"{table}.txt"].encode() for table in FEED_TABLES]


def feeds() -> list[bytes]:
    return [b"\f".join(feed_tables())]


def zipped(files: dict[str, bytes]) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        for name, content in files.items():
            writer.writestr(zipfile.ZipInfo(name), content)
    return archive.getvalue()


def zipped_feeds() -> list[bytes]:
    return [zipped({f"{name}.txt": text for name, text in zip(FEED_TABLES, feed_tables())})]


def gmns() -> list[bytes]:
    return [
        b"link_id,from_node_id,to_node_id,directed,length\n1,1,2,0,5\n\f"
        b"node_id,x_coord,y_coord\n1,7.41,43.7\n2,7.42,43.7\n\fdataset_name,crs\ntown,4326\n"
    ]


def osm_xml() -> list[bytes]:
    """The manual's town with a ban, and with each tag that the tests name on a way and a node."""
    ban = (
        b'<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="2" '
        b'role="via"/><member type="way" ref="2" role="to"/><tag k="type" v="restriction"/>'
        b'<tag k="restriction" v="no_left_turn"/></relation></osm>'
    )
    town = example("town.osm").replace(b"</osm>", ban)
    seeds = [town, example("bridge.osm"), gzip.compress(town, mtime=0)]
    for text in texts():
        if re.fullmatch(rb"[a-z_:]+=[^\n<&\"]+", text):
            pairs = re.findall(rb"([a-z_:]+)=(.*?)(?= [a-z_:]+=|$)", text)
            tags = b"".join(b'<tag k="%s" v="%s"/>' % pair for pair in pairs)
            tagged = town.replace(b'<nd ref="3"/>', b'<nd ref="3"/>' + tags)
            seeds.append(tagged.replace(b'lat="43.735"/>', b'lat="43.735">%s</node>' % tags))
    return seeds


def varints(*numbers: int) -> bytes:
    out = bytearray()
    for number in numbers:
        while number >= 128:
            out.append(number & 127 | 128)
            number >>= 7
        out.append(number)
    return bytes(out)


def message(*fields: tuple[int, int | bytes]) -> bytes:
    """In the encoding of Protocol Buffers."""
    return b"".join(
        varints(key << 3, value)
        if isinstance(value, int)
        else varints(key << 3 | 2, len(value)) + value
        for key, value in fields
    )


def osm_pbf() -> list[bytes]:
    """Two ways and a ban. The blocks are not compressed, so that a mutation reaches their data."""

    def block(kind: bytes, content: bytes) -> bytes:
        blob = message((1, content))
        head = message((1, kind), (3, len(blob)))
        return struct.pack(">I", len(head)) + head + blob

    def deltas(*numbers: int) -> bytes:
        steps = (b - a for a, b in zip((0, *numbers), numbers))
        return varints(*(2 * step if step >= 0 else -2 * step - 1 for step in steps))

    words = b" highway primary type restriction no_left_turn from via to barrier gate".split(b" ")
    places = (8, deltas(0, 0, 9000)), (9, deltas(0, 9000, 9000))
    nodes = message((1, deltas(1, 2, 3)), *places, (10, varints(0, 0, 9, 10, 0)))
    ways = [message((1, i), (2, b"\1"), (3, b"\2"), (8, deltas(i, i + 1))) for i in (1, 2)]
    members = (8, varints(6, 7, 8)), (9, deltas(1, 2, 2)), (10, varints(1, 0, 1))
    ban = message((1, 1), (2, varints(3, 4)), (3, varints(4, 5)), *members)
    groups = message((2, nodes)), message(*((3, way) for way in ways)), message((4, ban))
    data = message((1, message(*((1, word) for word in words))), *((2, g) for g in groups))
    header = message((4, b"OsmSchema-V0.6"), (4, b"DenseNodes"))
    return [block(b"OSMHeader", header) + block(b"OSMData", data)]


def converted(name: str, source: str = "streets.csv") -> Seeds:
    """An example as ogr2ogr writes it under this name. A shapefile's parts are zipped."""

    def make() -> list[bytes]:
        with tempfile.TemporaryDirectory() as folder:
            pathlib.Path(folder, source).write_bytes(example(source))
            flags = "-a_srs EPSG:4326 -oo KEEP_GEOM_COLUMNS=NO -oo AUTODETECT_TYPE=YES".split()
            subprocess.run(["ogr2ogr", *flags, name, source], cwd=folder, check=True)
            files = {path.name: path.read_bytes() for path in pathlib.Path(folder).glob("out.*")}
        return [zipped(files) if name.endswith(".shp") else files[name]]

    return make


def compacted(database: bytes, script: str = "") -> bytes:
    """With small pages, since a mutation of empty space is wasted."""
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "seed.db")
        path.write_bytes(database)
        connection = sqlite3.connect(path)
        connection.executescript(f"PRAGMA journal_mode=OFF; {script}; PRAGMA page_size=512; VACUUM")
        connection.close()
        return path.read_bytes()


def sqlite_tables() -> list[bytes]:
    plain = """CREATE TABLE edges(id, source, target, cost, reverse_cost);
        INSERT INTO edges VALUES (1, 1, 2, 4.5, -1), (2, 2, 3, '5', NULL);
        CREATE TABLE vertices(id, x, y); INSERT INTO vertices VALUES (1, 0, 0), (2, 1.5, 1)"""
    return [compacted(b"", plain), compacted(converted("out.gpkg")()[0])]


def databases() -> list[bytes]:
    """What the releases stored."""
    return [compacted(path.read_bytes()) for path in sorted(ROOT.glob("tests/format_*/*.db"))]
