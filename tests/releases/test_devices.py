"""A release's devices work with today's server, and today's devices with its server."""
import manifest
from promises import CONSTANTS_CACHE, DATA_CACHE, KEYED, TRAINED, ReleaseTest
from releases import TODAY, each_release

SMALL_L2 = ("--l2", "512", "--l2-max", "3K")

# The guest, the device's options and the server's.
CLIENTS = [
    ("json", ("--cache", "4K"), ()),
    ("json", ("--cache", "4K"), (TRAINED,)),
    ("json", ("--cache", "64K"), (TRAINED,)),
    ("sensor", ("--cache", "8K", KEYED), (KEYED,)),
    ("cipher-ecall", ("--cache", "2K"), ("--scheme", "fifo", "--partition", "block")),
    ("cipher", ("--cache", "512"), ("--scheme", "fifo", "--partition", "function")),
    ("cipher", ("--cache", "2K"), ("--scheme", "adaptive", TRAINED, "--pin", "memcpy")),
    ("cipher", ("--cache", "2K"), ("--scheme", "density", TRAINED)),
    ("cipher", ("--cache", "8K", *DATA_CACHE), ()),
    ("cipher", ("--cache", "8K", *DATA_CACHE, KEYED), (TRAINED, KEYED)),
    ("cipher", ("--cache", "8K", *CONSTANTS_CACHE), ()),
    *(("cipher", ("--cache", "2K"), ("--scheme", scheme))
      for scheme in ("units:4", "pseudo-circular", "generational:45,10,45", "victim-pin")),
    ("cipher", ("--cache", "2K"), ("--scheme", "hcc-hybrid", *SMALL_L2)),
]

# The board and its image, then as above.
BOARDS = [
    ("virt", "virt", "cipher", ("--cache", "4K"), (TRAINED,)),
    ("virt", "virt", "cipher", ("--cache", "8K", KEYED), (KEYED,)),
    ("sifive_e", "sifive_e", "orbit-sifive_e", (), ()),
    ("virt", "virt-data", "cipher", ("--cache", "16K", *DATA_CACHE, KEYED), (KEYED,)),
    ("sifive_e", "sifive_e-data", "cipher", ("--cache", "8K", *DATA_CACHE), ()),
    ("virt", "virt-policies", "cipher", ("--cache", "4K"), ("--scheme", "victim-pin")),
    ("virt", "virt-policies", "cipher", ("--cache", "2K"), ("--scheme", "hcc-hybrid", *SMALL_L2)),
]


class Clients(ReleaseTest):
    def test_an_old_client_runs_no_worse_with_todays_server(self):
        def check(release, guest, *options):
            case = release.example(guest)
            self.assert_no_worse(self.run_served(release, TODAY, case, *options),
                                 self.run_served(release, release, case, *options))

        self.check_each(check, each_release(*CLIENTS))

    def test_todays_client_runs_with_an_old_server(self):
        def check(release, guest, *options):
            self.run_served(TODAY, release, release.example(guest), *options)

        self.check_each(check, each_release(*CLIENTS))

    def test_a_wrong_key_is_still_named(self):
        def check(device, server, release):
            with server.server(release.example("cipher").program, "--key-file", self.key) as at:
                self.assert_refused(device.client("--connect", at.devices, "--key-file", wrong),
                                    "key")

        wrong = self.write("wrong", b"5a" * 16)
        wrong.chmod(0o600)
        self.check_each(check, [(*pair, release) for release, in each_release()
                                for pair in ((release, TODAY), (TODAY, release))])


class Boards(ReleaseTest):
    def check(self, release, script, firmware, server, board, image, guest, device_options,
              server_options):
        case = release.example(guest)
        # A guest that is linked for sifive_e prints what it does when linked for virt.
        expected = release.example(guest.removesuffix("-sifive_e")).result()
        with server.server(*case.options(), *self.spelt(server_options, case)) as addresses:
            run = script.board(board, firmware.shared(f"firmware-{image}.elf"), addresses.devices,
                               *self.spelt(device_options, case), arguments=case.arguments)
        self.assert_result(run, expected)

    def test_old_firmware_runs_with_todays_server(self):
        self.check_each(lambda release, *row: self.check(release, release, release, TODAY, *row),
                        each_release(*BOARDS))

    def test_todays_firmware_runs_with_an_old_server(self):
        self.check_each(lambda release, *row: self.check(release, TODAY, TODAY, release, *row),
                        each_release(*BOARDS))

    def test_todays_script_starts_old_firmware(self):
        self.check_each(lambda release, *row: self.check(release, TODAY, release, TODAY, *row),
                        each_release(*(row for row in BOARDS if KEYED in row[-1])))


class Translation(ReleaseTest):
    def test_old_devices_run_todays_translation_of_the_hard_cases(self):
        def check(release, case):
            with TODAY.server(*case.options(), *self.spelt([TRAINED], case)) as addresses:
                self.assert_result(release.client("--connect", addresses.devices, "--cache", "1K",
                                                  arguments=case.arguments), case.result())
                self.assert_result(release.board("virt", release.shared("firmware-virt.elf"),
                                                 addresses.devices, arguments=case.arguments),
                                   case.result())

        # The emulator of 0.1.0 lacks those extensions.
        cases = [case for case in manifest.REWRITING if case not in manifest.BIT_OPERATIONS]
        self.check_each(check, each_release(*((case,) for case in cases)))
