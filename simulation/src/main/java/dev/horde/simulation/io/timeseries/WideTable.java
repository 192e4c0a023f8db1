package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.RowFilter;
import dev.horde.simulation.io.ScalarNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table with its times across the columns and a row for each series, as the JHU time series and the World Bank have
 * them. The other columns hold the rows' labels.
 *
 * @param times the heading of each column of times, in a form that a column of times could have
 * @param timeHeading the heading that such a column would have
 */
record WideTable(HeadedTable table, Map<Integer, ScalarNode> times, ScalarNode timeHeading) {
    /** R turns the heading 1/22/20 into X1.22.20. */
    private static final Pattern R_HEADING = Pattern.compile("X(\\d[\\dW.]*)");

    /** The World Bank's DataBank writes a year as "1960 [YR1960]" or YR1960. */
    private static final Pattern DATABANK_YEAR = Pattern.compile("(?:\\d{4} \\[)?YR(\\d{4})]?");

    /** Returns nothing unless the first row that is as wide as the rows of values has times as its headings. */
    static Optional<WideTable> find(CsvTable csv, List<ScalarNode> names) {
        List<List<ScalarNode>> rows = csv.rows();
        int named = IntStream.range(0, rows.size())
                .filter(i -> rows.get(i).size() > 1
                        && names.stream().anyMatch(name -> HeadedTable.indexOf(rows.get(i), name.text()) >= 0))
                .findFirst()
                .orElse(rows.size());
        int width = named < rows.size()
                ? rows.get(named).size()
                : rows.stream().mapToInt(List::size).max().orElseThrow();
        return IntStream.range(0, Math.min(named, rows.size() - 1))
                .boxed()
                .filter(i -> rows.get(i).size() >= Math.max(2, width - 1)
                        && csv.headings(i).size() >= width)
                .findFirst()
                .flatMap(at -> below(csv, at, named));
    }

    private static Optional<WideTable> below(CsvTable csv, int at, int named) {
        List<ScalarNode> header = csv.headings(at);
        List<ScalarNode> plain = header.stream().map(WideTable::plainHeading).toList();
        ScalarNode last = plain.stream()
                .filter(cell -> cell.text().matches(".*\\d.*")
                        || CalendarText.part(CalendarField.MONTH, cell.text()).isPresent())
                .reduce((a, b) -> isTime(b) ? b : a)
                .orElse(plain.get(0));
        ScalarNode heading = new ScalarNode(
                plain.stream()
                        .filter(cell -> cell.text().length() == last.text().length())
                        .map(cell -> impliedHeading(header.get(0), cell))
                        .filter(implied -> !implied.isEmpty())
                        .reduce((a, b) -> b)
                        .orElse(""),
                header.get(0).span());
        Optional<TimeFormat> format = TimeFormat.of(heading, List.of(last)).map(WideTable::alike);
        Map<Integer, ScalarNode> times = new LinkedHashMap<>();
        for (int i = 0; i < plain.size() && format.isPresent(); i++) {
            if (TimeFormat.of(heading, List.of(plain.get(i)))
                    .map(WideTable::alike)
                    .equals(format)) {
                times.put(i, plain.get(i));
            }
        }
        // A row of numbers is a header only if it has a label's row below it, or its numbers are years.
        boolean isNamed = named < csv.rows().size();
        boolean isHeader = isNamed
                ? times.keySet().stream()
                        .map(column -> HeadedTable.cell(csv.rows().get(named), column))
                        .allMatch(cell -> CsvTable.isNumeric(cell) || HeadedTable.isMissing(cell))
                : !heading.isEmpty() || !format.equals(Optional.of(TimeFormat.NUMBER));
        boolean hasLabels = !isTime(plain.get(0)) || (isNamed && !format.equals(Optional.of(TimeFormat.NUMBER)));
        return times.size() >= 2 && isHeader && hasLabels
                ? Optional.of(new WideTable(HeadedTable.below(csv, at), times, heading))
                : Optional.empty();
    }

    /** One heading such as 2024-10 does not show whether it is a week or a month. */
    private static TimeFormat alike(TimeFormat format) {
        return format == TimeFormat.MONTH ? TimeFormat.WEEK : format;
    }

    private static boolean isTime(ScalarNode cell) {
        return TimeFormat.of(new ScalarNode(impliedHeading(cell, cell), cell.span()), List.of(cell))
                .isPresent();
    }

    private static ScalarNode plainHeading(ScalarNode cell) {
        Matcher fromR = R_HEADING.matcher(cell.text());
        Matcher year = DATABANK_YEAR.matcher(cell.text());
        if (fromR.matches()) {
            boolean isDecimal = fromR.group(1).matches("\\d{1,3}\\.\\d+");
            return new ScalarNode(isDecimal ? fromR.group(1) : fromR.group(1).replace('.', '/'), cell.span());
        }
        return year.matches() ? new ScalarNode(year.group(1), cell.span()) : cell;
    }

