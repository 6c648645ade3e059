"""Code that runs from RAM is the file's, or the run stops."""
import csv

from harness import firmware, paths, programs
from harness.testcase import SystemTest

NAMED, STRIPPED = paths.guest("ram_functions"), paths.guest("ram_functions_stripped")
HANDLER = paths.guest("ram_functions_handler")
# In the order of ram_functions.S.
WAYS = ["everything", "by_pointer", "before_the_copy", "patched_first", "patched_later",
        "patched_in_place", "overlay", "copies", "forgets_to_copy", "takes_interrupt",
        "plain_label"]
NATIVE = ("--native",)
DCACHE = ("--dcache", "1K")
DEVICES = [(), DCACHE, (*DCACHE, "--scache", "512"), (*DCACHE, "--dcache-for", "constants")]
EVERYTHING = (b"%08x\n%08x\n%08x\n" % (200 * 0x103, 0x1000 + 200, 0x2000 + 200), 0)


def run(program, way, *options):
    return programs.client(program, *options, arguments=[WAYS.index(way)])


def trained(way):
    return ("--train", str(WAYS.index(way)))


class Running(SystemTest):
    def test_copied_functions_and_those_among_variables_run(self):
        def check(program, options):
            self.assert_result(run(program, "everything", *options), EVERYTHING)

        settings = [NATIVE, *DEVICES, ("--cache", "512"), trained("everything"),
                    (*DCACHE, *trained("everything")), ("--scheme", "fifo", "--partition", "block")]
        self.check_each(check, [(program, options) for program in (NAMED, STRIPPED)
                                for options in settings])

    def test_a_function_that_nothing_foretold_runs(self):
        for options in (NATIVE, (), DCACHE):
            self.assert_result(run(STRIPPED, "by_pointer", *options), (b"0000002a\n", 0))

    def test_on_a_board(self):
        def check(program, options):
            with programs.Server(program, *trained("everything")) as server:
                self.assert_result(firmware.run("virt", server.address, *options, arguments=[0]),
                                   EVERYTHING)

        self.check_each(check, [(NAMED, ()), (STRIPPED, ()), (STRIPPED, ("--dcache", "512"))])

    def test_a_handler_in_ram_takes_an_interrupt_that_is_reported(self):
        options = dict(arguments=[WAYS.index("takes_interrupt")])
        fleet = programs.fleet(2, HANDLER, *NATIVE, **options)
        self.assertEqual([device["interrupts"] for device in fleet.devices], [1, 1])
        self.assertEqual(fleet.total["interrupts"], 2)
        table, page = self.scratch / "run.csv", self.scratch / "run.html"
        shown = programs.run(paths.CLIENT, HANDLER, *NATIVE, "--csv", table, "--html", page,
                             "--", *options["arguments"])
        self.assertRegex(self.assert_succeeded(shown).stderr, "Interrupts 1; the worst latency")
        row, = csv.DictReader(table.read_text().splitlines())
        self.assertEqual((int(row["interrupts"]), float(row["worst_latency_s"])),
                         (1, fleet.devices[0]["worst_latency_s"]))
        self.assertIn("Worst latency", page.read_text())
        self.assertNotIn("Interrupts", programs.run(paths.CLIENT, HANDLER, *NATIVE).stderr)

    def test_a_handler_in_ram_runs_under_the_cache(self):
        for options in ((), DCACHE, trained("takes_interrupt")):
            total = self.assert_succeeded(run(HANDLER, "takes_interrupt", *options)).total
            self.assertEqual(total["interrupts"], 1)
            self.assertGreater(total["worst_latency_s"], 0)


class Faults(SystemTest):
    def check_everywhere(self, way, *patterns):
        def check(program, options):
            self.assert_refused(run(program, way, *options), *patterns)

        self.check_each(check, [(NAMED, options) for options in (NATIVE, *DEVICES)] +
                        [(STRIPPED, options) for options in (trained(way), (), DCACHE)])

    def test_a_jump_before_the_copy(self):
        self.check_everywhere("before_the_copy", "RAM function that has not been copied")

    def test_a_hot_function_is_not_merged_into_its_caller(self):
        self.assert_succeeded(run(NAMED, "copies", *trained("copies")))
        self.assert_refused(run(NAMED, "forgets_to_copy", *trained("copies")), "not been copied")

    def test_a_patch_before_the_first_call(self):
        for way in ("patched_first", "patched_in_place"):
            self.check_everywhere(way, "written at run time", "same as in the ELF file")

    def test_a_patch_after_the_first_call(self):
        self.check_everywhere("patched_later", "written at run time")

    def test_an_overlay(self):
        for options in (NATIVE, ()):
            self.assert_refused(run(NAMED, "overlay", *options), "written at run time", "overlay")
        self.assert_refused(run(NAMED, "overlay", *DCACHE), "in an overlay")

    def test_the_nearest_plain_label_is_named(self):
        for options in (NATIVE, (), DCACHE):
            self.assert_refused(run(NAMED, "plain_label", *options),
                                r"illegal instruction at 0x\w{8} \(loop\+0x8\)")
