package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import java.util.Map;
import java.util.TreeMap;

/**
 * A flow, or reaction, which turns reactants into products at a rate. Each side maps a compartment's index to its
 * stoichiometric coefficient.
 */
public record Flow(String name, Map<Integer, Double> reactants, Map<Integer, Double> products, Expr rate, Span span) {
    /** Returns the net change of each compartment that changes, in order of index. */
    public Map<Integer, Double> netChanges() {
        Map<Integer, Double> net = new TreeMap<>(products);
        reactants.forEach((compartment, amount) -> net.merge(compartment, -amount, Double::sum));
        net.values().removeIf(change -> change == 0);
        return net;
    }

    public Flow withRate(Expr other) {
        return new Flow(name, reactants, products, other, span);
    }
}
