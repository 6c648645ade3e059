"""Each limit holds at its value, and is refused by name past it, in bounded memory and CPU time."""
import functools
import json
import os
import struct
import subprocess
import unittest

from harness import paths, programs, settings, wire
from harness.programs import FREE_PORT, USAGE_ERROR
from harness.testcase import SystemTest
from harness.watched import WatchedServer

TINY = paths.guest("tiny")
TINY_OUTPUT = b"tiny 1\ntiny 2\n"
MB = 1 << 20


@functools.cache
def is_sanitized():
    options = json.loads((paths.BUILD / "meson-info/intro-buildoptions.json").read_text())
    return any(each["name"] == "b_sanitize" and each["value"] != "none" for each in options)


def capped(memory_mb=256, cpu_s=10):
    """A launcher. Load adds no CPU time. AddressSanitizer maps terabytes, so it gets no cap."""
    if is_sanitized():
        return ["prlimit", f"--cpu={10 * cpu_s}"]
    # Threads map stacks and heaps that they barely touch, and there is a thread for each core.
    return ["taskset", "--cpu-list", min(os.sched_getaffinity(0)),
            "prlimit", f"--cpu={cpu_s}", f"--data={memory_mb * MB}"]


def client(*words, **cap):
    return programs.run(*capped(**cap), paths.CLIENT, *words)


class Files(SystemTest):
    def padded_to(self, size):
        path = self.write("padded.elf", TINY.read_bytes())
        os.truncate(path, size)
        return path

    def with_code_of(self, size):
        """It exits with 7. The rest of its code is zeros, which are never reached."""
        base, offset = 0x10000, 84
        header = struct.pack("<4s3B9x2H5I6H", b"\x7fELF", 1, 1, 1, 2, 243, 1, base, 52, 0, 0,
                             52, 32, 1, 40, 0, 0)
        segment = struct.pack("<8I", 1, offset, base, base, size, size, 5, 4)
        li_a0_7, li_a7_93, ecall = 0x00700513, 0x05D00893, 0x00000073
        code = struct.pack("<3I", li_a0_7, li_a7_93, ecall)
        path = self.write("long.elf", header + segment + code)
        os.truncate(path, offset + size)
        return path

    def assert_all_refuse(self, path, pattern):
        for command in ([paths.CLIENT], [paths.SERVER, "--listen", FREE_PORT],
                        [paths.PLANNER, "compare"]):
            self.assert_refused(programs.run(*capped(), *command, path), pattern)

    def test_a_file_of_256_mb(self):
        self.assert_result(client(self.padded_to(256 * MB), memory_mb=768), (TINY_OUTPUT, 0))

    def test_a_larger_file_is_refused_unread(self):
        self.assert_all_refuse(self.padded_to(256 * MB + 1), "256 MB")

    def test_16_mb_of_code(self):
        self.assert_result(client(self.with_code_of(16 * MB), memory_mb=768), (b"", 7))

    def test_more_code(self):
        self.assert_all_refuse(self.with_code_of(16 * MB + 2), "16 MB")

    def test_endless_files(self):
        endless = "/dev/zero"
        for command in ([paths.CLIENT, endless], [paths.CLIENT, TINY, "--plan", endless],
                        [paths.CLIENT, TINY, "--key-file", endless],
                        [paths.CLIENT, TINY, "--sensor", f"0x40000000={endless}"],
                        [paths.PLANNER, "merge", endless]):
            self.assert_refused(programs.run(*capped(memory_mb=768), *command), endless,
                                statuses=(programs.FAILURE, USAGE_ERROR))


class Options(SystemTest):
    def test_cache_sizes(self):
        for size in (512, MB):
            self.assert_result(client(TINY, "--cache", size), (TINY_OUTPUT, 0))
        for size, limit in ((511, "512"), (MB + 1, "1 ?M")):
            self.assert_refused(client(TINY, "--cache", size), "--cache", limit,
                                statuses=[USAGE_ERROR])

    def test_more_than_50000_devices(self):
        self.assert_refused(client(TINY, "--devices", 50001), "50,?000", statuses=[USAGE_ERROR])

    def test_devices_and_open_files(self):
        def fleet(count):
            return programs.run("prlimit", "--nofile=64:512", *capped(), paths.CLIENT, TINY,
                                "--devices", count)

        self.assert_succeeded(fleet(400))
        self.assert_refused(fleet(50000), "open files is 512",
                            statuses=(programs.FAILURE, USAGE_ERROR))


class Server(SystemTest):
    def setUp(self):
        super().setUp()
        self.server = self.enterContext(WatchedServer(TINY, launcher=capped()))

    def connect(self):
        return self.enterContext(wire.Client(self.server.port))

    def test_sizes_that_are_close_share_a_plan(self):
        for cache_bytes in range(MB - 100 * 4, MB + 1, 4):
            with wire.Client(self.server.port) as device:
                self.assertTrue(device.fetch(device.start(cache_bytes).entry))
        self.assertEqual(self.server.metrics()['plans{state="ready"}'], 2)

    def test_a_hello_with_a_cache_out_of_range(self):
        for cache_bytes in (511, MB + 1, 2**32 - 1):
            with self.assertRaisesRegex(wire.Refused, "512"):
                self.connect().start(cache_bytes)

    def test_a_message_of_4_kb(self):
        hello, unknown_field = wire.hello(4096)[1:], wire.varint(100 << 3 | 2)
        padding = 4096 - len(hello) - len(unknown_field) - 2
        message = hello + unknown_field + wire.varint(padding) + bytes(padding)
        self.connect().send(wire.varint(4096) + message).read_start_up()

    def test_a_longer_message_is_refused_by_its_length_alone(self):
        for length in (4097, 2**32 - 1):
            with self.assertRaisesRegex(wire.Refused, "4 KB|4096"):
                self.connect().send(wire.varint(length)).read_start_up()

    def test_ten_seconds_to_say_hello(self):
        self.connect().wait_until_closed()
        self.assertIn("hello within 10 s", self.server.log())


class Training(SystemTest):
    def setUp(self):
        super().setUp()
        source = self.write("spin.s", b".globl _start\n_start: .rept 60\naddi a0, a0, 1\n.endr\n"
                                      b"j _start\n")
        subprocess.run(["riscv64-unknown-elf-gcc", "-nostdlib", "-march=rv32i", "-mabi=ilp32",
                        source, "-o", self.scratch / "spin.elf"], check=True)

    def train(self, *options, **cap):
        return programs.run(*capped(**cap), paths.PLANNER, "plan", self.scratch / "spin.elf",
                            "--train", "", "-o", self.scratch / "spin.plan", *options)

    def test_the_option_ends_an_endless_run(self):
        self.assert_succeeded(self.train("--max-instructions", "50M"))

    @unittest.skipUnless(settings.EVERYTHING, "runs 20 billion instructions")
    def test_20_billion_instructions_end_it_otherwise(self):
        self.assert_refused(self.train(cpu_s=500), "20 billion", "--max-instructions")
