#!/usr/bin/env python3
"""cairnd on loopback with New York and the taxi stream, beside cairn query, nginx and NATS.

It needs wrk, nginx and nats-server.
"""

import contextlib
import pathlib
import re
import socket
import statistics
import subprocess
import threading
import time
from collections.abc import Callable

from programs import BIN, cairn, daemon, data_folder, running, scratch_folder

ROUNDS = 3

WRK_SCRIPT = """
local requests, at = {}, 0
function init()
  for line in io.lines("taxi.txt") do
    requests[#requests + 1] = wrk.format(nil, "/v1/route?from=" .. line:gsub(" ", "&to="))
  end
end
function request() at = at % #requests + 1; return requests[at] end
"""

NGINX = """
daemon off; worker_processes auto; pid nginx.pid; error_log stderr;
events { worker_connections 4096; }
http {
  access_log off; keepalive_requests 100000000; open_file_cache max=10;
  server { listen 127.0.0.1:%d; root www; }
}
"""


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as spare:
        return int(spare.getsockname()[1])


def connect(port: int) -> socket.socket:
    for _ in range(100):
        with contextlib.suppress(ConnectionRefusedError):
            return socket.create_connection(("127.0.0.1", port), 60)
        time.sleep(0.05)
    raise SystemExit(f"nothing listens on port {port}")


def pipelined(send: Callable[[], object], receive: Callable[[], bytes], count: int) -> float:
    """Answers a second, while `send` runs on another thread."""
    started = time.perf_counter()
    sender = threading.Thread(target=send)
    sender.start()
    left = count
    while left > 0:
        chunk = receive()
        assert chunk and b"error" not in chunk
        left -= chunk.count(b"}")
    sender.join()
    return count / (time.perf_counter() - started)


def over_tcp(port: int, stream: bytes) -> float:
    with connect(port) as link:
        return pipelined(
            lambda: link.sendall(stream), lambda: link.recv(1 << 20), stream.count(b"\n")
        )


def through_query(stream: bytes) -> float:
    pathlib.Path("long.txt").write_bytes(stream)
    summary = subprocess.run(
        [BIN / "cairn", "query", "--db=ny.db", "--state=own", "long.txt"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ).stderr
    found = re.search(r"in ([\d.]+) (m?)s", summary)
    assert found
    return stream.count(b"\n") / (float(found[1]) / (1000 if found[2] else 1))


def through_broker(port: int, lines: list[bytes], batch: int) -> float:
    """Keeps a bounded window of messages in flight, as a real producer would."""
    bodies = [b"".join(lines[i : i + batch]) for i in range(0, len(lines), batch)]
    window = max(16, 2000 // batch)
    started = time.perf_counter()
    with connect(port) as link:
        link.recv(1 << 16)
        link.sendall(b'CONNECT {"verbose":false}\r\nSUB replies 1\r\n')
        sent = answered = 0
        while answered < len(lines):
            due = bodies[sent : answered // batch + window]
            link.sendall(
                b"".join(
                    b"PUB cairn.query replies %d\r\n%s\r\n" % (len(body), body) for body in due
                )
            )
            sent += len(due)
            answered += link.recv(1 << 20).count(b"}")
    return len(lines) / (time.perf_counter() - started)


def wrk(port: int, connections: int) -> tuple[float, str]:
    report = subprocess.run(
        [
            "wrk",
            "-t1",
            f"-c{connections}",
            "-d3s",
            "--latency",
            "-s",
            "wrk.lua",
            f"http://127.0.0.1:{port}",
        ],
        capture_output=True,
        text=True,
    ).stdout
    assert "Non-2xx" not in report and "Socket errors" not in report, report
    rate = float(report.split("Requests/sec:")[1].split()[0])
    return rate, ", ".join(f"p{n} {time}" for n, time in re.findall(r" (50|99)% +(\S+)", report))


def compare(name: str, ours: Callable[[], float], theirs: Callable[[], float]) -> None:
    pairs = [(ours(), theirs()) for _ in range(ROUNDS)]
    print(
        f"{name}: {statistics.median(a for a, _ in pairs):,.0f} a second, "
        f"{statistics.median(a / b for a, b in pairs):.2f} times the other's",
        flush=True,
    )


def main(data: pathlib.Path) -> None:
    cairn("import", "--db=ny.db", data / "roads/USA-road-t.NY.gr.gz")
    taxi = (data / "streams/ny-taxi.txt").read_bytes()
    pathlib.Path("www/v1").mkdir(parents=True)
    pathlib.Path().chmod(0o755)
    nginx_port, nats_port = free_port(), free_port()
    for name, text in [
        ("taxi.txt", taxi.decode()),
        ("wrk.lua", WRK_SCRIPT),
        ("nginx.conf", NGINX % nginx_port),
        ("www/v1/route", '{"from":141585,"to":140233,"distance":19609}\n'),
    ]:
        pathlib.Path(name).write_text(text)

    with (
        running("/usr/sbin/nginx", "-p", pathlib.Path.cwd(), "-c", "nginx.conf"),
        running("/usr/sbin/nats-server", "-js", "-sd", ".", "-a", "127.0.0.1", "-p", nats_port),
        connect(nats_port),
        daemon("--db=ny.db", f"--nats=nats://127.0.0.1:{nats_port}") as (_, port, http),
    ):
        compare(
            "pipelined TCP, beside cairn query",
            lambda: over_tcp(port, taxi * 25),
            lambda: through_query(taxi * 25),
        )
        compare(
            "HTTP with 64 connections, beside nginx",
            lambda: wrk(http, 64)[0],
            lambda: wrk(nginx_port, 64)[0],
        )
        for connections in 1, 64, 1000:
            print(
                "HTTP with %d connections: %.0f a second, %s"
                % (connections, *wrk(http, connections))
            )
        for batch, repeats in (1, 3), (500, 25):
            compare(
                f"NATS with {batch} a message, beside TCP",
                lambda: through_broker(nats_port, taxi.splitlines(True) * repeats, batch),
                lambda: over_tcp(port, taxi * 25),
            )


if __name__ == "__main__":
    folder = data_folder()
    with scratch_folder():
        main(folder)
