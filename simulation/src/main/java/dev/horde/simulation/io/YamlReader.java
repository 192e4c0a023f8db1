package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.parser.Parser;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/** Parses YAML 1.2 or JSON into a tree of nodes, and enforces the limits on nesting, aliases and size. */
public final class YamlReader {
    private record Anchored(Node node, long values, int height) {}

    private final Source source;
    private final DiagnosticCollector diagnostics;
    private final PackedWords packed;
    private final Parser parser;
    /**
     * Maps the parser's code point indices to UTF-16 offsets. It is null if they are equal, as they nearly always are.
     */
    private final int @Nullable [] offsets;

    private final Map<String, Anchored> anchors = new HashMap<>();
    private long values;
    private int aliases;
    private int maxDepth;

    /** Whether a word was cut out of a longer value, as a text in quotes may be. Nothing may be cut then. */
    private boolean hasCutValue;

    private YamlReader(Source source, PackedWords packed, DiagnosticCollector diagnostics) {
        this.source = source;
        this.packed = packed;
        this.diagnostics = diagnostics;
        String shortened = packed.shortened();
        if (shortened.length() > Limits.FILE_BYTES) {
            throw TextFiles.tooLarge(source.name(), Limits.FILE_BYTES, new Source(source.name(), "").start());
        }
        // JSON may be indented with tabs, which YAML forbids.
        String text = shortened.stripLeading().startsWith("{") ? shortened.replace('\t', ' ') : shortened;
        // The buffer holds the whole text. The reader copies its buffer at each refill, which would take quadratic time
        // for a long value.
        LoadSettings settings = LoadSettings.builder()
                .setCodePointLimit(Integer.MAX_VALUE)
                .setBufferSize(text.length() + 2)
                .build();
        parser = new ParserImpl(settings, new StreamReader(settings, text));
        offsets = text.codePointCount(0, text.length()) == text.length()
                ? null
                : IntStream.rangeClosed(0, text.length())
                        .filter(i -> i == text.length() || !Character.isLowSurrogate(text.charAt(i)))
                        .toArray();
    }

    public static Node read(Source source, DiagnosticCollector diagnostics) {
        YamlReader reader = new YamlReader(source, PackedWords.in(source.text()), diagnostics);
        Node root = reader.read();
        return reader.hasCutValue ? new YamlReader(source, PackedWords.none(source.text()), diagnostics).read() : root;
    }

    private Node read() {
        try {
            return document();
        } catch (MarkedYamlEngineException e) {
            int at = offset(e.getProblemMark());
            int contextStart = e.getContextMark().isPresent() ? offset(e.getContextMark()) : at;
            throw YamlErrorHints.explain(source, at, contextStart, e.getProblem(), String.valueOf(e.getContext()));
        } catch (YamlEngineException | IllegalArgumentException e) {
            throw YamlErrorHints.explainUnmarked(source);
        }
    }

    private Node document() {
        Node root = new ScalarNode("", source.start());
        parser.next();
        while (parser.next().getEventId() == Event.ID.DocumentStart) {
            Node next = node(0);
            parser.next();
            if (!root.isEmpty() && !next.isEmpty()) {
                throw new InvalidInputException(
                        ErrorCode.YAML,
                        next.span(),
                        "a second document starts here",
                        "keep one sweep in a file, and remove the '---' line");
            }
            root = next.isEmpty() ? root : next;
        }
        return root;
    }

    private Node node(int depth) {
        Event event = parser.next();
        Span span = new Span(source, offset(event.getStartMark()), offset(event.getEndMark()));
        String anchor = ((NodeEvent) event).getAnchor().map(a -> a.getValue()).orElse("");
        if (event instanceof AliasEvent) {
            return alias(anchor, span, depth);
        }
        long valuesBefore = values;
        int maxDepthBefore = maxDepth;
        maxDepth = 0;
        countValues(1, depth, span);
        Node node;
        if (event instanceof ScalarEvent scalar) {
            node = new ScalarNode(text(scalar), span);
        } else if (event.getEventId() == Event.ID.SequenceStart) {
            node = sequence(span, depth);
        } else {
            node = mapping(span, ((CollectionStartEvent) event).isFlow(), depth);
        }
        if (!anchor.isEmpty()) {
            anchors.put(anchor, new Anchored(node, values - valuesBefore, maxDepth - depth));
        }
        maxDepth = Math.max(maxDepth, maxDepthBefore);
        return node;
    }

