"""The base class of these tests, and the settings that they share."""
import shlex

from harness.testcase import SystemTest

# Plans may change, and a better one on the whole can lose a little on one short run.
MARGIN = 0.05
COSTS = {
    "wait": ("code_wait_s", "data_wait_s", "startup_s"),
    "round trips": ("round_trips",),
    "bytes": ("code_bytes", "data_bytes", "up_bytes"),
}

DATA_CACHE = ("--dcache", "4K", "--scache", "512")
CONSTANTS_CACHE = ("--dcache", "1K", "--dcache-for", "constants")
# Stand in a row of options for words that depend on the guest or on the test's folder.
TRAINED = "(trained)"
KEYED = "(keyed)"


class ReleaseTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.key = self.write("key", b"00112233445566778899aabbccddeeff")
        self.key.chmod(0o600)

    def spelt(self, options, case):
        words = {TRAINED: ["--train", shlex.join(case.train)], KEYED: ["--key-file", self.key]}
        return [word for option in options for word in words.get(option, [option])]

    def run_served(self, device, server, case, device_options, server_options):
        """One version's client runs right against another's server. Returns its counters."""
        with server.server(*case.options(), *self.spelt(server_options, case)) as addresses:
            run = device.client("--connect", addresses.devices, *self.spelt(device_options, case),
                                arguments=case.arguments)
        self.assert_result(run, case.result())
        return run.total

    def assert_no_worse(self, now, then):
        for cost, counters in COSTS.items():
            before, after = (sum(total[name] for name in counters) for total in (then, now))
            self.assertLessEqual(after, before * (1 + MARGIN), f"{cost}, which was {before}")

    def assert_none_gone(self, now, then):
        self.assertTrue(then, "the release shows no names, so nothing was checked")
        self.assertEqual(sorted(set(then) - set(now)), [], "these have gone")
