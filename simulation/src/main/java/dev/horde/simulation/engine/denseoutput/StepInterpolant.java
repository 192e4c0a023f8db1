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
    public static StepInterpolant in(RegisterLayout layout, int states) {
        return new StepInterpolant(
                layout.row(),
                layout.row(),
                layout.rows(states),
                layout.rows(states),
                layout.rows(states),
                layout.rows(states),
                layout.rows(states));
    }

    public List<Expr> at(Expr time) {
        return atShare(time.minus(from).over(width));
    }

    /** Returns the time derivative of each state at a fraction of the step. */
    List<Expr> slopesAtShare(Expr share) {
        Differentiator byShare = Differentiator.by(VariableKind.TIME, 0);
        ExprRewriter there = ExprRewriter.substituting(VariableKind.TIME, i -> share);
        Expr pace = Expr.ONE.over(width);
        return atShare(Expr.TIME).stream()
                .map(y -> there.apply(byShare.of(y)).times(pace))
                .toList();
    }

    private List<Expr> atShare(Expr s) {
        Expr rest = Expr.ONE.minus(s);
        return IntStream.range(0, y0.size())
                .mapToObj(i -> c4.get(i)
                        .timesPlus(rest, c3.get(i))
                        .timesPlus(s, c2.get(i))
                        .timesPlus(rest, c1.get(i))
                        .timesPlus(s, y0.get(i)))
                .toList();
    }

    /**
     * Stores one state's cubic Hermite interpolant, from the values and derivatives at both ends, plus a quartic term.
     */
    public void setHermite(
            KernelBuilder builder, int i, Expr dt, Expr y, Expr slope, Expr yEnd, Expr slopeEnd, Expr quartic) {
        Expr rise = yEnd.minus(y);
        Expr bend = dt.times(slope).minus(rise);
        set(builder, i, y, rise, bend, rise.minus(dt.times(slopeEnd)).minus(bend), quartic);
    }

    public void set(KernelBuilder builder, int i, Expr y, Expr... coefficients) {
        builder.set(y0.get(i), y).set(List.of(c1.get(i), c2.get(i), c3.get(i), c4.get(i)), List.of(coefficients));
    }
}
