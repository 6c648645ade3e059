"""softcache-plan explain: the size that it recommends, whom it charges, and its JSON."""
import json
import re

import manifest
from harness import paths, programs
from harness.testcase import SystemTest

GUEST = paths.guest("working_sets")
LOOP_AFTER_START_UP, PAGING_START_UP, PHASES = "0", "1", "2"
LOOP_BYTES = 2120  # once translated
FIFO = ["--scheme", "fifo", "--partition", "fragment"]


class ExplainTest(SystemTest):
    def explain(self, selector, *options):
        return self.assert_succeeded(
            programs.planner("explain", GUEST, *options, arguments=[selector]))

    def live(self, selector, *options):
        return self.assert_succeeded(programs.client(GUEST, *options, arguments=[selector])).total


class Recommendation(ExplainTest):
    def check_size(self, selector, least, most):
        def check(*planning):
            report = self.explain(selector, *planning).report
            size = report["recommended_cache_bytes"]
            self.assertTrue(least <= size <= most, size)
            self.assertEqual(size % (1 << size.bit_length() - 5), 0, "not on the server's steps")
            self.assertFalse(report["recommended"]["pages"])
            self.assertLessEqual(report["recommended"]["steady_slowdown"], 1.17)

        self.check_each(check, [FIFO, ["--train", selector]])

    def test_a_large_start_up_does_not_hide_a_loop_that_keeps_fetching(self):
        (cache,) = self.explain(LOOP_AFTER_START_UP, *FIFO, "--cache", "2K").report["caches"]
        self.assertTrue(cache["pages"])
        self.check_size(LOOP_AFTER_START_UP, LOOP_BYTES, 2 * LOOP_BYTES)

    def test_paging_in_start_up_needs_no_room(self):
        self.check_size(PAGING_START_UP, 512, 1024)

    def test_fetching_again_at_a_change_of_phase_needs_no_room(self):
        self.check_size(PHASES, LOOP_BYTES, 2 * LOOP_BYTES - 1)

    def test_each_step_down_costs_what_a_live_run_does(self):
        report = self.explain(PHASES, *FIFO).report
        self.assertEqual(len(report["smaller"]), 5)
        for row in [report["recommended"], *report["smaller"]]:
            total = self.live(PHASES, *FIFO, "--cache", row["cache_bytes"])
            for name in ("misses", "code_bytes", "code_wait_s", "longest_stall_s", "ram_bytes"):
                self.assertAlmostEqual(row[name], total[name], 6, name)
        for row in report["smaller"]:
            self.assertTrue(row["pages"] or row["steady_slowdown"] > 1.17, row)

    def test_it_says_so_when_no_size_is_near_native_speed(self):
        run = self.assert_succeeded(programs.planner(
            "explain", paths.guest("jump_tables"), "--scheme", "fifo", "--partition", "block",
            arguments=["1"]))
        recommended = run.report["recommended"]
        self.assertFalse(recommended["near_native"])
        self.assertLessEqual(recommended["steady_slowdown"],
                             1.1 * recommended["best_steady_slowdown"])
        self.assertIn(b"near its best speed", run.stdout)


class Caveats(ExplainTest):
    def test_it_names_the_cost_of_system_calls_and_a_failed_run(self):
        run = self.assert_succeeded(programs.planner(
            "explain", paths.guest("cat"), "--dir", self.scratch, arguments=["absent"]))
        self.assertEqual(run.report["exit_status"], 1)
        self.assertIn(b"exited with status 1", run.stdout)
        share = run.report["call_instructions"] / run.report["instructions"]
        self.assertIn(b"system calls adds %.2f" % share, run.stdout)

    def test_a_miss_for_the_entry_is_one_stall_with_the_welcome(self):
        (cache,) = self.explain(PHASES, *FIFO, "--cache", "32K").report["caches"]
        self.assertAlmostEqual(cache["longest_stall_s"],
                               self.live(PHASES, *FIFO, "--cache", "32K")["longest_stall_s"], 6)


class Charging(ExplainTest):
    def test_a_function_pays_for_its_own_bytes_whoever_missed(self):
        """A region holds many of start-up's functions, which are alike and run once."""
        (cache,) = self.explain(LOOP_AFTER_START_UP, "--train", LOOP_AFTER_START_UP,
                                "--cache", "8K").report["caches"]
        small = [one for one in cache["functions"] if one["name"].startswith("start_up")]
        self.assertEqual(len(small), 400)
        self.assertTrue(0 < sum(one["misses"] for one in small) < 200)
        sizes = [one["code_bytes"] for one in small]
        self.assertLess(max(sizes), 3 * min(sizes))
        self.assertEqual(sum(one["misses"] for one in cache["functions"]), cache["misses"])

    def test_code_in_the_welcome_is_charged_too(self):
        (cache,) = self.explain(PHASES, "--train", PHASES, "--cache", "64K").report["caches"]
        self.assertEqual(cache["misses"], 0)
        sent = sum(one["code_bytes"] for one in cache["functions"])
        self.assertTrue(0.8 * cache["code_bytes"] < sent <= cache["code_bytes"], sent)


class Json(ExplainTest):
    def test_it_holds_what_is_printed(self):
        run = self.explain(PHASES, *FIFO, "--cache", "1K,8K")
        text, report = run.stdout.decode(), run.report
        self.assertEqual(re.findall(r"\(--cache (\d+)\)", text),
                         [str(report["recommended_cache_bytes"])])
        self.assertEqual([cache["cache_bytes"] for cache in report["caches"]], [1024, 8192])
        for cache in report["caches"]:
            self.assertIn(f"The run: {cache['misses']:,} misses", text)
            self.assertIn(f"slowdown is about {cache['slowdown']:.2f}x", text)
            self.assertIn(f"  {cache['functions'][0]['name']}\n", text)
        for row in report["smaller"]:
            self.assertRegex(
                text, rf"\n  {row['cache_bytes']} +{row['misses']:,} .* {row['slowdown']:.2f}x ")

    def test_it_is_alone_on_stdout(self):
        run = self.assert_succeeded(
            programs.run(paths.PLANNER, "explain", GUEST, *FIFO, "--json", "-", "--", PHASES))
        self.assertIn(f"(--cache {json.loads(run.stdout)['recommended_cache_bytes']})", run.stderr)

    def test_a_file_that_cannot_be_written_is_refused_before_the_work(self):
        run = programs.run(paths.PLANNER, "explain", GUEST, "--json", self.scratch / "no/file")
        self.assert_refused(run, "--json", "no/file")
        self.assertEqual(run.stdout, b"")

    def test_a_data_cache_has_a_split_in_place_of_a_size(self):
        run = self.assert_succeeded(programs.planner(
            "explain", manifest.FRAMES.program, "--cache", "2K", "--dcache", "2K", arguments=["1"]))
        self.assertIsNone(run.report["recommended_cache_bytes"])
        proposed = run.report["caches"][0]["data_cache"]["proposed"]
        self.assertIn(f"proposed  --cache {proposed['cache_bytes']} "
                      f"--dcache {proposed['dcache_bytes']}", run.stdout.decode())

    def test_the_slowdown_is_that_of_compare(self):
        (cache,) = self.explain(PHASES, *FIFO, "--cache", "2K").report["caches"]
        report = self.assert_succeeded(programs.planner(
            "compare", GUEST, *FIFO, "--cache", "2K", arguments=[PHASES])).report
        (result,) = report["results"]
        self.assertEqual(result["slowdown"], cache["slowdown"])
        self.assertAlmostEqual(
            result["slowdown"],
            (result["instructions"] + result["handler_instructions"]) / report["instructions"], 4)
