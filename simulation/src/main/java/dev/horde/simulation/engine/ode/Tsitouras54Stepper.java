package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.denseoutput.StepInterpolant;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Builds the kernels for one attempt at a step of Tsitouras's 5(4) Runge-Kutta pair (2011), with its dense output. A
 * step costs the same as with Dormand and Prince's pair, but it takes fewer steps and has smaller errors.
 */
final class Tsitouras54Stepper {
    private static final double[] C = {0.161, 0.327, 0.9, 0.9800255409045097, 1, 1};
    private static final double[][] A = {
        {0.161},
        {-0.008480655492356989, 0.335480655492357},
        {2.8971530571054935, -6.359448489975075, 4.3622954328695815},
        {5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525},
        {5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401, -0.028269050394068383},
        {0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081, 2.324710524099774}
    };
    private static final double[] ERROR = {
        -0.001780011052225777,
        -0.0008164344596567469,
        0.007880878010261995,
        -0.1447110071732629,
        0.5823571654525552,
        -0.45808210592918697,
        1.0 / 66
    };
    private static final double[] QUARTIC = {
        -1.0530884977290216, 0.1017, 2.490627285651253, -16.548102889244902, 47.37952196281928, -34.87065786149661, 2.5
    };

    private static final int MAX_STATES_IN_ONE_KERNEL = 8;
    private static final double SAFETY = 0.9;
    /** Squared errors are clamped to this range, which lets a step shrink about fivefold or grow about tenfold. */
    private static final double LARGEST_SQUARE = 1e7;

    private static final double SMALLEST_SQUARE = 1e-11;

    private Tsitouras54Stepper() {}

    /** Returns one kernel or, for a large model, several to run in order. Both forms do the same arithmetic. */
    static List<Kernel> step(OdeRegisters rows, Kernel sample) {
        return rows.size() <= MAX_STATES_IN_ONE_KERNEL ? List.of(whole(rows)) : inStages(rows, sample);
    }

    private static Kernel whole(OdeRegisters rows) {
        StateLayout stateLayout = rows.stateLayout();
        KernelBuilder builder = stateLayout.kernelBuilder();
        Expr end = rows.end();
        Expr dt = end.minus(stateLayout.time());
        List<List<Expr>> k = new ArrayList<>(List.of(rows.slope()));
        List<Expr> yEnd = stateLayout.state();
        for (int stage = 0; stage < C.length; stage++) {
            yEnd = rows.advanced(dt, k, A[stage]);
            k.add(rows.derivativesAt(timeOf(stage, stateLayout.time(), dt, end), yEnd));
            builder.first(k.get(stage + 1));
        }
        Expr squares = Expr.ZERO;
        for (int i = 0; i < rows.size(); i++) {
            squares = assess(rows, builder, i, dt, k, yEnd.get(i), squares);
        }
        Expr square = meanSquare(rows, squares, dt);
        for (int i = 0; i < rows.size(); i++) {
            adopt(rows, builder, i, square, yEnd.get(i), k.get(C.length).get(i));
        }
        return rows.observing(rows.finishAttempt(builder, dt, square, growth(square)));
    }

