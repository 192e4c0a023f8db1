package dev.horde.sbml;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Builds the sections of the Horde model during the translation. */
final class ModelBuilder {
    private final Map<String, Map<String, MappingNode.Entry>> sections = new LinkedHashMap<>();

    ModelBuilder() {
        Stream.of("compartments", "parameters", "define", "flows", "equations", "species")
                .forEach(key -> sections.put(key, new LinkedHashMap<>()));
    }

    void put(String section, String name, Node value) {
        section(section).putIfAbsent(name, new MappingNode.Entry(new ScalarNode(name, value.span()), value));
    }

    /** Adds an entry, and returns its name as an expression to use instead of the value. */
    ExpressionText put(String section, String name, ExpressionText value, Span span) {
        put(section, name, new ScalarNode(value.text(), span));
        return ExpressionText.name(name);
    }

    /** Adds a parameter, which a sweep can vary. A value of NaN is added as a definition instead. */
    ExpressionText parameter(String name, double value, Span span) {
        return put(Double.isNaN(value) ? "define" : "parameters", name, ExpressionText.of(value), span);
    }

    boolean isEmpty(String section) {
        return section(section).isEmpty();
    }

    MappingNode toModel(Span span) {
        MappingNode model = new MappingNode(List.of(), span);
        for (String key : sections.keySet()) {
            model = isEmpty(key)
                    ? model
                    : model.with(key, new MappingNode(List.copyOf(section(key).values()), span));
        }
        return model;
    }

    private Map<String, MappingNode.Entry> section(String key) {
        return requireNonNull(sections.get(key));
    }
}
