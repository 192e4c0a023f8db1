package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.experiment.SweepKeyInput;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.RowFilter;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.timeseries.TimeOptions;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.sweep.EngineRegistry;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The validated settings under the key {@code fit} of a sweep: the parameters to fit, the observed columns and the
 * method.
 */
public final class FitSettings {
    private static final int MAX_PARAMETERS = 60;
    private static final int DEFAULT_DRAWS = 1000;
    private static final int MIN_DRAWS = 50;

    /**
     * A column of the observations, and the model expression that it measures.
     *
     * @param isChange whether the column measures the change in the expression, as a count of new cases does
     * @param period the length of time over which that change is measured; by default, the time between observations
     * @param sincePrevious whether each row measures the change since the row before it
     */
    record Observable(
            ScalarNode column,
            ScalarNode expression,
            boolean isChange,
            OptionalDouble period,
            boolean sincePrevious,
            OptionalDouble sd) {}

    final Sweep sweep;
    final MappingNode fit;

    /** The fitted parameters, written as entries of {@code uncertain}. */
    final MappingNode priors;

    final List<UncertainParameter> fitted;
    final List<Observable> observables = new ArrayList<>();
    final ObservationModel.Method method;
    final String engine;
    final int starts;
    final int draws;
    final TimeOptions timeOptions;
    final RowFilter where;

    /** Throws an {@link InvalidInputException} if the settings are invalid. */
    public static void check(Sweep sweep) {
        var unused = new FitSettings(sweep);
    }

    FitSettings(Sweep sweep) {
        this.sweep = sweep;
        SweepKeyInput input = sweep.experiment().get(SweepKeys.FIT);
        input.require("{parameters: {beta: [0.1, 1]}, observe: {cases: I}}");
        fit = input.section()
                .requireKnownKeys(
                        "fit",
                        List.of(
                                "parameters",
                                "observe",
                                "where",
                                "method",
                                "time",
                                "time_zero",
                                "unit",
                                "weeks",
                                "starts",
                                "draws"));
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        FittedParameters parameters = FittedParameters.read(fit, sweep.experiment(), diagnostics);
        priors = parameters.priors();
        fitted = parameters.all();
        InvalidInputException.throwIfAbove(
                fitted.size(),
                MAX_PARAMETERS,
                "fitted parameters",
                priors.span(),
                "fit fewer, or move the likelihood to the sweep's own 'observe' and 'data', which take hundreds of parameters by place");
        FittedParameters.requireEntries(fit, "observe", "{cases: I}")
                .entries()
                .forEach(entry -> diagnostics.attempt(() -> observables.add(observable(entry))));
        diagnostics.throwIfAny();
        Optional<String> random = sweep.engines().stream()
                .filter(name ->
                        EngineRegistry.named(new ScalarNode(name, fit.span())).isRandom())
                .findFirst();
        Optional<String> deterministic = sweep.engines().stream()
                .filter(name ->
                        !EngineRegistry.named(new ScalarNode(name, fit.span())).isRandom())
                .findFirst();
        method = fit.find("method")
                .map(ObservationModel.Method::read)
                .orElse(
                        deterministic.isPresent()
                                ? ObservationModel.Method.LEAST_SQUARES
                                : ObservationModel.Method.ABC);
        engine = (method == ObservationModel.Method.ABC ? random.or(() -> deterministic) : deterministic)
                .orElseThrow(() -> fit.require("method", "")
                        .invalid(
                                "this method needs an engine that is not random",
                                "use 'method: abc', or add ode to the engines"));
        starts = fit.find("starts")
                .map(n -> NumberReader.count(n, "starts", FitStageSpec.MAX_POINTS))
                .orElse(16 + 8 * fitted.size());
        draws = readDraws(fit);
        timeOptions = TimeOptions.read(fit).on(sweep.experiment().times().calendar(), fit.span());
        where = RowFilter.read(fit);
        checkWeights();
    }

    /** Reads the number of draws from the posterior. */
    public static int readDraws(MappingNode fit) {
        int draws = fit.find("draws")
                .map(n -> NumberReader.count(n, "draws", FitStageSpec.MAX_POINTS))
                .orElse(DEFAULT_DRAWS);
        if (draws < MIN_DRAWS) {
            throw fit.require("draws", "")
                    .invalid("there are too few draws to compute an interval", "ask for at least " + MIN_DRAWS);
        }
        return draws;
    }

    boolean hasRandomEngine() {
        return EngineRegistry.named(new ScalarNode(engine, fit.span())).isRandom();
    }

    List<String> fittedNames() {
        return fitted.stream().map(UncertainParameter::name).toList();
    }

    /** The names of the fitted parameters, and then that of the noise level if the method fits one. */
    List<String> coordinateNames() {
        Stream<String> noise = switch (method) {
            case LEAST_SQUARES -> isWeighted() ? Stream.empty() : Stream.of("(error sd)");
            case NEGATIVE_BINOMIAL -> Stream.of("(size)");
            case POISSON, ABC -> Stream.empty();
        };
        return Stream.concat(fittedNames().stream(), noise).toList();
    }

    boolean isWeighted() {
        return observables.get(0).sd.isPresent();
    }

    private static Observable observable(MappingNode.Entry entry) {
        MappingNode keys = entry.value() instanceof MappingNode given
                ? given.requireKnownKeys("an observed column", List.of("value", "change_in", "over", "sd"))
                : new MappingNode(List.of(), entry.value().span()).with("value", entry.value());
        if (keys.has("value") == keys.has("change_in") || (keys.has("over") && keys.has("value"))) {
            throw keys.invalid(
                    "a column measures either a 'value', or the 'change_in' one 'over' some time",
                    "write {value: I}, or {change_in: cumulative(infection)}");
        }
        Function<String, OptionalDouble> positive = key -> keys.find(key).stream()
                .mapToDouble(node -> NumberReader.positive(node, key))
                .findFirst();
        boolean sincePrevious = keys.find("over")
                .filter(over -> over instanceof ScalarNode word && word.text().matches("(?i)prev\\p{L}*"))
                .map(over -> over.scalar("previous").oneOf("a period", List.of("previous")))
                .isPresent();
        return new Observable(
                entry.key(),
                keys.find("value")
                        .or(() -> keys.find("change_in"))
                        .orElseThrow()
                        .scalar("an expression"),
                keys.has("change_in"),
                sincePrevious ? OptionalDouble.empty() : positive.apply("over"),
                sincePrevious,
                positive.apply("sd"));
    }

    private void checkWeights() {
        for (Observable observable : observables) {
            if (observable.sd.isPresent() && method.needsCounts()) {
                throw observable.column.invalid(
                        "a method for counts sets the variance itself, so 'sd' would have no effect",
                        "leave it out, or use 'method: least-squares'");
            }
            if (observable.sd.isPresent() != isWeighted()) {
                throw observable.column.invalid(
                        "some columns have an 'sd' and some have none", "give one to all of them, or to none");
            }
        }
    }
}
