package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A cursor over the rows of a long table that meet a {@link RowFilter}. It reads the same files as {@link CsvTable},
 * but holds one row at a time and makes no object for a cell. Titles, repeated headers and footnotes are skipped.
 */
public final class TableRows {
    /** Finds a part of a text among known texts. */
    public interface Lookup {
        int position(String text, int from, int to);
    }

    /**
     * One entry of {@code where}, with the positions of the allowed values that some row has had, and the other values.
     */
    private record Condition(int column, List<ScalarNode> values, TextIndex allowed, BitSet seen, TextIndex rejected) {}

    private final String text;
    private final TableHeader header;
    private final int columns;
    private final String[] writtenHeadings;
    private final CsvScanner row;
    private final int bodyStart;
    private final Footnotes footnotes;
    private final CsvNumbers numbers;
    private final List<Condition> conditions = new ArrayList<>();
    private final DiagnosticCollector diagnostics;

    /** The columns whose cells are labels, and so prove nothing about the decimal mark. */
    private final BitSet labelColumns = new BitSet();

    private final BitSet filteredColumns = new BitSet();
    private final DoubtfulDecimals doubtfulDecimals = new DoubtfulDecimals();
    private Optional<ScalarNode> footnote = Optional.empty();
    private int count;
    private int totals;
    private int firstTotal;

    /** Opens a table that must have these headings: those of its columns of labels, and those of its numbers. */
    public TableRows(
            Source source,
            List<ScalarNode> labels,
            List<ScalarNode> values,
            RowFilter where,
            DiagnosticCollector diagnostics) {
        this.diagnostics = diagnostics;
        List<ScalarNode> names = new ArrayList<>(labels);
        names.addAll(values);
        for (MappingNode.Entry condition : where.conditions().entries()) {
            names.add(condition.key());
        }
        HeaderFinder.Found found = HeaderFinder.find(source, names);
        text = source.text();
        header = found.header();
        row = found.scanner();
        bodyStart = row.rowEnd();
        columns = header.headings().size();
        writtenHeadings = new String[row.size()];
        for (int column = 0; column < row.size(); column++) {
            writtenHeadings[column] = row.text(column);
        }
        if (columns > row.size()) {
            diagnostics.note(source.name() + ": " + CsvTable.ROW_NAMES_NOTE);
        }
        footnotes = new Footnotes(header);
        numbers = new CsvNumbers(row.separator(), this::findMarks);
        for (ScalarNode name : labels) {
            labelColumns.set(header.requireColumn(name));
        }
        for (MappingNode.Entry entry : where.conditions().entries()) {
            Condition condition = new Condition(
                    header.requireColumn(entry.key()),
                    RowFilter.allowed(entry),
                    new TextIndex(),
                    new BitSet(),
                    new TextIndex());
            for (ScalarNode value : condition.values) {
                condition.allowed.intern(value.text());
            }
            conditions.add(condition);
            labelColumns.set(condition.column);
            filteredColumns.set(condition.column);
        }
        for (ScalarNode name : values) {
            labelColumns.clear(header.requireColumn(name));
        }
    }

    public TableHeader header() {
        return header;
    }

    /**
     * Moves to the next row. At the end it returns false, and must not be called again. It throws there if the table
     * had no row, or none with a value that {@code where} asks for.
     */
    public boolean next() {
        while (row.next()) {
            if (footnotes.startAt(row)) {
                footnote = Optional.of(row.cell(0));
                note(row.rowStart(), "the rows from here on are skipped as footnotes");
                break;
            }
            if (repeatsHeader()) {
                continue;
            }
            checkWidth();
            if (conditionsMet(row) == conditions.size()) {
                if (++count > Limits.TABLE_ROWS) {
                    InvalidInputException.throwIfPassed(
                            count, Limits.TABLE_ROWS, "rows", span(row.rowStart()), "choose fewer with 'where'");
                }
                return true;
            }
        }
        finish();
        return false;
    }

    /** Returns a cell of this row. It makes objects, so it is for messages and for cells that are seen once. */
    public ScalarNode cell(int column) {
        return row.cell(column);
    }

    /** Looks up the text of a cell. */
    public int position(int column, Lookup lookup) {
        if (row.hasEscapes(column)) {
            String label = row.text(column);
            return lookup.position(label, 0, label.length());
        }
        return lookup.position(text, row.from(column), row.to(column));
    }

    /** Returns the number in a cell, or NaN if it has none. {@link #notANumber} then says why. */
    public double number(int column) {
        if (row.separator() == '\t') {
            doubtfulDecimals.add(row.source(), row.from(column), row.to(column));
        }
        return numbers.value(text, row.from(column), row.to(column));
    }

    /** Returns the error for a cell that has no number. {@code subject} names the value, such as N[child]. */
    public InvalidInputException notANumber(int column, String subject, String hint) {
        ScalarNode cell = cell(column);
        if (numbers.isUndecided(cell)) {
            return CsvNumbers.undecided(cell);
        }
        return new InvalidInputException(
                ErrorCode.TABLE,
                cell.span(),
                CsvTable.isMissing(cell)
                        ? subject + " has no value: found " + cell.describe() + " under " + header.describe(column)
                        : cell.describe() + ", the value of " + subject + ", cannot be read as a number",
                hint);
    }

