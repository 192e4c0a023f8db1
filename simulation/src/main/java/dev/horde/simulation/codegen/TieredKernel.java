package dev.horde.simulation.codegen;

import dev.horde.simulation.codegen.KernelCode.Form;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A kernel that is one loop over lanes, with a scalar and a vector form.
 *
 * <p>Vector code is far slower than scalar code until the JIT compiler has optimised it. Both produce the same bits, so
 * a kernel starts with scalar code, uses a fraction of the calls to warm up the vector code, and switches to the vector
 * code once that is faster.
 */
final class TieredKernel implements Kernel {
    /** The time spent in scalar code after which vector code is worth generating. */
    private static final long VECTOR_THRESHOLD_NANOS = 200_000_000;
    /** The time spent in scalar code after which vector code is abandoned, if it has not proved faster. */
    private static final long VECTOR_TIMEOUT_NANOS = 120_000_000_000L;

    private static final int WINS_NEEDED = 30;

    private final Function<Form, KernelCode> generator;
    private final int lanes;

    // Data races on these fields are harmless: compiled code is immutable, and the other fields only affect which form
    // is chosen.
    private @Nullable KernelCode scalar;
    private @Nullable KernelCode vector;
    private @Nullable KernelCode selected;
    private long scalarNanos;
    private long vectorNanos;
    private double scalarNanosPerLane;
    private int vectorWins;

    TieredKernel(Function<Form, KernelCode> generator, int lanes) {
        this.generator = generator;
        this.lanes = lanes;
    }

    static TieredKernel of(List<KernelBuilder.Assignment> assignments, int lanes, KernelLoop loop) {
        return new TieredKernel(
                form -> new CompiledKernel(
                        new InstructionScheduler(KernelLowering.lower(assignments), form == Form.VECTOR),
                        lanes,
                        form == Form.VECTOR ? VectorSupport.width() : 1,
                        loop),
                lanes);
    }

    @Override
    public void runLane(RegisterFile registers, int lane) {
        scalar().run(registers, lane, lane + 1);
    }

    @Override
    public void runRange(RegisterFile registers, int from, int to) {
        KernelCode code = selected;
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
        KernelCode code = tryVector ? vector() : scalar();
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

    private KernelCode select(KernelCode code) {
        selected = code;
        return code;
    }

    private KernelCode scalar() {
        KernelCode code = scalar;
        return code != null ? code : generate(Form.SCALAR);
    }

    private KernelCode vector() {
        KernelCode code = vector;
        return code != null ? code : generate(Form.VECTOR);
    }

    private synchronized KernelCode generate(Form form) {
        boolean vectors = form == Form.VECTOR;
        KernelCode code = vectors ? vector : scalar;
        if (code == null) {
            code = generator.apply(form);
            if (vectors) {
                vector = code;
            } else {
                scalar = code;
            }
        }
        return code;
    }
}
