"""Runs the firmware in QEMU, through the script that users run."""
from harness import paths, programs

SCRIPT = paths.ROOT / "deploy/qemu-device.sh"


def run(board, address, *options, arguments=(), stdin=b"", folder=paths.GUEST_SOURCES):
    """Files that the guest opens are those in `folder`. With no address, give --image."""
    link = ["--connect", address] if address else []
    return programs.run("env", "-C", folder, f"SOFTCACHE_BUILD={paths.BUILD}", SCRIPT,
                        "--board", board, *link, *options, "--", *arguments,
                        stdin=stdin)


def small_guest(name):
    """A workload linked by deploy/sifive_e.ld."""
    return paths.BUILD / f"tests/workloads/{name}-sifive_e.elf"
