"""softcache-server by itself: its command line, its metrics, its limits and its end."""
import contextlib
import os
import signal
import socket
import subprocess
import unittest
import urllib.error

from harness import paths, programs, settings, wire
from harness.testcase import SystemTest
from harness.watched import WatchedServer, wait_for

GUEST = paths.workload("checksum")
FIFO = ["--scheme", "fifo"]
USAGE = (programs.USAGE_ERROR,)


class ServerTest(SystemTest):
    def start(self, *options, program=GUEST, **how):
        self.server = self.enterContext(WatchedServer(program, *FIFO, *options, **how))
        return self.server

    def connect(self, **how):
        return self.enterContext(wire.Client(self.server.port, **how))

    def assert_serves(self):
        with wire.Client(self.server.port) as client:
            self.assertTrue(client.fetch(client.start().entry))

    def jam(self):
        """A client that asks for far more than the sockets hold, and reads none of it."""
        client = self.connect(receive_buffer_bytes=2048)
        client.send(wire.hello(4096) * 600)
        wait_for(lambda: self.server.metrics()["sent_bytes_total"] > 50000, "replies to pile up")
        return client


class CommandLine(ServerTest):
    def test_an_address_beyond_loopback_needs_a_key_or_consent(self):
        for option in ("--listen", "--metrics"):
            for address in ("0.0.0.0:0", "[::]:0"):
                self.assert_refused(programs.run(paths.SERVER, GUEST, option, address),
                                    option, "--key-file", "--insecure", statuses=USAGE)

    def test_wrong_operands(self):
        for words in ([], [GUEST, GUEST], [GUEST, "--", "1"]):
            self.assert_refused(programs.run(paths.SERVER, *words), "--help", statuses=USAGE)

    def test_a_port_in_use(self):
        server = self.start()
        for options in (["--listen", server.address],
                        ["--listen", programs.FREE_PORT, "--metrics", server.address]):
            run = programs.run(paths.SERVER, GUEST, *options)
            self.assert_refused(run, server.address, "in use")
            self.assertEqual(run.stdout, b"")

    def test_a_host_name(self):
        self.start(listen="localhost:0")
        self.assert_serves()

    def test_the_log_is_rate_limited_or_quiet(self):
        for options, line_counts in (([], range(20, 150)), (["--quiet"], [0])):
            server = self.start(*options)
            for _ in range(300):
                with wire.Client(server.port) as client:
                    client.send(wire.miss(0)).wait_until_closed()
            self.assertIn(server.log().count("not a hello"), line_counts)


