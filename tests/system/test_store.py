"""softcache-client with --store, --store-dir and --image."""
import os
import random

import manifest
from harness import paths, programs, settings
from harness.exchange import Exchange
from harness.programs import USAGE_ERROR
from harness.proxy import DOWN, Flip, Proxy
from harness.testcase import SystemTest

DISPATCH = manifest.guest("dispatch", "1", "0")
TABLES = manifest.guest("jump_tables", "1", "0")
EVICTING = manifest.guest("mutual_eviction")
STORE_BYTES = 32768
QUIET_BYTES = 200
VERSION_AT = 4
KEY = b"00112233445566778899aabbccddeeff\n"


def traffic(counters):
    return counters["code_bytes"] + counters["data_bytes"] + counters["up_bytes"]


class StoreTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.folder = self.scratch / "stores"
        self.flash = self.folder / "0.flash"

    def start(self, case, *options, store=STORE_BYTES, folder=None):
        return programs.client(*case.options(), "--store", store, "--store-dir",
                               folder or self.folder, *options, arguments=case.arguments)

    def boot(self, case, *options, **where):
        """Runs the guest to its right end, and returns the counters."""
        run = self.start(case, *options, **where)
        self.assert_result(run, case.result())
        return run.total

    def assert_second_run_is_quiet(self, case, *options, **where):
        first, second = (self.boot(case, *options, **where) for _ in range(2))
        self.assertGreater(first["store_written_bytes"], 0)
        self.assertLess(traffic(second), QUIET_BYTES)
        self.assertEqual((second["misses"], second["store_written_bytes"]), (0, 0))
        return second


class Reboots(StoreTest):
    def test_every_scheme(self):
        def check(number, scheme):
            second = self.assert_second_run_is_quiet(
                EVICTING, "--cache", 512, *scheme.options([]), folder=self.scratch / str(number))
            self.assertGreater(second["store_hits"], 0)

        self.check_each(check, enumerate(settings.SCHEMES))

    def test_a_key(self):
        self.assert_second_run_is_quiet(DISPATCH, "--key-file", self.write("key", KEY))

    def test_a_start_with_no_word_from_the_server_gets_a_warning(self):
        self.assertNotIn("warning", self.start(DISPATCH).stderr)
        run = self.start(DISPATCH, "--outage", "0s+1h")
        self.assert_result(run, DISPATCH.result())
        self.assertIn("ran whichever program its store held", run.stderr)

    def test_a_store_that_is_too_small_gets_a_warning(self):
        run = programs.client(paths.workload("json"), "--store", 512, "--max-instructions", 100)
        self.assertIn("did not use its store", run.stderr)

    def test_a_store_is_not_taken_for_a_program(self):
        self.boot(DISPATCH)
        self.assertIn("give it to --image", programs.client(self.flash).stderr)

    def test_handlers(self):
        def check(case):
            self.assert_second_run_is_quiet(case, "--cache", "1K", folder=self.scratch / str(case))

        self.check_each(check, [(manifest.with_handlers(name),)
                                for name in ("nesting", "interrupt_sources")])

    def test_each_device_has_its_own_file(self):
        options = [DISPATCH.program, "--cache", "512,1K", "--store", "20000",
                   "--store-dir", self.folder]
        programs.fleet(2, *options, arguments=["1"])
        run = programs.fleet(3, *options, arguments=["1"])
        self.assertEqual([device["misses"] > 0 for device in run.devices], [False, False, True])
        self.assertEqual({path.name: path.stat().st_size for path in self.folder.glob("*.flash")},
                         {f"{number}.flash": 20000 for number in range(3)})

    def test_another_program_plan_or_cache_is_fetched_afresh(self):
        for case, *options in ([DISPATCH, "--cache", "1K"], [TABLES, "--cache", "1K"],
                               [TABLES, "--cache", "1K", "--scheme", "fifo"],
                               [TABLES, "--cache", "2K", "--scheme", "fifo"]):
            fresh = programs.client(*case.options(), "--store", STORE_BYTES, *options,
                                    arguments=case.arguments).total
            total = self.boot(case, *options)
            for name in ("misses", "code_bytes", "data_bytes"):
                self.assertEqual(total[name], fresh[name], options)

    def test_a_newer_format_or_noise_is_not_run(self):
        first = self.boot(DISPATCH)
        newer = bytearray(self.flash.read_bytes())
        newer[VERSION_AT] += 1
        for content in (newer, bytes(STORE_BYTES), random.Random(1).randbytes(STORE_BYTES)):
            self.flash.write_bytes(content)
            total = self.boot(DISPATCH)
            self.assertEqual(traffic(total), traffic(first))
            self.assertGreater(total["store_erases"], 0)

    def test_nothing_is_written_before_its_tag_has_passed(self):
        key = ["--key-file", self.write("key", KEY)]
        options = [*key, "--store", "8K", "--store-dir"]
        with programs.Server(manifest.TINY.program, "--scheme", "fifo", *key) as server:
            link = Exchange(server, *options, self.folder).link
            challenge_bytes = len(link.messages(DOWN)[0])
            faults = [Flip(DOWN, offset, 1 << offset % 8)
                      for offset in range(challenge_bytes, link.sent[DOWN])]
            with Proxy(server.port, faults) as proxy:
                run = programs.fleet(len(faults), "--connect", proxy.address, *options,
                                     self.scratch / "spoilt")
        for device in run.devices:
            self.assertEqual((run.outputs[device["id"]], device["exit_status"]),
                             manifest.TINY.result())
            self.assertGreater(device["reconnects"], 0)
            self.assertEqual((self.scratch / f"spoilt/{device['id']}.flash").read_bytes(),
                             self.flash.read_bytes())


