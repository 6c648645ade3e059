"""A guest that touches its own code or a huge frame is told the truth, whatever caches its data."""
import io
import struct

from harness import firmware, paths, programs, wire
from harness.exchange import Exchange
from harness.testcase import SystemTest

DCACHE = ("--dcache", "1K")
SCACHE = (*DCACHE, "--scache", "512")
CONSTANTS = (*DCACHE, "--dcache-for", "constants")
DATA_CACHES = [DCACHE, SCACHE, ("--dcache", "64K", "--scache", "8K"), CONSTANTS]
WRITABLE, READ_ONLY = paths.guest("patches_writable"), paths.guest("patches_read_only")
# In the order of patches.S.
WAYS = ["only_beside", "far_from_variables", "by_byte", "by_halfword", "by_word", "misaligned",
        "across_blocks", "by_atomic", "by_sc", "through_sp", "through_gp", "at_known_address",
        "by_system_call", "into_unseen_code", "then_evicted"]
ONE = b"00000001\n"
# Bits of a partition's blueprint.
PACKED, MOVED = 0x20, 0x40


def patch(program, way, data):
    return programs.client(program, *data, arguments=[WAYS.index(way)], stdin=b"\0\0\x13\5\x20\0")


class Stores(SystemTest):
    def test_every_way_is_the_same_fault(self):
        def check(program, way, data):
            run = patch(program, way, data)
            self.assertEqual(run.stdout, ONE, run)
            # An atomic loads first, and may be stopped for that.
            is_atomic = way in ("by_atomic", "by_sc") and data in ((), CONSTANTS)
            cause = "(load from|store to)" if is_atomic else "store to"
            self.assert_refused(run, f"{cause} the program's own instructions at .*{way}",
                                "address .*victim")

        self.check_each(check, [(program, way, data) for program in (WRITABLE, READ_ONLY)
                                for way in WAYS[1:-2] for data in [(), *DATA_CACHES]])

    def test_variables_in_the_same_block_may_be_written(self):
        def check(program, data):
            self.assert_result(patch(program, "only_beside", data), (2 * ONE, 0))

        self.check_each(check, [(program, data) for program in (WRITABLE, READ_ONLY)
                                for data in [(), *DATA_CACHES]])

    def test_code_that_was_not_found_faults_at_the_jump(self):
        for data in [(), *DATA_CACHES]:
            self.assert_refused(patch(WRITABLE, "into_unseen_code", data), "written at run time")

    def on_board(self, program, way):
        with programs.Server(program) as server:
            return firmware.run("virt", server.address, "--dcache", "512",
                                arguments=[WAYS.index(way)])

    def test_a_board_stops_at_the_first_store_to_a_block_of_code(self):
        for program in (WRITABLE, READ_ONLY):
            run = self.on_board(program, "far_from_variables")
            self.assertEqual(run.stdout, ONE, run)
            self.assert_refused(run, "store to a constant or an instruction")

    def test_a_board_may_write_variables_beside_code(self):
        self.assert_result(self.on_board(WRITABLE, "only_beside"), (2 * ONE, 0))

    def test_the_server_refuses_a_changed_block_that_a_board_missed(self):
        self.assert_refused(self.on_board(WRITABLE, "then_evicted"), "own instructions")


class Loads(SystemTest):
    def test_the_fault_for_reading_code_names_a_remedy_that_works(self):
        program = paths.guest("sums_own_code")
        self.assert_refused(programs.client(program), "load from the program's own", "--dcache")
        expected = self.assert_succeeded(programs.client(program, "--native")).stdout
        for data in DATA_CACHES:
            self.assert_result(programs.client(program, *data), (expected, 0))

    def test_only_a_load_from_outside_a_large_frame_is_warned_of(self):
        for options in ((), ("--native",), CONSTANTS):
            inside, outside = (programs.client(paths.guest("large_frame"), *options, arguments=[n])
                               for n in (0, 1))
            self.assertNotIn("unwritten", self.assert_succeeded(inside).stderr)
            self.assertIn("0x81100000, which is unwritten", outside.stderr)


