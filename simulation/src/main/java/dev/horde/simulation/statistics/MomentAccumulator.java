package dev.horde.simulation.statistics;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.Arrays;

/**
 * An accumulator that adds members into {@link Moments}. Each result value has its own lane in one kernel, which is
 * shared by all models.
 */
final class MomentAccumulator {
    private static final int LANES = 128;
    private static final RegisterLayout LAYOUT = new RegisterLayout(LANES);
    private static final Expr VALUE = LAYOUT.row();
    private static final Expr SHIFT = LAYOUT.row();
    private static final Expr COUNT = LAYOUT.row();
    private static final Expr SUM = LAYOUT.row();
    /** The sum of squared differences from the shift. */
    private static final Expr SQUARES = LAYOUT.row();

    private static final Expr MIN = LAYOUT.row();
    private static final Expr MAX = LAYOUT.row();
    private static final Kernel ADD = adding();

    private final int cells;
    private final RegisterFile[] frames;
    /** The indices that have had no finite value yet, and so have no shift. */
    private final int[] unshifted;

    private int unshiftedCount;

    MomentAccumulator(int cells) {
        this.cells = cells;
        frames = new RegisterFile[(cells + LANES - 1) / LANES];
        for (int i = 0; i < frames.length; i++) {
            frames[i] = LAYOUT.newFrame();
            Arrays.fill(frames[i].reals, LAYOUT.at(MIN), LAYOUT.at(MIN) + LANES, Double.POSITIVE_INFINITY);
            Arrays.fill(frames[i].reals, LAYOUT.at(MAX), LAYOUT.at(MAX) + LANES, Double.NEGATIVE_INFINITY);
        }
        unshifted = new int[cells];
        Arrays.setAll(unshifted, cell -> cell);
        unshiftedCount = cells;
    }

    private static Kernel adding() {
        Expr present = Expr.apply(Op.EQ, VALUE, VALUE);
        Expr difference = present.choose(VALUE.minus(SHIFT), Expr.ZERO);
        return new KernelBuilder(LAYOUT)
                .set(COUNT, COUNT.plus(present))
                .set(SUM, SUM.plus(difference))
                .set(SQUARES, difference.timesPlus(difference, SQUARES))
                .set(MIN, MIN.min(VALUE))
                .set(MAX, MAX.max(VALUE))
                .compile();
    }

    void add(double[] buffer, int first) {
        if (unshiftedCount > 0) {
            takeShifts(buffer, first);
        }
        for (int i = 0; i < frames.length; i++) {
            int count = Math.min(LANES, cells - i * LANES);
            System.arraycopy(buffer, first + i * LANES, frames[i].reals, LAYOUT.at(VALUE), count);
            ADD.runLanes(frames[i], (count + VectorSupport.WIDEST - 1) & -VectorSupport.WIDEST);
        }
    }

    private void takeShifts(double[] buffer, int first) {
        int left = 0;
        for (int i = 0; i < unshiftedCount; i++) {
            int cell = unshifted[i];
            if (Double.isFinite(buffer[first + cell])) {
                frames[cell / LANES].reals[LAYOUT.at(SHIFT) + cell % LANES] = buffer[first + cell];
            } else {
                unshifted[left++] = cell;
            }
        }
        unshiftedCount = left;
    }

    Moments moments() {
        Moments moments = new Moments(cells);
        for (int cell = 0; cell < cells; cell++) {
            double count = read(COUNT, cell);
            double sum = read(SUM, cell);
            moments.count[cell] = (int) count;
            moments.shift[cell] = read(SHIFT, cell);
            moments.sum[cell] = sum;
            moments.squares[cell] = count == 0 ? 0 : Math.max(0, read(SQUARES, cell) - sum * (sum / count));
            moments.min[cell] = read(MIN, cell);
            moments.max[cell] = read(MAX, cell);
        }
        return moments;
    }

    private double read(Expr row, int cell) {
        return frames[cell / LANES].reals[LAYOUT.at(row) + cell % LANES];
    }
}
