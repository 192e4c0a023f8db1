package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Stratum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Reads a design, a list or a matrix of parameter values from a CSV file, and returns the tree that it would have if it
 * were written in the sweep file.
 */
final class ParameterTableReader {
    private ParameterTableReader() {}

    /**
     * Reads a design as columns, whose headings name parameters. Any rows above the headings are skipped as a title.
     */
    static MappingNode design(CsvTable written, MappingNode parameters) {
        Set<String> known = parameters.entries().stream()
                .map(entry -> IndexedName.nameOf(entry.key()))
                .collect(Collectors.toSet());
        CsvTable table = written.rows().stream().anyMatch(row -> known.contains(IndexedName.nameOf(row.get(0))))
                ? written
                : written.splitAtSpaces().orElse(written);
        List<List<ScalarNode>> rows = table.rows();
        int data = (int) rows.stream()
                .takeWhile(row ->
                        !row.stream().allMatch(cell -> cell.isEmpty() || CsvTable.isNumeric(cell) || isDate(cell)))
                .count();
        Predicate<List<ScalarNode>> allKnown =
                row -> row.stream().allMatch(cell -> cell.isEmpty() || known.contains(IndexedName.nameOf(cell)));
        int at = IntStream.range(0, data)
                .filter(i -> allKnown.test(rows.get(i)))
                .reduce((a, b) -> b)
                .orElse(data - 1);
        if (at < 0 || at == rows.size() - 1) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    rows.get(Math.max(0, at)).get(0).span(),
                    at < 0 ? "the table has no header" : "the table has no rows of numbers",
                    "put the parameters' names in one row, and each scenario in a row below");
        }
        List<ScalarNode> header = table.headings(at);
        List<List<ScalarNode>> body = rows.subList(at + 1, rows.size());
        for (List<ScalarNode> row : body) {
            requireWidth(row, header.size());
        }
        Map<String, MappingNode.Entry> columns = new LinkedHashMap<>();
        for (int i = 0; i < header.size(); i++) {
            ScalarNode name = header.get(i);
            int column = i;
            // R and pandas number the rows in a first column without a heading.
            if (name.isEmpty()
                    && (i == 0 || body.stream().allMatch(row -> row.get(column).isEmpty()))) {
                continue;
            }
            List<ScalarNode> cells = body.stream().map(row -> row.get(column)).toList();
            Node values = cells.stream().allMatch(ParameterTableReader::isDate)
                    ? new SequenceNode(List.copyOf(cells), name.span())
                    : numbers(table, cells);
            if (columns.put(name.text(), new MappingNode.Entry(name, values)) != null) {
                throw new InvalidInputException(
                        ErrorCode.REPEATED_KEY,
                        name.span(),
                        "the column " + name.describe() + " is given twice",
                        "remove one of them");
            }
        }
        return new MappingNode(List.copyOf(columns.values()), header.get(0).span());
    }

    /** Reads a value for each group, or for each pair of groups. */
    static Node byGroup(CsvTable table, IndexedName indexedName, ScalarNode path, DiagnosticCollector diagnostics) {
        List<Stratum> strata = indexedName.freeDimensions();
        if (strata.isEmpty() || strata.size() > 2) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    path.span(),
                    "a table gives values for one index or two, but '"
                            + indexedName.key().text() + "' has " + strata.size(),
                    strata.isEmpty()
                            ? "declare it as in 'N[age]' or 'C[age, age]'"
                            : "use a long table, as in '{file: F, by: [age, sex, town], value: V}'");
        }
        return strata.size() == 1
                ? list(
                        oneColumnOrSeveral(table, strata.get(0), indexedName.name(), diagnostics),
                        strata.get(0),
                        indexedName.name(),
                        diagnostics)
                : matrix(
                        strata.get(1).size() > 1 ? table.splitAtSpaces().orElse(table) : table,
                        strata.get(0),
                        strata.get(1),
                        diagnostics);
    }

    private static Node list(CsvTable table, Stratum stratum, String name, DiagnosticCollector diagnostics) {
        int size = stratum.size();
        List<List<ScalarNode>> rows = table.rows();
        int first = firstDataRow(rows, 1);
        List<List<ScalarNode>> body = body(rows, first);
        List<ScalarNode> last = body.get(body.size() - 1);
        if (size > 1
                && last.size() == size
                && (body.size() == 1 || (body.size() == 2 && isHeader(body.get(0), stratum)))) {
            List<ScalarNode> labels = body.size() == 2
                    ? body.get(0)
                    : first > 0 && rows.get(first - 1).size() == size ? rows.get(first - 1) : List.of();
            return orderByLabels(labels, numbers(table, last).items(), stratum, diagnostics);
        }
        List<ScalarNode> header = first > 0 ? table.headings(first - 1) : List.of();
        requireRows(body, stratum, body.get(0).size());
        return column(table, header.size() == last.size() ? header : List.of(), body, stratum, name, diagnostics);
    }

    /** Reads a list with a row for each group. The header is empty if the table has none. */
    private static Node column(
            CsvTable table,
            List<ScalarNode> header,
            List<List<ScalarNode>> body,
            Stratum stratum,
            String name,
            DiagnosticCollector diagnostics) {
        IntFunction<List<ScalarNode>> cells =
                column -> body.stream().map(row -> row.get(column)).toList();
        int width = body.get(0).size();
        boolean rowNumbers = width > 1
                && !header.isEmpty()
                && header.get(0).isEmpty()
                && (width > 2 || !matches(cells.apply(0), stratum))
                && IntStream.of(0, 1)
                        .anyMatch(from -> IntStream.range(0, body.size())
                                .allMatch(i -> body.get(i).get(0).text().equals(String.valueOf(from + i))));
        List<Integer> others = new ArrayList<>(
                IntStream.range(rowNumbers ? 1 : 0, width).boxed().toList());
        int named = header.stream().map(ScalarNode::text).toList().indexOf(name);
        if (named < 0 && others.size() > 2) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    body.get(0).get(0).span(),
                    "the table has " + width + " columns, and none has the heading '" + name + "'",
                    "keep a column of groups and one of values, or give the column of values the heading '" + name
                            + "'");
        }
        boolean groupsLast = others.size() == 2
                && !header.isEmpty()
                && header.get(width - 1).text().equalsIgnoreCase(stratum.name())
                && matches(cells.apply(width - 1), stratum);
        int column = named >= 0 ? named : groupsLast ? others.get(0) : width - 1;
        others.remove(Integer.valueOf(column));
        List<Node> values = numbers(table, cells.apply(column)).items();
        // After the values, a column of numbers is more likely other data, whatever numbers it has.
        List<ScalarNode> labels = others.stream()
                .filter(other -> matches(cells.apply(other), stratum))
                .filter(other -> other < column
                        || header.get(other).text().equalsIgnoreCase(stratum.name())
                        || !cells.apply(other).stream().allMatch(CsvTable::isNumeric))
                .findFirst()
                .or(() -> others.stream().filter(other -> other < column).findFirst())
                .map(cells::apply)
                .orElse(List.of());
        if (!labels.isEmpty()
                && labels.stream().allMatch(CsvTable::isNumeric)
                && positions(labels, stratum).allMatch(position -> position < 0)) {
            Span span = labels.get(0).span();
            diagnostics.note(span.source().name() + ":" + span.line() + ": the values of " + name
                    + " are taken in order from column " + (column + 1)
                    + (header.isEmpty() ? "" : ", " + header.get(column).describe())
                    + "; the numbers in column " + (others.get(0) + 1) + " are not the groups of " + stratum.name()
                    + ", and are ignored");
            labels = List.of();
        }
        return orderByLabels(labels, values, stratum, diagnostics);
    }

    /** Returns the reading of rows like "1 250" that a list needs: one number, or a group and its value. */
    private static CsvTable oneColumnOrSeveral(
            CsvTable table, Stratum stratum, String name, DiagnosticCollector diagnostics) {
        Optional<CsvTable> split = table.splitAtSpaces();
        if (split.isEmpty()) {
            return table;
        }
        List<List<ScalarNode>> rows = split.get().rows();
        int first = firstDataRow(rows, 1);
        List<List<ScalarNode>> body = body(rows, first);
        List<String> header =
                first > 0 ? rows.get(first - 1).stream().map(ScalarNode::text).toList() : List.of();
        if (body.stream().map(List::size).distinct().count() > 1 || header.equals(List.of(name))) {
            return table;
        }
        if (body.size() != stratum.size()
                || (header.size() > 1 && header.get(header.size() - 1).equals(name))
                || matches(body.stream().map(row -> row.get(0)).toList(), stratum)) {
            return split.get();
        }
        Span span = body.get(0).get(0).span();
        diagnostics.note(span.source().name() + ":" + span.line() + ": the spaces in these numbers are taken to"
                + " separate thousands; if they separate columns, put commas in their place");
        return table;
    }

    private static Node matrix(
            CsvTable table, Stratum rowStratum, Stratum columnStratum, DiagnosticCollector diagnostics) {
        int size = columnStratum.size();
        List<List<ScalarNode>> rows = table.rows();
        int first = firstDataRow(rows, Math.min(2, size));
        // The column labels may be numbers, so that the header looks like a row of data.
        if (body(rows, first).size() == rowStratum.size() + 1 && isHeader(rows.get(first), columnStratum)) {
            first++;
        }
        List<List<ScalarNode>> body = body(rows, first);
        List<ScalarNode> header = first > 0 && rows.get(first - 1).size() >= Math.max(2, size)
                ? tail(rows.get(first - 1), size)
                : List.of();
        List<ScalarNode> firstColumn = body.stream().map(row -> row.get(0)).toList();
        boolean rowLabels = body.get(0).size() > size
                && (!header.isEmpty()
                        || !firstColumn.stream().allMatch(CsvTable::isNumeric)
                        || matches(firstColumn, rowStratum));
        requireRows(body, rowStratum, size + (rowLabels ? 1 : 0));
        List<Integer> order = order(header, columnStratum, diagnostics);
        List<Node> values = body.stream()
                .<Node>map(row ->
                        numbers(table, order.stream().map(tail(row, size)::get).toList()))
                .toList();
        return orderByLabels(rowLabels ? firstColumn : List.of(), values, rowStratum, diagnostics);
    }

    /** Returns the index of the first row whose last {@code numbers} cells are numeric. */
    private static int firstDataRow(List<List<ScalarNode>> rows, int numbers) {
        return IntStream.range(0, rows.size())
                .filter(i -> rows.get(i).size() >= numbers
                        && tail(rows.get(i), numbers).stream().allMatch(CsvTable::isNumeric))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        ErrorCode.TABLE,
                        rows.get(0).get(0).span(),
                        "the table has no rows of numbers",
                        rows.get(rows.size() - 1).stream()
                                .flatMap(cell -> SweepCalendar.hintForDate(cell).stream())
                                .findFirst()
                                .orElse("separate the cells with commas, semicolons, tabs or spaces")));
    }

    /** Returns the rows from the first row of data on, without any footnotes at the end. */
    private static List<List<ScalarNode>> body(List<List<ScalarNode>> rows, int first) {
        int end = rows.size();
        while (rows.get(end - 1).stream().noneMatch(CsvTable::isNumeric)) {
            end--;
        }
        return rows.subList(first, end);
    }

    private static boolean isHeader(List<ScalarNode> row, Stratum stratum) {
        int size = stratum.size();
        return row.size() >= size && (row.get(0).isEmpty() || matches(tail(row, size), stratum));
    }

    private static boolean matches(List<ScalarNode> labels, Stratum stratum) {
        int[] found = positions(labels, stratum).distinct().toArray();
        return found.length == stratum.size() && IntStream.of(found).allMatch(position -> position >= 0);
    }

    /** Returns the position of each label's group, or -1. */
    private static IntStream positions(List<ScalarNode> labels, Stratum stratum) {
        LabelMatcher matcher = new LabelMatcher(stratum);
        return labels.stream().mapToInt(label -> matcher.position(label.text()));
    }

    private static Node orderByLabels(
            List<ScalarNode> labels, List<Node> values, Stratum stratum, DiagnosticCollector diagnostics) {
        return new SequenceNode(
                order(labels, stratum, diagnostics).stream().map(values::get).toList(),
                values.get(0).span());
    }

    /**
     * Returns the position of each group among the labels. If no label names a group, as with V1 and V2, the values are
     * taken in order.
     */
    private static List<Integer> order(List<ScalarNode> labels, Stratum stratum, DiagnosticCollector diagnostics) {
        int[] positions = positions(labels, stratum).toArray();
        if (IntStream.of(positions).allMatch(position -> position < 0)) {
            if (!labels.isEmpty()) {
                Span span = labels.get(0).span();
                diagnostics.note(span.source().name() + ":" + span.line() + ": these labels are not the groups of "
                        + stratum.name() + ", so values are taken in order");
            }
            return IntStream.range(0, stratum.size()).boxed().toList();
        }
        int[] order = new int[stratum.size()];
        Arrays.fill(order, -1);
        for (int i = 0; i < positions.length; i++) {
            ScalarNode label = labels.get(i);
            if (positions[i] < 0) {
                throw new LabelMatcher(stratum).unknown(label);
            }
            if (order[positions[i]] >= 0) {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        label.span(),
                        "the group " + label.describe() + " is given twice",
                        "give each of these once: " + NameSuggestions.list(stratum.groups()));
            }
            order[positions[i]] = i;
        }
        return IntStream.of(order).boxed().toList();
    }

    private static void requireRows(List<List<ScalarNode>> body, Stratum stratum, int width) {
        body.forEach(row -> requireWidth(row, width));
        if (body.size() != stratum.size()) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    body.get(0).get(0).span(),
                    stratum.name() + " has "
                            + NumberText.counted(stratum.size(), "group") + ", but "
                            + NumberText.counted(body.size(), "row") + " of numbers start here",
                    "give one row for each of: " + NameSuggestions.list(stratum.groups()));
        }
    }

    private static void requireWidth(List<ScalarNode> row, int width) {
        if (row.size() != width) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    row.get(Math.min(width, row.size() - 1)).span(),
                    "this row has " + NumberText.counted(row.size(), "cell") + " where " + width + " are expected",
                    row.size() > width
                            ? "if numbers have a decimal comma, separate the cells with semicolons"
                            : "fill in each cell, or remove the row");
        }
    }

    private static SequenceNode numbers(CsvTable table, List<ScalarNode> cells) {
        return new SequenceNode(
                cells.stream().<Node>map(table::number).toList(), cells.get(0).span());
    }

    private static List<ScalarNode> tail(List<ScalarNode> row, int size) {
        return row.subList(row.size() - size, row.size());
    }

    /** An ISO date stays text, which the sweep's calendar reads. */
    private static boolean isDate(ScalarNode cell) {
        return SweepCalendar.ISO_DATE.matcher(cell.text()).matches();
    }
}
