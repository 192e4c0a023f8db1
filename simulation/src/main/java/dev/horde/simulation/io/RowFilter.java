package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import java.util.ArrayList;
import java.util.List;

/**
 * The key {@code where}, which keeps only the rows that have given values in given columns. Values are compared as
 * text, so 06 is not 6. A list allows any of its values.
 */
public record RowFilter(MappingNode conditions) {
    /** Reads the key {@code where} of a mapping. Without that key, all rows are kept. */
    public static RowFilter read(MappingNode keys) {
        MappingNode conditions = keys.section("where");
        for (MappingNode.Entry condition : conditions.entries()) {
            allowed(condition);
        }
        return new RowFilter(conditions);
    }

    public boolean isEmpty() {
        return conditions.entries().isEmpty();
    }

    public boolean tests(TableHeader header, int column) {
        return conditions.entries().stream().anyMatch(entry -> header.requireColumn(entry.key()) == column);
    }

    /** Returns the values that a condition allows. */
    public static List<ScalarNode> allowed(MappingNode.Entry condition) {
        List<Node> items = condition.value().items();
        List<ScalarNode> values = new ArrayList<>();
        for (Node value : items.isEmpty() ? List.of(condition.value()) : items) {
            values.add(value instanceof ScalarNode text ? text : value.scalar("the text of a cell"));
        }
        return values;
    }

    /**
     * Returns the error for a value that is in no row, which is most likely a misspelling.
     *
     * @param present the values that the column has in the rows that meet the conditions before
     * @param isNarrowed whether those conditions left out any row
     */
    public static InvalidInputException inNoRow(
            ScalarNode value, TableHeader header, int column, List<String> present, boolean isNarrowed) {
        return new InvalidInputException(
                ErrorCode.TABLE,
                value.span(),
                "no row of " + header.fileName() + (isNarrowed ? " that meets the conditions before" : "") + " has "
                        + value.describe() + " under " + header.describe(column),
                present.isEmpty() ? "choose another file" : NameSuggestions.suggest(value.text(), present));
    }
}
