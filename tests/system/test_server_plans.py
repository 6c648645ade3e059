"""Which plan a device gets, what --learn keeps, and a server whose output nobody reads."""
import contextlib
import os
import re
import select
import socket
import subprocess

from harness import paths, programs, wire
from harness.testcase import SystemTest
from harness.watched import WatchedServer, http_get, wait_for

GUEST, TINY = paths.workload("checksum"), paths.guest("tiny")
QUICK = ("1", "1", "check")
TRAINING = ["--train", " ".join(QUICK)]
FIFO = ["--scheme", "fifo"]
DATA = ["--dcache", "1K"]


class PlanTest(SystemTest):
    def make_plan(self, *options, name="app.plan", program=GUEST):
        path = self.scratch / name
        self.assert_succeeded(programs.run(paths.PLANNER, "plan", program, *options, "-o", path))
        return path

    def run_device(self, *options):
        return self.assert_succeeded(programs.client(*options, arguments=QUICK))


class Learning(PlanTest):
    def learn(self, path, *options, device=("--cache", "4K")):
        with WatchedServer(GUEST, *options, "--learn", path) as server:
            log = server.log()
            if device:
                self.run_device("--connect", server.address, *device)
        return log

    def device_with(self, path, cache, *options):
        return self.run_device(GUEST, "--plan", path, "--cache", cache, *options).devices[0]

    def test_sizes_in_the_file_outlive_a_server_that_trains(self):
        path = self.make_plan(*TRAINING, "--cache", "2K,4K,8K")
        before = [self.device_with(path, cache) for cache in ("2K", "8K")]
        self.learn(path, *TRAINING)
        self.assertEqual([self.device_with(path, cache) for cache in ("2K", "8K")], before)

    def test_a_server_with_no_devices_leaves_the_file_as_it_was(self):
        path = self.make_plan(*TRAINING, "--cache", "2K,8K")
        before = path.read_bytes()
        self.learn(path, *TRAINING, device=None)
        self.assertEqual(path.read_bytes(), before)

    def test_plans_for_a_data_cache_outlive_other_training(self):
        path = self.make_plan(*TRAINING, *DATA, "--cache", "4K")
        misses = self.device_with(path, "4K", *DATA)["misses"]
        self.learn(path, "--train", "2 1")
        self.assertEqual(self.device_with(path, "4K", *DATA)["misses"], misses)
        self.device_with(path, "4K")

    def test_the_sizes_of_both_files_are_kept(self):
        first = self.make_plan(*TRAINING, "--cache", "4K,16K", name="first.plan")
        second = self.make_plan(*TRAINING, "--cache", "2K,8K")
        self.learn(second, "--plan", first)
        for size in (2048, 4096, 8192, 16384):
            self.assertEqual(self.device_with(second, size)["used_cache_bytes"], size)

    def test_a_file_written_while_the_server_runs_is_kept(self):
        with programs.Server(GUEST, *TRAINING, "--learn", self.scratch / "app.plan"):
            path = self.make_plan(*TRAINING, "--cache", "2K")
        self.device_with(path, "2K")

    def test_plans_that_cannot_be_joined_are_set_aside(self):
        others = [(TINY, [], "another program"), (GUEST, FIFO, "--scheme fifo"),
                  (GUEST, ["--partition", "block"], "--partition block")]
        for number, (program, options, reason) in enumerate(others, 1):
            path = self.make_plan(*options, program=program)
            before = path.read_bytes()
            self.assertRegex(self.learn(path, *TRAINING), f"warning.*{reason}.*app.plan.old-")
            self.assertEqual((self.scratch / f"app.plan.old-{number}").read_bytes(), before)
            self.device_with(path, "4K")

    def test_any_other_file_is_refused_at_the_start(self):
        plan = self.make_plan().read_bytes()
        newer = plan.replace(b"softcache plan\x10\x02", b"softcache plan\x10\x7f")
        for content, reason in [(b"notes", "not a plan"), (newer, "newer"), (plan[:-9], "damaged")]:
            path = self.write("app.plan", content)
            with self.assertRaisesRegex(AssertionError, f"did not start.*--learn.*{reason}"):
                self.learn(path, device=None)
            self.assertEqual(path.read_bytes(), content)


class SizeInUse(PlanTest):
    def test_a_run_names_it(self):
        # Equal units leave a few bytes over.
        for scheme, used, used_bytes in [("auto", "4 KB", 4096), ("units:32", "3.97 KB", 4064),
                                         ("victim", "4 KB", 4096), ("hcc-fifo", "4 KB", 4096)]:
            path = self.make_plan("--scheme", scheme, "--cache", "4K")
            with programs.Server(GUEST, "--plan", path) as server:
                for where in ([GUEST, "--plan", path], ["--connect", server.address]):
                    run = self.run_device(*where, "--cache", "32K")
                    self.assertIn(f"32 KB cache (the plan uses only {used})", run.stderr)
                    device = run.devices[0]
                    self.assertEqual((device["cache_bytes"], device["used_cache_bytes"]),
                                     (32768, used_bytes))
                self.assertNotIn("uses only", self.run_device(*where, "--cache", "4K").stderr)

    def test_compare_and_explain_name_it(self):
        options = [GUEST, "--plan", self.make_plan("--cache", "4K"), "--cache", "32K"]
        run = self.assert_succeeded(programs.planner("compare", *options, arguments=QUICK))
        self.assertEqual({one["scheme"]: one["used_cache_bytes"] for one in run.report["results"]},
                         {"fifo": 32768, "auto": 4096})
        self.assertIn(b"at 32 KB, the plan for auto uses only 4 KB", run.stdout)
        run = programs.run(paths.PLANNER, "explain", *options, "--", *QUICK)
        self.assertIn(b"32 KB cache (the plan uses only 4 KB)", run.stdout)


