"""A device that reconnects keeps its tcache, if the server still has the plan that filled it."""
import unittest

import manifest
from harness import paths, programs, settings, ticks
from harness.exchange import Exchange, run_with_faults
from harness.proxy import DOWN, Cut, Flip, Proxy
from harness.testcase import SystemTest

SENSOR = paths.workload("sensor")
DAY = ("7", "1440")
TRAINED = ("--train", "100 2880")
FIFO = ("--scheme", "fifo")
# On a link that takes no time they cut no exchange, and the node is asleep for nearly all of them.
HOURLY_OUTAGES = [f"--outage={hour * 3600 + 10}s+1s" for hour in range(24)]
UNWINDING = manifest.guest("unwinding", "3", "0")


class ResumingTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.key = ("--key-file", self.write("key", b"5a" * 16))


class AfterSleep(ResumingTest):
    def run_both_ways(self, planning, options):
        with programs.Server(SENSOR, *planning) as server:
            device = ("--connect", server.address, "--link", "none", *options)
            steady = programs.client(*device, arguments=DAY)
            broken = programs.client(*device, *HOURLY_OUTAGES, arguments=DAY)
        self.assert_result(broken, (steady.stdout, 0))
        self.assertGreater(broken.total["reconnects"], 1)
        return steady.total, broken.total

    def test_nothing_is_sent_twice_where_the_server_keeps_no_history(self):
        def check(planning, options):
            steady, broken = self.run_both_ways(planning, ("--cache", "12K", *options))
            for name in ("misses", "code_bytes", "evictions", "store_hits", "instructions"):
                self.assertEqual(broken[name], steady[name], name)

        self.check_each(check, [
            (FIFO, ()), (FIFO + self.key, self.key), (FIFO, ("--dcache", "2K", "--scache", "1K")),
            (FIFO, ("--store", "256K")), (FIFO + self.key, ("--store", "256K", *self.key)),
            (("--scheme", "victim"), ()), (("--scheme", "generational"), ()),
            (("--scheme", "hcc-fifo", "--l2", "8K"), ())])

    def test_little_is_sent_twice_under_a_trained_plan(self):
        def check(cache):
            steady, broken = self.run_both_ways(TRAINED, ("--cache", cache))
            self.assertLess(broken["code_bytes"], 1.1 * steady["code_bytes"])

        self.check_each(check, [("4K",), ("10K",)])


class AfterBadReplies(ResumingTest):
    def test_only_the_unproven_code_goes(self):
        """The cache is large enough never to wrap."""
        planning = (*FIFO, *self.key)
        options = ("--cache", "64K", *self.key)
        with programs.Server(UNWINDING.program, *planning) as server:
            honest = Exchange(server, *options, arguments=UNWINDING.arguments)
            end = honest.link.sent[DOWN]
            offsets = range(end - len(honest.replies[-1]), end)
            faults = [Cut(DOWN, at) for at in offsets] + [Flip(DOWN, at, 0x20) for at in offsets]
            runs = list(run_with_faults(server, faults, *options, arguments=UNWINDING.arguments))
        extra_misses = []
        for _, device, output in runs:
            self.assertEqual((output, device["exit_status"]), UNWINDING.result(), device)
            extra_misses.append(device["misses"] - honest.run.total["misses"])
        self.assertEqual(set(extra_misses[:len(offsets)]), {1})
        # A forged field, such as one that resizes the buffers, may cost all of the code.
        self.assertGreater(extra_misses.count(1), 0.9 * len(faults))
        self.assertGreaterEqual(min(extra_misses), 1)

    def test_spoilt_replies_in_a_full_cache_under_each_scheme(self):
        def check(scheme):
            options = ("--cache", settings.SMALLEST, *self.key)
            with programs.Server(UNWINDING.program, *scheme.options(UNWINDING.train),
                                 *self.key) as server:
                honest = Exchange(server, *options, arguments=UNWINDING.arguments)
                end = honest.link.sent[DOWN]
                offsets = range(honest.startup_bytes, min(end, 40000), min(end, 40000) // 12 + 1)
                faults = [Flip(DOWN, at, 1 << at % 8) for at in offsets]
                for run, device, output in run_with_faults(server, faults, *options,
                                                           arguments=UNWINDING.arguments):
                    self.assertEqual((output, device["exit_status"]), UNWINDING.result(), run)

        self.check_each(check, [(scheme,) for scheme in settings.some_schemes(self.id())])


class OnAnotherServer(ResumingTest):
    def move_at_the_last_miss(self, planning, other_planning, *options):
        """Returns the replies of the other server."""
        options = ("--cache", "16K", *options)
        with programs.Server(UNWINDING.program, *planning) as first, \
                programs.Server(UNWINDING.program, *other_planning) as second:
            def move():
                proxy.port = second.port

            honest = Exchange(first, *options, arguments=UNWINDING.arguments)
            with Proxy(first.port, [Cut(DOWN, honest.link.sent[DOWN] - 1, move)]) as proxy:
                run = programs.client("--connect", proxy.address, *options,
                                      arguments=UNWINDING.arguments)
        self.assert_result(run, UNWINDING.result())
        self.assertEqual(run.total["reconnects"], 1)
        return proxy.device_links[1].messages(DOWN)

    def test_a_replica_sends_no_welcome(self):
        for planning in (FIFO, ("--train", "0")):
            with self.subTest(planning):
                replies = self.move_at_the_last_miss(planning, planning)
                self.assertEqual(replies[0], b"\x03\xb8\x01\x01")  # `resumes`

    def test_another_plan_starts_with_a_welcome(self):
        for other in (("--train", "0"), (*FIFO, "--partition", "block"), ("--scheme", "victim")):
            with self.subTest(other):
                replies = self.move_at_the_last_miss(FIFO, other)
                self.assertGreater(len(replies[0]), 40)

    def test_another_plan_replaces_what_a_store_has_filled(self):
        replies = self.move_at_the_last_miss(FIFO, (*FIFO, "--partition", "block"),
                                             "--store", "128K")
        self.assertGreater(len(replies[1]), 100)  # the start of the new release


class WithHandlers(ResumingTest):
    def test_ticks_stay_on_time_through_an_outage_and_a_new_connection(self):
        options = (ticks.NODE, *ticks.SENSOR, "--cache", "8K", "--train", "windows=20",
                   "--link", "ble", "--duration", "8s", *self.key)
        steady = programs.client(*options)
        broken = programs.client(*options, "--outage", "1s+2s", "--outage", "4s+100ms")
        self.assertGreater(broken.total["outage_wait_s"], 0)
        self.assertGreater(broken.total["reconnects"], 0)
        # A round trip on this link takes 30 ms.
        self.assertLess(broken.total["worst_latency_s"],
                        max(0.001, 2 * steady.total["worst_latency_s"]))


if __name__ == "__main__":
    unittest.main()
