package dev.horde.simulation.analysis.inference.worker;

import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One round of a Metropolis-Hastings chain. With a particle filter's estimate as the likelihood it is particle marginal
 * Metropolis-Hastings (Andrieu, Doucet and Holenstein 2010), which is exact because the estimate of the present state
 * is kept. A step first moves the shared parameters. Then one run tries new local parameters for all places, and each
 * place accepts its own or not. Half of the moves are random walks, and half are independent draws from a Student's t.
 *
 * <p>A start is a point, followed by the log-likelihood of each block if that is known. A member returns the points
 * that it keeps, and then its last log-likelihoods.
 *
 * @param isCoupled whether the places affect each other. A second test then corrects for that, and keeps the chain exact
 * @param proposal the rows of the {@link BlockGaussian} that approximates the posterior
 */
public record BlockMetropolis(int kept, int thinning, boolean isCoupled, List<double[]> proposal)
        implements InferenceStage.Method {
    private static final double DEGREES_OF_FREEDOM = 6;

    @Override
    public int width(ParameterBlocks blocks) {
        return kept * blocks.dimensions() + blocks.count();
    }

    @Override
    public double runs() {
        return 2.0 * kept * thinning;
    }

    @Override
    public double[] run(PointEvaluator evaluator, double[] start, RandomStream random) {
        ParameterBlocks blocks = evaluator.blocks;
        Chain chain = new Chain(evaluator, new BlockGaussian(blocks, proposal), start, random);
        double[] output = new double[width(blocks)];
        for (int step = 1; step <= kept * thinning; step++) {
            if (blocks.shared.length > 0) {
                chain.moveShared();
            }
            if (blocks.localDimensions() > 0) {
                chain.moveLocal(isCoupled);
            }
            if (step % thinning == 0) {
                System.arraycopy(
                        chain.point, 0, output, (step / thinning - 1) * chain.point.length, chain.point.length);
            }
        }
        System.arraycopy(chain.logLikelihoods, 0, output, kept * blocks.dimensions(), blocks.count());
        return output;
    }

    private static final class Chain {
        private final PointEvaluator evaluator;
        private final ParameterBlocks blocks;
        private final BlockGaussian gaussian;
        private final RandomStream random;
        private final int[] all;
        private double[] point;
        private double[] logLikelihoods;

        Chain(PointEvaluator evaluator, BlockGaussian gaussian, double[] start, RandomStream random) {
            this.evaluator = evaluator;
            this.gaussian = gaussian;
            this.random = random;
            blocks = evaluator.blocks;
            all = IntStream.range(0, blocks.dimensions()).toArray();
            point = Arrays.copyOf(start, all.length);
            logLikelihoods = start.length > all.length
                    ? Arrays.copyOfRange(start, all.length, start.length)
                    : evaluator.evaluate(point).byBlock();
        }

        /** Changes some standardised coordinates, and returns the logarithm of the Hastings ratio. */
        private double propose(double[] standardised, int[] positions) {
            double kind = random.uniform();
            if (kind < 0.5) {
                double before = logStudent(standardised, positions);
                double scale = 1 / Math.sqrt(random.unitGamma(DEGREES_OF_FREEDOM / 2));
                for (int i : positions) {
                    standardised[i] = scale * random.normal();
                }
                return before - logStudent(standardised, positions);
            }
            // Short steps get on where the approximation is far too wide.
            double scale =
                    2.38 / Math.sqrt(positions.length) * (kind < 0.85 ? 1 : StrictMath.pow(0.02, random.uniform()));
            for (int i : positions) {
                standardised[i] += scale * random.normal();
            }
            return 0;
        }

        private static double logStudent(double[] standardised, int[] positions) {
            double squares = 0;
            for (int i : positions) {
                squares += standardised[i] * standardised[i];
            }
            return -(DEGREES_OF_FREEDOM + positions.length) / 2 * StrictMath.log1p(squares / DEGREES_OF_FREEDOM);
        }

        /** A chain at which the data are impossible takes any move that is no worse. */
        private static double logRatio(double proposed, double present) {
            return proposed == present ? 0 : proposed - present;
        }

        private static double total(double[] terms) {
            double sum = 0;
            for (double term : terms) {
                sum += term;
            }
            return sum;
        }

        private boolean accepts(double logRatio) {
            return -random.exponential() < logRatio;
        }

        void moveShared() {
            double[] standardised = gaussian.standardise(point);
            double logOthers = propose(standardised, blocks.shared) - blocks.logPrior(point, all);
            double[] proposed = gaussian.toPoint(standardised);
            logOthers += blocks.logPrior(proposed, all);
            if (logOthers > Double.NEGATIVE_INFINITY) {
                double[] theirs = evaluator.evaluate(proposed).byBlock();
                if (accepts(logOthers + logRatio(total(theirs), total(logLikelihoods)))) {
                    point = proposed;
                    logLikelihoods = theirs;
                }
            }
        }

        void moveLocal(boolean isCoupled) {
            int places = blocks.local.length;
            double[] standardised = gaussian.standardise(point);
            // For each place, the logarithm of the ratio of the priors and of the proposals.
            double[] logOthers = new double[places];
            Arrays.setAll(
                    logOthers,
                    b -> blocks.local[b].length == 0
                            ? Double.NEGATIVE_INFINITY
                            : propose(standardised, blocks.local[b]));
            double[] drawn = gaussian.toPoint(standardised);
            double[] proposed = point.clone();
            BitSet tried = new BitSet();
            for (int b = 0; b < places; b++) {
                logOthers[b] += blocks.logPrior(drawn, blocks.local[b]) - blocks.logPrior(point, blocks.local[b]);
                if (logOthers[b] > Double.NEGATIVE_INFINITY) {
                    tried.set(b);
                    blocks.copyLocal(b, drawn, proposed);
                }
            }
            PointEvaluator.Evaluation run = evaluator.evaluate(proposed);
            double[] theirs = run.byBlock();
            double[] next = point.clone();
            double[] nextLikelihoods = logLikelihoods.clone();
            BitSet accepted = new BitSet();
            for (int b = tried.nextSetBit(0); b >= 0 && !run.hasFailed(); b = tried.nextSetBit(b + 1)) {
                if (accepts(logOthers[b] + logRatio(theirs[b], logLikelihoods[b]))) {
                    accepted.set(b);
                    blocks.copyLocal(b, proposed, next);
                    nextLikelihoods[b] = theirs[b];
                }
            }
            if (isCoupled && !accepted.isEmpty()) {
                double[] back = proposed.clone();
                accepted.stream().forEach(b -> blocks.copyLocal(b, point, back));
                List<PointEvaluator.Evaluation> runs = evaluator.evaluate(List.of(next, back));
                nextLikelihoods = runs.get(0).byBlock();
                if (!accepts(logCorrection(
                        tried,
                        accepted,
                        logOthers,
                        theirs,
                        nextLikelihoods,
                        runs.get(1).byBlock()))) {
                    return;
                }
            }
            point = next;
            logLikelihoods = nextLikelihoods;
        }

        /**
         * The Hastings ratio of the whole move, which is 1 if the places are independent. The reverse move proposes the
         * old values where the new were accepted, and the same new ones elsewhere, and must get the same decisions.
         */
        private double logCorrection(
                BitSet tried, BitSet accepted, double[] logOthers, double[] proposed, double[] next, double[] back) {
            double sum = logRatio(total(next), total(logLikelihoods));
            for (int b = tried.nextSetBit(0); b >= 0 && Double.isFinite(sum); b = tried.nextSetBit(b + 1)) {
                double forward = Math.min(0, logRatio(proposed[b], logLikelihoods[b]) + logOthers[b]);
                double reverse =
                        Math.min(0, logRatio(back[b], next[b]) + (accepted.get(b) ? -logOthers[b] : logOthers[b]));
                sum += accepted.get(b)
                        ? logOthers[b] + reverse - forward
                        : StrictMath.log(StrictMath.expm1(reverse) / StrictMath.expm1(forward));
            }
            return sum;
        }
    }
}
