"""An option that has no effect with the others gets one warning, and the command goes on."""
import re

from harness import paths, programs
from harness.testcase import SystemTest

TINY = paths.guest("tiny")
TRAIN = ["--train", ""]
SECOND_LEVEL = ["--l2", "8K", "--l2-max", "16K", "--l2-cycles", "2"]
WINDOW = ["--window", "9", "--threshold", "3"]
SHARES = ["--sub-buffers", "40,60"]
RATIOS = ["--ratios", "1,2"]
GUEST = ["--cpu", "1MHz", "--dir", ".", "--duration", "1s", "--max-instructions", "999"]


def names(options):
    return sorted(word for word in map(str, options) if word.startswith("--"))


def warned(stderr):
    return sorted(re.findall(r"warning: (--[\w-]+) has no effect", stderr))


class IgnoredOptions(SystemTest):
    def setUp(self):
        super().setUp()
        self.plan = self.scratch / "tiny.plan"
        self.assert_succeeded(programs.run(paths.PLANNER, "plan", TINY, *TRAIN, "-o", self.plan))
        self.sensor = ["--sensor", f"0x40000000={self.write('samples', b'1')}"]

    def check(self, command, cases):
        """Each case is the options that have an effect, and those that then have none."""
        def check(used, unused):
            run = self.assert_succeeded(programs.run(*command, *unused, *used))
            self.assertEqual(warned(run.stderr), names(unused), run)
        self.check_each(check, cases)

    def planning_cases(self):
        return [
            ([], SECOND_LEVEL + WINDOW + SHARES + RATIOS),
            (TRAIN + SHARES, RATIOS),
            (["--scheme", "hcc-fifo", *SECOND_LEVEL], WINDOW + SHARES),
            (["--scheme", "adaptive", *TRAIN, *WINDOW, *SHARES, *RATIOS], SECOND_LEVEL),
            (["--plan", self.plan], SECOND_LEVEL + WINDOW),
            (["--partition", "block"], ["--partition", "function"]),
        ]

    def test_the_client_and_its_private_server_warn_once_between_them(self):
        key = self.write("key", b"0123456789abcdef" * 2)
        self.check([paths.CLIENT, TINY, "--quiet"], self.planning_cases() + [
            (GUEST + self.sensor + ["--link", "ble", "--ram", "1M", "--key-file", key], []),
            ([], ["--seed", "2", "--interval", "1h", "--shared-link", "--retry-for", "1s",
                  "--energy", "radio_mw=1", "--dcache-for", "all", "--cache", "2K,4K"]),
            (["--seed", "2", "--loss", "1", "--devices", "2", "--shared-link", "--cache", "2K,4K",
              "--timeline", "-", "--interval", "1h", "--csv", "/dev/null",
              "--energy", "radio_mw=1", "--energy", "sleep_uw=1"], []),
            (["--link", "none", "--devices", "2"], ["--loss", "1", "--seed", "2", "--shared-link"]),
            (["--native", *GUEST],
             [*TRAIN, *SECOND_LEVEL, "--scheme", "fifo", "--pin", "main", "--cache", "2K",
              "--dcache", "1K", "--scache", "512", "--link", "ble", "--loss", "1", "--seed", "2",
              "--key-file", key]),
        ])

    def test_plan(self):
        self.check([paths.PLANNER, "plan", TINY, "-o", "/dev/null"], self.planning_cases() + [
            (["--link", "ble"], GUEST + self.sensor + ["--ram", "1M"]),
            (TRAIN + GUEST + self.sensor + ["--ram", "1M", "--link", "ble"], []),
            (["--scheme", "fifo"], ["--link", "ble"]),
            (["--plan", self.plan], ["--link", "ble"]),
        ])

    def test_explain(self):
        self.check([paths.PLANNER, "explain", TINY, *GUEST], self.planning_cases())

    def test_compare(self):
        self.check([paths.PLANNER, "compare", TINY, *GUEST], [
            ([], SECOND_LEVEL + WINDOW + RATIOS),
            (TRAIN + WINDOW + RATIOS, SECOND_LEVEL),
            (["--schemes", "fifo,hcc-fifo", *SECOND_LEVEL], ["--scheme", "flush"]),
            (["--plan", self.plan, "--schemes", "auto,hcc-fifo", *SECOND_LEVEL], WINDOW),
        ])

    def test_the_server(self):
        def check(used, unused):
            server = programs.Server(TINY, *unused, *used)
            with server, open(f"/proc/{server.pid}/fd/2") as log:
                self.assertEqual(warned(log.read()), names(unused))
        self.check_each(check, self.planning_cases() + [
            (["--ram", "1M", "--link", "ble"], ["--insecure", *GUEST, *self.sensor]),
            (TRAIN + GUEST + self.sensor, []),
            (["--plan", self.plan], ["--exact-sizes", "3000"]),
        ])
