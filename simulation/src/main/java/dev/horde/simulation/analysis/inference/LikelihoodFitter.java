package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.fit.FittedSweep;
import dev.horde.simulation.analysis.fit.Fitter;
import dev.horde.simulation.analysis.fit.IdentifiabilityChecks;
import dev.horde.simulation.analysis.fit.ModelFitter;
import dev.horde.simulation.analysis.fit.PosteriorSample;
import dev.horde.simulation.analysis.fit.PosteriorTables;
import dev.horde.simulation.analysis.fit.ScatterPlots;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.statistics.ChainDiagnostics;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Fits a model by the likelihood that the sweep's own {@code observe} and {@code data} give it. */
public final class LikelihoodFitter implements Fitter {
    /** Particle MCMC is most efficient if the log-likelihood's variance is near this (Doucet and others 2015). */
    private static final double BEST_VARIANCE = 1.2;

    /** Beyond this variance the chains stick. */
    private static final double MAX_VARIANCE = 4;

    private static final int MIN_PARTICLES = 128;
    private static final int MAX_PARTICLES = 16_384;
    private static final int PILOT_FILTERS = 12;

    private final InferenceSettings settings;
    private final Stages stages;
    private final Optional<IteratedFilteringSearch> filtering;

    /** Throws an {@link InvalidInputException} if the settings are invalid, before anything runs. */
    public LikelihoodFitter(Sweep sweep) {
        settings = new InferenceSettings(sweep);
        if (sweep.experiment().data().isEmpty()) {
            throw sweep.file().missingKey("data", "{file: cases.csv}");
        }
        stages = new Stages(settings, Stages.baseFile(settings));
        filtering = settings.isRandom() ? Optional.of(new IteratedFilteringSearch(settings, stages)) : Optional.empty();
    }

    /** Whether the fit of a sweep file is of this kind. It is unless {@code fit} has an {@code observe} of its own. */
    public static boolean appliesTo(MappingNode file) {
        return file.has("observe")
                && !(file.find("fit").orElse(file) instanceof MappingNode fit && file.has("fit") && fit.has("observe"));
    }

    /** Checks the settings. The data may be left to {@code --data}. */
    public static void check(Sweep sweep) {
        var unused = sweep.experiment().data().isEmpty() ? new InferenceSettings(sweep) : new LikelihoodFitter(sweep);
    }

    @Override
    public List<String> notes() {
        Experiment experiment = settings.sweep.experiment();
        List<String> notes = new ArrayList<>(settings.sweep.notes());
        notes.remove(SweepReader.ONE_MEMBER_NOTE);
        notes.addAll(settings.notes);
        filtering.ifPresent(search -> notes.addAll(search.notes()));
        if (!experiment.uncertain().isEmpty()) {
            notes.add("while fitting, the other uncertain parameters are not drawn, and keep their declared values");
        }
        if (settings.sweep.file().section("forecast").has("history")) {
            notes.add("the fitted sweep has no 'history', since its estimates hold for the start of this run");
        }
        if (!experiment.varied().isEmpty()) {
            notes.add("the fit ignores cases and axes; they are copied into the fitted sweep");
        }
        if (settings.method == InferenceSettings.Method.IF2
                && !stages.blocks.priors.stream().allMatch(TransformedPrior::isFlat)) {
            notes.add("if2 maximises the likelihood, so a prior only gives its starts and bounds");
        }
        stages.stratum
                .filter(unused -> !settings.isRandom())
                .ifPresent(places -> notes.add(stages.coupling
                        .map(coupling -> "each " + places.name() + " is fitted by itself, although " + coupling
                                + " joins them; the chains correct for that, but are slow if the link is strong")
                        .orElse("the groups of " + places.name() + " are independent, so each is fitted by itself")));
        return notes;
    }

    @Override
    public List<String> inputWarnings() {
        return settings.sweep.warnings();
    }

