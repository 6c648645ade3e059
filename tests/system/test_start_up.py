"""What a guest is given as it starts: the auxiliary vector and the command line."""
from harness import firmware, paths, programs, qemu
from harness.testcase import SystemTest

DATA_CACHES = [("--dcache", "1K"), ("--dcache", "1K", "--scache", "512"),
               ("--dcache", "1K", "--dcache-for", "constants")]
EMULATED = [("--native",), (), *DATA_CACHES]
ON_VIRT = [("virt",), ("virt", *DATA_CACHES[0]), ("virt", *DATA_CACHES[2])]
# sifive_e has RAM at these guests' addresses only through a data cache.
DEVICES = [*EMULATED, *ON_VIRT, ("sifive_e", *DATA_CACHES[0])]

VECTOR = paths.guest("auxiliary_vector")
STOCK = paths.guest("arguments")
NAME_FIRST = paths.guest("arguments_name_first")
UNMARKED = paths.guest("arguments_unmarked")
WORDS = ["one", "two"]
ALL_WORDS, FIRST_LOST = (b"one\ntwo\n", 2), (b"two\n", 1)


def run_on(device, program, *options, arguments=()):
    """`device` is the client's options, or a board and its options."""
    if not device or device[0].startswith("--"):
        return programs.client(program, *device, *options, arguments=arguments)
    with programs.Server(program) as server:
        return firmware.run(device[0], server.address, *device[1:], *options, arguments=arguments)


class StartUpTest(SystemTest):
    def check_on(self, devices, expected, program, *options, arguments=WORDS):
        def check(device):
            self.assert_result(run_on(device, program, *options, arguments=arguments), expected)

        self.check_each(check, [(device,) for device in devices])


class AuxiliaryVector(StartUpTest):
    def test_thread_local_data_is_found_as_in_qemu(self):
        expected = qemu.reference(qemu.Machine.USER, VECTOR)
        self.assertTrue(expected.stdout.startswith(b"005e71a1\n"))
        self.check_on(DEVICES, expected, VECTOR, arguments=[])

    def test_on_the_small_board_without_a_data_cache(self):
        program = paths.guest("auxiliary_vector_sifive_e")
        self.check_on([("sifive_e",)], qemu.reference(qemu.Machine.USER, program), program,
                      arguments=[])

    def test_the_random_bytes_are_the_same_everywhere(self):
        native = self.assert_succeeded(run_on(["--native"], VECTOR, arguments=WORDS))
        self.assertEqual(len(set(native.stdout.split()[-4:]) - {b"00000000"}), 4)
        self.check_on(DEVICES, (native.stdout, 0), VECTOR)

    def test_training_takes_the_same_path(self):
        run = self.assert_succeeded(programs.client(VECTOR, "--train", "", "--cache", "32K"))
        self.assertEqual(run.total["misses"], 0)


class ProgramName(StartUpTest):
    def test_old_and_new_picolibc_get_their_arguments(self):
        for program in STOCK, NAME_FIRST:
            self.check_on(DEVICES, ALL_WORDS, program)

    def test_symbols_and_optimisation_do_not_matter(self):
        self.check_on([()], ALL_WORDS, paths.guest("arguments_name_first_stripped_O0"))

    def test_no_arguments(self):
        for program in STOCK, NAME_FIRST:
            self.check_on([()], (b"", 0), program, arguments=[])

    def test_the_option_settles_it_where_the_file_does_not(self):
        self.check_on([()], FIRST_LOST, UNMARKED)
        self.check_on(DEVICES, ALL_WORDS, UNMARKED, "--program-name", "yes")

    def test_a_guess_comes_with_a_warning(self):
        def check(device):
            def warnings(program, *options, arguments=WORDS):
                run = run_on(device, program, *options, arguments=arguments)
                return run.stderr.count("give --program-name")

            self.assertEqual(warnings(UNMARKED), 1)
            self.assertEqual([warnings(UNMARKED, arguments=[]), warnings(STOCK),
                              warnings(UNMARKED, "--program-name", "no"),
                              warnings(UNMARKED, "--program-name", "yes")], [0] * 4)

        self.check_each(check, [((),), (("virt",),)])

    def test_a_device_overrules_its_server(self):
        with programs.Server(UNMARKED, "--program-name", "yes") as server:
            for setting, expected in ("auto", ALL_WORDS), ("no", FIRST_LOST):
                option = ["--program-name", setting]
                self.assert_result(
                    programs.client("--connect", server.address, *option, arguments=WORDS),
                    expected)
                self.assert_result(firmware.run("virt", server.address, *option, arguments=WORDS),
                                   expected)

    def test_training_is_given_the_name_too(self):
        """Only a training run that gets its one argument reaches the code that prints it."""
        def misses(program, *options):
            plan = self.scratch / "guest.plan"
            self.assert_succeeded(programs.run(paths.PLANNER, "plan", program, "--train", "one",
                                               "--cache", "32K", "-o", plan, *options))
            run = programs.client(program, "--plan", plan, "--cache", "32K", "--program-name",
                                  "yes", arguments=["one"])
            return run.total["misses"]

        self.assertEqual(misses(NAME_FIRST), 0)
        self.assertEqual(misses(UNMARKED, "--program-name", "yes"), 0)
        self.assertGreater(misses(UNMARKED), 0)

    def test_a_wrong_choice_is_refused(self):
        for device in (), ("virt",):
            self.assert_refused(run_on(device, STOCK, "--program-name", "maybe"),
                                "auto, yes or no", statuses=(2,))


class LostArguments(StartUpTest):
    def check_warning(self, program, fitting, too_much, warning):
        def check(device):
            run = run_on(device, program, arguments=fitting)
            self.assertEqual(run.stdout.decode().split(), fitting)
            self.assertNotIn("warning", run.stderr)
            self.assertEqual(run_on(device, program, arguments=too_much).stderr.count(warning), 1)

        self.check_each(check, [(("--native",),), ((),), (DATA_CACHES[0],), (("virt",),)])

    def test_past_1024_bytes(self):
        self.check_warning(STOCK, ["x" * 1023], ["x" * 1024], "1024 bytes")

    def test_the_name_takes_room_too(self):
        self.check_warning(NAME_FIRST, ["x" * 1017], ["x" * 1018], "1024 bytes")

    def test_past_62_words(self):
        self.check_warning(STOCK, ["x"] * 62, ["x"] * 61 + ["y z"], "first 62 arguments")

    def test_in_training(self):
        run = programs.run(paths.PLANNER, "plan", STOCK, "--train", "x" * 1024, "--cache", "4K",
                           "-o", self.scratch / "guest.plan")
        self.assertIn("1024 bytes", run.stderr)
