"""One guest makes every system call: on an emulated device, on the boards and under Linux."""
import re
import signal
import tempfile
from pathlib import Path

from harness import firmware, paths, programs
from harness.testcase import SystemTest

GUEST = paths.guest("every_call")
GUESTS = {"virt": GUEST, "sifive_e": paths.guest("every_call_sifive_e")}
MEMORIES = [(), ("--dcache", "1K", "--scache", "512"),
            ("--dcache", "1K", "--dcache-for", "constants")]
SEMIHOSTING = 10000
# The guest's parts that end it, and the status of each.
NO_NAME = ["--program-name", "no"]
ENDINGS = {"E": 7, "S": 1, "X": 9, "A": 128 + signal.SIGABRT, "W": 0}


def supported_numbers(header, prefixes):
    text = (paths.ROOT / "shared/guest_calls" / header).read_text()
    table = re.search(r"enum sc_\w+_number \{(.*?)\}", text, re.S)[1]
    return {int(number, 0) for number in re.findall(rf"SC_(?:{prefixes})_\w+ = (\w+)", table)}


class SystemCalls(SystemTest):
    def checked(self, start, status=0):
        """Calls start(folder). The guest must find nothing wrong, and leave the folder empty."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        run = start(folder)
        self.assertEqual(re.findall(rb".*WRONG", run.stdout), [], "call, line and result")
        self.assertEqual(run.status, status, run)
        self.assertEqual(list(folder.iterdir()), [])
        return run

    def emulated(self, parts, *options, status=0):
        return self.checked(lambda folder: programs.client(
            GUEST, "--dir", folder, *NO_NAME, *options, arguments=[parts], stdin=b"x"), status)

    def on_board(self, board, parts, *options, status=0):
        with programs.Server(GUESTS[board]) as server:
            return self.checked(lambda folder: firmware.run(
                board, server.address, "--cache", "2K", *NO_NAME, *options, arguments=[parts],
                stdin=b"x", folder=folder), status)

    def test_the_guest_makes_every_supported_call(self):
        output = self.emulated("lomf").stdout
        for part, status in ENDINGS.items():
            output += self.emulated(part, status=status).stdout
        made = {int(number) for number in re.findall(rb"^(\d+) ", output, re.M)}
        semihosting = supported_numbers("semihosting.h", "SYS")
        self.assertEqual(made, supported_numbers("linux.h", "LINUX|NEWLIB")
                         | {SEMIHOSTING + number for number in semihosting})

    def test_as_under_linux(self):
        linux = self.checked(lambda folder: programs.run("env", "-C", folder, "qemu-riscv32",
                                                         GUEST, "lmf"))
        self.assertEqual(self.emulated("lmf").stdout, linux.stdout)

    def test_the_same_with_every_memory(self):
        native = self.emulated("lomf", "--native")

        def check(*options):
            run = self.emulated("lomf", *options)
            self.assertEqual(run.stdout, native.stdout)
            self.assertNotIn("warning", run.stderr)

        self.check_each(check, MEMORIES)

    def test_a_training_run_sees_the_same_and_changes_nothing(self):
        before = self.write("box/untouched", b"").parent
        changed_at = before.stat().st_mtime_ns

        def train(parts):
            return programs.run(paths.PLANNER, "plan", GUEST, "--dir", before, "--cache", "4K",
                                "--train", parts, "-o", self.scratch / "plan")

        self.assert_succeeded(train("lft"))
        self.assertNotEqual(train("bt").status, 0, "the guest's verdict goes unheard")
        self.assertEqual(before.stat().st_mtime_ns, changed_at)

    def test_the_same_on_the_boards(self):
        parts = {"virt": "lom", "sifive_e": "lo"}
        expected = {board: self.emulated(parts[board]).stdout for board in parts}

        def check(board, *options):
            run = self.on_board(board, parts[board], *options)
            self.assertEqual((run.stdout, run.stderr), (expected[board], ""))

        self.check_each(check, [(board, *options) for board in parts for options in MEMORIES])

    def test_the_same_endings_on_a_board(self):
        def check(part, status):
            self.assertEqual(self.on_board("sifive_e", part, status=status).stdout,
                             self.emulated(part, status=status).stdout)

        self.check_each(check, ENDINGS.items())

    def test_a_board_says_what_it_cannot_do(self):
        run = self.on_board("virt", "b")
        self.assertEqual(re.findall(r"warning: .* call (\d+)", run.stderr), ["34", "56", "46"])

    def test_an_emulated_device_warns_of_every_unknown_call(self):
        self.assertEqual(re.findall(r"warning: .* call (\d+)", self.emulated("U").stderr),
                         ["900", "901", "902", "903", "904", "905"])

    def test_one_warning_for_an_unknown_call_and_for_a_handler(self):
        status = ENDINGS["A"]
        for run in (self.emulated("uH", status=status),
                    self.on_board("sifive_e", "uH", status=status)):
            self.assertEqual(re.findall(r"warning: .* (call \d+|signal \d+)", run.stderr),
                             ["call 999", "signal 6"], run)
