package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Selects elements of a parameter that is a sparse table. Only the table's rows can be given other values. */
final class SparseSelection {
    private static final String HINT =
            "name one of its rows; to scale it, multiply it by another parameter; under 'set' or 'cases', you can"
                    + " also give it 0, or a table with the same rows";

    private SparseSelection() {}

    /** Returns the selected elements, whose offsets are their rows. */
    static List<IndexedName.Element> elements(IndexedName key, Family family, Node value) {
        if (value instanceof ScalarNode text
                && NumberReader.literal(text).filter(number -> number.is(0)).isPresent()) {
            List<String> names = family.names();
            return IntStream.range(0, family.size())
                    .filter(row -> isSelected(key, family.domain().pattern().offset(row)))
                    .mapToObj(row -> new IndexedName.Element(names.get(row), row, value, Map.of()))
                    .toList();
        }
        if (key.freeDimensions().isEmpty()) {
            int row = family.indexOf(key.indices().stream()
                    .map(index -> index.fixedPosition().getAsInt())
                    .toList());
            if (row < 0) {
                throw key.key()
                        .invalid(
                                "the table of '" + family.name() + "' has no row for "
                                        + key.key().text(),
                                "add a row for it, which may have the value 0");
            }
            return List.of(new IndexedName.Element(family.names().get(row), row, value, Map.of()));
        }
        if (key.freeDimensions().size() < family.strata().size() || !LongTable.isInlined(value)) {
            throw key.key()
                    .invalid(
                            "'" + family.name()
                                    + "' is a sparse table, so this would leave out the combinations that it has no row for",
                            HINT);
        }
        LongTable table = LongTable.of(value, family.strata()).orElseThrow();
        if (table.missing().orElse(0) != 0
                || IntStream.range(0, table.offsets().length)
                        .anyMatch(row -> table.values()[row] != 0 && family.indexAt(table.offsets()[row]) < 0)) {
            throw value.invalid(
                    "this table has combinations that the model's table of '" + family.name() + "' has no row for",
                    "add those rows to the model's table, with the value 0");
        }
        List<String> names = family.names();
        return IntStream.range(0, family.size())
                .mapToObj(row -> new IndexedName.Element(
                        names.get(row),
                        row,
                        new ScalarNode(
                                NumberText.exact(
                                        table.value(family.domain().pattern().offset(row))),
                                value.span()),
                        Map.of()))
                .toList();
    }

    /** Whether the combination at this row-major offset has the groups that the key names. */
    private static boolean isSelected(IndexedName key, long offset) {
        long rest = offset;
        for (int i = key.indices().size() - 1; i >= 0; i--) {
            IndexedName.Index index = key.indices().get(i);
            int position = (int) (rest % index.stratum().size());
            if (index.fixedPosition().orElse(position) != position) {
                return false;
            }
            rest /= index.stratum().size();
        }
        return true;
    }
}
