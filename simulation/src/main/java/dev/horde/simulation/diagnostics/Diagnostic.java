package dev.horde.simulation.diagnostics;

/** An error in the input, with its code, its source location, its cause and a hint on how to fix it. */
public record Diagnostic(ErrorCode code, Span span, String cause, String hint) {
    private static final int CONTEXT_CHARS = 70;
    private static final int MAX_TEXT_LENGTH = 600;

    /** Formats the message as a compiler would: it shows the source line and underlines the location. */
    public String render() {
        String name = span.source().name();
        String text = span.source().text();
        String headline = ": " + sanitize(cause) + " [" + code.label() + "]\n";
        if (text.isEmpty()) {
            return sanitize(name) + headline + "  hint: " + sanitize(hint);
        }
        int first = Math.max(span.lineStart(), span.from() - CONTEXT_CHARS);
        int last = Math.min(span.lineEnd(), span.from() + CONTEXT_CHARS);
        String before = (first > span.lineStart() ? "..." : "") + text.substring(first, span.from());
        String after = text.substring(span.from(), last) + (last < span.lineEnd() ? "..." : "");
        String line = String.valueOf(span.line());
        return sanitize(name) + ":" + line + ":" + span.column() + headline
                + "  " + line + " | " + sanitize(before + after) + "\n"
                + "  " + " ".repeat(line.length()) + " | " + " ".repeat(before.codePointCount(0, before.length()))
                + "^".repeat(Math.max(1, Math.min(span.to(), last) - span.from())) + "\n"
                + "  hint: " + sanitize(hint);
    }

    /** Makes a user's text safe for a terminal: one line of limited length, without escape sequences. */
    public static String sanitize(String text) {
        String truncated = text.length() > MAX_TEXT_LENGTH ? text.substring(0, MAX_TEXT_LENGTH) + "..." : text;
        return truncated.replaceAll("\\p{Cc}", " ");
    }
}
