package dev.horde.output.terminal;

import dev.horde.simulation.diagnostics.Diagnostic;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.IntStream;

/** Prints rows of text in aligned columns. */
public final class TextTable {
    private static final int MAX_CELL_WIDTH = 110;

    private TextTable() {}

    public static void print(PrintStream out, String indent, List<List<String>> rows) {
        List<List<String>> shown = rows.stream()
                .map(row -> row.stream().map(TextTable::cell).toList())
                .toList();
        int[] widths = new int[shown.stream().mapToInt(List::size).max().orElse(0)];
        shown.forEach(row ->
                IntStream.range(0, row.size() - 1).forEach(i -> widths[i] = Math.max(widths[i], length(row.get(i)))));
        for (List<String> row : shown) {
            StringBuilder line = new StringBuilder(indent);
            for (int i = 0; i < row.size(); i++) {
                line.append(row.get(i)).append(" ".repeat(Math.max(0, widths[i] - length(row.get(i))) + 2));
            }
            out.println(line.toString().stripTrailing());
        }
    }

    private static String cell(String text) {
        String safe = Diagnostic.sanitize(text);
        return safe.length() > MAX_CELL_WIDTH ? safe.substring(0, MAX_CELL_WIDTH) + "..." : safe;
    }

    private static int length(String text) {
        return text.codePointCount(0, text.length());
    }
}
