package dev.horde.simulation.analysis.fit;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.io.timeseries.CalendarUnit;
import dev.horde.simulation.io.timeseries.TimeSeriesTable;
import dev.horde.simulation.random.Distribution;
import dev.horde.simulation.random.ObservationDistribution;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The posterior predictions of the fitted model, compared with the observations in a table and in figures. */
final class PosteriorPredictive {
    private static final int INTERVALS = 100;
    private static final int MAX_RUNS = 1000;
    private static final int MAX_VALUES = 2_000_000;

    /** How many observations are simulated for each point of a predictive band, unless that makes too many in all. */
    private static final int SIMULATED_OBSERVATIONS = 4000;

    /** What a prediction is for: a time, and the length of time before it over which a change is taken, or else 0. */
    private record Period(double end, double length) {
        static Period of(TimeSeriesTable.Observation reading) {
            return new Period(reading.time(), reading.period());
        }
    }

    private final FitSettings settings;
    private final AlignedObservations observations;
    private final FitSweepBuilder sweeps;
    private final List<RankedMembers.Row> runs;
    private final List<RankedMembers.Row> centralRuns;
    private final List<String> warnings;

    /** For each column, the predictive interval at each point of its curve. There are none if nothing models noise. */
    private final List<Map<Period, PredictiveBand.Interval>> intervals = new ArrayList<>();

    /**
     * Runs the predictions. The central curve is the run at the estimate, or for ABC, whose runs may be random, the
     * median.
     */
    PosteriorPredictive(
            FitSettings settings, AlignedObservations observations, PosteriorSample sample, SweepExecutor executor)
            throws InterruptedException {
        this.settings = settings;
        this.observations = observations;
        sweeps = new FitSweepBuilder(settings, observations, this::curvePoints);
        Sweep single = sweeps.prediction("estimate", List.of(sample.estimate()), 1);
        Sweep prediction = sweeps.prediction(
                "prediction",
                sample.draws(),
                Math.max(1, Math.min(MAX_RUNS, MAX_VALUES / single.experiment().seriesValueCount())));
        ScenarioStatistics atDraws = executor.run(prediction);
        ScenarioStatistics central = settings.method == ObservationModel.Method.ABC ? atDraws : executor.run(single);
        runs = atDraws.retained().trajectories().rows();
        centralRuns = central.retained().trajectories().rows();
        warnings = central.warnings().stream()
                .map(warning -> "In the fitted model: " + warning.detail())
                .toList();
        if (settings.method != ObservationModel.Method.ABC || settings.isWeighted() || settings.hasRandomEngine()) {
            double[] fittedLevels = fittedNoiseLevels(prediction, sample);
            for (int c = 0; c < observations.columns().size(); c++) {
                intervals.add(predictiveIntervals(c, fittedLevels));
            }
        }
    }

    /** Returns a sentence on how many observations the predictive band holds. */
    String summary() {
        return coverage()
                .map(PredictiveCoverage::summary)
                .orElse("There is no predictive band, because the runs are not random and the columns have no 'sd'.");
    }

    /** The warnings of the runs that give the central curve, and those about the coverage of the predictive band. */
    List<String> warnings() {
        String advice = switch (settings.method) {
            case POISSON -> "Try 'method: negative-binomial', or change the model.";
            case NEGATIVE_BINOMIAL -> "Compare the curve with the data in the report, and change the model.";
            case LEAST_SQUARES, ABC ->
                settings.isWeighted()
                        ? "Give a larger 'sd', or change the model."
                        : "Give each column its 'sd', use a method for counts, or change the model.";
        };
        List<String> ofColumns = IntStream.range(0, intervals.size())
                .mapToObj(c ->
                        coverage(c).warning("'" + observations.columns().get(c).name() + "'", advice))
                .flatMap(Optional::stream)
                .toList();
        return Stream.concat(
                        warnings.stream(),
                        ofColumns.isEmpty()
                                ? coverage().flatMap(all -> all.warning("the data", advice)).stream()
                                : ofColumns.stream())
                .toList();
    }

    private Optional<PredictiveCoverage> coverage() {
        return IntStream.range(0, intervals.size()).mapToObj(this::coverage).reduce(PredictiveCoverage::plus);
    }

    private PredictiveCoverage coverage(int column) {
        List<TimeSeriesTable.Observation> readings =
                observations.columns().get(column).readings();
        long inside = readings.stream()
                .filter(reading -> interval(column, reading).holds(reading.value()))
                .count();
        return new PredictiveCoverage((int) inside, readings.size());
    }

