package dev.horde.cli.tables;

import java.util.List;
import java.util.stream.Collectors;

/** Cells of the tables. */
public final class Csv {
    private Csv() {}

    /** A user's text, quoted where needed. One that a spreadsheet would take for a formula gets an apostrophe in front. */
    public static String text(String text) {
        boolean formula =
                !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0 && !text.matches("[-+]\\d+(\\.\\d+)?%?");
        String safe = formula ? "'" + text : text;
        return safe.chars().anyMatch(c -> ",;\"\t\n\r".indexOf(c) >= 0) ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }

    public static String row(List<String> texts) {
        return texts.stream().map(Csv::text).collect(Collectors.joining(",", "", "\n"));
    }
}
