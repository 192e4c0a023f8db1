package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.Limits;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A scenario: one combination of an engine, a case and a point of a sweep. Together with the sweep's definition, it is
 * all that a worker needs.
 *
 * @param parameters this scenario's value of every parameter that differs between the sweep's scenarios
 * @param batchSize the number of members in each batch except the last
 */
public record Scenario(
        int index,
        String engine,
        @Nullable String caseName,
        Map<String, Double> parameters,
        int members,
        int batchSize) {
    public Scenario {
        if (index < 0
                || members < 1
                || members > Limits.MEMBERS
                || batchSize < 1
                || batchSize > BatchSizing.MAX_BATCH_SIZE) {
            throw new IllegalArgumentException(
                    "scenario " + index + " cannot have " + members + " members in batches of " + batchSize);
        }
    }

    public int batches() {
        return (members - 1) / batchSize + 1;
    }

    public int firstMember(int batch) {
        return batch * batchSize;
    }

    public int membersIn(int batch) {
        return Math.min(batchSize, members - firstMember(batch));
    }
}
