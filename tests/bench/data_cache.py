"""What the data cache costs and saves, for docs/results.md."""
import shlex
import sys

import manifest
from harness import programs
from tables import BASE_CORE, means_and_ranges, publish, ranges, succeeded

CONSTANTS = ["--dcache-for", "constants"]
CACHED = ["Code only", "Code and constants", "Code and all data"]


def run(case, *options):
    return succeeded(programs.client(*case.options(), BASE_CORE, *options,
                                     arguments=case.arguments))


def totals(case, native, settings):
    """A trained run's counters for each list of options."""
    for options in settings:
        cached = run(case, "--train", shlex.join(case.train), *options)
        if cached.stdout != native.stdout:
            sys.exit(f"another output than --native gives: {cached}")
        yield cached.total


def overhead_row(case):
    native = run(case, "--native")
    code, data = ["--cache", "1M"], ["--dcache", "4M"]
    settings = [code, [*code, *data, *CONSTANTS], [*code, *data, "--scache", "16K"]]
    return [(total["instructions"] + total["handler_instructions"])
            / native.total["instructions"] for total in totals(case, native, settings)]


def overhead_table():
    rows = {case.program.stem: overhead_row(case) for case in manifest.workloads("reference")}
    return means_and_ranges("Cached", dict.fromkeys(CACHED, ".2f"), rows)


def paging_row(case):
    code = ["--cache", "16K"]
    settings = [code, [*code, "--dcache", "2K", *CONSTANTS],
                [*code, "--dcache", "4K", "--scache", "512"]]
    return [[total["ram_bytes"] / 1024, total["code_wait_s"],
             total["data_wait_s"] + total["startup_s"]]
            for total in totals(case, run(case, "--native"), settings)]


def paging_table():
    columns = dict.fromkeys(["RAM, KB", "Wait for code, s", "Wait for data, s"], ".1f")
    return ranges("Cached", CACHED, columns,
                  {case.program.stem: paging_row(case) for case in manifest.workloads()})


if __name__ == "__main__":
    publish(__doc__, {"overhead": overhead_table, "paging": paging_table})
