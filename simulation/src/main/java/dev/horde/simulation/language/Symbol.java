package dev.horde.simulation.language;

import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * A declared name. It has one value or, if it has indices, one for each element of its family.
 *
 * @param values the value of an element, by its place in the family's list. Where families are kept as arrays, only a
 *     parameter has these
 * @param array the value of the whole family, where families are kept as arrays
 */
public record Symbol(
        Role role, IndexedName indexedName, Family family, IntFunction<Expr> values, Supplier<Expr> array) {
    public enum Role {
        COMPARTMENT,
        PARAMETER,
        INPUT,
        DEFINITION,
        FLOW,
        OBSERVATION,
        OUTPUT,
        METRIC;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static Symbol expanded(Role role, IndexedName indexedName, IntFunction<Expr> values) {
        return new Symbol(role, indexedName, indexedName.family(), values, () -> values.apply(0));
    }

    static Symbol ofArray(Role role, IndexedName indexedName, Supplier<Expr> array) {
        return new Symbol(role, indexedName, indexedName.family(), element -> array.get(), array);
    }

    public List<String> names() {
        return family.names();
    }
}
