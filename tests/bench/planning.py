"""What planning costs beside the run that it is trained on, and how that grows.

Times are those of `softcache-plan plan` for four cache sizes, training included.
"""
import os
import random
import shlex
import subprocess
import tempfile
from pathlib import Path

import manifest
from costs import cost_of
from harness import paths, programs
from tables import Summary, publish, span, succeeded, table

SCHEMES = ["adaptive", "auto"]
CACHES = "2K,4K,8K,16K"
MB = 1 << 20
HEADS = ["Training run", "Million instructions", "`--native`, s",
         *(f"`{scheme}`, {unit}" for scheme in SCHEMES for unit in ("s", "processor s")), "Peak MB"]
FORMS = [",.0f", ".2f", *[".1f"] * 2 * len(SCHEMES), ".0f"]


def planning_cost(program, arguments, scheme):
    return cost_of(paths.PLANNER, "plan", program, "--train", shlex.join(arguments), "--scheme",
                   scheme, "--cache", CACHES, "--dir", paths.WORKLOAD_SOURCES, "-o", os.devnull)


def row(name, program, arguments):
    native = ["--native", "--dir", paths.WORKLOAD_SOURCES, program]
    instructions = succeeded(programs.client(*native, arguments=arguments)).total["instructions"]
    costs = [planning_cost(program, arguments, scheme) for scheme in SCHEMES]
    return [name, instructions / 1e6,
            cost_of(paths.CLIENT, "--quiet", *native, "--", *arguments).wall_s,
            *(seconds for cost in costs for seconds in (cost.wall_s, cost.cpu_s)),
            max(cost.peak_bytes for cost in costs) / MB]


def formatted(rows):
    return [[name, *map(format, figures, FORMS)] for name, *figures in rows]


def build_wide_program(function_count, folder):
    """Functions with a loop and two branches, which main calls in turn."""
    generator = random.Random(1)

    def function(number):
        a, b, c = (generator.randrange(3, 2000) for _ in range(3))
        return (f"static unsigned f{number}(unsigned x) {{ for (int i = x & 7; i >= 0; i--) "
                f"x = x & 64 ? x * {a} + 1 : (x >> 3) ^ (x + {b}); "
                f"return x % {c} > {c // 3} ? x + {b} : x / {a} + ~x; }}\n")

    source, program = folder / f"wide{function_count}.c", folder / f"wide{function_count}.elf"
    names = ", ".join(f"f{number}" for number in range(function_count))
    source.write_text("".join(map(function, range(function_count))) + f"""
        static unsigned (*const all[])(unsigned) = {{{names}}};
        volatile unsigned x = 1;
        int main(void) {{
            for (int round = 0; round < 50; round++)
                for (int i = 0; i < {function_count}; i++) x = all[i](x);
        }}""")
    subprocess.run(["riscv64-unknown-elf-gcc", "--specs=picolibc.specs", "--oslib=semihost",
                    "--crt0=semihost", "-march=rv32imac", "-mabi=ilp32", "-O1",
                    "-Wl,--defsym=__flash_size=0x1000000", source, "-o", program], check=True)
    return program


def growth_rows():
    rows = [row(f"`{name}`, {rounds} rounds", paths.workload(name), [size, str(rounds), *steps])
            for name, size, steps, all_rounds in [("image", "96", ["jpeg", "png"], (3, 30)),
                                                  ("script", "600", ["primes", "sort"], (20, 200))]
            for rounds in all_rounds]
    with tempfile.TemporaryDirectory() as folder:
        rows += [row(f"{count:,} functions", build_wide_program(count, Path(folder)), [])
                 for count in (1000, 10000)]
    return rows


def planning_table():
    rows = [row(case.program.stem, case.program, case.train) for case in manifest.workloads()]
    _, *columns = zip(*rows)
    spans = ["The workloads", *map(span, columns, FORMS)]
    return Summary(table(HEADS, [spans, *formatted(growth_rows())]), table(HEADS, formatted(rows)))


if __name__ == "__main__":
    publish(__doc__, {"planning": planning_table})
