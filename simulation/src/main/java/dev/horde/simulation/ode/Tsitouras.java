package dev.horde.simulation.ode;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.course.Plan;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Program;
import java.util.ArrayList;
import java.util.List;

/**
 * One attempt at a step of Tsitouras's 5(4) Runge-Kutta pair (2011), with its dense output, as a single kernel. For the same
 * work in a step as Dormand and Prince's pair, it takes fewer steps and errs less.
 */
final class Tsitouras {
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

    /** A step may stretch by this factor to reach a stop. */
    static final double STRETCH = 1.01;

    /**
     * A step has stalled if this share of it is lost in rounding the time. Any shorter, and rounding could undo the cut after
     * a rejection, so that the same step was tried for ever.
     */
    static final double STALL = 1.0 / 16;

    private static final double SAFETY = 0.9;
    /** Squared errors are held to this range, which lets a step shrink about fivefold or grow about tenfold. */
    private static final double LARGEST_SQUARE = 1e7;

    private static final double SMALLEST_SQUARE = 1e-11;

    private Tsitouras() {}

    static Kernel step(OdeRows rows) {
        Plan plan = rows.plan();
        OdeSettings settings = rows.settings();
        Program program = plan.program();
        Expr t = plan.time();
        Expr reaches = plan.stop().atMost(t.plus(rows.step().times(STRETCH)));
        Expr end = reaches.choose(plan.stop(), t.plus(rows.step()));
        Expr dt = end.minus(t);
        List<List<Expr>> k = new ArrayList<>(List.of(rows.slope()));
        List<Expr> yEnd = plan.state();
        for (int stage = 0; stage < C.length; stage++) {
            yEnd = rows.advanced(dt, k, A[stage]);
            k.add(rows.derivativesAt(C[stage] == 1 ? end : t.plus(dt.times(C[stage])), yEnd));
            program.first(k.get(stage + 1));
        }
        List<Expr> slopeEnd = k.get(C.length);
        Expr squares = Expr.ZERO;
        for (int i = 0; i < rows.size(); i++) {
            Expr y = plan.state().get(i);
            Expr allowed = y.abs().max(yEnd.get(i).abs()).timesPlus(Expr.of(settings.rtol()), Expr.of(settings.atol()));
            Expr share = OdeRows.combine(k, ERROR, i).over(allowed);
            squares = share.timesPlus(share, squares);
            program.first(List.of(squares));
            rows.last()
                    .setHermite(
                            program,
                            i,
                            dt,
                            y,
                            rows.slope().get(i),
                            yEnd.get(i),
                            slopeEnd.get(i),
                            dt.times(OdeRows.combine(k, QUARTIC, i)));
        }
        Expr square = squares.times(dt.squared().times(1.0 / rows.size()));
        Expr accepted = square.atMost(Expr.ONE);
        for (int i = 0; i < rows.size(); i++) {
            program.set(
                    plan.state().get(i),
                    accepted.choose(yEnd.get(i), plan.state().get(i)));
            program.set(
                    rows.slope().get(i),
                    accepted.choose(slopeEnd.get(i), rows.slope().get(i)));
        }
        Expr proposed = dt.times(growth(square));
        // A step that was cut short by a stop says nothing against the longer one.
        Expr next = accepted.and(reaches).choose(rows.step(), proposed.min(Expr.of(settings.step())));
        program.set(rows.step(), next);
        return rows.finishStep(
                program, dt, accepted.choose(end, t), t.plus(next.times(STALL)).atMost(t));
    }

    /** About 0.9 error^(-1/5). A double's bits are nearly its logarithm, so shifts take the power 3/32 of the square. */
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
