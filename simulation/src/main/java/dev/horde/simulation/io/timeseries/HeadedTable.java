package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The rows of a table under its header. A row may be shorter than the header. */
record HeadedTable(List<ScalarNode> header, List<List<ScalarNode>> rows) {
    /** The X is the CDC's mark for a value that was not reported, and the colon is Eurostat's. */
    private static final Pattern MISSING_VALUE =
            Pattern.compile("(?i)|#?n/?a|<na>|nan|null|none|missing|[-–—.?:x]|\\.\\.");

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
                throw invalid(
                        row.get(header.size()),
                        "this row has more cells than the header",
                        "put a cell that contains the separator in quotes");
            }
        }
        return new HeadedTable(header, rows);
    }

    HeadedTable filter(Predicate<List<ScalarNode>> keep) {
        return new HeadedTable(header, rows.stream().filter(keep).toList());
    }

    String fileName() {
        return header.get(0).span().source().name();
    }

    List<ScalarNode> column(int index) {
        return rows.stream().map(row -> cell(row, index)).toList();
    }

    /** Describes a column for a message. */
    String describe(int column) {
        return header.get(column).isEmpty()
                ? "column " + (column + 1)
                : header.get(column).describe();
    }

    int requireColumn(ScalarNode name) {
        int column = indexOf(header, name.text());
        if (column < 0) {
            throw invalid(
                    name,
                    fileName() + " has no column " + name.describe(),
                    NameSuggestions.suggest(
                            name.text(),
                            texts(header).stream()
                                    .filter(text -> !text.isEmpty())
                                    .toList()));
        }
        if (indexOf(header.subList(column + 1, header.size()), name.text()) >= 0) {
            throw invalid(header.get(column), "two columns have the heading " + name.describe(), "rename one of them");
        }
        return column;
    }

    /** Returns the index of the heading, or -1. An exact match is preferred to one that ignores case. */
    static int indexOf(List<ScalarNode> row, String heading) {
        List<String> texts = texts(row);
        return texts.contains(heading)
                ? texts.indexOf(heading)
                : IntStream.range(0, row.size())
                        .filter(i -> texts.get(i).equalsIgnoreCase(heading))
                        .findFirst()
                        .orElse(-1);
    }

    /** Returns a cell, which is empty if the row ends before it. */
    static ScalarNode cell(List<ScalarNode> row, int column) {
        return column < row.size()
                ? row.get(column)
                : new ScalarNode("", row.get(0).span());
    }

    static boolean isMissing(ScalarNode cell) {
        return MISSING_VALUE.matcher(cell.text()).matches();
    }

    static List<String> texts(List<ScalarNode> cells) {
        return cells.stream().map(ScalarNode::text).toList();
    }

    static InvalidInputException invalid(Node at, String cause, String hint) {
        return new InvalidInputException(ErrorCode.TABLE, at.span(), cause, hint);
    }
}
