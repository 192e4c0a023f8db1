package dev.horde.simulation.input;

import java.util.List;
import java.util.stream.DoubleStream;

/** A list. */
public record Sequence(List<Node> items, Span span) implements Node {
    @Override
    public String describe() {
        return items.isEmpty() ? "an empty list" : "a list";
    }

    public static Sequence of(double[] numbers, Span span) {
        return new Sequence(
                DoubleStream.of(numbers)
                        .<Node>mapToObj(number -> new Scalar(Numbers.exact(number), span))
                        .toList(),
                span);
    }
}
