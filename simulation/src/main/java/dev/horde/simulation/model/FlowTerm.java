package dev.horde.simulation.model;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Dimension;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Subscript;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A compartment on one side of a flow, with the number of its individuals that take part.
 *
 * @param subscripts for a family of compartments, which of its elements each element of the flow means
 */
public record FlowTerm(int compartment, Map<Dimension, Subscript> subscripts, double count) {
    /** For each element of the flow, the value of the compartment that it means. */
    public Expr gather(Expr compartmentValues) {
        return compartmentValues.at(subscripts);
    }

    /** For each element of the compartment, the sum of the values of the flow's elements that mean it. */
    public Expr scatter(Expr flowValues, List<Dimension> flowDimensions) {
        Map<Dimension, Subscript> inverse = new TreeMap<>();
        Expr selected = Expr.ONE;
        for (Map.Entry<Dimension, Subscript> entry : new TreeMap<>(subscripts).entrySet()) {
            Dimension along = entry.getValue().dimension();
            Subscript back = new Subscript(entry.getKey(), -entry.getValue().offset());
            Subscript required = along == null ? Subscript.fixedAt(0) : inverse.putIfAbsent(along, back);
            selected = required == null ? selected : selected.and(back.meets(required));
        }
        Expr summed = flowValues.sumOver(
                flowDimensions.stream().filter(d -> !inverse.containsKey(d)).toList());
        return selected.select(summed.at(inverse), Expr.ZERO);
    }

    /** For each element of the flow, whether both terms mean the same compartment. */
    Expr meets(FlowTerm other) {
        return compartment != other.compartment
                ? Expr.ZERO
                : new TreeMap<>(subscripts)
                        .entrySet().stream()
                                .map(entry ->
                                        entry.getValue().meets(requireNonNull(other.subscripts.get(entry.getKey()))))
                                .reduce(Expr.ONE, Expr::and);
    }

    /** The same term in another compartment with the same dimensions. */
    public FlowTerm in(int other) {
        return new FlowTerm(other, subscripts, count);
    }

    public FlowTerm withCount(double other) {
        return new FlowTerm(compartment, subscripts, other);
    }
}
