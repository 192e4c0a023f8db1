package dev.horde.simulation.language;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.PackedText;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.TextIndex;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A dimension by which a population is stratified, such as age, with the labels of its groups. A label is found in
 * constant time, also by {@code groups().indexOf}.
 */
public record Stratum(String name, List<String> groups) {
    /** A stratum with more groups than this is packed when it is written into a sweep's text. */
    private static final int MAX_LISTED_GROUPS = 100;

    private static final String COUNT_KEY = "groups";

    public Stratum {
        if (!(groups instanceof TextIndex || groups instanceof CountedLabels)) {
            TextIndex index = new TextIndex();
            groups.forEach(index::intern);
            if (index.size() < groups.size()) {
                throw new IllegalArgumentException("the labels of " + name + " must be distinct");
            }
            groups = index;
        }
    }

    /**
     * Reads a model's {@code strata}. Each has a list of labels, a count that stands for the labels 1, 2, ..., or
     * labels that {@link #toNode} has packed.
     */
    public static Map<String, Stratum> readAll(MappingNode strata) {
        Map<String, Stratum> all = new LinkedHashMap<>();
        for (MappingNode.Entry entry : strata.entries()) {
            all.put(entry.name(), read(entry));
        }
        return all;
    }

    public static Stratum read(MappingNode.Entry entry) {
        IndexedName.requireName(entry.key(), entry.name());
        return new Stratum(entry.name(), groups(entry.value()));
    }

    public int size() {
        return groups.size();
    }

    /** Returns the position of the group that has this label, or -1. */
    public int position(String label) {
        return groups.indexOf(label);
    }

    /** Returns the position of the group whose label is this part of a text, or -1. */
    public int position(String text, int from, int to) {
        return groups instanceof TextIndex index
                ? index.position(text, from, to)
                : ((CountedLabels) groups).position(text, from, to);
    }

    /** Whether a label may have this character. Commas and square brackets delimit the labels in {@code C[a, b]}. */
    public static boolean isLabelCharacter(int character) {
        return character != ',' && character != '[' && character != ']';
    }

    /**
     * Returns the labels as they stand in a sweep's text: a list if they are few, and otherwise packed, in UTF-8 with a
     * comma after each. The packed form is stored, and must not change.
     */
    public Node toNode(Span span) {
        if (size() <= MAX_LISTED_GROUPS) {
            return new SequenceNode(
                    groups.stream()
                            .<Node>map(label -> new ScalarNode(label, span))
                            .toList(),
                    span);
        }
        StringBuilder labels = new StringBuilder();
        for (String label : groups) {
            labels.append(label).append(',');
        }
        return new MappingNode(
                List.of(
                        new MappingNode.Entry(
                                new ScalarNode(COUNT_KEY, span), new ScalarNode(Integer.toString(size()), span)),
                        PackedText.entry(labels.toString().getBytes(UTF_8), span)),
                span);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Stratum stratum && name.equals(stratum.name) && groups.equals(stratum.groups);
    }

    /** Leaves out the labels, which may be a million. */
    @Override
    public int hashCode() {
        return name.hashCode();
    }

    private static List<String> groups(Node node) {
        if (node instanceof ScalarNode count) {
            return new CountedLabels(NumberReader.count(count, "groups", Limits.GROUPS));
        }
        if (node instanceof MappingNode keys && keys.has(PackedText.KEY)) {
            return unpack(keys);
        }
        InvalidInputException.throwIfAbove(
                node.items().size(), Limits.GROUPS, "groups", node.span(), "use fewer groups");
        TextIndex labels = new TextIndex();
        for (Node item : node.items()) {
            String label = item.scalar("a group's label").text();
            if (!label.chars().allMatch(Stratum::isLabelCharacter)) {
                throw item.invalid(
                        "a group's label cannot contain a comma or a square bracket", "write it like 0-4 or 65+");
            }
            if (labels.contains(label)) {
                throw new InvalidInputException(
                        ErrorCode.NAME_CLASH, item.span(), "the group '" + label + "' is listed twice", "remove one");
            }
            labels.intern(label);
        }
        if (labels.isEmpty()) {
            throw node.unexpected("a list of groups, or their number");
        }
        return labels;
    }

    private static TextIndex unpack(MappingNode keys) {
        keys.requireKnownKeys("packed groups", List.of(COUNT_KEY, PackedText.KEY));
        int count = NumberReader.count(keys.require(COUNT_KEY, "3000"), "groups", Limits.GROUPS);
        String text = new String(PackedText.bytes(keys), UTF_8);
        TextIndex labels = new TextIndex();
        int from = 0;
        for (int position = 0; position < count; position++) {
            int to = text.indexOf(',', from);
            if (to <= from || labels.intern(text, from, to) != position) {
                throw PackedText.damaged(keys);
            }
            from = to + 1;
        }
        if (from < text.length() || text.indexOf('[') >= 0 || text.indexOf(']') >= 0) {
            throw PackedText.damaged(keys);
        }
        return labels;
    }
}
