package dev.horde.simulation.experiment;

import dev.horde.simulation.model.space.FieldOutputSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The ways in which a {@link ResultKind} can lay out its blocks, from the index {@code first} on. */
public final class ResultShapes {
    private ResultShapes() {}

    /** A block for each output. The values of all outputs at one time are adjacent, as an engine writes them. */
    public static List<ResultBlock> series(ResultKind kind, Experiment experiment, int first) {
        return series(kind, "", experiment, first);
    }

    /** A block of one value for each metric. */
    public static List<ResultBlock> metrics(ResultKind kind, Experiment experiment, int first) {
        return metrics(kind, "", experiment, first);
    }

    /**
     * The series and then the metrics. Each value's offset from {@code first} equals its index among a member's values.
     */
    public static List<ResultBlock> seriesAndMetrics(ResultKind kind, String factor, Experiment experiment, int first) {
        return Stream.concat(
                        series(kind, factor, experiment, first).stream(),
                        metrics(kind, factor, experiment, first + experiment.seriesValueCount()).stream())
                .toList();
    }

    /**
     * For each sensitivity factor, the series and metrics of one kind and then those of another. The list is ordered by
     * output or metric, and then by factor, like the rows of their table.
     */
    static List<ResultBlock> pairedByFactor(ResultKind one, ResultKind other, Experiment experiment, int first) {
        int size = experiment.outputValueCount();
        List<List<ResultBlock>> groups = new ArrayList<>();
        for (String factor : experiment.options().factors()) {
            for (ResultKind kind : List.of(one, other)) {
                groups.add(seriesAndMetrics(kind, factor, experiment, first + groups.size() * size));
            }
        }
        return IntStream.range(0, groups.isEmpty() ? 0 : groups.get(0).size())
                .boxed()
                .flatMap(i -> groups.stream().map(group -> group.get(i)))
                .toList();
    }

    /** A block for each observed series, with a value for each of its observations. */
    static List<ResultBlock> observations(ResultKind kind, Experiment experiment, int first) {
        return experiment.data().series().stream()
                .map(series -> new ResultBlock(
                        kind,
                        series.name(),
                        "",
                        series.times(),
                        first + series.first(),
                        1,
                        series.times().size()))
                .toList();
    }

    /** A block for each compartment and time, with a value for each bin. */
    static List<ResultBlock> fields(ResultKind kind, Experiment experiment, int first) {
        FieldOutputSpec fields = experiment.fields().orElseThrow();
        int bins = fields.bins().count();
        List<ResultBlock> blocks = new ArrayList<>();
        for (int compartment : fields.compartments()) {
            String name = experiment.model().compartments().get(compartment).name();
            for (double time : fields.times()) {
                blocks.add(new ResultBlock(kind, name, "", List.of(time), first + blocks.size() * bins, 1, bins));
            }
        }
        return blocks;
    }

    private static List<ResultBlock> series(ResultKind kind, String factor, Experiment experiment, int first) {
        List<String> outputs = experiment.outputSpec().outputNames();
        List<Double> times = experiment.times().outputs();
        return IntStream.range(0, outputs.size())
                .mapToObj(i ->
                        new ResultBlock(kind, outputs.get(i), factor, times, first + i, outputs.size(), times.size()))
                .toList();
    }

    private static List<ResultBlock> metrics(ResultKind kind, String factor, Experiment experiment, int first) {
        List<String> names = experiment.metricNames();
        return IntStream.range(0, names.size())
                .mapToObj(i -> new ResultBlock(kind, names.get(i), factor, List.of(), first + i, 1, 1))
                .toList();
    }
}
