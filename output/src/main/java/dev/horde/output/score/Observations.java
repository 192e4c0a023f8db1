package dev.horde.output.score;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.Labels;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.timeseries.DateParser;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** The observed values, by date and by the labels of the task columns that the data have. */
final class Observations {
    private record Key(LocalDate date, List<String> labels) {}

    private record Row(String date, List<String> labels, double value, Span span) {}

    private final DataColumns columns;
    private final String description;
    private final Map<Key, Row> rows = new HashMap<>();

    /** For a key with different values, the first row that disagrees. It matters only if a forecast has that key. */
    private final Map<Key, Row> conflicts = new HashMap<>();

    private final List<String> otherColumns = new ArrayList<>();

    private Observations(InputTable table, List<Forecast> forecasts, ScoreOptions options, RowSelection selection) {
        columns = DataColumns.find(table, forecasts, options);
        description = columns.describe(table.header());
        List<String> names = table.names();
        for (int i = 0; i < names.size(); i++) {
            if (i != columns.date() && i != columns.value() && !columns.joined().containsValue(i)) {
                otherColumns.add(names.get(i));
            }
        }
        readRows(table, selection.on(table));
    }

    static Observations read(
            List<Forecast> forecasts, ScoreOptions options, RowSelection selection, DiagnosticCollector diagnostics) {
        List<String> valueNames =
                options.valueColumn().map(name -> List.of(name.text())).orElse(DataColumns.VALUE_NAMES);
        try (InputTable table = InputTable.open(options.data(), valueNames, diagnostics)) {
            Observations observations = new Observations(table, forecasts, options, selection);
            observations.requireSameSpelling(forecasts);
            return observations;
        }
    }

    private void readRows(InputTable table, BooleanSupplier isUsed) {
        int typeColumn = table.header().indexOf("output_type");
        Map<String, ScalarNode> dateCells = new LinkedHashMap<>();
        List<Row> all = new ArrayList<>();
        while (table.next()) {
            // In a hub's oracle output, the rows of these types hold probabilities and not what was observed.
            boolean isProbability = typeColumn >= 0 && List.of("pmf", "cdf").contains(table.label(typeColumn));
            if (isUsed.getAsBoolean()
                    && !isProbability
                    && !table.label(columns.date()).isEmpty()) {
                ScalarNode date = table.cell(columns.date());
                dateCells.putIfAbsent(date.text(), date);
                List<String> labels =
                        columns.joined().values().stream().map(table::label).toList();
                all.add(new Row(date.text(), labels, table.number(columns.value()), table.span()));
            }
        }
        if (all.isEmpty()) {
            return;
        }
        List<ScalarNode> cells = List.copyOf(dateCells.values());
        List<LocalDate> parsed = DateParser.read(cells, Optional.empty());
        Map<String, LocalDate> dates = new HashMap<>();
        for (int i = 0; i < cells.size(); i++) {
            dates.put(cells.get(i).text(), parsed.get(i));
        }
        for (Row row : all) {
            Key key = new Key(requireNonNull(dates.get(row.date)), row.labels);
            Row first = rows.putIfAbsent(key, row);
            if (first != null && Double.compare(first.value, row.value) != 0) {
                conflicts.putIfAbsent(key, row);
            }
        }
    }

    /** A spreadsheet turns 06 into 6. Those locations would silently go unscored, while 10 and above would match. */
    private void requireSameSpelling(List<Forecast> forecasts) {
        List<String> joined = List.copyOf(columns.joined().keySet());
        for (int i = 0; i < joined.size(); i++) {
            String column = joined.get(i);
            Set<String> exact = new HashSet<>();
            Map<String, Row> similar = new HashMap<>();
            for (Row row : rows.values()) {
                if (exact.add(row.labels.get(i))) {
                    similar.put(Labels.withoutLeadingZeros(row.labels.get(i)), row);
                }
            }
            Set<String> wanted =
                    forecasts.stream().map(forecast -> forecast.label(column)).collect(Collectors.toSet());
            for (String label : wanted.stream().sorted().toList()) {
                Row row = similar.get(Labels.withoutLeadingZeros(label));
                if (!exact.contains(label) && row != null && !wanted.contains(row.labels.get(i))) {
                    throw new InvalidInputException(
                            ErrorCode.TABLE,
                            row.span,
                            "the data have " + column + " '" + row.labels.get(i) + "' where the forecasts have '"
                                    + label + "'",
                            "labels are compared as text, so spell them alike; a spreadsheet may have changed them");
                }
            }
        }
    }

    /** Says which columns were matched, as a sentence. */
    String description() {
        return description;
    }

    /** Says which dates the data have, as a clause. */
    String range() {
        List<LocalDate> dates = rows.keySet().stream().map(Key::date).toList();
        return dates.isEmpty()
                ? "no row of the data is left"
                : "the data are from " + Collections.min(dates) + " to " + Collections.max(dates);
    }

    /** Returns what was observed for a forecast's task, or NaN if the data do not say. */
    double valueFor(Forecast forecast) {
        Key key = new Key(
                forecast.date(),
                columns.joined().keySet().stream().map(forecast::label).toList());
        Row row = rows.get(key);
        if (row == null) {
            return Double.NaN;
        }
        Row other = conflicts.get(key);
        if (other != null) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    other.span,
                    "the data have both " + text(row.value) + " and " + text(other.value) + " for "
                            + Forecast.describe(forecast.task()),
                    otherColumns.isEmpty()
                            ? "remove one of the rows"
                            : "choose rows with --where, or match a column with --join; the other columns are "
                                    + String.join(", ", otherColumns));
        }
        return row.value;
    }

    private static String text(double value) {
        return Double.isNaN(value) ? "NA" : NumberText.exact(value);
    }
}
