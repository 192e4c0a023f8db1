package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.inference.worker.Evaluations;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.math.KahanSum;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** The log-likelihood of each block at one point, from each of several independent filters or from one exact run. */
record LikelihoodEstimate(List<double[]> filters) {
    static LikelihoodEstimate at(Stages stages, SweepExecutor executor, String name, double[] point, int filters)
            throws InterruptedException {
        return new LikelihoodEstimate(
                stages.run(executor, name, Evaluations.LIKELIHOOD, Collections.nCopies(filters, point)));
    }

    /** It is the likelihood that is unbiased and not its logarithm, so each block has the logarithm of its mean. */
    double[] byBlock() {
        return IntStream.range(0, filters.get(0).length)
                .mapToDouble(block -> {
                    double largest = DoubleStream.of(of(block)).max().orElseThrow();
                    return Double.isInfinite(largest)
                            ? largest
                            : largest
                                    + StrictMath.log(KahanSum.of(DoubleStream.of(of(block))
                                                    .map(one -> StrictMath.exp(one - largest)))
                                            / filters.size());
                })
                .toArray();
    }

    private double[] of(int block) {
        return filters.stream().mapToDouble(filter -> filter[block]).toArray();
    }

    double logLikelihood() {
        return new Optimum(new double[0], byBlock()).total();
    }

    /** The variance of one filter's estimate for each block. It is infinite if a filter found the data impossible. */
    DoubleStream variances() {
        return IntStream.range(0, filters.get(0).length)
                .mapToDouble(block -> StatUtils.variance(of(block)))
                .map(variance -> Double.isNaN(variance) ? Double.POSITIVE_INFINITY : variance);
    }

    /** The variance of one filter's estimate for all blocks together. */
    double variance() {
        return variances().anyMatch(Double::isInfinite) ? Double.POSITIVE_INFINITY : KahanSum.of(variances());
    }

    double standardError() {
        return Math.sqrt(variance() / filters.size());
    }
}
