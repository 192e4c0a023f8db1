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
    private static final Expr VALUE = LAYOUT.register();
    private static final Expr SHIFT = LAYOUT.register();
    private static final Expr COUNT = LAYOUT.register();
    private static final Expr SUM = LAYOUT.register();
    /** The sum of squared differences from the shift. */
    private static final Expr SQUARES = LAYOUT.register();

    private static final Expr MIN = LAYOUT.register();
    private static final Expr MAX = LAYOUT.register();
    private static final Kernel ADD = compileAddKernel();

    private final int valueCount;
    private final RegisterFile[] registerFiles;
    /** The indices that have had no finite value yet, and so have no shift. */
    private final int[] unshifted;

    private int unshiftedCount;

    MomentAccumulator(int valueCount) {
        this.valueCount = valueCount;
        registerFiles = new RegisterFile[(valueCount + LANES - 1) / LANES];
        for (int i = 0; i < registerFiles.length; i++) {
            registerFiles[i] = LAYOUT.newRegisterFile();
            Arrays.fill(
                    registerFiles[i].reals,
                    LAYOUT.offsetOf(MIN),
                    LAYOUT.offsetOf(MIN) + LANES,
                    Double.POSITIVE_INFINITY);
            Arrays.fill(
                    registerFiles[i].reals,
                    LAYOUT.offsetOf(MAX),
                    LAYOUT.offsetOf(MAX) + LANES,
                    Double.NEGATIVE_INFINITY);
        }
        unshifted = new int[valueCount];
        Arrays.setAll(unshifted, index -> index);
        unshiftedCount = valueCount;
    }

    private static Kernel compileAddKernel() {
        Expr present = Expr.apply(Op.EQ, VALUE, VALUE);
        Expr difference = present.select(VALUE.minus(SHIFT), Expr.ZERO);
        return new KernelBuilder(LAYOUT)
                .set(COUNT, COUNT.plus(present))
                .set(SUM, SUM.plus(difference))
                .set(SQUARES, difference.multiplyAdd(difference, SQUARES))
                .set(MIN, MIN.min(VALUE))
                .set(MAX, MAX.max(VALUE))
                .compile();
    }

    void add(double[] buffer, int first) {
        if (unshiftedCount > 0) {
            initialiseShifts(buffer, first);
        }
        for (int i = 0; i < registerFiles.length; i++) {
            int count = Math.min(LANES, valueCount - i * LANES);
            System.arraycopy(buffer, first + i * LANES, registerFiles[i].reals, LAYOUT.offsetOf(VALUE), count);
            ADD.runLanes(registerFiles[i], (count + VectorSupport.MAX_WIDTH - 1) & -VectorSupport.MAX_WIDTH);
        }
    }

    private void initialiseShifts(double[] buffer, int first) {
        int left = 0;
        for (int i = 0; i < unshiftedCount; i++) {
            int index = unshifted[i];
            if (Double.isFinite(buffer[first + index])) {
                registerFiles[index / LANES].reals[LAYOUT.offsetOf(SHIFT) + index % LANES] = buffer[first + index];
            } else {
                unshifted[left++] = index;
            }
        }
        unshiftedCount = left;
    }

    Moments moments() {
        Moments moments = new Moments(valueCount);
        for (int index = 0; index < valueCount; index++) {
            double count = read(COUNT, index);
            double sum = read(SUM, index);
            moments.count[index] = (int) count;
            moments.shift[index] = read(SHIFT, index);
            moments.sum[index] = sum;
            moments.squares[index] = count == 0 ? 0 : Math.max(0, read(SQUARES, index) - sum * (sum / count));
            moments.min[index] = read(MIN, index);
            moments.max[index] = read(MAX, index);
        }
        return moments;
    }

    private double read(Expr register, int index) {
        return registerFiles[index / LANES].reals[LAYOUT.offsetOf(register) + index % LANES];
    }
}
