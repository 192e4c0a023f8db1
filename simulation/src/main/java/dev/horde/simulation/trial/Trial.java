package dev.horde.simulation.trial;

import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Runner;
import dev.horde.simulation.engine.Solver;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Node;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.input.Sequence;
import dev.horde.simulation.input.Span;
import dev.horde.simulation.language.Values;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One stage of a fit, as the key {@code trial} of a sweep holds it. The sweep's first uncertain parameters are the fitted
 * ones, and their distributions are the priors. Member k sets out from point k. Its metrics are replaced by the point that
 * it ends at: the coordinates, the score, and how many moves were accepted.
 *
 * @param points each is its coordinates, and for ABC then its distance if that is known
 * @param guides points whose differences give the directions of moves; without any, members search for the best point
 * @param tolerance the largest distance that ABC accepts
 */
public record Trial(
        Misfit misfit, int fitted, List<double[]> points, List<double[]> guides, int steps, double tolerance) {
    public static final String KEY = "trial";
    public static final int MOST_STEPS = 1000;
    public static final int MOST_POINTS = 20_000;

    /** About how many runs one search takes for each parameter. */
    private static final int RUNS_OF_SEARCH = 200;

    /** The solver itself, unless the experiment is a stage of a fit. */
    public static Solver around(Solver solver, Experiment experiment) {
        if (!experiment.settings().has(KEY)) {
            return solver;
        }
        Trial trial = read(experiment.settings().section(KEY), experiment);
        return new Solver() {
            /** A point that the engine cannot start from only scores badly. */
            @Override
            public void check(double[] parameters) {}

            @Override
            public double cost(double[] parameters) {
                return solver.cost(parameters)
                        * (trial.guides.isEmpty() ? RUNS_OF_SEARCH * trial.fitted : 1 + trial.steps);
            }

            @Override
            public Runner newRunner() {
                Runner runner = solver.newRunner();
                return (parameters, first, count, outcomes) -> {
                    Bench bench = new Bench(experiment, trial.misfit, trial.fitted, runner, parameters);
                    (trial.guides.isEmpty() ? new Search(bench) : new Chains(bench, trial))
                            .run(trial.points.subList(first, first + count), first, outcomes);
                };
            }
        };
    }

    /** How many metrics the sweep must have. */
    public int metrics() {
        return dimensions() + 2;
    }

    private int dimensions() {
        return fitted + (misfit.noise().isPresent() ? 1 : 0);
    }

    public Mapping write(Span span) {
        Function<Stream<double[]>, Node> table = rows ->
                new Sequence(rows.<Node>map(row -> Sequence.of(row, span)).toList(), span);
        return new Mapping(List.of(), span)
                .with("method", misfit.method().label())
                .with("weighted", String.valueOf(misfit.weighted()))
                .with("fitted", String.valueOf(fitted))
                .with("steps", String.valueOf(steps))
                .with("tolerance", Numbers.exact(tolerance))
                .with("data", table.apply(misfit.data().stream().map(d ->
                        new double[] {d.cell(), d.since(), d.value(), d.sd()})))
                .with("points", table.apply(points.stream()))
                .with("guides", table.apply(guides.stream()));
    }

    private static Trial read(Mapping trial, Experiment experiment) {
        Function<String, Node> key = name -> trial.require(name, "...");
        Function<String, List<double[]>> table = name -> key.apply(name).items().stream()
                .map(row -> row.items().stream().mapToDouble(Values::number).toArray())
                .toList();
        List<Misfit.Datum> data = table.apply("data").stream()
                .map(row -> Arrays.copyOf(row, 4))
                .map(row -> new Misfit.Datum((int) row[0], (int) row[1], row[2], row[3]))
                .toList();
        Trial read = new Trial(
                new Misfit(
                        Misfit.Method.read(key.apply("method")),
                        data,
                        key.apply("weighted").scalar("true or false").truth()),
                Values.count(
                        key.apply("fitted"),
                        "fitted parameters",
                        experiment.uncertain().size()),
                table.apply("points"),
                table.apply("guides"),
                (int) Values.such(
                        key.apply("steps"),
                        "steps",
                        "from 0 to " + MOST_STEPS,
                        steps -> steps >= 0 && steps <= MOST_STEPS),
                Values.number(key.apply("tolerance")));
        if (read.metrics() != experiment.readout().metrics().size()
                || read.points.size() > MOST_POINTS
                || data.stream()
                        .anyMatch(d -> d.cell() < 0 || Math.max(d.cell(), d.since()) >= experiment.seriesCells())
                || Stream.concat(read.points.stream(), read.guides.stream())
                        .anyMatch(point -> point.length < read.dimensions())) {
            throw trial.bad("this trial does not suit its sweep", "leave 'trial' to 'horde fit', which writes it");
        }
        return read;
    }
}
