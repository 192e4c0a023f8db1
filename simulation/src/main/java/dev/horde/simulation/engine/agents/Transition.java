package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.engine.runtime.LoweredModel;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.PerCapitaRate;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Flow;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * A flow expressed as a state transition of one agent. A reactant that is also a product only needs to be nearby, so
 * {@code S + I -> 2 I} means that an agent in S turns into I.
 *
 * @param actor the group of the agent, or {@link #NO_GROUP} for an inflow from outside the model
 * @param destination its group afterwards, which may be the same, or {@link #NO_GROUP} if it is removed
 * @param offspring the groups of the new agents that appear at its position
 * @param counters the state variables that count this flow
 * @param requiredNeighbours the groups that must be nearby, and how many agents of each
 */
record Transition(
        Flow flow,
        int actor,
        int destination,
        List<Integer> offspring,
        List<Integer> counters,
        Map<Integer, Double> requiredNeighbours) {
    static final int NO_GROUP = AgentObserver.NONE;

    private static final int MAX_OFFSPRING = 10_000;

    /** Converts a flow. State variables from index {@code groupCount} onwards are counters. */
    static Transition of(Flow flow, int groupCount) {
        List<Integer> lost = new ArrayList<>();
        List<Integer> gained = new ArrayList<>();
        List<Integer> counters = new ArrayList<>();
        flow.netChanges().forEach((state, change) -> {
            InvalidInputException.throwIfAbove(
                    Math.abs(change), MAX_OFFSPRING, "agents in one event", flow.span(), "use smaller amounts");
            (state >= groupCount ? counters : change < 0 ? lost : gained)
                    .addAll(Collections.nCopies((int) Math.abs(change), state));
        });
        if (lost.size() > 1) {
            throw new InvalidInputException(
                    ErrorCode.ENGINE,
                    flow.span(),
                    "agents cannot carry out '" + flow.name() + "', which changes " + lost.size() + " agents at once",
                    "write one flow for each agent that changes, as in 'S -> R @ k * S * Z' and 'Z -> R @ k * S * Z'");
        }
        int actor = !lost.isEmpty()
                ? lost.get(0)
                : flow.reactants().keySet().stream().findFirst().orElse(NO_GROUP);
        int destination = lost.isEmpty() ? actor : gained.isEmpty() ? NO_GROUP : gained.remove(0);
        Map<Integer, Double> requiredNeighbours = new TreeMap<>(flow.reactants());
        requiredNeighbours.computeIfPresent(actor, (group, count) -> count > 1 ? count - 1 : null);
        return new Transition(flow, actor, destination, gained, counters, requiredNeighbours);
    }

    /**
     * Returns the hazard, which is the rate for one agent. In it, a compartment stands for the density of the other
     * agents. If the actor's group is a factor of the rate, that factor cancels. If not, the agent counts itself,
     * because an isolated agent would otherwise divide by 0.
     */
    Expr hazard(Expr countPerNeighbour) {
        Expr rate = flow.rate();
        if (actor != NO_GROUP) {
            ExprRewriter withSelf = ExprRewriter.substituting(
                    VariableKind.STATE,
                    i -> Expr.variable(VariableKind.STATE, i).plus(i == actor ? countPerNeighbour : Expr.ZERO));
            rate = withoutFactor(rate)
                    .orElseGet(() -> withSelf.apply(flow.rate().dividedBy(Expr.variable(VariableKind.STATE, actor))));
        }
        Expr hasRequiredNeighbours = requiredNeighbours.entrySet().stream()
                .map(need -> countPerNeighbour
                        .times(need.getValue() - 0.5)
                        .lessThan(Expr.variable(VariableKind.STATE, need.getKey())))
                .reduce(Expr.ONE, Expr::and);
        return LoweredModel.zeroEmptyFractions().apply(hasRequiredNeighbours.select(rate, Expr.ZERO));
    }

    /**
     * Returns the hazard as a linear one, if it is. A required neighbour is allowed only if the hazard is proportional
     * to that group, and so is 0 without it anyway.
     */
    Optional<LinearHazard> linearHazard() {
        return withoutFactor(flow.rate())
                .flatMap(LinearHazard::of)
                .filter(linear -> requiredNeighbours.entrySet().stream()
                        .allMatch(need -> need.getValue() == 1
                                && linear.coefficients().keySet().equals(Set.of(need.getKey()))));
    }

    private Optional<Expr> withoutFactor(Expr rate) {
        return PerCapitaRate.cancelled(rate, Expr.variable(VariableKind.STATE, actor));
    }
}
