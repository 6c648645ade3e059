"""The counters of a report mean what the manual says."""
import itertools

import manifest
from harness import paths, programs, settings
from harness.exchange import Exchange
from harness.proxy import DOWN, UP
from harness.testcase import SystemTest

CASE = manifest.STOCK


class Counters(SystemTest):
    def run_case(self, *options):
        run = programs.client(*CASE.options(), *options, arguments=CASE.arguments)
        self.assert_result(run, CASE.result())
        return run

    def test_code_that_fits_is_fetched_once(self):
        def check(partition):
            total = self.run_case("--cache", settings.ROOMY, "--scheme", "fifo",
                                  "--partition", partition).total
            self.assertGreater(total["partitions"], 0)
            self.assertEqual(total["partitions"], total["unique_partitions"])
            self.assertEqual(total["evictions"], 0)

        self.check_each(check, [(partition,) for partition in settings.PARTITIONS])

    def test_code_that_does_not_fit_is_fetched_again(self):
        total = self.run_case("--cache", settings.SMALLEST, "--scheme", "fifo").total
        self.assertGreater(total["evictions"], 0)
        self.assertGreater(total["partitions"], total["unique_partitions"])

    def test_a_linked_loop_causes_no_more_traps(self):
        def check(partition, scheme):
            short, long = (
                self.assert_succeeded(programs.client(
                    paths.guest("direct_loop"), "--partition", partition,
                    *scheme.options(["0004"]), arguments=[rounds])).total
                for rounds in ("0004", "4000"))
            self.assertGreater(long["instructions"], short["instructions"] + 40000)
            self.assertEqual(long["traps"], short["traps"])

        self.check_each(check, itertools.product(settings.PARTITIONS,
                                                 [settings.FIFO, settings.AUTO]))

    def test_a_proxy_sees_exactly_the_reported_bytes(self):
        key = ["--key-file", self.write("key", b"5a" * 16)]

        def check(scheme, key_options):
            with programs.Server(CASE.program, *scheme.options(CASE.train), *key_options) as server:
                exchange = Exchange(server, "--cache", "2K", *key_options, arguments=CASE.arguments)
            self.assert_result(exchange.run, CASE.result())
            total = exchange.run.total
            self.assertEqual(exchange.link.sent, {
                UP: total["up_bytes"], DOWN: total["code_bytes"] + total["data_bytes"]})
            self.assertEqual(len(exchange.replies), total["round_trips"])

        self.check_each(check, [(settings.FIFO, []), (settings.AUTO, []), (settings.AUTO, key)])

    def test_time_and_ram_follow_from_the_other_counters(self):
        total = self.run_case("--cache", "2K", "--link", "paper", "--cpu", "1MHz").total
        bits = 8 * (total["up_bytes"] + total["code_bytes"] + total["data_bytes"])
        link_s = total["code_wait_s"] + total["startup_s"]
        self.assertAlmostEqual(link_s, 0.020 * total["round_trips"] + bits / 106000, places=2)
        busy_s = (total["instructions"] + total["handler_instructions"]) / 1e6
        self.assertAlmostEqual(total["time_s"], link_s + total["sleep_s"] + busy_s, places=3)
        self.assertEqual(total["ram_bytes"], 2048 + total["image_bytes"] + total["written_bytes"])

    def test_the_longest_stall_is_one_wait_and_a_fleet_has_the_largest(self):
        run = programs.fleet(2, *CASE.options(), "--cache", "2K,8K", "--scheme", "fifo",
                             arguments=CASE.arguments)
        for device in run.devices:
            self.assertGreater(device["longest_stall_s"], device["code_wait_s"] / device["misses"])
            self.assertLess(device["longest_stall_s"], device["code_wait_s"] / 10)
        self.assertEqual(run.total["longest_stall_s"],
                         max(device["longest_stall_s"] for device in run.devices))

    def test_the_report_names_the_run(self):
        run = self.run_case("--cache", "1.5k", "--scheme", "FIFO", "--partition", "block")
        self.assertEqual([run.report[name] for name in ("schema", "scheme", "partition")],
                         [1, "fifo", "block"])
        self.assertIn(CASE.program.stem, str(run.report["program"]))
        self.assertEqual([run.devices[0][name] for name in ("id", "cache_bytes", "exit_status")],
                         [0, 1536, CASE.result().status])

    def test_a_native_run_uses_no_link(self):
        total = self.run_case("--native").total
        self.assertGreater(total["instructions"], 0)
        self.assertEqual([total[name] for name in ("traps", "misses", "up_bytes")], [0, 0, 0])
