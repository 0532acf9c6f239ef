"""Runs the `console` and `pycon` blocks of a page of the manual."""

import os
import re
import subprocess
import sys


def run_examples(page, folder, programs):
    """Gives each example's line, and how it differs from what the page shows, if it does."""
    environment = {
        **os.environ,
        "PATH": f"{programs}:{os.environ['PATH']}",
        "LD_LIBRARY_PATH": programs.parent / "lib",
        "PYTHONPATH": programs.parent / "python",
    }
    text = page.read_text()

    def run(command, shown, at):
        result = subprocess.run(
            command, shell=True, cwd=folder, capture_output=True, text=True, env=environment
        )
        fits = result.returncode == int('"error"' in shown) and shown in ("", result.stdout)
        fault = f"$ {command}\n{shown}exits with {result.returncode}, and prints\n"
        return text.count("\n", 0, at) + 1, "" if fits else fault + result.stdout + result.stderr

    # A block under a line that ends in "`name`:" is that file.
    for name, body in re.findall(r"`([\w.]+)`:\n\n```(?:text|csv|xml)\n(.*?)```", text, re.S):
        (folder / name).write_text(body)
    for block in re.finditer(r"```console\n(.*?)```", text, re.S):
        for example in re.finditer(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block[1], re.M):
            yield run(*example.groups(), block.start(1) + example.start())
    for block in re.finditer(r"```pycon\n(.*?)```", text, re.S):
        (folder / "session.txt").write_text(block[1])
        yield run(f"'{sys.executable}' -m doctest session.txt", "", block.start(1))
