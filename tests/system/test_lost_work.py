"""Ordinary slips destroy no file, lose no report, and leave no report that misleads."""
import csv
import io
import json
import os
import re
import select
import shutil
import signal
import subprocess
import time

from harness import paths, programs
from harness.programs import TIMEOUT_S
from harness.testcase import SystemTest

TINY = paths.guest("tiny")
CLIENT = [paths.CLIENT, "--quiet"]
PLAN, COMPARE, MERGE = ([paths.PLANNER, name] for name in ("plan", "compare", "merge"))
# A server that wrongly starts must not hold the test up.
SERVER = ["timeout", "10", paths.SERVER, "--listen", programs.FREE_PORT]
REPORTS = ["--json", "--csv", "--html"]
KEY = b"0123456789abcdef" * 2
ADDRESS = "0x40000000"


def waking_each_second(seconds):
    return [*CLIENT, paths.guest("wakes_each_second"), "--duration", f"{seconds}s"]


class WithFiles(SystemTest):
    def make_plan(self, name, *options):
        path = self.scratch / name
        self.assert_succeeded(programs.run(*PLAN, TINY, "--train", "", *options, "-o", path))
        return path

    def make_shard(self, name, index, *options, program=TINY):
        path = self.scratch / name
        self.assert_succeeded(programs.run(
            *CLIENT, program, "--devices", 2, "--shard", f"{index}/2", "--json", path, *options))
        return path

    def start(self, *command, **streams):
        process = subprocess.Popen(list(map(str, command)), stdin=subprocess.DEVNULL, **streams)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process


class OutputsThatAreInputs(WithFiles):
    def setUp(self):
        super().setUp()
        self.program = self.write("tiny.elf", TINY.read_bytes())

    def assert_refused_harmlessly(self, *command):
        def snapshot():
            return {path: path.is_file() and path.read_bytes() for path in self.scratch.rglob("*")}
        before = snapshot()
        self.assert_refused(programs.run(*command), "name the same file")
        self.assertEqual(snapshot(), before, command)

    def test_every_output_against_every_input(self):
        plan, key = self.make_plan("plan"), self.write("key", KEY)
        samples, typed = self.write("samples-0", b"1\n"), self.write("typed", b"text")
        common = [(self.program, []), (plan, ["--plan", plan]),
                  (typed, ["--train", f"< {typed}"]),
                  (samples, ["--sensor", f"{ADDRESS}={samples}"]),
                  (samples, ["--sensor", f"{ADDRESS}={self.scratch}/samples-{{id}}"])]
        keyed = common + [(key, ["--key-file", key])]
        for command, outputs, inputs in [(CLIENT, REPORTS + ["--timeline"], keyed),
                                         (COMPARE, REPORTS, common), (PLAN, ["-o"], common),
                                         ([paths.PLANNER, "explain"], ["--json"], common),
                                         (SERVER, ["--learn"], keyed)]:
            for output in outputs:
                for path, options in inputs:
                    if path != plan or output in REPORTS + ["--timeline"]:
                        self.assert_refused_harmlessly(*command, self.program, *options,
                                                       output, path)

    def test_links_and_other_spellings(self):
        (self.scratch / "symbolic").symlink_to("tiny.elf")
        (self.scratch / "folder").symlink_to(".")
        os.link(self.program, self.scratch / "hard")
        for name in ("symbolic", "hard", "folder/tiny.elf", ".//tiny.elf", "new/../tiny.elf"):
            self.assert_refused_harmlessly(*CLIENT, self.program, "--output-dir",
                                           self.scratch / "new", "--json", f"{self.scratch}/{name}")

    def test_the_files_of_each_device(self):
        folder = self.scratch / "out"
        for device in range(3):
            self.write(f"out/{device}.out", b"1\n")
        fleet = [*CLIENT, self.program, "--devices", 3]
        sensors = ["--sensor", f"{ADDRESS}={folder}/{{id}}.out"]
        self.assert_refused_harmlessly(*fleet, *sensors, "--csv", folder / "2.out")
        self.assert_refused_harmlessly(*fleet, *sensors, "--output-dir", folder)
        self.assert_succeeded(programs.run(*fleet, "--output-dir", folder,
                                           "--json", folder / "3.out"))

    def test_two_outputs_that_do_not_exist_yet(self):
        new = self.scratch / "new"
        (self.scratch / "link").symlink_to("new")
        for other in (self.scratch / "link", f"{self.scratch}/./new"):
            self.assert_refused_harmlessly(*COMPARE, self.program, "--json", new, "--csv", other)
        self.assert_refused_harmlessly(*CLIENT, self.program, "--output-dir", new,
                                       "--json", self.scratch / "link/0.out")
        self.assert_succeeded(programs.run(*CLIENT, self.program, "--json", "/dev/null",
                                           "--csv", "/dev/null"))

    def test_redirected_streams(self):
        path = self.write("typed", b"text")
        for redirection in ("<", ">>"):
            self.assert_refused_harmlessly("sh", "-c", f'"$@" {redirection} "$0"', path,
                                           *CLIENT, self.program, "--csv", path)

    def test_merge_may_add_to_a_report_but_not_turn_it_into_another_form(self):
        first, second = self.make_shard("a.json", 0), self.make_shard("b.json", 1)
        for output in ("--csv", "--html"):
            self.assert_refused_harmlessly(*MERGE, first, second, output, second)
        self.assert_succeeded(programs.run(*MERGE, first, second, "--json", first))
        self.assertEqual(len(json.loads(first.read_text())["devices"]), 2)

    def test_a_plan_may_be_replaced_if_no_size_is_lost(self):
        plan = self.make_plan("plan", "--cache", "2K,4K")
        again = [*PLAN, self.program, "--plan", plan, "-o", plan]
        self.assert_refused_harmlessly(*again)
        self.assert_succeeded(programs.run(*again, "--cache", "2K,4K"))
        programs.Server(self.program, "--plan", plan, "--learn", plan).stop()


