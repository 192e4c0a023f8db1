package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.model.Flow;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the {@code schedule} that lists the stages of each step. */
final class ScheduleReader {
    private final Experiment experiment;
    private final Scope names;
    private final List<Integer> movingGroups;

    private ScheduleReader(Experiment experiment, List<Integer> movingGroups) {
        this.experiment = experiment;
        this.movingGroups = movingGroups;
        names = experiment.scope();
    }

    /** Reads the schedule. By default, all agents move and then all flows happen. */
    static List<ScheduleStage> read(MappingNode agents, Experiment experiment, List<Integer> movingGroups) {
        ScheduleReader reader = new ScheduleReader(experiment, movingGroups);
        List<Flow> flows = experiment.model().flows();
        if (!agents.has("schedule")) {
            return List.of(
                    new ScheduleStage.Move(movingGroups),
                    new ScheduleStage.Flows(
                            IntStream.range(0, flows.size()).boxed().toList()));
        }
        Node schedule = agents.require("schedule", "");
        List<ScheduleStage> stages = reader.stages(schedule);
        Set<Integer> used = ScheduleStage.flatten(stages)
                .flatMap(stage -> stage instanceof ScheduleStage.Flows listed
                        ? listed.flows().stream()
                        : stage instanceof ScheduleStage.Meet meet
                                ? meet.probabilities().keySet().stream()
                                : Stream.empty())
                .collect(Collectors.toSet());
        List<String> missing = IntStream.range(0, flows.size())
                .filter(j -> !used.contains(j) && flows.get(j).duration().isEmpty())
                .mapToObj(j -> flows.get(j).name())
                .toList();
        if (!missing.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.ENGINE,
                    schedule.span(),
                    "the schedule leaves out the flows " + NameSuggestions.list(missing),
                    "list each under 'flows', or as an outcome of a meeting");
        }
        return stages;
    }

    private List<ScheduleStage> stages(Node list) {
        return list.items().stream()
                .map(item -> stage(item.mapping("a stage such as {move: [S, Z]}")))
                .toList();
    }

    private ScheduleStage stage(MappingNode stage) {
        stage.requireKnownKeys("a stage", List.of("move", "flows", "meet", "outcomes", "repeat", "do"));
        if (stage.has("move")) {
            Node groups = stage.requireKnownKeys("a stage that moves", List.of("move"))
                    .require("move", "");
            if (!movingGroups.containsAll(names.compartments(groups))) {
                throw groups.invalid(
                        "some of these compartments have no movement rule", "describe each under agents.move");
            }
            return new ScheduleStage.Move(names.compartments(groups));
        }
        if (stage.has("flows")) {
            return new ScheduleStage.Flows(
                    stage.requireKnownKeys("a stage of flows", List.of("flows")).require("flows", "").items().stream()
                            .flatMap(this::flows)
                            .distinct()
                            .toList());
        }
        if (stage.has("repeat")) {
            Node times = stage.requireKnownKeys("a stage that repeats", List.of("repeat", "do"))
                    .require("repeat", "");
            return new ScheduleStage.Repeat(
                    names.resolve(times, Map.of(), "parameters", VariableKind.PARAMETER),
                    stages(stage.require("do", "[{move: [Z]}]")),
                    times.span());
        }
        Node between =
                stage.requireKnownKeys("a meeting", List.of("meet", "outcomes")).require("meet", "[S, Z]");
        List<Integer> pair = between.items().stream()
                .flatMap(name -> names.compartments(name).stream())
                .toList();
        if (pair.size() != 2) {
            throw between.unexpected("two compartments");
        }
        stage.require("outcomes", "{bite: 0.8, kill: 0.2}");
        Map<Integer, Expr> probabilities = new LinkedHashMap<>();
        for (MappingNode.Entry outcome : stage.section("outcomes").entries()) {
            flows(outcome.key()).forEach(flow -> probabilities.put(flow, names.resolve(outcome.value(), Map.of())));
        }
        return new ScheduleStage.Meet(pair.get(0), pair.get(1), probabilities, stage.span());
    }

    /**
     * Returns the index of the named flow or, for a stratified flow without indices, the indices of all its elements.
     */
    private Stream<Integer> flows(Node node) {
        ScalarNode name = node.scalar("a flow");
        List<String> all = experiment.model().flows().stream().map(Flow::name).toList();
        List<Integer> found = IntStream.range(0, all.size())
                .filter(j -> all.get(j).equals(name.text().replace(", ", ","))
                        || all.get(j).startsWith(name.text() + "["))
                .boxed()
                .toList();
        if (found.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.UNKNOWN_NAME,
                    name.span(),
                    name.describe() + " is not a flow of the model",
                    NameSuggestions.suggest(name.text(), all));
        }
        return found.stream();
    }
}
