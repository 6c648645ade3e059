"""The releases that today's code must keep faith with, built from the project's history."""
import fcntl
import os
import shutil
import subprocess
from pathlib import Path

from harness import paths
from product import Product, installed_files

# Version: commit. A new release is one more row.
COMMITS = {
    "0.1.0": "48c0d4a5fa039211b92e835544a5aaa717256a00",
}

# The installed files that the tests run or read. Nothing else of a release is built.
NEEDED = ["bin/*", "share/softcache/*.h", "share/softcache/*.a", "share/softcache/firmware-*",
          *(f"share/softcache/examples/{name}.elf"
            for name in ("cipher", "cipher-ecall", "json", "orbit", "orbit-sifive_e", "sensor"))]
CHECKOUT_VARIABLE = "SOFTCACHE_RELEASE_CHECKOUT"


def _output(*command, advice, stdin=None):
    done = subprocess.run(command, input=stdin, capture_output=True)
    if done.returncode:
        said = (done.stdout + done.stderr).decode(errors="replace")
        raise SystemExit(f"{said[-3000:]}{advice}")
    return done.stdout


def _unpack(commit, source):
    archive = _output("git", "-C", paths.ROOT, "archive", commit,
                      advice=f"The history lacks commit {commit}. These tests need a whole clone: "
                             "in a shallow one, run `git fetch --unshallow`.")
    shutil.rmtree(source, ignore_errors=True)
    source.mkdir()
    _output("tar", "-x", "-C", source, stdin=archive, advice=f"Cannot unpack into {source}.")


def _build(commit):
    """Returns a built copy of the commit, which is kept. Tests that start together take turns."""
    source = paths.BUILD / "tests/releases" / commit[:12]
    build = source / "build"
    advice = f"Commit {commit} does not build. Run `deploy/install-packages.sh build ci`."
    source.parent.mkdir(parents=True, exist_ok=True)
    with open(source.with_suffix(".lock"), "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (build / "build.ninja").exists():
            _unpack(commit, source)
            _output("meson", "setup", "-Dtests=false", build, source, advice=advice)
        targets = [path.relative_to(build) for name, path in installed_files(build).items()
                   if path.is_relative_to(build) and any(map(Path(name).match, NEEDED))]
        _output("ninja", "-C", build, *targets, advice=advice)
    return source


def _given_checkouts():
    """{commit: folder} for a built checkout that the environment names."""
    if not os.environ.get(CHECKOUT_VARIABLE):
        return {}
    folder = Path(os.environ[CHECKOUT_VARIABLE]).resolve()
    commit = _output("git", "-C", folder, "rev-parse", "HEAD",
                     advice=f"{CHECKOUT_VARIABLE}: {folder} is no checkout.").decode().strip()
    if commit not in COMMITS.values():
        raise SystemExit(f"{CHECKOUT_VARIABLE}: {folder} is at {commit}, which is no release.")
    if not (folder / "build/build.ninja").exists():
        raise SystemExit(f"{CHECKOUT_VARIABLE}: {folder} has no build/.")
    return {commit: folder}


def _release(version, commit):
    source = _given_checkouts().get(commit) or _build(commit)
    return Product(version, source, source / "build")


RELEASES = [_release(version, commit) for version, commit in COMMITS.items()]
TODAY = Product("today", paths.ROOT, paths.BUILD)


def each_release(*rows):
    """Jobs for check_each: every row, after every release."""
    return [(release, *row) for release in RELEASES for row in rows or [()]]
