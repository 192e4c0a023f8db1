package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.analysis.fit.IdentifiabilityChecks;
import dev.horde.simulation.analysis.fit.PredictiveCoverage;
import dev.horde.simulation.analysis.inference.worker.Evaluations;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.experiment.ObservedData;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * The fitted model's predictions, compared with the observations in a table and in figures. Those of a random model are
 * each made from the observations before it.
 */
final class PredictedObservations {
    private static final int MAX_VALUES = 4_000_000;
    private static final int RUNS = 1000;
    private static final int FILTERS = 200;

    /** A prediction needs far fewer particles than a likelihood does. */
    private static final int MAX_PARTICLES = 512;

    private static final int MAX_FIGURES = 60;

    private final boolean isRandom;
    private final ObservedData data;
    private final TimeGrid times;
    private final double[] central;
    private final double[][] ofMean;
    private final double[][] ofObservation;

    PredictedObservations(
            InferenceSettings settings, Stages stages, SweepExecutor executor, double[] estimate, List<double[]> draws)
            throws InterruptedException {
        isRandom = settings.isRandom();
        data = stages.experiment.data();
        times = stages.experiment.times();
        int count = Math.min(isRandom ? FILTERS : RUNS, MAX_VALUES / (2 * data.size() + estimate.length + 2));
        List<double[]> points = IntStream.range(0, count)
                .mapToObj(i -> i == 0 ? estimate : draws.get((int) ((long) i * draws.size() / count)))
                .toList();
        List<double[]> runs = (isRandom && stages.particles() > MAX_PARTICLES
                        ? stages.withParticles(MAX_PARTICLES)
                        : stages)
                .run(executor, "prediction", Evaluations.PREDICTION, points);
        central = isRandom ? quantiles(runs, 0, 50) : Arrays.copyOf(runs.get(0), data.size());
        ofMean = new double[][] {quantiles(runs, 0, 2.5), quantiles(runs, 0, 97.5)};
        ofObservation = new double[][] {quantiles(runs, data.size(), 2.5), quantiles(runs, data.size(), 97.5)};
    }

    /** Quantiles of type 6 hold a further draw with just their probability, however few draws there are. */
    private double[] quantiles(List<double[]> runs, int first, double percent) {
        Percentile percentile = new Percentile(percent).withEstimationType(Percentile.EstimationType.R_6);
        return IntStream.range(first, first + data.size())
                .mapToDouble(i -> percentile.evaluate(IdentifiabilityChecks.coordinate(runs, i)))
                .toArray();
    }

    private PredictiveCoverage coverage(ObservedData.Series series) {
        long inside = IntStream.range(series.first(), series.end())
                .filter(i -> ofObservation[0][i] <= data.value(i) && data.value(i) <= ofObservation[1][i])
                .count();
        return new PredictiveCoverage((int) inside, series.times().size());
    }

    private PredictiveCoverage coverage() {
        return data.series().stream()
                .map(this::coverage)
                .reduce(PredictiveCoverage::plus)
                .orElseThrow();
    }

    String summary() {
        return coverage().summary();
    }

    /** Among many series some are low by chance, so one is named only if it holds under three quarters. */
    List<String> warnings() {
        String advice = "Look at the figures, and give the model or its observations more freedom.";
        return coverage()
                .warning("the data", advice)
                .or(() -> data.series().stream()
                        .filter(series -> coverage(series).inside()
                                < 0.75 * series.times().size())
                        .flatMap(series -> coverage(series).warning(series.name(), advice).stream())
                        .findFirst())
                .stream()
                .toList();
    }

    AnalysisTable table() {
        List<String> header = new ArrayList<>(List.of(
                "variable", "time", "observed", "fitted", "lower", "upper", "predictive_lower", "predictive_upper"));
        times.calendar().ifPresent(unused -> header.add("date"));
        AnalysisTable table = AnalysisTable.of("fitted.csv", "", header.toArray(String[]::new));
        for (int i = 0; i < data.size(); i++) {
            double time = data.time(i);
            List<Object> cells = new ArrayList<>(List.of(
                    data.seriesOf(i).name(),
                    time,
                    data.value(i),
                    central[i],
                    ofMean[0][i],
                    ofMean[1][i],
                    ofObservation[0][i],
                    ofObservation[1][i]));
            times.calendar().ifPresent(calendar -> cells.add(calendar.dateAt(time)));
            table.add(OptionalInt.empty(), cells.toArray());
        }
        return table;
    }

    List<Figure> figures() {
        return data.series().stream().limit(MAX_FIGURES).map(this::figure).toList();
    }

    /** Says which series have no figure. */
    Optional<String> omission() {
        return Optional.of("The report draws the first " + MAX_FIGURES + " of "
                        + NumberText.grouped(data.series().size()) + " series.")
                .filter(unused -> data.series().size() > MAX_FIGURES);
    }

    private Figure figure(ObservedData.Series series) {
        double[] at = series.times().stream().mapToDouble(time -> time).toArray();
        UnaryOperator<double[]> own = all -> Arrays.copyOfRange(all, series.first(), series.end());
        List<Figure.Trace> traces = new ArrayList<>(List.of(new Figure.Trace(
                "95% predictive band",
                Figure.Style.BAND, 0, at, own.apply(ofObservation[0]), own.apply(ofObservation[1]))));
        if (!isRandom) {
            traces.add(new Figure.Trace(
                    "95% interval of the curve", Figure.Style.BAND, 2, at, own.apply(ofMean[0]), own.apply(ofMean[1])));
        }
        traces.add(new Figure.Trace(isRandom ? "predicted" : "best fit", Figure.Style.LINE, 0, at, own.apply(central)));
        traces.add(new Figure.Trace(
                "observed",
                Figure.Style.POINTS,
                1,
                at,
                IntStream.range(series.first(), series.end())
                        .mapToDouble(data::value)
                        .toArray()));
        return new Figure(
                "The fit to " + series.name(),
                (isRandom ? "Each value is predicted from the observations before it. " : "")
                        + coverage(series).summary(),
                "time",
                series.name(),
                traces);
    }
}
