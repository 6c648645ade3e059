"""--pin-tree, and the pins that a guest with handlers gets by itself."""
import re

import manifest
from harness import paths, programs, settings
from harness.programs import FAILURE, USAGE_ERROR
from harness.testcase import SystemTest

TREE = paths.guest("pin_tree")
TREE_FUNCTIONS = {"root", "called", "pointed_to", "tail_called"}
ROUND_ROBIN = manifest.ROUND_ROBIN[0]
NODE = (manifest.VIBRATION.program, "--train", "windows=2")
FIFO = ("--scheme", "fifo")


def pinned_functions(cache):
    return {function["name"] for part in cache["parts"] if part["name"] == "Pinned"
            for function in part["functions"]}


def names(could_miss, ran_in_training):
    return {function["name"] for function in could_miss["functions"]
            if function["ran_in_training"] == ran_in_training}


class PinningTest(SystemTest):
    def explain(self, *options, arguments=()):
        return self.assert_succeeded(programs.planner("explain", *options, arguments=arguments))

    def save_plan(self, *options):
        plan = self.scratch / "pins.plan"
        self.assert_succeeded(programs.run(paths.PLANNER, "plan", *options, "-o", plan))
        return plan


class Trees(PinningTest):
    def cost_of_root(self, *options):
        """The misses that twenty calls of `root` add to a run that floods the cache."""
        without, calling = (self.assert_succeeded(programs.client(
            TREE, "--cache", "1K", *options, arguments=[selector])) for selector in (0, 1))
        return calling.total["misses"] - without.total["misses"]

    def test_a_tree_never_misses_where_a_pinned_function_does(self):
        self.assertGreaterEqual(self.cost_of_root(*FIFO, "--train", "1", "--pin", "root"), 60)
        self.assertEqual(self.cost_of_root(*FIFO, "--train", "1", "--pin-tree", "root"), 0)

    def test_a_plan_file_carries_its_trees(self):
        plan = self.save_plan(TREE, *FIFO, "--train", "1", "--pin-tree", "root", "--cache", "1K")
        self.assertEqual(self.cost_of_root("--plan", plan), 0)
        self.assert_refused(programs.client(TREE, "--plan", plan, "--pin-tree", "root"), "pins",
                            statuses=[USAGE_ERROR, FAILURE])

    def test_a_pointer_is_followed_only_if_training_did(self):
        for selector, missing in (("1", set()), ("0", {"pointed_to"})):
            run = self.explain(TREE, *FIFO, "--cache", "1K", "--train", selector,
                               "--pin-tree", "root")
            cache, = run.report["caches"]
            self.assertEqual(pinned_functions(cache), TREE_FUNCTIONS - missing)
            call, = cache["pins"]["could_miss"]["trees"]["indirect_calls"]
            self.assertEqual((call["function"], call["ran_in_training"]), ("root", not missing))
            self.assertEqual(bool(re.search(r"cannot follow the indirect call .*\(root\+",
                                            run.stderr)), bool(missing), run)

    def test_a_tree_that_does_not_fit_is_refused_with_its_size(self):
        options = (TREE, "--pin-tree", "guest_main")
        run = programs.client(*options, "--cache", "1K")
        self.assert_refused(run, "pins", statuses=[USAGE_ERROR, FAILURE])
        needed = re.search(r"needs (\d+) bytes", run.stderr)[1]
        self.assert_succeeded(programs.client(*options, "--cache", needed))

    def test_a_name_that_is_no_function_is_refused(self):
        for name in ("nonesuch", "pointer"):
            self.assert_refused(programs.client(TREE, "--pin-tree", name), "--pin-tree",
                                statuses=[USAGE_ERROR, FAILURE])

    def test_a_guest_with_neither_trees_nor_handlers_has_no_pins(self):
        cache, = self.explain(TREE, *FIFO, "--cache", "1K", "--train", "1").report["caches"]
        self.assertNotIn("pins", cache)
        self.assertEqual(pinned_functions(cache), set())


