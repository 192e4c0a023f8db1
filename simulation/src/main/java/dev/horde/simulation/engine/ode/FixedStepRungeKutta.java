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

    static Kernel step(OdeRegisters rows) {
        StateLayout stateLayout = rows.stateLayout();
        KernelBuilder builder = stateLayout.kernelBuilder();
        Expr t = stateLayout.time();
        double size = rows.settings().step();
        double start = stateLayout.experiment().times().start();
        Expr passed = t.minus(start)
                .over(Expr.of(size))
                .plus(FixedStepGrid.NEAR)
                .floor()
                .max(rows.step());
        Expr grid = passed.plus(1).times(size).plus(start);
        Expr end =
                stateLayout.stop().atMost(grid.plus(FixedStepGrid.NEAR * size)).choose(stateLayout.stop(), grid);
        Expr dt = end.minus(t);
        boolean euler = rows.settings().method() == OdeSettings.Method.EULER;
        List<List<Expr>> k = new ArrayList<>(List.of(rows.slope()));
        if (!euler) {
            Expr middle = t.plus(dt.times(0.5));
            k.add(rows.derivativesAt(middle, rows.advanced(dt, k, 0.5)));
            k.add(rows.derivativesAt(middle, rows.advanced(dt, k, 0, 0.5)));
            k.add(rows.derivativesAt(end, rows.advanced(dt, k, 0, 0, 1)));
            k.forEach(builder::first);
        }
        List<Expr> yEnd = euler ? rows.advanced(dt, k, 1) : rows.advanced(dt, k, 1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6);
        List<Expr> slopeEnd = rows.derivativesAt(end, yEnd);
        for (int i = 0; i < rows.size(); i++) {
            Expr y = stateLayout.state().get(i);
            if (euler) {
                rows.last().set(builder, i, y, yEnd.get(i).minus(y), Expr.ZERO, Expr.ZERO, Expr.ZERO);
            } else {
                rows.last().setHermite(builder, i, dt, y, rows.slope().get(i), yEnd.get(i), slopeEnd.get(i), Expr.ZERO);
            }
        }
        builder.set(stateLayout.state(), yEnd)
                .set(rows.slope(), slopeEnd)
                .set(rows.step(), passed.plus(grid.atMost(end)));
        return rows.observing(
                rows.finishStep(builder, dt, end, Expr.sum(yEnd).isFinite().not()));
    }
}
