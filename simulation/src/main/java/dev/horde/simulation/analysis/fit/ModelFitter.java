package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.io.TextFiles;
import dev.horde.simulation.io.timeseries.DateParser;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.stat.descriptive.moment.Mean;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * Fits a model's parameters to observations. Every stage is an ordinary sweep, so a fit is bit-identical wherever it
 * runs.
 */
public final class ModelFitter {
    /** The names of the CSV files that a fit produces. */
    public static final List<String> FILES = List.of("fit.csv", "draws.csv", "fitted.csv");

    private static final int MAX_PAIRS = 10;
    private static final int MAX_SCATTER_POINTS = 1000;

    /** The result of a fit. The sweep is the user's own, with the uncertainty of the fitted parameters added. */
    public record Result(AnalysisResult analysis, Sweep sweep) {}

    private final FitSettings settings;
    private final AlignedObservations alignedObservations;
    private final FitSweepBuilder sweeps;
    private final DiagnosticCollector diagnostics = new DiagnosticCollector();

    /**
     * Reads the settings and observations. Throws an {@link InvalidInputException} for an error in either file, before
     * anything runs.
     */
    public ModelFitter(Sweep sweep, Path observations, Optional<DateParser.Order> order) {
        settings = new FitSettings(sweep);
        alignedObservations = AlignedObservations.read(
                settings,
                TextFiles.read(observations, new Source(observations.toString(), "").start(), diagnostics),
                order,
                diagnostics);
        sweeps = new FitSweepBuilder(settings, alignedObservations, AlignedObservations.Column::readings);
        if (settings.method != ObservationModel.Method.ABC
                && !sweep.experiment().uncertain().isEmpty()) {
            diagnostics.note(
                    "while fitting, the other uncertain parameters are not drawn, and keep their declared values");
        }
        if (!sweep.experiment().outputSpec().observations().isEmpty()) {
            diagnostics.note(
                    "the fit takes its likelihood from 'method' and 'observe' under 'fit', and not from the sweep's own 'observe'");
        }
        if (!sweep.experiment().varied().isEmpty()) {
            diagnostics.note("the fit ignores cases and axes; they are copied into the fitted sweep");
        }
    }

    public List<String> notes() {
        return Stream.concat(
                        settings.sweep.notes().stream().filter(note -> !note.equals(SweepReader.ONE_MEMBER_NOTE)),
                        diagnostics.notes().stream())
                .toList();
    }

    /** The warnings about the sweep, and about how the data line up with it. The result of the fit has them too. */
    public List<String> inputWarnings() {
        return Stream.concat(settings.sweep.warnings().stream(), alignedObservations.warnings().stream())
                .toList();
    }

    public Result run(SweepExecutor executor) throws InterruptedException {
        ConstantFit constant = new ConstantFit(
                sweeps.observationModel(),
                alignedObservations.columns().stream()
                        .map(column -> column.readings().size())
                        .toList());
        Posterior posterior = settings.method == ObservationModel.Method.ABC
                ? new AbcSmc(settings, sweeps, constant, executor).run()
                : new LikelihoodFit(settings, sweeps, constant).run(executor);
        List<TransformedPrior> priors = sweeps.predictor().priors();
        UnaryOperator<double[]> toValues = point -> IntStream.range(0, priors.size())
                .mapToDouble(i -> NumberText.round(priors.get(i).value(point[i]), 9))
                .toArray();
        double[] estimate = toValues.apply(posterior.estimate());
        List<double[]> draws = posterior.draws().points().stream().map(toValues).toList();
        List<String> fitted =
                settings.fitted.stream().map(UncertainParameter::name).toList();
        List<String> names = Stream.concat(
                        fitted.stream(),
                        Stream.of(settings.method == ObservationModel.Method.LEAST_SQUARES ? "(error sd)" : "(size)"))
                .limit(priors.size())
                .toList();

        AnalysisTable estimates = AnalysisTable.of(
                FILES.get(0), "Estimates, with 95% intervals", "parameter", "estimate", "lower", "upper", "mean", "sd");
        for (int i = 0; i < names.size(); i++) {
            double[] column = column(draws, i);
            estimates.add(
                    OptionalInt.empty(),
                    names.get(i),
                    estimate[i],
                    quantile(column, 0.025),
                    quantile(column, 0.975),
                    new Mean().evaluate(column),
                    new StandardDeviation().evaluate(column));
        }
        AnalysisTable all = AnalysisTable.of(FILES.get(1), "", names.toArray(String[]::new));
        draws.forEach(draw ->
                all.add(OptionalInt.empty(), DoubleStream.of(draw).boxed().toArray()));
        PosteriorPredictive predictive =
                new PosteriorPredictive(settings, alignedObservations, estimate, draws, executor);
        List<Figure> figures =
                new ArrayList<>(IntStream.range(0, alignedObservations.columns().size())
                        .mapToObj(predictive::figure)
                        .toList());
        figures.addAll(scatterPlots(fitted, estimate, draws.subList(0, Math.min(MAX_SCATTER_POINTS, draws.size()))));
        return new Result(
                new AnalysisResult(
                        List.of(
                                NumberText.counted(fitted.size(), "parameter") + " fitted to "
                                        + NumberText.counted(alignedObservations.size(), "observation") + ": "
                                        + settings.method.label() + ", " + settings.engine + ".",
                                posterior.method()),
                        Stream.of(
                                        inputWarnings(),
                                        posterior.warnings(),
                                        IdentifiabilityChecks.warnings(fitted, priors, posterior),
                                        predictive.warnings())
                                .flatMap(List::stream)
                                .toList(),
                        List.of(estimates, all, predictive.table()),
                        figures),
                sweeps.fitted(estimate, draws));
    }

    /** Returns scatter plots of the most strongly correlated pairs of parameters. */
    private static List<Figure> scatterPlots(List<String> names, double[] estimate, List<double[]> draws) {
        record ParameterPair(int x, int y, double correlation) {}
        return IntStream.range(0, names.size())
                .boxed()
                .flatMap(y -> IntStream.range(0, y)
                        .mapToObj(x -> new ParameterPair(
                                x, y, new PearsonsCorrelation().correlation(column(draws, x), column(draws, y)))))
                .sorted(Comparator.comparingDouble(pair -> -Math.abs(pair.correlation)))
                .limit(MAX_PAIRS)
                .map(pair -> new Figure(
                        names.get(pair.y) + " against " + names.get(pair.x),
                        "The correlation of the draws is " + NumberText.rounded(pair.correlation, 2) + ".",
                        names.get(pair.x),
                        names.get(pair.y),
                        List.of(
                                new Figure.Trace(
                                        "draws", Figure.Style.POINTS, 0, column(draws, pair.x), column(draws, pair.y)),
                                new Figure.Trace(
                                        "estimate",
                                        Figure.Style.POINTS,
                                        1,
                                        new double[] {estimate[pair.x]},
                                        new double[] {estimate[pair.y]}))))
                .toList();
    }

    private static double[] column(List<double[]> rows, int index) {
        return rows.stream().mapToDouble(row -> row[index]).toArray();
    }

    static double quantile(double[] values, double probability) {
        return new Percentile()
                .withEstimationType(Percentile.EstimationType.R_7)
                .evaluate(values, 100 * probability);
    }
}
