package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.SweepKeyInput;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.RowFilter;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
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

    final List<UncertainParameter> fitted = new ArrayList<>();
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
        priors = requireEntries("parameters", "{beta: [0.1, 1]}").mapValues(entry -> asDistribution(entry.value()));
        priors.entries().forEach(entry -> diagnostics.attempt(() -> addFitted(entry)));
        InvalidInputException.throwIfAbove(
                fitted.size(), MAX_PARAMETERS, "fitted parameters", priors.span(), "fit fewer");
        requireEntries("observe", "{cases: I}")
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
        draws = fit.find("draws")
                .map(n -> NumberReader.count(n, "draws", FitStageSpec.MAX_POINTS))
                .orElse(DEFAULT_DRAWS);
        if (draws < MIN_DRAWS) {
            throw fit.require("draws", "")
                    .invalid("there are too few draws to compute an interval", "ask for at least " + MIN_DRAWS);
        }
        timeOptions = TimeOptions.read(fit).on(sweep.experiment().times().calendar(), fit.span());
        where = RowFilter.read(fit);
        checkWeights();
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

    private MappingNode requireEntries(String key, String example) {
        if (fit.require(key, example)
                .mapping("entries such as " + example)
                .entries()
                .isEmpty()) {
            throw fit.require(key, "").unexpected("entries such as " + example);
        }
        return fit.section(key);
    }

    private static Node asDistribution(Node value) {
        if (!(value instanceof SequenceNode bounds)) {
            return value;
        }
        double[] ends = bounds.items().stream()
                .mapToDouble(end -> NumberReader.finite(end, "a bound"))
                .toArray();
        if (ends.length != 2 || ends[0] >= ends[1]) {
            throw value.invalid(
                    "bounds are two numbers, the lower first",
                    "write them as [0.1, 1], or give a prior such as lognormal(0, 1)");
        }
        return new ScalarNode(
                "uniform(" + NumberText.exact(ends[0]) + ", " + NumberText.exact(ends[1]) + ")", value.span());
    }

    private void addFitted(MappingNode.Entry entry) {
        Experiment experiment = sweep.experiment();
        for (UncertainParameter u : UncertainParameter.read(entry, experiment.scope())) {
            if (experiment.varied().contains(u.parameter())
                    || Stream.concat(fitted.stream(), experiment.uncertain().stream())
                            .anyMatch(other -> other.parameter() == u.parameter())) {
                throw new InvalidInputException(
                        ErrorCode.NAME_CLASH,
                        entry.key().span(),
                        "'" + u.name() + "' is fitted here, but also gets values elsewhere in the sweep",
                        "keep one; to vary it, multiply it by another parameter and vary that");
            }
            if (!u.arguments().stream().allMatch(argument -> argument.usesOnly(VariableKind.PARAMETER))) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED, u.span(), "a prior's arguments can use only parameters", "write numbers");
            }
            TransformedPrior.of(u, experiment.model().parameterValues());
            fitted.add(u);
        }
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
