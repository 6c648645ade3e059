"""Coded partitions: who gets them, when, and how much smaller they are."""
import hashlib
import re

import manifest
from harness import paths, programs, settings
from harness.testcase import SystemTest

WORKLOADS = {case.program.stem: case for case in manifest.workloads()}
CASE = WORKLOADS["json"]
LEAST_GAIN = 1.2
TABLE_DIGEST = "8bda4a0a49243e4b"


class Decoder(SystemTest):
    def total(self, case, *options):
        run = programs.client(*case.options(), *options, arguments=case.arguments)
        self.assert_result(run, case.result())
        return run.total

    def both(self, case, *options):
        return self.total(case, *options), self.total(case, *options, "--without-decoder")

    def test_the_held_out_workloads_take_fewer_bytes_and_less_time(self):
        def check(name):
            coded, plain = self.both(WORKLOADS[name], "--cache", "8K")
            self.assertGreater(plain["code_bytes"], LEAST_GAIN * coded["code_bytes"])
            self.assertLess(coded["time_s"], plain["time_s"])
            for counter in ("misses", "partitions", "instructions", "data_bytes"):
                self.assertEqual(coded[counter], plain[counter], counter)

        self.check_each(check, [("json",), ("speech",), ("texture",)])

    def test_nothing_is_coded_where_that_would_lose_time(self):
        def check(*options):
            coded, plain = self.both(CASE, "--cache", "32K", *options)
            self.assertEqual(coded["code_bytes"], plain["code_bytes"])

        self.check_each(check, [("--link", "none"), ("--link", "100Mbps,1ms"), ("--cpu", "100kHz")])

    def test_a_saved_plan_serves_both_kinds_and_knows_its_link(self):
        def code_bytes(link):
            plan = self.scratch / f"{link}.plan"
            self.assert_succeeded(programs.run(paths.PLANNER, "plan", *CASE.options(), "-o", plan,
                                               *settings.AUTO.training(CASE.train),
                                               "--cache", "32K", "--link", link))
            totals = self.both(CASE, "--cache", "32K", "--plan", plan)
            return [total["code_bytes"] for total in totals]

        self.assertLess(*code_bytes("lora"))
        self.assertEqual(*code_bytes("none"))

    def test_a_replay_has_the_bytes_of_a_live_run_of_either_kind(self):
        def check(scheme, *flags):
            options = ["--cache", "8K", *settings.AUTO.training(CASE.train), *flags]
            results = programs.planner("compare", *CASE.options(), *options, "--schemes", scheme,
                                       arguments=CASE.arguments).report["results"]
            replayed, = (result for result in results if result["scheme"] == scheme)
            self.assertEqual(replayed["code_bytes"],
                             self.total(CASE, *options, "--scheme", scheme)["code_bytes"])

        self.check_each(check, [("auto",), ("adaptive",), ("adaptive", "--without-decoder")])

    def test_the_table_is_the_one_that_devices_have(self):
        table = (paths.ROOT / "shared/cache/arch/rv32/code_table.h").read_text()
        numbers = re.sub(r"/\*.*?\*/|\s", "", table, flags=re.DOTALL)
        self.assertEqual(hashlib.sha256(numbers.encode()).hexdigest()[:16], TABLE_DIGEST,
                         "another table needs another bit of `abilities`")
