"""The translated code that the table is trained on: the tuning workloads, built in several ways."""
import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

SOURCES = Path(__file__).resolve().parents[2] / "workloads"
TARGET = ["-march=rv32imac", "-mabi=ilp32"]
GCC = ["riscv64-unknown-elf-gcc", "--specs=picolibc.specs", *TARGET]
CLANG = ["clang", "--target=riscv32-unknown-elf", *TARGET,
         "-isystem", "/usr/lib/picolibc/riscv64-unknown-elf/include"]
LINK = [*GCC, "--oslib=semihost", "--crt0=semihost",
        "-Wl,--defsym=__flash=0x80100000,--defsym=__flash_size=0x100000",
        "-Wl,--defsym=__ram=0x80400000,--defsym=__ram_size=0x800000,--defsym=__stack_size=0x20000"]
# Beside the build's own, which is GCC at -O2.
COMPILERS = {"gcc-Os": [*GCC, "-Os"], "clang-O2": [*CLANG, "-O2"]}


class Partition(NamedTuple):
    address: int
    is_listed: bool
    has_run: bool
    body: bytes


def compile_workload(name: str, compiler: list[str], folder: Path) -> Path:
    sources = sorted((SOURCES / name).glob("*.c"))
    if not (SOURCES / name / "main.c").exists():
        sources += sorted((SOURCES / "common").glob("*.c"))
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run([*compiler, "-w", "-ffunction-sections", "-I", SOURCES,
                    "-isystem", "/usr/include/stb", "-c", *sources], cwd=folder, check=True)
    subprocess.run([*LINK, *sorted(folder.glob("*.o")), "-o", folder / "guest.elf"], check=True)
    return folder / "guest.elf"


def listings(build: Path) -> Iterator[Path]:
    """Makes those that the build directory does not have yet."""
    folder = build / "tests/bench/code_table"
    folder.mkdir(exist_ok=True)
    workloads = json.loads((SOURCES / "workloads.json").read_text())
    training = {each["name"]: each["train"] for each in workloads if not each["held_out"]}
    guests = [("gcc-O2", "vibration")]
    guests += [(way, name) for way in ("gcc-O2", *COMPILERS) for name in training]
    for way, name in guests:
        listing = folder / f"{name}-{way}.txt"
        if not listing.exists():
            elf = (compile_workload(name, COMPILERS[way], listing.with_suffix(""))
                   if way in COMPILERS else build / f"tests/workloads/{name}.elf")
            options = ["--train", " ".join(training[name])] if name in training else []
            listing.write_bytes(
                subprocess.check_output([build / "tests/bench/list_partitions", elf, *options]))
        yield listing


def read(listing: Path) -> Iterator[Partition]:
    for address, is_listed, has_run, body in map(str.split, listing.read_text().splitlines()):
        yield Partition(int(address), is_listed == "1", has_run == "1", bytes.fromhex(body))
