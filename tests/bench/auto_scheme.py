"""Measures `auto` against the papers' schemes, for docs/results.md.

Each workload is trained on one input and measured on another, on the `paper` link. The figures
for `auto` are from live runs over TCP, and each is checked against its replay. Those for the
other schemes, whose runs have millions of misses, are from `softcache-plan compare`.
"""
import functools
import sys
import tempfile
from dataclasses import replace
from statistics import geometric_mean, mean

import manifest
from costs import cost_of
from harness import paths, programs, wire
from harness.exchange import Exchange
from harness.proxy import UP
from sizing import LISTED, recommended, training
from tables import BASE_CORE, Summary, means_and_ranges, publish, ranges, succeeded

CACHES = [2048, 4096, 8192, 16384]
COUNTERS = ("code_wait_s", "round_trips", "code_bytes")
SPEED_ROUNDS = 3
SIZES = [f"{cache // 1024} KB" for cache in CACHES]
MEASURES = {"Times less wait for code than `adaptive`": ".1f",
            "Times fewer round trips than `adaptive`": ".1f",
            "Times fewer bytes of code than `adaptive`": ".2f",
            "Untrained, times less wait than `fifo`": ".2f",
            "Worst wait, as a share of `fifo`'s with a margin": ".2f",
            "Slowdown at the recommended size": ".3f",
            "Protocol bytes for each miss": ".1f"}


@functools.cache
def compare(case, schemes, *options):
    print("replaying", case, file=sys.stderr)
    return succeeded(programs.planner(
        "compare", *case.options(), *training(case), "--schemes", schemes, *options,
        "--cache", ",".join(map(str, CACHES)), arguments=case.arguments)).report


def replayed(case, scheme):
    """The results by cache size."""
    schemes = "fifo,frequency,density,adaptive,auto" if case.train else "fifo,auto"
    results = compare(case, schemes, BASE_CORE)
    return [row for row in results["results"] if row["scheme"] == scheme]


def baseline(case, scheme):
    """Tables take room, and the papers had none. Each counter is the better of with and without."""
    plain = compare(case, "fifo,adaptive" if case.train else "fifo", BASE_CORE,
                    "--without-tables")["results"]
    pairs = zip(replayed(case, scheme), [row for row in plain if row["scheme"] == scheme])
    return [{name: min(one[name], other[name]) for name in COUNTERS} for one, other in pairs]


def run(case, *options):
    return succeeded(programs.client(*case.options(), BASE_CORE, *options,
                                     arguments=case.arguments))


@functools.cache
def live_auto(case):
    """One device for each cache size."""
    devices = run(case, *training(case), "--devices", len(CACHES),
                  "--cache", ",".join(map(str, CACHES))).devices
    for device, replay in zip(devices, replayed(case, "auto")):
        if any(device[name] != replay[name] for name in ("misses", "code_bytes", "code_wait_s")):
            sys.exit(f"{case}: the live run and the replay differ:\n{device}\n{replay}")
    return devices


def gain(baselines, results, counter):
    return geometric_mean(base[counter] / own[counter] for base, own in zip(baselines, results))


def bound_used(case):
    """The most that any size uses of 1.1 times the wait of `fifo`, plus 2 s."""
    return max(own["code_wait_s"] / (1.1 * fifo["code_wait_s"] + 2)
               for own, fifo in zip(live_auto(case), baseline(case, "fifo")))


def unseen_loops(case):
    inputs = LISTED[case.program.stem].get("cold_in_training", {}).values()
    return [replace(case, arguments=tuple(arguments)) for arguments in inputs]


def protocol_bytes(case):
    """For a miss: its request, and all of its reply but the partitions after the blueprint."""
    with programs.Server(*case.options(), *training(case)) as server:
        exchange = Exchange(server, "--cache", "2K", BASE_CORE,
                            arguments=LISTED[case.program.stem]["quick"])
    frames = zip(exchange.link.messages(UP)[1:], exchange.replies[exchange.startup_turns:])
    return mean(len(up) + len(down) + 1 - len(wire.parse(wire.unframed(down))[wire.CODE])
                for up, down in frames)


def workload_row(case):
    adaptive, auto, untrained = baseline(case, "adaptive"), live_auto(case), replace(case, train=())
    return [*(gain(adaptive, auto, name) for name in COUNTERS),
            gain(baseline(case, "fifo"), live_auto(untrained), "code_wait_s"),
            max(map(bound_used, [case, untrained, *unseen_loops(case)])),
            recommended(case, BASE_CORE).slowdown, protocol_bytes(case)]


def auto_table():
    rows = {case.program.stem: workload_row(case) for case in manifest.workloads("reference")}
    return means_and_ranges("`auto`", MEASURES, rows,
                            [name for name in rows if LISTED[name]["held_out"]])


def misses_table():
    schemes = ["fifo", "frequency", "density", "adaptive", "auto"]
    counts = {case.program.stem: [[row["misses"] for row in replayed(case, scheme)]
                                  for scheme in schemes]
              for case in manifest.workloads("reference")}
    shares = {name: [[own / base for own, base in zip(line, fifo)] for line in others]
              for name, (fifo, *others) in counts.items()}
    labels = [f"`{scheme}`" for scheme in schemes]
    in_counts = ranges("Scheme", labels, dict.fromkeys(SIZES, ","), counts)
    in_shares = ranges("Scheme", labels[1:], dict.fromkeys(SIZES, "#.2g"), shares)
    down_to_fifo = in_counts.text.splitlines(keepends=True)[:3]
    others = in_shares.text.splitlines(keepends=True)[2:]
    return Summary("".join(down_to_fifo + others), in_counts.detail)


def learning_row(case):
    """For each size, the wait under the learnt plan as a share of that under the first."""
    def waits(*server_options):
        with programs.Server(*case.options(), *server_options) as server:
            devices = succeeded(programs.client(
                BASE_CORE, "--connect", server.address, "--dir", case.folder,
                "--devices", len(CACHES), "--cache", ",".join(map(str, CACHES)),
                arguments=case.arguments)).devices
        return [device["code_wait_s"] for device in devices]

    with tempfile.NamedTemporaryFile() as plan:
        first = waits(*training(case), "--learn", plan.name)
        return [learnt / wait for learnt, wait in zip(waits("--plan", plan.name), first)]


def learning_table():
    rows = {case.program.stem: learning_row(case) for case in manifest.workloads("reference")}
    return means_and_ranges("Cache", dict.fromkeys(SIZES, ".2f"), rows)


def cpu_seconds(*command):
    return min(cost_of(*command).cpu_s for _ in range(SPEED_ROUNDS))


def speed_row(case):
    long_input = LISTED[case.program.stem.removesuffix("-ecall")]["long"]
    qemu = cpu_seconds("qemu-riscv32", case.program, *long_input)
    return [qemu / cpu_seconds(paths.CLIENT, case.program, "--quiet", *options, "--", *long_input)
            for options in (["--native"], ["--cache", "128K", *training(case)])]


def speed_table():
    rows = {case.program.stem: speed_row(case) for case in manifest.ecall_workloads()}
    return means_and_ranges("Run", {"`--native`": ".2f", "128 KB cache": ".2f"}, rows)


if __name__ == "__main__":
    publish(__doc__, {"auto": auto_table, "misses": misses_table, "learning": learning_table,
                      "speed": speed_table})
