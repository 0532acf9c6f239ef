#!/usr/bin/env python3
"""Warm taxi trips as coordinates through `cairn query`, beside the same trips by id.

points.py [DB ...]

Each database is New York with its vertex ids, and is copied first. Without any, it imports New
York twice: plain, and with one turn forbidden at every tenth vertex. Figures are
microseconds of processor time a trip, the least of some rounds that are taken in turn.
"""

import contextlib
import gzip
import os
import pathlib
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Iterator

from programs import BIN, cairn, data_folder, scratch_folder

WARMING_ROUNDS = 5
ROUNDS = 4


class Stream:
    """A `cairn query` that is asked the same trips again and again."""

    def __init__(self, process: "subprocess.Popen[bytes]", trips: bytes, count: int) -> None:
        self.process, self.trips, self.count = process, trips, count

    def send(self) -> None:
        assert self.process.stdin
        self.process.stdin.write(self.trips)
        self.process.stdin.flush()

    def round(self) -> float:
        assert self.process.stdout
        clock = (~self.process.pid << 3) | 2  # As clock_getcpuclockid() makes it on Linux.
        started = time.clock_gettime(clock)
        sender = threading.Thread(target=self.send)
        sender.start()
        answered = 0
        while answered < self.count:
            answers = os.read(self.process.stdout.fileno(), 1 << 20)
            if not answers or b'"error"' in answers:
                raise SystemExit(f"not every trip was answered: {answers[:200]!r}")
            answered += answers.count(b"\n")
        sender.join()
        return (time.clock_gettime(clock) - started) * 1e6 / self.count


@contextlib.contextmanager
def stream(source: pathlib.Path, name: str, trips: bytes, *flags: str) -> Iterator[Stream]:
    shutil.copy(source, f"{name}.db")
    command = [str(BIN / "cairn"), "query", f"--db={name}.db", "--snap=edge", "--threads=1", *flags]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, pipesize=1 << 20
    ) as process:
        yield Stream(process, trips, trips.count(b"\n") - trips.startswith(b"from"))


def measure(source: pathlib.Path) -> None:
    ids = (data_folder() / "streams/ny-taxi.txt").read_bytes()
    points = gzip.decompress((data_folder() / "streams/ny-taxi-points.csv.gz").read_bytes())
    kinds = {
        "by id": (ids, "--path=false"),
        "as points": (points, "--path=false"),
        "with paths": (points, "--path"),
        "static": (points, "--policy=static"),
    }
    with scratch_folder(), contextlib.ExitStack() as stack:
        streams = {
            name: stack.enter_context(stream(source, name, *kind)) for name, kind in kinds.items()
        }
        times: dict[str, list[float]] = {name: [] for name in streams}
        for name, one in streams.items():
            for _ in range(1 if name == "static" else WARMING_ROUNDS):
                one.round()
        for _ in range(ROUNDS):
            for name, one in streams.items():
                times[name].append(one.round())
    print(f"| {source.name} | µs | over by id | over static |\n| --- | ---: | ---: | ---: |")
    by_id, static = min(times["by id"]), min(times["static"])
    for name, taken in times.items():
        least = min(taken)
        print(f"| {name} | {least:.2f} | {least / by_id:.1f} | {least / static:.2f} |")
    print(flush=True)


def write_turns(roads: pathlib.Path, path: str) -> None:
    """Edges are numbered by their lines, from 1."""
    into: dict[int, tuple[int, int]] = {}
    out_of: dict[int, list[tuple[int, int]]] = {}
    with gzip.open(roads, "rt") as file:
        for edge, arc in enumerate((line.split() for line in file if line[0] == "a"), 1):
            into[int(arc[2])] = edge, int(arc[1])
            out_of.setdefault(int(arc[1]), []).append((edge, int(arc[2])))
    with open(path, "w") as out:
        out.write("path,cost\n")
        for vertex, (first, behind) in into.items():
            onward = [edge for edge, head in out_of[vertex] if head != behind]
            if vertex % 10 == 0 and len(onward) > 1:
                out.write(f'"{{{first},{onward[0]}}}",\n')


def main() -> None:
    os.environ["CAIRN_DATA"] = str(data_folder())
    sources = [pathlib.Path(name).resolve() for name in sys.argv[1:]]
    with scratch_folder():
        if not sources:
            roads = data_folder() / "roads/USA-road-t.NY.gr.gz"
            coords = f"--coords={data_folder() / 'roads/USA-road-d.NY.co.gz'}"
            write_turns(roads, "turns.csv")
            cairn("import", "--db=plain.db", roads, coords)
            cairn("import", "--db=turns.db", roads, coords, "--turns=turns.csv")
            sources = [pathlib.Path(name).resolve() for name in ("plain.db", "turns.db")]
        for source in sources:
            measure(source)


if __name__ == "__main__":
    main()
