"""Takes partitions apart as shared/cache/codec/coder.c does, and notes how each value could go.

Where the two differ, as in their choice of copies, the table is only a little worse.
"""
from collections import Counter
from collections.abc import Iterator
from functools import cache

from corpus import Partition
from forms import COPY, ENTRIES, LONG, SHORT, Form, Shape

LITERALS, NEGATIVE, BASE_SHIFT, LARGEST_SIZE = 64, 0x10, 5, 15
ZERO, GUESS, RECENT = 2, 3, 4
WHOLE_FIELD = ZERO << BASE_SHIFT | NEGATIVE
HEADER_BYTES, MOST_COPIED, WINDOW = 6, 32, 512

# The symbols that can stand for one value, and how often each such value came.
Samples = Counter[tuple[int, ...]]


def plain_bits(symbol: int, shape: Shape) -> int:
    if symbol == WHOLE_FIELD:
        return shape.bits
    return 0 if symbol < LITERALS else max(symbol % NEGATIVE - 1, 0)


class Model:
    def __init__(self, partition: Partition) -> None:
        self.partition = partition
        self.at = 0
        self.recent = {history: [0, 0] for history in (
            "ENTRY_OFFSET", "ENTRY_DISTANCE", "COPY", "EXIT", "UPPER", "LOWER", "IMMEDIATE",
            "STACK")}
        self.recent["REGISTER"] = [0] * 4
        self.entries: list[tuple[int, int]] = []  # where in the body, and the guest distance
        another = partition.is_listed
        while another:
            at = 4 * len(self.entries)
            entry = int.from_bytes(partition.body[at:at + 4], "little", signed=True)
            self.entries.append(((entry & 0x3ffe) - HEADER_BYTES, entry >> 14 << 1))
            another = bool(entry & 1)

    def ahead(self) -> int:
        last = self.entries[-1][1] if self.entries else 0
        return next((distance for at, distance in self.entries if at > self.at), last)

    def guess(self, history: str) -> int | None:
        if history == "UPPER":
            return self.partition.address + self.ahead() + 0x800 >> 12
        if history == "LOWER":
            return self.partition.address + self.ahead()
        if history == "EXIT":
            lower = (self.recent["LOWER"][0] ^ 0x800) - 0x800
            return (self.recent["UPPER"][0] << 12) + lower - self.partition.address >> 1
        if history == "ENTRY_DISTANCE":
            offsets = self.recent["ENTRY_OFFSET"]
            return self.recent[history][0] + offsets[0] - offsets[1]
        return (len(self.partition.body) - self.at) // 2 if history == "BRANCH" else None

    def symbols(self, shape: Shape, value: int) -> tuple[int, ...]:
        found = [WHOLE_FIELD, value] if value < LITERALS else [WHOLE_FIELD]
        largest = 1 if shape.history == "REGISTER" else min(LARGEST_SIZE, shape.bits - 1)
        bases = [0, self.guess(shape.history), *self.recent.get(shape.history, ())]
        for number, base in enumerate(bases, ZERO):
            if base is None or (number == ZERO and shape.history == "REGISTER"):
                continue
            up, down = ((step % (1 << shape.bits)).bit_length()
                        for step in (value - base, base - value))
            if up <= largest and (up > 1 or number != ZERO):
                found.append(number << BASE_SHIFT | up)
            elif 0 < down <= largest:
                found.append(number << BASE_SHIFT | NEGATIVE | down)
        return tuple(found)

    def remember(self, shape: Shape, value: int) -> None:
        if recent := self.recent.get(shape.history):
            value += 8 if shape.bits == 3 else 0
            recent.pop(recent.index(value) if value in recent else -1)
            recent.insert(0, value)

    def bytes_at(self, at: int) -> int:
        body = self.partition.body
        return 4 if (at < 4 * len(self.entries) or body[at] & 3 == 3) and at + 4 <= len(body) else 2

    def copy(self) -> tuple[int, int] | None:
        """The word and the bytes of a copy that is likely to pay."""
        body, at = self.partition.body, self.at
        last_back = 2 * self.recent["COPY"][0]
        best, end = None, at
        while end < len(body) and (end := end + self.bytes_at(end)) - at <= 2 * MOST_COPIED:
            if 0 < last_back <= at and body[at:end] == body[at - last_back:end - last_back]:
                back, least = last_back, 4
            else:
                found = body.rfind(body[at:end], max(at - 2 * WINDOW, 0), end - 2)
                back, least = at - found, 6 if body[at] & 3 == 3 and end - at > 4 else 4
                if found < 0 or back % 2:
                    break
                least += 2 * (end - at == self.bytes_at(at))
            if end - at >= least:
                best = back // 2 << 16 | ((end - at) // 2 - 1) << 2, end - at
        return best


@cache
def first_fit(word: int, kind: int) -> Form:
    return next(form for form in (SHORT, LONG, ENTRIES)[kind]
                if word & form.fixed_mask == form.fixed_bits)


def fields_of(partition: Partition) -> Iterator[tuple[Form, list[tuple[int, ...]]]]:
    """Each form in turn, with the symbols for each of its fields."""
    model = Model(partition)
    while model.at < len(partition.body):
        if copy := model.copy():
            form, (word, size) = COPY, copy
        else:
            size = model.bytes_at(model.at)
            word = int.from_bytes(partition.body[model.at:model.at + size], "little")
            kind = 0 if size == 2 else 2 if model.at < 4 * len(model.entries) else 1
            form = first_fit(word, kind)
        fields = []
        for shape in form.fields:
            value = shape.value_in(word)
            fields.append(model.symbols(shape, value))
            model.remember(shape, value)
        yield form, fields
        model.at += size
