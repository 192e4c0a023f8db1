package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.SparsePattern;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** A number for each element of a family, in the order of its list. */
public record FamilyValues(Family family, double[] values) {
    /** A smaller table is stored in full, so that any of its elements can be set, swept or drawn. */
    private static final int MIN_SPARSE_SIZE = 1 << 16;

    /**
     * Reads one number for all groups, a list, a mapping by label or a {@link LongTable}. The family of the result is
     * sparse if the table is.
     */
    public static FamilyValues read(Family family, Node value, ToDoubleFunction<Node> number) {
        Optional<LongTable> found = LongTable.of(value, family.strata());
        if (found.isPresent() && isSparse(family, found.get())) {
            int[] sizes = family.strata().stream().mapToInt(Stratum::size).toArray();
            Domain rows = Domain.sparse(new SparsePattern(sizes, found.get().offsets()), family.dimensions());
            return new FamilyValues(
                    family.with(family.name(), rows), found.get().values());
        }
        InvalidInputException.throwIfAbove(
                family.domain().size(),
                Limits.ARRAY_ELEMENTS,
                "combinations of groups",
                value.span(),
                "use fewer groups, or a table with 'missing: 0'");
        double[] values = new double[family.size()];
        found.ifPresentOrElse(
                table -> {
                    Arrays.fill(values, table.missing().orElse(0));
                    for (int row = 0; row < table.offsets().length; row++) {
                        values[(int) table.offsets()[row]] = table.values()[row];
                    }
                },
                () -> fill(family.strata(), value, number, values, 0, values.length));
        return new FamilyValues(family, values);
    }

    private static boolean isSparse(Family family, LongTable table) {
        return family.strata().size() > 1
                && table.missing().orElse(1) == 0
                && family.domain().size() > MIN_SPARSE_SIZE;
    }

    private static void fill(
            List<Stratum> strata, Node value, ToDoubleFunction<Node> number, double[] into, int from, int count) {
        if (strata.isEmpty() || value instanceof ScalarNode) {
            Arrays.fill(into, from, from + count, number.applyAsDouble(value));
            return;
        }
        List<Node> parts = IndexedName.valuesByGroup(value, strata.get(0));
        int each = count / parts.size();
        for (int i = 0; i < parts.size(); i++) {
            fill(strata.subList(1, strata.size()), parts.get(i), number, into, from + i * each, each);
        }
    }
}
