"""Runs the programs in CAIRN_BIN as a user would, each test in a folder of its own."""

import heapq
import http.client
import json
import os
import pathlib
import socket
import sqlite3
import subprocess
import tempfile
import time
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
BIN = pathlib.Path(os.environ.get("CAIRN_BIN", ROOT / "build" / "bin")).resolve()
TRIANGLE = "p sp 4 3\na 1 2 4\na 2 3 5\na 1 3 20\n"
PATIENCE = 120


def lines(*requests):
    return "".join((r if isinstance(r, str) else json.dumps(r)) + "\n" for r in requests)


def parsed(text):
    return [json.loads(line) for line in text.splitlines()]


def update(*changes):
    return {"op": "update", "changes": list(changes)}


def sql(path, statement):
    db = sqlite3.connect(path, timeout=PATIENCE)
    try:
        with db:
            return db.execute(statement).fetchall()
    finally:
        db.close()


def distances_from(path, source):
    """Dijkstra's algorithm on the rows of a database."""
    arcs = {}
    for u, v, cost, back in sql(path, "SELECT source, target, cost, reverse_cost FROM edges"):
        for tail, head, weight in (u, v, cost), (v, u, back):
            if weight is not None and weight >= 0:
                arcs.setdefault(tail, []).append((head, weight))
    found, queue = {}, [(0, source)]
    while queue:
        distance, v = heapq.heappop(queue)
        if v not in found:
            found[v] = distance
            for head, weight in arcs.get(v, []):
                heapq.heappush(queue, (distance + weight, head))
    return found


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError("it never came true")
        time.sleep(0.02)
    return result


class Client:
    """A connection that speaks lines."""

    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.reader = self.socket.makefile("rb")

    def send(self, *requests):
        self.socket.sendall(lines(*requests).encode())

    def receive(self):
        """None once the server has closed."""
        try:
            line = self.reader.readline()
        except ConnectionResetError:
            return None
        return json.loads(line) if line else None

    def ask(self, request):
        self.send(request)
        return self.receive()

    def close(self):
        self.reader.close()
        self.socket.close()


class Daemon:
    def __init__(self, case, *flags, db="g.db"):
        self.case = case
        self.log = case.folder / f"{db}.log"
        with open(self.log, "a") as log:
            self.process = case.start(
                "cairnd",
                f"--db={db}",
                "--listen=127.0.0.1:0",
                "--http=127.0.0.1:0",
                *flags,
                stderr=log,
            )
        line = self.process.stdout.readline()
        case.assertTrue(line, self.log.read_text())
        ready = json.loads(line)
        self.port, self.http_port = (int(ready[key].split(":")[1]) for key in ("listen", "http"))
        case.addCleanup(self.stop_if_running)

    def connect(self, port=None):
        client = Client(port or self.port)
        self.case.addCleanup(client.close)
        return client

    def http(self, path, body=None, method=None, **headers):
        """Gives the status, the body and the headers."""
        connection = http.client.HTTPConnection("127.0.0.1", self.http_port, timeout=PATIENCE)
        try:
            connection.request(method or ("GET" if body is None else "POST"), path, body, headers)
            response = connection.getresponse()
            return response.status, response.read().decode(), response.headers
        finally:
            connection.close()

    def json(self, path):
        status, body, _ = self.http(path)
        return status, json.loads(body)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop_if_running(self):
        if self.process.returncode is None:
            self.process.terminate()
            self.case.assertEqual(self.process.wait(PATIENCE), 0, self.log.read_text())


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)
        self.db = self.folder / "g.db"

    def run_program(self, program, *arguments, text="", status=0):
        result = subprocess.run(
            [BIN / program, *map(str, arguments)],
            input=text,
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=5 * PATIENCE,
        )
        self.assertEqual(result.returncode, status, result.stderr)
        self.assertNotIn("Sanitizer", result.stderr)
        return result

    def cairn(self, *arguments, **options):
        return self.run_program("cairn", *arguments, **options)

    def history(self, *arguments, **options):
        return self.run_program("cairn-history", "--db=g.db", *arguments, **options).stdout

    def start(self, program, *arguments, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL):
        path = BIN / program if program.startswith("cairn") else program
        process = subprocess.Popen(
            [path, *map(str, arguments)],
            cwd=self.folder,
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=stderr,
            encoding="utf-8",
        )
        self.addCleanup(self.reap, process)
        return process

    @staticmethod
    def reap(process):
        process.kill()
        process.wait()
        for pipe in process.stdin, process.stdout, process.stderr:
            try:
                pipe and pipe.close()
            except BrokenPipeError:
                pass  # The process is gone, and with it any use for what was still buffered.

    def load(self, text=TRIANGLE, *flags):
        (self.folder / "input").write_text(text)
        return self.cairn("import", "--db=g.db", "--replace", "input", *flags)

    def city(self, vertices=3000):
        self.cairn("generate", "graph", "--db=g.db", f"--vertices={vertices}")

    def stream(self, count, kind="moving"):
        return self.cairn(
            "generate", "stream", "--db=g.db", f"--kind={kind}", f"--queries={count}"
        ).stdout

    def query(self, text, *flags, **options):
        return parsed(self.cairn("query", "--db=g.db", *flags, text=text, **options).stdout)
