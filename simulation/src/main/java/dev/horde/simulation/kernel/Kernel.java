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
    private static final long WORTHWHILE_NANOS = 20_000_000;
    /** Plain running time after which vector code that has not won is given up. */
    private static final long HOPELESS_NANOS = 120_000_000_000L;

    private static final int WINS_NEEDED = 30;

    private record Compiled(List<Part> parts, int spare) {
        void run(Frame frame, int from, int to) {
            frame.reserve(spare);
            for (int i = 0; i < parts.size(); i++) {
                parts.get(i).run(frame, from, to);
            }
        }
    }

    private final List<Program.Step> steps;
    private final int lanes;

    // Threads race on all of these without harm: the records are immutable, and the rest only steers the choice.
    private @Nullable Compiled plain;
    private @Nullable Compiled vector;
    private @Nullable Compiled winner;
    private long plainNanos;
    private long vectorNanos;
    private double bestPlainPace = Double.POSITIVE_INFINITY;
    private int wins;

    Kernel(List<Program.Step> steps, int lanes) {
        this.steps = steps;
        this.lanes = lanes;
    }

    public void runLane(Frame frame, int lane) {
        plain().run(frame, lane, lane + 1);
    }

    /** Runs the first {@code count} lanes, which must be all of them or a multiple of {@link Vectors#WIDEST}. */
    public void runLanes(Frame frame, int count) {
        Compiled code = winner;
        if (code != null) {
            code.run(frame, 0, count);
        } else if (lanes % Vectors.WIDEST != 0 || (plainNanos > WORTHWHILE_NANOS && !Vectors.enabled())) {
            settle(plain()).run(frame, 0, count);
        } else if (Vectors.forced() && Vectors.enabled()) {
            settle(vector()).run(frame, 0, count);
        } else {
            race(frame, count);
        }
    }

    private void race(Frame frame, int count) {
        boolean trial = plainNanos > WORTHWHILE_NANOS
                && Vectors.enabled()
                && (wins > 0 || 3 * vectorNanos < plainNanos - WORTHWHILE_NANOS);
        Compiled code = trial ? vector() : plain();
        long start = System.nanoTime();
        code.run(frame, 0, count);
        long nanos = System.nanoTime() - start;
        double pace = nanos / (double) count;
        if (trial) {
            vectorNanos += nanos;
            wins = pace < bestPlainPace ? wins + 1 : 0;
        } else {
            plainNanos += nanos;
            bestPlainPace = Math.min(bestPlainPace, pace);
        }
        if (wins >= WINS_NEEDED || plainNanos > HOPELESS_NANOS) {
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
            Schedule schedule = new Schedule(Lowering.lower(steps), vectors);
            code = new Compiled(
                    schedule.pieces().stream()
                            .map(piece -> PartWriter.define(piece, lanes))
                            .toList(),
                    schedule.spareRows() * lanes);
            if (vectors) {
                vector = code;
            } else {
                plain = code;
            }
        }
        return code;
    }
}
