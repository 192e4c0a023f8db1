package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import java.util.List;

/** The headings of a table's columns. A column is found by its heading, in any case. */
public record TableHeader(List<ScalarNode> headings) {
    public String fileName() {
        return headings.get(0).span().source().name();
    }

    /** Describes a column for a message. */
    public String describe(int column) {
        return headings.get(column).isEmpty()
                ? "column " + (column + 1)
                : headings.get(column).describe();
    }

    /** Returns the index of the heading, or -1. An exact match is preferred to one that ignores case. */
    public int indexOf(String heading) {
        int found = -1;
        for (int column = 0; column < headings.size(); column++) {
            String text = headings.get(column).text();
            if (text.equals(heading)) {
                return column;
            }
            found = found < 0 && text.equalsIgnoreCase(heading) ? column : found;
        }
        return found;
    }

    public int requireColumn(ScalarNode name) {
        int column = indexOf(name.text());
        if (column < 0) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    name.span(),
                    fileName() + " has no column " + name.describe(),
                    NameSuggestions.suggest(
                            name.text(),
                            headings.stream()
                                    .map(ScalarNode::text)
                                    .filter(text -> !text.isEmpty())
                                    .toList()));
        }
        if (new TableHeader(headings.subList(column + 1, headings.size())).indexOf(name.text()) >= 0) {
            throw new InvalidInputException(
                    ErrorCode.TABLE,
                    headings.get(column).span(),
                    "two columns have the heading " + name.describe(),
                    "rename one of them");
        }
        return column;
    }

    /** Returns the error for a cell to the right of the last heading. */
    public static InvalidInputException cellBeyond(ScalarNode cell) {
        return new InvalidInputException(
                ErrorCode.TABLE,
                cell.span(),
                "this row has more cells than the header",
                "put a cell that contains the separator in quotes");
    }
}
