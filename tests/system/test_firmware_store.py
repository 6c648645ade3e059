"""The firmware with its board's flash: a store that one boot fills, and a packed image."""
import struct
from dataclasses import replace

import manifest
from harness import elf, firmware, paths, programs
from harness.testcase import SystemTest

ORBIT, = (case for case in manifest.workloads() if case.program.stem == "orbit")
SMALL_ORBIT = replace(ORBIT, program=paths.BUILD / "tests/workloads/orbit-sifive_e-2k.elf")
WITH_HANDLERS = manifest.MACHINE_MODE[0]
CONSTANTS = ("--dcache", "1K", "--dcache-for", "constants")
USAGE = (programs.USAGE_ERROR,)
VERSION_AT, START_AT, SLOTS_AT, HEADER_BYTES = 4, 32, 40, 60


def on_board(case, address, *options, board="virt"):
    return firmware.run(board, address, *options, arguments=case.arguments, folder=case.folder)


def training(case):
    return "--train", " ".join(case.train)


class Stores(SystemTest):
    def store(self, name="flash"):
        return "--store", "128K", "--store-dir", self.scratch / name

    def test_a_second_boot_runs_with_the_server_stopped(self):
        def check(name, case, key, *options):
            options = [*options, *key, *self.store(name)]
            with programs.Server(*case.options(), *training(case), *key) as server:
                self.assert_result(on_board(case, server.address, *options), case.result())
            filled = (self.scratch / name / "0.flash").read_bytes()
            self.assertEqual(len(filled), 128 * 1024)
            # It would outlast the test if it waited for this first.
            run = on_board(case, server.address, *options, "--retry-for", "20min")
            self.assert_result(run, case.result())
            self.assertEqual((self.scratch / name / "0.flash").read_bytes(), filled)

        self.assertGreater(len(set().union(*elf.functions(ORBIT.program).values())), 32 * 1024)
        key = ("--key-file", self.write("key", b"0123456789abcdef" * 2))
        self.check_each(check, [("plain", ORBIT, ()), ("keyed", ORBIT, key, *CONSTANTS),
                                ("handlers", WITH_HANDLERS, (), "--cache", "16K")])

    def test_another_program_replaces_the_stored_one(self):
        for case in (manifest.guest("jump_tables", "1"), manifest.guest("coroutines", "1")):
            with programs.Server(case.program) as server:
                self.assert_result(on_board(case, server.address, *self.store()), case.result())
        with programs.Server(case.program) as server:
            run = programs.client("--connect", server.address, *self.store(),
                                  arguments=case.arguments)
        self.assert_result(run, case.result())
        self.assertEqual(run.total["misses"], 0, "the emulator reads what the board wrote")

    def test_it_works_with_cached_variables_and_with_no_file(self):
        case = manifest.FRAMES
        with programs.Server(case.program) as server:
            run = on_board(case, server.address, "--store", "50000", "--dcache", "1K")
        self.assert_result(run, case.result())

    def test_bad_options_are_named(self):
        def check(pattern, *options, board="virt"):
            self.assert_refused(firmware.run(board, "127.0.0.1:1", *options), pattern,
                                statuses=USAGE)

        notes = self.write("other/0.flash", b"someone's notes")
        check("needs the size", "--store-dir", self.scratch)
        check("1K to 32M", "--store", "33M")
        check("no flash that can be written", "--store", "64K", board="sifive_e")
        check("not a store", *self.store("other"))
        check("cannot go with --image", "--image", notes)
        check("has no store", "--store", "64K", "--firmware",
              paths.BUILD / "client/firmware/firmware-virt.elf")
        self.assertEqual(notes.read_bytes(), b"someone's notes")


class Images(SystemTest):
    def pack(self, case, *options, name="image"):
        image = self.scratch / name
        self.assert_succeeded(programs.run(paths.PLANNER, "pack", *case.options(), *options,
                                           "-o", image))
        return image

    def test_they_run_with_no_server(self):
        def check(name, board, case, *options):
            image = self.pack(case, *options, name=name)
            self.assert_result(on_board(case, None, "--image", image, board=board), case.result())

        self.check_each(check, [("plain", "virt", ORBIT, "--cache", "6K"),
                                ("small", "sifive_e", SMALL_ORBIT, *training(ORBIT)),
                                ("constants", "virt", ORBIT, *CONSTANTS),
                                ("handlers", "virt", WITH_HANDLERS, "--cache", "16K")])

    def test_what_is_wrong_with_one_is_named(self):
        def check(pattern, content, *options, board="virt", statuses=(programs.FAILURE,)):
            run = on_board(case, None, "--image", self.write("changed", content), *options,
                           board=board)
            self.assert_refused(run, pattern, statuses=statuses)

        def flipped(at):
            return whole[:at] + bytes([whole[at] ^ 2]) + whole[at + 1:]

        case = manifest.guest("jump_tables", "1")
        whole = self.pack(case, "--cache", "1K").read_bytes()
        start, slots = (struct.unpack_from("<I", whole, at)[0] for at in (START_AT, SLOTS_AT))
        records = HEADER_BYTES + start + 4 * slots
        check("not a packed image", b"text", statuses=USAGE)
        check("newer format", flipped(VERSION_AT), statuses=USAGE)
        check("packed for a cache of 1024", whole, "--cache", "2K", statuses=USAGE)
        check("is damaged; pack", flipped(HEADER_BYTES + start // 2))
        check("is damaged; pack", whole[:records // 2])
        check("no code at guest address 0x8", whole[:records] + bytes(len(whole) - records))
        check("does not suit this board", whole, *CONSTANTS)
        check("does not suit this board", whole, board="sifive_e")
