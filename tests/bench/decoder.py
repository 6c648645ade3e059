"""Sets the decoder against LZ4, for docs/results.md.

The figures are from `softcache-plan compare`, whose bytes are those of a live run.
"""
from statistics import geometric_mean

import manifest
from auto_scheme import compare
from sizing import LISTED
from tables import BASE_CORE, means_and_ranges, publish

MEASURES = {"Times fewer bytes of code": ".2f",
            "The same, at the worst cache size": ".2f",
            "Times less time, sleep aside": ".2f",
            "Times more instructions in the handler": ".2f"}
CPU_HZ = 16e6


def busy_s(result):
    instructions = result["instructions"] + result["handler_instructions"]
    return result["code_wait_s"] + instructions / CPU_HZ


def workload_row(case):
    pairs = list(zip(compare(case, "auto", BASE_CORE)["results"],
                     compare(case, "auto")["results"]))
    gains = [plain["code_bytes"] / coded["code_bytes"] for plain, coded in pairs]
    return [geometric_mean(gains), min(gains),
            geometric_mean(busy_s(plain) / busy_s(coded) for plain, coded in pairs),
            geometric_mean(coded["handler_instructions"] / plain["handler_instructions"]
                           for plain, coded in pairs)]


def gains():
    rows = {case.program.stem: workload_row(case) for case in manifest.workloads("reference")}
    return means_and_ranges("With the decoder", MEASURES, rows,
                            [name for name in rows if LISTED[name]["held_out"]])


if __name__ == "__main__":
    publish(__doc__, {"decoder": gains})
