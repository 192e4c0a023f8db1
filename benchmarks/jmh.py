"""Runs the JMH benchmarks and prints their results as tables."""
import json
import statistics
from collections.abc import Iterator

from harness import WORK_DIR, java_command, run_command
from tables import format_number, median_and_range, print_header, print_row


def run_jmh(benchmark_class: str, warmup_seconds: int) -> Iterator[tuple[str, list[float]]]:
    """Yields a label for each benchmark in the class, and its rate in each iteration.

    The label is the value of the benchmark's parameter, or the method's name if it has no parameter.
    """
    result_file = WORK_DIR / "jmh.json"
    forks = ["-f", "1"]
    warmup = ["-wi", "1", "-w", f"{warmup_seconds}s"]
    iterations = ["-i", "3", "-r", "1s"]
    fail_on_error = ["-foe", "true"]
    output = ["-rf", "json", "-rff", str(result_file)]
    options = forks + warmup + iterations + fail_on_error + output
    run_command(java_command("org.openjdk.jmh.Main", benchmark_class, *options))
    for result in json.loads(result_file.read_text()):
        method = result["benchmark"].rpartition(".")[2]
        label = next(iter(result.get("params", {}).values()), method)
        metric = result["secondaryMetrics"].get("members", result["primaryMetric"])
        yield label, metric["rawData"][0]


def measure_workloads() -> None:
    """Prints the throughput of the sweeps in benchmarks/sweeps."""
    print_header("sweep", "members a second")
    for label, rates in run_jmh("EngineBenchmark", warmup_seconds=8):
        print_row(f"`{label}`", median_and_range(rates))


def measure_kernels() -> None:
    """Prints the time that each kernel takes for one vector lane."""
    print_header("kernel", "ns for a lane")
    for label, rates in run_jmh("KernelBenchmark", warmup_seconds=3):
        print_row(label, median_and_range([1e9 / rate for rate in rates]))


def measure_growth() -> None:
    """Prints how the time for one member grows with the size of the model."""
    print_header("of", "size", "ms for a member", "times the row above")
    previous_rates: dict[str, float] = {}
    for label, rates in run_jmh("ScalingBenchmark", warmup_seconds=30):
        kind, size = label.split(":")
        median_rate = statistics.median(rates)
        slowdown = format_number(previous_rates[kind] / median_rate) if kind in previous_rates else ""
        print_row(kind, f"{int(size):,}", median_and_range([1e3 / rate for rate in rates]), slowdown)
        previous_rates[kind] = median_rate
