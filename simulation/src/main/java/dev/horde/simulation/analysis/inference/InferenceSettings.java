package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.fit.FitSettings;
import dev.horde.simulation.analysis.fit.FittedParameters;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.SweepKeyInput;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.model.ParameterList;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.sweep.EngineRegistry;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** The validated settings under {@code fit}, for a fit that takes its likelihood from the sweep's own {@code observe}. */
final class InferenceSettings {
    enum Method {
        /** A search and Markov chains, for an engine that is not random. */
        MCMC,
        /** Iterated filtering, and then particle Markov chains. */
        PMCMC,
        /** Iterated filtering alone. */
        IF2;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private static final int MAX_PARAMETERS = 2000;
    private static final int MAX_STARTS = 1000;
    private static final int MAX_CHAINS = 24;
    private static final int MAX_OBSERVATIONS = 50_000;
    private static final int DEFAULT_CHAINS = 4;
    private static final int DEFAULT_ITERATIONS = 50;

    /** The fitted sweep lists every value of every draw. */
    private static final int MAX_DRAWN_VALUES = 400_000;

    private static final List<String> KEYS =
            List.of("parameters", "method", "starts", "draws", "chains", "steps", "iterations");

    final Sweep sweep;
    final MappingNode fit;
    final FittedParameters fitted;
    final Method method;
    final String engine;
    final OptionalInt starts;
    final int draws;
    final int chains;

    /** The most steps that a chain may take. */
    final OptionalInt steps;

    final int iterations;
    final List<String> notes = new ArrayList<>();

    InferenceSettings(Sweep sweep) {
        this.sweep = sweep;
        Experiment experiment = sweep.experiment();
        SweepKeyInput input = experiment.get(SweepKeys.FIT);
        input.require("{parameters: {beta: [0.1, 1]}}");
        fit = input.section();
        fit.entries().stream()
                .filter(entry -> List.of("time", "where").contains(entry.name()))
                .findFirst()
                .ifPresent(entry -> {
                    throw entry.key()
                            .invalid(
                                    "this fit takes its observations from the sweep's own 'data'",
                                    "move " + entry.key().describe() + " under 'data'");
                });
        fit.requireKnownKeys("a fit by the sweep's own 'observe'", KEYS);
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        fitted = FittedParameters.read(fit, experiment, diagnostics);
        diagnostics.throwIfAny();
        InvalidInputException.throwIfAbove(
                fitted.all().size(),
                MAX_PARAMETERS,
                "fitted parameters",
                fitted.priors().span(),
                "fit fewer");
        InvalidInputException.throwIfAbove(
                experiment.data().size(),
                MAX_OBSERVATIONS,
                "observations in a fit",
                experiment.values().span(ExperimentKeys.DATA),
                "choose fewer with 'where'");
        method = fit.find("method")
                .map(InferenceSettings::readMethod)
                .orElse(engine(false).isPresent() ? Method.MCMC : Method.PMCMC);
        engine = engine(isRandom())
                .orElseThrow(() -> fit.require("method", "")
                        .invalid(
                                "this method needs an engine that is " + (isRandom() ? "random" : "not random"),
                                isRandom()
                                        ? "use 'method: mcmc', or the binomial, sde, ssa or tau-leap engine"
                                        : "use 'method: pmcmc', or add ode to the engines"));
        starts = count("starts", MAX_STARTS);
        chains = count("chains", MAX_CHAINS).orElse(DEFAULT_CHAINS);
        steps = count("steps", Integer.MAX_VALUE);
        iterations = count("iterations", 10_000).orElse(DEFAULT_ITERATIONS);
        int wanted = FitSettings.readDraws(fit);
        draws = Math.min(wanted, MAX_DRAWN_VALUES / fitted.all().size());
        if (draws < wanted && method != Method.IF2) {
            notes.add("with so many parameters, the fit keeps " + NumberText.counted(draws, "draw"));
        }
        (method == Method.IF2
                        ? List.of("draws", "chains", "steps")
                        : method == Method.MCMC ? List.of("iterations") : List.<String>of())
                .stream()
                        .filter(fit::has)
                        .forEach(key -> notes.add("'" + key + "' has no effect in " + method.label()));
    }

    private static Method readMethod(Node node) {
        ScalarNode word = node.scalar("a method");
        if (Stream.of(ObservationModel.Method.values())
                .anyMatch(other -> other.label().equals(word.text()))) {
            throw word.invalid(
                    "this method needs 'observe' under 'fit', and the sweep's own 'observe' already gives the likelihood",
                    "leave out 'method', or write mcmc, pmcmc or if2");
        }
        return word.oneOf("a method", Method.values());
    }

    private Optional<String> engine(boolean random) {
        return sweep.engines().stream()
                .filter(name ->
                        EngineRegistry.named(new ScalarNode(name, fit.span())).isRandom() == random)
                .findFirst();
    }

    private OptionalInt count(String key, int limit) {
        return fit.find(key).stream()
                .mapToInt(node -> NumberReader.count(node, key, limit))
                .findFirst();
    }

    boolean isRandom() {
        return method != Method.MCMC;
    }

    /** The values that the model declares for the fitted parameters. */
    double[] declaredValues() {
        ParameterList parameters = sweep.experiment().model().parameters();
        return fitted.all().stream()
                .mapToDouble(parameter -> parameters.value(parameter.parameter()))
                .toArray();
    }

    RandomStream random(String purpose) {
        return new RandomStream().start(sweep.experiment().seed(), 0, RandomStream.purpose(purpose));
    }
}
