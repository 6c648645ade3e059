"""The client as a process: its private server, signals, inputs, outputs and timeline."""
import csv
import json
import os
import select
import signal
import subprocess
from pathlib import Path

import manifest
from harness import paths, programs
from harness.programs import FAILURE, TIMEOUT_S, USAGE_ERROR
from harness.proxy import DOWN, Fault, Proxy
from harness.testcase import SystemTest

TINY = manifest.TINY
SENSOR = paths.workload("sensor")
FIFO = ["--scheme", "fifo"]


class Signals(SystemTest):
    def start(self, program, *options, stdin=b""):
        """Returns once the guest has printed a line, so the run is under way."""
        self.report = self.scratch / "report.json"
        command = [paths.CLIENT, program, *FIFO, "--json", self.report, *options]
        client = self.enterContext(subprocess.Popen(
            [str(word) for word in command], bufsize=0, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(client.kill)
        client.stdin.write(stdin)
        self.assertTrue(client.stdout.readline())
        return client

    def start_endless(self):
        return self.start(paths.guest("never_exits"), "--", 2)

    def open_server(self, client):
        """A descriptor of the client's child, which becomes readable when that has ended."""
        (child,) = Path(f"/proc/{client.pid}/task/{client.pid}/children").read_text().split()
        descriptor = os.pidfd_open(int(child))
        self.addCleanup(os.close, descriptor)
        return descriptor

    def assert_interrupted(self, client):
        client.send_signal(signal.SIGINT)
        self.assertEqual(client.wait(TIMEOUT_S), 128 + signal.SIGINT)
        self.assertIn(b"partial", client.stderr.read())
        report = json.loads(self.report.read_text())
        self.assertTrue(report["partial"])
        self.assertEqual(report["devices"][0]["stop_reason"], "interrupted")
        self.assertGreater(report["total"]["misses"], 0)

    def test_ctrl_c_writes_a_partial_report(self):
        self.assert_interrupted(self.start_endless())

    def test_ctrl_c_ends_a_guest_that_waits_for_input(self):
        self.assert_interrupted(self.start(paths.guest("cat"), stdin=b"first line\n"))

    def test_the_private_server_dies_with_a_killed_client(self):
        client = self.start_endless()
        server = self.open_server(client)
        client.kill()
        self.assertTrue(select.select([server], [], [], 30)[0])

    def test_the_run_ends_with_its_private_server(self):
        client = self.start_endless()
        signal.pidfd_send_signal(self.open_server(client), signal.SIGKILL)
        self.assertEqual(client.wait(TIMEOUT_S), FAILURE)
        self.assertIn(b"private server", client.stderr.read())


class Stall(Fault):
    """Delivers one byte of the first reply, and keeps the connection open."""

    async def forward(self, link, direction, data, writer):
        writer.write(data[:1 - min(link.sent[DOWN], 1)] if direction == DOWN else data)
        return True


class Timeouts(SystemTest):
    def test_a_reply_that_stalls_midway_is_asked_for_again(self):
        with programs.Server(TINY.program, *FIFO) as server, Proxy(server.port, [Stall()]) as proxy:
            run = programs.client("--connect", proxy.address, "--retry-for", "1h")
        self.assert_result(run, TINY.result())
        self.assertEqual(run.total["reconnects"], 1)


class Options(SystemTest):
    def test_options_that_cannot_go_with_connect(self):
        for options, pattern in [(FIFO, "--scheme"), (["--native"], "--native"),
                                 ([TINY.program], "not both")]:
            with self.subTest(options), programs.Server(TINY.program, *FIFO) as server:
                self.assert_refused(programs.client("--connect", server.address, *options), pattern,
                                    statuses=[USAGE_ERROR])

    def test_more_devices_than_open_files(self):
        run = programs.run("sh", "-c", 'ulimit -n 100 && exec "$@"', "sh", paths.CLIENT,
                           TINY.program, "--devices", 200)
        self.assert_refused(run, "open files is 100", statuses=[USAGE_ERROR])

    def test_a_soft_limit_on_open_files_is_raised(self):
        self.assert_succeeded(programs.run("sh", "-c", 'ulimit -S -n 40 && exec "$@"', "sh",
                                           paths.CLIENT, TINY.program, *FIFO, "--devices", 200))

    def test_output_that_cannot_be_written_is_a_failure(self):
        run = programs.run("sh", "-c", 'exec "$@" >/dev/full', "sh", paths.CLIENT, TINY.program)
        self.assert_refused(run, "no space")

    def test_realtime_changes_no_counter(self):
        options = [TINY.program, *FIFO, "--link", "100kbps,2ms", "--shared-link", "--loss", 10]
        virtual, paced = programs.fleet(3, *options), programs.fleet(3, *options, "--realtime")
        self.assertEqual((paced.status, paced.devices), (0, virtual.devices))


class Sensors(SystemTest):
    ARGUMENTS = ["-m", 60, "-a", "0x10020000", 1, 12]

    def test_each_device_reads_its_own_samples(self):
        for number in range(2):
            self.write(f"{number}.txt", b"%d\r\n%d\r\n" % (1500 + 500 * number, 1510))
        option = ["--sensor", f"0x10020000={self.scratch}/{{id}}.txt"]
        fleet = programs.fleet(2, SENSOR, *FIFO, "--cache", "64K", *option,
                               arguments=self.ARGUMENTS)
        for number in range(2):
            alone = programs.client(SENSOR, "--native", "--sensor",
                                    f"0x10020000={self.scratch}/{number}.txt",
                                    arguments=self.ARGUMENTS)
            self.assertEqual(fleet.outputs[number], alone.stdout)
        self.assertNotEqual(fleet.outputs[0], fleet.outputs[1])
        self.assert_refused(programs.client(SENSOR, "--devices", 3, *option), "2.txt")


class Timeline(SystemTest):
    def run_with_timeline(self, *options, arguments=()):
        path = self.scratch / "timeline.csv"
        run = self.assert_succeeded(programs.client(*options, *FIFO, "--timeline", path,
                                                    arguments=arguments))
        with path.open() as file:
            return run, [{name: float(value) for name, value in row.items()}
                         for row in csv.DictReader(file)]

    def test_intervals_add_up_to_the_totals(self):
        run, rows = self.run_with_timeline(manifest.TIMER_SLEEP.program, "--devices", 3,
                                           "--interval", "7min")
        for name in ("instructions", "misses", "code_bytes", "sleep_s", "time_s"):
            self.assertAlmostEqual(sum(row[name] for row in rows), run.total[name], 5, name)
        self.assertAlmostEqual(rows[2]["sleep_s"], 3 * 7 * 60)

    def test_a_busy_guest_fills_each_interval(self):
        _, rows = self.run_with_timeline(paths.guest("never_exits"), "--link", "none", "--cpu",
                                         "100kHz", "--duration", "10s", arguments=[2])
        # At this clock the handler takes seconds to start the guest.
        for row in rows[5:10]:
            self.assertAlmostEqual(row["instructions"], 100000, delta=2)
