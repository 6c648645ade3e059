"""Misses a second from softcache-server, as a ratio to a bare libuv server's replies.

A real device's misses are recorded. Many clients then replay them against each server in turn,
and the bare server answers with the recorded replies, so the messages have the same sizes.
"""
import contextlib
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import paths
from harness.exchange import Exchange
from harness.proxy import UP
from harness.watched import WatchedServer
from tables import table

ECHO = paths.BUILD / "tests/bench/echo_server"
LOAD = paths.BUILD / "tests/bench/lockstep_load"
GUEST = paths.workload("checksum")
TRAINING, RUN = "20 1 check frames", ["4", "1", "check", "lines", "frames"]
CLIENTS, ROUNDS, ROUND_MS = 100, 7, 400
GOAL = 0.7


def cpu_seconds(pid):
    return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9


def measure(pid, port, *recordings):
    """Returns replies a second, replies a second of the server's CPU time, and bytes a reply."""
    cpu_before = cpu_seconds(pid)
    output = subprocess.check_output(map(str, [LOAD, port, CLIENTS, ROUND_MS, *recordings]))
    replies, reply_bytes, seconds = map(float, output.split())
    return replies / seconds, replies / (cpu_seconds(pid) - cpu_before), reply_bytes / replies


@contextlib.contextmanager
def echo_server(replies):
    with subprocess.Popen([ECHO, replies], stdout=subprocess.PIPE) as process:
        try:
            yield process.pid, int(process.stdout.readline())
        finally:
            process.kill()


def compare(scheme, folder):
    """Returns the ratio, and a row of the table."""
    with WatchedServer(GUEST, "--scheme", scheme, "--train", TRAINING) as server:
        exchange = Exchange(server, "--cache", "2K", arguments=RUN)
        hello, *misses = exchange.link.messages(UP)
        (folder / "hello").write_bytes(hello)
        (folder / "misses").write_bytes(b"".join(misses))
        (folder / "replies").write_bytes(b"".join(exchange.replies[exchange.startup_turns:]))
        with echo_server(folder / "replies") as echo:
            rounds = [(measure(server.pid, server.port, folder / "misses", folder / "hello",
                               exchange.startup_bytes), measure(*echo, folder / "misses"))
                      for _ in range(ROUNDS)]
    ours, bare = ([statistics.median(column) for column in zip(*side)] for side in zip(*rounds))
    ratio, cpu_ratio = (statistics.median(a[i] / b[i] for a, b in rounds) for i in (0, 1))
    return ratio, [f"`{scheme}`", f"{ours[0]:,.0f}", f"{bare[0]:,.0f}", f"{ratio:.2f}",
                   f"{cpu_ratio:.2f}", f"{ours[2]:.0f}; {bare[2]:.0f}"]


def main():
    print(f"{CLIENTS} clients, medians of {ROUNDS} rounds; the goal is a ratio of {GOAL}")
    with tempfile.TemporaryDirectory() as folder:
        ratios, rows = zip(*(compare(scheme, Path(folder))
                             for scheme in ("fifo", "adaptive", "auto")))
    print(table(["Scheme", "Misses a second", "Bare server", "Ratio", "Ratio per CPU second",
                 "Bytes a reply; bare"], rows))
    return min(ratios) < GOAL


if __name__ == "__main__":
    sys.exit(main())
