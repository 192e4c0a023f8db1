package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.experiment.Blocks;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.PackedText;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.sweep.SweepReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Gives each place its own copy of the shared parameters, for iterated filtering in blocks. Places are resampled
 * separately there, so a particle has no one value of a shared parameter. The sweep's text is rewritten: such a
 * parameter gets the places' index, and so does each definition, input or output that uses it. One that something
 * without that index needs cannot be copied, and keeps its declared value.
 */
final class SharedParameterCopies {
    private static final Pattern NAME_WITH_INDICES =
            Pattern.compile("([\\p{L}_][\\p{L}\\p{M}\\d_₀-₉]*)(\\s*\\[[^\\[\\]]*])?");

    /** The stages of the rewritten sweep. */
    final Stages stages;

    private final Stages original;
    private final List<String> held = new ArrayList<>();

    /** For each parameter of the rewritten sweep, the position of the fitted parameter that it stands for. */
    private final int[] sources;

    SharedParameterCopies(InferenceSettings settings, Stages original) {
        this.original = original;
        Optional<Stratum> places = Blocks.ofFilter(original.experiment).stratum();
        MappingNode file = original.file;
        for (String family : places.map(this::sharedFamilies).orElse(List.of())) {
            Optional<MappingNode> copied =
                    isWhollyFitted(family) ? new Rewriting(places.orElseThrow()).of(file, family) : Optional.empty();
            if (copied.isEmpty()) {
                held.add(family);
            }
            MappingNode fitted = file.section("uncertain");
            file = copied.orElse(file.with("uncertain", without(fitted, family)));
        }
        if (!held.isEmpty()
                && (settings.method == InferenceSettings.Method.IF2
                        || file.section("uncertain").entries().isEmpty())) {
            throw settings.fitted
                    .priors()
                    .invalid(
                            "iterated filtering by " + places.orElseThrow().name() + " needs a copy of '" + held.get(0)
                                    + "' for each, and a part of the model without that index uses it",
                            "use it only in entries with that index, or write 'filter: {blocks: false}'");
        }
        stages = file.equals(original.file) ? original : new Stages(settings, file);
        List<String> names = settings.fitted.names();
        sources = stages.experiment.uncertain().stream()
                .map(UncertainParameter::name)
                .mapToInt(name -> names.indexOf(names.contains(name) ? name : withoutLastIndex(name)))
                .toArray();
    }

    private static String withoutLastIndex(String name) {
        return name.contains(",") ? name.substring(0, name.lastIndexOf(',')) + "]" : IndexedName.familyOf(name);
    }

    private List<String> sharedFamilies(Stratum places) {
        return original.experiment.uncertain().stream()
                .map(parameter -> original.experiment.model().parameters().family(parameter.parameter()))
                .filter(family -> !family.strata().contains(places))
                .map(Family::name)
                .distinct()
                .toList();
    }

    private boolean isWhollyFitted(String family) {
        long fitted = original.experiment.uncertain().stream()
                .filter(u -> IndexedName.familyOf(u.name()).equals(family))
                .count();
        return fitted
                == original.experiment
                        .scope()
                        .find(family)
                        .orElseThrow()
                        .family()
                        .size();
    }

    private static MappingNode without(MappingNode entries, String family) {
        return new MappingNode(
                entries.entries().stream()
                        .filter(entry -> !IndexedName.nameOf(entry.key()).equals(family))
                        .toList(),
                entries.span());
    }

    List<String> notes() {
        return held.isEmpty()
                ? List.of()
                : List.of("iterated filtering holds " + NameSuggestions.list(held)
                        + " at the declared value, so only the chains fit it, and they may need longer");
    }

    List<Integer> ties() {
        return IntStream.of(sources).boxed().toList();
    }

    /** Turns a point of the fitted parameters into one of the rewritten sweep. */
    double[] spread(double[] point) {
        return IntStream.of(sources).mapToDouble(source -> point[source]).toArray();
    }

    /** The inverse of {@link #spread}, for copies that agree. Parameters that are held come from another point. */
    double[] gathered(double[] copies, double[] others) {
        double[] point = others.clone();
        for (int i = 0; i < copies.length; i++) {
            point[sources[i]] = copies[i];
        }
        return point;
    }

    /** The rewriting for one parameter. */
    private static final class Rewriting {
        private final Stratum places;

        /** The names that get the index, each with whether it had indices before. */
        private final Map<String, Boolean> indexed = new HashMap<>();

        private boolean isPossible = true;

        Rewriting(Stratum places) {
            this.places = places;
        }

