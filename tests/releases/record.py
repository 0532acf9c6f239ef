"""Has a release's own `cairn` write the samples of stored/, with its answers.

    record.py RELEASE PATH_OF_ITS_CAIRN

Run it once for each release, oldest first. It overwrites no sample.
"""

import itertools
import json
import pathlib
import shutil
import subprocess
import sys
import tarfile
import tempfile
from typing import Any

HERE = pathlib.Path(__file__).resolve().parent
FIRST = "01e0a5f"
Json = dict[str, Any]

NODES = list(range(1, 21))
TOWNS = ["Depot", "Mill", "Harbour", "Győr", "Old Fort", "Pier"]
MAP_POINTS = [[7.0004, 43.0001], [7.0026, 43.0019], [7.0043, 43.0031]]
TOWN_POINTS = [[7.403, 43.7004], [7.4185, 43.7091], [7.4061, 43.7056]]


def first_questions(places: list[Any], points: list[list[float]]) -> list[Json]:
    """Every kind that the first release knew."""
    ends = places[:: max(1, len(places) // 5)]
    pairs = list(itertools.permutations(ends, 2))
    return [
        {"op": "matrix", "sources": places, "targets": places},
        *({"op": "within", "from": a, "limit": 60} for a in ends),
        *({"op": "nearest", "at": point} for point in points),
        *({"from": a, "to": b, "path": True} for a, b in pairs),
        *({"from": a, "to": b, "path": True} for a, b in itertools.permutations(points, 2)),
        *({"from": a, "to": b, "avoid_edges": [1, 6]} for a, b in pairs[::3]),
        *({"from": a, "to": b, "avoid_vertices": [places[2]]} for a, b in pairs[::3]),
        *({"from": a, "to": b, "depart": 30, "path": True} for a, b in pairs[::2]),
        *({"from": a, "to": b, "arrive": 600, "modes": ["ferry"]} for a, b in pairs[::3]),
        *({"from": a, "via": [v], "to": b, "path": True}
          for v in places for a, b in [(ends[0], ends[0]), (ends[2], ends[2]), pairs[2]]),
    ]


def second_questions(places: list[Any], points: list[list[float]], kept: str) -> list[Json]:
    """The kinds that the second release added."""
    a, b = places[0], places[len(places) * 2 // 3 - 1]
    along = [{"edge": 1, "fraction": 0.25}, {"edge": 4, "fraction": 0.6}]
    x, y = points[1]
    box = [[x + i / 2000, y + j / 2000] for i, j in [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]]
    area = {"type": "Polygon", "coordinates": [box]}
    return [
        {"from": along[0], "via": [points[1]], "to": along[1], "snap": "edge", "path": True},
        {"op": "matrix", "sources": along, "targets": places, "sum": [kept]},
        {"op": "matrix", "sources": places[:3], "targets": places, "depart": 30},
        {"op": "closest", "to": b, "sources": places, "count": 3},
        {"op": "closest", "from": a, "targets": points, "count": 2},
        {"op": "within", "to": b, "limit": 90},
        {"op": "within", "sources": [a, b], "limit": 45, "polygon": True},
        {"op": "widest", "from": a, "to": b, "path": True},
        {"from": a, "to": b, "sum": [kept]},
        {"from": a, "to": b, "shortest": 3, "path": True},
        {"from": a, "to": b, "alternatives": 2},
        {"from": a, "to": b, "avoid_areas": [area], "path": True},
    ]


def samples(release: str) -> dict[str, tuple[list[str], list[Json], list[Json]]]:
    """By name: the import's arguments, the updates that follow it, and the questions."""
    table = ["table.csv", "--travel_times=times.csv", "--departures=rides.csv"]
    changes = [{"op": "update", "changes": [{"edge": 3, "cost": 61.125}]}]
    on_map = first_questions(NODES, MAP_POINTS)
    on_table = first_questions(TOWNS, TOWN_POINTS)
    if release == FIRST:
        return {"map": (["map.osm"], [], on_map), "table": (table, changes, on_table)}
    report = {"op": "update", "temporary": True, "changes": [{"edge": 6, "factor": 3}]}
    trips = [
        {"from": a, "to": b, **time, "path": True}
        for a, b in itertools.combinations("ABCD", 2)
        for time in ({"depart": "07:55"}, {"arrive": "09:30"})
    ]
    return {
        "map": (["map.osm"], [], on_map + second_questions(NODES, MAP_POINTS, "length")),
        "table": (
            [*table, "--turns=turns.csv", "--keep=km"],
            [*changes, report],
            [*on_table, *second_questions(TOWNS, TOWN_POINTS, "km"), {"op": "reset"}, on_table[0]],
        ),
        "feed": (["feed", "--date=2026-03-03"], [], trips),
    }


def ask(cairn: pathlib.Path, folder: pathlib.Path, requests: list[Json]) -> list[Json]:
    text = "".join(json.dumps(request) + "\n" for request in requests)
    output = subprocess.check_output([cairn, "query", "--db=g.db"], input=text.encode(), cwd=folder)
    return [json.loads(line) for line in output.splitlines()]


def pack(folder: pathlib.Path, name: str) -> None:
    def without_owner(entry: tarfile.TarInfo) -> tarfile.TarInfo:
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        return entry

    with tarfile.open(HERE / "stored" / f"{name}.tar.xz", "x:xz") as archive:
        for path in sorted(folder.glob("g.db*")):
            archive.add(path, path.name, filter=without_owner)


def main(release: str, cairn: pathlib.Path, scratch: pathlib.Path) -> None:
    for name, (arguments, updates, questions) in samples(release).items():
        folder = shutil.copytree(HERE / "inputs", scratch / name)
        subprocess.run([cairn, "import", "--db=g.db", *arguments], cwd=folder, check=True)
        ask(cairn, folder, updates + [q for q in questions if "op" not in q])  # It learns.
        pack(folder, f"{release}_{name}")
        with open(HERE / "stored" / f"{release}_{name}.jsonl", "x", encoding="utf-8") as file:
            for question, answer in zip(questions, ask(cairn, folder, questions), strict=True):
                answer.get("polygon", {}).pop("coordinates", None)  # It is only a drawing.
                line = json.dumps([question, answer], ensure_ascii=False, separators=(",", ":"))
                print(line, file=file)
    if release == FIRST:
        return
    for name, (_, _, questions) in samples(FIRST).items():
        folder = scratch / f"migrated_{name}"
        shutil.unpack_archive(HERE / "stored" / f"{FIRST}_{name}.tar.xz", folder)
        ask(cairn, folder, questions)
        pack(folder, f"{FIRST}_{name}_opened_by_{release}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(sys.argv[1], pathlib.Path(sys.argv[2]).resolve(), pathlib.Path(temporary))
