"""Once a loop is loaded, its returns, function pointers and jump tables stay out of the handler."""
from harness import paths, programs
from harness.testcase import SystemTest

GUEST = paths.guest("indirect_loops")
CACHES = ["2K", "3K", "4K", "8K", "16K", "32K", "256K"]
TURNS = 1000
# Printing another number takes a few traps more or fewer.
NOISE_TRAPS = 50


class ResidentLoops(SystemTest):
    def growth(self, kind, caches, *options):
        """For each size, what TURNS more turns add to each counter."""
        runs = [self.assert_succeeded(programs.fleet(
            len(caches), GUEST, "--cache", ",".join(caches), *options,
            arguments=[kind, str(turns)])) for turns in (TURNS, 2 * TURNS)]
        return [{name: longer[name] - shorter[name] for name in ("traps", "instructions")}
                for shorter, longer in zip(runs[0].devices, runs[1].devices)]

    def assert_no_traps(self, growth):
        self.assertLess(max(row["traps"] for row in growth), NOISE_TRAPS, growth)

    def test_a_trained_loop_is_near_native_speed_at_every_size(self):
        for kind in ("stdio", "interpreter"):
            native = [self.assert_succeeded(programs.client(
                GUEST, "--native", arguments=[kind, str(turns)])).total["instructions"]
                for turns in (TURNS, 2 * TURNS)]
            # In a shorter training, one more miss would outweigh all that speed can gain.
            growth = self.growth(kind, CACHES, "--train", f"{kind} 10000")
            self.assert_no_traps(growth)
            instructions = [row["instructions"] for row in growth]
            # These loops make an indirect jump every eight instructions or so.
            self.assertLess(max(instructions), 1.8 * (native[1] - native[0]), growth)
            self.assertLess(max(instructions), 1.2 * min(instructions), growth)

    def test_with_no_training(self):
        self.assert_no_traps(self.growth("stdio", CACHES))
        self.assert_no_traps(self.growth("interpreter", CACHES[2:]))

    def test_a_pinned_interpreter_has_no_fast_paths_and_so_gets_a_lookup(self):
        self.assert_no_traps(self.growth("interpreter", ["4K", "8K"], "--train", "interpreter 500",
                                         "--pin", "main"))

    def test_a_short_training_wins_its_registers_their_routines(self):
        self.assert_no_traps(self.growth("interpreter", ["8K", "16K"], "--train", "interpreter 1"))

    def test_under_fifo_and_under_a_policy(self):
        for scheme in ("fifo", "victim"):
            self.assert_no_traps(self.growth("stdio", CACHES[3:], "--scheme", scheme))

    def test_a_comparison_shows_what_a_core_without_tables_pays(self):
        def result(*options):
            (row,) = self.assert_succeeded(programs.planner(
                "compare", GUEST, "--schemes", "fifo", "--cache", "4K", *options,
                arguments=["stdio", "1"])).report["results"]
            return row

        usual, small = result(), result("--without-tables")
        self.assertLess(small["evictions"], usual["evictions"])
        self.assertGreater(small["handler_instructions"], usual["handler_instructions"])

    def test_a_plan_file_keeps_the_speed(self):
        plan = self.scratch / "loops.plan"
        self.assert_succeeded(programs.run(paths.PLANNER, "plan", GUEST, "--train", "stdio 500",
                                           "--cache", "2K", "-o", plan))
        self.assertEqual(self.growth("stdio", ["2K"], "--plan", plan),
                         self.growth("stdio", ["2K"], "--train", "stdio 500"))
