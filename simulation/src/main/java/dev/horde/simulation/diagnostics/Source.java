package dev.horde.simulation.diagnostics;

/** A decoded text with "\n" line ends, and the name by which messages call it. */
public record Source(String name, String text) {
    public Span start() {
        return new Span(this, 0, 0);
    }

    public Span whole() {
        return new Span(this, 0, text.length());
    }
}
