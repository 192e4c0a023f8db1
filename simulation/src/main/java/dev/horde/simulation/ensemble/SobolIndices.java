package dev.horde.simulation.ensemble;

import dev.horde.simulation.engine.MemberBuffer;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.ResultLayout;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Sobol's indices by the estimators of Jansen (1999). A member A has a twin B with other draws, and for each factor a
 * cross C, which is A with that factor's draw from B. The variance is the mean of (A - B)² / 2, the factor's total
 * effect that of (A - C)² / 2, and its first-order effect that of (C - A)(B - (A + C) / 2). Being means, they merge as all
 * cells do; being made of differences, they lose nothing to a large mean. Standard errors are by the delta method.
 */
final class SobolIndices {
    /** A twin's number is this far above its member's, and so above that of any member. */
    private static final int TWIN = 1 << 30;
    /** For each index: its numerator, and that less the denominator, from whose spread their covariance follows. */
    private static final int TERMS_OF_FACTOR = 4;

    private final Experiment experiment;
    private final List<String> factors;
    private final int table;
    /** The crosses, and last the twins. */
    private final List<MemberBuffer> runs;

    SobolIndices(Experiment experiment, int room) {
        this.experiment = experiment;
        factors = experiment.options().factors();
        table = experiment.outputValueCount();
        runs = Stream.generate(() -> new MemberBuffer(table, room))
                .limit(factors.isEmpty() ? 0 : factors.size() + 1L)
                .toList();
    }

    /** For each output cell. */
    static int terms(int factors) {
        return factors == 0 ? 0 : 1 + TERMS_OF_FACTOR * factors;
    }

    void run(MemberRunner runner, double[] parameters, int first, int count) {
        if (factors.isEmpty()) {
            return;
        }
        ParameterSampler all = ParameterSampler.of(experiment, parameters);
        for (int f = 0; f < factors.size(); f++) {
            String factor = factors.get(f);
            if (factor.equals(EnsembleOptions.CHANCE)) {
                // An engine's random numbers go by the member's number.
                runs.get(f)
                        .fill(runner, parameters, (twin, values) -> all.draw(twin - TWIN, values), TWIN + first, count);
                continue;
            }
            ParameterSampler swapped = ParameterSampler.of(
                    experiment.uncertain().stream()
                            .filter(u -> u.factor().equals(factor))
                            .toList(),
                    experiment.seed(),
                    parameters);
            ParameterSampler crossed = (member, values) -> {
                all.draw(member, values);
                swapped.draw(TWIN + member, values);
            };
            runs.get(f).fill(runner, parameters, crossed, first, count);
        }
        runs.get(factors.size()).fill(runner, parameters, all, TWIN + first, count);
    }

    /** A member counts as failed if any of its runs did. */
    Optional<MemberFailure> failure(int index) {
        for (MemberBuffer run : runs) {
            if (run.failure(index).isPresent()) {
                return run.failure(index)
                        .map(why -> new MemberFailure(why.cause(), why.detail() + ", in a run for sensitivity"));
            }
        }
        return Optional.empty();
    }

    /** {@code member} begins with the member's own cells. Where one run has no finite value, none of the terms has. */
    void writeTerms(int index, double[] member, int first) {
        for (int cell = 0; cell < table && !factors.isEmpty(); cell++) {
            int at = index * table + cell;
            double a = member[cell];
            for (int r = 0; r < runs.size(); r++) {
                a = Double.isFinite(a) && Double.isFinite(runs.get(r).values()[at]) ? a : Double.NaN;
            }
            double b = runs.get(factors.size()).values()[at];
            double variance = 0.5 * (a - b) * (a - b);
            int next = first + cell * terms(factors.size());
            member[next++] = variance;
            for (int f = 0; f < factors.size(); f++) {
                double c = runs.get(f).values()[at];
                double alone = (c - a) * ((b - a) - 0.5 * (c - a));
                double total = 0.5 * (a - c) * (a - c);
                member[next++] = alone;
                member[next++] = alone - variance;
                member[next++] = total;
                member[next++] = total - variance;
            }
        }
    }

    /** Writes each index as its cell's mean, with its standard error. What does not vary has no indices. */
    static void estimate(Experiment experiment, ScenarioStatistics raw, int first, ScenarioStatistics result) {
        int factors = experiment.options().factors().size();
        int table = experiment.outputValueCount();
        for (int cell = 0; cell < table && factors > 0; cell++) {
            int denominator = first + cell * terms(factors);
            int count = raw.count(denominator);
            double variance = raw.get(denominator, ScenarioStatistics.Measure.MEAN);
            double spread = square(raw, denominator);
            for (int index = 0; index < 2 * factors; index++) {
                int numerator = denominator + 1 + 2 * index;
                double ratio = raw.get(numerator, ScenarioStatistics.Measure.MEAN) / variance;
                double twiceCovariance = square(raw, numerator) + spread - square(raw, numerator + 1);
                double error =
                        Math.sqrt(Math.max(0, square(raw, numerator) - ratio * twiceCovariance + ratio * ratio * spread)
                                        / count)
                                / variance;
                int to = ResultLayout.firstIndex(experiment, 0) + index * table + cell;
                for (ScenarioStatistics.Measure measure : ScenarioStatistics.Measure.values()) {
                    result.set(
                            to,
                            count,
                            measure,
                            measure == ScenarioStatistics.Measure.MEAN
                                    ? ratio
                                    : measure == ScenarioStatistics.Measure.SE ? error : Double.NaN);
                }
            }
        }
    }

    private static double square(ScenarioStatistics raw, int cell) {
        double sd = raw.get(cell, ScenarioStatistics.Measure.SD);
        return sd * sd;
    }
}
