"""No client of the daemon holds up the others: not one that has gone, nor one that asks much."""

import json
import re
import select
import socket
import struct
import unittest

from harness import Case, Daemon, eventually, lines, parsed, sql, update

VERTICES = 60_000
FAR_APART = [1 + i * 23_557 % VERTICES for i in range(2000)]
MATRIX = {"op": "matrix", "sources": FAR_APART, "targets": FAR_APART}
SMALL_BUT_LONG = {"from": 1, "to": 1, "shortest": 2}


def post(*requests, version="1.1"):
    body = lines(*requests)
    head = f"POST /v1/query HTTP/{version}\r\nHost: localhost\r\nContent-Length: {len(body)}"
    return f"{head}\r\n\r\n{body}"


def get(path):
    return f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n"


class Fairness(Case):
    """One thread for each queue, and no index, so a large question takes thousands of searches."""

    def setUp(self):
        super().setUp()
        self.city(VERTICES)
        self.daemon = Daemon(self, "--threads=1", "--engine=dijkstra")

    def metric(self, name):
        text = self.daemon.http("/metrics")[1]
        return float(re.search(rf"^cairn_{re.escape(name)} (\S+)", text, re.M)[1])

    def send(self, text):
        is_http = text.startswith(("GET", "POST"))
        client = self.daemon.connect(self.daemon.http_port if is_http else None)
        client.socket.sendall(text.encode())
        return client

    def block_long_queue(self, text=lines(MATRIX)):
        """Gives a client whose request runs, and one whose request waits."""
        clients = [self.send(text), self.send(text)]
        eventually(lambda: self.metric("queue_depth") == 1)
        return clients

    def answered(self):
        ops = "route", "matrix", "closest"
        return sum(self.metric(f'requests_total{{op="{op}"}}') for op in ops)

    def test_work_ends_with_its_client(self):
        points = dict(sql(self.db, "SELECT id, printf('%.5f,%.5f', x, y) FROM vertices"))
        coordinates = ";".join(points[v] for v in FAR_APART[:1000])
        via = {"from": 1, "to": 2, "via": FAR_APART[:1000]}
        questions = [
            MATRIX,
            {**MATRIX, "avoid_edges": [1]},
            {**MATRIX, "depart": 0},
            {**MATRIX, "sum": ["length"]},
            {"op": "closest", "to": 1, "sources": FAR_APART, "depart": 0},
            via,
        ]
        texts = [lines(question) for question in questions] + [
            lines(*[MATRIX] * 10),  # More than the daemon reads ahead.
            post(MATRIX),
            post(via, version="1.0"),
            get("/v1/route?from=1&to=2&via=" + ";".join(map(str, via["via"]))),
            get(f"/route/v1/driving/{coordinates}"),
            get(f"/table/v1/driving/{coordinates}"),
        ]
        for reset in False, True:
            for text in texts:
                before = self.answered()
                for client in self.block_long_queue(text):
                    linger = struct.pack("ii", reset, 0)
                    client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
                    client.close()
                self.assertEqual(self.daemon.connect().ask(SMALL_BUT_LONG)["distance"], 0)
                self.assertEqual(self.answered(), before + 1, (reset, text[:40], text[-40:]))

    def test_abandoned_requests_leave_the_queue_but_updates_are_made(self):
        self.block_long_queue()
        changes = [update({"edge": 1, "cost": cost}) for cost in (1, 2, 3)]
        texts = [get("/v1/history"), get("/v1/report")]
        texts += [lines(MATRIX, *changes), post(MATRIX, *changes)]
        clients = [self.send(text) for text in texts]
        eventually(lambda: self.metric("queue_depth") == 1 + len(clients))
        for client in clients:
            client.close()
        eventually(lambda: self.metric("graph_version") == 6 and self.metric("queue_depth") == 1)
        self.assertEqual(self.answered(), 0)

    def test_a_client_that_only_stops_sending_gets_its_answers(self):
        blockers = self.block_long_queue()
        wide = {**MATRIX, "sources": [1], "targets": [1] * 400}
        many = ["1 1"] * 20_000  # Their answers start a stream.
        texts = [
            lines(SMALL_BUT_LONG, wide),
            get("/v1/route?from=1&to=1&shortest=2"),
            post(SMALL_BUT_LONG),
            post(*many, SMALL_BUT_LONG),
            post(*many, SMALL_BUT_LONG, version="1.0"),
        ]
        clients = [self.send(text) for text in texts]
        received = []
        for client, text in zip(clients, texts):
            client.socket.shutdown(socket.SHUT_WR)
            # Its request still waits, so the last of these bytes has been sent ahead.
            data = b""
            while not re.search(rb"(\A[{H]|\r\n0|}\n{)\Z", data[-4:]) or (
                len(text) > 10_000 and data.count(b"}\n") < len(many)
            ):
                data += client.socket.recv(1 << 20)
            received.append(data)
        for client in blockers:
            client.close()
        whole = [(data + client.reader.read()).decode() for data, client in zip(received, clients)]
        right = {"from": 1, "to": 1, "distance": 0, "others": []}
        self.assertEqual(parsed(whole[0]), [right, {"distances": [[0] * 400]}])
        for text, count in zip(whole[1:], (0, 0, len(many), len(many))):
            head, body = text.split("\r\n\r\n", 1)
            self.assertTrue(head.startswith("HTTP/1.1 200 "), head)
            if "chunked" in head:
                *parts, _ = body.split("\r\n")
                self.assertEqual([int(x, 16) for x in parts[::2]], list(map(len, parts[1::2])))
                body = "".join(parts[1::2])
            self.assertEqual(parsed(body), [{"from": 1, "to": 1, "distance": 0}] * count + [right])

    def test_a_short_request_that_turns_out_long_moves_over(self):
        stops = FAR_APART[:25]
        route = {"from": stops[0], "to": stops[-1], "via": stops[1:-1], "avoid_edges": [1]}
        table = {**MATRIX, "sources": FAR_APART[:50], "targets": FAR_APART[:50]}
        blockers = self.block_long_queue()
        via = ";".join(map(str, route["via"]))
        url = f"/v1/route?from={stops[0]}&to={stops[-1]}&via={via}&avoid_edges=1"
        clients = [self.send(text) for text in (lines(route), lines(table), get(url))]
        self.assertIn("distance", self.daemon.connect().ask({"from": 1, "to": 3, "via": [2]}))
        eventually(lambda: self.metric("queue_depth") == 4)
        self.assertFalse(select.select([client.socket for client in clients], [], [], 0)[0])
        for client in blockers:
            client.close()
        right = self.query(lines(route, table), "--state=none")
        self.assertEqual([client.receive() for client in clients[:2]], right)
        while clients[2].reader.readline().strip():
            pass
        self.assertEqual(json.loads(clients[2].reader.readline()), right[0])


if __name__ == "__main__":
    unittest.main()
