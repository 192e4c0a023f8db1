package dev.horde.simulation.ensemble;

import dev.horde.simulation.engine.MemberBuffer;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.ResultKind;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.statistics.ScenarioStatistics.Measure;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Sobol's sensitivity indices, by the pick-freeze estimators of Jansen (1999).
 *
 * <p>A member A has a second run B with independent draws. For each factor it also has a run C, which is A with that
 * factor's draw taken from B. The variance is the mean of (A - B)² / 2. The factor's total effect is the mean of
 * (A - C)² / 2, and its first-order effect is the mean of (C - A)(B - (A + C) / 2). These are means, so they merge like
 * any other value. They are computed from differences, so a large mean causes no loss of precision. Standard errors
 * come from the delta method.
 */
record SobolIndices(Experiment experiment) implements EnsembleEstimator {
    /** Run B has its member's number plus this offset, which is above the number of any member. */
    private static final int INDEPENDENT_OFFSET = 1 << 30;

    /**
     * Each of the two indices has two terms: its numerator, and the numerator minus the denominator, from which their
     * covariance is computed.
     */
    private static final int TERMS_PER_FACTOR = 4;

    private List<String> factors() {
        return experiment.options().factors();
    }

    /** The variance comes first, and then the terms of each factor. */
    private int termsPerValue() {
        return factors().isEmpty() ? 0 : 1 + TERMS_PER_FACTOR * factors().size();
    }

    @Override
    public long termCount() {
        return (long) experiment.outputValueCount() * termsPerValue();
    }

    @Override
    public int extraRuns() {
        return factors().isEmpty() ? 0 : factors().size() + 1;
    }

    @Override
    public Runs start(MemberRunner runner, double[] parameters, int capacity) {
        return new PickFreezeRuns(runner, parameters, capacity);
    }

    /** Each index is stored in place of a mean, with its standard error. A value that does not vary has no indices. */
    @Override
    public void estimate(ScenarioStatistics terms, int firstTerm, ResultLayout layout, ScenarioStatistics result) {
        for (int f = 0; f < factors().size(); f++) {
            int firstOrder = layout.first(ResultKind.FIRST_ORDER, factors().get(f));
            int totalEffect = layout.first(ResultKind.TOTAL_EFFECT, factors().get(f));
            for (int i = 0; i < experiment.outputValueCount(); i++) {
                int variance = firstTerm + i * termsPerValue();
                int numerator = variance + 1 + TERMS_PER_FACTOR * f;
                estimateRatio(terms, numerator, variance, result, firstOrder + i);
                estimateRatio(terms, numerator + 2, variance, result, totalEffect + i);
            }
        }
    }

    private static void estimateRatio(
            ScenarioStatistics terms, int numerator, int denominator, ScenarioStatistics result, int index) {
        int count = terms.count(denominator);
        double variance = terms.get(denominator, Measure.MEAN);
        double denominatorVariance = squaredSd(terms, denominator);
        double ratio = terms.get(numerator, Measure.MEAN) / variance;
        double twiceCovariance = squaredSd(terms, numerator) + denominatorVariance - squaredSd(terms, numerator + 1);
        double error = Math.sqrt(Math.max(
                                0,
                                squaredSd(terms, numerator)
                                        - ratio * twiceCovariance
                                        + ratio * ratio * denominatorVariance)
                        / count)
                / variance;
        for (Measure measure : Measure.values()) {
            result.set(
                    index,
                    count,
                    measure,
                    measure == Measure.MEAN ? ratio : measure == Measure.SE ? error : Double.NaN);
        }
    }

    private static double squaredSd(ScenarioStatistics terms, int index) {
        double sd = terms.get(index, Measure.SD);
        return sd * sd;
    }

    private final class PickFreezeRuns implements Runs {
        private final MemberRunner runner;
        private final double[] parameters;
        private final int size = experiment.outputValueCount();
        private final int factorCount = factors().size();

        /** The runs C of each factor, and last the runs B. */
        private final List<MemberBuffer> runs;

        PickFreezeRuns(MemberRunner runner, double[] parameters, int capacity) {
            this.runner = runner;
            this.parameters = parameters;
            runs = Stream.generate(() -> new MemberBuffer(size, capacity))
                    .limit(extraRuns())
                    .toList();
        }

        @Override
        public void run(int firstMember, int count) {
            ParameterSampler all = ParameterSampler.of(experiment, parameters);
            for (int f = 0; f < factorCount; f++) {
                String factor = factors().get(f);
                if (factor.equals(EnsembleOptions.CHANCE)) {
                    // An engine's random numbers depend on the member's number, so this run has A's parameter draws and
                    // B's random numbers.
                    ParameterSampler ofA = (member, values) -> all.draw(member - INDEPENDENT_OFFSET, values);
                    runs.get(f).fill(runner, parameters, ofA, INDEPENDENT_OFFSET + firstMember, count);
                    continue;
                }
                ParameterSampler ofFactor = ParameterSampler.of(
                        experiment.uncertain().stream()
                                .filter(u -> u.factor().equals(factor))
                                .toList(),
                        experiment.seed(),
                        parameters);
                ParameterSampler mixed = (member, values) -> {
                    all.draw(member, values);
                    ofFactor.draw(INDEPENDENT_OFFSET + member, values);
                };
                runs.get(f).fill(runner, parameters, mixed, firstMember, count);
            }
            runs.get(factorCount).fill(runner, parameters, all, INDEPENDENT_OFFSET + firstMember, count);
        }

        @Override
        public Optional<MemberFailure> failure(int position) {
            for (MemberBuffer run : runs) {
                if (run.failure(position).isPresent()) {
                    return run.failure(position)
                            .map(why -> new MemberFailure(why.cause(), why.detail() + ", in a run for sensitivity"));
                }
            }
            return Optional.empty();
        }

        /** If a value is not finite in any one of the runs, all of that value's terms are NaN. */
        @Override
        public void writeTerms(int position, double[] values, int firstTerm) {
            int next = firstTerm;
            for (int i = 0; i < size; i++) {
                int at = position * size + i;
                double a = values[i];
                for (int r = 0; r < runs.size(); r++) {
                    a = Double.isFinite(a) && Double.isFinite(runs.get(r).values()[at]) ? a : Double.NaN;
                }
                double b = runs.get(factorCount).values()[at];
                double variance = 0.5 * (a - b) * (a - b);
                values[next++] = variance;
                for (int f = 0; f < factorCount; f++) {
                    double c = runs.get(f).values()[at];
                    double firstOrder = (c - a) * ((b - a) - 0.5 * (c - a));
                    double total = 0.5 * (a - c) * (a - c);
                    values[next++] = firstOrder;
                    values[next++] = firstOrder - variance;
                    values[next++] = total;
                    values[next++] = total - variance;
                }
            }
        }
    }
}
