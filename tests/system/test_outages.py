"""--outage and --reboot-every, on the virtual clock."""
import csv
import socket
import unittest

import manifest
from harness import paths, programs, ticks
from harness.proxy import HOST
from harness.testcase import SystemTest

SENSOR = paths.workload("sensor")
HOURS = ("7", "240")  # the node's seed, and four hours of wakes
PAGING = ("--scheme", "fifo", "--cache", "2K")
DATA_CACHE = ("--dcache", "2K", "--scache", "1K")
TINY = manifest.TINY


class OutageTest(SystemTest):
    def assert_times_add_up(self, run):
        for device in run.devices:
            waits = sum(device[name] for name in ("code_wait_s", "data_wait_s", "startup_s",
                                                  "store_wait_s", "outage_wait_s", "sleep_s"))
            busy = (device["cycles"] + device["handler_instructions"]) / run.report["cpu_hz"]
            self.assertAlmostEqual(device["time_s"], waits + busy, places=5)


class Outages(OutageTest):
    def test_a_device_waits_to_start(self):
        plain = programs.client(TINY.program)
        run = programs.client(TINY.program, "--outage", "0+90s")
        self.assert_result(run, TINY.result())
        self.assertEqual(run.total["outage_wait_s"], 90)
        self.assertGreaterEqual(run.total["longest_stall_s"], 90)
        self.assertAlmostEqual(run.total["time_s"], plain.total["time_s"] + 90, places=6)
        self.assertEqual(run.total["reconnects"], 0)
        self.assertRegex(run.stderr, r"Outages +\S.* waiting for the link")
        searching_j = run.report["energy"]["radio_j"] - plain.report["energy"]["radio_j"]
        self.assertAlmostEqual(searching_j, 90 * 150e-6, places=5)

    def test_outages_that_touch_are_one(self):
        run = programs.client(TINY.program, "--outage", "20s+10s", "--outage", "0+15s",
                              "--outage", "10s+10s", "--outage", "1h+1h")
        self.assertEqual(run.total["outage_wait_s"], 30)

    def test_the_wait_ends_with_the_duration(self):
        run = programs.client(TINY.program, "--outage", "0+1h", "--duration", "10s")
        self.assert_result(run, (b"", 0))
        self.assertEqual(run.devices[0]["stop_reason"], "duration")
        self.assertEqual((run.total["time_s"], run.total["round_trips"]), (10, 0))

    def test_an_exchange_is_lost_wherever_it_is_cut(self):
        key = ("--key-file", self.write("key", b"5a" * 16))

        def check(*options):
            with programs.Server(TINY.program, "--scheme", "fifo", *(key if key[0] in options
                                                                     else ())) as server:
                device = ("--connect", server.address, *options)
                whole_s = programs.client(*device).total["time_s"]
                for part in range(1, 12):
                    run = programs.client(*device, "--outage", f"{whole_s * part / 12:.6f}s+5s")
                    self.assert_result(run, TINY.result())
                    self.assertAlmostEqual(run.total["outage_wait_s"], 5, places=2)
                    self.assertEqual(run.total["reconnects"], 1)
                    self.assert_times_add_up(run)

        self.check_each(check, [(), key, DATA_CACHE, ("--loss", "30")])

    def test_an_outage_that_a_device_sleeps_through_costs_only_its_connection(self):
        options = (SENSOR, *PAGING, "--link", "none")
        plain = programs.client(*options, arguments=HOURS)
        run = programs.client(*options, "--outage", "610s+5s", arguments=HOURS)
        self.assertEqual(run.stdout, plain.stdout)
        self.assertEqual((run.total["outage_wait_s"], run.total["reconnects"]), (0, 1))

    def test_the_timeline_spreads_the_wait(self):
        timeline = self.scratch / "timeline.csv"
        programs.client(TINY.program, "--outage", "0+25s", "--timeline", timeline,
                        "--interval", "10s")
        with timeline.open() as rows:
            self.assertEqual([float(row["outage_wait_s"]) for row in csv.DictReader(rows)],
                             [10, 10, 5])

    def test_a_fleet_on_a_shared_link_repeats_exactly(self):
        options = (TINY.program, "--scheme", "fifo", "--shared-link", "--link", "9600bps,10ms",
                   "--outage", "2s+1min", "--outage", "64s+1s")
        first, second = (programs.fleet(24, *options) for _ in range(2))
        self.assertEqual(first.devices, second.devices)
        self.assertEqual(set(first.outputs.values()), {TINY.result().stdout})
        self.assert_times_add_up(first)
        for device in first.devices:
            self.assertAlmostEqual(device["outage_wait_s"], 61, places=1)

    def test_pinned_handlers_run_through_an_outage(self):
        run = programs.client(ticks.NODE, *ticks.SENSOR, "--cache", "6K", "--train", "windows=20",
                              "--link", "ble", "--outage", "3s+4s", "--duration", "8s")
        self.assertGreater(run.total["outage_wait_s"], 3)
        self.assertLess(run.total["worst_latency_s"], 1)
        self.assert_times_add_up(run)

    def test_bad_values(self):
        for value, message in [("2h", "START\\+LENGTH"), ("2h+0", "zero"), ("x+1s", "not a time"),
                               ("1s+", "2h\\+30min"), ("36000d+36000d", "limit")]:
            with self.subTest(value):
                self.assert_refused(programs.client(TINY.program, "--outage", value), "--outage",
                                    message, statuses=[programs.USAGE_ERROR])

    def test_shards_with_other_cuts_are_not_merged(self):
        for option, values in [("--outage", ("0+1s", "0+2s")), ("--reboot-every", ("1h", "2h"))]:
            reports = [self.scratch / f"{shard}.json" for shard in range(2)]
            for shard, value in enumerate(values):
                programs.run(paths.CLIENT, TINY.program, "--devices", 2, "--shard", f"{shard}/2",
                             option, value, "--json", reports[shard])
            self.assert_refused(programs.planner("merge", *reports), option)


