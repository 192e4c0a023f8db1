package dev.horde.simulation.language;

import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A declared name. It has one value or, if it has indices, one element for each combination of groups, with the last
 * index varying fastest.
 */
public record Symbol(Role role, IndexedName indexedName, List<String> names, IntFunction<Expr> values) {
    public enum Role {
        COMPARTMENT,
        PARAMETER,
        DEFINITION,
        FLOW,
        OUTPUT,
        METRIC;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Expr total() {
        return Expr.sum(IntStream.range(0, names.size()).mapToObj(values).toList());
    }
}
