package dev.horde.simulation.model.reader;

import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;

/** The ways into and out of each compartment of a model. */
final class FlowGraph {
    private final List<Flow> flows;
    private final List<List<Flow>> exits = new ArrayList<>();
    private final int[] entrances;

    FlowGraph(Model model) {
        flows = model.flows();
        entrances = new int[model.compartments().size()];
        model.compartments().forEach(compartment -> exits.add(new ArrayList<>()));
        flows.forEach(flow -> flow.netChanges().forEach((compartment, change) -> {
            if (change < 0) {
                exits.get(compartment).add(flow);
            } else {
                entrances[compartment]++;
            }
        }));
    }

    List<Flow> exits(int compartment) {
        return exits.get(compartment);
    }

    int entrances(int compartment) {
        return entrances[compartment];
    }

    /**
     * The compartments that people reach by being infected, and not from the susceptibles by ageing or vaccination. Those
     * that follow the infectious ones, such as the recovered, are left out.
     */
    BitSet infected() {
        BitSet susceptible = new BitSet();
        BitSet infected = new BitSet();
        flows.stream()
                .filter(FlowGraph::isInfection)
                .forEach(flow -> flow.netChanges()
                        .forEach((compartment, change) -> (change < 0 ? susceptible : infected).set(compartment)));
        BitSet after = downstream(infected, susceptible);
        after.andNot(downstream(susceptible, infected));
        BitSet infectious = drivers();
        BitSet later = downstream(infectious, susceptible);
        later.andNot(infectious);
        after.andNot(later);
        return after;
    }

    /** The compartments that an infection's rate uses, other than in a divisor or as its own reactant. */
    private BitSet drivers() {
        ExprRewriter withoutDivisors = new ExprRewriter(node -> node.op() == Op.DIV ? node.arg(0) : node);
        List<Flow> infections = flows.stream().filter(FlowGraph::isInfection).toList();
        BitSet drivers = ExprTraversal.variables(
                VariableKind.STATE,
                withoutDivisors.apply(infections.stream().map(Flow::rate).toList()));
        infections.forEach(flow -> flow.netChanges()
                .forEach((compartment, change) -> drivers.set(compartment, drivers.get(compartment) && change > 0)));
        return drivers;
    }

    /** An infection takes from a compartment, at a rate with two factors that depend on the state. */
    private static boolean isInfection(Flow flow) {
        return !flow.reactants().isEmpty()
                && ExprTraversal.factors(flow.rate()).stream()
                                .filter(factor -> factor.uses(VariableKind.STATE))
                                .count()
                        > 1;
    }

    private BitSet downstream(BitSet from, BitSet avoided) {
        BitSet reached = (BitSet) from.clone();
        Deque<Integer> pending = new ArrayDeque<>(from.stream().boxed().toList());
        while (!pending.isEmpty()) {
            for (Flow exit : exits(pending.pop())) {
                for (int next : exit.products().keySet()) {
                    if (!reached.get(next) && !avoided.get(next)) {
                        reached.set(next);
                        pending.push(next);
                    }
                }
            }
        }
        return reached;
    }
}
