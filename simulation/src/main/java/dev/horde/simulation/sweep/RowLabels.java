package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableKeys;
import dev.horde.simulation.io.TableRows;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Stratum;
import java.util.List;
import java.util.Optional;

/** The columns of labels in a long table, which say which element of a family each row is about. */
final class RowLabels {
    /** The offset of a row of totals, which is skipped. */
    static final long TOTAL = -1;

    private final IndexedName name;
    private final TableRows rows;
    private final List<Stratum> strata;
    private final int[] columns;
    private final LabelMatcher[] matchers;

    RowLabels(IndexedName name, List<ScalarNode> by, TableRows rows) {
        this.name = name;
        this.rows = rows;
        strata = name.freeDimensions();
        columns = new int[strata.size()];
        matchers = new LabelMatcher[strata.size()];
        for (int i = 0; i < strata.size(); i++) {
            columns[i] = rows.header().requireColumn(by.get(i));
            matchers[i] = new LabelMatcher(strata.get(i));
        }
    }

    /** Throws unless {@code by} names a column for each free index. */
    static void checkColumnCount(IndexedName name, TableKeys keys, MappingNode written) {
        List<Stratum> strata = name.freeDimensions();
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

    /** Returns the offset of the current row among the combinations of the free indices, or {@link #TOTAL}. */
    long offset() {
        long offset = 0;
        for (int i = 0; i < matchers.length; i++) {
            int position = rows.position(columns[i], matchers[i]);
            if (position < 0) {
                if (rows.skipIfTotal(columns[i])) {
                    return TOTAL;
                }
                throw unknownLabel(i);
            }
            offset = offset * strata.get(i).size() + position;
        }
        return offset;
    }

    /** A last row with nothing but a group's label lacks its value, although it may look like a footnote. */
    void checkFootnote() {
        Optional<ScalarNode> footnote = rows.footnote();
        for (int i = 0; i < matchers.length && footnote.isPresent(); i++) {
            if (columns[i] == 0 && matchers[i].position(footnote.get().text()) >= 0) {
                throw new InvalidInputException(
                        ErrorCode.TABLE,
                        footnote.get().span(),
                        "the row of " + footnote.get().describe() + " is incomplete",
                        "fill in each cell, or remove the row");
            }
        }
    }

    private InvalidInputException unknownLabel(int index) {
        ScalarNode label = rows.cell(columns[index]);
        return label.isEmpty()
                ? new InvalidInputException(
                        ErrorCode.TABLE,
                        label.span(),
                        "this row has no label under " + rows.header().describe(columns[index]),
                        "fill it in, or remove the row")
                : matchers[index].unknown(label);
    }

    /** Returns the name of the element at an offset among the combinations of the free indices. */
    String elementName(long offset) {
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
