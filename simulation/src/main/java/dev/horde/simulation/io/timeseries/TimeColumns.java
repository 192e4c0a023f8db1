package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The columns of a table that hold its times: one for the whole time, or a year with a week, a month or a day.
 *
 * @param indices the column of each field
 */
record TimeColumns(Map<CalendarField, Integer> indices) {
    /** The sets of columns that together give a time, each from its largest field to its smallest. */
    static final List<List<CalendarField>> COMBINATIONS = List.of(
            List.of(CalendarField.YEAR, CalendarField.MONTH, CalendarField.DAY),
            List.of(CalendarField.YEAR, CalendarField.WEEK, CalendarField.DAY),
            List.of(CalendarField.YEAR, CalendarField.DAY),
            List.of(CalendarField.YEAR, CalendarField.WEEK),
            List.of(CalendarField.YEAR, CalendarField.MONTH));

    static TimeColumns single(int column) {
        return new TimeColumns(Map.of(CalendarField.TIME, column));
    }

    /** Checks the value of the key {@code time}, as far as that is possible without the table. */
    static void checkNames(Node names) {
        if (names instanceof MappingNode byField) {
            byField.requireKnownKeys("the time columns", List.of("year", "month", "week", "day"));
            byField.entries().forEach(entry -> entry.value().scalar("a column's heading"));
        } else {
            names.items().forEach(name -> name.scalar("a column's heading"));
        }
    }

    /** Returns the columns that the key {@code time} names. */
    static TimeColumns named(Node names, HeadedTable table) {
        Function<Node, Integer> column = name -> table.requireColumn(name.scalar("a column's heading"));
        Map<CalendarField, Integer> indices = new EnumMap<>(CalendarField.class);
        int count;
        if (names instanceof MappingNode byField) {
            count = byField.entries().size();
            byField.entries()
                    .forEach(entry -> indices.put(
                            entry.key().oneOf("a part of a date", CalendarField.values()),
                            column.apply(entry.value())));
        } else {
            count = names.items().size();
            if (count == 1) {
                return single(column.apply(names.items().get(0)));
            }
            names.items().stream()
                    .map(column)
                    .forEach(index -> fieldOf(table, index).ifPresent(field -> indices.put(field, index)));
        }
        if (indices.size() < count
                || COMBINATIONS.stream().noneMatch(fields -> Set.copyOf(fields).equals(indices.keySet()))) {
            throw names.invalid(
                    "these columns are not recognised as a year with a week, a month or a day",
                    "say which is which, as in 'time: {year: Y, week: W}' or 'time: {year: Y, month: M, day: D}'");
        }
        return new TimeColumns(indices);
    }

    private static Optional<CalendarField> fieldOf(HeadedTable table, int column) {
        String heading = table.header().get(column).text();
        if (CalendarText.part(CalendarField.YEAR, table.column(column).get(0).text())
                .isPresent()) {
            return Optional.of(CalendarField.YEAR);
        }
        return Stream.of(CalendarField.DAY, CalendarField.WEEK, CalendarField.MONTH)
                .filter(field -> field.isMentionedIn(heading)
                        || heading.equalsIgnoreCase(field.label().substring(0, 1)))
                .findFirst();
    }

    boolean has(CalendarField field) {
        return indices.containsKey(field);
    }

    int index(CalendarField field) {
        return Objects.requireNonNull(indices.get(field));
    }

    /** The fields, from the largest to the smallest. */
    List<CalendarField> fields() {
        return Stream.of(
                        CalendarField.TIME,
                        CalendarField.YEAR,
                        CalendarField.MONTH,
                        CalendarField.WEEK,
                        CalendarField.DAY)
                .filter(this::has)
                .toList();
    }

    CalendarField finest() {
        return fields().get(indices.size() - 1);
    }

    /** Counts the years, or months of a year, within which the finest field is numbered. */
    long cycles(HeadedTable table) {
        return table.rows().stream()
                .flatMap(row -> numbers(row).stream())
                .map(time -> time.subList(0, time.size() - 1))
                .distinct()
                .count();
    }

    /** Returns the key that names these columns, for a message. */
    String asKey(HeadedTable table) {
        return fields().stream()
                .map(field ->
                        SeriesSplit.quoted(table.header().get(index(field)).text()))
                .collect(Collectors.joining(", ", "'time: [", "]'"));
    }

    List<ScalarNode> cells(List<ScalarNode> row) {
        return fields().stream()
                .map(field -> HeadedTable.cell(row, index(field)))
                .toList();
    }

    /** Returns the numbers of a row's fields, from the largest to the smallest, if all of them can be read. */
    Optional<List<Integer>> numbers(List<ScalarNode> row) {
        return Optional.of(fields().stream()
                        .flatMap(field -> CalendarText.part(
                                field, HeadedTable.cell(row, index(field)).text())
                                .stream())
                        .toList())
                .filter(time -> time.size() == indices.size());
    }

    /** Returns a row's time as the file writes it. */
    String text(List<ScalarNode> row) {
        List<String> parts = HeadedTable.texts(cells(row));
        return has(CalendarField.TIME)
                ? parts.get(0)
                : parts.get(0)
                        + IntStream.range(1, parts.size())
                                .mapToObj(i -> " " + fields().get(i).label() + " " + parts.get(i))
                                .collect(Collectors.joining());
    }

    String describe(HeadedTable table) {
        List<String> names =
                fields().stream().map(field -> table.describe(index(field))).toList();
        int last = names.size() - 1;
        if (last > 0) {
            return "the columns " + String.join(", ", names.subList(0, last)) + " and " + names.get(last);
        }
        return table.header().get(index(CalendarField.TIME)).isEmpty() ? names.get(0) : "the column " + names.get(0);
    }
}
