"""Compares the speed and the error of Horde on one thread with those of C++, Commons Math and SciPy."""
import math
import re
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy
from numpy.typing import ArrayLike
from scipy.integrate import odeint, solve_ivp

from harness import (
    ROUNDS,
    WORK_DIR,
    java_command,
    read_last_series,
    run_command,
    run_sweep,
    sweep_path,
    throughput,
    write_ode_sweep,
)
from tables import format_number, median_and_range, print_header, print_row

# For each workload, the members in a run of the C++ program, and the members in the shorter of Horde's two runs.
MEMBERS = {"ode": (1_000_000, 5_000_000), "ssa": (300_000, 700_000), "pde": (100, 150), "agents": (200, 250)}
# The races of whole commands, each with its sweep and members. The C++ has the sweep's name without "speed-".
WHOLE_COMMANDS = [
    ("regions", 3_000),
    ("regions", 300),
    ("regions-binomial", 500),
    ("patches", 1_000),
    ("cities", 1_000),
    ("villages", 500),
    ("speed-ode", 1_000_000),
    ("speed-ssa", 500_000),
]
COMMONS_MATH_CLASS = "dev.horde.benchmarks.CommonsMathBaseline"

# The ODE solvers are compared on an SIR model with the infection rate r and the recovery rate a.
INITIAL_STATE = (762, 1, 0)
DAYS = numpy.arange(31)
PARAMETER_PAIRS = [(r, a) for r in (0.0015, 0.002, 0.0025, 0.003) for a in (0.3, 0.4, 0.5, 0.6)]

# A solver takes r and a, and returns the values of S, I and R for each day.
Solver = Callable[[float, float], ArrayLike]


def sir_derivatives(t: float, y: Sequence[float], r: float, a: float) -> tuple[float, float, float]:
    return -r * y[0] * y[1], r * y[0] * y[1] - a * y[1], a * y[1]


def solve_runge_kutta(r: float, a: float, method: str = "RK45", rtol: float = 1e-6, atol: float = 1e-9) -> ArrayLike:
    solution = solve_ivp(sir_derivatives, (0, 30), INITIAL_STATE, method, DAYS, args=(r, a), rtol=rtol, atol=atol)
    states: ArrayLike = solution.y.T
    return states


def solve_lsoda(r: float, a: float) -> ArrayLike:
    states: ArrayLike = odeint(sir_derivatives, INITIAL_STATE, DAYS, (r, a), rtol=1e-6, atol=1e-9, tfirst=True)
    return states


def solve_reference(r: float, a: float) -> ArrayLike:
    """Solves with such small tolerances that the result can be treated as exact."""
    return solve_runge_kutta(r, a, "DOP853", rtol=1e-13, atol=1e-13)


def solve_all(solve: Solver) -> ArrayLike:
    return numpy.array([solve(r, a) for r, a in PARAMETER_PAIRS])


def max_error(outputs: ArrayLike) -> str:
    """Returns the largest absolute error, in persons. `outputs` is ordered by parameter pair, day and compartment."""
    errors = numpy.abs(numpy.ravel(outputs) - numpy.ravel(solve_all(solve_reference)))
    return f"{errors.max():.1e}"


def max_error_of_program(command: Sequence[object]) -> str:
    output = run_command([*command, *numpy.ravel(PARAMETER_PAIRS)])
    return max_error([float(word) for word in output.split()])


def max_error_of_horde() -> str:
    r_values = [r for r, _ in PARAMETER_PAIRS]
    a_values = [a for _, a in PARAMETER_PAIRS]
    run_sweep(write_ode_sweep(f"design: {{together: {{r: {r_values}, a: {a_values}}}}}"), "--direct")
    means = [float(row["mean"]) for row in read_last_series()]
    # Horde's table is ordered by scenario, compartment and day, so the last two axes are swapped.
    return max_error(numpy.reshape(means, (-1, len(INITIAL_STATE), len(DAYS))).transpose(0, 2, 1))


def parse_throughput(output: str) -> float:
    match = re.match(r"members_per_second=(\S+)", output)
    assert match, output
    return float(match[1])


