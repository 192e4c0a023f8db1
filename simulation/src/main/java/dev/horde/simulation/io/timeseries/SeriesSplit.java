package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.ScalarNode;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns, such as a state or an age group, that tell apart the series in the rows of a table. */
record SeriesSplit(HeadedTable table, TimeColumns time, List<Integer> columns) {
    private static final int MAX_LISTED = 6;
    private static final Pattern PART_OF_A_YEAR = Pattern.compile(
            "(?i)q|qtr|quarter|quartal|trimest(er|re)|semest(er|re)|half|bi[-_ ]?week|fortnight|dekad|period");

    /**
     * Returns the columns that explain why times are repeated, or else one whose labels take turns.
     *
     * @param inOrder the table's rows in order of time
     */
    static Optional<SeriesSplit> find(
            HeadedTable table, HeadedTable inOrder, TimeColumns time, List<Integer> observed) {
        List<Integer> others = IntStream.range(0, table.header().size())
                .boxed()
                .filter(column -> !observed.contains(column) && !time.indices().containsValue(column))
                .toList();
        SeriesSplit split = new SeriesSplit(table, time, List.of());
        long rows = table.rows().size();
        for (long distinct = split.distinctRows(); distinct < rows; ) {
            SeriesSplit current = split;
            long before = distinct;
            long repeats = current.mostRepeats();
            // A label has about as many values as there are rows at one time, where a measurement has many more.
            Optional<SeriesSplit> next = others.stream()
                    .filter(column -> current.values(column).size() <= 2 * repeats || current.isPartOfTheTime(column))
                    .sorted(Comparator.comparing(column -> !current.isText(column)))
                    .map(current::with)
                    .filter(wider -> wider.isText() ? wider.distinctRows() > before : wider.distinctRows() == rows)
                    .findFirst();
            if (next.isEmpty()) {
                break;
            }
            split = next.get();
            distinct = split.distinctRows();
        }
        return Optional.of(split.withoutRedundantColumns())
                .filter(found -> !found.columns.isEmpty())
                .or(() -> others.stream()
                        .filter(column -> InterleavedLabels.areIn(inOrder.column(column)))
                        .findFirst()
                        .map(column -> new SeriesSplit(table, time, List.of(column))));
    }

    /** Returns the labels of the series that a row belongs to. */
    List<String> series(List<ScalarNode> row) {
        return columns.stream()
                .map(column -> HeadedTable.cell(row, column).text())
                .toList();
    }

    /** Whether the column that was found last has words in it. */
    private boolean isText() {
        return isText(columns.get(columns.size() - 1));
    }

    /** Says that the rows are not told apart, and what to do about it. */
    Stream<String> warnings() {
        SeriesSplit labels = new SeriesSplit(
                table,
                time,
                columns.stream().filter(column -> !isPartOfTheTime(column)).toList());
        return Stream.concat(
                columns.stream()
                        .filter(this::isPartOfTheTime)
                        .map(column -> "the time is taken from " + time.describe(table)
                                + " alone, so rows that differ in "
                                + table.describe(column)
                                + " are taken as repeats at one time; if that is a part of the time,"
                                + " add a column of dates, or of numbers in the model's unit, and name it with 'time'"),
                labels.columns.isEmpty()
                        ? Stream.empty()
                        : Stream.of(labels.describe() + labels.consequence() + labels.hint()));
    }

    private boolean isPartOfTheTime(int column) {
        String heading = table.header().get(column).text();
        return PART_OF_A_YEAR.matcher(heading).matches()
                || CalendarField.of(heading)
                        .filter(field -> field != CalendarField.TIME && field != CalendarField.YEAR)
                        .isPresent();
    }

    private String describe() {
        return (columns.size() == 1 ? "the column " : "the columns ")
                + columns.stream().map(this::withValues).collect(Collectors.joining(" and "))
                + (sharesNoTime() ? " may split" : columns.size() == 1 ? " splits" : " split") + " the rows into "
                + NumberText.grouped((double)
                        table.rows().stream().map(this::series).distinct().count()) + " series";
    }

    private String consequence() {
        return sharesNoTime()
                ? ", since its labels take turns; all rows are fitted as one, but a row's previous row is that of its"
                        + " label; if the labels only flag rows, remove the column, or else "
                : ", but they are all taken as repeats of one; ";
    }

    private boolean sharesNoTime() {
        return mostRepeats() == 1;
    }

    private String hint() {
        if (columns.stream().anyMatch(column -> table.header().get(column).isEmpty())) {
            return "give each column a heading, and choose one series with 'where'";
        }
        return "choose one with 'where: {"
                + columns.stream()
                        .map(column -> quoted(table.header().get(column).text()) + ": "
                                + quoted(HeadedTable.cell(table.rows().get(0), column)
                                        .text()))
                        .collect(Collectors.joining(", "))
                + "}'";
    }

    /** Puts a text in quotes if YAML needs them. */
    static String quoted(String text) {
        return text.matches("[\\p{L}\\d][\\p{L}\\d _./+-]*") ? text : '"' + text.replaceAll("[\"\\\\]", "\\\\$0") + '"';
    }

    /** Lists a column's values, and any other columns of words that say the same, such as a name beside a code. */
    private String withValues(int column) {
        List<String> values = values(column);
        List<String> equivalent = IntStream.range(0, table.header().size())
                .filter(other ->
                        other != column && isText(other) && values(other).size() == values.size())
                .filter(other -> table.rows().stream()
                                .map(new SeriesSplit(table, time, List.of(column, other))::series)
                                .distinct()
                                .count()
                        == values.size())
                .mapToObj(table::describe)
                .toList();
        return table.describe(column) + " ("
                + values.stream()
                        .limit(MAX_LISTED)
                        .map(value -> value.isEmpty() ? "\"\"" : value)
                        .collect(Collectors.joining(", "))
                + (values.size() > MAX_LISTED ? ", ..." : "")
                + (equivalent.isEmpty() ? "" : "; likewise " + String.join(", ", equivalent)) + ")";
    }

    /** Drops a column, such as a continent, whose groups another column divides further. */
    private SeriesSplit withoutRedundantColumns() {
        SeriesSplit split = this;
        for (Integer column : columns) {
            SeriesSplit narrower = new SeriesSplit(
                    table,
                    time,
                    split.columns.stream()
                            .filter(other -> !other.equals(column))
                            .toList());
            split = narrower.distinctRows() == split.distinctRows() ? narrower : split;
        }
        return split;
    }

    private SeriesSplit with(int column) {
        return new SeriesSplit(
                table, time, Stream.concat(columns.stream(), Stream.of(column)).toList());
    }

    private Map<List<Object>, Long> rowsByKey() {
        return table.rows().stream()
                .collect(Collectors.groupingBy(row -> List.of(time.text(row), series(row)), Collectors.counting()));
    }

    private long distinctRows() {
        return rowsByKey().size();
    }

    private long mostRepeats() {
        return Collections.max(
                new SeriesSplit(table, time, List.of()).rowsByKey().values());
    }

    private List<String> values(int column) {
        return HeadedTable.texts(table.column(column)).stream().distinct().toList();
    }

    private boolean isText(int column) {
        return table.rows().stream()
                .map(row -> HeadedTable.cell(row, column))
                .anyMatch(cell -> !CsvTable.isNumeric(cell) && !HeadedTable.isMissing(cell));
    }
}
