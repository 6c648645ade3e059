#!/usr/bin/env python3
"""Prints the workloads' sizes for docs/results.md, from QEMU's traces."""

import argparse
import collections
import subprocess
from pathlib import Path

import guests


def static_sizes(elf):
    """Returns the bytes of code, and those of constants, data and zeroed data together."""
    listing = subprocess.check_output(['riscv64-unknown-elf-nm', elf], text=True)
    at = {line.split()[2]: int(line.split()[0], 16) for line in listing.splitlines()
          if len(line.split()) == 3}
    constants = at['__data_source'] - at['__text_end']
    return at['__text_end'] - at['__flash'], constants + at['__bss_end'] - at['__ram']


def run_cells(elf, arguments):
    runs = collections.Counter(guests.trace(elf, arguments))
    instructions = sum(len(block.sizes) * count for block, count in runs.items())
    return [f'{guests.code_bytes(runs) / 1024:.1f}', f'{instructions / 1e6:.2f}']


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('folder', type=Path, help='where the ELF files are')
    parser.add_argument('names', nargs='*', help='workloads to measure (default: all)')
    options = parser.parse_args()
    inputs = ['quick', 'train', 'reference']
    heads = ['Workload', 'Code KB', 'Data KB']
    heads += [f'`{name}` {unit}' for name in inputs for unit in ('KB', 'M')]
    print('| ' + ' | '.join(heads) + ' |\n|---|' + '--:|' * (len(heads) - 1))
    for workload in guests.WORKLOADS:
        if options.names and workload['name'] not in options.names:
            continue
        elf = options.folder / f'{workload["name"]}.elf'
        cells = [f'`{workload["name"]}`'] + [f'{size / 1024:.1f}' for size in static_sizes(elf)]
        for name in inputs:
            cells += run_cells(elf, workload[name])
        print('| ' + ' | '.join(cells) + ' |', flush=True)


if __name__ == '__main__':
    main()