class Http(ServerTest):
    HEALTH = b"GET /healthz HTTP/1.1\r\n\r\n"

    def dial(self):
        port = int(self.server.metrics_address.rpartition(":")[2])
        return self.enterContext(wire.Client(port))

    def ask(self, request):
        """The status, the header lines and the body of all that comes before the server closes."""
        head, _, body = self.dial().send(request).replies.read().decode().partition("\r\n\r\n")
        status, *headers = head.split("\r\n")
        return int(status.split()[1]), headers, body

    def test_health_and_wrong_requests(self):
        server = self.start()
        self.assertEqual(server.get("/healthz"), "ok\n")
        self.assertEqual(server.get("/healthz?from=test", "HEAD"), "")
        for path, method, status in (("/", "GET", 404), ("/metrics/more", "GET", 404),
                                     ("/metrics", "DELETE", 405), ("/" + "a" * 2000, "GET", 400)):
            with self.assertRaises(urllib.error.HTTPError) as caught:
                server.get(path, method)
            with caught.exception:
                self.assertEqual(caught.exception.code, status)

    def test_each_form_of_request_gets_one_answer_with_the_same_headers(self):
        self.start()
        upload = b"POST /metrics HTTP/1.1\r\nContent-Length: 300000\r\n\r\n" + bytes(300000)
        for request, status, body in (
                (b"GET /healthz HTTP/1.0\r\n\r\n", 200, "ok\n"),
                (b"GET http://localhost:1/healthz?a#b HTTP/1.1\r\n\r\n", 200, "ok\n"),
                (b"\r\n" + self.HEALTH * 2, 200, "ok\n"),
                (b"GET /healthz%00 HTTP/1.1\r\n\r\n", 404, "try /metrics or /healthz\n"),
                (upload, 405, "use GET\n"),
                (wire.hello(4096), 400,
                 "this port speaks HTTP; devices connect to the address of --listen\n")):
            with self.subTest(request=request[:50]):
                answer = self.ask(request)
                self.assertEqual(answer[::2], (status, body))
                self.assertLessEqual({"Content-Type: text/plain; version=0.0.4; charset=utf-8",
                                      f"Content-Length: {len(body)}", "Allow: GET, HEAD",
                                      "Connection: close"}, set(answer[1]))

    def test_head_has_a_length_and_no_body(self):
        self.start()
        status, headers, body = self.ask(b"HEAD /healthz HTTP/1.1\r\n\r\n")
        self.assertEqual((status, body), (200, ""))
        self.assertIn("Content-Length: 3", headers)

    def test_the_longest_url_and_headers(self):
        self.start()
        for excess, status in ((0, 200), (1, 400)):
            url = b"/healthz?".ljust(1024 + excess, b"a")
            head = b"GET /healthz HTTP/1.1\r\nCookie2: ".ljust(80 * 1024 - 4 + excess, b"a")
            self.assertEqual(self.ask(b"GET " + url + b" HTTP/1.1\r\n\r\n")[0], status)
            self.assertEqual(self.ask(head + b"\r\n\r\n")[0], status)

    def test_silent_and_confused_clients_block_no_scrape(self):
        server = self.start()
        for _ in range(40):
            self.dial().send(b"GET /met")
        self.assertEqual(self.ask(wire.hello(4096))[0], 400)
        self.assertEqual(server.metrics()["clients"], 0)

    def test_the_oldest_of_seventeen_is_dropped_and_no_file_stays_open(self):
        server = self.start()
        self.assert_serves()
        server.wait_for_metric("clients", 0)
        self.ask(self.HEALTH)
        files = server.open_files()
        silent, begun = self.dial(), self.dial().send(self.HEALTH[:9])
        self.ask(self.HEALTH)
        others = [self.dial().send(self.HEALTH[:1]) for _ in range(16)]
        silent.wait_until_closed()
        begun.wait_until_closed()
        others.pop().close()
        for client in others:
            self.assertTrue(client.send(self.HEALTH[1:]).replies.read().endswith(b"ok\n"))
        wait_for(lambda: server.open_files() <= files, "the connections' files to close")

    def test_it_needs_no_thread(self):
        server = self.start()
        server.metrics()
        wait_for(lambda: os.listdir(f"/proc/{server.pid}/task") == [str(server.pid)],
                 "the thread that wrote the addresses to end, and leave no other")

    def test_ipv6(self):
        try:
            socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        except OSError:
            self.skipTest("this machine has no IPv6 loopback")
        server = self.start("--metrics", "[::1]:0")
        self.assertRegex(server.metrics_address, r"^\[::1\]:[1-9]")
        self.assertEqual(server.get("/healthz"), "ok\n")

    def test_stopping_closes_open_connections(self):
        server = self.start()
        clients = [self.dial(), self.dial().send(b"GET /met")]
        self.ask(self.HEALTH)
        server.stop()
        for client in clients:
            client.wait_until_closed()

    @unittest.skipUnless(settings.EVERYTHING, "waits for the server's time-outs")
    def test_silent_stalled_and_trickling_clients_are_dropped(self):
        self.start()
        silent, stalled = self.dial(), self.dial().send(b"GET /met")
        trickling = self.dial().send(b"GET /")

        def is_dropped():
            try:
                trickling.send(b"a")
            except ConnectionError:
                return True

        wait_for(is_dropped, "the time-out")
        silent.wait_until_closed()
        stalled.wait_until_closed()


class Metrics(ServerTest):
    def test_the_name_of_the_program_stays_text(self):
        program = self.write(os.fsdecode(b'a"b\\c\nd\xff.elf'), GUEST.read_bytes())
        self.assertIn('program="a\\"b\\\\c\\nd\ufffd.elf"',
                      self.start(program=program).get("/metrics"))

    def test_the_counters_equal_those_of_the_fleet(self):
        server = self.start("--scheme", "adaptive", "--train", "1 1 check")
        total = programs.fleet(3, "--connect", server.address, "--cache", "1K,2K",
                               arguments=["2", "1", "lines"]).total
        server.wait_for_metric("clients", 0)
        metrics = server.metrics()
        self.assertEqual(metrics["sent_bytes_total"], total["code_bytes"] + total["data_bytes"])
        self.assertEqual(metrics["received_bytes_total"], total["up_bytes"])
        for name in ("misses", "partitions", "promotions"):
            self.assertEqual(metrics[name + "_total"], total[name], name)
        self.assertEqual((metrics['plans{state="ready"}'], metrics["devices"]), (2, 0))


