#!/usr/bin/env python3
"""Writes the numbers, keys and largest sizes of some messages' fields as a freestanding C header.

It reads only the plain proto2 that softcache.proto is written in, and stops at anything else.
"""
import argparse
import re
import sys
from pathlib import Path
from typing import NamedTuple

MESSAGE = re.compile(r'\bmessage\s+(\w+)\s*\{([^{}]*)\}')
FIELD = re.compile(r'(optional|required|repeated)\s+(\w+)\s+(\w+)\s*=\s*(\d+)'
                   r'(\s*\[packed\s*=\s*true\])?')
VARINT, FIXED64, SIZED, FIXED32 = 0, 1, 2, 5
LENGTH_ROOM = 5
# Each type's wire type, and the most bytes that its value takes.
SCALARS = {'bool': (VARINT, 1), 'uint32': (VARINT, 5), 'uint64': (VARINT, 10),
           'fixed32': (FIXED32, 4), 'fixed64': (FIXED64, 8)}
PREAMBLE = '''\
/*
 * Generated from {source}. Each field has its number, its _KEY, and its _ROOM: the most
 * bytes that the key takes with the value, or with the length if the field has one. A message of
 * numbers alone has a _ROOM too.
 */
#ifndef SC_WIRE_FIELDS_H
#define SC_WIRE_FIELDS_H
'''


class Field(NamedTuple):
    name: str
    number: int
    wire_type: int
    value_room: int

    @property
    def key(self) -> int:
        return self.number << 3 | self.wire_type

    @property
    def room(self) -> int:
        return (self.key.bit_length() + 6) // 7 + self.value_room


def read_field(statement: str, messages: set[str]) -> Field:
    match = FIELD.fullmatch(statement)
    if not match:
        sys.exit(f'cannot read the field "{statement}"')
    label, kind, name, number, packed = match.groups()
    if label == 'repeated' and not packed:
        sys.exit(f'{name} must be packed: a device takes each field only once')
    if packed or kind in messages | {'bytes', 'string'}:
        return Field(name, int(number), SIZED, LENGTH_ROOM)
    if kind not in SCALARS:
        sys.exit(f'the size of {name}, a {kind}, is not known')
    return Field(name, int(number), *SCALARS[kind])


def c_enum(message: str, fields: list[Field]) -> str:
    prefix = 'SC_' + re.sub(r'(?<=[a-z])(?=[A-Z])', '_', message).upper()
    lines = []
    for field in fields:
        name = f'{prefix}_{field.name.upper()}'
        lines += [f'{name} = {field.number}', f'{name}_KEY = {field.key:#x}',
                  f'{name}_ROOM = {field.room}']
    if all(field.wire_type != SIZED for field in fields):
        lines.append(f'{prefix}_ROOM = {sum(field.room for field in fields)}')
    return '\nenum {\n' + ''.join(f'    {line},\n' for line in lines) + '};\n'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('proto', type=Path)
    parser.add_argument('header', type=Path)
    parser.add_argument('messages', nargs='+')
    arguments = parser.parse_args()
    bodies = dict(MESSAGE.findall(re.sub(r'//.*', '', arguments.proto.read_text())))
    text = PREAMBLE.format(source=arguments.proto.name)
    for message in arguments.messages:
        if message not in bodies:
            sys.exit(f'{arguments.proto} has no message {message} of fields alone')
        statements = filter(None, map(str.strip, bodies[message].split(';')))
        text += c_enum(message, [read_field(statement, set(bodies)) for statement in statements])
    arguments.header.write_text(text + '\n#endif\n')


if __name__ == '__main__':
    main()
