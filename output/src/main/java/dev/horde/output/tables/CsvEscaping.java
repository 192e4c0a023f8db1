package dev.horde.output.tables;

import java.util.regex.Pattern;

/** Escapes text for a CSV cell. */
final class CsvEscaping {
    /** Apostrophes in front count too, so that adding one can be undone. */
    private static final Pattern FORMULA = Pattern.compile("(?s)'*(?![-+]\\d+(\\.\\d+)?%?\\z)[-=+@\\t\\r].*");

    private CsvEscaping() {}

    /** A user's text, quoted where needed. One that a spreadsheet would take for a formula gets an apostrophe in front. */
    static String text(String text) {
        String safe = FORMULA.matcher(text).matches() ? "'" + text : text;
        return safe.chars().anyMatch(c -> ",;\"\t\n\r".indexOf(c) >= 0) ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }
}
