"""What the measuring scripts share: the built programs, and a folder to run them in."""

import contextlib
import json
import os
import pathlib
import subprocess
import tempfile
from collections.abc import Iterator
from typing import Any

BIN = pathlib.Path(os.environ.get("CAIRN_BIN", pathlib.Path(__file__).parents[2] / "build/bin"))
BIN = BIN.resolve()


def cairn(*arguments: object, text: str = "") -> str:
    result = subprocess.run(
        [str(BIN / "cairn"), *map(str, arguments)], input=text, text=True, capture_output=True
    )
    if result.returncode != 0:
        raise SystemExit(result.stderr)
    return result.stdout


def rows(text: str) -> list[dict[str, Any]]:
    return [json.loads(line) for line in text.splitlines()]


@contextlib.contextmanager
def scratch_folder() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        yield


@contextlib.contextmanager
def running(*command: object) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, text=True, stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def daemon(*flags: str) -> Iterator[tuple[int, int, int]]:
    """Gives its process id, its line port and its HTTP port."""
    with running(BIN / "cairnd", "--listen=127.0.0.1:0", "--http=127.0.0.1:0", *flags) as process:
        assert process.stdout
        ready = json.loads(process.stdout.readline())
        yield process.pid, int(ready["listen"].split(":")[1]), int(ready["http"].split(":")[1])


def data_folder() -> pathlib.Path:
    if "CAIRN_DATA" not in os.environ:
        raise SystemExit("Set CAIRN_DATA to the data folder; docs/development.md describes it.")
    return pathlib.Path(os.environ["CAIRN_DATA"]).resolve()