class Shards(WithFiles):
    def sensor(self, name, content):
        return ["--sensor", f"{ADDRESS}={self.write(name, content)}"]

    def sensor_for_each(self, folder, content):
        for device in range(2):
            self.write(f"{folder}/{device}", content)
        return ["--sensor", f"{ADDRESS}={self.scratch}/{folder}/{{id}}"]

    def training(self, name, content):
        return ["--train", f"< {self.write(name, content)}"]

    def merge(self, first, second):
        return programs.planner("merge", self.make_shard("a.json", 0, *first),
                                self.make_shard("b.json", 1, *second))

    def test_a_difference_is_refused_by_name(self):
        adaptive, hcc = ["--scheme", "adaptive", "--train", ""], ["--scheme", "hcc-fifo"]
        cases = [
            ("--train", ["--train", "1"], ["--train", "2"]),
            ("--train", self.training("a", b"1"), self.training("b", b"2")),
            ("--plan", ["--plan", self.make_plan("a.plan")],
             ["--plan", self.make_plan("b.plan", "--cache", "2K")]),
            ("--sensor", self.sensor("c", b"1"), self.sensor("d", b"2")),
            ("--sensor", self.sensor_for_each("e", b"1"), self.sensor_for_each("f", b"2")),
            ("guest arguments", ["--", "a b"], ["--", "a", "b"]),
        ]
        for common, option, value in [
                ([], "--pin", "_start"), ([], "--pin-tree", "_start"),
                ([], "--energy", "radio_mw=1"),
                ([], *self.sensor("g", b"1")),
                ([], "--key-file", self.write("key", KEY)), ([], "--cache", "2K"),
                (adaptive, "--window", "9"), (adaptive, "--threshold", "3"),
                (adaptive, "--sub-buffers", "40,60"), (adaptive, "--ratios", "1,2"),
                (hcc, "--l2", "8K"), (hcc, "--l2-max", "32K"), (hcc, "--l2-cycles", "2")]:
            cases.append((option, common, [*common, option, value]))
        for name, first, second in cases:
            with self.subTest(name):
                self.assert_refused(self.merge(first, second), f"{name}.* differs")

    def test_servers_are_compared_too(self):
        def shard(name, index, *options):
            with programs.Server(*options) as server:
                self.assert_succeeded(programs.run(
                    *CLIENT, "--connect", server.address, "--devices", 2, "--shard", f"{index}/2",
                    "--json", self.scratch / name))
            return self.scratch / name

        first = shard("a.json", 0, TINY)
        for second in shard("b.json", 1, TINY), self.make_shard("c.json", 1):
            self.assert_succeeded(programs.planner("merge", first, second))
        for option in [("--train", "1"), ("--plan", self.make_plan("plan")), ("--pin", "_start"),
                       ("--program-name", "yes")]:
            self.assert_refused(programs.planner("merge", first, shard("b.json", 1, TINY, *option)),
                                f"{option[0]} differs")
        trained = [TINY, "--train", ""]
        self.assert_refused(programs.planner("merge", shard("a.json", 0, *trained),
                                             shard("b.json", 1, *trained, "--link", "lora")),
                            "--link.* differs")

    def test_another_program_of_the_same_name_is_refused(self):
        other = self.write("other/tiny.elf", paths.guest("never_exits").read_bytes())
        self.assert_refused(programs.planner("merge", self.make_shard("a.json", 0),
                                             self.make_shard("b.json", 1, program=other)),
                            "program differs")

    def test_paths_and_options_with_no_effect_may_differ(self):
        plan = self.make_plan("a.plan")
        for first, second in [
                (["--plan", plan], ["--plan", shutil.copy(plan, self.scratch / "b.plan")]),
                (self.training("a", b"1"), self.training("b", b"1")),
                (self.sensor("c", b"1"), self.sensor("d", b"1")),
                (self.sensor_for_each("e", b"1"), self.sensor_for_each("f", b"1")),
                ([], ["--l2", "8K", "--energy", "radio_mw=15"])]:
            self.assert_succeeded(self.merge(first, second))

    def test_a_report_without_conditions_merges(self):
        old = self.make_shard("a.json", 0)
        report = json.loads(old.read_text())
        del report["conditions"]
        old.write_text(json.dumps(report))
        self.assert_succeeded(programs.planner("merge", old, self.make_shard("b.json", 1)))


