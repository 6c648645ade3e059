"""Counts what the stock firmware retires in each trap, by minstret on QEMU's virt board."""
import re
import subprocess
from typing import NamedTuple

from harness import firmware, paths

METER = paths.ROOT / "tests/system/trap_meter"
SOURCES = paths.ROOT / "client/firmware"
OBJECTS = paths.BUILD / "client/firmware"

# The options of each image of the board.
IMAGES = {
    "virt": ["-DSC_CORE_INTERRUPTS=1"],
    "virt-policies": [],
    "virt-data": ["-DSC_CORE_DATA=1", "-DSC_CORE_INTERRUPTS=1"],
    "virt-store": ["-DSC_CORE_INTERRUPTS=1", "-DSC_CORE_STORE=1"],
}


class Trap(NamedTuple):
    instructions: int
    received_bytes: int


def link(name, folder, most_traps=0):
    """Links the image's own objects again, with the meter's hooks and room for their frames."""
    core, options = OBJECTS / f"firmware-{name}-core.o", IMAGES[name]
    compiler = ["riscv64-unknown-elf-gcc", "-march=rv32imac", "-mabi=ilp32", "-misa-spec=2.2",
                "-Os", "-ffreestanding", "-nostdlib", "-I", paths.ROOT, *options,
                f"-DMOST_TRAPS={most_traps}"]
    entry, image = folder / f"{name}-entry.o", folder / f"{name}.elf"
    subprocess.run([*compiler, "-DSC_FIRMWARE_STACK_BYTES=2048", "-Dmret=j trap_meter_leave", "-c",
                    SOURCES / "arch/rv32/entry.S", "-o", entry], check=True)
    subprocess.run([*compiler, "-Wl,--wrap=sc_client_start,--wrap=sc_client_data_start",
                    "-T", SOURCES / "boards/virt.ld", "-T", SOURCES / "sections.ld", entry,
                    METER / "hooks.S", METER / "report.c", OBJECTS / f"firmware-{name}.o",
                    OBJECTS / "guest-calls.o", core, "-lgcc", "-o", image], check=True)
    return image


def run(image, address, case, *options):
    """Returns the run and its traps: the start-up first, and not the call that ends it."""
    done = firmware.run("virt", address, "--firmware", image, *options, arguments=case.arguments,
                        folder=case.folder)
    return done, [Trap(int(instructions), int(received))
                  for instructions, received in re.findall(r"@(\d+) (\d+)\n", done.stderr)]
