package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A name with optional indices, used as the key of an entry: {@code S[age]}, {@code travel[a in town, b in town]} or
 * {@code S[child]}. If an index names a stratum, the entry is expanded for each group of that stratum.
 */
public record IndexedName(ScalarNode key, String name, List<Index> indices) {
    /** An index that either ranges over a stratum's groups as {@code variable}, or is fixed at one group. */
    public record Index(String variable, Stratum stratum, OptionalInt fixedPosition) {}

    /**
     * One element of an expanded entry: its name, its offset among the symbol's elements, its value as written, and the
     * groups that its index variables are bound to.
     */
    public record Element(String name, int offset, Node value, Map<String, StratumLevel> bindings) {}

    private static final Pattern KEY_PATTERN = Pattern.compile("([^\\[\\]]*?)\\s*(?:\\[([^\\[\\]]*)])?");
    private static final Pattern BINDER = Pattern.compile("(\\S+)\\s+in\\s+(\\S+)");

    /** Parses the key of a declaration, in which every index ranges over a stratum. */
    public static IndexedName declaring(ScalarNode key, Map<String, Stratum> strata) {
        return new IndexedName(key, nameOf(key), declaredIndices(key, strata));
    }

    /** The number of elements that the key of a declaration stands for. */
    public static double combinations(ScalarNode key, Map<String, Stratum> strata) {
        double combinations = 1;
        for (Index index : declaredIndices(key, strata)) {
            combinations *= index.stratum().size();
        }
        return combinations;
    }

    private static List<Index> declaredIndices(ScalarNode key, Map<String, Stratum> strata) {
        List<Index> indices = new ArrayList<>();
        for (String index : indexTexts(key)) {
            Matcher binder = BINDER.matcher(index);
            String name = binder.matches() ? binder.group(2) : index;
            Stratum stratum = strata.get(name);
            if (stratum == null) {
                throw new InvalidInputException(
                        ErrorCode.UNKNOWN_NAME,
                        key.span(),
                        "'" + name + "' is not one of the model's strata",
                        strata.isEmpty()
                                ? "declare it in the model, as in 'strata: {age: [child, adult]}'"
                                : NameSuggestions.suggest(name, strata.keySet()));
            }
            indices.add(new Index(binder.matches() ? binder.group(1) : name, stratum, OptionalInt.empty()));
        }
        return indices;
    }

    /**
     * Parses the key of an entry that changes some or all elements of a declared symbol. A key without indices selects
     * all elements.
     */
    public static IndexedName selecting(ScalarNode key, List<Stratum> dimensions) {
        List<String> texts = indexTexts(key);
        if (!texts.isEmpty() && texts.size() != dimensions.size()) {
            throw wrongIndices(nameOf(key), dimensions, key.span());
        }
        List<Index> indices = new ArrayList<>();
        for (Stratum stratum : dimensions) {
            String text = texts.isEmpty() ? stratum.name() : texts.get(indices.size());
            Matcher binder = BINDER.matcher(text);
            if (text.equals(stratum.name())
                    || (binder.matches() && binder.group(2).equals(stratum.name()))) {
                indices.add(new Index(binder.matches() ? binder.group(1) : text, stratum, OptionalInt.empty()));
            } else {
                indices.add(new Index("", stratum, OptionalInt.of(position(stratum, text, key.span()))));
            }
        }
        return new IndexedName(key, nameOf(key), indices);
    }

    /** Returns the name without its indices. */
    public static String nameOf(ScalarNode key) {
        Matcher matcher = KEY_PATTERN.matcher(key.text());
        return matcher.matches() ? matcher.group(1) : key.text();
    }

    /** The name of the family that an element belongs to, such as "S" for "S[north]". */
    public static String familyOf(String elementName) {
        return elementName.replaceFirst("\\[.*", "");
    }

    public static void requireName(ScalarNode key, String name) {
        if (!Lexer.NAME.matcher(name).matches()) {
            throw new InvalidInputException(
                    ErrorCode.SYNTAX,
                    key.span(),
                    "'" + name + "' cannot be a name",
                    name.contains("?")
                            ? "save the file as UTF-8: a letter seems to have been lost"
                            : "start with a letter, and use only letters, digits and _");
        }
        if (name.equals("t")) {
            throw new InvalidInputException(
                    ErrorCode.NAME_CLASH, key.span(), "'t' is time, and cannot be declared", "choose another name");
        }
    }

    static int position(Stratum stratum, String label, Span span) {
        int position = stratum.position(label);
        if (position < 0) {
            throw new InvalidInputException(
                    ErrorCode.UNKNOWN_NAME,
                    span,
                    "'" + label + "' is not a group of " + stratum.name(),
                    NameSuggestions.suggest(label, stratum.groups()));
        }
        return position;
    }

