package dev.horde.simulation.diagnostics;

/** A source location: a range of a {@link Source}, in UTF-16 offsets. */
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

    /**
     * Returns the location of a substring of {@code value}. The value was read from this span, but parsing may have
     * removed quotes or line breaks from it.
     */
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
