package dev.horde.simulation.engine.sampling;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.random.ObservationDistribution;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Gamma;

/**
 * Computes the log-densities of observations a block at a time, in vector lanes. Its kernels are the same for all
 * models, so they are compiled once. It is for one thread.
 */
public final class BlockDensities {
    private static final int BLOCK = 512;
    private static final int MAX_ARGUMENTS = 3;
    private static final RegisterLayout LAYOUT = new RegisterLayout(BLOCK);
    private static final Expr VALUE = LAYOUT.register();
    private static final Expr LOG_FACTORIAL = LAYOUT.register();
    private static final List<Expr> ARGUMENTS = LAYOUT.registers(MAX_ARGUMENTS);
    private static final Expr RESULT = LAYOUT.register();

    private static final List<Lazy<Kernel>> KERNELS = Stream.of(ObservationDistribution.values())
            .map(distribution -> new Lazy<>(() -> new KernelBuilder(LAYOUT)
                    .set(RESULT, LogDensities.of(distribution, VALUE, LOG_FACTORIAL, ARGUMENTS))
                    .compile()))
            .toList();

    private static final Kernel EXPONENTIAL = new KernelBuilder(LAYOUT)
            .set(RESULT, Expr.apply(Op.EXP, RESULT.minus(VALUE)))
            .compile();

    private final RegisterFile registers = LAYOUT.newRegisterFile();
    private final double[] v = registers.reals;
    private final int value = LAYOUT.offsetOf(VALUE);
    private final int logFactorial = LAYOUT.offsetOf(LOG_FACTORIAL);
    private final int[] arguments = LAYOUT.offsetOf(ARGUMENTS);
    private final int result = LAYOUT.offsetOf(RESULT);

    /** Returns an array for each argument that a distribution can have. */
    public static double[][] newArguments(int length) {
        return new double[MAX_ARGUMENTS][length];
    }

    /** The constant that the density of a value needs beside the value itself. */
    public static double logFactorial(ObservationDistribution distribution, double observed) {
        return distribution.isCount() && distribution != ObservationDistribution.ROUNDED_NORMAL
                ? Gamma.logGamma(observed + 1)
                : 0;
    }

    /** Computes the log-density of one value under each of the first {@code count} sets of arguments. */
    public void ofOneValue(
            ObservationDistribution distribution,
            double observed,
            double constant,
            double[][] given,
            int count,
            double[] into) {
        Arrays.fill(v, value, value + Math.min(BLOCK, count), observed);
        Arrays.fill(v, logFactorial, logFactorial + Math.min(BLOCK, count), constant);
        for (int first = 0; first < count; first += BLOCK) {
            run(distribution, given, first, Math.min(BLOCK, count - first), into);
        }
    }

    /** Computes the log-density of each value in a range, under the arguments at the same position. */
    public void ofEachValue(
            ObservationDistribution distribution,
            double[] observed,
            double[] constants,
            double[][] given,
            int from,
            int to,
            double[] into) {
        for (int first = from; first < to; first += BLOCK) {
            int length = Math.min(BLOCK, to - first);
            System.arraycopy(observed, first, v, value, length);
            System.arraycopy(constants, first, v, logFactorial, length);
            run(distribution, given, first, length, into);
        }
    }

    private void run(ObservationDistribution distribution, double[][] given, int first, int length, double[] into) {
        for (int a = 0; a < distribution.argumentCount(); a++) {
            System.arraycopy(given[a], first, v, arguments[a], length);
        }
        KERNELS.get(distribution.ordinal()).get().runRange(registers, 0, RegisterLayout.padded(length));
        System.arraycopy(v, result, into, first, length);
    }

    /** Computes exp(logarithm - shift) for the first {@code count} logarithms. */
    public void exponentials(double[] logarithms, double shift, int count, double[] into) {
        Arrays.fill(v, value, value + Math.min(BLOCK, count), shift);
        for (int first = 0; first < count; first += BLOCK) {
            int length = Math.min(BLOCK, count - first);
            System.arraycopy(logarithms, first, v, result, length);
            EXPONENTIAL.runRange(registers, 0, RegisterLayout.padded(length));
            System.arraycopy(v, result, into, first, length);
        }
    }
}
