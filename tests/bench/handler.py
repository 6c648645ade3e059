#!/usr/bin/env python3
"""Counts the instructions of the firmware's trap handler, on QEMU's virt board under -icount.

The stock objects are linked again with handler_probe.c, which reads minstret around each trap.
"""
import argparse
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))

import manifest  # noqa: E402
from harness import firmware, paths, programs  # noqa: E402

TOOLS = "riscv64-unknown-elf-"
KINDS = ["link", "lookup", "miss", "eviction"]
OBJECTS = paths.BUILD / "client/firmware"
SOURCES = paths.ROOT / "client/firmware"


def tool(name, *arguments):
    return subprocess.run([TOOLS + name, *map(str, arguments)], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def build_probed_firmware(folder):
    core, image = folder / "core.o", folder / "probed.elf"
    tool("objcopy", "--globalize-symbol=client", paths.BUILD / "client/core/core-rv32.o", core)
    # The probe's frames go on the firmware's stack, so it gets a larger one.
    tool("gcc", "-march=rv32imac", "-mabi=ilp32", "-misa-spec=2.2", "-O2", "-ffreestanding",
         "-nostdlib", "-I", paths.ROOT, "-I", paths.BUILD,
         "-DSC_FIRMWARE_STACK_BYTES=2048",
         "-Wl,--wrap=sc_client_start,--wrap=sc_client_trap",
         "-T", SOURCES / "boards/virt.ld", "-T", SOURCES / "sections.ld",
         SOURCES / "arch/rv32/entry.S",
         Path(__file__).with_name("handler_probe.c"), paths.ROOT / "shared/cache/format.c",
         paths.ROOT / "shared/cache/tcache.c", OBJECTS / "firmware-virt.o",
         OBJECTS / "guest-calls.o", core, "-lgcc",
         "-o", image)
    return image


def entry_instructions():
    """For an exit the trap entry takes no branch, so each of its instructions runs once."""
    listing = tool("objdump", "--disassemble=sc_trap_entry", OBJECTS / "firmware-virt.elf")
    return len(re.findall(r"^ *[0-9a-f]+:\t", listing, re.MULTILINE))


def measure(image, case, cache, scheme, key_options):
    """Returns, for each kind of trap, the instructions and the bytes received of each one."""
    with programs.Server(case.program, "--scheme", scheme, *key_options) as server:
        run = firmware.run("virt", server.address, "--firmware", image, "--cache", cache,
                           *key_options, arguments=case.arguments)
    if (run.stdout, run.status) != tuple(case.result()):
        sys.exit(f"wrong result: {run}")
    traps = re.findall(r"^(\w+) (\d+) (\d+)$", run.stderr, re.MULTILINE)
    return {kind: [(int(count), int(size)) for name, count, size in traps if name == kind]
            for kind in KINDS}


def print_row(labels, traps, entry):
    counts = [count + entry for count, _ in traps]
    figures = [len(counts), min(counts), statistics.median_low(counts),
               round(statistics.mean(counts)), max(counts),
               statistics.median_low(size for _, size in traps)]
    print("|", " | ".join(labels + [f"{figure:,}" for figure in figures]), "|")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workload", default="cipher")
    parser.add_argument("--cache", default="4K", help="a list of sizes")
    parser.add_argument("--schemes", default="fifo,auto")
    parser.add_argument("--key", action="store_true", help="authenticate the replies")
    options = parser.parse_args()
    cases = {case.program.stem: case for case in manifest.workloads()}
    if options.workload not in cases:
        parser.error(f"the workloads are {', '.join(cases)}")
    entry = entry_instructions()
    print(f"Each count includes the {entry} instructions that save and restore the registers.\n")
    print("| Scheme | Cache | Trap | Traps | Least | Median | Mean | Most | Median reply, bytes |")
    print("|---|---|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        image = build_probed_firmware(Path(name))
        key_file = Path(name, "key")
        key_file.write_text("0123456789abcdef" * 2)
        for scheme in options.schemes.split(","):
            for cache in options.cache.split(","):
                traps = measure(image, cases[options.workload], cache, scheme,
                                ["--key-file", key_file] if options.key else [])
                traps["all"] = sum(traps.values(), [])
                for kind in filter(traps.get, traps):
                    print_row([f"`{scheme}`", cache, kind], traps[kind], entry)


if __name__ == "__main__":
    main()
