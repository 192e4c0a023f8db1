"""Measures whole commands: large sweeps, the overhead of Kafka and Flink, threads, quantiles and start-up time."""
import itertools
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from harness import ROUNDS, WORK_DIR, Usage, run_horde, run_sweep, sweep_path, throughput, write_ode_sweep, write_sweep
from tables import format_number, median_and_range, print_header, print_row

ONE_THREAD = ("--parallelism", 1)
TWO_THREADS = ("--parallelism", 2)
SMALL_SWEEP = "examples/starter.yaml"
WARMUP_ROUND_TRIPS = 3


def print_repeated(label: str, measure: Callable[[], float]) -> None:
    """Repeats the measurement, and prints a row with its median and range."""
    print_row(label, median_and_range([measure() for _ in range(ROUNDS)]))


def write_many_scenarios(count: int) -> Path:
    return write_ode_sweep(f"sweep: {{r: {{from: 0.0015, to: 0.003, count: {count}}}}}")


def measure_groups() -> None:
    """Prints how the time and the memory of whole commands grow with the size of a lattice of patches."""

    def median_usage(measure: Callable[[], Usage]) -> list[str]:
        usages = [measure() for _ in range(ROUNDS)]
        return [format_number(statistics.median(values)) for values in zip(*usages)]

    print_header("compartments", "`check`, s", "MB", "`run`, s", "MB")
    for side in (32, 100, 316, 600):
        sweep = write_sweep(sweep_path("patches").read_text().replace("x: 50, y: 50", f"x: {side}, y: {side}"))
        checked = median_usage(lambda: run_horde("check", sweep))
        ran = median_usage(lambda: run_sweep(sweep, "--members", 10, "--direct", *ONE_THREAD))
        print_row(f"{3 * side * side:,}", *checked, *ran)


def measure_scale() -> None:
    """Prints the time and the memory that large sweeps need."""

    def print_usage(label: str, sweep: Path, *options: object) -> None:
        usage = run_sweep(sweep, *options, heap_megabytes=512)
        print_row(label, format_number(usage.seconds), format_number(usage.peak_megabytes))

    ode = sweep_path("speed-ode")
    print_header("run with `--direct` in a 512 MB heap", "seconds", "peak MB")
    for count in (1_000_000, 10_000_000):
        print_usage(f"{count:,} members of `speed-ode`", ode, "--members", count, "--direct")
    for count in (10_000, 100_000):
        print_usage(f"{count:,} one-member scenarios", write_many_scenarios(count), "--direct")
    print_usage("10,000,000 members through the pipeline", ode, "--members", 10_000_000)


def pipeline_throughput_ratio() -> float:
    ssa = sweep_path("speed-ssa")
    return throughput(ssa, 1_500_000, *TWO_THREADS) / throughput(ssa, 1_500_000, *TWO_THREADS, "--direct")


def pipeline_time_ratio() -> float:
    sweep = write_many_scenarios(100_000)
    return run_sweep(sweep).seconds / run_sweep(sweep, "--direct").seconds


def two_thread_speedup() -> float:
    ssa = sweep_path("speed-ssa")
    return throughput(ssa, 1_000_000, *TWO_THREADS, "--direct") / throughput(ssa, 500_000, *ONE_THREAD, "--direct")


def quantile_slowdown(name: str, members: int) -> float:
    plain = sweep_path(name)
    with_quantiles = write_sweep(plain.read_text() + "quantiles: [0.05, 0.5, 0.95]\n")
    options = (*ONE_THREAD, "--direct")
    return throughput(plain, members, *options) / throughput(with_quantiles, members, *options)


def measure_pipeline() -> None:
    """Prints how the speed changes with Kafka and Flink, with a second thread, and with quantiles."""
    print_header("what", "ratio")
    print_repeated("rate through Kafka and Flink, to `--direct`", pipeline_throughput_ratio)
    print_repeated("time of 100,000 one-member scenarios, to `--direct`", pipeline_time_ratio)
    print_repeated("rate on two threads, to one", two_thread_speedup)
    for name, members in (("speed-ssa", 500_000), ("speed-ode", 2_000_000)):
        print_repeated(f"time of `{name}` with three quantiles, to without", lambda: quantile_slowdown(name, members))


def start_cluster(folder: str) -> tuple[subprocess.Popen[str], str]:
    """Starts `horde up` and waits until it is ready. Returns the process and the address of its Kafka broker."""
    process = subprocess.Popen(
        ["./horde", "up", "--data", WORK_DIR / folder], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    assert process.stdout is not None
    kafka_line = next(line for line in process.stdout if line.startswith("Kafka:"))
    return process, kafka_line.split()[1]


def time_start_and_stop(folder: str) -> float:
    start = time.perf_counter()
    process, _ = start_cluster(folder)
    process.terminate()
    process.wait()
    return time.perf_counter() - start


def time_round_trip(bootstrap_server: str, sweep_id: str) -> float:
    """Returns the seconds from sending a sweep's text to reading its result. The clients connect before that."""
    # This import is here so that the other benchmarks can run without the library.
    from confluent_kafka import Consumer, Producer, TopicPartition

    producer = Producer({"bootstrap.servers": bootstrap_server, "linger.ms": 0})
    consumer = Consumer(
        {
            "bootstrap.servers": bootstrap_server,
            "group.id": sweep_id,
            "fetch.wait.max.ms": 20,
            "enable.auto.commit": False,
        }
    )
    partitions = producer.list_topics().topics["horde.results"].partitions
    consumer.assign([TopicPartition("horde.results", partition, 0) for partition in partitions])
    consumer.poll(1)
    start = time.perf_counter()
    producer.produce("horde.sweeps", sweep_path("speed-ssa").read_text().replace("200000", "100"), sweep_id)
    producer.flush()
    while not consumer.poll().key().startswith(sweep_id.encode() + b"/"):
        pass
    seconds = time.perf_counter() - start
    consumer.close()
    return seconds


def time_small_run(*options: object) -> float:
    return run_sweep(SMALL_SWEEP, "--members", 100, *options).seconds


def measure_latency() -> None:
    """Prints the time that small commands take."""
    # Each trial has its own folder, sweep id or seed, so that it cannot reuse an earlier result.
    trial_numbers = itertools.count()

    def next_name() -> str:
        return f"trial-{next(trial_numbers)}"

    print_header("command", "seconds")
    print_repeated("`check`", lambda: run_horde("check", SMALL_SWEEP).seconds)
    print_repeated("a small `run --direct`", lambda: time_small_run("--direct"))
    print_repeated("a small `run`", time_small_run)
    print_repeated("`up`, stopped as soon as it is ready", lambda: time_start_and_stop(next_name()))
    process, server = start_cluster(next_name())
    try:
        for _ in range(WARMUP_ROUND_TRIPS):
            time_round_trip(server, next_name())
        print_repeated("a sweep's text to its result, on a warm `up`", lambda: time_round_trip(server, next_name()))
        print_repeated(
            "`run --bootstrap-server` on the same",
            lambda: time_small_run("--seed", next(trial_numbers), "--bootstrap-server", server),
        )
    finally:
        process.terminate()
        process.wait()
