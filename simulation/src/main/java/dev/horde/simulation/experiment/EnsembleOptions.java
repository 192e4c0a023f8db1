package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.model.OutputSpec;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The options of a sweep that go beyond the statistics of its outputs and metrics: comparison with a baseline,
 * sensitivity indices and retained members.
 *
 * @param compared whether each member is also run as the baseline case, to compute the difference
 * @param factors the factors of the sensitivity indices; empty if no indices are requested
 */
public record EnsembleOptions(boolean compared, List<String> factors, RetentionOptions retention) {
    /** The factor that stands for an engine's own random numbers. No parameter can have this name. */
    public static final String CHANCE = "(chance)";

    /**
     * Selects the individual members that are returned with a scenario's statistics.
     *
     * @param members how many members return their drawn parameters and metrics
     * @param order the metric whose lowest or highest values select those members; if empty, the first members are
     *     taken
     * @param trajectories how many of the first members return their output series
     */
    public record RetentionOptions(int members, Optional<Order> order, int trajectories) {
        public static final RetentionOptions NONE = new RetentionOptions(0, Optional.empty(), 0);

        /** Returns a copy that retains every member, in member order. */
        public RetentionOptions withAllMembers() {
            return new RetentionOptions(Limits.MEMBERS, Optional.empty(), trajectories);
        }

        public boolean isEmpty() {
            return members == 0 && trajectories == 0;
        }
    }

    public record Order(int metric, boolean highest) {}

    static List<String> readFactors(Node node, List<UncertainParameter> uncertain) {
        String word = node instanceof ScalarNode scalar ? scalar.text().toLowerCase(Locale.ROOT) : "";
        if (word.equals("false")) {
            return List.of();
        }
        if (uncertain.isEmpty()) {
            throw node.invalid(
                    "sensitivity needs uncertain parameters, and there are none",
                    "give some a distribution under 'uncertain', as in 'beta: uniform(0.2, 0.6)'");
        }
        Stream<UncertainParameter> chosen = word.equals("true")
                ? uncertain.stream()
                : node.items().stream().flatMap(item -> selectByName(item, uncertain));
        return Stream.concat(chosen.map(UncertainParameter::factor).distinct(), Stream.of(CHANCE))
                .toList();
    }

    /**
     * Returns the uncertain parameters that a name selects. The name of a stratified parameter selects all its groups.
     */
    private static Stream<UncertainParameter> selectByName(Node item, List<UncertainParameter> uncertain) {
        ScalarNode name = item.scalar("true, or a list of uncertain parameters");
        List<UncertainParameter> family = uncertain.stream()
                .filter(u -> u.name().startsWith(name.text() + "["))
                .toList();
        List<String> names = uncertain.stream().map(UncertainParameter::name).toList();
        return family.isEmpty()
                ? Stream.of(uncertain.get(names.indexOf(name.oneOf("an uncertain parameter", names))))
                : family.stream();
    }

    static RetentionOptions readRetention(MappingNode keep, OutputSpec outputSpec) {
        keep.requireKnownKeys("keep", List.of("members", "lowest", "highest", "trajectories"));
        if (keep.has("lowest") && keep.has("highest")) {
            throw keep.require("highest", "")
                    .invalid("'lowest' and 'highest' both choose the members", "keep one of them");
        }
        List<String> metrics = outputSpec.metricNames();
        Optional<Order> order = keep.find("lowest")
                .or(() -> keep.find("highest"))
                .map(node -> new Order(
                        metrics.indexOf(node.scalar("a metric's name").oneOf("one of the metrics", metrics)),
                        keep.has("highest")));
        if (order.isPresent()) {
            keep.require("members", "100");
        }
        return new RetentionOptions(count(keep, "members"), order, count(keep, "trajectories"));
    }

    private static int count(MappingNode keep, String key) {
        return keep.find(key)
                .map(node -> node instanceof ScalarNode word && word.text().equals("all")
                        ? Limits.MEMBERS
                        : NumberReader.count(node, key, Limits.MEMBERS))
                .orElse(0);
    }

    EnsembleOptions withoutChanceFactor() {
        return new EnsembleOptions(
                compared,
                factors.stream().filter(factor -> !factor.equals(CHANCE)).toList(),
                retention);
    }
}
