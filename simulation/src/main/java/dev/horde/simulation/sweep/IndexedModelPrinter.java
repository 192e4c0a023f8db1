package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.LongTable;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.ParameterList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints a model that has strata as it was written, with a line for each entry and not for each group. */
final class IndexedModelPrinter {
    private static final int MAX_LISTED = 12;
    private static final int MAX_LENGTH = 400;

    private final Sweep sweep;
    private final Experiment experiment;
    private final MappingNode model;

    IndexedModelPrinter(Sweep sweep) {
        this.sweep = sweep;
        experiment = sweep.experiment();
        model = sweep.file().section("model");
    }

    /** Returns the lines of each section, by heading. Empty sections are left out. */
    Map<String, List<String>> sections() {
        MappingNode file = sweep.file();
        Map<String, List<String>> sections = new LinkedHashMap<>();
        sections.put(
                "Strata",
                Stream.concat(
                                experiment.scope().strata().values().stream().map(IndexedModelPrinter::stratum),
                                Stream.of(NumberText.counted(experiment.model().compartmentCount(), "compartment")
                                        + " in all"))
                        .toList());
        sections.put("Parameters", parameters());
        sections.put("Start", entries(model.section("compartments"), "", " = "));
        sections.put(
                "Inputs",
                experiment.model().inputs().stream().map(Input::describe).toList());
        sections.put("Definitions", entries(model.section("define"), "", " = "));
        sections.put("Flows", entries(model.section("flows"), "", ": "));
        sections.put("Equations", entries(model.section("equations"), "d", "/dt += "));
        sections.put("Noise", entries(model.section("noise"), "", ": "));
        sections.put(
                "Events",
                model.find("events").map(Node::items).orElse(List.of()).stream()
                        .map(event -> text(event).replaceAll("^\\{|}$", ""))
                        .toList());
        sections.put("Observations", entries(file.section("observe"), "", " ~ "));
        sections.put(
                "Outputs",
                file.find("outputs")
                        .map(outputs -> outputs.items().stream()
                                .flatMap(item -> item instanceof MappingNode named
                                        ? entries(named, "", " = ").stream()
                                        : Stream.of(text(item)))
                                .toList())
                        .orElse(model.section("compartments").keys()));
        sections.put("Metrics", entries(file.section("metrics"), "", " = "));
        sections.put("Given", experiment.givenText().stream().toList());
        sections.values().removeIf(List::isEmpty);
        return sections;
    }

    private static String stratum(Stratum stratum) {
        List<String> groups = stratum.groups();
        return stratum.name() + ": "
                + (groups.size() <= MAX_LISTED
                        ? String.join(", ", groups)
                        : NumberText.counted(groups.size(), "group") + ", from " + groups.get(0) + " to "
                                + groups.get(groups.size() - 1));
    }

    private List<String> parameters() {
        ParameterList parameters = experiment.model().parameters();
        BitSet varied = new BitSet();
        experiment.varied().forEach(varied::set);
        BitSet drawn = new BitSet();
        experiment.uncertain().forEach(u -> drawn.set(u.parameter()));
        List<String> lines = new ArrayList<>();
        Iterator<String> keys = model.section("parameters").keys().iterator();
        parameters.families().forEach((first, family) -> {
            String key = keys.next();
            int end = first + family.size();
            int variedCount = varied.get(first, end).cardinality();
            if (variedCount == family.size()) {
                lines.add(key + " varies between scenarios");
            } else if (drawn.nextClearBit(first) < end) {
                lines.add(key + " = " + values(family, parameters.values(first, end))
                        + (variedCount == 0
                                ? ""
                                : ", but these vary between scenarios: "
                                        + NameSuggestions.list(varied.get(first, end).stream()
                                                .mapToObj(family.names()::get)
                                                .toList())));
            }
        });
        lines.addAll(entries(sweep.file().section("uncertain"), "", " ~ "));
        return lines;
    }

    private static String values(Family family, double[] values) {
        double min = DoubleStream.of(values).min().orElse(0);
        double max = DoubleStream.of(values).max().orElse(0);
        if (min == max && !family.domain().isSparse()) {
            return NumberText.exact(values[0]);
        }
        if (values.length <= MAX_LISTED && !family.domain().isSparse()) {
            return nested(
                    family.strata(),
                    DoubleStream.of(values).mapToObj(NumberText::exact).toList());
        }
        return NumberText.counted(values.length, "value") + " from " + NumberText.exact(min) + " to "
                + NumberText.exact(max) + (family.domain().isSparse() ? ", and 0 elsewhere" : "");
    }

    private static String nested(List<Stratum> strata, List<String> values) {
        if (strata.isEmpty()) {
            return values.get(0);
        }
        int each = values.size() / strata.get(0).size();
        return IntStream.range(0, strata.get(0).size())
                .mapToObj(i -> nested(strata.subList(1, strata.size()), values.subList(i * each, (i + 1) * each)))
                .collect(Collectors.joining(", ", "[", "]"));
    }

    private static List<String> entries(MappingNode section, String prefix, String separator) {
        return section.entries().stream()
                .map(entry -> prefix + entry.name() + separator + text(entry.value()))
                .toList();
    }

    private static String text(Node node) {
        String text;
        if (node instanceof ScalarNode scalar) {
            text = scalar.text().strip().replaceAll("\\s+", " ");
        } else if (LongTable.isInlined(node)) {
            text = "a table";
        } else if (node instanceof MappingNode mapping) {
            text = listed(mapping.entries(), entry -> entry.name() + ": " + text(entry.value()), "{", "}");
        } else {
            text = listed(node.items(), IndexedModelPrinter::text, "[", "]");
        }
        return text.length() <= MAX_LENGTH ? text : text.substring(0, MAX_LENGTH) + "...";
    }

    private static <T> String listed(List<T> items, Function<T, String> text, String open, String close) {
        String rest =
                items.size() > MAX_LISTED ? ", and " + NumberText.grouped(items.size() - MAX_LISTED) + " more" : "";
        return items.stream().limit(MAX_LISTED).map(text).collect(Collectors.joining(", ", open, rest + close));
    }
}
