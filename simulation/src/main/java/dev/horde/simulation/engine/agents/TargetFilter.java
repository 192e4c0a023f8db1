package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import java.util.HashMap;
import java.util.Map;

/** Applies a move's {@code ignore} condition, which is evaluated for each agent that might be chased or fled. */
final class TargetFilter {
    private final AgentPopulation population;
    private final MovementRule<PerAgentKernel> move;
    private final Map<Integer, CellList> lists = new HashMap<>();
    /** The agents that remain. Each has its index in its own group in place of an id. */
    private final AgentArrays remaining = new AgentArrays(0, false);

    TargetFilter(AgentPopulation population, MovementRule<PerAgentKernel> move) {
        this.population = population;
        this.move = move;
    }

    /** Returns a cell list of those agents of a group that are not ignored. */
    CellList visible(int group) {
        if (move.ignore().isEmpty()) {
            return population.spatialIndex.cellList(group);
        }
        PerAgentKernel condition = move.ignore().get();
        AgentArrays agents = population.groups[group];
        double[] ignored = population.evaluate(condition, group)[0];
        remaining.size = 0;
        for (int i = 0; i < agents.size; i++) {
            double value = ignored[condition.isUniform() ? 0 : i];
            if (value == 0) {
                remaining.add(i, agents.x()[i], agents.y()[i]);
            } else if (Double.isNaN(value)) {
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        move.span(),
                        "'ignore' is not a number for an agent of " + population.kernels.name(group),
                        "write a condition, such as a region's name or 'x > 50'");
            }
        }
        CellList list = lists.computeIfAbsent(group, key -> new CellList());
        list.rebuild(remaining, population.space, 0);
        for (int at = 0; at < list.size; at++) {
            list.order[at] = remaining.ids[list.order[at]];
        }
        return list;
    }
}
