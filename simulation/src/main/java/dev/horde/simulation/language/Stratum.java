package dev.horde.simulation.language;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** A dimension by which a population is stratified, such as age, with the labels of its groups. */
public record Stratum(String name, List<String> groups) {
    /** Reads a model's {@code strata}. Each has a list of labels, or a count that stands for the labels 1, 2, ... */
    public static Map<String, Stratum> readAll(MappingNode strata) {
        Map<String, Stratum> all = new LinkedHashMap<>();
        for (MappingNode.Entry entry : strata.entries()) {
            IndexedName.requireName(entry.key(), entry.name());
            all.put(entry.name(), new Stratum(entry.name(), groups(entry.value())));
        }
        return all;
    }

    private static List<String> groups(Node node) {
        if (node instanceof ScalarNode count) {
            return IntStream.rangeClosed(1, NumberReader.count(count, "groups", Limits.COMPARTMENTS))
                    .mapToObj(String::valueOf)
                    .toList();
        }
        InvalidInputException.throwIfAbove(
                node.items().size(), Limits.COMPARTMENTS, "groups", node.span(), "use fewer groups");
        Set<String> labels = new LinkedHashSet<>();
        for (Node item : node.items()) {
            String label = item.scalar("a group's label").text();
            if (label.matches("(?s).*[\\[\\],].*")) {
                throw item.invalid(
                        "a group's label cannot contain a comma or a square bracket", "write it like 0-4 or 65+");
            }
            if (!labels.add(label)) {
                throw new InvalidInputException(
                        ErrorCode.NAME_CLASH, item.span(), "the group '" + label + "' is listed twice", "remove one");
            }
        }
        if (labels.isEmpty()) {
            throw node.unexpected("a list of groups, or their number");
        }
        return List.copyOf(labels);
    }
}
