"""Runs each release's end-to-end tests and its manual's examples against the programs in CAIRN_BIN.

    run.py [WORD...]    With words, only the parts whose names have one of them.

All must pass, except those of no_longer_hold.txt, which must fail.
"""

import concurrent.futures
import os
import pathlib
import re
import runpy
import subprocess
import sys
import tempfile
import time
import unittest
from collections.abc import Callable, Iterator

RELEASES = ["01e0a5f", "64e8614"]
HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BIN = pathlib.Path(os.environ.get("CAIRN_BIN", ROOT / "build" / "bin")).resolve()
TESTS = pathlib.Path("tests", "end_to_end")

# By the name of each test: what went wrong, or nothing.
Outcomes = dict[str, str]
Part = Callable[[pathlib.Path, pathlib.Path], Outcomes]


def cases_of(suite: unittest.TestSuite) -> Iterator[unittest.TestCase]:
    for test in suite:
        yield from cases_of(test) if isinstance(test, unittest.TestSuite) else [test]


def run_script(tree: pathlib.Path, script: pathlib.Path) -> Outcomes:
    """It imports the release's harness, so it needs a process of its own."""
    sys.path.insert(0, str(tree / TESTS))
    suite = unittest.defaultTestLoader.loadTestsFromName(script.stem)
    outcomes = {test.id(): "" for test in cases_of(suite)}
    result = suite.run(unittest.TestResult())
    for test, cause in result.errors + result.failures + result.skipped:
        outcomes[getattr(test, "test_case", test).id()] = cause or "It was skipped."
    return outcomes or {script.stem: "It has no tests."}


def run_page(tree: pathlib.Path, page: pathlib.Path) -> Outcomes:
    """In place of the release's test_docs.py, which would stop at the first example that fails."""
    run_examples = runpy.run_path(str(ROOT / TESTS / "manual.py"))["run_examples"]
    with tempfile.TemporaryDirectory() as folder:
        examples = run_examples(tree / page, pathlib.Path(folder), BIN)
        return {f"{page}:{line}": fault for line, fault in examples}


def run_library_example(tree: pathlib.Path, source: pathlib.Path) -> Outcomes:
    """With the release's own header, as a program that was built then finds today's library."""
    library = BIN.parent / "lib"
    include = next(tree.glob("**/include/cairn/cairn.h")).parents[1]
    commands: list[list[str | pathlib.Path]] = [
        [os.environ.get("CXX", "c++"), "-std=c++20", f"-I{include}", source, "-oroute",
         f"-L{library}", f"-Wl,-rpath,{library}", "-lcairn", "-pthread"],
        [BIN / "cairn", "generate", "graph", "--db=example.db"],
        ["./route", "example.db"],
    ]
    for command in commands:
        result = subprocess.run(command, cwd=tree, capture_output=True, text=True)
        if result.returncode != 0:
            return {str(source): f"{command[0]} exits with {result.returncode}: {result.stderr}"}
    return {str(source): "" if "without the first" in result.stdout else f"Got {result.stdout}"}


def is_todays(tree: pathlib.Path, script: pathlib.Path) -> bool:
    """Whether it and all that it imports are unchanged, and it reads no other file of its tree."""
    text = (tree / script).read_bytes()
    if not (ROOT / script).exists() or (ROOT / script).read_bytes() != text:
        return False
    if b"ROOT" in text and script.name != "harness.py":
        return False
    imports = re.findall(r"^\s*(?:from|import) (\w+)", text.decode(), re.M)
    modules = [TESTS / f"{name}.py" for name in imports]
    return all(is_todays(tree, module) for module in modules if (tree / module).exists())


def parts_of(tree: pathlib.Path) -> Iterator[tuple[Part, pathlib.Path]]:
    kinds: list[tuple[Part, str]] = [
        (run_script, f"{TESTS}/test_*.py"),
        (run_page, "README.md"),
        (run_page, "docs/*.md"),
        (run_library_example, "docs/example/*.cc"),
    ]
    for run, pattern in kinds:
        paths = sorted(path.relative_to(tree) for path in tree.glob(pattern))
        if not paths:
            sys.exit(f"release {tree.name} has no {pattern}")
        yield from ((run, path) for path in paths if path.name != "test_docs.py")


def timed(run: Part, tree: pathlib.Path, path: pathlib.Path) -> Outcomes:
    start = time.monotonic()
    outcomes = run(tree, path)
    if outcomes:
        passed = sum(not fault for fault in outcomes.values())
        seconds = time.monotonic() - start
        print(f"{tree.name} {path}: {passed} of {len(outcomes)} in {seconds:.0f} s", flush=True)
    return {f"{tree.name} {name}": fault for name, fault in outcomes.items()}


def run_releases(scratch: pathlib.Path, words: list[str]) -> Outcomes:
    jobs = []
    with concurrent.futures.ProcessPoolExecutor(2, max_tasks_per_child=1) as pool:
        for release in RELEASES:
            tree = scratch / release
            tree.mkdir()
            archive = subprocess.check_output(["git", "archive", release], cwd=ROOT)
            subprocess.run(["tar", "x"], input=archive, cwd=tree, check=True)
            for run, path in parts_of(tree):
                if words and not any(word in f"{release} {path}" for word in words):
                    continue
                if not words and run is run_script and is_todays(tree, path):
                    print(f"{release} {path}: the same as today's, which ctest runs", flush=True)
                else:
                    jobs.append(pool.submit(timed, run, tree, path))
    return {name: fault for job in jobs for name, fault in job.result().items()}


def read_list() -> set[str]:
    names = set()
    for line in (HERE / "no_longer_hold.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            fields = line.split(maxsplit=2)
            if len(fields) < 3:
                sys.exit(f"no_longer_hold.txt: give a release, a test and a reason: {line}")
            names.add(" ".join(fields[:2]))
    return names


def main(words: list[str]) -> int:
    os.environ.update(CAIRN_BIN=str(BIN), PYTHONDONTWRITEBYTECODE="1")
    listed = read_list()
    with tempfile.TemporaryDirectory() as scratch:
        outcomes = run_releases(pathlib.Path(scratch), words)
    if words:
        listed &= outcomes.keys()
    failed = {name for name, fault in outcomes.items() if fault}
    complaints = [f"{name} fails:\n{outcomes[name]}" for name in sorted(failed - listed)]
    for name in sorted(listed - failed):
        cause = "passes" if name in outcomes else "is no test that ran"
        complaints.append(f"{name} {cause}; take it out of no_longer_hold.txt")
    for complaint in complaints:
        print(f"\n{complaint}")
    print(f"{len(outcomes) - len(failed)} pass, and {len(failed & listed)} no longer hold")
    return int(bool(complaints) or not outcomes)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