    @Override
    public Result run(SweepExecutor executor) throws InterruptedException {
        SearchResult search = filtering.isPresent()
                ? filtering.get().run(executor)
                : MultiStartSearch.run(settings, stages, executor);
        LikelihoodEstimate atBest = LikelihoodEstimate.at(
                stages, executor, "likelihood", search.best(), settings.isRandom() ? PILOT_FILTERS : 1);
        requirePossible(atBest);
        List<String> summary = new ArrayList<>(List.of(
                NumberText.counted(stages.blocks.dimensions(), "parameter") + " fitted to "
                        + NumberText.counted(stages.experiment.data().size(), "observation") + ": "
                        + settings.method.label() + ", " + settings.engine + ".",
                search.summary() + " The log-likelihood there is " + NumberText.fixed(atBest.logLikelihood(), 2)
                        + (settings.isRandom()
                                ? ", with a Monte Carlo error of " + NumberText.rounded(atBest.standardError(), 2)
                                : "")
                        + "."));
        List<String> warnings = new ArrayList<>(inputWarnings());
        warnings.addAll(search.warnings());
        double[] estimate = search.best();
        List<double[]> draws = List.of(estimate);
        List<ChainDiagnostics> diagnostics = List.of();
        if (settings.method == InferenceSettings.Method.IF2) {
            summary.add("if2 gives no intervals. For those, use 'method: pmcmc'.");
        } else {
            Stages sampling = settings.isRandom() ? withTunedParticles(atBest, warnings) : stages;
            PosteriorSampler.Result posterior = new PosteriorSampler(settings, sampling).run(executor, search);
            draws = posterior.draws();
            diagnostics = posterior.convergence().diagnostics();
            estimate = settings.isRandom() ? medians(draws) : estimate;
            summary.add((settings.isRandom() ? "The estimates are medians, and the" : "The") + " intervals are from "
                    + NumberText.counted(settings.chains, "chain") + " of "
                    + NumberText.counted(posterior.steps(), "step")
                    + (settings.isRandom() ? " with " + NumberText.counted(sampling.particles(), "particle") : "")
                    + ". "
                    + posterior.convergence().summary());
            posterior
                    .convergence()
                    .warning(
                            "Raise 'steps' under 'fit'. If that does not help, look at the draws in the report for separate modes or a long"
                                    + " ridge, and narrow the priors or hold a parameter constant.")
                    .ifPresent(warnings::add);
        }
        warnings.addAll(EstimateWarnings.of(settings, stages.blocks.priors, estimate, draws));
        PredictedObservations predicted = new PredictedObservations(settings, stages, executor, estimate, draws);
        summary.add(predicted.summary());
        predicted.omission().ifPresent(summary::add);
        warnings.addAll(predicted.warnings());
        PosteriorSample sample = new PosteriorSample(
                settings.fitted.names(),
                values(estimate),
                draws.stream().map(this::values).toList());
        return new Result(
                new AnalysisResult(
                        summary,
                        warnings,
                        List.of(
                                PosteriorTables.estimates(sample, diagnostics),
                                PosteriorTables.draws(sample),
                                predicted.table()),
                        Stream.concat(predicted.figures().stream(), ScatterPlots.of(sample).stream())
                                .toList()),
                FittedSweep.of(withFixedStart(), sample));
    }

    /** Fitted starting values and times hold for the start at which they were fitted, so no forecast may move it. */
    private MappingNode withFixedStart() {
        return settings.sweep
                .file()
                .mapValue("forecast", keys -> keys.mapping("forecast").without(List.of("history")));
    }

    private void requirePossible(LikelihoodEstimate atBest) {
        if (atBest.logLikelihood() == Double.NEGATIVE_INFINITY) {
            throw settings.fitted
                    .priors()
                    .invalid(
                            "the model cannot explain some observation, even at the best values that the search found",
                            "'horde run' names it; write NA if it is a mistake, add a small number to the observed mean, or widen the bounds");
        }
    }

    /** A number of particles that the sweep gives is kept. The variance falls in proportion to that number. */
    private Stages withTunedParticles(LikelihoodEstimate pilot, List<String> warnings) {
        double variance = stages.blocks.shared.length > 0
                ? pilot.variance()
                : pilot.variances().max().orElseThrow();
        double needed = stages.particles() * variance / BEST_VARIANCE;
        int particles = settings.sweep.file().section("filter").has("particles")
                ? stages.particles()
                : MIN_PARTICLES
                        * (int) Math.ceil(Math.max(MIN_PARTICLES, Math.min(MAX_PARTICLES, needed)) / MIN_PARTICLES);
        double expected = variance * stages.particles() / particles;
        if (expected > MAX_VARIANCE) {
            warnings.add("With " + NumberText.counted(particles, "particle")
                    + " the log-likelihood has a standard deviation of "
                    + NumberText.rounded(Math.sqrt(expected), 2) + ", at which chains stick. "
                    + (Double.isFinite(needed)
                            ? "About " + NumberText.grouped(NumberText.round(needed, 2)) + " would suit them."
                            : "Use more."));
        }
        return stages.withParticles(particles);
    }

    private static double[] medians(List<double[]> draws) {
        return IntStream.range(0, draws.get(0).length)
                .mapToDouble(i -> ModelFitter.quantile(IdentifiabilityChecks.coordinate(draws, i), 0.5))
                .toArray();
    }

    private double[] values(double[] point) {
        return DoubleStream.of(stages.blocks.values(point))
                .map(value -> NumberText.round(value, 9))
                .toArray();
    }
}
