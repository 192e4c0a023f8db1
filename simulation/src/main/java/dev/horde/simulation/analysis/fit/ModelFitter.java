package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.io.TextFiles;
import dev.horde.simulation.io.timeseries.DateParser;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/** Fits a model to the columns that {@code observe} under {@code fit} names, by least squares, for counts or by ABC. */
public final class ModelFitter implements Fitter {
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

    @Override
    public List<String> notes() {
        return Stream.concat(
                        settings.sweep.notes().stream().filter(note -> !note.equals(SweepReader.ONE_MEMBER_NOTE)),
                        diagnostics.notes().stream())
                .toList();
    }

    @Override
    public List<String> inputWarnings() {
        return Stream.concat(settings.sweep.warnings().stream(), alignedObservations.warnings().stream())
                .toList();
    }

    @Override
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
        PosteriorSample sample = new PosteriorSample(
                settings.coordinateNames(),
                toValues.apply(posterior.estimate()),
                posterior.draws().points().stream().map(toValues).toList());
        List<String> fitted = settings.fittedNames();
        PosteriorPredictive predictive = new PosteriorPredictive(settings, alignedObservations, sample, executor);
        FittedObservations forward = new FittedObservations(settings, alignedObservations, sample);
        List<Figure> figures =
                new ArrayList<>(IntStream.range(0, alignedObservations.columns().size())
                        .mapToObj(predictive::figure)
                        .toList());
        figures.addAll(ScatterPlots.of(sample.firstParameters(fitted.size())));
        List<String> summary = new ArrayList<>(List.of(
                NumberText.counted(fitted.size(), "parameter") + " fitted to "
                        + NumberText.counted(alignedObservations.size(), "observation") + ": "
                        + settings.method.label() + ", " + settings.engine + ".",
                posterior.method(),
                predictive.summary()));
        summary.addAll(forward.summary());
        return new Result(
                new AnalysisResult(
                        summary,
                        Stream.of(
                                        inputWarnings(),
                                        posterior.warnings(),
                                        posterior.followsData()
                                                ? IdentifiabilityChecks.warnings(
                                                        fitted,
                                                        priors,
                                                        posterior.draws().points())
                                                : List.<String>of(),
                                        predictive.warnings(),
                                        forward.warnings())
                                .flatMap(List::stream)
                                .toList(),
                        List.of(
                                PosteriorTables.estimates(sample, posterior.diagnostics()),
                                PosteriorTables.draws(sample),
                                predictive.table()),
                        figures),
                forward.sweep());
    }

    public static double quantile(double[] values, double probability) {
        return new Percentile()
                .withEstimationType(Percentile.EstimationType.R_7)
                .evaluate(values, 100 * probability);
    }
}