    /**
     * Compiles the model's rates once rather than for each stage, and the rest as loops over the states. This keeps the
     * code small, so the JIT compiler finishes quickly.
     */
    private static List<Kernel> inStages(OdeRegisters rows, Kernel sample) {
        StateLayout stateLayout = rows.stateLayout();
        RegisterLayout layout = stateLayout.layout();
        Expr end = layout.row();
        Expr dt = layout.row();
        Expr when = layout.row();
        Expr squares = layout.row();
        Expr square = layout.row();
        List<Expr> point = layout.rows(rows.size());
        List<Expr> newest = layout.rows(rows.size());
        List<List<Expr>> kept = Stream.generate(() -> layout.rows(rows.size()))
                .limit(C.length - 1L)
                .toList();
        StepInterpolant last = rows.last();
        List<List<Expr>> byState = Stream.concat(
                        kept.stream(),
                        Stream.of(
                                stateLayout.state(),
                                rows.slope(),
                                rows.atol(),
                                point,
                                newest,
                                last.y0(),
                                last.c1(),
                                last.c2(),
                                last.c3(),
                                last.c4()))
                .toList();

        Kernel rates = stateLayout
                .kernelBuilder()
                .set(newest, rows.derivativesAt(when, point))
                .compile();
        List<Kernel> kernels = new ArrayList<>(List.of(stateLayout
                .kernelBuilder()
                .set(end, rows.end())
                .set(dt, rows.end().minus(stateLayout.time()))
                .set(squares, Expr.ZERO)
                .compile()));
        List<List<Expr>> k = new ArrayList<>(List.of(rows.slope()));
        for (int stage = 0; stage < C.length; stage++) {
            KernelBuilder builder = stateLayout
                    .kernelBuilder()
                    .set(when, timeOf(stage, stateLayout.time(), dt, end))
                    .set(
                            point.get(0),
                            dt.timesPlus(
                                    OdeRegisters.combine(k, A[stage], 0),
                                    stateLayout.state().get(0)));
            if (stage > 0) {
                builder.set(kept.get(stage - 1).get(0), newest.get(0));
                k.set(stage, kept.get(stage - 1));
            }
            kernels.addAll(List.of(builder.compileForEach(byState), rates));
            k.add(newest);
        }
        KernelBuilder assessing = stateLayout.kernelBuilder();
        assessing.set(squares, assess(rows, assessing, 0, dt, k, point.get(0), squares));
        Expr mean = meanSquare(rows, squares, dt);
        KernelBuilder adopting = stateLayout.kernelBuilder();
        adopt(rows, adopting, 0, square, point.get(0), newest.get(0));
        kernels.addAll(List.of(
                assessing.compileForEach(byState),
                rows.finishAttempt(stateLayout.kernelBuilder().set(square, mean), dt, mean, growth(mean))
                        .compile(),
                adopting.compileForEach(byState),
                sample));
        return kernels;
    }

    private static Expr timeOf(int stage, Expr start, Expr dt, Expr end) {
        return C[stage] == 1 ? end : start.plus(dt.times(C[stage]));
    }

    /** Stores a state's interpolant, and returns {@code squares} plus the state's squared error. */
    private static Expr assess(
            OdeRegisters rows, KernelBuilder builder, int i, Expr dt, List<List<Expr>> k, Expr yEnd, Expr squares) {
        Expr y = rows.stateLayout().state().get(i);
        Expr share = OdeRegisters.combine(k, ERROR, i).over(rows.allowed(i, y, yEnd));
        Expr sum = share.timesPlus(share, squares);
        builder.first(List.of(sum));
        rows.last()
                .setHermite(
                        builder,
                        i,
                        dt,
                        y,
                        rows.slope().get(i),
                        yEnd,
                        k.get(C.length).get(i),
                        dt.times(OdeRegisters.combine(k, QUARTIC, i)));
        return sum;
    }

    private static Expr meanSquare(OdeRegisters rows, Expr squares, Expr dt) {
        return squares.times(dt.squared().times(1.0 / rows.size()));
    }

    private static void adopt(OdeRegisters rows, KernelBuilder builder, int i, Expr square, Expr yEnd, Expr slopeEnd) {
        Expr accepted = square.atMost(Expr.ONE);
        Expr y = rows.stateLayout().state().get(i);
        Expr slope = rows.slope().get(i);
        builder.set(y, accepted.choose(yEnd, y)).set(slope, accepted.choose(slopeEnd, slope));
    }

    /**
     * The step size factor, about 0.9 error^(-1/5). The bits of a double approximate its logarithm, so two shifts raise
     * the squared error to the power 3/32.
     */
    private static Expr growth(Expr square) {
        Expr bits = Expr.apply(Op.TO_BITS, Expr.of(LARGEST_SQUARE).min(square).max(Expr.of(SMALLEST_SQUARE)));
        Expr scaled = Expr.apply(
                Op.WORD_ADD,
                Expr.apply(Op.SHIFT_RIGHT, bits, Expr.word(4)),
                Expr.apply(Op.SHIFT_RIGHT, bits, Expr.word(5)));
        long one = Double.doubleToLongBits(1);
        return Expr.apply(
                Op.FROM_BITS,
                Expr.apply(
                        Op.WORD_SUB, Expr.word(Double.doubleToLongBits(SAFETY) + (one >>> 4) + (one >>> 5)), scaled));
    }
}