class EmptyCells(WithFiles):
    def test_only_one_that_shifts_samples_gets_a_warning(self):
        for content, lines in (b'lux\n1\n""\n,\n2\n', ["3"]), (b',\nlux\n1\n\n2\n""\n', []):
            run = self.assert_succeeded(programs.run(
                *CLIENT, TINY, "--sensor", f"{ADDRESS}={self.write('samples', content)}"))
            self.assertEqual(re.findall(r"line (\d+): an empty cell", run.stderr), lines)


class LongTimelines(WithFiles):
    def peak_kilobytes(self, seconds):
        path = self.scratch / "timeline.csv"
        # A sanitizer would keep what has been freed.
        options = os.environ.get("ASAN_OPTIONS", "") + ":quarantine_size_mb=0"
        process = self.start(*waking_each_second(seconds), "--timeline", path,
                             env={**os.environ, "ASAN_OPTIONS": options})
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        self.assertEqual(status, 0)
        with path.open() as lines:
            self.assertGreaterEqual(sum(1 for _ in lines), seconds)
        return usage.ru_maxrss

    def test_memory_does_not_grow_with_the_run(self):
        short = self.peak_kilobytes(20000)
        self.assertLess(self.peak_kilobytes(100000) - short, 8192)

    def test_columns_add_up_even_if_the_temporary_files_fill_the_disk(self):
        path = self.scratch / "report.json"
        command = [*waking_each_second(20000), "--devices", 3, "--timeline", "-", "--json", path]
        roomy = self.assert_succeeded(programs.run(*command))
        rows = list(csv.DictReader(io.StringIO(roomy.stdout.decode())))
        self.assertEqual(sum(int(row["instructions"]) for row in rows),
                         json.loads(path.read_text())["total"]["instructions"])
        cramped = self.assert_succeeded(programs.run("prlimit", "--fsize=250000", *command))
        self.assertTrue(cramped.stdout == roomy.stdout)


class SignalsWhileWriting(WithFiles):
    def start_writing(self):
        """Returns the client, stopped in the middle of a timeline of half a million lines."""
        process = self.start(*waking_each_second(1), "--interval", "2us",
                             "--timeline", self.scratch / "timeline.csv")
        while not any(self.has_content(path) for path in self.scratch.glob(".softcache-*")):
            self.assertIsNone(process.poll())
            time.sleep(0.001)
        process.send_signal(signal.SIGSTOP)
        return process

    @staticmethod
    def has_content(path):
        try:
            return path.stat().st_size > 0
        except FileNotFoundError:
            return False

    def test_the_first_waits_for_the_reports(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start_writing()
            process.send_signal(number)
            process.send_signal(signal.SIGCONT)
            self.assertEqual(process.wait(TIMEOUT_S), 128 + number)
            self.assertEqual(os.listdir(self.scratch), ["timeline.csv"])
            self.assertIn(b"\n0.999998,1,", (self.scratch / "timeline.csv").read_bytes()[-1000:])

    def test_the_second_cleans_up(self):
        process = self.start_writing()
        hidden, = self.scratch.iterdir()
        process.send_signal(signal.SIGINT)
        process.send_signal(signal.SIGCONT)
        size = hidden.stat().st_size
        while hidden.stat().st_size < size + 65536:
            self.assertIsNone(process.poll())
        process.send_signal(signal.SIGSTOP)
        time.sleep(0.6)  # Any sooner, it would count as the same signal.
        process.send_signal(signal.SIGINT)
        process.send_signal(signal.SIGCONT)
        self.assertEqual(process.wait(TIMEOUT_S), -signal.SIGINT)
        self.assertEqual(os.listdir(self.scratch), [])


class ReportsOnStdout(WithFiles):
    def test_nothing_else_is_there(self):
        path = self.scratch / "report"
        comparison = self.scratch / "comparison.json"
        self.assert_succeeded(programs.run(*COMPARE, TINY, "--json", comparison))
        for command in ([*COMPARE, TINY], [*MERGE, comparison], [*MERGE, self.make_shard("a", 0)],
                        [paths.CLIENT, TINY, "--devices", 2]):
            for option in REPORTS:
                self.assert_succeeded(programs.run(*command, option, path))
                for stdout in ("-", "/dev/stdout"):
                    run = programs.run(*command, option, stdout)
                    self.assertEqual(run.stdout, path.read_bytes(), run)


class EndlessTraining(WithFiles):
    def test_a_hint_names_duration(self):
        endless = [paths.guest("never_exits"), "--train", "2"]
        processes = [self.start(*command, *endless, stderr=subprocess.PIPE)
                     for command in (CLIENT, [*PLAN, "-o", "/dev/null"])]
        for process in processes:
            self.assertTrue(select.select([process.stderr], [], [], 30)[0])
            self.assertRegex(process.stderr.readline(), b"still profiling.*--duration")
