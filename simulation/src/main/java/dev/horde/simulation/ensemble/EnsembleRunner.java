package dev.horde.simulation.ensemble;

import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.engine.MemberBuffer;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.ResultBlock;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioWarning;
import dev.horde.simulation.statistics.SummaryBuilder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs batches of an experiment's members into summaries, and turns a scenario's merged summary into its result. A
 * summary has a member's own values, and then the terms of each {@link EnsembleEstimator}.
 */
public final class EnsembleRunner {
    private final Experiment experiment;
    private final boolean random;
    private final List<EnsembleEstimator> estimators;
    private final int summarySize;
    private final ResultLayout layout;
    private final ResultLayout memberLayout;

    /**
     * Creates the runner for an experiment.
     *
     * @param random whether members can differ from each other
     * @param baseline the values that the baseline case gives to the parameters that cases change
     */
    public EnsembleRunner(Experiment experiment, boolean random, Map<Integer, Double> baseline) {
        this.experiment = experiment;
        this.random = random;
        estimators = estimators(experiment, baseline);
        summarySize = Math.toIntExact(summarySize(experiment));
        layout = ResultLayout.of(experiment);
        memberLayout = ResultLayout.ofMember(experiment);
    }

    /**
     * Returns the estimators that the sweep asks for. Checkpoints hold their terms in this order, so a new one goes
     * last.
     */
    private static List<EnsembleEstimator> estimators(Experiment experiment, Map<Integer, Double> baseline) {
        return Stream.<EnsembleEstimator>of(new PairedDifferences(experiment, baseline), new SobolIndices(experiment))
                .filter(estimator -> estimator.termCount() > 0)
                .toList();
    }

    /** The number of values in a summary. */
    public static long summarySize(Experiment experiment) {
        return experiment.memberValueCount()
                + estimators(experiment, Map.of()).stream()
                        .mapToLong(EnsembleEstimator::termCount)
                        .sum();
    }

    /** The number of model runs per member that is assumed when batches are sized. */
    public static int runsPerMember(Experiment experiment) {
        return 1
                + estimators(experiment, Map.of()).stream()
                        .mapToInt(EnsembleEstimator::extraRuns)
                        .sum();
    }

    /** The layout of what {@link #statistics} returns. */
    public ResultLayout layout() {
        return layout;
    }

    public MergeableSummary run(MemberRunner runner, double[] parameters, int first, int count) {
        SummaryBuilder builder = newBuilder(count);
        if (estimators.isEmpty() && experiment.options().retention().isEmpty()) {
            runner.run(parameters, first, count, builder);
            return builder.summary();
        }
        ParameterSampler sampler = ParameterSampler.of(experiment, parameters);
        MemberSelector selector = new MemberSelector(experiment, sampler, parameters);
        int capacity = MemberBuffer.capacityFor(summarySize, count);
        int ownSize = memberLayout.size();
        MemberBuffer own = new MemberBuffer(ownSize, capacity);
        List<EnsembleEstimator.Runs> extraRuns = estimators.stream()
                .map(estimator -> estimator.start(runner, parameters, capacity))
                .toList();
        double[] values = new double[summarySize];
        for (int start = first; start < first + count; start += capacity) {
            int size = Math.min(capacity, first + count - start);
            own.fill(runner, parameters, sampler, start, size);
            for (EnsembleEstimator.Runs runs : extraRuns) {
                runs.run(start, size);
            }
            for (int i = 0; i < size; i++) {
                for (MemberWarning warning : own.warnings(i)) {
                    builder.warn(start + i, warning);
                }
                Optional<MemberFailure> failure = own.failure(i);
                for (int e = 0; e < extraRuns.size() && failure.isEmpty(); e++) {
                    failure = extraRuns.get(e).failure(i);
                }
                System.arraycopy(own.values(), own.first(i), values, 0, ownSize);
                selector.offer(start + i, values, failure.isPresent());
                if (failure.isPresent()) {
                    builder.failed(start + i, failure.get());
                    continue;
                }
                if (own.isExcluded(i)) {
                    builder.excluded(values, 0);
                    continue;
                }
                int firstTerm = ownSize;
                for (int e = 0; e < extraRuns.size(); e++) {
                    extraRuns.get(e).writeTerms(i, values, firstTerm);
                    firstTerm += (int) estimators.get(e).termCount();
                }
                builder.completed(values, 0);
            }
        }
        return builder.summary().withRetained(selector.retained());
    }

    /** The summary of a batch that could not be run at all. */
    public MergeableSummary failed(int first, int count, MemberFailure failure) {
        SummaryBuilder builder = newBuilder(0);
        IntStream.range(first, first + count).forEach(member -> builder.failed(member, failure));
        return builder.summary();
    }

    public ScenarioStatistics statistics(MergeableSummary summary) {
        ScenarioStatistics raw = summary.statistics(experiment.quantiles(), random);
        experiment
                .givenText()
                .filter(given -> raw.failed() < raw.members() && raw.countedMembers() == 0)
                .ifPresent(given -> raw.setWarnings(Stream.concat(
                                raw.warnings().stream(),
                                Stream.of(new ScenarioWarning(
                                        "given not met",
                                        raw.members(),
                                        0,
                                        Diagnostic.sanitize("No member meets 'given: " + given
                                                + "', so there are no statistics."))))
                        .toList()));
        if (estimators.isEmpty()) {
            return raw;
        }
        ScenarioStatistics result = new ScenarioStatistics(
                raw.members(),
                raw.failed(),
                raw.reason(),
                layout.size(),
                experiment.outputValueCount(),
                experiment.quantiles().size());
        result.setRetained(raw.retained());
        result.setWarnings(raw.warnings());
        for (ResultKind kind : ResultKind.all()) {
            int size = memberLayout.blocks(kind).stream()
                    .mapToInt(ResultBlock::length)
                    .sum();
            if (size > 0) {
                result.copy(raw, memberLayout.first(kind), layout.first(kind), size);
            }
        }
        int firstTerm = memberLayout.size();
        for (EnsembleEstimator estimator : estimators) {
            estimator.estimate(raw, firstTerm, layout, result);
            firstTerm += (int) estimator.termCount();
        }
        return result;
    }

    private SummaryBuilder newBuilder(int members) {
        return new SummaryBuilder(
                summarySize, experiment.quantiles().isEmpty() ? 0 : experiment.outputValueCount(), members);
    }
}
