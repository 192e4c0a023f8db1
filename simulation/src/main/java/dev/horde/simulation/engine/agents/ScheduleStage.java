package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One stage of a step in an agent-based simulation. Groups and flows are indices into the model as it was written. */
sealed interface ScheduleStage {
    /** A synchronous move: all agents look for their targets first, and then all move. */
    record Move(List<Integer> groups) implements ScheduleStage {}

    /** A synchronous update: all agents choose their transitions first, and then all change. */
    record Flows(List<Integer> flows) implements ScheduleStage {}

    /**
     * Each pair of neighbours meets in turn, and at most one outcome follows immediately. The
     * probabilities are keyed by flow.
     */
    record Meet(int first, int second, Map<Integer, Expr> probabilities, Span span) implements ScheduleStage {}

    record Repeat(Expr times, List<ScheduleStage> stages, Span span) implements ScheduleStage {}

    static Stream<ScheduleStage> flatten(List<ScheduleStage> stages) {
        return stages.stream()
                .flatMap(stage -> stage instanceof Repeat repeat
                        ? Stream.concat(Stream.of(stage), flatten(repeat.stages))
                        : Stream.of(stage));
    }
}
