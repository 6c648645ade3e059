#!/usr/bin/env python3
"""Counts the instructions of the firmware's trap handler, on QEMU's virt board under -icount.

Counts include the trap's entry and leave out the link's driver. "Of budget" is against the budgets
for a 4 KB cache: a median of 400 for links and lookups, and for all misses together 1,500 for each
partition plus 20 for each byte. "FIFO" is the most bytes that wait at 115,200 baud and 16 MHz.
"""
import argparse
import shlex
import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))

import manifest  # noqa: E402
from harness import handler, programs  # noqa: E402
from harness.qemu import Machine  # noqa: E402

ROWS = {"link": ["link"], "lookup": ["lookup"], "link or lookup": ["link", "lookup"],
        **{kind: [kind] for kind in handler.MISSES},
        "all misses": handler.MISSES, "start": ["start"]}


def print_row(labels, traps):
    counts = [trap.instructions for trap in traps]
    median = statistics.median_low(counts)
    figures = [len(counts), median, round(statistics.mean(counts)), max(counts),
               sum(trap.partitions for trap in traps), sum(trap.received_bytes for trap in traps),
               max(trap.waiting_bytes for trap in traps)]
    share = (handler.share_of_budget(traps) if traps[0].received_bytes
             else median / handler.LINK_BUDGET)
    print("|", " | ".join([*labels, *(f"{figure:,}" for figure in figures), f"{share:.0%}"]), "|",
          flush=True)


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workload", default="cipher")
    parser.add_argument("--program", type=Path, help="a program of your own, linked for virt")
    parser.add_argument("--arguments", help="the guest's; a workload has its own by default")
    parser.add_argument("--train", nargs="?", const=True, metavar="ARGUMENTS",
                        help="train on these, or on a workload's own training input")
    parser.add_argument("--cache", default="4K", help="a list of sizes")
    parser.add_argument("--schemes", default="fifo,auto")
    parser.add_argument("--key", action="store_true", help="authenticate the replies")
    parser.add_argument("--without-tables", action="store_true", help="use the smaller core")
    options = parser.parse_args()
    cases = {case.program.stem: case for case in manifest.workloads()}
    if options.workload not in cases:
        parser.error(f"the workloads are {', '.join(cases)}")
    case = cases[options.workload]
    if options.program:
        case = manifest.Case(options.program.resolve(), (), (), Machine.VIRT, folder=Path.cwd())
    arguments = case.arguments if options.arguments is None else shlex.split(options.arguments)
    train = shlex.split(options.train) if isinstance(options.train, str) else case.train
    return options, manifest.Case(case.program, tuple(arguments), tuple(train), case.machine,
                                  folder=case.folder)


def measure(image, case, cache, server_options, key_options):
    with programs.Server(*case.options(), *server_options, *key_options) as server:
        run, traps = handler.measure(image, server, "--cache", cache, *key_options,
                                     arguments=case.arguments, folder=case.folder)
    if (run.stdout, run.status) != tuple(case.result()):
        sys.exit(f"wrong result: {run}")
    return traps


def main():
    options, case = parse_options()
    training = [] if options.train is None else ["--train", shlex.join(case.train)]
    print("| Scheme | Cache | Trap | Traps | Median | Mean | Most | Partitions | Bytes | FIFO "
          "| Of budget |")
    print("|---|---|---|" + "--:|" * 8)
    with tempfile.TemporaryDirectory() as name:
        image = handler.build_probed_firmware(
            Path(name), "core-without-tables.o" if options.without_tables else "core-rv32.o")
        key_file = Path(name, "key")
        key_file.write_text("0123456789abcdef" * 2)
        for scheme in options.schemes.split(","):
            for cache in options.cache.split(","):
                traps = measure(image, case, cache, ["--scheme", scheme, *training],
                                ["--key-file", key_file] if options.key else [])
                for row, kinds in ROWS.items():
                    if chosen := [trap for trap in traps if trap.kind in kinds]:
                        print_row([f"`{scheme}`", cache, row], chosen)


if __name__ == "__main__":
    main()
