package dev.horde.output.score;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.ScalarNode;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;

/** The options {@code --where} and {@code --exclude}. Each applies to every table that has its column. */
final class RowSelection {
    private record Key(String column, boolean keeps) {}

    /** The values that the options list for a column, and the values that the tables have there. */
    private record Condition(ScalarNode option, Set<String> values, Set<String> seen) {}

    private final Map<Key, Condition> conditions = new LinkedHashMap<>();
    private final Set<String> seenColumns = new TreeSet<>();

    RowSelection(List<ScalarNode> kept, List<ScalarNode> excluded) {
        kept.forEach(option -> add(option, true));
        excluded.forEach(option -> add(option, false));
    }

    private void add(ScalarNode option, boolean keeps) {
        String[] parts = option.text().split("=", 2);
        if (parts.length < 2 || parts[0].isBlank()) {
            throw option.unexpected("a column with its values, such as location=US");
        }
        Condition condition = conditions.computeIfAbsent(
                new Key(parts[0].strip().toLowerCase(Locale.ROOT), keeps),
                key -> new Condition(option, new LinkedHashSet<>(), new TreeSet<>()));
        for (String value : parts[1].split(",", -1)) {
            condition.values.add(value.strip().equals("NA") ? "" : value.strip());
        }
    }

    /** Returns the test of whether a table's current row is used. */
    BooleanSupplier on(InputTable table) {
        List<String> names = table.names();
        seenColumns.addAll(names);
        return () -> {
            boolean isUsed = true;
            for (Map.Entry<Key, Condition> entry : conditions.entrySet()) {
                int column = names.indexOf(entry.getKey().column);
                if (column >= 0) {
                    String label = table.label(column);
                    entry.getValue().seen.add(label);
                    isUsed &= entry.getValue().values.contains(label) == entry.getKey().keeps;
                }
            }
            return isUsed;
        };
    }

    /** Reports a column or a value that no table had, once all are read. It is most likely misspelt. */
    void checkUsed(DiagnosticCollector diagnostics) {
        conditions.forEach((key, condition) -> {
            if (!seenColumns.contains(key.column)) {
                throw condition.option.invalid(
                        "neither the forecasts nor the data have a column '" + key.column + "'",
                        NameSuggestions.suggest(key.column, seenColumns));
            }
            for (String value : condition.values) {
                if (condition.seen.contains(value)) {
                    continue;
                }
                String cause = "no row has '" + value + "' under '" + key.column + "'";
                if (key.keeps) {
                    throw condition.option.invalid(cause, NameSuggestions.suggest(value, condition.seen));
                }
                diagnostics.warn("--exclude leaves nothing out for this value: " + cause + ".");
            }
        });
    }
}
