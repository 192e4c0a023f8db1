package dev.horde.simulation.agents;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.input.Span;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One part of a step. Groups and flows are positions in the model as it was written. */
sealed interface Stage {
    /** All look first, and then all move. */
    record Move(List<Integer> groups) implements Stage {}

    /** All decide first, and then all change. */
    record Flows(List<Integer> flows) implements Stage {}

    /** Each pair within the radius meets in turn, and at most one outcome follows at once. Chances go by flow. */
    record Meet(int first, int second, Map<Integer, Expr> chances, Span span) implements Stage {}

    record Repeat(Expr times, List<Stage> stages, Span span) implements Stage {}

    static Stream<Stage> all(List<Stage> stages) {
        return stages.stream()
                .flatMap(stage -> stage instanceof Repeat repeat
                        ? Stream.concat(Stream.of(stage), all(repeat.stages))
                        : Stream.of(stage));
    }
}
