package dev.horde.output.tables;

import java.util.regex.Pattern;

/** Escapes text for a CSV cell. */
final class CsvEscaping {
    /** Matches text that looks like a formula. Leading apostrophes match too, so that the escaping is reversible. */
    private static final Pattern FORMULA = Pattern.compile("(?s)'*(?![-+]\\d+(\\.\\d+)?%?\\z)[-=+@\\t\\r].*");

    private CsvEscaping() {}

    static boolean looksLikeFormula(String text) {
        return FORMULA.matcher(text).matches();
    }

    /**
     * Quotes a user's text where needed. Text that a spreadsheet would read as a formula is prefixed with an
     * apostrophe.
     */
    static String text(String text) {
        String safe = looksLikeFormula(text) ? "'" + text : text;
        return safe.chars().anyMatch(c -> ",;\"\t\n\r".indexOf(c) >= 0) ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }
}