class Reboots(OutageTest):
    def test_each_boot_is_a_first_one(self):
        def check(*options):
            once = programs.client(SENSOR, *options, "--duration", "1000s")
            run = programs.client(SENSOR, *options, "--duration", "3000s",
                                  "--reboot-every", "1000s")
            self.assert_result(run, (3 * once.stdout, 0))
            self.assertEqual((run.total["reboots"], run.total["reconnects"]), (2, 0))
            for name in ("instructions", "misses", "code_bytes", "data_bytes", "write_backs"):
                self.assertEqual(run.total[name], 3 * once.total[name], name)
            self.assertEqual(run.total["ram_bytes"], once.total["ram_bytes"])
            self.assertAlmostEqual(run.total["time_s"], 3000, places=5)

        self.check_each(check, [("--native",), ("--cache", "16K"), ("--cache", "16K", *DATA_CACHE),
                                ("--cache", "8K", "--scheme", "hcc-fifo")])

    def test_the_timer_of_a_guest_with_handlers_starts_afresh(self):
        def check(*options):
            node = (ticks.NODE, *ticks.SENSOR, *options)
            once = programs.client(*node, "--duration", "2s")
            run = programs.client(*node, "--duration", "6s", "--reboot-every", "2s")
            self.assertEqual(run.devices[0]["stop_reason"], "duration", run)
            self.assertAlmostEqual(run.total["interrupts"] / once.total["interrupts"], 3, places=1)

        self.check_each(check, [("--native",), ("--cache", "32K", "--link", "none")])

    def test_the_run_ends_when_the_guest_exits(self):
        run = programs.client(TINY.program, "--reboot-every", "1min", "--outage", "0+150s")
        self.assert_result(run, TINY.result())
        self.assertEqual((run.total["reboots"], run.total["outage_wait_s"]), (2, 150))
        self.assertEqual(run.total["longest_stall_s"], 60)

    def test_a_reboot_cuts_a_start_up_on_a_shared_link(self):
        options = (SENSOR, *PAGING, "--shared-link", "--reboot-every", "1s", "--duration", "4500ms")
        first, second = (programs.fleet(8, *options) for _ in range(2))
        self.assertEqual(first.devices, second.devices)
        self.assertEqual({device["reboots"] for device in first.devices}, {4})
        self.assert_times_add_up(first)


