"""What threads, quantiles, size, the pipeline and starting up cost, by whole commands."""
import itertools, subprocess, time
from measure import WORK, cost, header, rate, repeated, row, run, short, sweep, written

ONE, TWO = ("--parallelism", 1), ("--parallelism", 2)
SMALL = ("examples/starter.yaml", "--members", 100)


def scenarios(count):
    return written(
        f"model: {sweep('speed-ode')}\node: {{rtol: 1e-6, atol: 1e-9}}\ntime: {{end: 30, every: 1}}\n"
        f"sweep: {{r: {{from: 0.0015, to: 0.003, count: {count}}}}}"
    )


def towns(count):
    return written(
        sweep("ages")
        .read_text()
        .replace("age: 16", f"age: {count}")
        .replace("sum(other in age, exp(-abs(age - other) / 2) * I[other])", "(3 * I[age] + I[age + 1])")
    )


def scale():
    header("run with `--direct` in a 512 MB heap", "seconds", "peak MB")
    for label, counts, arguments in (
        ("members of `speed-ode`", (1_000_000, 10_000_000), lambda count: (sweep("speed-ode"), "--members", count)),
        ("one-member scenarios", (10_000, 100_000), lambda count: (scenarios(count),)),
        ("groups of an SEIR, 10,000 members", (16, 160), lambda count: (towns(count),)),
    ):
        for count in counts:
            row(f"{count:,} {label}", *map(short, run(*arguments(count), "--direct", heap=512)))
    row(
        "10,000,000 members through the pipeline",
        *map(short, run(sweep("speed-ode"), "--members", 10_000_000, heap=512)),
    )


def pipeline():
    ssa = sweep("speed-ssa")
    header("what", "ratio")
    row(
        "rate through Kafka and Flink, to `--direct`",
        repeated(lambda: rate(ssa, 1_500_000, *TWO) / rate(ssa, 1_500_000, *TWO, "--direct")),
    )
    row(
        "time of 100,000 one-member scenarios, to `--direct`",
        repeated(lambda: run(scenarios(100_000))[0] / run(scenarios(100_000), "--direct")[0]),
    )
    row(
        "rate on two threads, to one",
        repeated(lambda: rate(ssa, 1_000_000, *TWO, "--direct") / rate(ssa, 500_000, *ONE, "--direct")),
    )
    for name, members in (("speed-ssa", 500_000), ("speed-ode", 2_000_000)):
        ranked = written(sweep(name).read_text() + "quantiles: [0.05, 0.5, 0.95]\n")
        row(
            f"time of `{name}` with three quantiles, to without",
            repeated(lambda: rate(sweep(name), members, *ONE, "--direct") / rate(ranked, members, *ONE, "--direct")),
        )


def up(folder):
    process = subprocess.Popen(
        ["./horde", "up", "--data", WORK / folder], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    return process, next(line for line in process.stdout if line.startswith("Kafka:")).split()[1]


def start_and_stop(folder):
    start = time.perf_counter()
    process, _ = up(folder)
    process.terminate()
    process.wait()
    return time.perf_counter() - start


def round_trip(kafka, key):
    """From sending a sweep's text to reading its result, with clients that are already connected."""
    from confluent_kafka import Consumer, Producer, TopicPartition

    producer = Producer({"bootstrap.servers": kafka, "linger.ms": 0})
    consumer = Consumer(
        {"bootstrap.servers": kafka, "group.id": key, "fetch.wait.max.ms": 20, "enable.auto.commit": False}
    )
    partitions = producer.list_topics().topics["horde.results"].partitions
    consumer.assign([TopicPartition("horde.results", partition, 0) for partition in partitions])
    consumer.poll(1)
    start = time.perf_counter()
    producer.produce("horde.sweeps", sweep("speed-ssa").read_text().replace("200000", "100"), key)
    producer.flush()
    while not consumer.poll().key().startswith(key.encode() + b"/"):
        pass
    seconds = time.perf_counter() - start
    consumer.close()
    return seconds


def latency():
    names = (f"trial-{number}" for number in itertools.count())
    header("command", "seconds")
    row("`check`", repeated(lambda: cost("check", SMALL[0])[0]))
    row("a small `run --direct`", repeated(lambda: run(*SMALL, "--direct")[0]))
    row("a small `run`", repeated(lambda: run(*SMALL)[0]))
    row("`up`, stopped as soon as it is ready", repeated(lambda: start_and_stop(next(names))))
    process, kafka = up(next(names))
    try:
        for _ in range(3):
            round_trip(kafka, next(names))
        row("a sweep's text to its result, on a warm `up`", repeated(lambda: round_trip(kafka, next(names))))
        row(
            "`run --bootstrap-server` on the same",
            repeated(lambda: run(*SMALL, "--seed", next(names)[6:], "--bootstrap-server", kafka)[0]),
        )
    finally:
        process.terminate()
        process.wait()
