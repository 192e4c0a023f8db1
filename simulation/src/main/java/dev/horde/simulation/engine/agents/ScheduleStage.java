package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One part of a step. Groups and flows are positions in the model as it was written. */
sealed interface ScheduleStage {
    /** All look first, and then all move. */
    record Move(List<Integer> groups) implements ScheduleStage {}

    /** All decide first, and then all change. */
    record Flows(List<Integer> flows) implements ScheduleStage {}

    /** Each pair within the radius meets in turn, and at most one outcome follows at once. Chances go by flow. */
    record Meet(int first, int second, Map<Integer, Expr> chances, Span span) implements ScheduleStage {}

    record Repeat(Expr times, List<ScheduleStage> stages, Span span) implements ScheduleStage {}

    static Stream<ScheduleStage> all(List<ScheduleStage> stages) {
        return stages.stream()
                .flatMap(stage -> stage instanceof Repeat repeat
                        ? Stream.concat(Stream.of(stage), all(repeat.stages))
                        : Stream.of(stage));
    }
}
