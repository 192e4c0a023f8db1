package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.RowFilter;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.YamlReader;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the series y of a table. In the table's text, a tilde stands for a line break. */
record TableFixture(TimeSeriesTable table, ScalarNode name, List<String> notes) {
    static TableFixture read(String keys, String text) {
        return read(keys, text, "y");
    }

    static TableFixture read(String keys, String text, String series) {
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        MappingNode settings = YamlReader.read(new Source("keys", "{" + keys + "}"), diagnostics)
                .mapping("keys");
        ScalarNode name = new ScalarNode(series, settings.span());
        TimeSeriesTable table = new TimeSeriesTable(
                new Source("data.csv", text.replace('~', '\n')),
                List.of(name),
                RowFilter.read(settings),
                TimeOptions.read(settings),
                TimeSeriesTable.Placement.START,
                diagnostics);
        return new TableFixture(table, name, diagnostics.notes());
    }

    /** Returns the observations as "time=value", separated by spaces. */
    String observations() {
        return table.column(name).stream()
                .map(row -> NumberText.rounded(row.time(), 6) + "=" + NumberText.exact(row.value()))
                .collect(Collectors.joining(" "));
    }

    /** Returns all that a user would be told. */
    String said() {
        return Stream.of(List.of(table.describeTimes(0)), notes, table.warnings())
                .flatMap(List::stream)
                .collect(Collectors.joining("\n"));
    }
}
