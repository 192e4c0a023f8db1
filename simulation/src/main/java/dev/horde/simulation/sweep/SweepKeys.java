package dev.horde.simulation.sweep;

import dev.horde.simulation.analysis.fit.worker.FitStageFormat;
import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.analysis.inference.worker.InferenceStage;
import dev.horde.simulation.analysis.inference.worker.InferenceStageFormat;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.MemberTask;
import dev.horde.simulation.experiment.DeclaredModel;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.SweepKey;
import dev.horde.simulation.experiment.SweepKey.Role;
import dev.horde.simulation.experiment.SweepKeyInput;
import dev.horde.simulation.experiment.SweepValues;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.NumberReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The keys of a sweep file that are neither {@link ExperimentKeys} nor an engine's, and the list of all keys. */
public final class SweepKeys {
    private static final List<SweepKey<?>> DECLARED = new ArrayList<>();

    public static final SweepKey<String> NAME = declare(SweepKey.of(
            "name", Role.RUN, "", input -> input.require("").scalar("a name").text()));

    static final SweepKey<List<Engine>> ENGINE =
            declare(SweepKey.of("engine", Role.RUN, List.of(), SweepKeys::readEngines));

    static final SweepKey<Integer> MEMBERS = declare(SweepKey.of("members", Role.RUN, 1, SweepKeys::readMembers));

    static final SweepKey<List<Sweep.Case>> CASES =
            declare(SweepKey.of("cases", Role.SCENARIOS, List.of(), SweepKeys::readCases));

    static final SweepKey<List<Axis>> SWEEP = declare(
            SweepKey.of("sweep", Role.SCENARIOS, List.of(), input -> new AxisReader(input).axes(input.section())));

    static final SweepKey<Optional<Axis>> DESIGN = declare(SweepKey.of(
            "design",
            Role.SCENARIOS,
            Optional.empty(),
            input -> input.optionalSection().map(new AxisReader(input)::design)));

    public static final SweepKey<SweepKeyInput> FIT = declare(SweepKey.deferred("fit", Role.SCENARIOS));

    public static final SweepKey<SweepKeyInput> STABILITY = declare(SweepKey.deferred("stability", Role.SCENARIOS));

    static final SweepKey<ForecastSettings> FORECAST = declare(SweepKey.of(
            "forecast", Role.SCENARIOS, ForecastSettings.DEFAULT, input -> ForecastSettings.read(input.section())));

    static final SweepKey<Optional<HubSettings>> HUB = declare(SweepKey.of(
            "hub",
            Role.SCENARIOS,
            Optional.empty(),
            input -> input.optionalSection().map(hub -> HubNameCheck.checked(HubSettings.read(hub), input))));

    /** One stage of a fit. Stored definitions have this key, so its name must not change. */
    public static final SweepKey<Optional<FitStageSpec>> TRIAL = declare(SweepKey.of(
            "trial",
            Role.RESULTS,
            Optional.empty(),
            input -> input.optionalSection().map(stage -> FitStageFormat.read(stage, input))));

    /** One stage of a fit by the sweep's own likelihood. Stored definitions have this key too. */
    public static final SweepKey<Optional<InferenceStage>> INFERENCE = declare(SweepKey.of(
            "inference",
            Role.RESULTS,
            Optional.empty(),
            input -> input.optionalSection().map(stage -> InferenceStageFormat.read(stage, input))));

    public static final SweepKey<SweepKeyInput> VERSION = declare(SweepKey.deferred("version", Role.RUN));

    /** Names the JSON schema for editors. Horde removes this key. */
    static final SweepKey<SweepKeyInput> SCHEMA = declare(SweepKey.deferred("$schema", Role.RUN));

    private SweepKeys() {}

    /** Every key that a sweep file may have, in the order in which they are read. */
    public static List<SweepKey<?>> all() {
        return Stream.of(ExperimentKeys.all(), DECLARED, EngineRegistry.keys())
                .<SweepKey<?>>flatMap(List::stream)
                .toList();
    }

    /** The task that the members do in place of one run of the model, if a key gives them one. */
    static Optional<? extends MemberTask<?>> task(SweepValues values) {
        return values.has(INFERENCE) ? values.get(INFERENCE) : values.get(TRIAL);
    }

    /** The keys that are part of the definition that workers read. */
    static List<SweepKey<?>> sentToWorkers() {
        return all().stream().filter(key -> key.role().isSentToWorkers()).toList();
    }

    /** A copy of a sweep file with only the keys whose role passes a test. */
    public static MappingNode filter(MappingNode file, Predicate<Role> wanted) {
        return file.without(all().stream()
                .filter(key -> !wanted.test(key.role()))
                .map(SweepKey::name)
                .toList());
    }

    private static <T> SweepKey<T> declare(SweepKey<T> key) {
        DECLARED.add(key);
        return key;
    }

    private static List<Engine> readEngines(SweepKeyInput input) {
        Node node = input.node().orElse(new ScalarNode("ode", input.span()));
        if (node.items().isEmpty()) {
            throw node.unexpected("an engine");
        }
        return node.items().stream()
                .map(item -> EngineRegistry.named(item.scalar("an engine")))
                .distinct()
                .toList();
    }

    private static int readMembers(SweepKeyInput input) {
        if (input.has(ExperimentKeys.PRECISION)) {
            input.require("100000");
        }
        return input.node()
                .map(node -> NumberReader.count(node, "members", Limits.MEMBERS))
                .orElse(1);
    }

    /** A sweep without cases has one that has no name and changes nothing. */
    private static List<Sweep.Case> readCases(SweepKeyInput input) {
        MappingNode cases = input.section();
        input.diagnostics()
                .attempt(() -> input.get(ExperimentKeys.BASELINE).node().ifPresent(name -> checkBaseline(name, cases)));
        if (cases.entries().isEmpty()) {
            return List.of(new Sweep.Case(null, Map.of()));
        }
        DeclaredModel model = input.get(ExperimentKeys.MODEL);
        return cases.entries().stream()
                .map(entry -> new Sweep.Case(
                        entry.name(),
                        input.diagnostics()
                                .attempt(
                                        () -> model.readParameterValues(
                                                entry.value().mapping("parameter values such as {beta: 0.1}"),
                                                input.diagnostics()),
                                        Map.of())))
                .toList();
    }

    private static void checkBaseline(Node name, MappingNode cases) {
        if (cases.entries().size() < 2) {
            throw name.invalid("a baseline needs other cases to be compared with", "list at least two under 'cases'");
        }
        name.scalar("a case's name").oneOf("one of the cases", cases.keys());
    }
}