class Handlers(PinningTest):
    def test_a_trained_handler_never_misses_under_any_scheme(self):
        def check(scheme):
            run = programs.client(*ROUND_ROBIN.options(), "--scheme", scheme.name, *scheme.tuning,
                                  "--train", "", "--cache", "2K", "--duration", "3s")
            self.assert_succeeded(run)
            missed = {row["name"] for row in run.report["functions"] if row["misses"]}
            self.assertTrue(missed, run)
            self.assertFalse(missed & {"trap_entry", "on_trap"}, run)
            self.assertGreater(run.total["interrupts"], 2500, run)

        schemes = [scheme for scheme in settings.some_schemes("pins") if scheme.trained]
        self.check_each(check, [(scheme,) for scheme in [settings.FIFO, *schemes]])

    def test_pins_give_way_to_a_scheme_that_needs_the_room(self):
        options = (*ROUND_ROBIN.options(), "--train", "", "--cache", "1K")
        for scheme, is_pinned in (("units:4", True), ("units:10", False)):
            cache, = self.explain(*options, "--scheme", scheme).report["caches"]
            self.assertEqual("trap_entry" in pinned_functions(cache), is_pinned, scheme)

    def test_explain_names_what_does_not_fit_and_the_cache_that_holds_it(self):
        report = self.explain(*NODE, *FIFO, "--cache", "512").report
        smallest, = report["caches"]
        self.assertEqual(pinned_functions(smallest), set())
        self.assertIn("queue_receive",
                      names(smallest["pins"]["could_miss"]["critical_sections"], True))
        self.assertTrue(names(smallest["pins"]["could_miss"]["interrupt_level"], True))

        tiers = ["handlers", "handler_paths", "critical_sections", "section_paths"]
        sizes = [smallest["pins"][tier]["least_cache_bytes"] for tier in tiers]
        self.assertGreaterEqual(report["recommended_cache_bytes"], sizes[2])
        caches = self.explain(*NODE, *FIFO, "--cache", ",".join(map(str, sizes))).report["caches"]
        pins_at = {cache["cache_bytes"]: cache["pins"] for cache in caches}
        for tier, size in zip(tiers, sizes):
            self.assertGreater(pins_at[size][tier]["bytes"], 0, tier)
            self.assertEqual(pins_at[size][tier]["unpinned_guest_bytes"], 0, tier)
        self.assertGreater(pins_at[sizes[0]]["critical_sections"]["unpinned_guest_bytes"], 0)
        for level in ("interrupt_level", "critical_sections"):
            self.assertEqual(names(pins_at[sizes[2]]["could_miss"][level], True), set())

    def test_a_plan_file_carries_the_pins_but_not_start_up(self):
        plan = self.save_plan(*NODE, *FIFO, "--cache", "4K")
        saved, trained = (self.explain(*options, "--cache", "4K", arguments=["windows=2"])
                          .report["caches"][0]
                          for options in ((NODE[0], "--plan", plan), (*NODE, *FIFO)))
        self.assertEqual(saved["pins"], trained["pins"])
        self.assertEqual(saved["pins"]["handlers"]["unpinned_guest_bytes"], 0)
        self.assertIn("queue_receive", pinned_functions(saved))
        self.assertFalse({"main", "kernel_add_task"} & pinned_functions(saved))

    def test_replay_prices_the_ticks_of_a_resident_guest(self):
        options = (*NODE, "--cache", "32K")
        compared = programs.planner("compare", *options, "--schemes", "auto",
                                    arguments=["windows=2"])
        row, = (row for row in self.assert_succeeded(compared).report["results"]
                if row["scheme"] == "auto")
        live = self.assert_succeeded(programs.client(*options, arguments=["windows=2"])).total
        self.assertEqual((row["misses"], live["misses"]), (0, 0))
        for name in ("instructions", "handler_instructions"):
            self.assertAlmostEqual(row[name] / live[name], 1, delta=0.3, msg=name)

    def test_replay_follows_exceptions_as_a_device_takes_them(self):
        def check(name):
            options = (paths.guest(name), "--cache", "8K")
            compared = programs.planner("compare", *options, "--schemes", "fifo")
            row, = self.assert_succeeded(compared).report["results"]
            live = programs.client(*options, *FIFO).total
            self.assertEqual(row["unique_partitions"], live["unique_partitions"])

        self.check_each(check, [("exceptions",), ("access_faults",)])
