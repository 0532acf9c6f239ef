"""Replicas on a hub, and behind its leaf node."""

import json
import time
import unittest

from broker import STREAM, BrokerCase, cost, spare_port, troubles
from harness import Daemon, eventually

LEAF_JETSTREAM = "jetstream { store_dir: leaf }"


class Leaves(BrokerCase):
    def setUp(self):
        super().setUp()
        self.link_port, self.leaf_port = spare_port(), spare_port()

    def configured(self, name, text, port):
        (self.folder / name).write_text(text)
        return self.broker("-c", name, port=port, storage=())

    def hub(self, domain="domain: hub"):
        text = f"jetstream {{\nstore_dir: hub\n{domain}\n}}\n"
        text += f'leafnodes {{ listen: "127.0.0.1:{self.link_port}" }}\n'
        return self.configured("hub.conf", text, self.port)

    def leaf(self, text="", linked=True):
        if linked:
            remote = f'{{ url: "nats-leaf://127.0.0.1:{self.link_port}" }}'
            text += f"\nleafnodes {{ remotes: [{remote}] }}\n"
        leaf = self.configured("leaf.conf", text, self.leaf_port)
        if linked:
            self.await_link()
        return leaf

    def await_link(self):
        """Until a message gets from the hub to the leaf."""
        hub, leaf = self.nats(), self.nats(self.leaf_port)
        leaf.socket.sendall(b"SUB link 2\r\n")

        def arrived():
            hub.socket.sendall(b"PUB link 0\r\n\r\n")
            leaf.socket.sendall(b"PING\r\n")
            seen = b""
            while not seen.endswith(b"PONG\r\n"):
                line = leaf.reader.readline()
                self.assertTrue(line)
                seen += line
            return b"MSG link" in seen

        eventually(arrived)

    def behind_leaf(self, name, *flags):
        return self.replica(name, f"--nats=nats://127.0.0.1:{self.leaf_port}", *flags)

    def leaf_api(self, verb, body=""):
        return self.nats(self.leaf_port).request(f"$JS.API.STREAM.{verb}.cairn_updates", body)[0]

    def test_the_domain_leads_to_the_hubs_stream(self):
        hub, leaf = self.hub(), self.leaf()
        far = self.behind_leaf("far.db", "--nats_domain=hub", "--nats_stale_seconds=1")
        near = self.replica("near.db")
        self.assertEqual(far.connect().ask(cost(8)), {"version": 1})
        self.await_answer(near, 8, 1)

        self.halt(leaf)
        self.publish(cost(7))
        self.await_trouble(far, "stale")
        self.leaf(LEAF_JETSTREAM)  # One of its own does no harm.
        self.await_answer(far, 7, 2)
        self.await_ready(far)

        self.halt(hub)
        self.await_trouble(far, "stale")
        self.assertEqual(far.connect().ask(cost(1))["error"]["code"], "storage")
        self.hub()
        self.await_ready(far)
        self.assertEqual(far.connect().ask(cost(6)), {"version": 3})
        self.await_answer(near, 6, 3)
        self.await_ready(near)
        self.assertIn("error", self.leaf_api("INFO"))

    def test_the_log_says_what_to_configure(self):
        hub = self.hub(domain="")
        self.leaf()
        near = self.replica("near.db")
        self.publish(cost(8))
        without = self.behind_leaf("without.db")
        self.await_log(without, "if it is a leaf node, give its hub's JetStream a domain")
        named = self.behind_leaf("named.db", "--nats_domain=hub")
        self.await_log(named, 'no broker answers for the JetStream domain "hub"')
        self.await_trouble(named, "stale")
        self.halt(hub)
        self.hub()
        for replica in named, near:
            self.await_answer(replica, 8, 1)
            self.await_ready(replica)
        self.await_trouble(without, "stale")
        flags = "--db=g.db", self.url, "--nats_domain=a.b", "--listen=none", "--http=none"
        self.assertIn("--nats_domain has", self.run_program("cairnd", *flags, status=2).stderr)

    def test_no_second_stream_is_made_beside_running_replicas(self):
        self.hub()
        self.leaf(LEAF_JETSTREAM)
        near = self.replica("near.db")
        far = self.behind_leaf("far.db", "--nats_stale_seconds=0")
        self.await_trouble(far, "split")
        self.await_log(far, "--nats_domain")
        self.assertIn("error", self.leaf_api("INFO"))
        self.assertEqual(near.connect().ask(cost(8)), {"version": 1})
        self.assertEqual(troubles(near), [])

    def test_two_streams_that_meet_after_a_reconnection(self):
        self.hub()
        leaf = self.leaf(LEAF_JETSTREAM, linked=False)
        near, far = self.replica("near.db"), self.behind_leaf("far.db")
        self.assertEqual(near.connect().ask(cost(8)), {"version": 1})
        self.assertEqual(far.connect().ask(cost(2)), {"version": 1})
        self.assertEqual(far.connect().ask(cost(3)), {"version": 2})
        self.halt(leaf)
        leaf = self.leaf(LEAF_JETSTREAM)
        for replica, age in (near, "a younger"), (far, "an older"):
            self.await_trouble(replica, "split")
            self.await_log(replica, f"follows {age} stream of the same name")
            self.assertIn("was not made", replica.connect().ask(cost(1))["error"]["message"])
        eventually(lambda: self.ask_the_group() is None)

        # Without the link, only one side is ready again.
        self.halt(leaf)
        leaf = self.leaf(LEAF_JETSTREAM, linked=False)
        self.await_ready(near)
        time.sleep(1.5)  # The other's last hearing may be a second later.
        self.assertEqual(troubles(far), ["split"])

        # As the manual mends it.
        far.stop_if_running()
        self.halt(leaf)
        self.leaf(LEAF_JETSTREAM)
        far = self.behind_leaf(self.copy("mended.db", "near.db"), "--nats_domain=hub")
        self.assertIn("a second stream", far.connect().ask(cost(7))["error"]["message"])
        self.assertNotIn("error", self.leaf_api("DELETE"))
        self.assertEqual(far.connect().ask(cost(6)), {"version": 3})
        for replica in near, far:
            self.await_answer(replica, 6, 3)
            self.await_ready(replica)

    def test_two_streams_without_an_origin(self):
        self.hub()
        self.leaf(LEAF_JETSTREAM)
        self.stream_api("CREATE", **STREAM)
        self.assertNotIn("error", self.leaf_api("CREATE", json.dumps(STREAM)))
        replicas = self.replica("near.db"), self.behind_leaf("far.db")
        self.publish(cost(8))
        for replica in replicas:
            self.await_trouble(replica, "split")

    def test_a_user_who_may_not_reach_the_other_replicas(self):
        denied = '{ deny: "cairn.replicas" }'
        rights = f"permissions: {{ publish: {denied}, subscribe: {denied} }}"
        users = f"authorization {{ users: [{{ user: me, password: pw, {rights} }}] }}"
        self.configured("hub.conf", f"jetstream {{ store_dir: hub }}\n{users}", self.port)
        replica = Daemon(self, f"--nats=nats://me:pw@127.0.0.1:{self.port}")
        self.await_log(replica, "cairn.replicas")
        self.await_ready(replica)
        self.assertEqual(replica.connect().ask(cost(8)), {"version": 1})


if __name__ == "__main__":
    unittest.main()
