"""Runs Horde and other programs for the benchmarks, and measures their time and memory."""
import atexit
import csv
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

# How many times each measurement is repeated.
ROUNDS = 3

WORK_DIR = Path(tempfile.mkdtemp(prefix="horde-benchmark"))
atexit.register(shutil.rmtree, WORK_DIR)


class Usage(NamedTuple):
    """The elapsed time and the peak resident memory of one command."""

    seconds: float
    peak_megabytes: float


def java_command(*args: object) -> list[object]:
    """Returns the command that runs a class of the benchmarks module, with the same JVM options as Horde."""
    classpath = "benchmarks/target/classes:" + Path("benchmarks/target/classpath.txt").read_text()
    return ["java", "@cli/src/main/archive/bin/java-options", "-cp", classpath, *args]


def run_command(command: Iterable[object]) -> str:
    """Runs the command and returns its standard output."""
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout


def run_horde(*args: object, heap_megabytes: int | None = None) -> Usage:
    start = time.perf_counter()
    words = [str(arg) for arg in args]
    environment = {**os.environ, "JAVA_OPTS": f"-Xmx{heap_megabytes}m"} if heap_megabytes else None
    process = subprocess.Popen(
        ["./horde", *words], env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, resources = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"horde {' '.join(words)} failed")
    return Usage(time.perf_counter() - start, resources.ru_maxrss / 1024)


def run_sweep(sweep: Path | str, *options: object, heap_megabytes: int | None = None) -> Usage:
    return run_horde("run", sweep, "--out", WORK_DIR / "out", *options, heap_megabytes=heap_megabytes)


def throughput(sweep: Path, members: int, *options: object) -> float:
    """Returns the members per second.

    This is computed from the difference between a short run and a long run, so it excludes start-up and warm-up.
    """
    short_seconds = run_sweep(sweep, "--members", members, *options).seconds
    long_seconds = run_sweep(sweep, "--members", 4 * members, *options).seconds
    return 3 * members / (long_seconds - short_seconds)


def read_last_series() -> list[dict[str, str]]:
    """Returns the rows of series.csv from the last call of run_sweep."""
    with open(WORK_DIR / "out/series.csv") as table:
        return list(csv.DictReader(table))


def sweep_path(name: str) -> Path:
    return Path(f"benchmarks/sweeps/{name}.yaml").resolve()


def write_sweep(text: str) -> Path:
    """Writes a temporary sweep file. The next call overwrites it."""
    path = WORK_DIR / "sweep.yaml"
    path.write_text(text)
    return path


def write_ode_sweep(scenarios: str) -> Path:
    """Writes a temporary sweep file with the model of speed-ode. `scenarios` is the YAML that defines its scenarios."""
    lines = [
        f"model: {sweep_path('speed-ode')}",
        "ode: {rtol: 1e-6, atol: 1e-9}",
        "time: {end: 30, every: 1}",
        scenarios,
    ]
    return write_sweep("\n".join(lines))
