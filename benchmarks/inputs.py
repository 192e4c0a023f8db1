"""Measures what a large table of time series adds to a run."""
import itertools
import math
import statistics
from pathlib import Path

from harness import ROUNDS, WORK_DIR, run_sweep, write_sweep
from tables import format_number, print_header, print_row

# SIS in 50 regions, for 10,000 steps.
SWEEP = """
model:
  strata: {region: 50}
  compartments:
    S[region]: 99000
    I[region]: 1000
  parameters: {beta: 0.3}
  inputs:
    contact[region]: {file: contact.csv, time: day, by: region, value: contact, between: step, outside: hold}
  flows:
    infection[region]: S[region] -> I[region] @ beta * contact[region] * S[region] * I[region] / 1e5
    recovery[region]: I[region] -> S[region] @ I[region] / 5
binomial: {step: 1}
ode: {method: rk4, step: 1}
uncertain:
  beta: uniform(0.29, 0.31)
time: {end: 10000, every: 100}
outputs: [I]
members: 256
"""


def write_driven_sweep(engine: str, points: int, spacing: int) -> Path:
    """Writes the sweep, and a table that has this many points for each region, this many steps apart."""
    with open(WORK_DIR / "contact.csv", "w") as table:
        table.write("day,region,contact\n")
        for point, region in itertools.product(range(points), range(1, 51)):
            table.write(f"{point * spacing},{region},{1 + math.sin(point + region) / 10:.4f}\n")
    return write_sweep(f"{SWEEP}engine: {engine}\n")


def measure_inputs() -> None:
    """Prints how the time of a whole command depends on the size of an input, and on the points that the run passes."""

    def median_seconds(engine: str, points: int, spacing: int) -> str:
        sweep = write_driven_sweep(engine, points, spacing)
        times = [run_sweep(sweep, "--direct", "--parallelism", 1).seconds for _ in range(ROUNDS)]
        return format_number(statistics.median(times))

    print_header("points for each region", "of which the run passes", "`binomial`, s", "`ode`, s")
    for points, spacing in ((10, 1000), (10_000, 1000), (10_000, 1)):
        seconds = [median_seconds(engine, points, spacing) for engine in ("binomial", "ode")]
        print_row(f"{points:,}", f"{10_000 // spacing:,}", *seconds)