    /** Returns what the corner of the table, or the form of a time, says that the times are. */
    private static String impliedHeading(ScalarNode corner, ScalarNode time) {
        if (CalendarField.of(corner.text()).isPresent()) {
            return corner.text();
        }
        if (time.text().matches("(19|20)\\d{6}")) {
            return "date";
        }
        if (time.text().matches("(19|20)\\d{4}")) {
            return Integer.parseInt(time.text().substring(4)) > 12 ? "week" : "";
        }
        return Stream.of(CalendarField.YEAR, CalendarField.WEEK, CalendarField.MONTH, CalendarField.DAY)
                .filter(field -> field == CalendarField.YEAR || !CsvTable.isNumeric(time))
                .filter(field -> CalendarText.part(field, time.text()).isPresent())
                .findFirst()
                .map(CalendarField::label)
                .orElse("");
    }

    /** Returns the table with the times in its first column, and then a column for each name. */
    HeadedTable transpose(List<ScalarNode> names, RowFilter where, DiagnosticCollector diagnostics) {
        HeadedTable kept = table.where(where);
        // Once 'where' has left a single row, the series may have any name that is not another row's.
        boolean isChosen = names.size() == 1 && !where.isEmpty() && kept.rows().size() == 1;
        List<List<ScalarNode>> series = names.stream()
                .map(name -> isChosen
                                && table.rows().stream()
                                        .noneMatch(row -> labels(row).contains(name.text()))
                        ? kept.rows().get(0)
                        : row(kept, name, diagnostics))
                .toList();
        return new HeadedTable(
                Stream.concat(Stream.of(timeHeading), names.stream()).toList(),
                times.entrySet().stream()
                        .map(time -> Stream.concat(
                                        Stream.of(time.getValue()),
                                        series.stream().map(row -> HeadedTable.cell(row, time.getKey())))
                                .toList())
                        .toList());
    }

    private List<ScalarNode> row(HeadedTable kept, ScalarNode name, DiagnosticCollector diagnostics) {
        List<String> known = kept.rows().stream()
                .flatMap(row -> words(row).stream())
                .distinct()
                .toList();
        List<String> parts = List.of(name.text().split("\\s*[,/]\\s*"));
        List<List<ScalarNode>> found = Stream.<Predicate<List<String>>>of(
                        labels -> labels.contains(name.text()),
                        labels -> labels.stream().anyMatch(name.text()::equalsIgnoreCase),
                        labels -> parts.size() > 1 && labels.containsAll(parts))
                .map(test -> kept.filter(row -> test.test(labels(row))).rows())
                .filter(rows -> !rows.isEmpty())
                .findFirst()
                .orElseThrow(() -> HeadedTable.invalid(
                        name,
                        table.fileName() + " has its times across the columns, and no row has the label "
                                + name.describe(),
                        known.isEmpty() ? "add a column of labels" : NameSuggestions.suggest(name.text(), known)));
        if (found.size() == 1) {
            return found.get(0);
        }
        // A country's own row has no province, where those of its territories have one.
        List<List<ScalarNode>> bare =
                found.stream().filter(row -> words(row).size() == 1).toList();
        List<String> others = found.stream()
                .filter(row -> words(row).size() > 1)
                .map(row -> String.join("/", words(row)))
                .toList();
        if (bare.size() == 1) {
            diagnostics.note(table.fileName() + ":" + bare.get(0).get(0).span().line() + ": this row is taken for "
                    + name.describe() + ", since it has no other label; not added to it: "
                    + NameSuggestions.list(others));
            return bare.get(0);
        }
        HeadedTable matching = new HeadedTable(table.header(), found);
        throw HeadedTable.invalid(
                name,
                found.size() + " rows of " + table.fileName() + " have the label " + name.describe()
                        + (others.isEmpty() ? "" : ": " + NameSuggestions.list(others)),
                labelColumns().stream()
                        .filter(column -> !table.header().get(column).isEmpty()
                                && Set.copyOf(HeadedTable.texts(matching.column(column)))
                                                .size()
                                        > 1)
                        .findFirst()
                        .map(column -> "choose one with 'where: {"
                                + SeriesSplit.quoted(table.header().get(column).text()) + ": "
                                + SeriesSplit.quoted(
                                        matching.column(column).get(0).text())
                                + "}', or add a row with their sum")
                        .orElse("give them different labels, or keep one row with their sum"));
    }

    private List<Integer> labelColumns() {
        return IntStream.range(0, table.header().size())
                .boxed()
                .filter(column -> !times.containsKey(column))
                .toList();
    }

    private List<String> labels(List<ScalarNode> row) {
        return labelColumns().stream()
                .map(column -> HeadedTable.cell(row, column).text())
                .toList();
    }

    /** Returns a row's labels, without empty cells and numbers such as a latitude. */
    private List<String> words(List<ScalarNode> row) {
        return labelColumns().stream()
                .map(column -> HeadedTable.cell(row, column))
                .filter(cell -> !HeadedTable.isMissing(cell) && !CsvTable.isNumeric(cell))
                .map(ScalarNode::text)
                .toList();
    }
}
