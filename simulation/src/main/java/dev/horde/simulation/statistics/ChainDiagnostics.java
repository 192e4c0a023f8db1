package dev.horde.simulation.statistics;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The convergence diagnostics of one quantity in Markov chains, after Vehtari, Gelman, Simpson, Carpenter and Bürkner
 * (2021). They use only the ranks of the draws and of their distances from the median, so heavy tails do no harm. No
 * diagnostic can see a mode that no chain has visited.
 *
 * @param rHat the larger of the rank-normalised R-hats of the draws and of their distances from the median. It is
 *     infinite if the chains differ but none has moved
 * @param bulkEss the effective sample size of the rank-normalised draws
 * @param tailEss the smaller of the effective sample sizes of the 5% and 95% quantiles
 */
public record ChainDiagnostics(double rHat, double bulkEss, double tailEss) {
    /** The diagnostics of chains that are too short, that hold a NaN, or whose draws are all equal. */
    public static final ChainDiagnostics UNDEFINED = new ChainDiagnostics(Double.NaN, Double.NaN, Double.NaN);

    private static final double TAIL = 0.05;

    /**
     * Returns the split R-hat and the effective sample sizes of all draws together. The chains are indexed by chain and
     * then by iteration. They must be equally long, and their warm-up must have been removed.
     */
    public static ChainDiagnostics of(double[][] chains) {
        int length = commonLength(chains);
        double[][] halves = Stream.of(chains)
                .flatMap(chain -> Stream.of(
                        Arrays.copyOf(chain, length / 2), Arrays.copyOfRange(chain, length - length / 2, length)))
                .toArray(double[][]::new);
        return of(halves, EffectiveSampleSize::fromAutocorrelations);
    }

    /**
     * Returns the diagnostics of many short chains of which only the last states are used as draws. Each chain gives
     * two or more states that are far apart. The chains are not split, so the caller must check that they do not all
     * drift together. The effective sample sizes are those for one state of each chain, and at most the number of
     * chains.
     */
    public static ChainDiagnostics ofManyShort(double[][] chains) {
        int length = commonLength(chains);
        return of(chains, values -> Math.min(chains.length, EffectiveSampleSize.fromChainMeans(values) / length));
    }

    /**
     * Returns the largest R-hat of {@link #ofManyShort} that shows no more than a slight memory. There R-hat estimates
     * 1 / sqrt(1 - r), where r is the correlation between the states of one chain. This allows an r of 0.1 and three
     * standard errors. The usual limit of 1.01 is for long chains, and would be within the sampling error.
     */
    public static double rHatLimitOfManyShort(int chains, int length) {
        double correlation = 0.1 + 3 * Math.sqrt(2.0 / chains / length / (length - 1));
        return 1 / Math.sqrt(1 - Math.min(0.5, correlation));
    }

    public boolean isDefined() {
        return !Double.isNaN(rHat);
    }

    private static ChainDiagnostics of(double[][] chains, ToDoubleFunction<double[][]> sampleSize) {
        if (chains.length < 2 || chains[0].length < 2) {
            return UNDEFINED;
        }
        PooledRanks ranks = new PooledRanks(chains);
        if (!ranks.vary()) {
            return UNDEFINED;
        }
        double[][] bulk = ranks.normalScores();
        double bulkRHat = ChainVariances.of(bulk).rHat();
        // With few different values, the distances from the median or the indicator of a tail may be constant.
        double foldedRHat = ChainVariances.of(ranks.foldedNormalScores()).rHat();
        double lower = sampleSize.applyAsDouble(ranks.indicatorsUpTo(TAIL));
        double upper = sampleSize.applyAsDouble(ranks.indicatorsUpTo(1 - TAIL));
        return new ChainDiagnostics(
                foldedRHat > bulkRHat ? foldedRHat : bulkRHat,
                sampleSize.applyAsDouble(bulk),
                upper < lower ? upper : lower);
    }

    private static int commonLength(double[][] chains) {
        int length = chains.length == 0 ? 0 : chains[0].length;
        for (double[] chain : chains) {
            if (chain.length != length) {
                throw new IllegalArgumentException(
                        "chains must be equally long, but have " + length + " and " + chain.length + " draws");
            }
        }
        return length;
    }
}
