"""A packed image runs the whole program with no server."""
import re
import shlex
import subprocess
import unittest

import manifest
from harness import paths, programs, settings
from harness.testcase import SystemTest

# These raise exceptions other than ecall, which only a server can place.
NEED_A_SERVER = {"exceptions", "access_faults"}
# One has no sections, and strip moves a segment of the other.
UNSTRIPPABLE = {"stock_no_sections", "dispatch_lld"}
GUESTS = [*manifest.REWRITING, *manifest.LOADING, *manifest.TOOLCHAINS, manifest.VIBRATION,
          manifest.guest("landing_pads"),
          *(case for case in manifest.MACHINE_MODE if case.program.stem not in NEED_A_SERVER)]


class Pack(SystemTest):
    def stripped(self, case):
        if case.program.stem in UNSTRIPPABLE:
            return case.program
        program = self.scratch / f"{case}.elf"
        subprocess.run(["riscv64-unknown-elf-strip", "-o", program, case.program], check=True)
        return program

    def pack(self, program, *options):
        image = self.scratch / f"{abs(hash((program, options)))}.image"
        return image, programs.run(paths.PLANNER, "pack", program, "-o", image, *options)

    def check_image(self, case, program, *options):
        image, packing = self.pack(program, *options)
        self.assert_succeeded(packing)
        run = programs.client("--image", image, "--dir", case.folder, arguments=case.arguments)
        self.assert_result(run, case.result())
        self.assertEqual((run.total["misses"], run.total["round_trips"]), (0, 0))

    def check_stripped(self, case):
        self.check_image(case, self.stripped(case), "--cache", "8K")

    def test_stripped_workloads_with_no_training(self):
        self.check_each(self.check_stripped,
                        [(case,) for case in manifest.workloads() + manifest.ecall_workloads()])

    @unittest.skipUnless(settings.EVERYTHING, "takes long")
    def test_stripped_workloads_on_their_reference_inputs(self):
        self.check_each(self.check_stripped, [(case,) for case in manifest.workloads("reference")])

    def test_stripped_guests_with_no_training(self):
        self.check_each(self.check_stripped, [(case,) for case in GUESTS])

    def test_training_on_other_paths_loses_no_code(self):
        def check(case):
            self.check_image(case, case.program, "--cache", "2K", "--dir", case.folder,
                             "--train", shlex.join(case.train))

        self.check_each(check, [(case,) for case in manifest.REWRITING + manifest.TOOLCHAINS[:3]])

    def test_other_schemes_and_a_plan_file(self):
        plan = self.scratch / "stock.plan"
        case = manifest.STOCK
        self.assert_succeeded(programs.run(paths.PLANNER, "plan", case.program, "--train", "one",
                                           "-o", plan))
        self.check_each(lambda *options: self.check_image(case, case.program, *options),
                        [("--plan", plan), ("--scheme", "fifo"), ("--scheme", "generational"),
                         ("--scheme", "adaptive", "--train", "one"), ("--cache", "512"),
                         ("--without-tables",), ("--pin", "main")])

    def test_it_lists_the_jumps_that_no_table_explains(self):
        _, packing = self.pack(paths.guest("jalr_forms"))
        self.assertRegex(packing.stderr, r"\d+ unresolved indirect jumps")
        self.assertRegex(packing.stderr, r"0x[0-9a-f]{8} \(\w+\+0x\w+\): any instruction")
        _, packing = self.pack(manifest.TINY.program)
        self.assertIn("No indirect jump is unresolved", packing.stderr)

    def test_it_says_the_size_and_holds_it_to_the_store(self):
        image, packing = self.pack(manifest.STOCK.program)
        size = int(re.search(r"(\d+) bytes of flash", packing.stderr)[1])
        self.assertEqual(image.read_bytes()[:4], b"SCST")
        self.assertLess(size, image.stat().st_size)
        self.assert_succeeded(self.pack(manifest.STOCK.program, "--store", size)[1])
        image, packing = self.pack(manifest.STOCK.program, "--store", size - 1)
        self.assertEqual(packing.status, programs.FAILURE)
        self.assertIn(f"the image takes {size} bytes", packing.stderr)
        self.assertFalse(image.exists())

    def test_an_image_has_one_cache_size(self):
        _, packing = self.pack(manifest.TINY.program, "--cache", "2K,4K")
        self.assertEqual(packing.status, programs.USAGE_ERROR)
        self.assertIn("one cache size", packing.stderr)
