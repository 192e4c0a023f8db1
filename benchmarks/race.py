"""Horde on one thread against C++, Commons Math and SciPy, with the error of each."""
import math, re, time
import numpy
from scipy.integrate import odeint, solve_ivp
from measure import ROUNDS, WORK, header, java, rate, row, run, said, series, spread, sweep, written

# Members in one run of the C++, and in Horde's shorter run.
MEMBERS = {"ode": (1_000_000, 5_000_000), "ssa": (300_000, 700_000), "pde": (100, 150), "agents": (200, 250)}
DAYS = numpy.arange(31)
POINTS = [(r, a) for r in (0.0015, 0.002, 0.0025, 0.003) for a in (0.3, 0.4, 0.5, 0.6)]
COMMONS = "dev.horde.benchmarks.CommonsMathBaseline"


def sir(t, y, r, a):
    return -r * y[0] * y[1], r * y[0] * y[1] - a * y[1], a * y[1]


def by_ivp(r, a, method="RK45", rtol=1e-6, atol=1e-9):
    return solve_ivp(sir, (0, 30), (762, 1, 0), method, DAYS, args=(r, a), rtol=rtol, atol=atol).y.T


def by_lsoda(r, a):
    return odeint(sir, (762, 1, 0), DAYS, (r, a), rtol=1e-6, atol=1e-9, tfirst=True)


def error(outputs):
    """The largest error in any output at any of the points, in persons."""
    exact = [by_ivp(r, a, "DOP853", 1e-13, 1e-13) for r, a in POINTS]
    return f"{numpy.abs(numpy.ravel(outputs) - numpy.ravel(exact)).max():.1e}"


def error_of_program(command):
    return error([float(word) for word in said([*command, *numpy.ravel(POINTS)]).split()])


def error_of_horde():
    rs, rates = map(list, zip(*POINTS))
    run(
        written(
            f"model: {sweep('speed-ode')}\node: {{rtol: 1e-6, atol: 1e-9}}\ntime: {{end: 30, every: 1}}\n"
            f"design: {{together: {{r: {rs}, a: {rates}}}}}"
        ),
        "--direct",
    )
    return error(numpy.reshape([float(cell["mean"]) for cell in series()], (-1, 3, 31)).transpose(0, 2, 1))


def rate_in(text):
    return float(re.match(r"members_per_second=(\S+)", text)[1])


def rate_of_scipy(solve, passes):
    start = time.perf_counter()
    for point in POINTS * passes:
        solve(*point)
    return len(POINTS) * passes / (time.perf_counter() - start)


def means(text, members):
    """The mean that the C++ printed, and Horde's from its last run, each with its standard error."""
    variable, day, mean, sd = re.search(r"(\w)\((\d+)\) mean=(\S+) sd=(\S+)", text).groups()
    ours = next(cell for cell in series() if (cell["variable"], cell["time"]) == (variable, day))
    return [
        f"{variable}({day}) = {float(m):.2f} ± {float(se):.2f}"
        for m, se in ((ours["mean"], ours["se"]), (mean, float(sd) / math.sqrt(members)))
    ]


def race():
    header("workload", "program", "members a second", "Horde is faster by", "error")
    for name, (theirs, ours) in MEMBERS.items():
        program = WORK / name
        said(["g++", "-O3", "-march=native", f"benchmarks/native/{name}.cpp", "-o", program])
        rounds = [
            (rate(sweep("speed-" + name), ours, "--direct", "--parallelism", 1), said([program, theirs]))
            for _ in range(ROUNDS)
        ]
        horde = [pair[0] for pair in rounds]
        errors = (error_of_horde(), error_of_program([program])) if name == "ode" else means(rounds[0][1], theirs)
        row(name, "Horde", spread(horde), "", errors[0])

        def rival(label, rates, its_error):
            row("", label, spread(rates), spread([a / b for a, b in zip(horde, rates)]), its_error)

        rival("C++", [rate_in(pair[1]) for pair in rounds], errors[1])
        if name == "ode":
            rival(
                "Commons Math", [rate_in(said(java(COMMONS, 100_000))) for _ in horde], error_of_program(java(COMMONS))
            )
            for label, solve, passes in (("SciPy, RK45", by_ivp, 40), ("SciPy, LSODA", by_lsoda, 200)):
                rival(label, [rate_of_scipy(solve, passes) for _ in horde], error([solve(*point) for point in POINTS]))
