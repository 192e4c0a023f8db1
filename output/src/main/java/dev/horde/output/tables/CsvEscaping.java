package dev.horde.output.tables;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Cells of the tables. */
public final class CsvEscaping {
    /** Apostrophes in front count too, so that adding one can be undone. */
    private static final Pattern FORMULA = Pattern.compile("(?s)'*(?![-+]\\d+(\\.\\d+)?%?\\z)[-=+@\\t\\r].*");

    private CsvEscaping() {}

    /** A user's text, quoted where needed. One that a spreadsheet would take for a formula gets an apostrophe in front. */
    public static String text(String text) {
        String safe = needsApostrophe(text) ? "'" + text : text;
        return safe.chars().anyMatch(c -> ",;\"\t\n\r".indexOf(c) >= 0) ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }

    public static String row(List<String> texts) {
        return texts.stream().map(CsvEscaping::text).collect(Collectors.joining(",", "", "\n"));
    }

    /** The text of a cell that has been read, without the apostrophe that {@link #text} may have added. */
    static String asTyped(String cell) {
        return cell.startsWith("'") && needsApostrophe(cell) ? cell.substring(1) : cell;
    }

    private static boolean needsApostrophe(String text) {
        return FORMULA.matcher(text).matches();
    }
}
