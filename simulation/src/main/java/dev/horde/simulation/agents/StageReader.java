package dev.horde.simulation.agents;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Node;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.input.Scalar;
import dev.horde.simulation.input.Spelling;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.model.Flow;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the {@code schedule} of a step. */
final class StageReader {
    private final Experiment experiment;
    private final Scope names;
    private final List<Integer> movers;

    private StageReader(Experiment experiment, List<Integer> movers) {
        this.experiment = experiment;
        this.movers = movers;
        names = experiment.names();
    }

    /** Without a schedule, everyone moves and then all flows happen. */
    static List<Stage> read(Mapping agents, Experiment experiment, List<Integer> movers) {
        StageReader reader = new StageReader(experiment, movers);
        List<Flow> flows = experiment.model().flows();
        if (!agents.has("schedule")) {
            return List.of(
                    new Stage.Move(movers),
                    new Stage.Flows(IntStream.range(0, flows.size()).boxed().toList()));
        }
        Node schedule = agents.require("schedule", "");
        List<Stage> stages = reader.stages(schedule);
        Set<Integer> used = Stage.all(stages)
                .flatMap(stage -> stage instanceof Stage.Flows listed
                        ? listed.flows().stream()
                        : stage instanceof Stage.Meet meet ? meet.chances().keySet().stream() : Stream.empty())
                .collect(Collectors.toSet());
        List<String> missing = IntStream.range(0, flows.size())
                .filter(j -> !used.contains(j))
                .mapToObj(j -> flows.get(j).name())
                .toList();
        if (!missing.isEmpty()) {
            throw new Refusal(
                    Code.ENGINE,
                    schedule.span(),
                    "the schedule leaves out the flows " + Spelling.list(missing),
                    "list each under 'flows', or as an outcome of a meeting");
        }
        return stages;
    }

    private List<Stage> stages(Node list) {
        return list.items().stream()
                .map(item -> stage(item.mapping("a stage such as {move: [S, Z]}")))
                .toList();
    }

    private Stage stage(Mapping stage) {
        stage.only("a stage", List.of("move", "flows", "meet", "outcomes", "repeat", "do"));
        if (stage.has("move")) {
            Node groups = stage.only("a stage that moves", List.of("move")).require("move", "");
            if (!movers.containsAll(names.compartments(groups))) {
                throw groups.bad("not all of these have a way to move", "describe each under agents.move");
            }
            return new Stage.Move(names.compartments(groups));
        }
        if (stage.has("flows")) {
            return new Stage.Flows(
                    stage.only("a stage of flows", List.of("flows")).require("flows", "").items().stream()
                            .flatMap(this::flows)
                            .distinct()
                            .toList());
        }
        if (stage.has("repeat")) {
            Node times =
                    stage.only("a stage that repeats", List.of("repeat", "do")).require("repeat", "");
            return new Stage.Repeat(
                    names.resolve(times, Map.of(), "parameters", Kind.PARAMETER),
                    stages(stage.require("do", "[{move: [Z]}]")),
                    times.span());
        }
        Node between = stage.only("a meeting", List.of("meet", "outcomes")).require("meet", "[S, Z]");
        List<Integer> pair = between.items().stream()
                .flatMap(name -> names.compartments(name).stream())
                .toList();
        if (pair.size() != 2) {
            throw between.unwanted("two compartments");
        }
        stage.require("outcomes", "{bite: 0.8, kill: 0.2}");
        Map<Integer, Expr> chances = new LinkedHashMap<>();
        for (Mapping.Entry outcome : stage.section("outcomes").entries()) {
            flows(outcome.key()).forEach(flow -> chances.put(flow, names.resolve(outcome.value(), Map.of())));
        }
        return new Stage.Meet(pair.get(0), pair.get(1), chances, stage.span());
    }

    /** A flow, or all of a family. */
    private Stream<Integer> flows(Node node) {
        Scalar name = node.scalar("a flow");
        List<String> all = experiment.model().flows().stream().map(Flow::name).toList();
        List<Integer> found = IntStream.range(0, all.size())
                .filter(j -> all.get(j).equals(name.text().replace(", ", ","))
                        || all.get(j).startsWith(name.text() + "["))
                .boxed()
                .toList();
        if (found.isEmpty()) {
            throw new Refusal(
                    Code.UNKNOWN_NAME,
                    name.span(),
                    name.describe() + " is not a flow of the model",
                    Spelling.suggest(name.text(), all));
        }
        return found.stream();
    }
}
