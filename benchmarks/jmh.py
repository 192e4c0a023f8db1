"""The JMH benchmarks, as tables."""
import json, statistics
from measure import WORK, header, java, row, said, short, spread


def results(name, warm_seconds, *options):
    """Each benchmark's name or parameter, with its rate in each iteration."""
    said(
        java(
            "org.openjdk.jmh.Main",
            name,
            "-f",
            1,
            "-wi",
            1,
            "-w",
            f"{warm_seconds}s",
            "-i",
            3,
            "-r",
            "1s",
            "-foe",
            "true",
            "-rf",
            "json",
            "-rff",
            WORK / "jmh.json",
            *options,
        )
    )
    for result in json.loads((WORK / "jmh.json").read_text()):
        label = next(iter(result.get("params", {}).values()), result["benchmark"].rpartition(".")[2])
        yield label, result["secondaryMetrics"].get("members", result["primaryMetric"])["rawData"][0]


def workloads():
    header("sweep", "members a second")
    for label, rates in results("EngineBenchmark", 8):
        row(f"`{label}`", spread(rates))


def kernels():
    header("kernel", "ns for a lane")
    for label, rates in results("KernelBenchmark", 3):
        row(label, spread([1e9 / rate for rate in rates]))


def growth():
    header("of", "size", "ms for a member", "times the row above")
    last = {}
    for label, rates in results("ScalingBenchmark", 30):
        kind, size = label.split(":")
        rate = statistics.median(rates)
        row(
            kind,
            f"{int(size):,}",
            spread([1e3 / rate for rate in rates]),
            short(last[kind] / rate) if kind in last else "",
        )
        last[kind] = rate
