package dev.horde.simulation.ensemble;

import dev.horde.simulation.engine.MemberTask;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.MemberColumns;
import dev.horde.simulation.statistics.RankedMembers;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.util.Arrays;
import java.util.List;

/** Reads the outputs of a {@link MemberTask} from the result of its sweep. */
public final class TaskResults {
    private TaskResults() {}

    /** The outputs of the members that did not fail, in the order of the members. */
    public static <R> List<R> of(MemberTask<R> task, Experiment experiment, ScenarioStatistics result) {
        MemberColumns columns = MemberColumns.of(experiment);
        int end = columns.metricColumn(columns.metrics().size());
        int first = end - experiment.taskOutputs().size();
        return result.retained().members().rows().stream()
                .map(RankedMembers.Row::values)
                .filter(row -> row[columns.failedColumn()] == 0)
                .map(row -> task.decode(Arrays.copyOfRange(row, first, end)))
                .toList();
    }
}
