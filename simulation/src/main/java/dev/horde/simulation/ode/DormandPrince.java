package dev.horde.simulation.ode;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.course.Plan;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Program;
import java.util.ArrayList;
import java.util.List;

/** One attempt at a step of Dormand and Prince's 5(4) pair (1980), with Shampine's dense output (1986), as a single kernel. */
final class DormandPrince {
    private static final double[] C = {1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1};
    private static final double[][] A = {
        {1.0 / 5},
        {3.0 / 40, 9.0 / 40},
        {44.0 / 45, -56.0 / 15, 32.0 / 9},
        {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
        {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
        {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}
    };
    private static final double[] ERROR = {
        71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40
    };
    private static final double[] QUARTIC = {
        -12715105075.0 / 11282082432.0,
        0,
        87487479700.0 / 32700410799.0,
        -10690763975.0 / 1880347072.0,
        701980252875.0 / 199316789632.0,
        -1453857185.0 / 822651844.0,
        69997945.0 / 29380423.0
    };

    /** A step may stretch by this factor to reach a stop. */
    static final double STRETCH = 1.01;

    private static final double SAFETY = 0.9;
    /** Squared errors are held to this range, which lets a step shrink about fivefold or grow about tenfold. */
    private static final double LARGEST_SQUARE = 1e7;

    private static final double SMALLEST_SQUARE = 1e-11;

    private DormandPrince() {}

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
            Expr allowed =
                    y.abs().plus(yEnd.get(i).abs()).times(settings.rtol() / 2).plus(settings.atol());
            squares = squares.plus(
                    dt.times(OdeRows.combine(k, ERROR, i)).over(allowed).squared());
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
        Expr square = squares.times(1.0 / rows.size());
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
                program, dt, accepted.choose(end, t), t.plus(next.times(0.25)).atMost(t));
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