        Optional<MappingNode> of(MappingNode file, String parameter) {
            MappingNode model = file.section("model");
            MappingNode parameters = new MappingNode(
                    model.section("parameters").entries().stream()
                            .map(entry -> IndexedName.nameOf(entry.key()).equals(parameter)
                                    ? new MappingNode.Entry(
                                            withIndex(entry.key()),
                                            new ScalarNode("1", entry.value().span()))
                                    : entry)
                            .toList(),
                    model.span());
            MappingNode changed = file;
            for (int before = 0; before != indexed.size(); ) {
                before = indexed.size();
                changed = changed.with(
                                "model",
                                changed.section("model")
                                        .mapValue("define", this::indexUsers)
                                        .mapValue("inputs", this::indexUsers))
                        .mapValue(
                                "outputs",
                                list -> new SequenceNode(
                                        list.items().stream()
                                                .map(this::indexUsers)
                                                .toList(),
                                        list.span()));
            }
            MappingNode rewritten = changed.with(
                            "model",
                            changed.section("model")
                                    .mapValues(entry ->
                                            List.of("parameters", "strata").contains(entry.name())
                                                    ? entry.value()
                                                    : rewrite(entry.value(), ""))
                                    .with("parameters", parameters))
                    .mapValue("outputs", outputs -> rewrite(outputs, ""))
                    .mapValue("observe", observe -> rewrite(observe, ""))
                    .with("set", without(file.section("set"), parameter))
                    .with(
                            "uncertain",
                            new MappingNode(
                                    file.section("uncertain").entries().stream()
                                            .map(entry -> IndexedName.nameOf(entry.key())
                                                                    .equals(parameter)
                                                            && entry.name().endsWith("]")
                                                    ? new MappingNode.Entry(withIndex(entry.key()), entry.value())
                                                    : entry)
                                            .toList(),
                                    file.span()));
            return Optional.of(rewritten).filter(unused -> isPossible && isValid(rewritten));
        }

        private static boolean isValid(MappingNode file) {
            try {
                var unused = SweepReader.of(file);
                return true;
            } catch (InvalidInputException e) {
                return false;
            }
        }

        private ScalarNode withIndex(ScalarNode key) {
            indexed.putIfAbsent(IndexedName.nameOf(key), key.text().endsWith("]"));
            return new ScalarNode(appended(key.text(), places.name()), key.span());
        }

        private static String appended(String name, String index) {
            return name.endsWith("]")
                    ? name.substring(0, name.length() - 1) + ", " + index + "]"
                    : name + "[" + index + "]";
        }

        /** Gives the index to each entry that lacks it and uses a name that has got it. */
        private Node indexUsers(Node section) {
            return new MappingNode(
                    section.mapping("entries").entries().stream()
                            .map(entry -> indexOf(entry.key()).isEmpty() && usesIndexed(entry.value())
                                    ? new MappingNode.Entry(withIndex(entry.key()), entry.value())
                                    : entry)
                            .toList(),
                    section.span());
        }

        private boolean usesIndexed(Node node) {
            if (node instanceof ScalarNode text) {
                return NAME_WITH_INDICES
                        .matcher(text.text())
                        .results()
                        .anyMatch(use -> indexed.containsKey(use.group(1)));
            }
            return node instanceof MappingNode keys
                    ? !keys.has(PackedText.KEY) && keys.entries().stream().anyMatch(entry -> usesIndexed(entry.value()))
                    : node.items().stream().anyMatch(this::usesIndexed);
        }

        /** The variable with which a key ranges over the places, or empty text. */
        private String indexOf(ScalarNode key) {
            Matcher index = Pattern.compile(
                            "[\\[,]\\s*(?:(\\S+)\\s+in\\s+)?" + Pattern.quote(places.name()) + "\\s*[,\\]]")
                    .matcher(key.text());
            return !index.find() ? "" : Objects.requireNonNullElse(index.group(1), places.name());
        }

        private Node rewrite(Node node, String index) {
            if (node instanceof MappingNode keys) {
                return keys.has(PackedText.KEY)
                        ? keys
                        : keys.mapValues(entry -> {
                            isPossible &= !indexed.containsKey(entry.name());
                            return rewrite(
                                    entry.value(), indexOf(entry.key()).isEmpty() ? index : indexOf(entry.key()));
                        });
            }
            if (!(node instanceof ScalarNode text)) {
                return new SequenceNode(
                        node.items().stream().map(item -> rewrite(item, index)).toList(), node.span());
            }
            return new ScalarNode(
                    NAME_WITH_INDICES.matcher(text.text()).replaceAll(use -> {
                        Boolean hadIndices = indexed.get(use.group(1));
                        // A family's bare name is its total, which would now be over the places too.
                        isPossible &= hadIndices == null || (!index.isEmpty() && hadIndices == (use.group(2) != null));
                        return Matcher.quoteReplacement(
                                hadIndices == null ? use.group() : appended(use.group(), index));
                    }),
                    text.span(),
                    text.calendar());
        }
    }
}