class Stores(OutageTest):
    def setUp(self):
        super().setUp()
        self.server = self.enterContext(programs.Server(SENSOR, "--scheme", "fifo"))
        self.store = ("--cache", "4K", "--store", "256K", "--store-dir", self.scratch / "flash")

    def boot(self, *options, arguments=HOURS, address=None):
        return programs.client("--connect", address or self.server.address, *self.store, *options,
                               arguments=arguments)

    def test_a_filled_store_runs_through_an_outage(self):
        first = self.boot()
        run = self.boot("--outage", "0+10d")
        self.assert_result(run, (first.stdout, 0))
        self.assertEqual((run.total["outage_wait_s"], run.total["round_trips"]), (0, 0))

    def test_a_filled_store_runs_with_no_server(self):
        first = self.boot()
        with socket.socket() as deaf:
            deaf.bind((HOST, 0))
            # A device that tried for this long would outlast the test's time-out.
            run = self.boot("--retry-for", "1h", address=f"{HOST}:{deaf.getsockname()[1]}")
        self.assert_result(run, (first.stdout, 0))
        self.assertEqual(run.total["round_trips"], 0)

    def test_an_outage_in_the_hello_does_not_stop_it(self):
        first = self.boot()
        run = self.boot("--outage", "10ms+10d")
        self.assert_result(run, (first.stdout, 0))
        self.assertEqual((run.total["outage_wait_s"], run.total["round_trips"]), (0, 1))

    def test_a_store_that_lacks_something_waits(self):
        self.boot("--max-instructions", "20000")
        run = self.boot("--outage", "0+1h")
        self.assert_result(run, (programs.client(SENSOR, "--native", arguments=HOURS).stdout, 0))
        self.assertAlmostEqual(run.total["outage_wait_s"], 3600, delta=1)
        self.assertLess(run.total["outage_wait_s"], 3600, "it did not start from its store")
        self.assertGreaterEqual(run.total["longest_stall_s"], run.total["outage_wait_s"])
        self.assertRegex(run.stderr, "Outages")
        self.assert_times_add_up(run)

    def test_an_empty_store_waits(self):
        self.assertEqual(self.boot("--outage", "0+1h").total["outage_wait_s"], 3600)

    def test_a_reboot_sends_nothing_again(self):
        device = ("--connect", self.server.address, "--cache", "4K", "--store", "256K")
        once = programs.client(*device, "--duration", "1000s")
        run = programs.client(*device, "--duration", "3000s", "--reboot-every", "1000s")
        self.assert_result(run, (3 * once.stdout, 0))
        self.assertEqual(run.total["misses"], once.total["misses"])
        self.assertEqual(run.total["round_trips"], once.total["round_trips"] + 2)

    def test_reboots_that_cut_writes_leave_a_store_that_runs(self):
        """On this link nearly all of the time goes on writing."""
        expected = programs.client(SENSOR, "--native", arguments=HOURS).stdout

        def check(period_ms):
            store = ("--connect", self.server.address, "--link", "none", "--store", "32K",
                     "--store-dir", self.scratch / str(period_ms))
            cut = programs.client(*store, "--reboot-every", f"{period_ms}ms", "--duration", "300ms")
            self.assertGreater(cut.total["store_written_bytes"], 0, cut)
            self.assertEqual(cut.total["reboots"], 299 // period_ms, cut)
            self.assert_times_add_up(cut)
            self.assert_result(programs.client(*store, arguments=HOURS), (expected, 0))

        self.check_each(check, [(period_ms,) for period_ms in (31, 53, 71, 89, 131)])


if __name__ == "__main__":
    unittest.main()
