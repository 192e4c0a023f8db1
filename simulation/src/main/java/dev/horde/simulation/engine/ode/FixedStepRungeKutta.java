package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.engine.runtime.FixedStepGrid;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds the kernel for one fixed step of forward Euler or the classical Runge-Kutta method. Steps end on the grid
 * start + k * step, and at breakpoints.
 */
final class FixedStepRungeKutta {

    private FixedStepRungeKutta() {}

    static Kernel step(OdeRegisters odeRegisters) {
        StateLayout stateLayout = odeRegisters.stateLayout();
        KernelBuilder builder = stateLayout.kernelBuilder();
        Expr t = stateLayout.time();
        double size = odeRegisters.settings().step();
        double start = stateLayout.experiment().times().start();
        Expr gridIndex = t.minus(start)
                .dividedBy(Expr.of(size))
                .plus(FixedStepGrid.TOLERANCE)
                .floor()
                .max(odeRegisters.step());
        Expr grid = gridIndex.plus(1).times(size).plus(start);
        Expr end = stateLayout
                .breakpoint()
                .atMost(grid.plus(FixedStepGrid.TOLERANCE * size))
                .select(stateLayout.breakpoint(), grid);
        Expr dt = end.minus(t);
        boolean euler = odeRegisters.settings().method() == OdeSettings.Method.EULER;
        List<List<Expr>> k = new ArrayList<>(List.of(odeRegisters.currentDerivatives()));
        if (!euler) {
            Expr middle = t.plus(dt.times(0.5));
            k.add(odeRegisters.derivativesAt(middle, odeRegisters.advanced(dt, k, 0.5)));
            k.add(odeRegisters.derivativesAt(middle, odeRegisters.advanced(dt, k, 0, 0.5)));
            k.add(odeRegisters.derivativesAt(end, odeRegisters.advanced(dt, k, 0, 0, 1)));
            k.forEach(builder::computeFirst);
        }
        List<Expr> yEnd = euler
                ? odeRegisters.advanced(dt, k, 1)
                : odeRegisters.advanced(dt, k, 1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6);
        List<Expr> derivativeEnd = odeRegisters.derivativesAt(end, yEnd);
        for (int i = 0; i < odeRegisters.size(); i++) {
            Expr y = stateLayout.state().get(i);
            if (euler) {
                odeRegisters.lastStep().set(builder, i, y, yEnd.get(i).minus(y), Expr.ZERO, Expr.ZERO, Expr.ZERO);
            } else {
                odeRegisters
                        .lastStep()
                        .setHermite(
                                builder,
                                i,
                                dt,
                                y,
                                odeRegisters.currentDerivatives().get(i),
                                yEnd.get(i),
                                derivativeEnd.get(i),
                                Expr.ZERO);
            }
        }
        builder.set(stateLayout.state(), yEnd)
                .set(odeRegisters.currentDerivatives(), derivativeEnd)
                .set(odeRegisters.step(), gridIndex.plus(grid.atMost(end)));
        return odeRegisters.compileWithOutputs(odeRegisters.finishStep(
                builder, dt, end, Expr.sum(yEnd).isFinite().not()));
    }
}
