package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.Span;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A YAML mapping or JSON object. Its entries are in the order in which they were written. */
public record MappingNode(List<Entry> entries, Span span) implements Node {
    public record Entry(ScalarNode key, Node value) {
        public String name() {
            return key.text();
        }
    }

    @Override
    public String describe() {
        return entries.isEmpty() ? "{}" : "keys with values (" + NameSuggestions.list(keys()) + ")";
    }

    public List<String> keys() {
        return entries.stream().map(Entry::name).toList();
    }

    public Optional<Entry> entry(String key) {
        return entries.stream().filter(entry -> entry.name().equals(key)).findFirst();
    }

    /** Returns a key's value. A value that was left empty counts as absent. */
    public Optional<Node> find(String key) {
        return entry(key).map(Entry::value).filter(value -> !value.isEmpty());
    }

    public boolean has(String key) {
        return find(key).isPresent();
    }

    public Node require(String key, String example) {
        return find(key).orElseThrow(() -> missingKey(key, example));
    }

    public InvalidInputException missingKey(String key, String example) {
        return new InvalidInputException(
                ErrorCode.MISSING_KEY,
                span,
                "'" + key + "' is missing",
                "add it, as in '" + key + ": " + example + "'");
    }

    /** Returns the mapping under a key, or an empty mapping if the key is absent. */
    public MappingNode section(String key) {
        return find(key)
                .map(node -> node.mapping("'key: value' entries under '" + key + "'"))
                .orElse(new MappingNode(List.of(), span));
    }

    /** Throws if the mapping has a key that is not one of the known keys. */
    public MappingNode requireKnownKeys(String where, List<String> known) {
        List<Diagnostic> unknown = entries.stream()
                .filter(entry -> !known.contains(entry.name()))
                .limit(Limits.NESTING)
                .map(entry -> new Diagnostic(
                        ErrorCode.UNKNOWN_KEY,
                        entry.key().span(),
                        "'" + entry.name() + "' is not a key of " + where,
                        NameSuggestions.suggest(entry.name(), known)))
                .toList();
        if (!unknown.isEmpty()) {
            throw new InvalidInputException(unknown);
        }
        return this;
    }

    /** Returns a copy in which the key has this value. An existing key keeps its position. */
    public MappingNode with(String key, Node value) {
        List<Entry> changed = new ArrayList<>(entries);
        int at = keys().indexOf(key);
        if (at < 0) {
            changed.add(new Entry(new ScalarNode(key, value.span()), value));
        } else {
            changed.set(at, new Entry(entries.get(at).key(), value));
        }
        return new MappingNode(List.copyOf(changed), span);
    }

    public MappingNode with(String key, String text) {
        return with(key, new ScalarNode(text, span));
    }

    public MappingNode without(Collection<String> keys) {
        return new MappingNode(
                entries.stream().filter(entry -> !keys.contains(entry.name())).toList(), span);
    }

    /** Returns a copy in which the function is applied to the key's value, if the key has one. */
    public MappingNode mapValue(String key, UnaryOperator<Node> change) {
        return find(key).map(value -> with(key, change.apply(value))).orElse(this);
    }

    public MappingNode mapValues(Function<Entry, Node> change) {
        return new MappingNode(
                entries.stream()
                        .map(entry -> new Entry(entry.key(), change.apply(entry)))
                        .toList(),
                span);
    }
}