def scipy_throughput(solve: Solver, repetitions: int) -> float:
    start = time.perf_counter()
    for r, a in PARAMETER_PAIRS * repetitions:
        solve(r, a)
    return len(PARAMETER_PAIRS) * repetitions / (time.perf_counter() - start)


def describe_means(cpp_output: str, cpp_members: int) -> tuple[str, str]:
    """Returns the mean of one output with its standard error, first from Horde's last run and then from the C++."""
    match = re.search(r"(\w)\((\d+)\) mean=(\S+) sd=(\S+)", cpp_output)
    assert match, cpp_output
    variable, day, cpp_mean, cpp_sd = match.groups()
    horde_row = next(row for row in read_last_series() if (row["variable"], row["time"]) == (variable, day))

    def describe(mean: float, standard_error: float) -> str:
        return f"{variable}({day}) = {mean:.2f} ± {standard_error:.2f}"

    return (
        describe(float(horde_row["mean"]), float(horde_row["se"])),
        describe(float(cpp_mean), float(cpp_sd) / math.sqrt(cpp_members)),
    )


def print_baseline(label: str, rates: Sequence[float], horde_rates: Sequence[float], error: str) -> None:
    speedups = [horde_rate / rate for horde_rate, rate in zip(horde_rates, rates)]
    print_row("", label, median_and_range(rates), median_and_range(speedups), error)


def compare_ode_libraries(horde_rates: Sequence[float]) -> None:
    rates = [parse_throughput(run_command(java_command(COMMONS_MATH_CLASS, 100_000))) for _ in range(ROUNDS)]
    print_baseline("Commons Math", rates, horde_rates, max_error_of_program(java_command(COMMONS_MATH_CLASS)))

    scipy_solvers: list[tuple[str, Solver, int]] = [
        ("SciPy, RK45", solve_runge_kutta, 40),
        ("SciPy, LSODA", solve_lsoda, 200),
    ]
    for label, solve, repetitions in scipy_solvers:
        rates = [scipy_throughput(solve, repetitions) for _ in range(ROUNDS)]
        print_baseline(label, rates, horde_rates, max_error(solve_all(solve)))


def compile_baseline(name: str) -> Path:
    program = WORK_DIR / name
    run_command(["g++", "-O3", "-march=native", f"benchmarks/native/{name}.cpp", "-o", program])
    return program


def compare_whole_commands() -> None:
    """Prints the time that a user waits for each program, with Horde's start-up, warm-up, tables and report."""
    print_header("sweep", "members", "Horde, s", "C++, s", "Horde is faster by", "Horde's mean", "C++'s mean")
    for name, members in WHOLE_COMMANDS:
        program = compile_baseline(name.removeprefix("speed-"))
        ours, theirs = [], []
        for _ in range(ROUNDS):
            ours.append(run_sweep(sweep_path(name), "--members", members, "--direct", "--parallelism", 1).seconds)
            output = run_command([program, members])
            theirs.append(members / parse_throughput(output))
        seconds = [format_number(statistics.median(times)) for times in (ours, theirs)]
        speedups = median_and_range([cpp / horde for horde, cpp in zip(ours, theirs)])
        print_row(f"`{name}`", f"{members:,}", *seconds, speedups, *describe_means(output, members))


def compare_with_baselines() -> None:
    print_header("workload", "program", "members a second", "Horde is faster by", "error")
    for workload, (cpp_members, horde_members) in MEMBERS.items():
        program = compile_baseline(workload)

        # The two programs take turns, so that a change in the machine's load affects both.
        sweep = sweep_path("speed-" + workload)
        horde_rates = []
        cpp_outputs = []
        for _ in range(ROUNDS):
            horde_rates.append(throughput(sweep, horde_members, "--direct", "--parallelism", 1))
            cpp_outputs.append(run_command([program, cpp_members]))

        if workload == "ode":
            horde_error, cpp_error = max_error_of_horde(), max_error_of_program([program])
        else:
            horde_error, cpp_error = describe_means(cpp_outputs[0], cpp_members)
        print_row(workload, "Horde", median_and_range(horde_rates), "", horde_error)
        print_baseline("C++", [parse_throughput(output) for output in cpp_outputs], horde_rates, cpp_error)
        if workload == "ode":
            compare_ode_libraries(horde_rates)
