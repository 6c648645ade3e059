#!/usr/bin/env python3
"""Trains the table for coded partitions, and writes shared/cache/arch/rv32/code_table.h.

The table is part of the protocol. Once devices have it, another needs a new bit of `abilities`.
"""
import argparse
import heapq
import itertools
import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

import corpus
from forms import COPY, ENTRIES, LONG, NUMBER, SHORT, Form, Shape
from samples import WHOLE_FIELD, Samples, fields_of, plain_bits

ROOT = Path(__file__).resolve().parents[3]
FORMS = [COPY, *SHORT, *LONG, *ENTRIES]
TABLE_BYTES = 1600
MOST_CODES = 64
RUN_WEIGHT = 3  # code that ran in training is sent more often
# The share of all the code that a byte of the table must save, for two uses to get a code each.
BYTE_WORTH = 3e-5
LONGEST_BITS = 10

# Where a code is used: for a form's field, or past the last for the next form's number.
Use = tuple[str, int]
START, LISTED_START = ("START", 0), ("LISTED_START", 0)


def huffman_lengths(counts: Counter[int]) -> dict[int, int]:
    floor = counts.total() >> LONGEST_BITS
    heap = sorted((max(count, floor), [symbol]) for symbol, count in counts.items())
    lengths = dict.fromkeys(counts, 0)
    while len(heap) > 1:
        (left, first), (right, second) = heapq.heappop(heap), heapq.heappop(heap)
        for symbol in first + second:
            lengths[symbol] += 1
        heapq.heappush(heap, (left + right, first + second))
    return lengths


class Code:
    def __init__(self, shape: Shape, uses: list[Use], samples: Samples) -> None:
        self.shape, self.uses, self.samples = shape, uses, samples
        # A code has two symbols at least, so that each takes a bit.
        self.counts = Counter({WHOLE_FIELD: 1, 0: 1})
        for symbols, count in samples.items():
            for symbol in symbols:
                self.counts[symbol] += count >> plain_bits(symbol, shape) // 2 or 1
        self.savings: Counter[int] = Counter()
        self.bits = 0.0
        for _ in range(3):
            self.refit()

    def refit(self) -> None:
        """Gives each value to its cheapest symbol, and notes what that saves over the next."""
        total = self.counts.total()
        costs = {symbol: math.log2(total / count) + plain_bits(symbol, self.shape)
                 for symbol, count in self.counts.items()}
        self.counts, self.savings, self.bits = Counter({WHOLE_FIELD: 1}), Counter(), 0.0
        for symbols, count in self.samples.items():
            (cost, best), *others = sorted((costs[each], each) for each in symbols if each in costs)
            self.counts[best] += count
            self.bits += count * cost
            if best != WHOLE_FIELD:
                self.savings[best] += round(count * (others[0][0] - cost))
        if len(self.counts) == 1:
            self.counts[0] = 1

    def written(self) -> list[int]:
        lengths = huffman_lengths(self.counts)
        rows = [sorted(symbol for symbol in lengths if lengths[symbol] == bits)
                for bits in range(1, max(lengths.values()) + 1)]
        return [byte for row in rows for byte in (len(row), *row)]


def gather(partitions: Iterable[corpus.Partition]) -> dict[Shape, dict[Use, Samples]]:
    found: dict[Shape, dict[Use, Samples]] = defaultdict(dict)
    for form in FORMS:
        for index, shape in enumerate((*form.fields, NUMBER)):
            found[shape][form.name, index] = Counter()
    found[NUMBER].update({START: Counter(), LISTED_START: Counter()})
    numbers = {form.name: number for number, form in enumerate(FORMS)}
    for partition in partitions:
        weight = RUN_WEIGHT if partition.has_run else 1
        before = LISTED_START if partition.is_listed else START
        for form, fields in fields_of(partition):
            found[NUMBER][before][WHOLE_FIELD, numbers[form.name]] += weight
            for index, symbols in enumerate(fields):
                found[form.fields[index]][form.name, index][symbols] += weight
            before = form.name, len(fields)
    return found


def price(counts: Counter[int], byte_bits: float) -> float:
    """The bits of these symbols, and of a code for those that are worth having."""
    total = counts.total()
    return 9 * byte_bits + sum(count * math.log2(total / count) + min(byte_bits, 2 * count)
                               for count in counts.values())


