package dev.horde.simulation.engine.sampling;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.codegen.ReproducibleMath;
import dev.horde.simulation.codegen.VectorXoshiro256Plus;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.random.CountQuantile;
import dev.horde.simulation.random.NormalQuantile;
import dev.horde.simulation.random.RandomStream;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The kernels that draw a block of variates without a branch. They are the same for all models, so they are compiled
 * once. A kernel leaves NaN where it cannot decide, and the {@link BlockSampler} completes those few.
 */
final class SamplerKernels {
    static final int BLOCK = 512;

    /** The number of probabilities that the search from 0 adds up. */
    private static final int SEARCH_TERMS = 16;

    static final SamplerKernels INSTANCE = new SamplerKernels();

    final RegisterLayout layout = new RegisterLayout(BLOCK);
    final VectorXoshiro256Plus generator = new VectorXoshiro256Plus(layout);

    /** The registers of one set of draws: two arguments, the uniform variate that was used, and the result. */
    record Block(Expr first, Expr second, Expr uniform, Expr result) {
        Block(RegisterLayout layout) {
            this(layout.register(), layout.register(), layout.register(), layout.register());
        }
    }

    final Block all = new Block(layout);

    /** The counts that the expansion has left undecided, moved together. */
    final Block undecided = new Block(layout);

    final Lazy<Kernel> normal = new Lazy<>(() -> fromUniform(SamplerKernels::normal));
    final Lazy<Kernel> binomial = new Lazy<>(() ->
            fromUniform(u -> binomial(all.first, all.second, u, mean -> expansion(mean, all.second, u))));

    /** Gives the same results as {@link #binomial} where the variance is too small for the expansion. */
    final Lazy<Kernel> narrowBinomial =
            new Lazy<>(() -> fromUniform(u -> binomial(all.first, all.second, u, mean -> Expr.of(Double.NaN))));

    final Lazy<Kernel> poisson =
            new Lazy<>(() -> fromUniform(u -> zeroOr(all.first, u, expansion(all.first, Expr.ZERO, u))));
    final Lazy<Kernel> binomialSearch = new Lazy<>(() -> new KernelBuilder(layout)
            .set(undecided.result, binomialBySearch(undecided))
            .compile());
    final Lazy<Kernel> poissonSearch = new Lazy<>(() -> new KernelBuilder(layout)
            .set(
                    undecided.result,
                    search(
                            Expr.apply(Op.EXP, undecided.first.negated()),
                            undecided.first,
                            Expr.ZERO,
                            undecided.uniform))
            .compile());

    /** Turns the normal variates among the results into gamma variates. */
    final Lazy<Kernel> gamma = new Lazy<>(() -> {
        KernelBuilder builder = new KernelBuilder(layout);
        return builder.set(all.result, unitGamma(all.first, all.result, generator.uniforms(builder, 2)))
                .compile();
    });

    private SamplerKernels() {}

    private Kernel fromUniform(UnaryOperator<Expr> quantile) {
        KernelBuilder builder = new KernelBuilder(layout);
        Expr u = generator.uniforms(builder, 1).get(0);
        return builder.set(all.uniform, u).set(all.result, quantile.apply(u)).compile();
    }

    private static Expr onlyIf(Expr condition, Expr value) {
        return condition.select(value, Expr.of(Double.NaN));
    }

    /** The central form of {@link NormalQuantile}. */
    private static Expr normal(Expr u) {
        Expr log = ReproducibleMath.logOfNormal(u.times(4).times(Expr.ONE.minus(u)))
                .negated();
        return onlyIf(
                log.lessThan(Expr.of(NormalQuantile.CENTRAL_LIMIT)),
                u.multiplyAdd(Expr.of(2), Expr.of(-1))
                        .times(ReproducibleMath.polynomial(
                                log.minus(NormalQuantile.CENTRAL_LIMIT / 2), NormalQuantile.centralCoefficients())));
    }

    /** The probability of 0 is at least 1 - mean, which decides most small means. */
    private static Expr zeroOr(Expr mean, Expr u, Expr otherwise) {
        return u.atMost(Expr.ONE.minus(mean)).select(Expr.ZERO, otherwise);
    }

