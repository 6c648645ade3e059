"""Plans for a device with a store, and their replay."""
import shlex

import manifest
from harness import paths, programs
from harness.testcase import SystemTest

EXACT = ("misses", "code_bytes", "code_wait_s", "data_bytes", "round_trips", "partitions",
         "store_hits", "store_written_bytes", "store_erases")
WORKLOADS = {case.program.stem: case for case in manifest.workloads()}
CASE = WORKLOADS["route"]
TRAINED = ("--train", shlex.join(CASE.train))


class StorePlanning(SystemTest):
    def live(self, *options, case=CASE):
        run = programs.client(*case.options(), *options, arguments=case.arguments)
        self.assert_result(run, case.result())
        return run

    def planned(self, command, *options):
        return self.assert_succeeded(
            programs.planner(command, *CASE.options(), *options, arguments=CASE.arguments))

    def test_a_replay_counts_what_a_live_run_does(self):
        def check(scheme, *options):
            live = self.live("--scheme", scheme, *options)
            report = self.planned("compare", "--schemes", scheme, *options).report
            replay = report["results"][0]
            self.assertGreater(live.total["store_hits"], 0)
            self.assertEqual({name: replay.get(name, 0) for name in EXACT},
                             {name: live.total[name] for name in EXACT})
            for name, own in (("store_wait_s", live.total), ("flash_j", live.report["energy"])):
                self.assertAlmostEqual(replay[name] / own[name], 1, delta=0.01)

        self.check_each(check, [("auto", "--store", "128K", "--cache", "2K", *TRAINED),
                                ("auto", "--store", "128K", "--cache", "4K"),
                                ("auto", "--store", "16K", "--cache", "2K"),
                                ("fifo", "--store", "128K", "--cache", "4K"),
                                ("generational", "--store", "128K", "--cache", "4K")])

    def test_explain_names_a_store_that_holds_the_run(self):
        options = ("--cache", "2K", "--flash", "sector=1K", *TRAINED)
        explained = self.planned("explain", "--store", "128K", *options)
        store = explained.report["caches"][0]["store"]
        self.assertIn(f"--store {store['holds_run_bytes']}", explained.stdout.decode())
        self.assertLess(store["holds_run_bytes"], store["holds_program_bytes"])
        enough = self.live("--store", store["holds_run_bytes"], *options).total
        self.assertEqual(enough["partitions"], enough["unique_partitions"])
        self.assertEqual(enough["store_hits"], store["store_hits"])
        short = self.live("--store", store["holds_run_bytes"] * 3 // 4, *options).total
        self.assertGreater(short["partitions"], short["unique_partitions"])

    def test_a_plan_file_serves_devices_with_a_store_and_without(self):
        plain, both = self.scratch / "plain.plan", self.scratch / "both.plan"
        for plan, options in ((plain, ()), (both, ("--store", "128K"))):
            self.assert_succeeded(programs.run(paths.PLANNER, "plan", *CASE.options(), *TRAINED,
                                               *options, "-o", plan))

        def counts(*options):
            total = self.live(*options).total
            return [total[name] for name in EXACT]

        store = ("--store", "128K")
        self.assertEqual(counts("--plan", both, *store), counts(*TRAINED, *store))
        self.assertEqual(counts("--plan", both), counts("--plan", plain))
        self.assertNotEqual(counts("--plan", plain, *store), counts("--plan", both, *store))

    def test_twice_the_program_holds_it_for_less_than_a_download(self):
        facts = self.planned("compare", "--schemes", "fifo").report["program_facts"]

        def check(*options):
            total = self.live("--store", 2 * facts["loaded_bytes"], *options).total
            self.assertEqual(total["partitions"], total["unique_partitions"])
            self.assertLess(total["code_bytes"] + total["data_bytes"] + total["up_bytes"],
                            0.8 * facts["download_bytes"])

        self.check_each(check, [("--cache", "2K"), ("--cache", "8K", *TRAINED)])
