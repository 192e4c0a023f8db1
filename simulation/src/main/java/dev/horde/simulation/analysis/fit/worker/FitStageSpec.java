package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.KeyInput;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.language.NumberReader;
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
 * @param dePopulation points whose differences give the directions of moves; without any, members search for the best point
 * @param tolerance the largest distance that ABC accepts
 */
public record FitStageSpec(
        ObservationModel observationModel,
        int fitted,
        List<double[]> points,
        List<double[]> dePopulation,
        int steps,
        double tolerance) {

    public static final int MAX_STEPS = 1000;
    public static final int MAX_POINTS = 20_000;

    /** About how many runs one search takes for each parameter. */
    private static final int RUNS_OF_SEARCH = 200;

    /** The solver itself, unless the experiment is a stage of a fit. */
    public static PreparedEngine around(PreparedEngine preparedEngine, Experiment experiment, KeyInput input) {
        if (input.node().isEmpty()) {
            return preparedEngine;
        }
        FitStageSpec spec = read(input.section(), experiment);
        return new PreparedEngine() {
            /** A point that the engine cannot start from only scores badly. */
            @Override
            public void check(double[] parameters) {}

            @Override
            public double cost(double[] parameters) {
                return preparedEngine.cost(parameters)
                        * (spec.dePopulation.isEmpty() ? RUNS_OF_SEARCH * spec.fitted : 1 + spec.steps);
            }

            @Override
            public MemberRunner newRunner() {
                MemberRunner runner = preparedEngine.newRunner();
                return (parameters, first, count, sink) -> {
                    ModelPredictor predictor =
                            new ModelPredictor(experiment, spec.observationModel, spec.fitted, runner, parameters);
                    (spec.dePopulation.isEmpty()
                                    ? new LeastSquaresSearch(predictor)
                                    : new DifferentialEvolutionMcmc(predictor, spec))
                            .run(spec.points.subList(first, first + count), first, sink);
                };
            }
        };
    }

    /** How many metrics the sweep must have. */
    public int metrics() {
        return dimensions() + 2;
    }

    private int dimensions() {
        return fitted + (observationModel.noise().isPresent() ? 1 : 0);
    }

    public MappingNode write(Span span) {
        Function<Stream<double[]>, Node> table = rows -> new SequenceNode(
                rows.<Node>map(row -> SequenceNode.of(row, span)).toList(), span);
        return new MappingNode(List.of(), span)
                .with("method", observationModel.method().label())
                .with("weighted", String.valueOf(observationModel.weighted()))
                .with("fitted", String.valueOf(fitted))
                .with("steps", String.valueOf(steps))
                .with("tolerance", NumberText.exact(tolerance))
                .with("data", table.apply(observationModel.data().stream().map(d ->
                        new double[] {d.cell(), d.since(), d.value(), d.sd()})))
                .with("points", table.apply(points.stream()))
                .with("guides", table.apply(dePopulation.stream()));
    }

    private static FitStageSpec read(MappingNode trial, Experiment experiment) {
        Function<String, Node> key = name -> trial.require(name, "...");
        Function<String, List<double[]>> table = name -> key.apply(name).items().stream()
                .map(row ->
                        row.items().stream().mapToDouble(NumberReader::number).toArray())
                .toList();
        List<ObservationModel.Datum> data = table.apply("data").stream()
                .map(row -> Arrays.copyOf(row, 4))
                .map(row -> new ObservationModel.Datum((int) row[0], (int) row[1], row[2], row[3]))
                .toList();
        FitStageSpec read = new FitStageSpec(
                new ObservationModel(
                        ObservationModel.Method.read(key.apply("method")),
                        data,
                        key.apply("weighted").scalar("true or false").asBoolean()),
                NumberReader.count(
                        key.apply("fitted"),
                        "fitted parameters",
                        experiment.uncertain().size()),
                table.apply("points"),
                table.apply("guides"),
                (int) NumberReader.satisfying(
                        key.apply("steps"),
                        "steps",
                        "from 0 to " + MAX_STEPS,
                        steps -> steps >= 0 && steps <= MAX_STEPS),
                NumberReader.number(key.apply("tolerance")));
        if (read.metrics() != experiment.outputSpec().metrics().size()
                || read.points.size() > MAX_POINTS
                || data.stream()
                        .anyMatch(d -> d.cell() < 0 || Math.max(d.cell(), d.since()) >= experiment.seriesValueCount())
                || Stream.concat(read.points.stream(), read.dePopulation.stream())
                        .anyMatch(point -> point.length < read.dimensions())) {
            throw trial.invalid("this trial does not suit its sweep", "leave 'trial' to 'horde fit', which writes it");
        }
        return read;
    }
}
