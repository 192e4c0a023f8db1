package dev.horde.simulation.input;

import java.util.List;

/** A list. */
public record Sequence(List<Node> items, Span span) implements Node {
    @Override
    public String describe() {
        return items.isEmpty() ? "an empty list" : "a list";
    }
}
