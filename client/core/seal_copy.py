#!/usr/bin/env python3
"""Hides all the names of a compiled core but sc_core_steps, which takes the output file's stem."""
import argparse
import subprocess
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('--objcopy', required=True)
    parser.add_argument('input', type=Path)
    parser.add_argument('output', type=Path)
    arguments = parser.parse_args()
    name = arguments.output.stem
    subprocess.run([arguments.objcopy, f'--redefine-sym=sc_core_steps={name}',
                    f'--keep-global-symbol={name}', arguments.input, arguments.output], check=True)


if __name__ == '__main__':
    main()
