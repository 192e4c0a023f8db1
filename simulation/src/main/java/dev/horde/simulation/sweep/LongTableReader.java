package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableKeys;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.LongTable;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Stratum;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;

/** Reads a family's values from a long table, which has a column of labels for each index and one of numbers. */
final class LongTableReader {
    private static final List<String> KEYS = List.of("file", "by", "value", "where", "missing");

    private final IndexedName name;
    private final TableRows rows;
    private final List<Stratum> strata;
    private final int[] labelColumns;
    private final LabelMatcher[] matchers;
    private final TableEntries entries = new TableEntries();

    private LongTableReader(IndexedName name, List<Stratum> strata, List<ScalarNode> by, TableRows rows) {
        this.name = name;
        this.strata = strata;
        this.rows = rows;
        labelColumns = new int[strata.size()];
        matchers = new LabelMatcher[strata.size()];
        for (int i = 0; i < strata.size(); i++) {
            labelColumns[i] = rows.header().requireColumn(by.get(i));
            matchers[i] = new LabelMatcher(strata.get(i));
        }
    }

    /** Returns the value as it stands in a sweep's text: a {@link LongTable}, or a number if no index is free. */
    static Node read(
            IndexedName name,
            MappingNode written,
            Function<ScalarNode, Source> files,
            DiagnosticCollector diagnostics) {
        TableKeys keys = TableKeys.read(written.requireKnownKeys("a table", KEYS));
        List<Stratum> strata = name.freeDimensions();
        checkColumnCount(name, strata, keys, written);
        long combinations = LongTable.combinations(strata, name.key().span());
        Optional<Node> fallback = written.find("missing");
        OptionalDouble missing =
                fallback.isPresent() ? OptionalDouble.of(NumberReader.number(fallback.get())) : OptionalDouble.empty();

        LongTableReader reader =
                new LongTableReader(name, strata, keys.by(), keys.open(files.apply(keys.file()), diagnostics));
        reader.readRows(reader.rows.header().requireColumn(keys.value()));
        OptionalInt repeat = reader.entries.sort();
        if (repeat.isPresent()) {
            throw reader.repeated(repeat.getAsInt());
        }
        if (missing.isEmpty()) {
            reader.checkComplete(combinations, keys.file());
        }
        LongTable table = reader.entries.toTable(missing);
        return strata.isEmpty()
                ? new ScalarNode(NumberText.exact(table.value(0)), written.span())
                : table.toNode(strata, written.span());
    }

    private static void checkColumnCount(IndexedName name, List<Stratum> strata, TableKeys keys, MappingNode written) {
        if (keys.by().size() != strata.size()) {
            throw written.find("by")
                    .orElse(written)
                    .invalid(
                            name.key().describe() + " needs " + NumberText.counted(strata.size(), "column")
                                    + " of labels, but 'by' names " + keys.by().size(),
                            strata.isEmpty()
                                    ? "give the name an index, as in 'N[age]', or choose one row with 'where'"
                                    : "name a column for each index, as in 'by: "
                                            + strata.stream().map(Stratum::name).toList() + "'");
        }
    }

    private void readRows(int valueColumn) {
        while (rows.next()) {
            readRow(valueColumn);
        }
        // A last row with nothing but a group's label lacks its value, although it may look like a footnote.
        Optional<ScalarNode> footnote = rows.footnote();
        for (int i = 0; i < matchers.length && footnote.isPresent(); i++) {
            if (labelColumns[i] == 0 && matchers[i].position(footnote.get().text()) >= 0) {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        footnote.get().span(),
                        "the row of " + footnote.get().describe() + " is incomplete",
                        "fill in each cell, or remove the row");
            }
        }
    }

    private void readRow(int valueColumn) {
        long offset = 0;
        for (int i = 0; i < matchers.length; i++) {
            int position = rows.position(labelColumns[i], matchers[i]);
            if (position < 0) {
                if (rows.skipIfTotal(labelColumns[i])) {
                    return;
                }
                throw unknownLabel(i);
            }
            offset = offset * strata.get(i).size() + position;
        }
        double value = rows.number(valueColumn);
        if (Double.isNaN(value)) {
            throw rows.notANumber(valueColumn, elementName(offset));
        }
        entries.add(offset, value, rows.rowStart());
    }

    private InvalidInputException unknownLabel(int index) {
        ScalarNode label = rows.cell(labelColumns[index]);
        return label.isEmpty()
                ? new InvalidInputException(
                        ErrorCode.TABLE,
                        label.span(),
                        "this row has no label under " + rows.header().describe(labelColumns[index]),
                        "fill it in, or remove the row")
                : matchers[index].unknown(label);
    }

    private InvalidInputException repeated(int entry) {
        return new InvalidInputException(
                ErrorCode.TABLE,
                rows.span(entries.rowStart(entry)),
                elementName(entries.offset(entry)) + " is given twice; the first is on line "
                        + rows.span(entries.rowStart(entry - 1)).line(),
                "remove one of the rows, or choose between them with 'where'");
    }

    private void checkComplete(long combinations, ScalarNode file) {
        if (entries.size() == combinations) {
            return;
        }
        int first = 0;
        while (first < entries.size() && entries.offset(first) == first) {
            first++;
        }
        long others = combinations - entries.size() - 1;
        throw new InvalidInputException(
                ErrorCode.TABLE,
                file.span(),
                rows.header().fileName() + " has no row for " + elementName(first)
                        + (others > 0 ? ", nor for " + NumberText.counted((double) others, "other") : ""),
                "add what is missing, or give it a value, as in 'missing: 0'");
    }

    /** Returns the name of the element at an offset among the combinations of the free indices. */
    private String elementName(long offset) {
        String[] labels = new String[name.indices().size()];
        long rest = offset;
        for (int i = labels.length - 1; i >= 0; i--) {
            IndexedName.Index index = name.indices().get(i);
            Stratum stratum = index.stratum();
            labels[i] = stratum.groups().get(index.fixedPosition().orElse((int) (rest % stratum.size())));
            rest /= index.fixedPosition().isPresent() ? 1 : stratum.size();
        }
        return labels.length == 0 ? name.name() : name.name() + "[" + String.join(",", labels) + "]";
    }
}
