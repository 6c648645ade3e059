"""Guests with their own interrupt and exception handlers give QEMU's result."""
import manifest
from harness import paths, programs, settings
from harness.testcase import SystemTest


class Native(SystemTest):
    def run_native(self, case, *options):
        run = programs.client("--native", *case.options(), *options, arguments=case.arguments)
        self.assert_result(run, case.result())
        return run

    def test_each_guest_at_two_speeds(self):
        self.check_each(self.run_native, [(case, "--cpu", speed) for case in manifest.MACHINE_MODE
                                          for speed in ("16MHz", "66MHz")])

    def test_interrupts_are_counted_and_exceptions_are_not(self):
        counts = {"priorities": 3, "nesting": 6, "exceptions": 0}
        for name, count in counts.items():
            case, = (case for case in manifest.MACHINE_MODE if case.program.stem == name)
            with self.subTest(name):
                self.assertEqual(self.run_native(case).total["interrupts"], count)


class Cached(SystemTest):
    def test_each_guest_under_a_spread_of_settings(self):
        self.check_each(self.assert_cached_result,
                        [(case, setting) for case in manifest.MACHINE_MODE
                         for setting in settings.spread(str(case), len(settings.CACHES))])

    def test_untrained_in_each_cache(self):
        self.check_each(self.assert_cached_result,
                        [(case, settings.Setting(cache, "fragment", settings.FIFO))
                         for case in manifest.MACHINE_MODE for cache in settings.CACHES])

    def test_with_a_data_cache(self):
        def check(case, *options):
            self.assert_result(programs.client(*case.options(), *options), case.result())

        ways = [("--cache", "2K", "--dcache", "512"),
                ("--cache", "8K", "--dcache", "1K", "--scache", "512", "--train", "")]
        self.check_each(check, [(case, *way) for case in manifest.MACHINE_MODE for way in ways])

    def test_the_switched_tasks_page_in_a_small_cache(self):
        def check(case):
            small, roomy = (programs.client(*case.options(), "--cache", cache, "--scheme", "fifo")
                            for cache in ("2K", settings.ROOMY))
            self.assertGreater(small.total["misses"], 2 * roomy.total["misses"], small)
            self.assertGreaterEqual(small.total["interrupts"], 8, small)

        self.check_each(check, [(case,) for case in manifest.ROUND_ROBIN])


class LostHandlers(SystemTest):
    """A guest with no mret has handlers only by --traps guest, which planning must be given too."""
    guest = paths.guest("dispatch")

    def test_a_server_without_the_option_gets_a_warning(self):
        for options, is_warned in [((), True), (("--traps", "guest"), False)]:
            with self.subTest(options), programs.Server(self.guest, *options) as server:
                run = programs.client("--connect", server.address, "--traps", "guest",
                                      "--max-instructions", "100")
                self.assertEqual("--traps guest has no effect" in run.stderr, is_warned, run)

    def test_a_plan_file_without_handlers_gets_a_warning(self):
        plan = self.scratch / "a.plan"
        for options, is_warned in [((), True), (("--traps", "guest"), False)]:
            with self.subTest(options):
                self.assert_succeeded(programs.run(paths.PLANNER, "plan", self.guest, "--scheme",
                                                   "fifo", "--cache", "4K", "-o", plan, *options))
                run = programs.client(self.guest, "--plan", plan, "--traps", "guest",
                                      "--max-instructions", "100")
                self.assertEqual("without the guest's handlers" in run.stderr, is_warned, run)