    /** Returns for each run the noise level of the posterior draw that it took, or 0 if the method fits none. */
    private double[] fittedNoiseLevels(Sweep prediction, PosteriorSample sample) {
        int index = settings.fitted.size();
        if (sample.names().size() == index) {
            return new double[runs.size()];
        }
        // A list that shares the factor of the fitted parameters is drawn at the same position as theirs.
        UncertainParameter fitted = prediction.experiment().uncertain().get(0);
        List<Expr> levels =
                DoubleStream.of(sample.column(index)).mapToObj(Expr::of).toList();
        double[] drawn = new double[1];
        ParameterSampler sampler = ParameterSampler.of(
                List.of(new UncertainParameter(
                        0, "noise", fitted.factor(), Distribution.CHOICE, levels, fitted.span())),
                prediction.experiment().seed(),
                drawn);
        double[] byRun = new double[runs.size()];
        for (int i = 0; i < byRun.length; i++) {
            sampler.draw(runs.get(i).member(), drawn);
            byRun[i] = drawn[0];
        }
        return byRun;
    }

    private Map<Period, PredictiveBand.Interval> predictiveIntervals(int index, double[] fittedLevels) {
        AlignedObservations.Column column = observations.columns().get(index);
        List<TimeSeriesTable.Observation> points = curvePoints(column);
        // Random runs without noise are observed exactly, which is a normal error with an sd of 0.
        ObservationDistribution distribution = ObservationNoise.of(settings.method, column.observable())
                .map(ObservationNoise::distribution)
                .orElse(ObservationDistribution.NORMAL);
        PredictiveBand band = new PredictiveBand(
                distribution,
                DoubleStream.of(fittedLevels)
                        .map(column.observable().sd()::orElse)
                        .toArray(),
                Math.max(MAX_RUNS, Math.min(SIMULATED_OBSERVATIONS, MAX_VALUES / observations.size())),
                new RandomStream()
                        .start(settings.sweep.experiment().seed(), index, RandomStream.purpose("predictive")));
        Map<Period, PredictiveBand.Interval> byPoint = new HashMap<>();
        points.forEach(point ->
                byPoint.computeIfAbsent(Period.of(point), unused -> band.around(predictions(runs, index, point))));
        return byPoint;
    }

    private PredictiveBand.Interval interval(int column, TimeSeriesTable.Observation point) {
        return intervals.isEmpty()
                ? new PredictiveBand.Interval(Double.NaN, Double.NaN)
                : requireNonNull(intervals.get(column).get(Period.of(point)));
    }

    /**
     * Returns the times and periods at which a column's curve is drawn. If the periods differ, the curve has a meaning
     * only at the observations.
     */
    private List<TimeSeriesTable.Observation> curvePoints(AlignedObservations.Column column) {
        if (!column.hasOnePeriod()) {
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

    private static double[] times(List<TimeSeriesTable.Observation> readings) {
        return readings.stream().mapToDouble(TimeSeriesTable.Observation::time).toArray();
    }

    private double predictedQuantile(
            List<RankedMembers.Row> trajectories, int column, TimeSeriesTable.Observation reading, double probability) {
        return ModelFitter.quantile(predictions(trajectories, column, reading), probability);
    }

    private double[] predictions(
            List<RankedMembers.Row> trajectories, int column, TimeSeriesTable.Observation reading) {
        ObservationModel.Datum datum = sweeps.datum(column, reading, 1);
        return trajectories.stream()
                .mapToDouble(run -> datum.predicted(run.values(), 0))
                .toArray();
    }

    AnalysisTable table() {
        AnalysisTable table = AnalysisTable.of(
                "fitted.csv",
                "",
                "variable",
                "time",
                "observed",
                "fitted",
                "lower",
                "upper",
                "predictive_lower",
                "predictive_upper");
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
                        predictedQuantile(runs, c, reading, 0.975),
                        interval(c, reading).lower(),
                        interval(c, reading).upper());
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
        List<Figure.Trace> traces = new ArrayList<>();
        boolean hasNoise =
                ObservationNoise.of(settings.method, column.observable()).isPresent();
        if (hasNoise) {
            traces.add(new Figure.Trace(
                    "95% predictive band",
                    Figure.Style.BAND,
                    2,
                    times,
                    points.stream()
                            .mapToDouble(point -> interval(index, point).lower())
                            .toArray(),
                    points.stream()
                            .mapToDouble(point -> interval(index, point).upper())
                            .toArray()));
        }
        traces.add(new Figure.Trace(
                "95% interval", Figure.Style.BAND, 0, times, curve.apply(runs, 0.025), curve.apply(runs, 0.975)));
        traces.add(new Figure.Trace(
                abc ? "median" : "best fit", Figure.Style.LINE, 0, times, curve.apply(centralRuns, 0.5)));
        traces.add(new Figure.Trace(
                "observed",
                Figure.Style.POINTS,
                1,
                times(column.readings()),
                column.readings().stream()
                        .mapToDouble(TimeSeriesTable.Observation::value)
                        .toArray()));
        return new Figure(
                "The fit to " + column.name(),
                (column.hasOnePeriod()
                                ? ""
                                : "The rows cover periods of different lengths, and the curve gives the change over each. ")
                        + (abc
                                ? "The interval holds 95% of new runs with fitted values."
                                : "The interval is that of the curve itself.")
                        + (hasNoise
                                ? " The predictive band adds the scatter of single observations, and holds "
                                        + coverage(index).inside() + " of the "
                                        + coverage(index).observations() + "."
                                : ""),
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
                traces);
    }
}
