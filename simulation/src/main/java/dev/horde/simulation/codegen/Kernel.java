package dev.horde.simulation.codegen;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A kernel: the assignments of a {@link KernelBuilder}, compiled to a loop over lanes. It is thread-safe.
 *
 * <p>Vector code is far slower than scalar code until the JIT compiler has optimised it. Both produce the same bits, so
 * a kernel starts with scalar code, uses a fraction of the calls to warm up the vector code, and switches to the vector
 * code once that is faster.
 */
public final class Kernel {
    private enum Form {
        SCALAR,
        VECTOR
    }

    /** The time spent in scalar code after which vector code is worth generating. */
    private static final long VECTOR_THRESHOLD_NANOS = 200_000_000;
    /** The time spent in scalar code after which vector code is abandoned, if it has not proved faster. */
    private static final long VECTOR_TIMEOUT_NANOS = 120_000_000_000L;

    private static final int WINS_NEEDED = 30;

    private final List<KernelBuilder.Assignment> assignments;
    private final int lanes;
    private final KernelLoop loop;

    // Data races on these fields are harmless: compiled code is immutable, and the other fields only affect which form
    // is chosen.
    private @Nullable CompiledKernel scalar;
    private @Nullable CompiledKernel vector;
    private @Nullable CompiledKernel selected;
    private long scalarNanos;
    private long vectorNanos;
    private double scalarNanosPerLane;
    private int vectorWins;

    Kernel(List<KernelBuilder.Assignment> assignments, int lanes, KernelLoop loop) {
        this.loop = loop;
        this.assignments = assignments;
        this.lanes = lanes;
    }

    public void runLane(RegisterFile registers, int lane) {
        scalar().run(registers, lane, lane + 1);
    }

    /**
     * Runs the first {@code count} lanes. The count must be all lanes or a multiple of
     * {@link VectorSupport#MAX_WIDTH}.
     */
    public void runLanes(RegisterFile registers, int count) {
        runRange(registers, 0, count);
    }

    /**
     * Runs a range of lanes, both ends of which must be multiples of {@link VectorSupport#MAX_WIDTH}. For a kernel
     * over array arguments, the range may have any length.
     */
    public void runRange(RegisterFile registers, int from, int to) {
        CompiledKernel code = selected;
        if (code != null) {
            code.run(registers, from, to);
        } else if (lanes % VectorSupport.MAX_WIDTH != 0
                || (scalarNanos > VECTOR_THRESHOLD_NANOS && !VectorSupport.enabled())) {
            select(scalar()).run(registers, from, to);
        } else if (VectorSupport.forced() && VectorSupport.enabled()) {
            select(vector()).run(registers, from, to);
        } else {
            // Run one strip at a time, so that a long call is not spent entirely in slow code.
            for (int start = from; start < to; start += RegisterLayout.STRIP_LANES) {
                runTimed(registers, start, Math.min(to, start + RegisterLayout.STRIP_LANES));
            }
        }
    }

    private void runTimed(RegisterFile registers, int from, int to) {
        boolean tryVector = scalarNanos > VECTOR_THRESHOLD_NANOS
                && VectorSupport.enabled()
                && (vectorWins > 0 || vectorNanos < scalarNanos - VECTOR_THRESHOLD_NANOS);
        CompiledKernel code = tryVector ? vector() : scalar();
        long start = System.nanoTime();
        code.run(registers, from, to);
        long nanos = System.nanoTime() - start;
        double nanosPerLane = nanos / (double) (to - from);
        if (tryVector) {
            vectorNanos += nanos;
            vectorWins = nanosPerLane < scalarNanosPerLane ? vectorWins + 1 : 0;
        } else {
            scalarNanos += nanos;
            // A running estimate of the median, which is robust to a pause or an unusual call.
            scalarNanosPerLane = scalarNanosPerLane == 0
                    ? nanosPerLane
                    : scalarNanosPerLane * (nanosPerLane < scalarNanosPerLane ? 0.95 : 1.05);
        }
        // A form is selected only by a call that ran it, because another thread may have raised the count of wins in
        // the meantime.
        if (tryVector ? vectorWins >= WINS_NEEDED : scalarNanos > VECTOR_TIMEOUT_NANOS) {
            selected = code;
        }
    }

    private CompiledKernel select(CompiledKernel code) {
        selected = code;
        return code;
    }

    private CompiledKernel scalar() {
        CompiledKernel code = scalar;
        return code != null ? code : generate(Form.SCALAR);
    }

    private CompiledKernel vector() {
        CompiledKernel code = vector;
        return code != null ? code : generate(Form.VECTOR);
    }

    private synchronized CompiledKernel generate(Form form) {
        boolean vectors = form == Form.VECTOR;
        CompiledKernel code = vectors ? vector : scalar;
        if (code == null) {
            code = new CompiledKernel(
                    new InstructionScheduler(KernelLowering.lower(assignments), vectors),
                    lanes,
                    vectors ? VectorSupport.width() : 1,
                    loop);
            if (vectors) {
                vector = code;
            } else {
                scalar = code;
            }
        }
        return code;
    }
}
