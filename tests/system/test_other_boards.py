"""Other versions of QEMU, other chips, and options that an image has no use for."""
import os
import shutil

import manifest
from harness import chips, firmware, paths, programs
from harness.proxy import HOST
from harness.testcase import SystemTest

QEMU = "qemu-system-riscv32"
SOURCES = paths.ROOT / "client/firmware"
BUILT = paths.BUILD / "client/firmware"
NOWHERE = f"{HOST}:1"
GCC = ["riscv64-unknown-elf-gcc", "-march=rv32imac", "-mabi=ilp32", "-misa-spec=2.2", "-Os",
       "-ffreestanding", "-nostdlib"]


class BoardTest(SystemTest):
    def run_with_qemu(self, script, board, address, *options):
        """Runs the device's script with a shell script in QEMU's place."""
        fake = self.write(f"bin/{QEMU}", f"#!/bin/sh\n{script}\n".encode())
        fake.chmod(0o755)
        return programs.run("env", f"PATH={fake.parent}:{os.environ['PATH']}",
                            f"SOFTCACHE_BUILD={paths.BUILD}", firmware.SCRIPT, "--board", board,
                            "--connect", address, *options)

    def run_guest(self, name, board, *options, arguments=()):
        with programs.Server(paths.guest(name)) as server:
            return firmware.run(board, server.address, *options, arguments=arguments)


class Versions(BoardTest):
    def test_each_version_gets_a_way_to_reconnect_that_it_knows(self):
        for version, option in [("7.2.22 (Debian 1:7.2+dfsg-7)", "reconnect=1"),
                                ("9.1.3", "reconnect=1"), ("9.2.0", "reconnect-ms=1000"),
                                ("10.0.2", "reconnect-ms=1000"), ("11.0.0", "reconnect-ms=1000")]:
            script = f'[ "$1" = --version ] && set "QEMU emulator version {version}"\necho "$@"'
            run = self.run_with_qemu(script, "virt", NOWHERE)
            self.assertIn(f",nodelay=on,{option} ".encode(), run.stdout, version)

    def check_sleep(self, run, hz):
        """The clock is the count of instructions, a few thousand of which surround the sleep."""
        ticks, microseconds = map(int, self.assert_succeeded(run).stdout.split())
        for seconds in (ticks / hz, microseconds / 1e6):
            self.assertGreaterEqual(seconds, 2.5, run)
            self.assertLess(seconds, 2.52, run)

    def test_the_clock_follows_the_rate_that_qemu_tells(self):
        with programs.Server(paths.guest("board_clock")) as server:
            for hz in (32768, 10_000_000):
                script = (f'case "$*" in *-monitor*) echo "  timebase-freq = {hz} ({hz:#x})";;\n'
                          f'*) exec {shutil.which(QEMU)} "$@";; esac')
                self.check_sleep(self.run_with_qemu(script, "sifive_e", server.address), hz)

    def test_the_installed_qemu_tells_its_rate(self):
        run = self.run_guest("board_clock", "sifive_e")
        self.assertEqual(run.stderr, "")
        self.check_sleep(run, 32768 if int(run.stdout.split()[0]) < 1e6 else 10_000_000)

    def test_a_qemu_that_tells_no_rate_gets_a_warning(self):
        self.assertRegex(self.run_with_qemu("", "sifive_e", NOWHERE).stderr, "warning.*10 MHz")


class Instructions(BoardTest):
    def test_rdtime_without_the_csr(self):
        for options in ([], ["--dcache", "1K", "--scache", "512"]):
            run = self.run_guest("board_clock", "sifive_e", *options, arguments=["rdtime"])
            self.assert_result(run, (b"1 1 1 1\n", 0))

    def test_a_misaligned_access_that_traps_is_named(self):
        self.assert_refused(self.run_guest("stray_traps", "virt"), "misaligned access .* 0x8010")

    def test_the_entry_is_not_built_for_a_processor_without_c(self):
        run = programs.run(*GCC, "-march=rv32im", "-DSC_FIRMWARE_STACK_BYTES=512", "-c",
                           SOURCES / "arch/rv32/entry.S", "-o", self.scratch / "entry.o")
        self.assert_refused(run, "C extension", statuses=[1])


class Chips(BoardTest):
    def build_for(self, chip, core="core-rv32.o", *more):
        """The firmware for virt, with the options that the porting page gives for the chip."""
        _, options = chips.options_on((paths.ROOT / "docs/porting.md").read_text(), chip)
        image = self.scratch / f"{chip}.elf"
        self.assert_succeeded(programs.run(
            *GCC, *options, *more, "-include", self.write(f"{chip}.h", chip.header()),
            "-DSC_FIRMWARE_STACK_BYTES=1024", "-T", SOURCES / "boards/virt.ld",
            "-T", SOURCES / "sections.ld", SOURCES / "arch/rv32/entry.S", BUILT / "firmware-virt.c",
            BUILT / "guest-calls.o", paths.BUILD / "client/core" / core, "-lgcc", "-o", image))
        return image

    def test_the_firmware_runs_on_each(self):
        def check(chip):
            image = ["--firmware", self.build_for(chip)]
            self.assert_result(self.run_guest("any_sp", "virt", *image), (native.stdout, 0))
            self.assert_refused(self.run_guest("stray_traps", "virt", *image, arguments=["1"]),
                                "unsupported interrupt")

        native = self.assert_succeeded(programs.client(paths.guest("any_sp"), "--native"))
        self.check_each(check, [(chip,) for chip in chips.ALL])

    def test_handlers_run_without_mtval(self):
        image = self.build_for(chips.RP2350, "core-interrupts.o", "-DSC_CORE_INTERRUPTS=1")
        case = manifest.with_handlers("nesting")
        self.assert_result(self.run_guest("nesting", "virt", "--firmware", image), case.result())


class IdleOptions(BoardTest):
    def warned_of(self, *options):
        run = self.run_with_qemu("echo started", "virt", NOWHERE, *options)
        self.assert_result(run, (b"started\n", 0))
        lines = run.stderr.splitlines()
        for line in lines:
            self.assertRegex(line, "warning: --.* has no effect: ")
        return [line.split()[2] for line in lines]

    def test_each_gets_a_warning(self):
        port = self.scratch / "port.elf"
        self.assert_succeeded(programs.run(*GCC, self.write("port.c", b"void _start(void) {}"),
                                           "-o", port))
        data = ["--dcache", "1K", "--scache", "512", "--dcache-for", "all"]
        others = ["--key-file", self.write("key", b"0" * 32), "--retry-for", "1s"]
        every = ["--cache", "8K", *data, *others]
        for options, idle in [
                (every, []),
                ([*every, "--firmware", BUILT / "firmware-virt-data.elf"], []),
                ([*every, "--firmware", BUILT / "firmware-virt.elf"], data[::2]),
                ([*every, "--firmware", port], every[::2]),
                (["--firmware", port, "--realtime"], []),
                (["--realtime", "--icount-shift", "6"], ["--icount-shift"]),
                (["--firmware", port, "--uart-input", "--traps", "host", "--reply-time", "1s"],
                 ["--uart-input", "--traps", "--reply-time"]),
                (["--cache", "2K", "--cache=8K", "--board", "virt"], ["--cache"]),
                (["--dcache=", "--firmware", ""], ["--dcache", "--firmware"])]:
            with self.subTest(options):
                self.assertEqual(self.warned_of(*options), idle)
