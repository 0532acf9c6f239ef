#!/usr/bin/env python3
"""The peak of memory, and the time to the first answer, of `cairn query` on a map.

restart.py MAP.db [BIN ...]

Each BIN is a folder of other programs to measure in turn with these, such as a release's. Each gets
a copy of the database. A restart's figures are the least of some rounds.
"""

import contextlib
import json
import os
import pathlib
import shutil
import sqlite3
import subprocess
import sys
import time

from programs import BIN, scratch_folder

ROUNDS = 3


def first_answer(programs: pathlib.Path, db: str, request: str, nodes: int) -> dict[str, float]:
    started = time.perf_counter()
    with subprocess.Popen(
        [programs / "cairn", "query", f"--db={db}"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as process:
        assert process.stdin and process.stdout
        print(request, file=process.stdin, flush=True)
        answer = process.stdout.readline()
        seconds = time.perf_counter() - started
        if '"distance"' not in answer:
            raise SystemExit(f"{programs}: no route for {request}: {answer}")
        folder = pathlib.Path(f"/proc/{process.pid}")
        ticks = (folder / "stat").read_text().rsplit(")", 1)[1].split()[11:13]
        kibibytes = int((folder / "status").read_text().split("VmHWM:")[1].split()[0])
    return {
        "s": seconds,
        "processor s": sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"),
        "peak bytes a node": 1024 * kibibytes / nodes,
    }


def main() -> None:
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    source, *others = (pathlib.Path(word).resolve() for word in sys.argv[1:])
    folders = [BIN, *others]
    columns: list[dict[str, float]] = [{} for _ in folders]
    with scratch_folder():
        for i in range(len(folders)):
            shutil.copy(source, f"{i}.db")
        with contextlib.closing(sqlite3.connect("0.db")) as db:
            (nodes,) = db.execute("SELECT count(*) FROM vertices").fetchone()
            start, goal = db.execute("SELECT id, x, y FROM vertices LIMIT 2")
        by_points = json.dumps({"from": start[1:], "to": goal[1:]})
        by_ids = json.dumps({"from": start[0], "to": goal[0]})
        restarts = [("restart, by points", by_points), ("restart, by ids", by_ids)]
        for title, request in [("first start, by points", by_points), *restarts * ROUNDS]:
            for i, column in enumerate(columns):
                for unit, value in first_answer(folders[i], f"{i}.db", request, nodes).items():
                    name = f"{title}, {unit}"
                    column[name] = min(value, column.get(name, value))
    print(f"| {nodes:,} nodes |", " | ".join(map(str, folders)), "|")
    print("| --- |" + " ---: |" * len(folders))
    for name in columns[0]:
        digits = 0 if "bytes" in name else 2
        print(f"| {name} |", " | ".join(f"{one[name]:.{digits}f}" for one in columns), "|")


if __name__ == "__main__":
    main()
