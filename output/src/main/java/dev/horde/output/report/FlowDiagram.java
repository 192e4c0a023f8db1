package dev.horde.output.report;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.variables.Variable;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * The graph of a model's compartments and flows, with one vertex for each family. The page's scripts lay it out.
 *
 * @param transitions empty if the model has no flows, or is too large to draw
 * @param omission why a model with flows is not drawn, or empty
 */
record FlowDiagram(List<String> compartments, List<Transition> transitions, String omission) {
    private static final int MAX_COMPARTMENTS = 24;
    private static final int MAX_TRANSITIONS = 60;
    private static final int MAX_DEFINITION_LENGTH = 300;

    /**
     * The compartments that a flow takes from and adds to, by position. One that it leaves as it was is in neither
     * list, and both have the one within which it moves individuals from group to group.
     */
    record Ends(List<Integer> from, List<Integer> to) {}

    /** All the flows with the same ends, with their names and their lines in the sweep. */
    record Transition(Ends ends, List<String> names, List<String> definitions) {
        Json toJson() {
            return new JsonObject()
                    .put("from", Json.array(ends.from, position -> Json.of(position.longValue())))
                    .put("to", Json.array(ends.to, position -> Json.of(position.longValue())))
                    .put("names", Json.strings(names))
                    .put("definitions", Json.strings(definitions));
        }
    }

    static FlowDiagram of(Sweep sweep) {
        Model model = sweep.experiment().model();
        Map<String, Integer> positions = new LinkedHashMap<>();
        int[] familyOf = model.compartments().stream()
                .mapToInt(compartment -> positions.computeIfAbsent(
                        Variable.withoutIndices(compartment.name()), unused -> positions.size()))
                .toArray();
        Map<Ends, Set<String>> namesByEnds = new LinkedHashMap<>();
        for (Flow flow : model.flows()) {
            ends(flow, familyOf)
                    .ifPresent(ends -> namesByEnds
                            .computeIfAbsent(ends, unused -> new LinkedHashSet<>())
                            .add(Variable.withoutIndices(flow.name())));
        }
        if (namesByEnds.isEmpty()) {
            return new FlowDiagram(List.of(), List.of(), "");
        }
        if (positions.size() > MAX_COMPARTMENTS || namesByEnds.size() > MAX_TRANSITIONS) {
            return new FlowDiagram(
                    List.of(),
                    List.of(),
                    "There is no diagram, since one of " + NumberText.counted(positions.size(), "compartment") + " and "
                            + NumberText.counted(namesByEnds.size(), "flow") + " would be too large to read.");
        }
        Map<String, String> definitions =
                definitions(sweep.file().section("model").section("flows"));
        return new FlowDiagram(
                positions.keySet().stream().map(name -> withStrata(name, sweep)).toList(),
                namesByEnds.entrySet().stream()
                        .map(entry -> new Transition(
                                entry.getKey(),
                                List.copyOf(entry.getValue()),
                                entry.getValue().stream()
                                        .map(name -> definitions.getOrDefault(name, name))
                                        .toList()))
                        .toList(),
                "");
    }

    /** Returns empty for a flow that changes nothing, such as ageing out of the oldest group. */
    private static Optional<Ends> ends(Flow flow, int[] familyOf) {
        Map<Integer, Double> changes = new TreeMap<>();
        flow.netTerms().forEach(term -> changes.merge(familyOf[term.compartment()], term.count(), Double::sum));
        List<Integer> from = new ArrayList<>();
        List<Integer> to = new ArrayList<>();
        changes.forEach((family, change) -> {
            if (change != 0) {
                (change < 0 ? from : to).add(family);
            }
        });
        return from.isEmpty() && to.isEmpty()
                ? changes.keySet().stream().findFirst().map(family -> new Ends(List.of(family), List.of(family)))
                : Optional.of(new Ends(from, to));
    }

    private static String withStrata(String compartment, Sweep sweep) {
        List<String> strata = sweep.experiment().scope().find(compartment).stream()
                .flatMap(symbol -> symbol.family().strata().stream())
                .map(Stratum::name)
                .toList();
        return strata.isEmpty() ? compartment : compartment + "[" + String.join(", ", strata) + "]";
    }

    private static Map<String, String> definitions(MappingNode flows) {
        Map<String, String> byName = new HashMap<>();
        for (MappingNode.Entry entry : flows.entries()) {
            if (entry.value() instanceof ScalarNode value) {
                String line = entry.name() + ": " + value.text();
                byName.put(
                        Variable.withoutIndices(entry.name()),
                        line.length() <= MAX_DEFINITION_LENGTH ? line : line.substring(0, MAX_DEFINITION_LENGTH) + "…");
            }
        }
        return byName;
    }

    Json toJson() {
        return new JsonObject()
                .put("compartments", Json.strings(compartments))
                .put("transitions", Json.array(transitions, Transition::toJson))
                .put("omission", omission);
    }
}
