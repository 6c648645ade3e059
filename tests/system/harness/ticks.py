"""The vibration monitor's sensor, and the figures that it keeps of its own ticks."""
import re
from typing import NamedTuple

from harness import paths

NODE = paths.workload("vibration")
SENSOR = ("--sensor", f"0x10020000={NODE.with_name('vibration-samples.txt')},irq=12,every=4ms")


class Figures(NamedTuple):
    """The fields of the node's F packet."""
    ticks: int
    switches: int
    worst_lateness_us: int
    late_ticks: int
    switch_cost: int
    lost_samples: int
    spare_stack_bytes: int


def figures(output):
    return Figures(*map(int, re.search(rb"\$F,\d+,([\d,]+)\*", output)[1].split(b",")))
