"""Benchmarks' tables, printed as Markdown and put into docs/results.md."""
import argparse
import re
import sys
from statistics import geometric_mean
from typing import NamedTuple

from harness import paths

PAGE = paths.ROOT / "docs/results.md"
# The papers' schemes had no decoder, and decoder.py shows what it adds.
BASE_CORE = "--without-decoder"


class Summary(NamedTuple):
    """A table for the page, and the one with each workload's figures that lies behind it."""
    text: str
    detail: str


def succeeded(run):
    if run.status:
        sys.exit(f"failed: {run}")
    return run


def table(heads, rows):
    lines = [heads, ["---"] + ["--:"] * (len(heads) - 1), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def span(figures, form):
    least, most = (format(end(figures), form).rstrip(".") for end in (min, max))
    return least if least == most else f"{least} to {most}"


def by_workload(measures, rows):
    """`measures` is {label: format}, and `rows` is {workload: a figure for each measure}."""
    return table(["Workload", *measures],
                 [[name, *map(format, row, measures.values())] for name, row in rows.items()])


def means_and_ranges(head, measures, rows, held_out=()):
    """A line for each measure. The workloads named in `held_out` also get a mean of their own."""
    groups = {"Mean": rows} | ({"Mean of the held out": held_out} if held_out else {})
    lines = [[label, *(format(geometric_mean(rows[name][column] for name in group), form)
                       for group in groups.values()),
              span([row[column] for row in rows.values()], form)]
             for column, (label, form) in enumerate(measures.items())]
    return Summary(table([head, *groups, "Range"], lines), by_workload(measures, rows))


def ranges(head, labels, columns, rows):
    """A grid of ranges. `columns` is {head: format}, and `rows` is {workload: grid of figures}."""
    lines = [[label, *(span([grid[line][column] for grid in rows.values()], form)
                       for column, form in enumerate(columns.values()))]
             for line, label in enumerate(labels)]
    detail = [[name, label, *map(format, figures, columns.values())]
              for name, grid in rows.items() for label, figures in zip(labels, grid)]
    return Summary(table([head, *columns], lines), table(["Workload", head, *columns], detail))


def publish(description, makers):
    """Makes the tables that the command line asks for. In the page each follows <!-- NAME -->."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", choices=makers, help="make just this table")
    parser.add_argument("--each", action="store_true",
                        help="also print each workload's figures, where a table shows ranges")
    parser.add_argument("--write", action="store_true", help=f"also put them in docs/{PAGE.name}")
    options = parser.parse_args()
    for name in [options.only] if options.only else makers:
        made = makers[name]()
        text, detail = made if isinstance(made, Summary) else (made, None)
        print(text, flush=True)
        if options.each and detail:
            print(detail, flush=True)
        if options.write:
            write(name, text)


def write(name, text):
    page, count = re.subn(f"(<!-- {name} -->\n\n)(\\|.*\n)*", lambda match: match[1] + text,
                          PAGE.read_text())
    if not count:
        sys.exit(f"{PAGE} has no <!-- {name} -->")
    PAGE.write_text(page)
