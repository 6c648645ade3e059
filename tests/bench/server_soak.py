"""server_soak.py [SECONDS]: bad clients come and go while good devices run, on one server.

Once the server has made its plans and been asked for every address, its memory and its open
files must stay flat, and every good device must print the right output.
"""
import collections
import contextlib
import random
import socket
import statistics
import struct
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from harness import paths, programs, wire
from harness.watched import WatchedServer

GUEST = paths.workload("checksum")
ARGUMENTS = ["1", "1", "check", "frames"]
GOOD_DEVICES = 4
DCACHE_BYTES, BLOCK_BYTES = 1024, 64
DATA_TOTAL = "1M"  # which vanished devices soon fill
LINGERERS = 300  # stalled clients that are open at once
SAMPLES = 12
MOST_GROWTH = 1.05


def comes_and_goes(client, chance):
    client.fetch(client.start().entry)


def resets_midway(client, chance):
    client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    client.send(wire.hello(4096)).replies.read(chance.randrange(1, 100))


def sends_garbage(client, chance):
    client.send(chance.choice([b"", wire.hello(4096)]) + chance.randbytes(9000))
    client.socket.shutdown(socket.SHUT_WR)
    client.wait_until_closed()


def asks_for_new_addresses(client, chance):
    client.start(new_size(chance))
    for _ in range(20):
        client.fetch(chance.randrange(20000))
    client.fetch(chance.randrange(2**31))


def asks_for_a_new_size(client, chance):
    client.fetch(client.start(new_size(chance)).entry)


def writes_back_and_vanishes(client, chance):
    client.start(4096, DCACHE_BYTES)
    for _ in range(20):
        client.write_back(chance.randrange(1 << 24), chance.randbytes(BLOCK_BYTES))


def says_nothing(client, chance):
    pass


def stalls_midway(client, chance):
    client.start().send(wire.varint(4000) + bytes(chance.randrange(4000)))


def never_reads(client, chance):
    client.send(wire.hello(4096) * 600)


def new_size(chance):
    return int(2 ** chance.uniform(9, 20))


LEAVING = [comes_and_goes, resets_midway, sends_garbage, asks_for_new_addresses,
           asks_for_a_new_size, writes_back_and_vanishes]
LINGERING = [says_nothing, stalls_midway, never_reads]


def misbehave(port, seed, end):
    chance, lingerers = random.Random(seed), collections.deque()
    while time.monotonic() < end:
        behaviour = chance.choice(LEAVING + LINGERING)
        client = wire.Client(port)
        with contextlib.suppress(wire.Refused, EOFError, OSError):
            behaviour(client, chance)
        if behaviour in LEAVING:
            client.close()
        else:
            lingerers.append(client)
        if len(lingerers) > LINGERERS:
            lingerers.popleft().close()
    for client in lingerers:
        client.close()


def run_good_devices(address):
    """The outputs of some devices without a data cache, and of some with one."""
    runs = [programs.fleet(GOOD_DEVICES, "--connect", address, *data, arguments=ARGUMENTS)
            for data in ([], ["--dcache", DCACHE_BYTES])]
    return [output for run in runs for output in run.outputs.values()]


def behave(address, end):
    """Returns how many devices ran, and how many of them went wrong."""
    expected = programs.client(GUEST, "--native", arguments=ARGUMENTS).stdout
    outputs = []
    while time.monotonic() < end:
        outputs += run_good_devices(address)
        time.sleep(0.1)
    return len(outputs), len(outputs) - outputs.count(expected)


def watch(server, seconds):
    """Prints a row for each sample, and returns the resident sizes."""
    print("seconds  connections  plans  resident KB  open files")
    sizes = []
    for sample in range(1, SAMPLES + 1):
        time.sleep(seconds / (SAMPLES + 1))
        metrics = server.metrics()
        sizes.append(metrics["process_resident_memory_bytes"])
        plans = metrics['plans{state="ready"}']
        print(f"{sample * seconds / (SAMPLES + 1):7.0f}{metrics['connections_total']:13,}{plans:7}"
              f"{sizes[-1] // 1024:13,}{server.open_files():12}", flush=True)
    return sizes


def main(seconds=60):
    options = ["--train", " ".join(ARGUMENTS), "--data-total", DATA_TOTAL]
    with WatchedServer(GUEST, *options) as server, ThreadPoolExecutor(2) as pool:
        files_at_first = server.open_files()
        run_good_devices(server.address)
        end = time.monotonic() + seconds
        bad = pool.submit(misbehave, server.port, 1, end)
        good = pool.submit(behave, server.address, end)
        sizes = watch(server, seconds)
        bad.result()
        devices, wrong = good.result()
        server.wait_for_metric("clients", 0)
        files_at_last, log_lines = server.open_files(), server.log().count("\n")

    third = SAMPLES // 3
    growth = statistics.mean(sizes[-third:]) / statistics.mean(sizes[-2 * third:-third])
    print(f"memory in the last third is {growth:.3f} times that in the middle third")
    print(f"open files: {files_at_first} at first, {files_at_last} at last; {log_lines} log lines")
    print(f"good devices: {devices:,} ran, {wrong} went wrong")
    # libuv opens a spare descriptor when it first needs one, and a scrape may be closing.
    return growth > MOST_GROWTH or files_at_last > files_at_first + 2 or wrong > 0


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
