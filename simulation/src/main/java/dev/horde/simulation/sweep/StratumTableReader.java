package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.Labels;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.RowFilter;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableKeys;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.io.TextIndex;
import dev.horde.simulation.language.Stratum;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Reads a stratum's labels from a column of a table, in the order in which they first appear. */
final class StratumTableReader implements TableRows.Lookup {
    private static final List<String> KEYS = List.of("file", "column", "where");

    /** What programs write in place of a missing label. NA is also Namibia, so these are not refused. */
    private static final Set<String> MISSING_LABELS = Set.of("NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL");

    /** Labels that usually stand for the total of the other groups, in lower case. */
    private static final Set<String> TOTAL_LABELS = Set.of("all", "all ages", "both", "both sexes", "overall");

    private final String name;
    private final DiagnosticCollector diagnostics;
    private final TextIndex labels = new TextIndex();

    /** The labels as {@link Labels#withoutLeadingZeros} gives them, until two are found to be alike. */
    private final TextIndex looseLabels = new TextIndex();

    private StratumTableReader(String name, DiagnosticCollector diagnostics) {
        this.name = name;
        this.diagnostics = diagnostics;
    }

    static Stratum read(
            String name, MappingNode keys, Function<ScalarNode, Source> files, DiagnosticCollector diagnostics) {
        keys.requireKnownKeys("a stratum from a file", KEYS);
        ScalarNode file = TableKeys.file(keys);
        ScalarNode heading = keys.require("column", name).scalar("the heading of a column");
        RowFilter where = RowFilter.read(keys);
        TableRows rows = new TableRows(files.apply(file), List.of(heading), List.of(), where, diagnostics);
        int column = rows.header().requireColumn(heading);
        StratumTableReader reader = new StratumTableReader(name, diagnostics);
        while (rows.next()) {
            if (!rows.skipIfTotal(column) && rows.position(column, reader) < 0) {
                reader.add(rows.cell(column));
            }
        }
        return new Stratum(name, reader.labels);
    }

    @Override
    public int position(String text, int from, int to) {
        return labels.position(text, from, to);
    }

    private void add(ScalarNode cell) {
        String label = cell.text();
        check(cell);
        if (looseLabels.size() == labels.size()) {
            int alike = looseLabels.intern(Labels.withoutLeadingZeros(label));
            if (alike < labels.size()) {
                warn(
                        cell,
                        "'" + labels.get(alike) + "' and '" + label + "' are two groups of " + name
                                + ", since labels are text. If they are one, write them alike.");
            }
        }
        if (MISSING_LABELS.contains(label)) {
            warn(
                    cell,
                    "'" + label + "' is taken as a group of " + name
                            + ". If it stands for a missing label, remove its rows.");
        }
        if (TOTAL_LABELS.contains(Labels.normalise(label))) {
            warn(
                    cell,
                    "'" + label + "' is taken as a group of " + name
                            + ". If it is the total of the others, remove its rows.");
        }
        labels.intern(label);
        InvalidInputException.throwIfPassed(
                labels.size(), Limits.GROUPS, "groups", cell.span(), "choose fewer with 'where'");
    }

    private void check(ScalarNode cell) {
        if (cell.isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.TABLE, cell.span(), "this row has no label for " + name, "fill it in, or remove the row");
        }
        for (int i = 0; i < cell.text().length(); i++) {
            char next = cell.text().charAt(i);
            if (!Stratum.isLabelCharacter(next) || next == '\n') {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        cell.span(),
                        cell.describe() + " cannot be a group of " + name + ", because it has "
                                + (next == ',' ? "a comma" : next == '\n' ? "a line break" : "a square bracket"),
                        "take the groups from a column of codes, or remove that character from the labels");
            }
        }
    }

    private void warn(ScalarNode cell, String warning) {
        diagnostics.warn(cell.span().source().name() + ":" + cell.span().line() + ": " + warning);
    }
}
