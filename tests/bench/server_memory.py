"""The server's resident memory for each of 10,000 clients that replay a real device's misses."""
import contextlib
import resource
import sys

from harness import paths, wire
from harness.exchange import Exchange
from harness.proxy import UP
from harness.watched import WatchedServer
from tables import table

GUEST = paths.workload("sensor")
MISSES = 100
GOAL_BYTES = 8192


def bytes_for_each(scheme, count):
    with (WatchedServer(GUEST, "--scheme", scheme, "--train", "1 2880") as server,
          contextlib.ExitStack() as stack):
        # This also makes the plan, which all share, before the first reading.
        exchange = Exchange(server, "--cache", "4K", arguments=["7", "2880"])
        hello, *misses = exchange.link.messages(UP)[:1 + MISSES]
        replies = b"".join(exchange.replies[1:1 + MISSES])
        before = server.resident_bytes()
        clients = [stack.enter_context(wire.Client(server.port)).send(hello) for _ in range(count)]
        for client in clients:
            if client.read_start_up().send(b"".join(misses)).replies.read(len(replies)) != replies:
                raise AssertionError("a client's replies differ from those of the real device")
        return (server.resident_bytes() - before) / count


def main():
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    count = min(10000, most_files - 100)
    print(f"{count:,} clients with 4 KB caches; the goal is at most {GOAL_BYTES:,} bytes for each")
    costs = {scheme: bytes_for_each(scheme, count) for scheme in ("fifo", "adaptive", "auto")}
    print(table(["Scheme", "Bytes for each client"],
                [[f"`{scheme}`", f"{cost:,.0f}"] for scheme, cost in costs.items()]))
    return max(costs.values()) > GOAL_BYTES


if __name__ == "__main__":
    sys.exit(main())
