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
    private static final long WORTHWHILE_NANOS = 200_000_000;
    /** The time spent in scalar code after which vector code is abandoned, if it has not proved faster. */
    private static final long HOPELESS_NANOS = 120_000_000_000L;

    private static final int WINS_NEEDED = 30;

    private final List<KernelBuilder.Step> steps;
    private final int lanes;
    private final KernelLoop repetition;

    // Data races on these fields are harmless: compiled code is immutable, and the other fields only affect which form
    // is chosen.
    private @Nullable CompiledKernel plain;
    private @Nullable CompiledKernel vector;
    private @Nullable CompiledKernel winner;
    private long plainNanos;
    private long vectorNanos;
    private double plainPace;
    private int wins;

    Kernel(List<KernelBuilder.Step> steps, int lanes, KernelLoop repetition) {
        this.repetition = repetition;
        this.steps = steps;
        this.lanes = lanes;
    }

    public void runLane(RegisterFile registers, int lane) {
        plain().run(registers, lane, lane + 1);
    }

    /**
     * Runs the first {@code count} lanes. The count must be all lanes or a multiple of
     * {@link VectorSupport#WIDEST}.
     */
    public void runLanes(RegisterFile registers, int count) {
        runRange(registers, 0, count);
    }

    /**
     * Runs a range of lanes, both ends of which must be multiples of {@link VectorSupport#WIDEST}. For a kernel
     * over array arguments, the range may have any length.
     */
    public void runRange(RegisterFile registers, int from, int to) {
        CompiledKernel code = winner;
        if (code != null) {
            code.run(registers, from, to);
        } else if (lanes % VectorSupport.WIDEST != 0 || (plainNanos > WORTHWHILE_NANOS && !VectorSupport.enabled())) {
            settle(plain()).run(registers, from, to);
        } else if (VectorSupport.forced() && VectorSupport.enabled()) {
            settle(vector()).run(registers, from, to);
        } else {
            // Run one strip at a time, so that a long call is not spent entirely in slow code.
            for (int start = from; start < to; start += RegisterLayout.STRIP) {
                race(registers, start, Math.min(to, start + RegisterLayout.STRIP));
            }
        }
    }

    private void race(RegisterFile registers, int from, int to) {
        boolean trial = plainNanos > WORTHWHILE_NANOS
                && VectorSupport.enabled()
                && (wins > 0 || vectorNanos < plainNanos - WORTHWHILE_NANOS);
        CompiledKernel code = trial ? vector() : plain();
        long start = System.nanoTime();
        code.run(registers, from, to);
        long nanos = System.nanoTime() - start;
        double pace = nanos / (double) (to - from);
        if (trial) {
            vectorNanos += nanos;
            wins = pace < plainPace ? wins + 1 : 0;
        } else {
            plainNanos += nanos;
            // A running estimate of the median, which is robust to a pause or an unusual call.
            plainPace = plainPace == 0 ? pace : plainPace * (pace < plainPace ? 0.95 : 1.05);
        }
        // A form is selected only by a call that ran it, because another thread may have raised the count of wins in
        // the meantime.
        if (trial ? wins >= WINS_NEEDED : plainNanos > HOPELESS_NANOS) {
            winner = code;
        }
    }

    private CompiledKernel settle(CompiledKernel code) {
        winner = code;
        return code;
    }

    private CompiledKernel plain() {
        CompiledKernel code = plain;
        return code != null ? code : generate(Form.SCALAR);
    }

    private CompiledKernel vector() {
        CompiledKernel code = vector;
        return code != null ? code : generate(Form.VECTOR);
    }

    private synchronized CompiledKernel generate(Form form) {
        boolean vectors = form == Form.VECTOR;
        CompiledKernel code = vectors ? vector : plain;
        if (code == null) {
            code = new CompiledKernel(
                    new InstructionScheduler(KernelLowering.lower(steps), vectors),
                    lanes,
                    vectors ? VectorSupport.width() : 1,
                    repetition);
            if (vectors) {
                vector = code;
            } else {
                plain = code;
            }
        }
        return code;
    }
}
