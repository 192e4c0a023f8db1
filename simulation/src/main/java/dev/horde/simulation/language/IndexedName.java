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
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
        InvalidInputException.throwIfAbove(
                combinations(key, strata), Limits.VALUES, "combinations of groups", key.span(), "use fewer groups");
        return new IndexedName(key, nameOf(key), declaredIndices(key, strata));
    }

    /** The number of elements that the key of a declaration stands for. */
    public static double combinations(ScalarNode key, Map<String, Stratum> strata) {
        double combinations = 1;
        for (Index index : declaredIndices(key, strata)) {
            combinations *= index.stratum().groups().size();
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
        int position = stratum.groups().indexOf(label);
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

    /**
     * Expands a value over the groups. It may be one value for all groups, a list in their order, or a mapping from
     * their labels.
     */
    public List<Element> elements(Node value) {
        List<Element> elements = new ArrayList<>();
        expand(value, List.of(), 0, Map.of(), elements);
        return elements;
    }

    private void expand(
            Node value, List<String> labels, int offset, Map<String, StratumLevel> bindings, List<Element> into) {
        if (labels.size() == indices.size()) {
            into.add(new Element(
                    labels.isEmpty() ? name : name + "[" + String.join(",", labels) + "]", offset, value, bindings));
            return;
        }
        Index index = indices.get(labels.size());
        List<String> groups = index.stratum().groups();
        List<Node> valuesByGroup = index.fixedPosition().isPresent()
                ? Collections.nCopies(groups.size(), value)
                : valuesByGroup(value, index.stratum());
        for (int position = 0; position < groups.size(); position++) {
            if (index.fixedPosition().orElse(position) != position) {
                continue;
            }
            Map<String, StratumLevel> inner = new HashMap<>(bindings);
            if (index.fixedPosition().isEmpty()) {
                inner.put(index.variable(), new StratumLevel(index.stratum(), position));
            }
            expand(
                    valuesByGroup.get(position),
                    Stream.concat(labels.stream(), Stream.of(groups.get(position)))
                            .toList(),
                    offset * groups.size() + position,
                    inner,
                    into);
        }
    }

    private static List<Node> valuesByGroup(Node value, Stratum stratum) {
        List<String> groups = stratum.groups();
        if (value instanceof MappingNode byLabel) {
            byLabel.entries()
                    .forEach(
                            entry -> position(stratum, entry.name(), entry.key().span()));
            return groups.stream().map(label -> byLabel.require(label, "0")).toList();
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
