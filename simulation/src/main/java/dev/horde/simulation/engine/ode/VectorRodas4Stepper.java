package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.SymbolicJacobian;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Builds a single kernel for one attempt at a step of {@link Rodas4Stepper}'s method, for a small model. The matrix is
 * factored symbolically, so its zeros cost nothing. There is no pivoting: a poor pivot makes the error estimate large,
 * and the shorter step that follows has a more dominant diagonal.
 */
final class VectorRodas4Stepper {
    static final int MAX_STATES = 12;

    /** Squared errors are clamped to this range, which lets a step shrink fivefold or grow sixfold. */
    private static final double MAX_SQUARED_ERROR = 168_000;

    private static final double MIN_SQUARED_ERROR = 2.6e-7;

    private VectorRodas4Stepper() {}

    static Kernel step(OdeRegisters odeRegisters) {
        StateLayout stateLayout = odeRegisters.stateLayout();
        KernelBuilder builder = stateLayout.kernelBuilder();
        List<Expr> y = stateLayout.state();
        Expr t = stateLayout.time();
        Expr end = odeRegisters.end();
        Expr dt = end.minus(t);
        Expr inverseDt = Expr.ONE.dividedBy(dt);
        Expr[][] lu = factors(odeRegisters, inverseDt);
        Differentiator byTime = Differentiator.withRespectTo(VariableKind.TIME, 0);
        List<Expr> timePartials = stateLayout
                .now()
                .apply(odeRegisters.derivatives().stream()
                        .map(f -> finiteOrZero(byTime.of(f)))
                        .toList());

        List<List<Expr>> k = new ArrayList<>();
        List<Expr> point = y;
        for (int stage = 0; stage < Rodas4Stepper.TIMES.length; stage++) {
            point = odeRegisters.advanced(Expr.ONE, k, Rodas4Stepper.A[stage]);
            List<Expr> derivative = odeRegisters.derivativesAt(
                    Rodas4Stepper.TIMES[stage] == 1 ? end : t.plus(dt.times(Rodas4Stepper.TIMES[stage])), point);
            Expr[] rightHandSide = new Expr[y.size()];
            for (int i = 0; i < rightHandSide.length; i++) {
                rightHandSide[i] = inverseDt.multiplyAdd(
                        OdeRegisters.combine(k, Rodas4Stepper.C[stage], i),
                        timePartials.get(i).multiplyAdd(dt.times(Rodas4Stepper.BY_TIME[stage]), derivative.get(i)));
            }
            k.add(solve(lu, rightHandSide));
            builder.computeFirst(k.get(stage));
        }

        Expr tooShort = dt.lessThan(Expr.of(Rodas4Stepper.MIN_STEP)).and(odeRegisters.reachesBreakpoint());
        List<Expr> corrections = k.get(k.size() - 1);
        List<Expr> yEnd = new ArrayList<>();
        for (int i = 0; i < y.size(); i++) {
            yEnd.add(tooShort.select(y.get(i), point.get(i).plus(corrections.get(i))));
            odeRegisters
                    .lastStep()
                    .set(
                            builder,
                            i,
                            y.get(i),
                            yEnd.get(i).minus(y.get(i)),
                            tooShort.select(Expr.ZERO, OdeRegisters.combine(k, Rodas4Stepper.QUADRATIC, i)),
                            tooShort.select(Expr.ZERO, OdeRegisters.combine(k, Rodas4Stepper.CUBIC, i)),
                            Expr.ZERO);
        }
        List<Expr> denseOutputErrors = solve(lu, defect(odeRegisters, k, yEnd, dt, inverseDt));
        Expr atEnd = Expr.ZERO;
        Expr within = Expr.ZERO;
        for (int i = 0; i < y.size(); i++) {
            Expr weight = Expr.ONE.dividedBy(odeRegisters.tolerance(i, y.get(i), yEnd.get(i)));
            atEnd = atEnd.plus(corrections.get(i).times(weight).squared());
            within = within.plus(denseOutputErrors.get(i).times(weight).squared());
        }
        // If either error is NaN, so is the chosen one, because the interpolant is computed from the end state.
        Expr larger = within.lessThan(atEnd).select(atEnd, within);
        Expr squaredError = tooShort.select(Expr.ZERO, larger.times(1.0 / y.size()));
        for (int i = 0; i < y.size(); i++) {
            builder.set(y.get(i), squaredError.atMost(Expr.ONE).select(yEnd.get(i), y.get(i)));
        }
        Expr root = Expr.of(MAX_SQUARED_ERROR).min(squaredError).max(Expr.of(MIN_SQUARED_ERROR));
        for (int i = 0; i < 3; i++) {
            root = Expr.apply(Op.SQRT, root);
        }
        return odeRegisters.compileWithOutputs(odeRegisters.finishAttempt(
                builder, dt, squaredError, Expr.of(0.9).dividedBy(root)));
    }

