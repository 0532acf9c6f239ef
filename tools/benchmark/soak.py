#!/usr/bin/env python3
"""Keeps cairnd busy on New York with moving hot spots and updates: soak.py [MINUTES]

Each minute it prints what the daemon holds. Sampled answers must equal those of a second process
that runs Dijkstra's algorithm on the same database.
"""

import json
import pathlib
import random
import socket
import sys
import time
import urllib.request
from typing import Any

from programs import cairn, daemon, data_folder, rows, scratch_folder

IDLE_CONNECTIONS = 1000
BATCH = 500
ROUNDS_PER_SECOND = 10  # At most, so that the load is the same on any machine.
EDGES, VERTICES = 733_846, 264_346


def ask(port: int, requests: list[str]) -> list[dict[str, Any]]:
    with socket.create_connection(("127.0.0.1", port), 60) as link, link.makefile() as reader:
        link.sendall("\n".join(requests).encode())
        link.shutdown(socket.SHUT_WR)
        answers = rows(reader.read())
    assert len(answers) == len(requests) and not any("error" in a for a in answers), answers[0]
    return answers


def change(chance: random.Random, number: int) -> str:
    """Mostly new weights and closures, and now and then a new road, which forces a rebuild."""
    changes: list[dict[str, Any]] = [
        {"edge": chance.randint(1, EDGES), "cost": chance.choice([None, *range(500, 5000, 100)])}
        for _ in range(3)
    ]
    if number % 300 == 0:
        changes.append(
            {
                "edge": EDGES + number,
                "from": chance.randint(1, VERTICES),
                "to": chance.randint(1, VERTICES),
                "cost": 100_000,
            }
        )
    return json.dumps({"op": "update", "changes": changes})


def holdings(pid: int, http_port: int) -> str:
    process = pathlib.Path(f"/proc/{pid}")
    resident = int((process / "statm").read_text().split()[1]) * 4096
    state = sum(file.stat().st_size for file in pathlib.Path("ny.db.state").iterdir())
    with urllib.request.urlopen(f"http://127.0.0.1:{http_port}/metrics") as page:
        remembered = float(page.read().split(b"\ncairn_remembered_bytes ")[1].split()[0])
    return (
        f"{resident / 1e6:.0f} MB resident, {remembered / 1e6:.0f} of them remembered, "
        f"{len(list((process / 'fd').iterdir()))} descriptors, {state / 1e6:.1f} MB of state"
    )


def main(graph: pathlib.Path, minutes: int) -> None:
    cairn("import", "--db=ny.db", graph)
    trips = cairn(
        "generate",
        "stream",
        "--db=ny.db",
        "--kind=moving",
        "--queries=1000000",
        "--move_every=50000",
    ).splitlines()
    chance = random.Random(1)
    with daemon("--db=ny.db", "--idle_seconds=86400") as (pid, port, http_port), daemon(
        "--db=ny.db", "--engine=dijkstra", "--read_only"
    ) as (_, referee, _):
        idle = [socket.create_connection(("127.0.0.1", port)) for _ in range(IDLE_CONNECTIONS)]
        rounds = 0
        for minute in range(1, minutes + 1):
            deadline = time.monotonic() + 60
            while time.monotonic() < deadline:
                due = time.monotonic() + 1 / ROUNDS_PER_SECOND
                rounds += 1
                first = rounds * BATCH % len(trips)
                done, *answers = ask(port, [change(chance, rounds), *trips[first : first + BATCH]])
                sample = chance.choice(answers)
                (right,) = ask(
                    referee,
                    [
                        json.dumps(
                            {
                                "from": sample["from"],
                                "to": sample["to"],
                                "min_version": done["version"],
                            }
                        )
                    ],
                )
                assert sample == right, (sample, right)
                time.sleep(max(0, due - time.monotonic()))
            print(
                f"minute {minute}: {rounds * BATCH:,} routes, {rounds:,} updates and exact "
                f"samples; {holdings(pid, http_port)}",
                flush=True,
            )
        for link in idle:
            link.close()


if __name__ == "__main__":
    new_york = data_folder() / "roads/USA-road-t.NY.gr.gz"
    with scratch_folder():
        main(new_york, int(sys.argv[1]) if len(sys.argv) > 1 else 15)
