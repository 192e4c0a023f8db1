package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.experiment.SweepKey.Role;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.model.reader.OutputSpecReader;
import dev.horde.simulation.model.space.FieldOutputSpec;
import dev.horde.simulation.model.space.SpatialDomainReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The keys of a sweep file that all its scenarios share. {@link Experiment#get} returns the value of any of them. */
public final class ExperimentKeys {
    private static final List<SweepKey<?>> ALL = new ArrayList<>();

    public static final SweepKey<TimeGrid> TIME = declare(SweepKey.of(
            "time",
            Role.MODEL,
            new TimeGrid(0, 1, List.of(0.0), Optional.empty()),
            input -> TimeGrid.read(input.require("{end: 30, every: 1}"))));

    static final SweepKey<Optional<SpatialDomainReader>> SPACE = declare(new SweepKey<>(
            "space",
            Role.MODEL,
            input -> input.optionalSection().map(space -> new SpatialDomainReader(space, input.diagnostics()))));

    public static final SweepKey<DeclaredModel> MODEL = declare(
            new SweepKey<>("model", Role.MODEL, input -> DeclaredModel.read(input, input.get(TIME), input.get(SPACE))));

    public static final SweepKey<Map<Integer, Double>> SET = declare(SweepKey.of(
            "set",
            Role.MODEL,
            Map.of(),
            input -> input.get(MODEL).readParameterValues(input.section(), input.diagnostics())));

    public static final SweepKey<List<UncertainParameter>> UNCERTAIN =
            declare(SweepKey.of("uncertain", Role.MODEL, List.of(), ExperimentKeys::readUncertain));

    public static final SweepKey<Long> SEED = declare(SweepKey.of(
            "seed",
            Role.MODEL,
            0L,
            input -> input.node().map(ExperimentKeys::readSeed).orElse(0L)));

    /**
     * Metrics, {@link #GIVEN} and {@link #OBSERVE} share their names with the outputs, so the reader of {@link
     * #OUTPUTS} reads them all.
     */
    public static final SweepKey<SweepKeyInput> METRICS = declare(SweepKey.deferred("metrics", Role.RESULTS));

    public static final SweepKey<SweepKeyInput> GIVEN = declare(SweepKey.deferred("given", Role.RESULTS));

    public static final SweepKey<SweepKeyInput> OBSERVE = declare(SweepKey.deferred("observe", Role.MODEL));

    public static final SweepKey<OutputSpec> OUTPUTS =
            declare(SweepKey.of("outputs", Role.MODEL, OutputSpec.NONE, ExperimentKeys::readOutputs));

    public static final SweepKey<ObservedData> DATA =
            declare(SweepKey.of("data", Role.RESULTS, ObservedData.NONE, ObservedDataReader::read));

    public static final SweepKey<FilterSettings> FILTER =
            declare(SweepKey.of("filter", Role.RESULTS, FilterSettings.DEFAULT, FilterSettings::read));

    public static final SweepKey<List<Double>> QUANTILES = declare(SweepKey.of(
            "quantiles",
            Role.RESULTS,
            List.of(),
            input -> input.node().map(ExperimentKeys::readQuantiles).orElse(List.of())));

    public static final SweepKey<Optional<StoppingRule>> PRECISION = declare(SweepKey.of(
            "precision",
            Role.RESULTS,
            Optional.empty(),
            input -> input.optionalSection().map(rule -> StoppingRule.read(rule, input.get(OUTPUTS)))));

    /**
     * In a sweep file this is the name of a case. Workers do not receive the cases, so in their definition it holds
     * that case's parameter values.
     */
    public static final SweepKey<SweepKeyInput> BASELINE = declare(SweepKey.deferred("baseline", Role.RESULTS));

    public static final SweepKey<List<String>> SENSITIVITY = declare(SweepKey.of(
            "sensitivity",
            Role.RESULTS,
            List.of(),
            input -> input.node()
                    .map(node -> EnsembleOptions.readFactors(node, input.get(UNCERTAIN)))
                    .orElse(List.of())));

    public static final SweepKey<EnsembleOptions.RetentionOptions> KEEP = declare(SweepKey.of(
            "keep",
            Role.RESULTS,
            EnsembleOptions.RetentionOptions.NONE,
            input -> EnsembleOptions.readRetention(input.section(), input.get(OUTPUTS))));

    public static final SweepKey<Optional<FieldOutputSpec>> FIELDS =
            declare(SweepKey.of("fields", Role.RESULTS, Optional.empty(), ExperimentKeys::readFields));

    private ExperimentKeys() {}

    /** Returns the keys in the order of their declarations. */
    public static List<SweepKey<?>> all() {
        return List.copyOf(ALL);
    }

    private static <T> SweepKey<T> declare(SweepKey<T> key) {
        ALL.add(key);
        return key;
    }

    private static List<UncertainParameter> readUncertain(SweepKeyInput input) {
        List<UncertainParameter> uncertain = new ArrayList<>();
        for (MappingNode.Entry entry : input.section().entries()) {
            uncertain.addAll(input.diagnostics()
                    .attempt(
                            () -> UncertainParameter.read(
                                    entry, input.get(MODEL).scope()),
                            List.of()));
        }
        return List.copyOf(uncertain);
    }

    private static long readSeed(Node node) {
        try {
            return NumberReader.decimal(node, "the seed").longValueExact();
        } catch (ArithmeticException e) {
            throw node.unexpected("a whole number of at most 18 digits");
        }
    }

    private static OutputSpec readOutputs(SweepKeyInput input) {
        DeclaredModel declared = input.get(MODEL);
        return OutputSpecReader.read(
                input.node(),
                input.get(METRICS).node(),
                input.get(GIVEN).node(),
                input.get(OBSERVE).section(),
                input.other(DATA),
                declared.reader(),
                input.diagnostics());
    }

    private static List<Double> readQuantiles(Node node) {
        InvalidInputException.throwIfAbove(
                node.items().size(), Limits.QUANTILES, "quantiles", node.span(), "ask for fewer");
        return node.items().stream()
                .map(item ->
                        NumberReader.satisfying(item, "a quantile", "a probability from 0 to 1", p -> p >= 0 && p <= 1))
                .distinct()
                .toList();
    }

    private static Optional<FieldOutputSpec> readFields(SweepKeyInput input) {
        DeclaredModel declared = input.get(MODEL);
        return input.optionalSection()
                .map(fields -> FieldOutputSpec.read(
                        fields,
                        () -> input.engineSettings("pde").find("cells"),
                        declared.space(),
                        input.get(TIME),
                        declared.model(),
                        declared.scope()));
    }
}
