package dev.horde.simulation.kernel;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A compiled {@link Program}, safe to share between threads.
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

    private final List<Program.Step> steps;
    private final int lanes;
    private final Repetition repetition;

    // Threads race on all of these without harm: compiled code is immutable, and the rest only steers the choice.
    private @Nullable Compiled plain;
    private @Nullable Compiled vector;
    private @Nullable Compiled winner;
    private long plainNanos;
    private long vectorNanos;
    private double plainPace;
    private int wins;

    Kernel(List<Program.Step> steps, int lanes, Repetition repetition) {
        this.repetition = repetition;
        this.steps = steps;
        this.lanes = lanes;
    }

    public void runLane(Frame frame, int lane) {
        plain().run(frame, lane, lane + 1);
    }

    /** Runs the first {@code count} lanes, which must be all of them or a multiple of {@link Vectors#WIDEST}. */
    public void runLanes(Frame frame, int count) {
        runRange(frame, 0, count);
    }

    /** For a kernel over banks the range may be of any length. Both its ends must be multiples of {@link Vectors#WIDEST}. */
    public void runRange(Frame frame, int from, int to) {
        Compiled code = winner;
        if (code != null) {
            code.run(frame, from, to);
        } else if (lanes % Vectors.WIDEST != 0 || (plainNanos > WORTHWHILE_NANOS && !Vectors.enabled())) {
            settle(plain()).run(frame, from, to);
        } else if (Vectors.forced() && Vectors.enabled()) {
            settle(vector()).run(frame, from, to);
        } else {
            // In short stretches, lest one long call be spent on slow code.
            for (int start = from; start < to; start += Layout.STRIP) {
                race(frame, start, Math.min(to, start + Layout.STRIP));
            }
        }
    }

    private void race(Frame frame, int from, int to) {
        boolean trial = plainNanos > WORTHWHILE_NANOS
                && Vectors.enabled()
                && (wins > 0 || vectorNanos < plainNanos - WORTHWHILE_NANOS);
        Compiled code = trial ? vector() : plain();
        long start = System.nanoTime();
        code.run(frame, from, to);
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

    private Compiled settle(Compiled code) {
        winner = code;
        return code;
    }

    private Compiled plain() {
        Compiled code = plain;
        return code != null ? code : generate(false);
    }

    private Compiled vector() {
        Compiled code = vector;
        return code != null ? code : generate(true);
    }

    private synchronized Compiled generate(boolean vectors) {
        Compiled code = vectors ? vector : plain;
        if (code == null) {
            code = new Compiled(
                    new Schedule(Lowering.lower(steps), vectors), lanes, vectors ? Vectors.width() : 1, repetition);
            if (vectors) {
                vector = code;
            } else {
                plain = code;
            }
        }
        return code;
    }
}
