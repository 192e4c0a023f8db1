package dev.horde.output.tables;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioWarning;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A summary of the warnings of a sweep's scenarios, with one message for each kind. It does not depend on the order in
 * which results arrive, and a scenario may be added more than once.
 */
public final class WarningSummary {
    private record Example(int scenario, int members, ScenarioWarning warning) {}

    private final Sweep sweep;
    private final Map<String, BitSet> scenariosByKind = new TreeMap<>();
    private final Map<String, Example> examples = new TreeMap<>();

    public WarningSummary(Sweep sweep) {
        this.sweep = sweep;
    }

    public void add(int scenario, ScenarioStatistics statistics) {
        for (ScenarioWarning warning : statistics.warnings()) {
            scenariosByKind
                    .computeIfAbsent(warning.kind(), kind -> new BitSet())
                    .set(scenario);
            examples.merge(
                    warning.kind(),
                    new Example(scenario, statistics.members(), warning),
                    (old, next) -> next.scenario <= old.scenario ? next : old);
        }
    }

    public List<String> messages() {
        return examples.values().stream().map(this::message).toList();
    }

    private String message(Example example) {
        ScenarioWarning warning = example.warning;
        List<String> where = new ArrayList<>();
        if (sweep.size() > 1) {
            where.add("scenario " + example.scenario + " (" + sweep.describe(example.scenario) + ")");
        }
        if (example.members > 1) {
            where.add("member " + warning.firstMember());
        }
        int others = requireNonNull(scenariosByKind.get(warning.kind())).cardinality() - 1;
        return warning.detail()
                + (where.isEmpty() ? "" : " This is " + String.join(", ", where) + ".")
                + (example.members == 1
                        ? ""
                        : " It applies to " + NumberText.grouped(warning.members()) + " of "
                                + NumberText.grouped(example.members) + " members.")
                + (others == 0 ? "" : " warnings.csv lists " + NumberText.counted(others, "more scenario") + ".");
    }
}
