"""What a guest sees: its faults, the ways a run ends, its input and its files."""
import itertools

import manifest
from harness import elf, paths, programs, settings
from harness.testcase import SystemTest

FAULTS = paths.guest("faults")
NEVER_EXITS = paths.guest("never_exits")
CAT = paths.guest("cat")
FILE_TOOL = paths.guest("file_tool")

SETTINGS = [
    ["--cache", settings.SMALLEST, "--scheme", "fifo"],
    ["--cache", settings.ROOMY, "--scheme", "auto"],
]


class Faults(SystemTest):
    def assert_faults(self, selector, *patterns, options=()):
        for setting in SETTINGS:
            with self.subTest(setting):
                run = programs.client(FAULTS, *setting, *options, arguments=[selector])
                self.assert_refused(run, *patterns)
                self.assertEqual(run.stdout, b"%08x\n" % selector)
                self.assertIsNone(run.devices[0]["exit_status"])

    def assert_faults_at(self, selector, function, cause):
        self.assert_faults(selector, cause, function, f"{elf.functions(FAULTS)[function].start:x}")

    def test_illegal_instruction(self):
        self.assert_faults_at(0, "runs_illegal_word", "illegal ")

    def test_an_instruction_of_another_extension_is_named(self):
        self.assert_faults_at(8, "runs_float", r"extension F \(floating point\)")

    def test_words_that_look_like_the_translators_own(self):
        self.assert_faults_at(1, "runs_exit_lookalike", "illegal ")
        self.assert_faults_at(2, "runs_service_lookalike", "illegal ")

    def test_breakpoint(self):
        self.assert_faults_at(3, "runs_breakpoint", "ebreak|[^_]breakpoint")

    def test_wild_jump(self):
        self.assert_faults(4, "12345678")

    def test_code_written_at_run_time(self):
        self.assert_faults(5, f"{elf.variables(FAULTS)['written_code'].start:x}")

    def test_memory_past_the_limit(self):
        self.assert_faults(6, "--ram", "fills_memory|large_array", options=["--ram", "64K"])
        self.assert_succeeded(programs.client(FAULTS, "--ram", "300K", arguments=[6]))

    def test_a_load_from_withheld_code_is_no_silent_zero(self):
        self.assert_faults(7, f"{elf.functions(FAULTS)['guest_main'].start:x}")


class Endings(SystemTest):
    def assert_stopped(self, run, output):
        self.assert_result(run, (output, 0))
        self.assertIsNone(run.devices[0]["exit_status"])

    def test_a_guest_that_can_never_go_on_ends_with_a_note(self):
        for selector, setting in itertools.product((0, 1), [["--native"], *SETTINGS]):
            with self.subTest(selector=selector, setting=setting):
                run = programs.client(NEVER_EXITS, *setting, arguments=[selector])
                self.assert_stopped(run, b"%08x\n" % selector)
                self.assertIn("--crt0=semihost", run.stderr)

    def test_the_default_start_up_code_ends_with_a_note(self):
        run = programs.client(paths.guest("classes_default_crt0"))
        self.assert_stopped(run, manifest.CLASSES.result().stdout)
        self.assertIn("--crt0=semihost", run.stderr)

    def test_instruction_limit(self):
        run = programs.client(NEVER_EXITS, "--max-instructions", 50000, arguments=[2])
        self.assert_stopped(run, b"00000002\n")
        self.assertAlmostEqual(run.total["instructions"], 50000, delta=500)

    def test_duration(self):
        run = programs.client(NEVER_EXITS, "--duration", "2s", "--cpu", "1MHz", arguments=[2])
        self.assert_stopped(run, b"00000002\n")
        self.assertAlmostEqual(run.total["time_s"], 2, delta=0.01)

    def test_sleep_takes_virtual_time_only(self):
        run = self.assert_succeeded(programs.client(manifest.TIMER_SLEEP.program))
        self.assertAlmostEqual(run.total["sleep_s"], 5 * 3600, delta=60)

    def test_duration_ends_a_sleep(self):
        run = programs.client(manifest.TIMER_SLEEP.program, "--duration", "150min")
        self.assert_stopped(run, b"hour 1\nhour 2\n")


class Streams(SystemTest):
    def test_input_reaches_the_guest_unchanged(self):
        content = bytes(range(256)) * 40
        self.assert_result(programs.client(CAT, stdin=content), (content, 0))

    def test_quiet_leaves_only_the_guests_stderr(self):
        run = programs.client(CAT, "--quiet", "--dir", self.scratch, arguments=["absent"])
        self.assertEqual((run.stdout, run.stderr, run.status), (b"", "cannot open\n", 1))


class Files(SystemTest):
    def setUp(self):
        super().setUp()
        self.secret = self.write("secret", b"secret\n")
        self.write("inside-not/secret", b"secret\n")
        self.inside = self.write("inside/sub/open", b"open\n").parents[1]
        (self.inside / "link").symlink_to(self.secret)
        (self.inside / "up").symlink_to("..")
        (self.inside / "dangling").symlink_to("../new")
        self.escapes = ["../secret", "sub/../../secret", "../inside-not/secret", str(self.secret),
                        "up/secret"]

    def run_guest(self, program, *arguments, options=()):
        return programs.client(program, "--dir", self.inside, *options, arguments=arguments)

    def test_files_in_the_folder_work(self):
        self.assert_result(self.run_guest(CAT, "sub/open"), (b"open\n", 0))
        self.assert_succeeded(self.run_guest(FILE_TOOL, "write", "first"))
        self.assert_succeeded(self.run_guest(FILE_TOOL, "rename", "first", "sub/second"))
        self.assert_result(self.run_guest(FILE_TOOL, "read", "sub/second"), (b"written\n", 0))
        self.assert_succeeded(self.run_guest(FILE_TOOL, "remove", "sub/second"))
        self.assertEqual([path.name for path in (self.inside / "sub").iterdir()], ["open"])

    def test_nothing_outside_is_read(self):
        def check(*command):
            self.assert_result(self.run_guest(*command), (b"", 1))

        self.check_each(check, [(*reader, path) for path in self.escapes + ["link"]
                                for reader in ([CAT], [FILE_TOOL, "read"])])

    def test_nothing_outside_is_changed(self):
        def check(*arguments):
            self.assert_result(self.run_guest(FILE_TOOL, *arguments), (b"", 1))

        attempts = [("write", "link"), ("write", "dangling"), ("write", "../new")]
        for path in self.escapes:
            attempts += [("write", path), ("remove", path), ("rename", path, "taken"),
                         ("rename", "sub/open", path)]
        self.check_each(check, attempts)
        self.assertEqual(self.secret.read_bytes(), b"secret\n")
        self.assertFalse((self.scratch / "new").exists())

    def test_a_guest_runs_no_host_command(self):
        self.assert_result(self.run_guest(FILE_TOOL, "system", "true"), (b"", 1))

    def test_training_changes_no_file(self):
        training = ["--train", "write sub/open", "--train", "write new",
                    "--train", "remove sub/open"]
        self.assert_result(self.run_guest(FILE_TOOL, "read", "sub/open", options=training),
                           (b"open\n", 0))
        self.assertFalse((self.inside / "new").exists())