class Faults(StoreTest):
    def test_a_fault_is_placed_as_it_is_with_no_store(self):
        messages = [programs.client(paths.guest("access_faults"), "--traps", "host", "--quiet",
                                    *store).stderr for store in ([], ["--store", "64K"])]
        self.assertRegex(messages[0], "at 0x[0-9a-f]{8}")
        self.assertEqual(*messages)


class Sizes(StoreTest):
    def test_any_size_runs(self):
        self.check_each(lambda size: self.boot(TABLES, "--cache", 512, store=size,
                                               folder=self.scratch / str(size)),
                        [(size,) for size in (512, 513, 777, 4095, 4097, 9001)])

    def test_a_small_store_helps_and_spreads_its_wear(self):
        without = programs.client(*EVICTING.options(), "--cache", 512).total
        run = self.start(EVICTING, "--cache", 512, "--flash", "sector=128", store="1K")
        self.assert_result(run, EVICTING.result())
        total = run.total
        self.assertLess(total["code_bytes"], without["code_bytes"])
        # The first two of its eight sectors hold the start.
        self.assertGreater(total["store_most_erases"], 1)
        self.assertEqual(total["store_erases"], 6 * total["store_most_erases"])
        self.assertAlmostEqual(run.report["store"]["lifetime_s"],
                               total["time_s"] * 100000 / total["store_most_erases"], places=3)
        self.assertRegex(run.stderr, r"Wear .* at this rate it lasts")


class Model(StoreTest):
    def test_time_and_energy_follow_the_counts(self):
        run = self.start(EVICTING, "--cache", 512, "--flash", "sector=128,read_rate=1M",
                         "--flash", "erase_time=80ms", "--cpu", "10MHz", store="1K")
        total = run.total
        read_s = total["store_reads"] * 50e-6 + total["store_read_bytes"] / 1e6
        write_s = (total["store_programs"] * 50e-6 + total["store_written_bytes"] * 2.5e-6
                   + total["store_erases"] * 0.08)
        self.assertAlmostEqual(total["store_wait_s"], read_s + write_s)
        self.assertAlmostEqual(run.report["energy"]["flash_j"], read_s * 8e-3 + write_s * 45e-3)
        waits = sum(total[f"{name}_s"] for name in ("code_wait", "startup", "store_wait", "sleep"))
        self.assertAlmostEqual(total["time_s"],
                               waits + (total["cycles"] + total["handler_instructions"]) / 10e6)

    def test_a_report_keeps_its_flash_through_a_merge(self):
        shards = [self.scratch / f"{number}.json" for number in range(3)]
        fleet = [paths.CLIENT, EVICTING.program, "--devices", 2, "--store", "8K", "--flash"]
        for shard, number, power in zip(shards, (0, 1, 1), (9, 9, 10)):
            programs.run(*fleet, f"write_mw={power}", "--shard", f"{number}/2", "--json", shard)
        whole = programs.client(*fleet[1:], "write_mw=9").report
        merged = programs.planner("merge", *shards[:2]).report
        self.assertEqual((merged["store"], merged["energy"]), (whole["store"], whole["energy"]))
        self.assert_refused(programs.planner("merge", shards[0], shards[2]), "--flash")

    def test_pinned_handlers_run_while_the_flash_is_written(self):
        """Each program command takes twenty of the guest's ticks."""
        run = programs.client(manifest.VIBRATION.program, "--cache", "8K", "--train", "windows=2",
                              "--store", "256K", "--flash", "program_time=20ms",
                              "--duration", "20s", arguments=["windows=2"])
        self.assertGreater(run.total["misses"], 0)
        self.assertGreater(run.total["interrupts"], 100)
        self.assertLess(run.total["worst_latency_s"], 0.02)


