#!/usr/bin/env python3
"""Reads meson's JSON test logs, and prints `passed`, `failed` or `skipped` and a name on each line.

A case that a test skips inside itself gets a line of its own, as meson does not see it.
"""
import fileinput
import json
import re
from collections.abc import Iterator

VERDICTS = {"OK": "passed", "SKIP": "skipped"}

CMOCKA_SKIP = re.compile(r"^\[ +SKIPPED \] (\S+)$", re.MULTILINE)
# With -v. A docstring takes a line between the name and the verdict, and a subtest is indented.
UNITTEST_SKIP = re.compile(r"^ *\w+ \(([\w.]+)\)(?:(?! \.\.\. ).)*(?:\n.*)? \.\.\. skipped (.*)$",
                           re.MULTILINE)
UNITTEST_TOTAL = re.compile(r"^(?:OK|FAILED) \(.*\bskipped=(\d+)", re.MULTILINE)


def skipped_cases(output: str) -> list[str]:
    named = [f"{case}, {reason}" for case, reason in UNITTEST_SKIP.findall(output)]
    total = sum(map(int, UNITTEST_TOTAL.findall(output)))
    unnamed = ["a case that unittest names only with -v"] * (total - len(named))
    # cmocka names each one twice.
    return [*named, *unnamed, *dict.fromkeys(CMOCKA_SKIP.findall(output))]


def results(log_line: str) -> Iterator[str]:
    test = json.loads(log_line)
    yield f"{VERDICTS.get(test['result'], 'failed')} {test['name']}"
    for case in skipped_cases(f"{test.get('stdout', '')}\n{test.get('stderr', '')}"):
        yield f"skipped {test['name']}: {case}"


if __name__ == "__main__":
    for line in fileinput.input():
        print(*results(line), sep="\n")
