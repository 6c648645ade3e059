"""One version of SoftCache, reached only by the names under which it installs its files."""
import contextlib
import json
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import manifest
from harness import programs
from harness.qemu import Machine


def installed_files(build):
    """{name under the prefix: where the file is before it is installed}"""
    def introspect(what):
        return json.loads((build / f"meson-info/intro-{what}.json").read_text())

    prefix, = [entry["value"] for entry in introspect("buildoptions") if entry["name"] == "prefix"]
    files = {}
    for source, destination in introspect("installed").items():
        source, name = Path(source), Path(destination.removeprefix(prefix).lstrip("/"))
        inside = source.rglob("*") if source.is_absolute() and source.is_dir() else [source]
        files.update({str(name / path.relative_to(source)): path for path in inside})
    return files


class Addresses(NamedTuple):
    devices: str
    metrics: str


class Product:
    def __init__(self, version, source, build):
        self.version = version
        self.source = source
        self.files = installed_files(build)

    def __str__(self):
        return self.version

    def shared(self, name):
        return self.files[f"share/softcache/{name}"]

    def example(self, name):
        """An example program, on its quick input."""
        listed = json.loads(self.shared("examples/workloads.json").read_text())
        entry, = [entry for entry in listed if entry["name"] == name.partition("-")[0]]
        machine = (Machine.USER if name.endswith("-ecall") else
                   Machine.VIRT_WITH_TIMER if entry["uses_timer"] else Machine.VIRT)
        return manifest.Case(self.shared(f"examples/{name}.elf"), tuple(entry["quick"]),
                             tuple(entry["train"]), machine, folder=self.source / "tests/workloads")

    def run(self, program, *words):
        return programs.run(self.files[f"bin/softcache-{program}"], *words)

    def client(self, *options, arguments=()):
        with tempfile.TemporaryDirectory() as folder:
            report = Path(folder, "report.json")
            run = self.run("client", *options, "--json", report, "--", *arguments)
            run.report = json.loads(report.read_text()) if report.exists() else None
        return run

    def board(self, board, image, address, *options, arguments=()):
        """Runs a firmware image in QEMU, through this version's script."""
        return programs.run(self.shared("qemu-device.sh"), "--board", board, "--firmware", image,
                            "--connect", address, *options, "--", *arguments)

    @contextlib.contextmanager
    def server(self, *options):
        """Yields its addresses, and then checks that it ends cleanly."""
        command = [self.files["bin/softcache-server"], *options,
                   "--listen", programs.FREE_PORT, "--metrics", programs.FREE_PORT]
        with tempfile.TemporaryFile("w+") as log, subprocess.Popen(
                list(map(str, command)), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                stderr=log, text=True) as process:
            try:
                lines = [process.stdout.readline() for _ in Addresses._fields]
                if all(lines):
                    yield Addresses(lines[0].removeprefix("listening on ").strip(),
                                    lines[1].removeprefix("metrics on ").strip())
            finally:
                process.terminate()
                if process.wait(programs.TIMEOUT_S):
                    log.seek(0)
                    raise AssertionError(f"the server of {self} ended with "
                                         f"{process.returncode}: {log.read()[-2000:]}")
