"""Measures every scheme on the workloads, for docs/results.md."""
import json
import shlex
import sys
from statistics import geometric_mean

import manifest
from harness import paths, programs, scheme_table
from tables import BASE_CORE, Summary, publish, succeeded, table

CACHES = [4096, 16384]
L2_BYTES = 16384
COUNTS = ("2", "8")  # to try with a scheme that needs a number
SCHEMES = [name for row in scheme_table.ROWS
           for name in row.spellings(COUNTS if row.needs_numbers else ())]
GROWING = ["--l2-max", "64K"]
USUAL_ADAPTING = (50, 20)
ADAPTING = [(window, threshold) for window in (10, 50, 250, 1000) for threshold in (0, 1, 3, 20)
            if threshold < window]


def training(case):
    return [*case.options(), "--train", shlex.join(case.train)]


def compare(case, schemes, caches, *options):
    """Yields each result, with its cycles for each of the guest's instructions."""
    report = succeeded(programs.planner(
        "compare", *training(case), BASE_CORE, "--schemes", ",".join(schemes),
        "--cache", ",".join(map(str, caches)), *options, arguments=case.arguments)).report
    for row in report["results"]:
        yield {**row, "pace": row.get("cycles", 0) / report["instructions"] or 1}


def replay(case):
    """The results as {(row's label, cache): result}."""
    print("replaying", case.program.stem, file=sys.stderr)
    rows = {(f"`{row['scheme']}`", row["cache_bytes"]): row
            for row in compare(case, SCHEMES, CACHES)}
    for row in compare(case, ["hcc-hybrid"], CACHES, *GROWING):
        rows[f"`hcc-hybrid {' '.join(GROWING)}`", row["cache_bytes"]] = row
    for row in compare(case, ["fifo"], [cache + L2_BYTES for cache in CACHES]):
        rows["`fifo` with 16K more cache", row["cache_bytes"] - L2_BYTES] = row
    for row in compare(case, ["fifo", "frequency", "density"], CACHES, "--without-tables"):
        rows[f"`{row['scheme']} --without-tables`", row["cache_bytes"]] = row
    return rows


def mean_ratio(results, baselines, name):
    return geometric_mean(result[name] / baseline[name]
                          for result, baseline in zip(results, baselines))


def schemes_table():
    workloads = [replay(case) for case in manifest.workloads("reference")]

    def cells(label, cache):
        results, fifo = ([rows[name, cache] for rows in workloads] for name in (label, "`fifo`"))
        return [f"{mean_ratio(results, fifo, 'misses'):.3f}",
                f"{mean_ratio(results, fifo, 'code_wait_s'):.3f}",
                f"{geometric_mean(result['pace'] for result in results):.2f}",
                f"{geometric_mean(result['ram_bytes'] for result in results) / 1024:.1f}"]

    heads = [f"{cache // 1024}K: {head}" if head == "misses" else head
             for cache in CACHES for head in ("misses", "wait", "cycles", "RAM KB")]
    labels = dict.fromkeys(label for label, _ in workloads[0])
    return table(["Scheme", *heads],
                 [[label, *(cell for cache in CACHES for cell in cells(label, cache))]
                  for label in labels])


def adapting_shares(case):
    """{(setting, cache): the misses of `adaptive` as a share of those of `density`}."""
    print("searching", case.program.stem, file=sys.stderr)
    density = {row["cache_bytes"]: row["misses"] for row in compare(case, ["density"], CACHES)}
    return {((window, threshold), row["cache_bytes"]): row["misses"] / density[row["cache_bytes"]]
            for window, threshold in ADAPTING
            for row in compare(case, ["adaptive"], CACHES,
                               "--window", window, "--threshold", threshold)}


def adaptive_table():
    """The settings are searched on the runs that are measured, so the gains are upper bounds."""
    workloads = [adapting_shares(case) for case in manifest.workloads("reference")]

    def share(setting, cache):
        return geometric_mean(shares[setting, cache] for shares in workloads)

    def row(label, setting):
        return [label, *map(str, setting), *(f"{share(setting, cache):.3f}" for cache in CACHES)]

    best = [row(f"The best at {cache // 1024}K", min(ADAPTING, key=lambda one: share(one, cache)))
            for cache in CACHES]
    own = [geometric_mean(min(shares[setting, cache] for setting in ADAPTING)
                          for shares in workloads) for cache in CACHES]
    heads = ["`adaptive`", "`--window`", "`--threshold`",
             *(f"{cache // 1024}K: misses over `density`'s" for cache in CACHES)]
    return Summary(table(heads, [row("The defaults", USUAL_ADAPTING), *best,
                                 ["Each workload's own best", "", "",
                                  *(f"{figure:.3f}" for figure in own)]]),
                   table(heads, [row("", setting) for setting in ADAPTING]))


def upkeep_table():
    counters = ["misses", "traps", "unlinks", "flushes", "moves", "victim_hits"]

    def row(scheme):
        totals = [succeeded(programs.client(*case.options(), "--scheme", scheme, "--cache", "4K",
                                            BASE_CORE, arguments=case.arguments)).total
                  for case in manifest.workloads()]
        return [f"`{scheme}`", *(f"{sum(total[name] for total in totals):,}" for name in counters)]

    return table(["Scheme", *(f"`{name}`" for name in counters)],
                 map(row, ["fifo", "units:8", "flush", "generational", "victim", "victim-pin"]))


def packing_table():
    def row(kind):
        sizes = [json.loads(succeeded(programs.run(
            paths.BUILD / "tests/bench/victim_packing", *training(case), "--partition", kind
        )).stdout) for case in manifest.workloads()]
        shares = [geometric_mean(size[name] / size["plain"] for size in sizes)
                  for name in ("lz4", "packed")]
        return [f"`{kind}`", *(f"{share:.2f}" for share in shares),
                f"{geometric_mean(size['table'] for size in sizes):.0f}"]

    return table(["Partitions", "LZ4", "The table", "Its bytes"],
                 map(row, ["fragment", "region", "function"]))


if __name__ == "__main__":
    publish(__doc__, {"schemes": schemes_table, "adaptive": adaptive_table,
                      "upkeep": upkeep_table, "packing": packing_table})
