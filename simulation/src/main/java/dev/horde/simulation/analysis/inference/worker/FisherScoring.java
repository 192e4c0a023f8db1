package dev.horde.simulation.analysis.inference.worker;

import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A search for the best fit by Fisher scoring, damped so that each step stays within a trust radius. Each iteration
 * tries a step of all parameters, and one of the local ones alone, of which each place takes its part if that is better.
 * A member returns its best point, and then the objective of each block: the log-likelihood less the penalties of priors
 * that are not flat.
 */
public record FisherScoring(int iterations) implements InferenceStage.Method {
    /** What an impossible observation counts as, so that the others still show which way is better. */
    private static final double IMPOSSIBLE = -1e12;

    private static final double TOLERANCE = 1e-7;
    private static final int MAX_STALLS = 6;
    private static final double MAX_RADIUS = 100;

    @Override
    public int width(ParameterBlocks blocks) {
        return blocks.dimensions() + blocks.count();
    }

    @Override
    public double runs() {
        return 10.0 * iterations;
    }

    @Override
    public double[] run(PointEvaluator evaluator, double[] start, RandomStream random) {
        Search search = new Search(evaluator, Arrays.copyOf(start, evaluator.blocks.dimensions()));
        for (int i = 0, stalls = 0; i < iterations && stalls < MAX_STALLS && !search.best.run.hasFailed(); i++) {
            double before = search.best.total;
            search.iterate();
            stalls = search.best.total - before > TOLERANCE ? 0 : stalls + 1;
        }
        return DoubleStream.concat(DoubleStream.of(search.best.point), DoubleStream.of(search.best.objectives))
                .toArray();
    }

    private static final class Trial {
        final double[] point;
        final PointEvaluator.Evaluation run;
        final double[] objectives;
        final double total;

        Trial(ParameterBlocks blocks, double[] point, PointEvaluator.Evaluation run) {
            this.point = point;
            this.run = run;
            objectives = run.byBlock(IMPOSSIBLE);
            for (int block = 0; block < objectives.length; block++) {
                for (int i : blocks.own(block)) {
                    double residual = blocks.priors.get(i).residual(point[i]);
                    objectives[block] -= residual * residual / 2;
                }
            }
            total = KahanSum.of(objectives);
        }
    }

    private static final class Search {
        private final PointEvaluator evaluator;
        private final ParameterBlocks blocks;

        /** The trust radius of each block. The last is that of the step of all parameters. */
        private final double[] radii;

        private Trial best;
        private @Nullable ScoreAndInformation derivatives;
        private boolean hasMoved = true;

        Search(PointEvaluator evaluator, double[] start) {
            this.evaluator = evaluator;
            blocks = evaluator.blocks;
            radii = new double[blocks.count()];
            Arrays.fill(radii, 0.5);
            best = attempt(start);
        }

        private Trial attempt(double[] point) {
            return new Trial(blocks, point, evaluator.evaluate(point));
        }

        void iterate() {
            ScoreAndInformation at = hasMoved || derivatives == null
                    ? new ScoreAndInformation(evaluator, best.point, best.run, derivatives)
                    : derivatives;
            derivatives = at;
            Trial before = best;
            if (blocks.shared.length > 0) {
                Trial joint = attempt(step(at, before.point, true));
                adapt(blocks.local.length, joint.total > before.total);
                best = joint.total > best.total ? joint : best;
            }
            if (blocks.localDimensions() > 0) {
                stepLocally(at, before);
            }
            hasMoved = best != before;
        }

        private void stepLocally(ScoreAndInformation at, Trial before) {
            Trial all = attempt(step(at, before.point, false));
            double[] mixed = before.point.clone();
            double gain = 0;
            for (int block = 0; block < blocks.local.length; block++) {
                double change = all.objectives[block] - before.objectives[block];
                // A place that has converged keeps its radius, which the next step of all parameters needs.
                if (Math.abs(change) > TOLERANCE) {
                    adapt(block, change > 0);
                }
                if (change > 0) {
                    blocks.copyLocal(block, all.point, mixed);
                    gain += change;
                }
            }
            if (gain > 0 && before.total + gain > best.total) {
                Trial combined = Arrays.equals(mixed, all.point) ? all : attempt(mixed);
                best = combined.total > best.total ? combined : best;
                // Where the places are not independent, their gains need not add up.
                for (int block = 0; combined.total <= before.total && block < blocks.local.length; block++) {
                    radii[block] /= 10;
                }
            }
        }

        private void adapt(int block, boolean hasImproved) {
            radii[block] = hasImproved ? Math.min(MAX_RADIUS, 2.5 * radii[block]) : radii[block] / 6;
        }

        /** Damping by the length of the gradient over the radius bounds a step, and vanishes at the optimum. */
        private double[] step(ScoreAndInformation at, double[] point, boolean movesShared) {
            BitSet fixed = new BitSet();
            double[] added = new double[point.length];
            for (int block = 0; block < blocks.count(); block++) {
                double squares = 0;
                for (int i : blocks.own(block)) {
                    TransformedPrior prior = blocks.priors.get(i);
                    boolean isHeld = at.gradient[i] > 0 ? point[i] >= prior.high() : point[i] <= prior.low();
                    fixed.set(i, isHeld || (block == blocks.local.length && !movesShared));
                    double scaled = fixed.get(i) ? 0 : at.gradient[i] * ScoreAndInformation.scale(prior, point[i]);
                    squares += scaled * scaled;
                }
                double radius = movesShared ? Math.min(radii[block], radii[blocks.local.length]) : radii[block];
                for (int i : blocks.own(block)) {
                    double scale = ScoreAndInformation.scale(blocks.priors.get(i), point[i]);
                    added[i] = (Math.sqrt(squares) / radius + 1e-9) / (scale * scale);
                }
            }
            return at.solve(added, fixed).next();
        }
    }
}
