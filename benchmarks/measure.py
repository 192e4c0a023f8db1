"""Running things, timing them, and printing the figures."""
import atexit, csv, os, pathlib, shutil, statistics, subprocess, tempfile, time

ROUNDS = 3
WORK = pathlib.Path(tempfile.mkdtemp(prefix="horde-benchmark"))
atexit.register(shutil.rmtree, WORK)
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def java(*args):
    path = pathlib.Path("benchmarks/target/classpath.txt").read_text()
    return ["java", "@cli/src/main/archive/bin/java-options", "-cp", "benchmarks/target/classes:" + path, *args]


def said(command):
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout


def cost(*args, heap=None):
    """Seconds and peak megabytes of one command of Horde's."""
    start = time.perf_counter()
    environment = {**os.environ, "JAVA_OPTS": f"-Xmx{heap}m"} if heap else None
    process = subprocess.Popen(["./horde", *map(str, args)], env=environment, **QUIET)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"horde {' '.join(map(str, args))} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def run(sweep, *options, heap=None):
    return cost("run", sweep, "--out", WORK / "out", *options, heap=heap)


def rate(sweep, members, *options):
    """The slope between a short and a long run, so that start-up and warm-up cancel."""
    short, long = (run(sweep, "--members", count, *options)[0] for count in (members, 4 * members))
    return 3 * members / (long - short)


def series():
    """The rows of the last run."""
    with open(WORK / "out/series.csv") as table:
        return list(csv.DictReader(table))


def sweep(name):
    return pathlib.Path(f"benchmarks/sweeps/{name}.yaml").resolve()


def written(text):
    """A sweep file with this text, which lasts until the next."""
    (WORK / "sweep.yaml").write_text(text)
    return WORK / "sweep.yaml"


def short(value):
    return f"{float(f'{value:.3g}'):,.10g}"


def spread(values):
    return f"{short(statistics.median(values))} ({short(min(values))} to {short(max(values))})"


def repeated(measure):
    return spread([measure() for _ in range(ROUNDS)])


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    row(*cells)
    row(*["---"] * len(cells))
