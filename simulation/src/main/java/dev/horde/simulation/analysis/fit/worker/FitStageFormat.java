package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.SweepKeyInput;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.model.OutputSpec;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Reads and writes a {@link FitStageSpec} as the key {@code trial} of a sweep. Stored definitions have this format, so
 * its names stay: {@code points} are the starts, and {@code guides} are the population of differential evolution.
 */
public final class FitStageFormat {
    private FitStageFormat() {}

    public static MappingNode write(FitStageSpec spec, Span span) {
        Function<Stream<double[]>, Node> table = rows -> new SequenceNode(
                rows.<Node>map(row -> SequenceNode.of(row, span)).toList(), span);
        ObservationModel observations = spec.observationModel();
        return new MappingNode(List.of(), span)
                .with("method", observations.method().label())
                .with("weighted", String.valueOf(observations.weighted()))
                .with("fitted", String.valueOf(spec.fitted()))
                .with("steps", String.valueOf(spec.steps()))
                .with("tolerance", NumberText.exact(spec.tolerance()))
                .with("data", table.apply(observations.data().stream().map(FitStageFormat::row)))
                .with("points", table.apply(spec.starts().stream().map(FitStageFormat::row)))
                .with("guides", table.apply(spec.population().stream()));
    }

    private static double[] row(ObservationModel.Datum datum) {
        return new double[] {datum.index(), datum.earlierIndex(), datum.value(), datum.sd()};
    }

    /** Returns the coordinates, followed by the distance if it is known. */
    private static double[] row(FitStart start) {
        return DoubleStream.concat(DoubleStream.of(start.point()), start.distance().stream())
                .toArray();
    }

    /** Reads a stage. {@code input} supplies the rest of the sweep, which the stage must match. */
    public static FitStageSpec read(MappingNode stage, SweepKeyInput input) {
        Function<String, Node> key = name -> stage.require(name, "...");
        Function<String, List<double[]>> table = name -> key.apply(name).items().stream()
                .map(row ->
                        row.items().stream().mapToDouble(NumberReader::number).toArray())
                .toList();
        List<ObservationModel.Datum> data = table.apply("data").stream()
                .map(row -> Arrays.copyOf(row, 4))
                .map(row -> new ObservationModel.Datum((int) row[0], (int) row[1], row[2], row[3]))
                .toList();
        ObservationModel observations = new ObservationModel(
                ObservationModel.Method.read(key.apply("method")),
                data,
                key.apply("weighted").scalar("true or false").asBoolean());
        int fitted = NumberReader.count(
                key.apply("fitted"),
                "fitted parameters",
                input.get(ExperimentKeys.UNCERTAIN).size());
        int dimensions = FitStageSpec.dimensions(observations, fitted);
        List<double[]> points = table.apply("points");
        FitStageSpec spec = new FitStageSpec(
                observations,
                fitted,
                points.stream().map(row -> start(row, dimensions)).toList(),
                table.apply("guides"),
                (int) NumberReader.satisfying(
                        key.apply("steps"),
                        "steps",
                        "from 0 to " + FitStageSpec.MAX_STEPS,
                        steps -> steps >= 0 && steps <= FitStageSpec.MAX_STEPS),
                NumberReader.number(key.apply("tolerance")));

        OutputSpec outputs = input.get(ExperimentKeys.OUTPUTS);
        long seriesValues = (long) outputs.outputCount()
                * input.get(ExperimentKeys.TIME).outputs().size();
        // Only format version 1 has metrics: a placeholder for each of the task's outputs.
        if ((!outputs.metrics().isEmpty()
                        && outputs.metrics().size() != spec.outputNames().size())
                || points.size() > FitStageSpec.MAX_POINTS
                || data.stream().anyMatch(d -> d.index() < 0 || Math.max(d.index(), d.earlierIndex()) >= seriesValues)
                || Stream.concat(points.stream(), spec.population().stream())
                        .anyMatch(point -> point.length < dimensions)) {
            throw stage.invalid(
                    "this 'trial' does not match the rest of the sweep", "remove it; only 'horde fit' writes this key");
        }
        return spec;
    }

    private static FitStart start(double[] row, int dimensions) {
        return new FitStart(
                Arrays.copyOf(row, dimensions),
                row.length > dimensions ? OptionalDouble.of(row[dimensions]) : OptionalDouble.empty());
    }
}
