"""Measures the speed at the cache size that `explain` recommends, for docs/results.md.

Each workload is trained on one input and explained on another. A slowdown is a live run's
instructions, the handler's included, over a native run's. release_sizes.json has what an earlier
release recommended for the same inputs, by paging alone.
"""
import functools
import json
import shlex
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import manifest
from harness import paths, programs
from tables import BASE_CORE, means_and_ranges, publish, succeeded

RELEASE_SIZES = json.loads(
    Path(__file__).with_name("release_sizes.json").read_text())["recommended_cache_bytes"]
LISTED = {entry["name"]: entry
          for entry in json.loads((paths.WORKLOAD_SOURCES / "workloads.json").read_text())}
AMPLE_CACHE = "256K"
MEASURES = {"Recommended cache, KB": ".1f",
            "As a share of the release's": ".2f",
            "Slowdown there": ".3f",
            "`explain`'s estimate of it": ".3f",
            "Slowdown there, with the decoder": ".3f",
            "Slowdown with ample room, once loaded": ".3f",
            "Millions of instructions": ".1f"}


class Advice(NamedTuple):
    cache_bytes: int
    slowdown: float
    estimate: float


def training(case):
    return ["--train", shlex.join(case.train)] if case.train else []


def retired(case, *options):
    total = succeeded(programs.client(*case.options(), *options, arguments=case.arguments)).total
    return total["instructions"] + total["handler_instructions"]


@functools.cache
def native(case):
    return retired(case, "--native")


@functools.cache
def recommended(case, *core):
    print("explaining", case, file=sys.stderr)
    advice = succeeded(programs.planner("explain", *case.options(), *training(case), *core,
                                        arguments=case.arguments)).report["recommended"]
    live = retired(case, *training(case), *core, "--cache", advice["cache_bytes"])
    return Advice(advice["cache_bytes"], live / native(case), advice["slowdown"])


def loaded_slowdown(case):
    """Of what the long input adds to this one. Both load the code, so that cancels out."""
    longer = replace(case, arguments=tuple(LISTED[case.program.stem]["long"]))
    ample = [*training(case), BASE_CORE, "--cache", AMPLE_CACHE]
    return (retired(longer, *ample) - retired(case, *ample)) / (native(longer) - native(case))


def workload_row(case):
    advice = recommended(case, BASE_CORE)
    return [advice.cache_bytes / 1024, advice.cache_bytes / RELEASE_SIZES[case.program.stem],
            advice.slowdown, advice.estimate, recommended(case).slowdown,
            loaded_slowdown(case), native(case) / 1e6]


def sizing_table():
    rows = {case.program.stem: workload_row(case) for case in manifest.workloads("reference")}
    return means_and_ranges("`explain`", MEASURES, rows,
                            [name for name in rows if LISTED[name]["held_out"]])


if __name__ == "__main__":
    publish(__doc__, {"sizing": sizing_table})
