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

    static final double[] RK4_WEIGHTS = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

    private FixedStepRungeKutta() {}

    /** The number of grid points that the member has passed. */
    private static Expr gridIndex(OdeRegisters odeRegisters) {
        StateLayout stateLayout = odeRegisters.stateLayout();
        return stateLayout
                .time()
                .minus(stateLayout.experiment().times().start())
                .dividedBy(Expr.of(odeRegisters.settings().step()))
                .plus(FixedStepGrid.TOLERANCE)
                .floor()
                .max(odeRegisters.step());
    }

    private static Expr nextGridPoint(OdeRegisters odeRegisters) {
        return gridIndex(odeRegisters)
                .plus(1)
                .times(odeRegisters.settings().step())
                .plus(odeRegisters.stateLayout().experiment().times().start());
    }

    /** Where the next step ends. */
    static Expr end(OdeRegisters odeRegisters) {
        Expr breakpoint = odeRegisters.stateLayout().breakpoint();
        Expr grid = nextGridPoint(odeRegisters);
        return breakpoint
                .atMost(grid.plus(
                        FixedStepGrid.TOLERANCE * odeRegisters.settings().step()))
                .select(breakpoint, grid);
    }

    /** Ends a step. It has failed if the sum of the new state is not finite. */
    static KernelBuilder finish(OdeRegisters odeRegisters, KernelBuilder builder, Expr sumOfState) {
        Expr end = end(odeRegisters);
        builder.set(
                odeRegisters.step(),
                gridIndex(odeRegisters).plus(nextGridPoint(odeRegisters).atMost(end)));
        return odeRegisters.finishStep(
                builder,
                end.minus(odeRegisters.stateLayout().time()),
                end,
                sumOfState.isFinite().not());
    }

    static Kernel step(OdeRegisters odeRegisters) {
        StateLayout stateLayout = odeRegisters.stateLayout();
        KernelBuilder builder = stateLayout.kernelBuilder();
        Expr t = stateLayout.time();
        Expr end = end(odeRegisters);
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
        List<Expr> yEnd = euler ? odeRegisters.advanced(dt, k, 1) : odeRegisters.advanced(dt, k, RK4_WEIGHTS);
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
        builder.set(stateLayout.state(), yEnd).set(odeRegisters.currentDerivatives(), derivativeEnd);
        return odeRegisters.compileWithOutputs(finish(odeRegisters, builder, Expr.sum(yEnd)));
    }
}
