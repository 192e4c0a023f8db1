package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import java.util.ArrayList;
import java.util.List;

/**
 * The keys with which a sweep names the values in a long table.
 *
 * @param by the heading of the labels of each index
 * @param value the heading of the numbers
 */
public record TableKeys(ScalarNode file, List<ScalarNode> by, ScalarNode value, RowFilter where) {
    /** Reads these four keys, and leaves any others to the caller. */
    public static TableKeys read(MappingNode keys) {
        List<ScalarNode> by = new ArrayList<>();
        for (Node heading : keys.find("by").map(Node::items).orElse(List.of())) {
            by.add(heading.scalar("the heading of a column"));
        }
        return new TableKeys(
                file(keys),
                List.copyOf(by),
                keys.require("value", "population").scalar("the heading of a column"),
                RowFilter.read(keys));
    }

    public static ScalarNode file(MappingNode keys) {
        return keys.require("file", "counties.csv").scalar("the path of a CSV file");
    }

    public TableRows open(Source source, DiagnosticCollector diagnostics) {
        return new TableRows(source, by, List.of(value), where, diagnostics);
    }
}
