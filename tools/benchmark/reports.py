#!/usr/bin/env python3
"""What a report for every edge costs cairnd, beside a plain UPDATE: reports.py DB [ROUNDS]

Each report replaces the last. Times are medians of processor time, with all threads. The UPDATE is
of every cost, in a copy without triggers. A map also gets reports by node ids and speeds.
"""

import contextlib
import http.client
import pathlib
import random
import shutil
import sqlite3
import statistics
import sys
import time

from programs import daemon, scratch_folder


def processor_seconds(pid: int) -> float:
    return time.clock_gettime(~pid << 3 | 2)  # As clock_getcpuclockid() makes it.


def megabytes(pid: int, name: str) -> float:
    status = pathlib.Path(f"/proc/{pid}/status").read_text()
    return int(status.split(f"{name}:")[1].split()[0]) * 1024 / 1e6


def send(port: int, table: bytes) -> None:
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port)) as link:
        link.request("POST", "/v1/update?temporary=true&replace=true", table)
        answer = link.getresponse()
        if answer.status != 200:
            raise SystemExit(answer.read().decode())


def plain_update(db: sqlite3.Connection) -> float:
    started = time.process_time()
    with db:
        db.execute("UPDATE edges SET cost = cost + 1")
    return time.process_time() - started


def kinds_of_report(db: sqlite3.Connection) -> dict[str, list[bytes]]:
    """Two tables of each kind, which take turns."""
    chance = random.Random(1)
    edges = [str(edge) for (edge,) in db.execute("SELECT id FROM edges")]
    kinds = [("by edge", "edge,factor", edges, 1, 2)]
    if db.execute("SELECT 1 FROM roads").fetchone():
        ends = db.execute("SELECT source, target FROM edges WHERE cost >= 0")
        kinds.append(("by nodes", "from,to,speed", [f"{u},{v}" for u, v in ends], 10, 90))
    tables = {}
    for name, header, roads, least, most in kinds:
        for order, keys in ("in order", roads), ("shuffled", chance.sample(roads, len(roads))):
            tables[f"{name}, {order}"] = [
                "\n".join([header, *(f"{key},{chance.uniform(least, most):.2f}" for key in keys)])
                .encode()
                for _ in range(2)
            ]
    return tables


def main(source: pathlib.Path, rounds: int) -> None:
    for name in "served.db", "plain.db":
        shutil.copy(source, name)
    db = sqlite3.connect("plain.db")
    db.execute("PRAGMA journal_mode = WAL")
    for (name,) in db.execute("SELECT name FROM sqlite_schema WHERE type = 'trigger'").fetchall():
        db.execute(f"DROP TRIGGER {name}")
    with daemon("--db=served.db") as (pid, _, port):
        kinds = kinds_of_report(db)
        print(f"at rest: {megabytes(pid, 'VmRSS'):.0f} MB")
        for name, tables in kinds.items():
            ours, plain, resident = [], [], []
            for i in range(rounds):
                started = processor_seconds(pid)
                send(port, tables[i % 2])
                ours.append(processor_seconds(pid) - started)
                plain.append(plain_update(db))
                resident.append(megabytes(pid, "VmRSS"))
            report, update = statistics.median(ours), statistics.median(plain)
            half = rounds // 2
            print(
                f"{name}: {report:.2f} s, {report / update:.1f} times the UPDATE's {update:.2f} s; "
                f"{statistics.mean(resident[:half]):.0f} and then "
                f"{statistics.mean(resident[half:]):.0f} MB between reports, "
                f"{megabytes(pid, 'VmHWM'):.0f} MB at the peak",
                flush=True,
            )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    database = pathlib.Path(sys.argv[1]).resolve()
    with scratch_folder():
        main(database, int(sys.argv[2]) if len(sys.argv) > 2 else 7)