    /** The expansion of {@link CountQuantile}. */
    private static Expr expansion(Expr mean, Expr p, Expr u) {
        Expr w = normal(u);
        Expr square = w.squared();
        Expr q = Expr.ONE.minus(p);
        Expr pq = p.times(q);
        Expr skew = q.minus(p);
        Expr variance = mean.times(q);
        Expr sd = Expr.apply(Op.SQRT, variance);
        Expr inverse = Expr.ONE.dividedBy(sd);
        Expr first = skew.times(1.0 / 6).multiplyAdd(square, linear(p, 1.0 / 3, 1.0 / 3));
        Expr second = w.times(linear(pq, -2.0 / 72, -1.0 / 72).multiplyAdd(square, linear(pq, 14.0 / 72, -2.0 / 72)));
        Expr third = skew.times(pq.plus(2))
                .times(linear(square, 3.0 / 1620, 7.0 / 1620).multiplyAdd(square, Expr.of(-16.0 / 1620)));
        Expr x = mean.plus(sd.multiplyAdd(w, third.multiplyAdd(inverse, second).multiplyAdd(inverse, first)));
        Expr error = square.plus(1).times(inverse).squared().times(inverse).times(CountQuantile.ERROR_FACTOR);
        Expr count = x.plus(error).floor();
        Expr isCertain = Expr.of(CountQuantile.MIN_VARIANCE).atMost(variance).and(count.atMost(x.minus(error)));
        return onlyIf(isCertain, count.max(Expr.ZERO));
    }

    /** The probability that all trials succeed is at least 1 - n (1 - p), which decides most draws with p near 1. */
    private static Expr binomial(Expr n, Expr p, Expr u, UnaryOperator<Expr> otherwise) {
        Expr mean = n.select(n.times(p), Expr.ZERO);
        return n.times(Expr.ONE.minus(p))
                .lessThan(u)
                .and(p.atMost(Expr.ONE))
                .select(n, zeroOr(mean, u, otherwise.apply(mean)).min(n));
    }

    private static Expr linear(Expr x, double slope, double intercept) {
        return x.multiplyAdd(Expr.of(slope), Expr.of(intercept));
    }

    /** Counts the failures if they are the fewer. */
    private static Expr binomialBySearch(Block block) {
        Expr n = block.first;
        Expr countsFailures = Expr.of(0.5).lessThan(block.second);
        Expr p = countsFailures.select(Expr.ONE.minus(block.second), block.second);
        Expr odds = p.dividedBy(Expr.ONE.minus(p));
        Expr count = search(
                        Expr.apply(Op.EXP, n.times(Expr.apply(Op.LOG1P, p.negated()))),
                        n.plus(1).times(odds),
                        odds,
                        countsFailures.select(Expr.ONE.minus(block.uniform), block.uniform))
                .min(n);
        return countsFailures.select(n.minus(count), count);
    }

    /** Inversion by sequential search, for probabilities of which each is the one before times a / k - b. */
    private static Expr search(Expr ofZero, Expr a, Expr b, Expr u) {
        Expr probability = ofZero;
        Expr remaining = u.minus(probability);
        Expr count = Expr.ZERO;
        for (int k = 1; k < SEARCH_TERMS; k++) {
            count = Expr.ZERO.lessThan(remaining).select(Expr.of(k), count);
            probability = probability.times(a.multiplyAdd(Expr.of(1.0 / k), b.negated()));
            remaining = remaining.minus(probability);
        }
        return onlyIf(remaining.atMost(Expr.ZERO), count);
    }

    /** One attempt of Marsaglia and Tsang's method (2000), for a variate of mean 1. */
    private static Expr unitGamma(Expr shape, Expr normal, List<Expr> uniforms) {
        Expr isSmall = shape.lessThan(Expr.ONE);
        Expr d = shape.plus(isSmall).minus(1.0 / 3);
        Expr root = normal.dividedBy(Expr.apply(Op.SQRT, d.times(9))).plus(1);
        Expr cube = root.squared().times(root);
        Expr accepted = Expr.of(Double.MIN_NORMAL)
                .lessThan(cube)
                .and(ReproducibleMath.logOfNormal(uniforms.get(0))
                        .lessThan(normal.squared()
                                .times(0.5)
                                .plus(d.times(Expr.ONE.minus(cube).plus(ReproducibleMath.logOfNormal(cube))))));
        Expr inverse = Expr.ONE.dividedBy(shape);
        Expr boost = isSmall.select(
                Expr.apply(Op.EXP, ReproducibleMath.logOfNormal(uniforms.get(1)).times(inverse)), Expr.ONE);
        return Expr.of(RandomStream.MAX_GAMMA_SHAPE)
                .lessThan(shape)
                .select(
                        cube,
                        onlyIf(
                                accepted.and(Expr.ZERO.lessThan(shape)),
                                d.times(cube).times(boost).times(inverse)));
    }
}
