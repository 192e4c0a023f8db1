package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.Span;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A YAML or JSON scalar, or a CSV cell: a single value, kept as the text that was written.
 *
 * @param calendar the calendar of the sweep that it stands in, which gives a date in the text its meaning as a time
 */
public record ScalarNode(String text, Span span, @Nullable SweepCalendar calendar) implements Node {
    public ScalarNode(String text, Span span) {
        this(text, span, null);
    }

    @Override
    public boolean isEmpty() {
        return text.isEmpty();
    }

    @Override
    public String describe() {
        return isEmpty() ? "nothing" : "'" + text + "'";
    }

    /** Returns the source location of a substring of the text. */
    public Span spanOf(int from, int to) {
        return span.locate(text, from, to);
    }

    /** Returns the text, which must be one of the words. */
    public String oneOf(String what, List<String> words) {
        if (!words.contains(text)) {
            throw invalid(describe() + " is not " + what, NameSuggestions.suggest(text, words));
        }
        return text;
    }

    /** Returns the enum constant whose name, in lower case, equals the text. */
    public <E extends Enum<E>> E oneOf(String what, E[] constants) {
        List<String> words = Stream.of(constants)
                .map(constant -> constant.name().toLowerCase(Locale.ROOT))
                .toList();
        return constants[words.indexOf(oneOf(what, words))];
    }

    public boolean asBoolean() {
        return new ScalarNode(text.toLowerCase(Locale.ROOT), span)
                .oneOf("true or false", List.of("true", "false"))
                .equals("true");
    }
}
