package dev.horde.simulation.diagnostics;

/** A stretch of a source, in UTF-16 offsets. */
public record Span(Source source, int from, int to) {
    public int line() {
        return 1
                + (int) source.text().chars().limit(from).filter(c -> c == '\n').count();
    }

    public int column() {
        return 1 + source.text().codePointCount(lineStart(), from);
    }

    int lineStart() {
        return source.text().lastIndexOf('\n', from - 1) + 1;
    }

    int lineEnd() {
        int end = source.text().indexOf('\n', from);
        return end < 0 ? source.text().length() : end;
    }

    /** Finds a part of {@code value}, which was read from this span and may have lost quotes or line breaks since. */
    public Span locate(String value, int start, int end) {
        String text = source.text();
        int at = from;
        int found = from;
        for (int i = 0; i < Math.min(end, value.length()); i++) {
            char c = value.charAt(i);
            int next = Character.isWhitespace(c) ? at : text.indexOf(c, at);
            if (next < 0 || next >= to) {
                return this;
            }
            found = i == start ? next : found;
            at = next + 1;
        }
        return new Span(source, start >= Math.min(end, value.length()) ? at : found, at);
    }
}
