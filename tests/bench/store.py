"""Measures the traffic and the speed of a device with a store, for docs/results.md.

The store is twice the program's loaded bytes, and the link is `paper`. Runs with a store are live.
Those without, which have up to millions of misses, are from `softcache-plan compare`.
"""
import functools
import sys
import tempfile
from dataclasses import replace
from statistics import geometric_mean

import manifest
from harness import programs
from sizing import LISTED, training
from tables import Summary, by_workload, publish, succeeded, table

TRAFFIC_CACHES = [2048, 4096, 8192, 16384, 65536]
SPEED_CACHES = [2048, 4096, 8192]
# A run pages if it receives its partitions so many times each, on average.
PAGING_FETCHES = 3
CASES = manifest.workloads("reference")


def sizes(caches):
    return ["--cache", ",".join(map(str, caches))]


@functools.cache
def without_store(case):
    return succeeded(programs.planner(
        "compare", *case.options(), *training(case), "--schemes", "auto", *sizes(SPEED_CACHES),
        arguments=case.arguments)).report


@functools.cache
def facts(program):
    return without_store(next(case for case in CASES if case.program == program))["program_facts"]


@functools.cache
def with_store(case):
    """A run from a blank store and then one from that store, each by cache size."""
    print("running", case, *training(case), file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        return [succeeded(programs.client(
            *case.options(), *training(case), "--devices", len(TRAFFIC_CACHES),
            *sizes(TRAFFIC_CACHES), "--store", 2 * facts(case.program)["loaded_bytes"],
            "--store-dir", folder, arguments=case.arguments)).devices for _ in range(2)]


def traffic(device):
    return device["code_bytes"] + device["data_bytes"] + device["up_bytes"]


def traffic_shares(case):
    return [traffic(device) / facts(case.program)["download_bytes"]
            for device in with_store(case)[0]]


def speed_ups(case):
    """By cache size, or None where the program does not page."""
    report = without_store(case)
    return [(bare["code_wait_s"] +
             (bare["instructions"] + bare["handler_instructions"]) / report["cpu_hz"]) /
            (stored["time_s"] - stored["sleep_s"])
            if bare["partitions"] >= PAGING_FETCHES * bare["unique_partitions"] else None
            for bare, stored in zip(report["results"], with_store(case)[1])]


def figures(measure, is_trained, is_held_out):
    return [figure for case in CASES if LISTED[case.program.stem]["held_out"] == is_held_out
            for figure in measure(case if is_trained else replace(case, train=())) if figure]


def summary(head, measure, worst, form):
    rows = [[label, *(format(of(figures(measure, is_trained, is_held_out)), form)
                      for is_held_out in (False, True) for of in (geometric_mean, worst))]
            for label, is_trained in (("Trained on another input", True), ("Untrained", False))]
    return table([head, "Mean", "Worst", "Held out: mean", "Held out: worst"], rows)


def details(measure, caches, form):
    return by_workload({f"{cache // 1024} KB": form for cache in caches},
                       {case.program.stem + ("" if case.train else ", untrained"):
                        [figure or float("nan") for figure in measure(case)]
                        for trained in CASES for case in (trained, replace(trained, train=()))})


def traffic_table():
    second = max(traffic(device) for case in CASES for own in (case, replace(case, train=()))
                 for device in with_store(own)[1])
    print(f"A second run takes {second} bytes at most.", file=sys.stderr)
    return Summary(summary("Traffic over one LZ4 download", traffic_shares, max, ".2f"),
                   details(traffic_shares, TRAFFIC_CACHES, ".2f"))


def speed_table():
    return Summary(summary("Times less time than with no store", speed_ups, min, ".0f"),
                   details(speed_ups, SPEED_CACHES, ".0f"))


if __name__ == "__main__":
    publish(__doc__, {"store-traffic": traffic_table, "store-speed": speed_table})
