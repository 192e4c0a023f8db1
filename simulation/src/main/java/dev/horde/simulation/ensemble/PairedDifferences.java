package dev.horde.simulation.ensemble;

import dev.horde.simulation.engine.MemberBuffer;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.util.Arrays;
import java.util.Map;

/**
 * The differences of a case from the baseline, with common random numbers: each member is also run with the baseline's
 * parameter values. A member whose baseline run fails, or does not meet the sweep's {@code given}, has no differences,
 * but keeps its own values.
 *
 * @param baseline the values that the baseline gives to the parameters that cases change, by parameter index
 */
record PairedDifferences(Experiment experiment, Map<Integer, Double> baseline) implements EnsembleEstimator {
    @Override
    public long termCount() {
        return experiment.options().compared() ? experiment.outputValueCount() : 0;
    }

    /**
     * The baseline's run is not counted, so that asking for a comparison changes neither the batch sizes nor any other
     * result.
     */
    @Override
    public int extraRuns() {
        return 0;
    }

    @Override
    public Runs start(MemberRunner runner, double[] parameters, int capacity) {
        int size = experiment.outputValueCount();
        double[] other = parameters.clone();
        baseline.forEach((parameter, value) -> other[parameter] = value);
        boolean isBaseline = Arrays.equals(other, parameters);
        MemberBuffer buffer = new MemberBuffer(size, isBaseline ? 0 : capacity);
        return new Runs() {
            @Override
            public void run(int firstMember, int count) {
                if (!isBaseline) {
                    buffer.fill(runner, other, ParameterSampler.of(experiment, other), firstMember, count);
                }
            }

            @Override
            public void writeTerms(int position, double[] values, int firstTerm) {
                double[] compared = isBaseline ? values : buffer.values();
                int first = isBaseline ? 0 : buffer.first(position);
                boolean excluded = !isBaseline && buffer.isExcluded(position);
                for (int i = 0; i < size; i++) {
                    values[firstTerm + i] = excluded ? Double.NaN : values[i] - compared[first + i];
                }
            }
        };
    }

    @Override
    public void estimate(ScenarioStatistics terms, int firstTerm, ResultLayout layout, ScenarioStatistics result) {
        result.copy(terms, firstTerm, layout.first(ResultKind.DIFFERENCE), experiment.outputValueCount());
    }
}
