package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import dev.horde.simulation.sweep.SweepReader;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds the fitted sweep: the user's own, changed so that each member takes one whole posterior draw. */
public final class FittedSweep {
    private FittedSweep() {}

    /**
     * Removes {@code fit} from a sweep's file, sets the parameters to their estimates, and draws them together. Unless
     * the file says how many members it has, there are as many as draws. A single draw is the estimate, and is not drawn.
     */
    public static Sweep of(MappingNode written, PosteriorSample sample) {
        MappingNode set = written.section("set");
        for (int i = 0; i < sample.names().size(); i++) {
            set = set.with(sample.names().get(i), NumberText.exact(sample.estimate()[i]));
        }
        MappingNode estimated = written.without(List.of(SweepKeys.FIT.name())).with("set", set);
        if (sample.draws().size() == 1) {
            return SweepReader.of(estimated);
        }
        MappingNode fitted =
                estimated.with("uncertain", withDraws(written.section("uncertain"), sample.names(), sample.draws()));
        return SweepReader.of(
                written.has("members")
                        ? fitted
                        : fitted.with("members", String.valueOf(sample.draws().size())));
    }

    /** Adds to the entries of {@code uncertain} a group of parameters that are drawn together. */
    public static MappingNode withDraws(MappingNode uncertain, List<String> names, List<double[]> draws) {
        Span span = uncertain.span();
        MappingNode columns = new MappingNode(
                IntStream.range(0, names.size())
                        .mapToObj(i -> new MappingNode.Entry(
                                new ScalarNode(names.get(i), span),
                                SequenceNode.of(
                                        draws.stream()
                                                .mapToDouble(draw -> draw[i])
                                                .toArray(),
                                        span)))
                        .toList(),
                span);
        List<Node> groups = Stream.concat(
                        uncertain.find(UncertainParameter.TOGETHER).map(Node::items).orElse(List.of()).stream(),
                        Stream.of(columns))
                .toList();
        return uncertain.with(
                UncertainParameter.TOGETHER, groups.size() == 1 ? columns : new SequenceNode(groups, span));
    }
}
