"""The workload with its own kernel: its packets, its sensor and its own figures."""
import binascii
import re
from dataclasses import replace

import manifest
from harness import paths, programs, settings, ticks
from harness.testcase import SystemTest

NODE = manifest.VIBRATION
SENSOR = ticks.SENSOR


class Vibration(SystemTest):
    def packets(self, output, kind):
        """The fields after the sequence number of each packet of a kind. All must be sound."""
        found = []
        for sequence, line in enumerate(output.decode().splitlines()):
            body, crc = re.fullmatch(r"\$(.*)\*([0-9A-F]{4})", line).groups()
            self.assertEqual(binascii.crc_hqx(body.encode(), 0xffff), int(crc, 16), line)
            fields = body.split(",")
            self.assertEqual(int(fields[1]), sequence)
            if fields[0] == kind:
                found.append(fields[2:])
        return found

    def figures(self, run):
        self.assertTrue(self.packets(self.assert_succeeded(run).stdout, "F"))
        return ticks.figures(run.stdout)

    def test_on_qemu_it_names_the_modelled_troubles(self):
        output, status = NODE.result()
        self.assertEqual(status, 0)
        self.assertEqual(self.packets(output, "H"), [["1", "model"]])
        self.assertEqual([alarm[1:3] for alarm in self.packets(output, "A")],
                         [["imbalance", "24.3"], ["misalignment", "48.6"], ["bearing", "10.9"]])

    def test_native_runs_give_qemus_packets(self):
        def check(program, *options):
            self.assert_result(programs.client("--native", program, *options), NODE.result())

        self.check_each(check, [(NODE.program,),
                                (paths.workload("vibration-sifive_e"), "--board", "sifive_e")])

    def test_bad_arguments_give_the_usage(self):
        case = replace(NODE, arguments=("windows=many",))
        self.assertEqual(case.result().status, 2)
        self.assert_result(programs.client("--native", case.program, arguments=case.arguments),
                           case.result())

    def test_native_run_with_a_sensor(self):
        run = programs.client("--native", NODE.program, *SENSOR, arguments=["figures=1"])
        figures = self.figures(run)
        self.assertEqual(self.packets(run.stdout, "H"), [["1", "sensor"]])
        (_, cause, hertz, *_), = self.packets(run.stdout, "A")
        self.assertEqual((cause, round(float(hertz))), ("imbalance", 25))
        self.assertEqual((figures.late_ticks, figures.lost_samples), (0, 0))
        self.assertAlmostEqual(figures.ticks, 1000 * run.total["time_s"], delta=2)
        self.assertIn(figures.switch_cost, range(100, 250))
        self.assertGreater(figures.spare_stack_bytes, 0)

    def test_it_pages_in_4k_and_gives_qemus_packets(self):
        setting = settings.Setting("4K", "region", settings.AUTO)
        run = programs.client(NODE.program, *setting.options(NODE.train))
        self.assert_result(run, NODE.result())
        self.assertGreater(run.total["evictions"], 0)

    def test_it_warns_when_ticks_must_be_held_back(self):
        for cache, warnings in (("1K", 1), ("32K", 0)):
            with self.subTest(cache):
                run = programs.client(NODE.program, "--cache", cache, "--train", "windows=2",
                                      arguments=["windows=2"])
                self.assertEqual(self.assert_succeeded(run).stderr.count("held back"), warnings)

    def test_no_tick_is_late_while_other_code_pages(self):
        def check(cache):
            run = programs.client(NODE.program, "--cache", cache, "--cpu", "16MHz", *SENSOR,
                                  "--train", "windows=12 figures=1",
                                  arguments=["windows=20", "figures=1", "seed=5"])
            self.assertGreater(run.total["evictions"], 20)
            self.assertEqual(self.figures(run).late_ticks, 0)
            self.assertLess(run.total["worst_latency_s"], 5000 / 16e6)

        self.check_each(check, [("4K",), ("6K",), ("8K",)])
