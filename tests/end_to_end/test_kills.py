"""SIGKILL at random moments. CAIRN_KILLS sets how often."""

import os
import random
import time
import unittest

from harness import Case, distances_from, lines, sql, update

KILLS = int(os.environ.get("CAIRN_KILLS", 36))


class Kills(Case):
    def test_an_import_is_whole_or_absent(self):
        chance = random.Random(1)
        sizes = 5000, 30_000
        for size in sizes:
            (self.folder / str(size)).write_text(
                "".join(f"{v} {v + 1} {size}\n" for v in range(size))
            )
        started = time.monotonic()
        self.cairn("import", "--db=g.db", sizes[1])
        duration = time.monotonic() - started
        for _ in range(KILLS // 3):
            process = self.start("cairn", "import", "--db=g.db", "--replace", chance.choice(sizes))
            time.sleep(chance.uniform(0, duration))
            self.reap(process)
            self.cairn("info", "--db=g.db")
            ((count, least, most),) = sql(
                self.db, "SELECT count(*), min(cost), max(cost) FROM edges"
            )
            self.assertEqual((least, most), (count, count))
            self.assertEqual(sql(self.db, "SELECT count(*) FROM vertices"), [(count + 1,)])

    def test_no_acknowledged_update_is_lost_and_no_batch_torn(self):
        chance = random.Random(2)
        self.city(2600)
        trips = self.stream(3).splitlines()
        marked = range(100, 3000, 150)
        version = 0
        for _ in range(KILLS - KILLS // 3):
            # Batch number n sets all marked edges to n. With delta 1, swaps run all the time.
            (self.folder / "work").write_text(
                "".join(
                    lines(update(*({"edge": e, "cost": n} for e in marked)), *trips)
                    for n in range(version + 1, version + 300)
                )
            )
            process = self.start(
                "cairn", "query", "--db=g.db", "--policy=classic", "--delta=1", "work"
            )
            output = "".join(process.stdout.readline() for _ in range(chance.randrange(20)))
            time.sleep(chance.uniform(0, 0.03))
            process.kill()
            acknowledged = version + (output + process.stdout.read()).count('{"version"')
            self.reap(process)

            right = distances_from(self.db, 1)
            answers = self.query(
                lines(*(f"1 {v}" for v in range(1, 2600, 50))), "--stats", "--policy=classic"
            )
            self.assertEqual([a["distance"] for a in answers], [right[a["to"]] for a in answers])
            version = answers[0]["version"]
            self.assertIn(version - acknowledged, (0, 1))
            if version > 0:
                costs = sql(self.db, f"SELECT DISTINCT cost FROM edges WHERE id IN {tuple(marked)}")
                self.assertEqual(costs, [(version,)])
        self.assertGreater(version, 0)
        self.cairn("check", "--db=g.db")


if __name__ == "__main__":
    unittest.main()
