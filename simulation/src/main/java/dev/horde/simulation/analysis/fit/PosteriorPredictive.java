package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.io.timeseries.CalendarUnit;
import dev.horde.simulation.io.timeseries.TimeSeriesTable;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
    private final List<String> warnings;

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
        sweeps = new FitSweepBuilder(settings, observations, this::curvePoints);
        Sweep single = sweeps.prediction("estimate", List.of(estimate), 1);
        ScenarioStatistics atDraws = executor.run(sweeps.prediction(
                "prediction",
                draws,
                Math.max(1, Math.min(MAX_RUNS, MAX_VALUES / single.experiment().seriesValueCount()))));
        ScenarioStatistics central = settings.method == ObservationModel.Method.ABC ? atDraws : executor.run(single);
        runs = atDraws.retained().trajectories().rows();
        centralRuns = central.retained().trajectories().rows();
        warnings = central.warnings().stream()
                .map(warning -> "In the fitted model: " + warning.detail())
                .toList();
    }

    /** The warnings of the runs that give the central curve. */
    List<String> warnings() {
        return warnings;
    }

    /**
     * Returns the times and periods at which a column's curve is drawn. If the periods differ, the curve has a meaning
     * only at the observations.
     */
    private List<TimeSeriesTable.Observation> curvePoints(AlignedObservations.Column column) {
        if (!hasOnePeriod(column)) {
            return column.readings();
        }
        TimeSeriesTable.Observation last =
                column.readings().get(column.readings().size() - 1);
        double first = settings.sweep.experiment().times().start() + last.period();
        return Stream.concat(
                        column.readings().stream(),
                        IntStream.rangeClosed(0, INTERVALS)
                                .mapToDouble(i -> first + (last.time() - first) * i / INTERVALS)
                                .mapToObj(time -> last.at(time, last.period())))
                .sorted(Comparator.comparingDouble(TimeSeriesTable.Observation::time))
                .toList();
    }

    private static boolean hasOnePeriod(AlignedObservations.Column column) {
        return column.readings().stream()
                        .map(reading -> NumberText.round(reading.period(), 9))
                        .distinct()
                        .count()
                == 1;
    }

    private static double[] times(List<TimeSeriesTable.Observation> readings) {
        return readings.stream().mapToDouble(TimeSeriesTable.Observation::time).toArray();
    }

    private double predictedQuantile(
            List<RankedMembers.Row> trajectories, int column, TimeSeriesTable.Observation reading, double probability) {
        ObservationModel.Datum datum = sweeps.datum(column, reading, 1);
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
                        predictedQuantile(centralRuns, c, reading, 0.5),
                        predictedQuantile(runs, c, reading, 0.025),
                        predictedQuantile(runs, c, reading, 0.975));
            }
        }
        return table;
    }

    Figure figure(int index) {
        AlignedObservations.Column column = observations.columns().get(index);
        List<TimeSeriesTable.Observation> points = curvePoints(column);
        double[] times = times(points);
        BiFunction<List<RankedMembers.Row>, Double, double[]> curve = (trajectories, probability) -> points.stream()
                .mapToDouble(point -> predictedQuantile(trajectories, index, point, probability))
                .toArray();
        boolean abc = settings.method == ObservationModel.Method.ABC;
        return new Figure(
                "The fit to " + column.name(),
                (hasOnePeriod(column)
                                ? ""
                                : "The rows cover periods of different lengths, and the curve gives the change over each. ")
                        + (abc
                                ? "The band holds 95% of new runs with fitted values."
                                : "The band is the 95% interval of the curve itself, "
                                        + "without the scatter of single observations."),
                "time"
                        + observations
                                .dateOfZero()
                                .map(date -> " ("
                                        + settings.timeOptions
                                                .unit()
                                                .orElse(CalendarUnit.DAY)
                                                .label() + "s from " + date + ")")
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
                                times(column.readings()),
                                column.readings().stream()
                                        .mapToDouble(TimeSeriesTable.Observation::value)
                                        .toArray())));
    }
}
