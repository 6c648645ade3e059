"""How late a tick is, what it costs, and how long a day of the vibration monitor takes."""
import resource

from harness import paths, programs, ticks
from tables import publish, succeeded, table

CPU_HZ = 16_000_000
DEVICE = ("--cpu", str(CPU_HZ), *ticks.SENSOR)


def lateness():
    rows = []
    for cache in ("3K", "4K", "8K", "16K"):
        run = succeeded(programs.client(ticks.NODE, "--cache", cache, *DEVICE, "--train",
                                        "windows=12 figures=1", arguments=["figures=1"]))
        figures = ticks.figures(run.stdout)
        rows.append([cache, *(f"{figure:,.0f}" for figure in (
            run.total["misses"], figures.ticks, figures.late_ticks,
            run.total["worst_latency_s"] * CPU_HZ, figures.lost_samples))])
    return table(["Cache", "Misses", "Ticks", "A period late", "Worst latency, in instructions",
                  "Lost samples"], rows)


def switch_cost():
    def instructions(guest, *options):
        run = succeeded(programs.client(paths.guest(guest), "--cpu", CPU_HZ, *options))
        return int(run.stdout.split()[-1], 16) * CPU_HZ / 1e9

    rows = []
    for label, guest in (("Straight code", "tick_cost"), ("Branchy code", "tick_cost_branchy")):
        native = instructions(guest, "--native")
        cached = instructions(guest, "--cache", "4K", "--train", "")
        rows.append([label, *(f"{each:,.0f}" for each in (native, cached, cached - native))])
    return table(["Instructions for a tick that preempts", "Native", "Cached", "More"], rows)


def day():
    def cpu_seconds(*options):
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        run = succeeded(programs.client(ticks.NODE, *DEVICE, "--duration", "1h", *options,
                                        arguments=["windows=0"]))
        return run, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before

    runs = {"`--native`": cpu_seconds("--native"),
            "`--cache 16K`": cpu_seconds("--cache", "16K", "--train", "windows=48")}
    return table(["An hour", "Interrupts", "Asleep", "Seconds of the host's processor",
                  "Minutes for a day, at that rate"],
                 [[name, f"{run.total['interrupts']:,}",
                   f"{run.total['sleep_s'] / run.total['time_s']:.0%}", f"{seconds:.1f}",
                   f"{seconds * 24 / 60:.1f}"]
                  for name, (run, seconds) in runs.items()])


if __name__ == "__main__":
    publish(__doc__, {"tick-lateness": lateness, "tick-cost": switch_cost, "node-day": day})
