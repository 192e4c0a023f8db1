package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.RowFilter;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.TableHeader;
import dev.horde.simulation.io.TextIndex;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The rows of a table under its header. A row may be shorter than the header. */
record HeadedTable(List<ScalarNode> header, List<List<ScalarNode>> rows) {
    /** Returns the rows below the first one that has any of these headings. A header that is repeated is left out. */
    static HeadedTable find(CsvTable table, List<ScalarNode> names) {
        List<List<ScalarNode>> all = table.rows();
        IntPredicate isWideEnough = i -> all.get(i).size() > 1;
        int at = IntStream.range(0, all.size())
                .filter(i -> names.stream().anyMatch(name -> indexOf(all.get(i), name.text()) >= 0))
                .filter(isWideEnough.or(i -> table.headings(i).size() > 1))
                .findFirst()
                .orElseGet(() -> IntStream.range(0, all.size())
                        .filter(isWideEnough)
                        .findFirst()
                        .orElseThrow(() -> invalid(
                                all.get(0).get(0),
                                "the table has one column",
                                "give it a column of times or dates, and a column for each observed quantity")));
        return below(table, at);
    }

    static HeadedTable below(CsvTable table, int at) {
        List<ScalarNode> header = table.headings(at);
        List<String> headings = texts(header);
        List<List<ScalarNode>> rows = table.rows().stream()
                .skip(at + 1L)
                .filter(row -> !texts(row).equals(headings))
                .toList();
        for (List<ScalarNode> row : rows) {
            if (row.size() > header.size()) {
                throw TableHeader.cellBeyond(row.get(header.size()));
            }
        }
        return new HeadedTable(header, rows);
    }

    HeadedTable filter(Predicate<List<ScalarNode>> keep) {
        return new HeadedTable(header, rows.stream().filter(keep).toList());
    }

    /** Keeps the rows that meet the conditions. Throws if one of their values is in no row. */
    HeadedTable where(RowFilter filter) {
        HeadedTable kept = this;
        for (MappingNode.Entry condition : filter.conditions().entries()) {
            int column = requireColumn(condition.key());
            TextIndex present = new TextIndex();
            texts(kept.column(column)).forEach(present::intern);
            for (ScalarNode value : RowFilter.allowed(condition)) {
                if (!present.contains(value.text())) {
                    throw RowFilter.inNoRow(
                            value, new TableHeader(header), column, present, kept.rows.size() < rows.size());
                }
            }
            Set<String> wanted = Set.copyOf(texts(RowFilter.allowed(condition)));
            kept = kept.filter(row -> wanted.contains(cell(row, column).text()));
        }
        return kept;
    }

    String fileName() {
        return new TableHeader(header).fileName();
    }

    List<ScalarNode> column(int index) {
        return rows.stream().map(row -> cell(row, index)).toList();
    }

    /** Describes a column for a message. */
    String describe(int column) {
        return new TableHeader(header).describe(column);
    }

    int requireColumn(ScalarNode name) {
        return new TableHeader(header).requireColumn(name);
    }

    static int indexOf(List<ScalarNode> row, String heading) {
        return new TableHeader(row).indexOf(heading);
    }

    /** Returns a cell, which is empty if the row ends before it. */
    static ScalarNode cell(List<ScalarNode> row, int column) {
        return column < row.size()
                ? row.get(column)
                : new ScalarNode("", row.get(0).span());
    }

    static boolean isMissing(ScalarNode cell) {
        return CsvTable.isMissing(cell);
    }

    static List<String> texts(List<ScalarNode> cells) {
        return cells.stream().map(ScalarNode::text).toList();
    }

    static InvalidInputException invalid(Node at, String cause, String hint) {
        return new InvalidInputException(ErrorCode.TABLE, at.span(), cause, hint);
    }
}