class Files(StoreTest):
    def test_another_size_keeps_a_program_that_fits(self):
        self.boot(DISPATCH)
        for size in (2 * STORE_BYTES, STORE_BYTES // 2):
            run = self.start(DISPATCH, store=size)
            self.assertIn("its program is kept", run.stderr)
            self.assertEqual((run.total["misses"], self.flash.stat().st_size), (0, size))

    def test_a_store_that_was_too_small_or_is_cut_short_starts_blank(self):
        self.boot(DISPATCH, store="1K")
        self.assert_second_run_is_quiet(DISPATCH)
        for size in (1000, 2, 0):
            os.truncate(self.flash, size)
            self.assertGreater(self.boot(DISPATCH)["misses"], 0)

    def test_other_files_are_left_alone(self):
        self.write("stores/0.flash", b"my notes\n")
        self.assert_refused(self.start(DISPATCH), "0.flash is not a store")
        self.assertEqual(self.flash.read_bytes(), b"my notes\n")
        self.assert_refused(self.start(DISPATCH, folder=self.flash), "--store-dir.*not a directory")
        self.flash.unlink()
        os.mkfifo(self.flash)
        self.assert_refused(self.start(DISPATCH), "not a regular file")

    def test_a_flash_file_is_no_other_input_or_output(self):
        self.write("stores/0.flash", DISPATCH.program.read_bytes())
        options = ["--store", self.flash.stat().st_size, "--store-dir", self.folder]
        for others in ([self.flash], [DISPATCH.program, "--csv", self.flash]):
            self.assert_refused(programs.client(*others, *options), "--store-dir")
        self.assertEqual(self.flash.read_bytes(), DISPATCH.program.read_bytes())

    def test_bad_options(self):
        for *options, word in (["--store", 511, "512"], ["--store-dir", self.folder, "--store "],
                               ["--store", "4K", "--flash", "sector=100", "power of two"]):
            self.assert_refused(programs.client(DISPATCH.program, *options), word,
                                statuses=[USAGE_ERROR])
        self.assertIn("--flash has no effect",
                      programs.client(manifest.TINY.program, "--flash", "cycles=5").stderr)


class Images(StoreTest):
    def pack(self, program, *options):
        image = self.scratch / "guest.image"
        self.assert_succeeded(programs.run(paths.PLANNER, "pack", program, "--cache", "1K",
                                           "-o", image, *options))
        return image

    def test_an_image_runs_with_no_link(self):
        image = self.pack(DISPATCH.program)
        run = programs.fleet(2, "--image", image, arguments=DISPATCH.arguments)
        self.assertEqual(run.report["program"], DISPATCH.program.name)
        for device in run.devices:
            self.assertEqual((run.outputs[device["id"]], device["exit_status"]), DISPATCH.result())
            self.assertEqual((device["cache_bytes"], device["round_trips"], traffic(device),
                              device["store_written_bytes"]), (1024, 0, 0, 0))
            self.assertGreater(device["store_hits"], 0)

    def test_it_knows_tohost_and_ram_functions(self):
        for program in map(paths.guest, ("spike_exit", "ram_functions")):
            native = programs.client(program, "--native")
            self.assert_result(programs.client("--image", self.pack(program)),
                               (native.stdout, native.status))

    def test_bad_files_are_refused_before_anything_runs(self):
        whole = self.pack(DISPATCH.program).read_bytes()

        def flipped(offset, mask=1):
            return whole[:offset] + bytes([whole[offset] ^ mask]) + whole[offset + 1:]

        def check(name, content, words):
            run = programs.client("--image", self.write(name, content), arguments=["1"])
            self.assert_refused(run, name, words)
            self.assertEqual(run.stdout, b"")

        offsets = [0, 8, len(whole) - 1, *random.Random(1).sample(range(9, len(whole)), 8)]
        self.check_each(lambda offset: check(f"flipped{offset}", flipped(offset), "damaged"),
                        [(offset,) for offset in set(offsets)])
        check("short", whole[:len(whole) // 2], "cut short")
        check("newer", flipped(VERSION_AT, 2), "newer format")
        check("empty", b"", "not a packed image")
        check("program", DISPATCH.program.read_bytes(), "not a packed image")
        self.assert_refused(programs.client("--image", self.scratch / "none"), "no such file")

    def test_it_runs_on_no_other_device(self):
        image = ["--image", self.pack(DISPATCH.program)]
        self.assert_result(programs.client(*image, "--cache", "1K", arguments=["1"]),
                           DISPATCH.result())
        self.assert_refused(programs.client(*image, "--cache", "2K"), "packed for a cache of 1024")
        self.assert_refused(programs.client(*image, "--dcache", "1K"), "another device")

    def test_options_that_need_a_server_or_a_program(self):
        image = self.pack(manifest.TINY.program)
        for options in ([DISPATCH.program], ["--connect", "127.0.0.1:1"], ["--native"],
                        ["--store", "4K"], ["--store-dir", self.folder], ["--scheme", "fifo"]):
            self.assert_refused(programs.client("--image", image, *options), "--image",
                                statuses=[USAGE_ERROR])
        self.assert_refused(programs.client("--image", image, "--csv", image), "--image")

    def test_a_jump_to_what_it_lacks_names_the_address(self):
        run = programs.client("--image", self.pack(paths.guest("faults")), arguments=["4"])
        self.assert_refused(run, "jumped to .*12345678.*has no code")

    def test_an_exception_that_needs_a_server_is_an_error(self):
        run = programs.client("--image", self.pack(paths.guest("access_faults")))
        self.assert_refused(run, "exception in the code from 0x", "only a server")
