#!/usr/bin/env python3
"""Measures how a fleet scales in memory and time, and how true --realtime is."""
import argparse
import json
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))

from costs import cost_of, resident_bytes  # noqa: E402
from harness import paths, programs  # noqa: E402
from tables import table  # noqa: E402

# The sensor goes through start-up, calibration, a night and a dawn. The cipher's short run also
# overflows the cache, with far fewer misses, so it suits the largest fleet.
ARGUMENTS = {"sensor": ["-m", "60", "-s", "100", "1", "12"], "cipher": ["1", "1", "chacha"]}
KB = 1024


@dataclass
class Measured:
    report: dict
    wall_s: float
    cpu_s: float
    peak_bytes: int


class WorkloadServer(programs.Server):
    """Trained on the arguments that its devices run with, and with its plan already made."""

    def __init__(self, name):
        self.name, self.arguments = name, ARGUMENTS[name]
        super().__init__(paths.workload(name), "--quiet", "--train", " ".join(self.arguments))
        run_client(self)


def run_client(server, *options):
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.json")
        cost = cost_of(paths.CLIENT, "--connect", server.address, "--cache", "4K", "--quiet",
                       "--json", report, *options, "--", *server.arguments)
        return Measured(json.loads(report.read_text()), *cost)


def memory_row(server, count):
    """A shared link keeps all devices abreast in virtual time, so all are alive at the peak."""
    idle_bytes = resident_bytes(server, "VmRSS")
    # Freed memory from planning must not hide in the server's peak.
    Path(f"/proc/{server.pid}/clear_refs").write_text("5")
    fleet = run_client(server, "--devices", count, "--shared-link")
    total = fleet.report["total"]
    guest_bytes = (total["image_bytes"] + total["written_bytes"]) / count
    server_bytes = resident_bytes(server, "VmHWM") - idle_bytes
    sizes = [guest_bytes, fleet.peak_bytes / count - guest_bytes, server_bytes / count]
    return [f"`{server.name}`", f"{count:,}", *(f"{size / KB:.1f} KB" for size in sizes)]


def scaling_row(server, count):
    run = run_client(server, "--devices", count)
    return [f"{count:,}", f"{run.report['total']['misses']:,}", f"{run.wall_s:.2f} s",
            f"{run.cpu_s:.2f} s"]


def realtime_row(server, options):
    run = run_client(server, "--realtime", *options.split())
    model_s = max(device["time_s"] for device in run.report["devices"])
    return [f"`{server.name} {options}`", f"{model_s:.2f} s", f"{run.wall_s:.2f} s",
            f"{100 * (run.wall_s / model_s - 1):+.1f}%"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--devices", type=int, default=10000, help="the larger fleet")
    many = parser.parse_args().devices
    with WorkloadServer("cipher") as server:
        memory = [memory_row(server, many)]
        scaling = [scaling_row(server, count) for count in (many // 10, many)]
        realtime = [realtime_row(server, "--link nb-iot --devices 100"),
                    realtime_row(server, "--link paper --devices 10 --shared-link --loss 5")]
    with WorkloadServer("sensor") as server:
        memory.append(memory_row(server, max(many // 20, 1)))
        realtime.append(realtime_row(server, "--link 802.15.4"))
    print(table(["Workload", "Devices", "Guest's data", "Client, for each device",
                 "Server, for each client"], memory))
    print(table(["Devices running `cipher`", "Misses", "Wall time", "Client's processor time"],
                scaling))
    print(table(["`--realtime` run", "Modelled", "Took", "Error"], realtime))


if __name__ == "__main__":
    main()