    static InvalidInputException wrongIndices(String name, List<Stratum> dimensions, Span span) {
        String indices = dimensions.stream().map(Stratum::name).collect(Collectors.joining(", "));
        return dimensions.isEmpty()
                ? new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        span,
                        "'" + name + "' has no groups",
                        "write it without [ ], or declare it with an index")
                : new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        span,
                        "'" + name + "' is split by " + indices,
                        "write " + name + "[" + indices + "]");
    }

    private static List<String> indexTexts(ScalarNode key) {
        Matcher matcher = KEY_PATTERN.matcher(key.text());
        return matcher.matches() && matcher.group(2) != null ? Parser.indices(matcher.group(2)) : List.of();
    }

    public List<Stratum> dimensions() {
        return indices.stream().map(Index::stratum).toList();
    }

    public Family family() {
        return Family.of(name, dimensions());
    }

    /** The strata of the indices that are not fixed at one group. A table of values has these dimensions. */
    public List<Stratum> freeDimensions() {
        return indices.stream()
                .filter(index -> index.fixedPosition().isEmpty())
                .map(Index::stratum)
                .toList();
    }

    /**
     * Expands a value over the groups. It may be one value for all groups, a list in their order, a mapping from their
     * labels, or a {@link LongTable}.
     */
    public List<Element> elements(Node value) {
        List<Stratum> free = freeDimensions();
        double combinations = 1;
        for (Stratum stratum : free) {
            combinations *= stratum.size();
        }
        InvalidInputException.throwIfAbove(
                combinations, Limits.VALUES, "combinations of groups", key.span(), "use fewer groups");
        Optional<LongTable> table = LongTable.of(value, free);
        List<Element> elements = new ArrayList<>();
        expand(table.isPresent() ? new ScalarNode("", value.span()) : value, 0, name, 0, Map.of(), elements);
        if (table.isPresent()) {
            for (int i = 0; i < elements.size(); i++) {
                Element element = elements.get(i);
                Node number = new ScalarNode(NumberText.exact(table.get().value(i)), value.span());
                elements.set(i, new Element(element.name(), element.offset(), number, element.bindings()));
            }
        }
        return elements;
    }

    /** {@code prefix} is the start of an element's name, up to the label of the index before {@code depth}. */
    private void expand(
            Node value, int depth, String prefix, long offset, Map<String, StratumLevel> bindings, List<Element> into) {
        if (depth == indices.size()) {
            InvalidInputException.throwIfPassed(
                    (double) offset, Integer.MAX_VALUE, "combinations of groups", key.span(), "use fewer groups");
            into.add(new Element(depth == 0 ? prefix : prefix + "]", (int) offset, value, bindings));
            return;
        }
        Index index = indices.get(depth);
        Stratum stratum = index.stratum();
        boolean isFixed = index.fixedPosition().isPresent();
        List<Node> valuesByGroup = isFixed ? List.of(value) : valuesByGroup(value, stratum);
        for (int i = 0; i < valuesByGroup.size(); i++) {
            int position = index.fixedPosition().orElse(i);
            Map<String, StratumLevel> inner = new HashMap<>(bindings);
            if (!isFixed) {
                inner.put(index.variable(), new StratumLevel(stratum, position));
            }
            expand(
                    valuesByGroup.get(i),
                    depth + 1,
                    prefix + (depth == 0 ? "[" : ",") + stratum.groups().get(position),
                    Math.min(offset * stratum.size() + position, Integer.MAX_VALUE + 1L),
                    inner,
                    into);
        }
    }

    /** Returns each group's part of a value, which is one value for all, a list, or a mapping from the labels. */
    public static List<Node> valuesByGroup(Node value, Stratum stratum) {
        List<String> groups = stratum.groups();
        if (value instanceof MappingNode byLabel) {
            Node[] values = new Node[groups.size()];
            for (MappingNode.Entry entry : byLabel.entries()) {
                values[position(stratum, entry.name(), entry.key().span())] = entry.value();
            }
            for (int position = 0; position < values.length; position++) {
                if (values[position] == null || values[position].isEmpty()) {
                    throw byLabel.missingKey(groups.get(position), "0");
                }
            }
            return List.of(values);
        }
        if (value instanceof SequenceNode list && list.items().size() != groups.size()) {
            throw value.invalid(
                    stratum.name() + " has " + NumberText.counted(groups.size(), "group") + ", but this list has "
                            + NumberText.counted(list.items().size(), "value"),
                    "give one for each of: " + NameSuggestions.list(groups));
        }
        return value instanceof SequenceNode list ? list.items() : Collections.nCopies(groups.size(), value);
    }
}
