"""Guests with their own interrupt and exception handlers give QEMU's result."""
import manifest
from harness import programs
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
