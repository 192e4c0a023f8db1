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
    static final double[] C = {0.161, 0.327, 0.9, 0.9800255409045097, 1, 1};
    static final double[][] A = {
        {0.161},
        {-0.008480655492356989, 0.335480655492357},
        {2.8971530571054935, -6.359448489975075, 4.3622954328695815},
        {5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525},
        {5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401, -0.028269050394068383},
        {0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081, 2.324710524099774}
    };
    static final double[] ERROR = {
        -0.001780011052225777,
        -0.0008164344596567469,
        0.007880878010261995,
        -0.1447110071732629,
        0.5823571654525552,
        -0.45808210592918697,
        1.0 / 66
    };
    static final double[] QUARTIC = {
        -1.0530884977290216, 0.1017, 2.490627285651253, -16.548102889244902, 47.37952196281928, -34.87065786149661, 2.5
    };

    private static final int MAX_STATES_IN_ONE_KERNEL = 8;
    private static final double SAFETY = 0.9;
    /** Squared errors are clamped to this range, which lets a step shrink about fivefold or grow about tenfold. */
    private static final double MAX_SQUARED_ERROR = 1e7;

    private static final double MIN_SQUARED_ERROR = 1e-11;

    private Tsitouras54Stepper() {}

    /**
     * Returns one kernel or, for a large model, several to run in order. Both forms do the same arithmetic. The several end
     * with {@code afterStep}, whose work the one does itself.
     */
    static List<Kernel> step(OdeRegisters odeRegisters, List<Kernel> afterStep) {
        return odeRegisters.size() <= MAX_STATES_IN_ONE_KERNEL
                ? List.of(singleKernel(odeRegisters))
                : stagedKernels(odeRegisters, afterStep);
    }

    private static Kernel singleKernel(OdeRegisters odeRegisters) {
        StateLayout stateLayout = odeRegisters.stateLayout();
        KernelBuilder builder = stateLayout.kernelBuilder();
        Expr end = odeRegisters.end();
        Expr dt = end.minus(stateLayout.time());
        List<List<Expr>> k = new ArrayList<>(List.of(odeRegisters.currentDerivatives()));
        List<Expr> yEnd = stateLayout.state();
        for (int stage = 0; stage < C.length; stage++) {
            yEnd = odeRegisters.advanced(dt, k, A[stage]);
            k.add(odeRegisters.derivativesAt(timeOf(stage, stateLayout.time(), dt, end), yEnd));
            builder.computeFirst(k.get(stage + 1));
        }
        Expr squares = Expr.ZERO;
        for (int i = 0; i < odeRegisters.size(); i++) {
            squares = accumulateError(odeRegisters, builder, i, dt, k, yEnd.get(i), squares);
        }
        Expr squaredError = meanSquare(odeRegisters, squares, dt);
        for (int i = 0; i < odeRegisters.size(); i++) {
            commitIfAccepted(
                    odeRegisters,
                    builder,
                    i,
                    squaredError,
                    yEnd.get(i),
                    k.get(C.length).get(i));
        }
        return odeRegisters.compileWithOutputs(
                odeRegisters.finishAttempt(builder, dt, squaredError, growth(squaredError)));
    }

    /**
     * Compiles the model's rates once rather than for each stage, and the rest as loops over the states. This keeps the
     * code small, so the JIT compiler finishes quickly.
     */
    private static List<Kernel> stagedKernels(OdeRegisters odeRegisters, List<Kernel> afterStep) {
        StateLayout stateLayout = odeRegisters.stateLayout();
        RegisterLayout layout = stateLayout.layout();
        Expr end = layout.register();
        Expr dt = layout.register();
        Expr stageTime = layout.register();
        Expr squares = layout.register();
        Expr squaredError = layout.register();
        List<Expr> point = layout.registers(odeRegisters.size());
        List<Expr> latestStage = layout.registers(odeRegisters.size());
        List<List<Expr>> storedStages = Stream.generate(() -> layout.registers(odeRegisters.size()))
                .limit(C.length - 1L)
                .toList();
        StepInterpolant lastStep = odeRegisters.lastStep();
        List<List<Expr>> byState = Stream.concat(
                        storedStages.stream(),
                        Stream.of(
                                stateLayout.state(),
                                odeRegisters.currentDerivatives(),
                                odeRegisters.atol(),
                                point,
                                latestStage,
                                lastStep.y0(),
                                lastStep.c1(),
                                lastStep.c2(),
                                lastStep.c3(),
                                lastStep.c4()))
                .toList();

        Kernel rates = stateLayout
                .kernelBuilder()
                .set(latestStage, odeRegisters.derivativesAt(stageTime, point))
                .compile();
        List<Kernel> kernels = new ArrayList<>(List.of(stateLayout
                .kernelBuilder()
                .set(end, odeRegisters.end())
                .set(dt, odeRegisters.end().minus(stateLayout.time()))
                .set(squares, Expr.ZERO)
                .compile()));
        List<List<Expr>> k = new ArrayList<>(List.of(odeRegisters.currentDerivatives()));
        for (int stage = 0; stage < C.length; stage++) {
            KernelBuilder builder = stateLayout
                    .kernelBuilder()
                    .set(stageTime, timeOf(stage, stateLayout.time(), dt, end))
                    .set(
                            point.get(0),
                            dt.multiplyAdd(
                                    OdeRegisters.combine(k, A[stage], 0),
                                    stateLayout.state().get(0)));
            if (stage > 0) {
                builder.set(storedStages.get(stage - 1).get(0), latestStage.get(0));
                k.set(stage, storedStages.get(stage - 1));
            }
            kernels.addAll(List.of(builder.compileForEach(byState), rates));
            k.add(latestStage);
        }
        KernelBuilder errorBuilder = stateLayout.kernelBuilder();
        errorBuilder.set(squares, accumulateError(odeRegisters, errorBuilder, 0, dt, k, point.get(0), squares));
        Expr mean = meanSquare(odeRegisters, squares, dt);
        KernelBuilder commitBuilder = stateLayout.kernelBuilder();
        commitIfAccepted(odeRegisters, commitBuilder, 0, squaredError, point.get(0), latestStage.get(0));
        kernels.addAll(List.of(
                errorBuilder.compileForEach(byState),
                odeRegisters
                        .finishAttempt(stateLayout.kernelBuilder().set(squaredError, mean), dt, mean, growth(mean))
                        .compile(),
                commitBuilder.compileForEach(byState)));
        kernels.addAll(afterStep);
        return kernels;
    }

    private static Expr timeOf(int stage, Expr start, Expr dt, Expr end) {
        return C[stage] == 1 ? end : start.plus(dt.times(C[stage]));
    }

    /** Stores a state's interpolant, and returns {@code squares} plus the state's squared error. */
    private static Expr accumulateError(
            OdeRegisters odeRegisters,
            KernelBuilder builder,
            int i,
            Expr dt,
            List<List<Expr>> k,
            Expr yEnd,
            Expr squares) {
        Expr y = odeRegisters.stateLayout().state().get(i);
        Expr scaledError = OdeRegisters.combine(k, ERROR, i).dividedBy(odeRegisters.tolerance(i, y, yEnd));
        Expr sum = scaledError.multiplyAdd(scaledError, squares);
        builder.computeFirst(List.of(sum));
        odeRegisters
                .lastStep()
                .setHermite(
                        builder,
                        i,
                        dt,
                        y,
                        odeRegisters.currentDerivatives().get(i),
                        yEnd,
                        k.get(C.length).get(i),
                        dt.times(OdeRegisters.combine(k, QUARTIC, i)));
        return sum;
    }

    private static Expr meanSquare(OdeRegisters odeRegisters, Expr squares, Expr dt) {
        return squares.times(dt.squared().times(1.0 / odeRegisters.size()));
    }

    private static void commitIfAccepted(
            OdeRegisters odeRegisters, KernelBuilder builder, int i, Expr squaredError, Expr yEnd, Expr derivativeEnd) {
        Expr accepted = squaredError.atMost(Expr.ONE);
        Expr y = odeRegisters.stateLayout().state().get(i);
        Expr derivative = odeRegisters.currentDerivatives().get(i);
        builder.set(y, accepted.select(yEnd, y)).set(derivative, accepted.select(derivativeEnd, derivative));
    }

    /**
     * The step size factor, about 0.9 error^(-1/5). The bits of a double approximate its logarithm, so two shifts raise
     * the squared error to the power 3/32.
     */
    static Expr growth(Expr squaredError) {
        Expr bits = Expr.apply(
                Op.TO_BITS, Expr.of(MAX_SQUARED_ERROR).min(squaredError).max(Expr.of(MIN_SQUARED_ERROR)));
        Expr scaled = Expr.apply(
                Op.LONG_ADD,
                Expr.apply(Op.SHIFT_RIGHT, bits, Expr.ofLong(4)),
                Expr.apply(Op.SHIFT_RIGHT, bits, Expr.ofLong(5)));
        long one = Double.doubleToLongBits(1);
        return Expr.apply(
                Op.FROM_BITS,
                Expr.apply(
                        Op.LONG_SUB, Expr.ofLong(Double.doubleToLongBits(SAFETY) + (one >>> 4) + (one >>> 5)), scaled));
    }
}