    /**
     * Whether this row is one of totals, by its label in this column or, if that is empty, by its first cell. A row
     * that {@code where} chose by that cell is not. The caller must skip such a row, and a note will say so.
     */
    public boolean skipIfTotal(int column) {
        int first = header.headings().get(0).isEmpty() ? 1 : 0;
        if (!isTotal(row.isEmpty(column) ? first : column)) {
            return false;
        }
        firstTotal = totals++ == 0 ? row.rowStart() : firstTotal;
        return true;
    }

    /** Where this row starts in the file, for {@link #span}. */
    public int rowStart() {
        return row.rowStart();
    }

    /** Returns the location of the row that starts at this offset. */
    public Span span(int rowStart) {
        int end = text.indexOf('\n', rowStart);
        return new Span(row.source(), rowStart, end < 0 ? text.length() : end);
    }

    /** The first cell of the footnotes, once the end has been reached. */
    public Optional<ScalarNode> footnote() {
        return footnote;
    }

    private boolean isTotal(int column) {
        return CsvTable.isTotal(text, row.from(column), row.to(column)) && !filteredColumns.get(column);
    }

    /** Files that were joined end to end repeat their header. A single heading may also be a label. */
    private boolean repeatsHeader() {
        if (row.size() == 1 || row.size() != writtenHeadings.length) {
            return false;
        }
        for (int column = row.size() - 1; column >= 0; column--) {
            if (!row.equalsIgnoreCase(column, writtenHeadings[column])) {
                return false;
            }
        }
        return true;
    }

    private void checkWidth() {
        if (row.size() > columns) {
            throw TableHeader.cellBeyond(row.cell(columns));
        }
        if (row.width() < columns && !row.keepsEmptyCells()) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    span(row.rowStart()),
                    "this row has fewer cells than the header",
                    "fill in each cell, or separate the cells with commas");
        }
    }

    /** Returns how many conditions a row meets before the first that it does not. */
    private int conditionsMet(CsvScanner tested) {
        for (int i = 0; i < conditions.size(); i++) {
            Condition condition = conditions.get(i);
            int column = condition.column;
            int position = tested.hasEscapes(column)
                    ? condition.allowed.indexOf(tested.text(column))
                    : condition.allowed.position(text, tested.from(column), tested.to(column));
            if (position < 0) {
                condition.rejected.intern(text, tested.from(column), tested.to(column));
                return i;
            }
            condition.seen.set(position);
        }
        return conditions.size();
    }

    private void finish() {
        for (int i = 0; i < conditions.size(); i++) {
            Condition condition = conditions.get(i);
            for (ScalarNode value : condition.values) {
                if (!condition.seen.get(condition.allowed.indexOf(value.text()))) {
                    throw inNoRow(value, i);
                }
            }
            warnOfSimilarValues(condition);
        }
        row.firstRowInComment(columns)
                .ifPresent(
                        start -> note(
                                start,
                                "lines that start with # are skipped as comments; if # is part of a label, put the label in quotes"));
        if (count == totals) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    header.headings().get(0).span(),
                    "there are no rows under this header" + (totals > 0 ? " but totals" : ""),
                    "choose another file");
        }
        if (totals > 0) {
            note(firstTotal, CsvTable.describeSkippedTotals(totals));
        }
        Optional<ScalarNode> doubtful = doubtfulDecimals.find(numbers);
        if (doubtful.isPresent()) {
            diagnostics.warn(header.fileName() + ": " + DoubtfulDecimals.describe(doubtful.get()));
        }
    }

    private void warnOfSimilarValues(Condition condition) {
        Set<String> wanted = new HashSet<>();
        condition.allowed.forEach(value -> wanted.add(Labels.withoutLeadingZeros(value)));
        for (String value : condition.rejected) {
            if (wanted.contains(Labels.withoutLeadingZeros(value))) {
                diagnostics.warn(header.fileName() + ": 'where' leaves out the rows with '" + value + "' under "
                        + header.describe(condition.column)
                        + ", since it compares text. To keep them, list that value too.");
                return;
            }
        }
    }

    private InvalidInputException inNoRow(ScalarNode value, int condition) {
        int column = conditions.get(condition).column;
        TextIndex present = new TextIndex();
        boolean isNarrowed = false;
        for (CsvScanner again = row.startingAt(bodyStart); again.next(); ) {
            if (conditionsMet(again) < condition) {
                isNarrowed = true;
            } else {
                present.intern(again.text(column));
            }
        }
        return RowFilter.inNoRow(value, header, column, present, isNarrowed);
    }

    private CsvNumbers.Marks findMarks() {
        CsvNumbers.Marks marks = CsvNumbers.Marks.NONE;
        for (CsvScanner again = row.startingAt(bodyStart); again.next(); ) {
            for (int column = 0; column < again.size(); column++) {
                marks = labelColumns.get(column) ? marks : marks.with(text, again.from(column), again.to(column));
            }
        }
        return marks;
    }

    private void note(int rowStart, String note) {
        diagnostics.note(header.fileName() + ":" + span(rowStart).line() + ": " + note);
    }
}
