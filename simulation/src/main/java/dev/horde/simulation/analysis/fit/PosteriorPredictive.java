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

/** The posterior predictions of the fitted model, compared with the observations in a table and in figures. */
final class PosteriorPredictive {
    private static final int INTERVALS = 100;
    private static final int MAX_RUNS = 1000;
    private static final int MAX_VALUES = 2_000_000;

    private final FitSettings settings;
    private final AlignedObservations observations;
    private final FitSweepBuilder sweeps;
    private final List<RankedMembers.Row> runs;
    private final List<RankedMembers.Row> centralRuns;

    /**
     * Runs the predictions. The central curve is the run at the estimate, or for ABC, whose runs may be random, the
     * median.
     */
    PosteriorPredictive(
            FitSettings settings,
            AlignedObservations observations,
            double[] estimate,
            List<double[]> draws,
            SweepExecutor executor)
            throws InterruptedException {
        this.settings = settings;
        this.observations = observations;
        sweeps = new FitSweepBuilder(settings, observations, this::times);
        Sweep single = sweeps.prediction("estimate", List.of(estimate), 1);
        runs = executor.run(sweeps.prediction(
                        "prediction",
                        draws,
                        Math.max(
                                1,
                                Math.min(
                                        MAX_RUNS,
                                        MAX_VALUES / single.experiment().seriesValueCount()))))
                .retained()
                .trajectories()
                .rows();
        centralRuns = settings.method == ObservationModel.Method.ABC
                ? runs
                : executor.run(single).retained().trajectories().rows();
    }

    private DoubleStream times(AlignedObservations.Column column) {
        double first = settings.sweep.experiment().times().start() + column.period();
        double last = column.readings().get(column.readings().size() - 1).time();
        return DoubleStream.concat(
                        FitSweepBuilder.observedTimes(column),
                        IntStream.rangeClosed(0, INTERVALS).mapToDouble(i -> first + (last - first) * i / INTERVALS))
                .sorted()
                .distinct();
    }

    private double predictedQuantile(
            List<RankedMembers.Row> trajectories, int column, double time, double probability) {
        ObservationModel.Datum datum = sweeps.datum(column, time, 0, 1);
        return ModelFitter.quantile(
                trajectories.stream()
                        .mapToDouble(run -> datum.predicted(run.values(), 0))
                        .toArray(),
                probability);
    }

    AnalysisTable table() {
        AnalysisTable table =
                AnalysisTable.of("fitted.csv", "", "variable", "time", "observed", "fitted", "lower", "upper");
        for (int c = 0; c < observations.columns().size(); c++) {
            for (TimeSeriesTable.Observation reading :
                    observations.columns().get(c).readings()) {
                table.add(
                        OptionalInt.empty(),
                        observations.columns().get(c).name(),
                        reading.time(),
                        reading.value(),
                        predictedQuantile(centralRuns, c, reading.time(), 0.5),
                        predictedQuantile(runs, c, reading.time(), 0.025),
                        predictedQuantile(runs, c, reading.time(), 0.975));
            }
        }
        return table;
    }

    Figure figure(int index) {
        AlignedObservations.Column column = observations.columns().get(index);
        double[] times = times(column).toArray();
        BiFunction<List<RankedMembers.Row>, Double, double[]> curve =
                (trajectories, probability) -> DoubleStream.of(times)
                        .map(time -> predictedQuantile(trajectories, index, time, probability))
                        .toArray();
        boolean abc = settings.method == ObservationModel.Method.ABC;
        return new Figure(
                "The fit to " + column.name(),
                abc
                        ? "The band holds 95% of new runs with fitted values."
                        : "The band is the 95% interval of the curve itself, "
                                + "without the scatter of single observations.",
                "time"
                        + settings.timeZero
                                .map(date ->
                                        " (" + settings.unit.name().toLowerCase(Locale.ROOT) + "s from " + date + ")")
                                .orElse(""),
                column.name(),
                List.of(
                        new Figure.Trace(
                                "95% interval",
                                Figure.Style.BAND, 0, times, curve.apply(runs, 0.025), curve.apply(runs, 0.975)),
                        new Figure.Trace(
                                abc ? "median" : "best fit",
                                Figure.Style.LINE,
                                0,
                                times,
                                curve.apply(centralRuns, 0.5)),
                        new Figure.Trace(
                                "observed",
                                Figure.Style.POINTS,
                                1,
                                FitSweepBuilder.observedTimes(column).toArray(),
                                column.readings().stream()
                                        .mapToDouble(TimeSeriesTable.Observation::value)
                                        .toArray())));
    }
}