def share_codes(shape: Shape, uses: dict[Use, Samples], byte_bits: float) -> list[Code]:
    """Joins the uses that are most alike, for as long as that pays."""
    pooled = Code(shape, [], sum(uses.values(), Counter()))
    groups: dict[tuple[Use, ...], Counter[int]] = {}
    for use, samples in uses.items():
        code = Code(shape, [], Counter())
        code.samples, code.counts = samples, pooled.counts
        code.refit()
        code.refit()
        groups[use,] = code.counts
    losses: dict[tuple[tuple[Use, ...], tuple[Use, ...]], float] = {}
    while pairs := list(itertools.combinations(groups, 2)):
        for a, b in pairs:
            if (a, b) not in losses:
                losses[a, b] = (price(groups[a] + groups[b], byte_bits)
                                - price(groups[a], byte_bits) - price(groups[b], byte_bits))
        a, b = min(pairs, key=losses.__getitem__)
        if losses[a, b] > 0:
            break
        groups[a + b] = groups.pop(a) + groups.pop(b)
    return [Code(shape, list(group), sum((uses[use] for use in group), Counter()))
            for group in groups]


def table_bytes(codes: list[Code]) -> int:
    shapes = {code.shape for code in codes}
    return 8 * len(FORMS) + 8 * len(shapes) + sum(3 + len(code.written()) for code in codes)


def prune(codes: list[Code]) -> None:
    """Drops the symbols that save least, a few at a time, as each may stand in for another."""
    while (excess := table_bytes(codes) - TABLE_BYTES) > 0:
        worst = sorted((saving, index, symbol) for index, code in enumerate(codes)
                       if len(code.counts) > 2 for symbol, saving in code.savings.items())
        dropped = worst[:excess // 4 + 1]
        for _, index, symbol in dropped:
            codes[index].counts[WHOLE_FIELD] += codes[index].counts.pop(symbol) // 4
        for index in {index for _, index, _ in dropped}:
            codes[index].refit()
            codes[index].refit()


def rows(numbers: Iterable[int]) -> str:
    return textwrap.fill(", ".join(map(str, numbers)) + ",", 100, initial_indent="    ",
                         subsequent_indent="    ")


def header(codes: list[Code]) -> str:
    shapes = list(dict.fromkeys(code.shape for code in codes))
    number = {use: index for index, code in enumerate(codes) for use in code.uses}
    written = [[shapes.index(code.shape), *code.written()] for code in codes]

    def shape_row(shape: Shape) -> str:
        return (f"    {{0x{shape.mask:08x}, {shape.low_at}, {shape.high_shift}, {shape.bits}, "
                f"SC_HISTORY_{shape.history}}}, /* {shape.name} */")

    def form_row(form: Form) -> str:
        listed = sum(number[form.name, index] << 6 * index for index in range(len(form.fields) + 1))
        return f"    {{0x{form.fixed_bits:08x}, 0{listed:010o}}}, /* {form.name} */"

    return "\n".join([
        "/*",
        " * The table for coded RV32 partitions: see shared/cache/arch/code_table.h. "
        "It is part of the",
        " * protocol. tests/bench/code_table/train.py writes these numbers.",
        " */",
        "#ifndef SC_CACHE_ARCH_RV32_CODE_TABLE_H", "#define SC_CACHE_ARCH_RV32_CODE_TABLE_H", "",
        '#include "shared/cache/code_format.h"', "",
        "enum {",
        f"    SC_CODE_FORMS = {len(FORMS)},",
        f"    SC_CODE_FIRST_LONG_FORM = {FORMS.index(LONG[0])},",
        f"    SC_CODE_FORM_CODES = {sum(code.shape == NUMBER for code in codes)},",
        f"    SC_CODE_START = {number[START]},",
        f"    SC_CODE_LISTED_START = {number[LISTED_START]},",
        "};", "", "/* clang-format off */",
        "static const struct sc_field_shape sc_code_shapes[] = {", *map(shape_row, shapes), "};",
        "",
        "/* Two octal digits name a code. */",
        "static const struct sc_code_form sc_code_forms[] = {", *map(form_row, FORMS), "};", "",
        "static const uint16_t sc_code_starts[] = {",
        rows(itertools.accumulate(map(len, written[:-1]), initial=0)), "};", "",
        "static const uint8_t sc_code_bytes[] = {", *map(rows, written), "};",
        "/* clang-format on */", "", "#endif", ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    listings = corpus.listings(parser.parse_args().build.resolve())
    # Code that several guests share counts once for each address that it has.
    partitions = dict.fromkeys(each for listing in listings for each in corpus.read(listing))
    all_bits = sum(8 * len(each.body) * (RUN_WEIGHT if each.has_run else 1) for each in partitions)
    found = gather(partitions)
    codes = [code for shape in sorted(found, key=lambda shape: shape != NUMBER)
             for code in share_codes(shape, found[shape], BYTE_WORTH * all_bits)]
    if len(codes) > MOST_CODES:
        raise SystemExit(f"{len(codes)} codes are too many: raise BYTE_WORTH")
    prune(codes)
    (ROOT / "shared/cache/arch/rv32/code_table.h").write_text(header(codes))
    print(f"{len(codes)} codes in {table_bytes(codes)} bytes; "
          f"{sum(code.bits for code in codes) / all_bits:.4f} of the size, by ideal lengths")


if __name__ == "__main__":
    main()
