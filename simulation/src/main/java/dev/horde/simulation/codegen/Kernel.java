package dev.horde.simulation.codegen;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A compiled {@link KernelBuilder}, safe to share between threads.
 *
 * <p>Vector code is far slower than plain code until the JIT compiler has optimised it. Since both give the same bits, a
 * kernel starts plain, gives the vector form a share of the calls to warm up on, and goes over once that is the faster.
 */
public final class Kernel {
    /** Plain running time after which vector code is worth generating. */
    private static final long WORTHWHILE_NANOS = 200_000_000;
    /** Plain running time after which vector code that has not won is given up. */
    private static final long HOPELESS_NANOS = 120_000_000_000L;

    private static final int WINS_NEEDED = 30;

    private final List<KernelBuilder.Step> steps;
    private final int lanes;
    private final KernelLoop repetition;

    // Threads race on all of these without harm: compiled code is immutable, and the rest only steers the choice.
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

    /** Runs the first {@code count} lanes, which must be all of them or a multiple of {@link VectorSupport#WIDEST}. */
    public void runLanes(RegisterFile registers, int count) {
        runRange(registers, 0, count);
    }

    /** For a kernel over banks the range may be of any length. Both its ends must be multiples of {@link VectorSupport#WIDEST}. */
    public void runRange(RegisterFile registers, int from, int to) {
        CompiledKernel code = winner;
        if (code != null) {
            code.run(registers, from, to);
        } else if (lanes % VectorSupport.WIDEST != 0 || (plainNanos > WORTHWHILE_NANOS && !VectorSupport.enabled())) {
            settle(plain()).run(registers, from, to);
        } else if (VectorSupport.forced() && VectorSupport.enabled()) {
            settle(vector()).run(registers, from, to);
        } else {
            // In short stretches, lest one long call be spent on slow code.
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
            // Follows the median, which a pause or an unusual call does not move.
            plainPace = plainPace == 0 ? pace : plainPace * (pace < plainPace ? 0.95 : 1.05);
        }
        // Each form is made the winner only by its own call: another thread may have raised the wins meanwhile.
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
        return code != null ? code : generate(false);
    }

    private CompiledKernel vector() {
        CompiledKernel code = vector;
        return code != null ? code : generate(true);
    }

    private synchronized CompiledKernel generate(boolean vectors) {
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
