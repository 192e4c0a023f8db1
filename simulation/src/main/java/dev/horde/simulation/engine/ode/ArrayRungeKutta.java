package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.denseoutput.StepInterpolant;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at a step of an explicit method, for one member of a model whose families are arrays. The methods are those
 * of {@link Tsitouras54Stepper} and {@link FixedStepRungeKutta}. The interpolant is computed only if something reads it.
 */
final class ArrayRungeKutta implements Kernel {
    /** A method's weights and times for each stage after the first. The last stage is at the end of the step. */
    private record Tableau(double[][] weights, double[] times) {
        static Tableau of(OdeSettings.Method method) {
            return switch (method) {
                case EULER -> new Tableau(new double[][] {{1}}, new double[] {1});
                case RK4 ->
                    new Tableau(
                            new double[][] {{0.5}, {0, 0.5}, {0, 0, 1}, FixedStepRungeKutta.RK4_WEIGHTS},
                            new double[] {0.5, 0.5, 1, 1});
                default -> new Tableau(Tsitouras54Stepper.A, Tsitouras54Stepper.C);
            };
        }
    }

    final ArrayStages stages;

    private final Tableau tableau;
    private final Kernel begin;
    private final Kernel[] advance;
    /** These decide whether the step is accepted, and then set the time, the next step and the flags. */
    private final List<Kernel> finish;

    private final Kernel interpolate;
    private final Kernel interpolateOutputs;
    private final @Nullable Kernel monitor;
    private final boolean alwaysInterpolates;
    private final int time;
    private final int end;
    private final int width;
    private final int nextOutput;

    /** If {@code isWatched}, events or metrics are located on the interpolant. */
    ArrayRungeKutta(OdeRegisters odeRegisters, Kernel monitorStep, Kernel interpolateOutputs, boolean isWatched) {
        StateLayout stateLayout = odeRegisters.stateLayout();
        RegisterLayout layout = stateLayout.layout();
        OdeSettings.Method method = odeRegisters.settings().method();
        tableau = Tableau.of(method);
        stages = new ArrayStages(odeRegisters, tableau.times.length + 1);
        this.interpolateOutputs = interpolateOutputs;
        monitor = odeRegisters.monitor().isEmpty() ? null : monitorStep;
        alwaysInterpolates = isWatched;
        StepInterpolant lastStep = odeRegisters.lastStep();
        Expr endRegister = layout.register();
        Expr stepEnd = method.isAdaptive() ? odeRegisters.end() : FixedStepRungeKutta.end(odeRegisters);
        begin = stateLayout
                .kernelBuilder()
                .set(endRegister, stepEnd)
                .set(lastStep.width(), stepEnd.minus(stateLayout.time()))
                .compile();
        advance = Stream.of(tableau.weights).map(stages::advance).toArray(Kernel[]::new);
        finish = method.isAdaptive()
                ? controlError(odeRegisters)
                : List.of(FixedStepRungeKutta.finish(
                                odeRegisters, stateLayout.kernelBuilder(), ArrayStages.total(stages.pointByFamily()))
                        .compile());
        StepInterpolant flat = new StepInterpolant(
                lastStep.from(),
                lastStep.width(),
                List.of(stages.flat(lastStep.y0())),
                List.of(stages.flat(lastStep.c1())),
                List.of(stages.flat(lastStep.c2())),
                List.of(stages.flat(lastStep.c3())),
                List.of(stages.flat(lastStep.c4())));
        KernelBuilder builder = stateLayout.kernelBuilder();
        Expr y = stages.flat(stateLayout.state());
        Expr dt = lastStep.width();
        if (method == OdeSettings.Method.EULER) {
            flat.set(builder, 0, y, stages.point().minus(y), Expr.ZERO, Expr.ZERO, Expr.ZERO);
        } else {
            Expr quartic = method.isAdaptive() ? dt.times(stages.combination(Tsitouras54Stepper.QUARTIC)) : Expr.ZERO;
            flat.setHermite(builder, 0, dt, y, stages.stage(0), stages.point(), stages.stage(advance.length), quartic);
        }
        interpolate = builder.compile();
        time = layout.offsetOf(stateLayout.time());
        end = layout.offsetOf(endRegister);
        width = layout.offsetOf(dt);
        nextOutput = layout.offsetOf(stateLayout.nextOutput());
    }

    private List<Kernel> controlError(OdeRegisters odeRegisters) {
        StateLayout stateLayout = odeRegisters.stateLayout();
        // The interpolant's registers are free until the step has been accepted.
        List<Expr> squares = odeRegisters.lastStep().c4();
        Expr tolerance = stages.flat(stateLayout.state())
                .abs()
                .max(stages.point().abs())
                .multiplyAdd(Expr.of(odeRegisters.settings().rtol()), stages.flat(odeRegisters.atol()));
        Expr dt = odeRegisters.lastStep().width();
        Expr meanSquare = ArrayStages.total(squares)
                .times(dt.squared().times(1.0 / stateLayout.layout().offsetOf(squares).length));
        return List.of(
                stateLayout
                        .kernelBuilder()
                        .set(
                                stages.flat(squares),
                                stages.combination(Tsitouras54Stepper.ERROR)
                                        .dividedBy(tolerance)
                                        .squared())
                        .compile(),
                odeRegisters
                        .finishAttempt(
                                stateLayout.kernelBuilder(), dt, meanSquare, Tsitouras54Stepper.growth(meanSquare))
                        .compile());
    }

    @Override
    public void runLane(RegisterFile registers, int lane) {
        double[] v = registers.reals;
        double start = v[time];
        begin.runLane(registers, lane);
        for (int stage = 0; stage != advance.length; stage++) {
            advance[stage].runLane(registers, lane);
            stages.evaluate(
                    registers, tableau.times[stage] == 1 ? v[end] : start + v[width] * tableau.times[stage], stage + 1);
        }
        for (int i = 0; i != finish.size(); i++) {
            finish.get(i).runLane(registers, lane);
        }
        if (v[time] == start) {
            return;
        }
        boolean outputDue = v[nextOutput] < v[time];
        if (outputDue || alwaysInterpolates) {
            interpolate.runLane(registers, lane);
        } else if (monitor != null) {
            stages.keepStart(registers);
        }
        stages.accept(registers);
        if (monitor != null) {
            monitor.runLane(registers, lane);
        }
        if (outputDue) {
            interpolateOutputs.runLane(registers, lane);
        }
    }

    @Override
    public void runRange(RegisterFile registers, int from, int to) {
        runLane(registers, 0);
    }
}
