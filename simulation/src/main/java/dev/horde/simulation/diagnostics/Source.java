package dev.horde.simulation.diagnostics;

/** A source text, decoded and with "\n" line ends, and the name that messages use for it. */
public record Source(String name, String text) {
    public Span start() {
        return new Span(this, 0, 0);
    }

    public Span whole() {
        return new Span(this, 0, text.length());
    }
}
