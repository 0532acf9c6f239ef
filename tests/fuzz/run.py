"""Runs each fuzzer, with each of its readers, until it has had some processor time.

A target keeps its corpus, its log, its totals and its findings in WORK/NAME, so a later run goes
on from there. The exit status is 1 if any has a finding.
"""

import argparse
import concurrent.futures
import dataclasses
import hashlib
import itertools
import json
import os
import pathlib
import re
import signal
import subprocess
import sys
import time

import seeds

HANG_SECONDS = 60  # Of processor time. The clock would also count waiting for a core.
MOST_FINDINGS = 5  # More are likely to be the same fault again.
INTERRUPTED = 72  # The exit status of libFuzzer after Ctrl-C.


@dataclasses.dataclass
class Target:
    fuzzer: str
    reader: str
    examples: seeds.Seeds

    @property
    def name(self) -> str:
        return f"{self.fuzzer}-{self.reader}" if self.reader else self.fuzzer


TEXT_READERS = """csv dimacs graphml lgf grid mtx tntp networkx distances adjacency coords
    travel_times departures turns profile_file values geometry wkt lines""".split()
TARGETS = [
    Target("request", "", seeds.texts),
    Target("request", "changes", seeds.texts),
    Target("url", "", seeds.texts),
    Target("head", "", seeds.heads),
    Target("state", "", seeds.records),
    Target("feed", "", seeds.feeds),
    Target("file", "osm", seeds.osm_xml),
    Target("file", "osm.pbf", seeds.osm_pbf),
    Target("graph", "", seeds.texts),
    *(Target("graph", reader, seeds.texts) for reader in TEXT_READERS),
    Target("file", "database", seeds.databases),
    Target("file", "sqlite", seeds.sqlite_tables),
    Target("file", "gmns", seeds.gmns),
    Target("file", "gtfs.zip", seeds.zipped_feeds),
    Target("file", "geojson", seeds.converted("out.geojson")),
    Target("file", "fgb", seeds.converted("out.fgb")),
    Target("file", "shp.zip", seeds.converted("out.shp")),
    Target("file", "xlsx", seeds.converted("out.xlsx", "net.csv")),
    Target("file", "ods", seeds.converted("out.ods", "net.csv")),
]


def processor_seconds(pid: int) -> float:
    fields = pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def wait_within(process: subprocess.Popen[bytes], seconds: float) -> float:
    """Gives the processor time that the fuzzer has used. It keeps the input on which it hangs."""
    used = 0.0
    signals = [(seconds, signal.SIGUSR1), (seconds + HANG_SECONDS, signal.SIGABRT)]
    while process.poll() is None:
        used = processor_seconds(process.pid)
        if signals and used >= signals[0][0]:
            process.send_signal(signals.pop(0)[1])
        time.sleep(0.2)
    return used


class Campaign:
    """All runs of one target."""

    def __init__(self, target: Target, build: pathlib.Path, work: pathlib.Path) -> None:
        self.target = target
        self.program = build / "bin" / f"{target.fuzzer}_fuzzer"
        self.folder = work / target.name
        self.totals = self.folder / "totals.json"
        self.seconds, self.executions = (
            json.loads(self.totals.read_text()) if self.totals.exists() else (0, 0)
        )

    def findings(self) -> list[pathlib.Path]:
        return sorted(self.folder.glob("findings/*"))

    def sow(self) -> None:
        """Gives the folder of seeds its files. Targets with the same seeds share it."""
        examples = self.target.examples()
        shared = self.folder.parent / "seeds" / hashlib.sha1(b"".join(examples)).hexdigest()
        if not shared.exists():
            shared.mkdir(parents=True)
            for number, example in enumerate(examples):
                (shared / str(number)).write_bytes(example)
        self.inputs = [self.folder / "corpus", shared]
        for part in "corpus", "findings":
            (self.folder / part).mkdir(parents=True, exist_ok=True)

    def run_once(self, seconds: float) -> None:
        """For 0 seconds, it only tries the inputs that there are."""
        flags = ["-timeout=0", "-report_slow_units=1000000", "-print_final_stats=1"]
        flags.append(f"-artifact_prefix={self.folder}/findings/")
        if not seconds:
            flags.append("-runs=0")
        if (words := pathlib.Path(__file__).with_name(f"{self.target.fuzzer}.dict")).exists():
            flags.append(f"-dict={words}")
        environment = {**os.environ, "CAIRN_FUZZ_READER": self.target.reader}
        log = self.folder / "log"
        with log.open("wb") as output:
            command = [str(self.program), *flags, *map(str, self.inputs)]
            process = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
            self.seconds += wait_within(process, seconds + 1 if seconds else HANG_SECONDS)
        text = log.read_text(errors="replace")
        self.executions += sum(map(int, re.findall(r"number_of_executed_units: (\d+)", text)))
        self.totals.write_text(json.dumps([self.seconds, self.executions]))
        if process.returncode == INTERRUPTED:
            raise KeyboardInterrupt
        if process.returncode != 0:
            log.rename(self.folder / "findings" / f"{time.time_ns()}.log")

    def failures(self) -> int:
        return sum(path.suffix == ".log" for path in self.findings())

    def run(self, seconds: float) -> "Campaign":
        if not seconds:
            self.run_once(0)
        while self.seconds < seconds and self.failures() < MOST_FINDINGS:
            self.run_once(seconds - self.seconds)
        return self

    def report(self) -> str:
        found = f"{self.failures()} findings in {self.folder}/findings" if self.failures() else ""
        return f"{self.target.name:20} {self.seconds:5.0f} s {self.executions:11,} runs  {found}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of targets; all if none is named")
    parser.add_argument("--build", type=pathlib.Path, default=seeds.ROOT / "build-fuzz")
    parser.add_argument("--work", type=pathlib.Path, help="BUILD/fuzz if not given")
    parser.add_argument("--seconds", type=float, default=600, help="0 only tries the seeds")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--status", action="store_true", help="print the totals, and run nothing")
    options = parser.parse_args()
    if unknown := set(options.names) - {target.name for target in TARGETS}:
        parser.error(f"no target is called {min(unknown)}; --status lists them")
    sources = {path.stem for path in pathlib.Path(__file__).parent.glob("*_fuzzer.cc")}
    if unlisted := sources - {f"{target.fuzzer}_fuzzer" for target in TARGETS}:
        parser.error(f"{min(unlisted)} is not in TARGETS")

    campaigns = [
        Campaign(target, options.build, options.work or options.build / "fuzz")
        for target in TARGETS
        if target.name in options.names or not options.names
    ]
    if options.status:
        print(*(campaign.report() for campaign in campaigns), sep="\n")
    else:
        for campaign in campaigns:
            campaign.sow()
        with concurrent.futures.ThreadPoolExecutor(options.jobs) as pool:
            for campaign in pool.map(Campaign.run, campaigns, itertools.repeat(options.seconds)):
                print(campaign.report(), flush=True)
    return int(any(campaign.failures() for campaign in campaigns))


if __name__ == "__main__":
    sys.exit(main())
