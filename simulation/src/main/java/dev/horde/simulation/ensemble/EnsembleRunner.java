package dev.horde.simulation.ensemble;

import dev.horde.simulation.engine.MemberBuffer;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.SummaryBuilder;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Makes an experiment's summaries, and statistics from them. A summary's cells are a member's own, then its differences
 * from the baseline, then the terms of {@link SobolIndices}.
 */
public final class EnsembleRunner {
    private final Experiment experiment;
    private final EnsembleOptions options;
    private final boolean random;
    private final Map<Integer, Double> baseline;
    private final int table;
    private final int firstTerm;
    private final int cells;

    /**
     * @param random whether members differ at all
     * @param baseline the values that the baseline case gives to the parameters that cases change
     */
    public EnsembleRunner(Experiment experiment, boolean random, Map<Integer, Double> baseline) {
        this.experiment = experiment;
        this.random = random;
        this.baseline = baseline;
        options = experiment.options();
        table = experiment.outputValueCount();
        firstTerm = experiment.memberValueCount() + (options.compared() ? table : 0);
        cells = Math.toIntExact((long) summaryCells(experiment));
    }

    public static double summaryCells(Experiment experiment) {
        EnsembleOptions options = experiment.options();
        return experiment.memberValueCount()
                + (double) experiment.outputValueCount()
                        * ((options.compared() ? 1 : 0)
                                + SobolIndices.terms(options.factors().size()));
    }

    /** How often the model runs for each member. The run for a comparison is left out, so that asking for one moves no batch and changes no other number. */
    public static int runsOfMember(Experiment experiment) {
        int factors = experiment.options().factors().size();
        return factors == 0 ? 1 : factors + 2;
    }

    public MergeableSummary run(MemberRunner runner, double[] parameters, int first, int count) {
        SummaryBuilder builder = newBuilder(count);
        if (options.isEmpty()) {
            runner.run(parameters, first, count, builder);
            return builder.summary();
        }
        ParameterSampler sampler = ParameterSampler.of(experiment, parameters);
        MemberSelector selection = new MemberSelector(experiment, sampler, parameters);
        double[] other = parameters.clone();
        baseline.forEach((parameter, value) -> other[parameter] = value);
        int room = MemberBuffer.capacityFor(cells, count);
        MemberBuffer own = new MemberBuffer(experiment.memberValueCount(), room);
        MemberBuffer compared = Arrays.equals(other, parameters) ? own : new MemberBuffer(table, room);
        SobolIndices sobol = new SobolIndices(experiment, room);
        double[] member = new double[cells];
        for (int start = first; start < first + count; start += room) {
            int size = Math.min(room, first + count - start);
            own.fill(runner, parameters, sampler, start, size);
            if (compared != own) {
                compared.fill(runner, other, ParameterSampler.of(experiment, other), start, size);
            }
            sobol.run(runner, parameters, start, size);
            for (int i = 0; i < size; i++) {
                Optional<MemberFailure> failure = own.failure(i).isPresent() ? own.failure(i) : sobol.failure(i);
                System.arraycopy(own.values(), own.first(i), member, 0, experiment.memberValueCount());
                selection.offer(start + i, member, failure.isPresent());
                if (failure.isPresent()) {
                    builder.failed(start + i, failure.get());
                    continue;
                }
                for (int cell = 0; cell < firstTerm - experiment.memberValueCount(); cell++) {
                    member[experiment.memberValueCount() + cell] =
                            member[cell] - compared.values()[compared.first(i) + cell];
                }
                sobol.writeTerms(i, member, firstTerm);
                builder.completed(member, 0);
            }
        }
        return builder.summary().withRetained(selection.retained());
    }

    /** For a batch that could not be run at all. */
    public MergeableSummary failed(int first, int count, MemberFailure failure) {
        SummaryBuilder builder = newBuilder(0);
        IntStream.range(first, first + count).forEach(member -> builder.failed(member, failure));
        return builder.summary();
    }

    /** In the order of {@link ResultLayout#strands}. */
    public ScenarioStatistics statistics(MergeableSummary summary) {
        ScenarioStatistics raw = summary.statistics(experiment.quantiles(), random);
        if (cells == experiment.memberValueCount()) {
            return raw;
        }
        ScenarioStatistics result = new ScenarioStatistics(
                raw.members(),
                raw.failed(),
                raw.reason(),
                ResultLayout.count(experiment),
                table,
                experiment.quantiles().size());
        result.setRetained(raw.retained());
        result.copy(raw, 0, 0, table);
        result.copy(raw, table, ResultLayout.firstField(experiment), experiment.memberValueCount() - table);
        result.copy(raw, experiment.memberValueCount(), table, firstTerm - experiment.memberValueCount());
        SobolIndices.estimate(experiment, raw, firstTerm, result);
        return result;
    }

    private SummaryBuilder newBuilder(int members) {
        return new SummaryBuilder(cells, experiment.quantiles().isEmpty() ? 0 : table, members);
    }
}
