"""Devices in a fleet behave as they do alone, and the same command gives the same report."""
import json

import manifest
from harness import paths, programs, settings
from harness.testcase import SystemTest

GUEST = paths.guest("address_reuse")
CACHES = ["512", "1K", "4K"]
FLEET = ["--cache", ",".join(CACHES)]
OWN_ID = ["{id}"]
LOSSY = ["--link", "802.15.4", "--loss", "10", "--seed", "7"]


class Fleet(SystemTest):
    def setUp(self):
        super().setUp()
        server = self.enterContext(programs.Server(GUEST, "--scheme", "adaptive", "--train", "1"))
        self.connect = ["--connect", server.address]

    def run_fleet(self, count, *options, arguments=OWN_ID):
        return self.assert_succeeded(
            programs.fleet(count, *self.connect, *options, arguments=arguments))

    def test_each_device_has_the_output_and_counters_that_it_has_alone(self):
        fleet = self.run_fleet(12, *FLEET)
        self.assertEqual([device["id"] for device in fleet.devices], list(range(12)))

        def check(number):
            alone = programs.client(*self.connect, "--cache", CACHES[number % len(CACHES)],
                                    arguments=[number])
            self.assertEqual(fleet.outputs[number], alone.stdout)
            self.assertEqual(programs.counters(fleet.devices[number]),
                             programs.counters(alone.devices[0]))

        self.check_each(check, [(number,) for number in range(12)])
        for name in ("instructions", "misses", "code_bytes", "up_bytes"):
            self.assertEqual(fleet.total[name], sum(device[name] for device in fleet.devices))

    def test_many_devices_at_once(self):
        count = 10000 if settings.EVERYTHING else 300
        alone = programs.client(*self.connect, arguments=[16])
        fleet = self.run_fleet(count, arguments=[16])
        self.assertEqual(list(fleet.outputs.values()), [alone.stdout] * count)
        for device in fleet.devices:
            self.assertEqual(programs.counters(device), programs.counters(alone.devices[0]))

    def test_the_same_command_gives_the_same_report(self):
        for options in ([], LOSSY, ["--shared-link"], LOSSY + ["--shared-link"]):
            with self.subTest(options):
                first, second = (self.run_fleet(9, *FLEET, *options) for _ in range(2))
                self.assertEqual(first.report, second.report)

    def test_loss_and_sharing_cost_time_but_change_no_output(self):
        clear = self.run_fleet(6, *FLEET, "--link", "802.15.4")
        for options in (LOSSY, ["--link", "802.15.4", "--shared-link"]):
            with self.subTest(options):
                hindered = self.run_fleet(6, *FLEET, *options)
                self.assertEqual(hindered.outputs, clear.outputs)
                self.assertEqual(hindered.total["misses"], clear.total["misses"])
                self.assertGreater(hindered.total["code_wait_s"], clear.total["code_wait_s"])

    def test_merged_shards_equal_the_whole_run(self):
        whole = self.run_fleet(10, *FLEET, *LOSSY)
        shards = [self.run_fleet(10, *FLEET, *LOSSY, "--shard", f"{part}/4")
                  for part in (2, 0, 3, 1)]
        files = [self.write(f"{number}.json", json.dumps(shard.report).encode())
                 for number, shard in enumerate(shards)]
        merged = self.assert_succeeded(programs.planner("merge", *files))
        self.assertEqual(merged.devices, whole.devices)
        self.assertEqual(merged.total, whole.total)


class MixedFleet(SystemTest):
    def test_a_faulty_device_stops_no_other(self):
        """Of the guest's first seven selectors, only the last is no fault."""
        run = programs.fleet(7, paths.guest("faults"), arguments=OWN_ID)
        self.assertEqual(run.status, 1, run)
        self.assertEqual([device["exit_status"] for device in run.devices], [None] * 6 + [0])

    def test_each_device_has_its_own_folder(self):
        for number in range(3):
            self.write(f"device{number}/name", b"device %d" % number)
        run = programs.fleet(3, paths.guest("cat"), "--dir", self.scratch / "device{id}",
                             arguments=["name"])
        self.assertEqual(run.outputs, {number: b"device %d" % number for number in range(3)})

    def test_many_cache_sizes(self):
        caches = ",".join(str(512 + 64 * step) for step in range(70))
        run = self.assert_succeeded(programs.fleet(70, manifest.TINY.program, "--cache", caches))
        self.assertEqual(set(run.outputs.values()), {manifest.TINY.result().stdout})
