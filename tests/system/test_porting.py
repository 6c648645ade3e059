"""The example in docs/porting.md builds against the installed files, and runs a guest."""
import re

import manifest
from harness import chips, firmware, paths, programs
from harness.testcase import SystemTest

PAGE = (paths.ROOT / "docs/porting.md").read_text()


class Porting(SystemTest):
    def setUp(self):
        super().setUp()
        self.assert_succeeded(programs.run("meson", "install", "-C", paths.BUILD, "--no-rebuild",
                                           "--tags", "firmware", "--destdir", self.scratch))
        self.share, = self.scratch.glob("**/share/softcache")
        self.script = self.share.parents[1] / "bin/softcache-qemu-device"
        self.case, = [case for case in manifest.workloads() if case.program.stem == "cipher"]

    def run_installed(self, *options):
        with programs.Server(self.case.program) as server:
            return programs.run(self.script, "--board", "virt", "--connect", server.address,
                                *options, "--", *self.case.arguments)

    def build_example(self, name, *options):
        """Follows the page, with more options for the compiler. Returns that run and the image."""
        blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL))
        self.write(f"{name}/board.c", blocks["c"].encode())
        folder = self.write(f"{name}/entry.S", blocks["asm"].encode()).parent
        run = programs.run("env", "-C", folder, f"SOFTCACHE={self.share}", "sh", "-ec",
                           blocks["sh"].rstrip() + ' "$@"', "sh", *options)
        return run, folder / "board.elf"

    def test_the_example(self):
        build, image = self.build_example("plain")
        self.assert_succeeded(build)
        run = self.run_installed("--firmware", image, "--realtime")
        self.assertEqual((run.stderr.encode(), run.status), tuple(self.case.result()), run)

    def test_the_example_on_other_chips(self):
        def check(chip):
            options, _ = chips.options_on(PAGE, chip)
            build, image = self.build_example(chip.name, *options, "-include",
                                              self.write(f"{chip}.h", chip.header()))
            self.assert_succeeded(build)
            with programs.Server(guest) as server:
                run = firmware.run("virt", server.address, "--firmware", image, "--realtime")
            self.assertEqual((run.stderr.encode(), run.status), (native.stdout, 0), run)

        guest = paths.guest("any_sp")
        native = self.assert_succeeded(programs.client(guest, "--native"))
        self.check_each(check, [(chip,) for chip in chips.ALL])

    def test_the_example_is_not_built_for_a_processor_without_c(self):
        build, _ = self.build_example("rv32im", "-march=rv32im")
        self.assert_refused(build, "C extension", statuses=[1])

    def test_the_single_source_builds_for_the_smallest_isa(self):
        for source, *options in [
                ("softcache-core.c",),
                ("softcache-core-interrupts.c", "-DSC_CORE_INTERRUPTS=1",
                 "-include", self.share / "softcache_interrupts.h")]:
            self.assert_succeeded(programs.run(
                "riscv64-unknown-elf-gcc", "-march=rv32e", "-mabi=ilp32e", "-Os", "-ffreestanding",
                "-nostdlib", "-Wl,-e,sc_client_start", *options, self.share / source, "-lgcc",
                "-o", self.scratch / "core.elf"))

    def test_the_installed_script_finds_its_image(self):
        self.assert_result(self.run_installed(), self.case.result())
