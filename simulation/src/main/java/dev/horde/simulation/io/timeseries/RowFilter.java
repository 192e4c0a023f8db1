package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.List;
import java.util.Set;

/**
 * The key {@code where}, which keeps only the rows that have given values in given columns. Values are compared as
 * text, so 06 is not 6. A list allows any of its values.
 */
public record RowFilter(MappingNode conditions) {
    /** Reads the key {@code where} of a mapping. Without that key, all rows are kept. */
    public static RowFilter read(MappingNode keys) {
        MappingNode conditions = keys.section("where");
        conditions.entries().forEach(RowFilter::allowed);
        return new RowFilter(conditions);
    }

    boolean isEmpty() {
        return conditions.entries().isEmpty();
    }

    boolean tests(HeadedTable table, int column) {
        return conditions.entries().stream().anyMatch(entry -> table.requireColumn(entry.key()) == column);
    }

    /** Throws if a value is in no row, since that is most likely a misspelling. */
    HeadedTable apply(HeadedTable table) {
        HeadedTable kept = table;
        for (MappingNode.Entry entry : conditions.entries()) {
            int column = table.requireColumn(entry.key());
            List<String> present =
                    HeadedTable.texts(kept.column(column)).stream().distinct().toList();
            for (ScalarNode value : allowed(entry)) {
                if (!present.contains(value.text())) {
                    throw HeadedTable.invalid(
                            value,
                            "no row of " + table.fileName()
                                    + (kept.rows().size() < table.rows().size()
                                            ? " that meets the conditions before"
                                            : "")
                                    + " has " + value.describe() + " under " + table.describe(column),
                            present.isEmpty() ? "choose another file" : NameSuggestions.suggest(value.text(), present));
                }
            }
            Set<String> wanted = Set.copyOf(HeadedTable.texts(allowed(entry)));
            kept = kept.filter(
                    row -> wanted.contains(HeadedTable.cell(row, column).text()));
        }
        return kept;
    }

    private static List<ScalarNode> allowed(MappingNode.Entry entry) {
        List<Node> values = entry.value().items().isEmpty()
                ? List.of(entry.value())
                : entry.value().items();
        return values.stream()
                .map(value -> value instanceof ScalarNode text ? text : value.scalar("the text of a cell"))
                .toList();
    }
}
