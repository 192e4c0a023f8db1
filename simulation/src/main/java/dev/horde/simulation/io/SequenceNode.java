package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import java.util.List;
import java.util.stream.DoubleStream;

/** A YAML sequence or JSON array. */
public record SequenceNode(List<Node> items, Span span) implements Node {
    @Override
    public String describe() {
        return items.isEmpty() ? "an empty list" : "a list";
    }

    public static SequenceNode of(double[] numbers, Span span) {
        return new SequenceNode(
                DoubleStream.of(numbers)
                        .<Node>mapToObj(number -> new ScalarNode(NumberText.exact(number), span))
                        .toList(),
                span);
    }
}
