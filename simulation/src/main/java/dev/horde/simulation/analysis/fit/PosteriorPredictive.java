package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.io.timeseries.TimeSeriesTable;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.sweep.Sweep;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The fitted model beside the observations. */
final class PosteriorPredictive {
    private static final int INTERVALS = 100;
    private static final int MOST_RUNS = 1000;
    private static final int MOST_VALUES = 2_000_000;

    private final FitSettings question;
    private final AlignedObservations evidence;
    private final FitSweepBuilder stages;
    private final List<RankedMembers.Row> runs;
    private final List<RankedMembers.Row> best;

    /** The middle is the run of the estimate where nothing is random, and otherwise the median. */
    PosteriorPredictive(
            FitSettings question,
            AlignedObservations evidence,
            double[] estimate,
            List<double[]> draws,
            SweepExecutor workforce)
            throws InterruptedException {
        this.question = question;
        this.evidence = evidence;
        stages = new FitSweepBuilder(question, evidence, this::times);
        Sweep single = stages.prediction("estimate", List.of(estimate), 1);
        runs = workforce
                .run(stages.prediction(
                        "prediction",
                        draws,
                        Math.max(
                                1,
                                Math.min(
                                        MOST_RUNS,
                                        MOST_VALUES / single.experiment().seriesCells()))))
                .kept()
                .trajectories()
                .rows();
        best = question.method == ObservationModel.Method.ABC
                ? runs
                : workforce.run(single).kept().trajectories().rows();
    }

    private DoubleStream times(AlignedObservations.Column column) {
        double first = question.sweep.experiment().times().start() + column.over();
        double last = column.readings().get(column.readings().size() - 1).time();
        return DoubleStream.concat(
                        FitSweepBuilder.observedTimes(column),
                        IntStream.rangeClosed(0, INTERVALS).mapToDouble(i -> first + (last - first) * i / INTERVALS))
                .sorted()
                .distinct();
    }

    private double at(List<RankedMembers.Row> among, int column, double time, double probability) {
        ObservationModel.Datum datum = stages.datum(column, time, 0, 1);
        return ModelFitter.quantile(
                among.stream()
                        .mapToDouble(run -> datum.predicted(run.values(), 0))
                        .toArray(),
                probability);
    }

    AnalysisTable table() {
        AnalysisTable table =
                AnalysisTable.of("fitted.csv", "", "variable", "time", "observed", "fitted", "lower", "upper");
        for (int c = 0; c < evidence.columns().size(); c++) {
            for (TimeSeriesTable.Reading reading : evidence.columns().get(c).readings()) {
                table.add(
                        OptionalInt.empty(),
                        evidence.columns().get(c).name(),
                        reading.time(),
                        reading.value(),
                        at(best, c, reading.time(), 0.5),
                        at(runs, c, reading.time(), 0.025),
                        at(runs, c, reading.time(), 0.975));
            }
        }
        return table;
    }

    Figure figure(int index) {
        AlignedObservations.Column column = evidence.columns().get(index);
        double[] times = times(column).toArray();
        BiFunction<List<RankedMembers.Row>, Double, double[]> curve = (among, probability) -> DoubleStream.of(times)
                .map(time -> at(among, index, time, probability))
                .toArray();
        boolean abc = question.method == ObservationModel.Method.ABC;
        return new Figure(
                "The fit to " + column.name(),
                abc
                        ? "The band holds 95% of new runs with fitted values."
                        : "The band is the 95% interval of the curve itself, without the scatter of single observations.",
                "time"
                        + question.timeZero
                                .map(date ->
                                        " (" + question.unit.name().toLowerCase(Locale.ROOT) + "s from " + date + ")")
                                .orElse(""),
                column.name(),
                List.of(
                        new Figure.Trace(
                                "95% interval",
                                Figure.Style.BAND, 0, times, curve.apply(runs, 0.025), curve.apply(runs, 0.975)),
                        new Figure.Trace(
                                abc ? "median" : "best fit", Figure.Style.LINE, 0, times, curve.apply(best, 0.5)),
                        new Figure.Trace(
                                "observed",
                                Figure.Style.POINTS,
                                1,
                                FitSweepBuilder.observedTimes(column).toArray(),
                                column.readings().stream()
                                        .mapToDouble(TimeSeriesTable.Reading::value)
                                        .toArray())));
    }
}