    /** The defect: by how much the interpolant fails to satisfy the equations inside the step. */
    private static Expr[] defect(
            OdeRegisters odeRegisters, List<List<Expr>> k, List<Expr> yEnd, Expr dt, Expr inverseDt) {
        List<Expr> y = odeRegisters.stateLayout().state();
        List<Expr> inside = new ArrayList<>();
        List<Expr> increments = new ArrayList<>();
        for (int i = 0; i < y.size(); i++) {
            Expr line = yEnd.get(i).minus(y.get(i));
            inside.add(line.multiplyAdd(Expr.of(Rodas4Stepper.PROBE), y.get(i))
                    .plus(OdeRegisters.combine(k, Rodas4Stepper.DEVIATION_AT_PROBE, i)));
            increments.add(line.plus(OdeRegisters.combine(k, Rodas4Stepper.DERIVATIVE_AT_PROBE, i)));
        }
        List<Expr> derivative = odeRegisters.derivativesAt(
                odeRegisters.stateLayout().time().plus(dt.times(Rodas4Stepper.PROBE)), inside);
        return IntStream.range(0, y.size())
                .mapToObj(i -> derivative.get(i).minus(increments.get(i).times(inverseDt)))
                .toArray(Expr[]::new);
    }

    /** Returns the LU factors: L below the diagonal, U above it, and the reciprocals of U's diagonal on it. */
    private static Expr[][] factors(OdeRegisters odeRegisters, Expr inverseDt) {
        int n = odeRegisters.size();
        Expr[][] lu = new Expr[n][n];
        Stream.of(lu).forEach(row -> Arrays.fill(row, Expr.ZERO));
        ExprRewriter now = odeRegisters.stateLayout().now();
        SymbolicJacobian.of(odeRegisters.derivatives(), VariableKind.STATE)
                .forEach(entry -> lu[entry.row()][entry.column()] =
                        now.apply(finiteOrZero(entry.value())).negated());
        for (int k = 0; k < n; k++) {
            lu[k][k] = Expr.ONE.dividedBy(inverseDt.multiplyAdd(Expr.of(1 / Rodas4Stepper.GAMMA), lu[k][k]));
            for (int i = k + 1; i < n; i++) {
                lu[i][k] = lu[i][k].times(lu[k][k]);
                for (int j = k + 1; j < n; j++) {
                    lu[i][j] = lu[i][j].minus(lu[i][k].times(lu[k][j]));
                }
            }
        }
        return lu;
    }

    private static List<Expr> solve(Expr[][] lu, Expr[] x) {
        for (int i = 0; i < x.length; i++) {
            for (int j = 0; j < i; j++) {
                x[i] = x[i].minus(lu[i][j].times(x[j]));
            }
        }
        for (int i = x.length - 1; i >= 0; i--) {
            for (int j = i + 1; j < x.length; j++) {
                x[i] = x[i].minus(lu[i][j].times(x[j]));
            }
            x[i] = x[i].times(lu[i][i]);
        }
        return List.of(x);
    }

    /** A derivative that is not finite, such as that of a square root at 0, counts as 0. */
    private static Expr finiteOrZero(Expr derivative) {
        return derivative.isFinite().select(derivative, Expr.ZERO);
    }
}
