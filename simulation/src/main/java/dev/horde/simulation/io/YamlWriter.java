package dev.horde.simulation.io;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Present;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.events.DocumentEndEvent;
import org.snakeyaml.engine.v2.events.DocumentStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.ImplicitTuple;
import org.snakeyaml.engine.v2.events.MappingEndEvent;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.events.SequenceEndEvent;
import org.snakeyaml.engine.v2.events.SequenceStartEvent;
import org.snakeyaml.engine.v2.events.StreamEndEvent;
import org.snakeyaml.engine.v2.events.StreamStartEvent;

/** Writes a tree as YAML that {@link YamlReader} reads back to the same tree. */
public final class YamlWriter {
    /**
     * Matches text that must be quoted and escaped, because reading would otherwise treat it as null or normalise it.
     */
    private static final Pattern NEEDS_ESCAPING = Pattern.compile("^(~|null)$|[\\p{Cc}\\p{Cf}\\p{Z}&&[^ ]]");

    private final List<Event> events = new ArrayList<>();

    /** The long words of packed tables. The emitter is slow, so it gets the placeholder for each of them. */
    private final List<String> words = new ArrayList<>();

    private final String placeholder;

    private YamlWriter(String placeholder) {
        this.placeholder = placeholder;
    }

    public static String write(Node root) {
        // Another placeholder is tried if the sweep happens to contain this one.
        for (int attempt = 0; ; attempt++) {
            YamlWriter writer = new YamlWriter("WORD" + attempt + "_");
            String text = writer.emit(root);
            if (writer.words.isEmpty()) {
                return text;
            }
            String[] parts = text.split(writer.placeholder, -1);
            if (parts.length == writer.words.size() + 1) {
                StringJoiner whole = new StringJoiner("").add(parts[0]);
                for (int i = 1; i < parts.length; i++) {
                    whole.add(writer.words.get(i - 1)).add(parts[i]);
                }
                return whole.toString();
            }
        }
    }

    private String emit(Node root) {
        events.add(new StreamStartEvent());
        events.add(new DocumentStartEvent(false, Optional.empty(), Map.of()));
        add(root);
        events.add(new DocumentEndEvent(false));
        events.add(new StreamEndEvent());
        return new Present(DumpSettings.builder()
                        .setWidth(120)
                        .setMaxSimpleKeyLength(1000)
                        .build())
                .emitToString(events.iterator());
    }

    private void add(Node node) {
        if (node instanceof ScalarNode scalar) {
            ScalarStyle style =
                    NEEDS_ESCAPING.matcher(scalar.text()).find() ? ScalarStyle.DOUBLE_QUOTED : ScalarStyle.PLAIN;
            events.add(new ScalarEvent(
                    Optional.empty(), Optional.empty(), new ImplicitTuple(true, true), scalar.text(), style));
        } else if (node instanceof MappingNode mapping) {
            events.add(new MappingStartEvent(Optional.empty(), Optional.empty(), true, FlowStyle.BLOCK));
            for (MappingNode.Entry entry : mapping.entries()) {
                add(entry.key());
                if (entry.name().equals(PackedText.KEY)
                        && entry.value() instanceof ScalarNode word
                        && PackedWords.isLongWord(word.text())) {
                    words.add(word.text());
                    add(new ScalarNode(placeholder, word.span()));
                } else {
                    add(entry.value());
                }
            }
            events.add(new MappingEndEvent());
        } else {
            boolean flat = node.items().stream().allMatch(ScalarNode.class::isInstance);
            events.add(new SequenceStartEvent(
                    Optional.empty(), Optional.empty(), true, flat ? FlowStyle.FLOW : FlowStyle.BLOCK));
            node.items().forEach(this::add);
            events.add(new SequenceEndEvent());
        }
    }
}
