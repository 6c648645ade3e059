"""What a tick costs a guest with handlers, and how late it comes."""
import re
from typing import NamedTuple

from harness import paths, programs

NODE = paths.workload("vibration")
SENSOR = ("--sensor", f"0x10020000={NODE.with_name('vibration-samples.txt')},irq=12,every=4ms")
SWITCHER = paths.guest("round_robin_1khz")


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


def mean_switch_cost(*options):
    """Instructions for each tick that preempts one busy task for another, wherever that is."""
    few, many = (programs.client(SWITCHER, "--cpu", cpu, *options).total
                 for cpu in ("1000MHz", "2.5MHz"))
    more = {name: many[name] - few[name] for name in many}
    assert more["misses"] == 0 and more["interrupts"] > 50, more
    return (more["instructions"] + more["handler_instructions"]) / more["interrupts"]
