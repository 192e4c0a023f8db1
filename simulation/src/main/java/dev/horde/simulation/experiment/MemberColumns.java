package dev.horde.simulation.experiment;

import java.util.List;
import java.util.stream.Stream;

/**
 * The columns of a retained member: the parameters that it drew, its metrics, and last a flag that is 1 if it failed.
 */
public record MemberColumns(List<String> draws, List<String> metrics) {
    public static final String FAILED = "failed";

    public static MemberColumns of(Experiment experiment) {
        return new MemberColumns(
                experiment.uncertain().stream().map(UncertainParameter::name).toList(), experiment.metricNames());
    }

    public List<String> names() {
        return Stream.of(draws, metrics, List.of(FAILED)).flatMap(List::stream).toList();
    }

    public int size() {
        return failedColumn() + 1;
    }

    public int metricColumn(int metric) {
        return draws.size() + metric;
    }

    public int failedColumn() {
        return draws.size() + metrics.size();
    }
}