class LargeConstants(SystemTest):
    def build(self, *flags):
        program = self.scratch / "large.elf"
        runtime = paths.GUEST_SOURCES / "runtime"
        self.assert_succeeded(programs.run(
            "riscv64-unknown-elf-gcc", "-march=rv32imac", "-mabi=ilp32", "-nostdlib", "-mno-relax",
            "-I", runtime, runtime / "bare.S", paths.GUEST_SOURCES / "memory/large_constants.S",
            *flags, "-o", program))
        return program

    def test_40_mb_among_the_code_are_refused_with_a_remedy_that_works(self):
        self.assert_refused(programs.client(self.build()), "executable segments", "constants",
                            "16 MB", "--section-start")
        program = self.build("-Wl,--section-start=.table=0x30000000")
        for data in ((), CONSTANTS):
            self.assert_result(programs.client(program, *data), (b"00c0ffee\n", 0))


def read_length(stream, length):
    more = 255 if length == 15 else 0
    while more == 255:
        more = stream.read(1)[0]
        length += more
    return length


def read_lz4(stream, size):
    out = bytearray()
    while True:
        literals, matched = divmod(stream.read(1)[0], 16)
        out += stream.read(read_length(stream, literals))
        if len(out) >= size:
            return bytes(out)
        (distance,) = struct.unpack("<H", stream.read(2))
        for _ in range(read_length(stream, matched) + 4):
            out.append(out[-distance])


def partition_bodies(code):
    stream = io.BytesIO(code)
    while blueprint := stream.read(1):
        if blueprint[0] & MOVED:
            wire.read_varint(stream)
        size = 2 * wire.read_varint(stream)
        yield read_lz4(stream, size) if blueprint[0] & PACKED else stream.read(size)


def instructions_from(body, at):
    while True:
        size = 4 if body[at] & 3 == 3 else 2
        yield at, int.from_bytes(body[at:at + size], "little")
        at += size


def is_atomic(word, function):
    return word & 0xF800707F == function << 27 | 0x202F


def branch_offset(word):
    bits = word >> 31 << 12 | (word >> 7 & 1) << 11 | (word >> 25 & 63) << 5 | (word >> 8 & 15) << 1
    return bits - (word >> 31 << 13)


class Reservations(SystemTest):
    PROGRAM = paths.guest("reservations")
    LR, SC = 2, 3
    OP_IMM, OP, BRANCH = 0x13, 0x33, 0x63

    def check_loop(self, body, start):
        """The guest's registers have no short forms, so only long instructions are expected."""
        following = instructions_from(body, start + 4)
        for _, word in following:
            if is_atomic(word, self.SC):
                break
            self.assertIn(word & 0x7F, (self.OP_IMM, self.OP, self.BRANCH), hex(word))
            self.assertFalse(word & 0x7F == self.BRANCH and branch_offset(word) < 0)
        at, retry = next(following)
        self.assertEqual((retry & 0x7F, at + branch_offset(retry)), (self.BRANCH, start))

    def test_no_check_stands_inside_a_loop(self):
        expected = self.assert_succeeded(programs.client(self.PROGRAM, "--native")).stdout

        def check(data, options):
            with programs.Server(self.PROGRAM, *options) as server:
                exchange = Exchange(server, "--without-decoder", *data)
            self.assert_result(exchange.run, (expected, 0))
            replies = [wire.parse(wire.unframed(frame)) for frame in exchange.replies]
            loops = [(body, at) for reply in replies
                     for body in partition_bodies(reply.get(wire.CODE, b""))
                     for at in range(0, len(body) - 3, 2)
                     if is_atomic(struct.unpack_from("<I", body, at)[0], self.LR)]
            self.assertGreaterEqual(len(loops), 3)
            for loop in loops:
                self.check_loop(*loop)

        self.check_each(check, [(data, options) for data in (DCACHE, SCACHE) for options in (
            [], ["--train", "0"], ["--scheme", "fifo", "--partition", "block"])])

    def test_on_a_board(self):
        with programs.Server(self.PROGRAM) as server:
            run = firmware.run("virt", server.address, *SCACHE)
        self.assert_result(run, (programs.client(self.PROGRAM, "--native").stdout, 0))
