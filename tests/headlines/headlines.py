"""Recomputes the README's headline counts on a few workloads, and fails if one got worse.

The counts are exact, so any loss against recorded.json fails.
"""
import argparse
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

import manifest
from auto_scheme import COUNTERS, baseline, gain, live_auto
from sizing import LISTED, recommended
from tables import BASE_CORE

RECORDED = Path(__file__).with_name("recorded.json")
WORKLOADS = ("sensor", "compress", "json")
SIGNIFICANT_DIGITS = 6


def measure(case):
    """The gains over the baselines, and the counts of `auto`, lest both get worse together."""
    auto, untrained = live_auto(case), live_auto(replace(case, train=()))
    adaptive, fifo = baseline(case, "adaptive"), baseline(case, "fifo")
    advice = recommended(case, BASE_CORE)
    figures = {"recommended_cache_bytes": advice.cache_bytes, "slowdown": advice.slowdown}
    for prefix, own, base, counters in (("", auto, adaptive, COUNTERS),
                                        ("untrained_", untrained, fifo, ["code_wait_s"])):
        for counter in counters:
            figures[prefix + counter] = geometric_mean(device[counter] for device in own)
            figures[prefix + counter + "_gain"] = gain(base, own, counter)
    return {name: float(f"{value:.{SIGNIFICANT_DIGITS}g}") for name, value in figures.items()}


def changes(recorded, measured):
    """Yields (is it a loss, what changed). More of a gain is better, and less of all else."""
    for workload, figures in measured.items():
        for name, now in figures.items():
            then = recorded.get(workload, {}).get(name)
            if now != then:
                is_loss = then is None or (now < then if name.endswith("_gain") else now > then)
                yield is_loss, f"{workload} {name}: {now}, and {then} is recorded"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", action="store_true", help=f"write them to {RECORDED.name}")
    options = parser.parse_args()
    if not any(LISTED[name]["held_out"] for name in WORKLOADS):
        sys.exit("one of the workloads must be held out of tuning")
    cases = {case.program.stem: case for case in manifest.workloads("reference")}
    with ThreadPoolExecutor(2) as pool:
        measured = dict(zip(WORKLOADS, pool.map(measure, [cases[name] for name in WORKLOADS])))
    found = list(changes(json.loads(RECORDED.read_text()), measured))
    for is_loss, change in found:
        print("WORSE:" if is_loss else "better:", change)
    if options.record:
        RECORDED.write_text(json.dumps(measured, indent=2) + "\n")
        return 0
    if found:
        print("To accept these, run `ninja -C build record-headlines`.")
    return any(is_loss for is_loss, _ in found)


if __name__ == "__main__":
    sys.exit(main())