class ManySizes(PlanTest):
    SIZES = [1000 + 50 * step for step in range(100)]

    def counters_by_size(self, sizes, *options):
        run = programs.fleet(len(sizes), *options, "--cache", ",".join(map(str, sizes)),
                             arguments=QUICK)
        return {device["cache_bytes"]: programs.counters(device)
                for device in self.assert_succeeded(run).devices}

    def test_a_plan_does_not_depend_on_who_came_first(self):
        def serve(sizes):
            with programs.Server(GUEST, *FIFO) as server:
                return self.counters_by_size(sizes, "--connect", server.address)

        self.assertTrue(serve(self.SIZES) == serve(self.SIZES[::-1]))

    def test_a_private_server_plans_for_each_size_as_it_is(self):
        devices = self.counters_by_size(self.SIZES, GUEST, *FIFO)
        replay = programs.planner("compare", GUEST, "--schemes", "fifo", "--cache",
                                  ",".join(map(str, self.SIZES)), arguments=QUICK)
        self.assertEqual({size: device["misses"] for size, device in devices.items()},
                         {one["cache_bytes"]: one["misses"] for one in replay.report["results"]})

    def test_rounding_shuts_out_no_device_with_room_for_the_pins(self):
        with programs.Server(GUEST, *FIFO, "--pin", "vfprintf") as server:
            def start(cache_bytes):
                with wire.Client(server.port) as client:
                    client.start(cache_bytes)

            with self.assertRaises(wire.Refused) as refusal:
                start(512)
            needed = int(re.search(r"needs (\d+) bytes", str(refusal.exception))[1])
            self.assertNotEqual(needed % 32, 0, "the size must be one that is rounded")
            with self.assertRaisesRegex(wire.Refused, "pins"):
                start(needed - 1)
            self.run_device("--connect", server.address, "--cache", needed)

    def test_no_data_cache_is_refused_for_coming_late(self):
        with WatchedServer(TINY, *FIFO) as server:
            for dcache_bytes in range(1024, 1024 + 4 * 100, 4):
                with wire.Client(server.port) as client:
                    self.assertTrue(client.fetch(client.start(4096, dcache_bytes).entry))
                server.wait_for_metric("devices", 0)
            self.assertEqual(server.metrics()['plans{state="ready"}'], 64)


class FullPipes(SystemTest):
    def full_pipe(self):
        """Returns its ends. What fills it is empty lines."""
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        os.set_blocking(writer, False)
        with contextlib.suppress(BlockingIOError):
            while True:
                os.write(writer, b"\n" * 4096)
        os.set_blocking(writer, True)
        return reader, writer

    def start(self, *options, **streams):
        command = [str(word) for word in (paths.SERVER, TINY, *FIFO, *options)]
        server = self.enterContext(subprocess.Popen(command, **streams))
        self.addCleanup(server.kill)
        return server

    def read_until(self, reader, text):
        read = b""
        while text not in read:
            self.assertTrue(select.select([reader], [], [], 30)[0], read.strip())
            read += os.read(reader, 1 << 16)

    def assert_serves(self, port, cache_bytes):
        with wire.Client(port) as client:
            client.socket.settimeout(10)
            self.assertTrue(client.fetch(client.start(cache_bytes).entry))

    def assert_stops(self, server):
        server.terminate()
        self.assertEqual(server.wait(30), 0)

    def start_with_full_stderr(self):
        reader, writer = self.full_pipe()
        server = self.start("--listen", programs.FREE_PORT, "--metrics", programs.FREE_PORT,
                            stdout=subprocess.PIPE, stderr=writer, text=True)
        devices, metrics = (server.stdout.readline().split()[-1] for _ in range(2))
        for cache_bytes in (1024, 2048, 4096):
            self.assert_serves(int(devices.rpartition(":")[2]), cache_bytes)
        self.assertTrue(os.get_blocking(writer))
        return server, reader, metrics

    def test_it_serves_and_stops_with_a_full_stderr(self):
        self.assert_stops(self.start_with_full_stderr()[0])

    def test_dropped_lines_are_counted(self):
        server, reader, metrics = self.start_with_full_stderr()
        self.assertIn("\nsoftcache_log_lines_dropped_total 3\n",
                      http_get(f"http://{metrics}/metrics"))
        self.read_until(reader, b"lines dropped while the log was full: 3\n")
        self.assert_stops(server)
        self.read_until(reader, b"stopped after 3 misses\n")

    def test_it_serves_and_stops_with_a_full_stdout(self):
        for is_read_at_last in (False, True):
            # Holding the port without listening keeps others off it until the server has it.
            holder = self.enterContext(socket.socket())
            holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            holder.bind((wire.HOST, 0))
            port = holder.getsockname()[1]

            def is_listening():
                with socket.socket() as probe:
                    return probe.connect_ex((wire.HOST, port)) == 0

            reader, writer = self.full_pipe()
            server = self.start("--listen", f"{wire.HOST}:{port}", "--quiet", stdout=writer)
            wait_for(is_listening, "the server to listen")
            self.assert_serves(port, 4096)
            if is_read_at_last:
                self.read_until(reader, f"listening on {wire.HOST}:{port}\n".encode())
            self.assert_stops(server)
