#!/usr/bin/env python3
"""A made-up continent: copies of the north-east USA in a chain, with seeded weights.

continent.py [COPIES]... measures each size. Twelve copies need 10 GB of memory and 3 GB of disk.
"""

import json
import lzma
import pathlib
import random
import socket
import statistics
import sys
import time
from typing import Any, TextIO

from programs import cairn, daemon, data_folder, print_table, scratch_folder, usage_of

BRIDGES = 30  # Between each copy and the next.
BATCHES = 30  # Of 2,000 trips.

Pair = tuple[int, int]


def write_continent(roads: list[Pair], size: int, copies: int) -> None:
    chance = random.Random(1)
    weighted = [(u, v, chance.randint(100, 10_000)) for u, v in roads]
    with open("edges.txt", "w") as file:
        for first in range(0, copies * size, size):
            file.writelines(f"{first + u} {first + v} {weight}\n" for u, v, weight in weighted)
            for v in chance.sample(range(1, size + 1), BRIDGES if first else 0):
                file.write(f"{first - size + v} {first + v} 100000\n")


def ask(stream: TextIO, lines: list[str]) -> float:
    """The mean seconds that they took."""
    started = time.perf_counter()
    stream.write("".join(line + "\n" for line in lines))
    stream.flush()
    for _ in lines:
        if "error" in (answer := stream.readline()):
            raise SystemExit(answer)
    return (time.perf_counter() - started) / len(lines)


def serve(roads: list[Pair], vertices: int) -> dict[str, float]:
    chance = random.Random(2)
    started = time.perf_counter()
    with daemon("--db=g.db", "--threads=1", "--policy=static") as (process, port, _):
        stream = socket.create_connection(("127.0.0.1", port)).makefile("rw")
        ask(stream, ["1 2"])
        figures = {"restart, s": time.perf_counter() - started}

        def update(change: dict[str, Any]) -> float:
            return ask(stream, [json.dumps({"op": "update", "changes": [change]})])

        # The top is weighed in the background meanwhile, so the first trips are given apart.
        batches = []
        for _ in range(BATCHES):
            ends = [chance.randint(1, vertices) for _ in range(2001)]
            batches.append(1e6 * ask(stream, [f"{u} {v}" for u, v in zip(ends, ends[1:])]))
        figures["first uniform trips, µs"] = batches[0]
        figures["later ones, µs"] = statistics.median(batches[BATCHES // 2 :])
        matrix = json.dumps({"op": "matrix", "sources": ends[:1000], "targets": ends[-1000:]})
        figures["1,000 × 1,000 with output, ms"] = 1e3 * ask(stream, [matrix])
        figures["changed weight, ms"] = 1e3 * statistics.median(
            update({"edge": chance.randint(1, len(roads)), "cost": 500}) for _ in range(200)
        )
        figures["new link, ms"] = 1e3 * statistics.median(
            update({"edge": -i, "from": u, "to": v + 1, "cost": 5000})
            for i, (u, v) in enumerate(chance.sample(roads, 100), 1)
        )
        status = pathlib.Path(f"/proc/{process}/status").read_text()
        figures["serving, peak MB"] = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return figures


def measure(roads: list[Pair], size: int, copies: int) -> dict[str, float]:
    write_continent(roads, size, copies)
    imported = usage_of("cairn", "import", "--db=g.db", "--replace", "--undirected", "edges.txt")
    built = usage_of("cairn", "query", "--db=g.db")
    figures = {
        "import, s": imported.seconds,
        "import, peak MB": imported.megabytes,
        "first start, s": built.seconds,
        "first start, peak MB": built.megabytes,
    } | serve(roads, copies * size)
    trips = "".join(f"{1 + i * 99_991} {copies * size - i * 77_773}\n" for i in range(3))
    right = cairn("query", "--db=g.db", "--engine=dijkstra", text=trips)
    if cairn("query", "--db=g.db", text=trips) != right:
        raise SystemExit("the index and Dijkstra's algorithm disagree")
    return figures


def main() -> None:
    with lzma.open(data_folder() / "roads/NE-topology.xz", "rt") as lines:
        roads = [(int(u), int(v)) for u, v in (line.split() for line in lines if line[0].isdigit())]
    size = max(max(u, v) for u, v in roads)
    counts = [int(word) for word in sys.argv[1:]] or [1, 12]
    with scratch_folder():
        columns = [measure(roads, size, copies) for copies in counts]
    table = {name: [column[name] for column in columns] for name in columns[0]}
    print_table("vertices", [copies * size for copies in counts], table)


if __name__ == "__main__":
    main()