class Limits(ServerTest):
    def test_a_failed_plan_is_a_refusal_for_that_size_only(self):
        server = self.start("--pin", "vfprintf")
        for _ in range(2):
            with self.assertRaisesRegex(wire.Refused, "pin"):
                self.connect().start(512)
        self.connect().start(65536)
        self.assertEqual(server.log().count("cannot plan"), 1)

    def test_plans_stay_bounded_and_every_size_is_served(self):
        server = self.start(program=paths.guest("tiny"))
        for cache_bytes in range(4000, 511, -16):
            with wire.Client(server.port) as client:
                client.fetch(client.start(cache_bytes).entry)
        self.assertEqual(server.metrics()['plans{state="ready"}'], 16 + 16 + 16)

    def test_a_client_that_never_reads_is_paused_and_loses_nothing(self):
        server = self.start()
        client = self.jam()
        self.assert_serves()
        self.assertLess(server.metrics()["sent_bytes_total"], 500000)
        for _ in range(600):
            client.read_start_up()

    def test_a_client_that_has_stopped_sending_still_gets_its_replies(self):
        self.start()
        client = self.connect().send(wire.hello(4096))
        client.socket.shutdown(socket.SHUT_WR)
        client.read_start_up().wait_until_closed()

    def test_silent_clients_make_way_when_files_run_out(self):
        server = self.start(launcher=["prlimit", "--nofile=64"])
        device = self.connect().start()
        for _ in range(200):
            self.connect()
        self.assert_serves()
        self.assertTrue(device.fetch(device.entry))
        self.assertGreater(server.metrics()["crowded_out_total"], 0)
        self.assertNotIn("cannot accept", server.log())

    @unittest.skipUnless(settings.EVERYTHING, "waits for the server's time-outs")
    def test_time_outs_spare_only_the_sleeping_device(self):
        server = self.start()
        sleeper = self.connect().start()
        self.jam()
        self.connect()
        self.connect().start().send(wire.miss(1000)[:2])
        wait_for(lambda: server.metrics()["timeouts_total"] == 3, "three time-outs", seconds=120)
        for reason in ("hello within 10 s", "midway for 5 s", "nothing for 30 s"):
            self.assertIn(reason, server.log())
        self.assertTrue(sleeper.fetch(sleeper.entry))

    @unittest.skipUnless(settings.EVERYTHING, "waits until a device has long been silent")
    def test_sleeping_devices_make_way_when_files_run_out(self):
        server = self.start(launcher=["prlimit", "--nofile=48"])
        sleepers = [self.connect().start() for _ in range(8)]

        def is_served():
            with contextlib.suppress(ConnectionError, EOFError), wire.Client(server.port) as client:
                return client.start()

        self.assertFalse(is_served())
        wait_for(is_served, "room for a newcomer")
        sleepers[0].wait_until_closed()
        self.assertTrue(sleepers[1].fetch(sleepers[1].entry))


class Stopping(ServerTest):
    """Leaving a server's `with` block checks that SIGTERM ends it with status 0."""

    def test_replies_under_way_are_finished(self):
        server = self.start()
        idle, slow = self.connect().start(), self.jam()
        os.kill(server.pid, signal.SIGTERM)
        idle.wait_until_closed()
        start_ups = 0
        with contextlib.suppress(ConnectionResetError):
            while slow.replies.peek():
                try:
                    slow.read_start_up()
                except ConnectionResetError:
                    self.fail("a data image was cut short")
                start_ups += 1
        self.assertIn(start_ups, range(1, 600))

    def test_while_plans_are_being_made(self):
        server = self.start("--scheme", "density", "--train", "60 1 check frames")
        for cache_bytes in range(1024, 2048, 16):
            self.connect().send(wire.hello(cache_bytes))
        server.wait_for_metric("clients", 64)
        server.stop()

    def test_during_training(self):
        with socket.socket() as probe:
            probe.bind((wire.HOST, 0))
            port = probe.getsockname()[1]

        def is_listening():
            with socket.socket() as client:
                return client.connect_ex((wire.HOST, port)) == 0

        with subprocess.Popen([paths.SERVER, GUEST, "--listen", f"{wire.HOST}:{port}", "--train",
                               "200 100000 viterbi"], stdout=subprocess.PIPE) as server:
            try:
                wait_for(is_listening, "the server to take its port")
            finally:
                server.terminate()
            self.assertEqual((server.stdout.read(), server.wait()), (b"", 0))
