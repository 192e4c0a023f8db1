package dev.horde.simulation.engine.denseoutput;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Dense output: the registers that hold the interpolating polynomial of a member's last step. All methods use the same
 * form (Hairer, Nørsett and Wanner 1993, II.6):
 *
 * <p>y(from + s width) = y0 + s (c1 + (1 - s) (c2 + s (c3 + (1 - s) c4))).
 */
public record StepInterpolant(
        Expr from, Expr width, List<Expr> y0, List<Expr> c1, List<Expr> c2, List<Expr> c3, List<Expr> c4) {
    public static StepInterpolant allocate(RegisterLayout layout, List<Expr> state) {
        return new StepInterpolant(
                layout.register(),
                layout.register(),
                layout.registersFor(state),
                layout.registersFor(state),
                layout.registersFor(state),
                layout.registersFor(state),
                layout.registersFor(state));
    }

    public List<Expr> at(Expr time) {
        return atFraction(time.minus(from).dividedBy(width));
    }

    /** Returns the time derivatives of expressions of the model at a fraction of the step. */
    List<Expr> derivatives(List<Expr> curves, Expr fraction) {
        List<Expr> stateDerivatives = derivativesAtFraction(fraction);
        Differentiator totalDerivative = new Differentiator(variable -> variable.is(VariableKind.STATE)
                ? stateDerivatives.get(variable.index())
                : variable.is(VariableKind.TIME) ? Expr.ONE : Expr.ZERO);
        return curves.stream().map(totalDerivative::of).toList();
    }

    /** Returns the time derivative of each state at a fraction of the step. */
    private List<Expr> derivativesAtFraction(Expr fraction) {
        Differentiator byFraction = Differentiator.withRespectTo(VariableKind.TIME, 0);
        ExprRewriter substitution = ExprRewriter.substituting(VariableKind.TIME, i -> fraction);
        Expr inverseWidth = Expr.ONE.dividedBy(width);
        return atFraction(Expr.TIME).stream()
                .map(y -> substitution.apply(byFraction.of(y)).times(inverseWidth))
                .toList();
    }

    private List<Expr> atFraction(Expr s) {
        Expr rest = Expr.ONE.minus(s);
        return IntStream.range(0, y0.size())
                .mapToObj(i -> c4.get(i)
                        .multiplyAdd(rest, c3.get(i))
                        .multiplyAdd(s, c2.get(i))
                        .multiplyAdd(rest, c1.get(i))
                        .multiplyAdd(s, y0.get(i)))
                .toList();
    }

    /**
     * Stores one state's cubic Hermite interpolant, from the values and derivatives at both ends, plus a quartic term.
     */
    public void setHermite(
            KernelBuilder builder,
            int i,
            Expr dt,
            Expr y,
            Expr derivative,
            Expr yEnd,
            Expr derivativeEnd,
            Expr quartic) {
        Expr increment = yEnd.minus(y);
        Expr quadratic = dt.times(derivative).minus(increment);
        set(
                builder,
                i,
                y,
                increment,
                quadratic,
                increment.minus(dt.times(derivativeEnd)).minus(quadratic),
                quartic);
    }

    public void set(KernelBuilder builder, int i, Expr y, Expr... coefficients) {
        builder.set(y0.get(i), y).set(List.of(c1.get(i), c2.get(i), c3.get(i), c4.get(i)), List.of(coefficients));
    }
}