    private String text(ScalarEvent scalar) {
        int from = shortenedOffset(scalar.getStartMark());
        int to = shortenedOffset(scalar.getEndMark());
        Optional<String> word = packed.word(from, to);
        if (word.isPresent()) {
            return word.get();
        }
        hasCutValue |= packed.isCut(from, to);
        boolean isNull = scalar.isPlain() && List.of("~", "null").contains(scalar.getValue());
        return isNull ? "" : scalar.getValue().strip();
    }

    private Node alias(String name, Span span, int depth) {
        Anchored target = anchors.get(name);
        if (target == null) {
            throw new InvalidInputException(
                    ErrorCode.YAML,
                    span,
                    "the alias '*" + name + "' does not refer to a complete, earlier value",
                    "mark an earlier value with '&" + name + "', or put the text in quotes");
        }
        InvalidInputException.throwIfPassed(
                ++aliases, Limits.ALIASES, "aliases", span, "write the values in full, or use strata");
        countValues(target.values(), depth + target.height(), span);
        return target.node();
    }

    private void countValues(long more, int depth, Span span) {
        values += more;
        maxDepth = Math.max(maxDepth, depth);
        InvalidInputException.throwIfPassed(depth, Limits.NESTING, "levels of nesting", span, "check the brackets");
        InvalidInputException.throwIfPassed(
                (double) values,
                Limits.VALUES,
                "values, with aliases expanded,",
                span,
                "use fewer aliases or shorter lists");
    }

    private SequenceNode sequence(Span span, int depth) {
        List<Node> items = new ArrayList<>();
        while (!parser.checkEvent(Event.ID.SequenceEnd)) {
            items.add(node(depth + 1));
        }
        parser.next();
        YamlErrorHints.checkList(items, diagnostics);
        return new SequenceNode(List.copyOf(items), span);
    }

    private MappingNode mapping(Span span, boolean inBraces, int depth) {
        Map<String, MappingNode.Entry> entries = new LinkedHashMap<>();
        List<Node> merged = List.of();
        MappingNode.Entry last = null;
        while (!parser.checkEvent(Event.ID.MappingEnd)) {
            ScalarNode key = node(depth + 1).scalar("a name as the key");
            MappingNode.Entry entry = new MappingNode.Entry(key, node(depth + 1));
            if (inBraces && last != null && YamlErrorHints.checkSplitAtComma(last, entry, diagnostics)) {
                continue;
            }
            last = entry;
            if (key.text().equals("<<")) {
                merged = entry.value().items();
                continue;
            }
            MappingNode.Entry first = entries.putIfAbsent(key.text(), entry);
            if (first != null) {
                diagnostics.add(
                        ErrorCode.REPEATED_KEY,
                        key.span(),
                        key.describe() + " is given twice; the first is on line "
                                + first.key().span().line(),
                        "remove or rename one of them");
            }
        }
        parser.next();
        for (Node other : merged) {
            other.mapping("keys with values to merge")
                    .entries()
                    .forEach(entry -> entries.putIfAbsent(entry.name(), entry));
        }
        return new MappingNode(List.copyOf(entries.values()), span);
    }

    private int offset(Optional<Mark> mark) {
        return packed.originalOffset(shortenedOffset(mark));
    }

    private int shortenedOffset(Optional<Mark> mark) {
        int index = mark.map(Mark::getIndex).orElse(0);
        return offsets == null
                ? Math.min(index, packed.shortened().length())
                : offsets[Math.min(index, offsets.length - 1)];
    }
}
