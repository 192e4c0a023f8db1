package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import java.util.Map;
import java.util.TreeMap;

/** Turns what it takes into what it gives, at its rate. Both sides map a compartment's position to an amount. */
public record Flow(String name, Map<Integer, Double> takes, Map<Integer, Double> gives, Expr rate, Span span) {
    /** The net change of each compartment that changes, in order of position. */
    public Map<Integer, Double> changes() {
        Map<Integer, Double> net = new TreeMap<>(gives);
        takes.forEach((compartment, amount) -> net.merge(compartment, -amount, Double::sum));
        net.values().removeIf(change -> change == 0);
        return net;
    }

    public Flow withRate(Expr other) {
        return new Flow(name, takes, gives, other, span);
    }
}
