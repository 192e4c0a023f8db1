package dev.horde.simulation.codegen;

import dev.horde.simulation.codegen.KernelCode.Form;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A kernel that is one loop over lanes, with a scalar and a vector form.
 *
 * <p>Vector code is far slower than scalar code until the JIT compiler has optimised it. Both produce the same bits, so
 * a kernel starts with scalar code while a {@link BackgroundWarmUp} prepares the vector code. It tries the vector code
 * on a few lanes now and then, and switches once that is faster.
 */
final class TieredKernel implements Kernel {
    /** A kernel that is in use for less time than this would not gain from vector code. */
    private static final long MIN_AGE_NANOS = 15_000_000;
    /** Vector code is worth generating when the scalar code has taken this share of the time since its first call. */
    private static final double MIN_SHARE_OF_TIME = 0.005;
    /** It is also worth generating after this much time in scalar code, however thinly that was spread. */
    private static final long VECTOR_THRESHOLD_NANOS = 50_000_000;
    /** The time spent in scalar code after which vector code is abandoned, if it has not proved faster. */
    private static final long VECTOR_TIMEOUT_NANOS = 120_000_000_000L;

    /** Trials get more or fewer lanes so that they take about this long, which is enough to time them well. */
    private static final long TRIAL_NANOS = 20_000;
    /** After a trial that it has lost, the vector code waits this many times as long as the trial took. */
    private static final int PAUSE_PER_TRIAL = 10;
    /** The JIT compiler drops a method from its queue if it is not called for a few times this long. */
    private static final long MAX_PAUSE_NANOS = 20_000_000;

    private static final int WINS_NEEDED = 12;

    /** The JVM interprets a method until it has been called a few hundred times, so the first calls get few lanes. */
    private static final int SHORT_CALLS = 1000;

    private final Function<Form, KernelCode> generator;
    private final int lanes;
    private final BackgroundWarmUp warmUp;

    // Data races on these fields are harmless: compiled code is immutable, and the other fields only affect which form
    // is chosen.
    private @Nullable KernelCode scalar;
    private @Nullable CompiledSegment soleScalarSegment;
    private @Nullable KernelCode selected;
    private long firstCall;
    private long nextTrial;
    private long scalarNanos;
    private long scalarCalls;
    private double scalarNanosPerLane;
    private int trialLanes = VectorSupport.MAX_WIDTH;
    private int vectorWins;

    /** The generator may be called on any thread, and for both forms at the same time. */
    TieredKernel(Function<Form, KernelCode> generator, int lanes) {
        this.generator = generator;
        this.lanes = lanes;
        warmUp = new BackgroundWarmUp(generator);
    }

    static TieredKernel of(List<KernelBuilder.Assignment> assignments, int lanes, KernelLoop loop) {
        return new TieredKernel(form -> CompiledKernel.of(assignments, lanes, loop, form), lanes);
    }

    @Override
    public void runLane(RegisterFile registers, int lane) {
        // Most kernels that run on one lane are so short that the way to their code is much of their cost.
        CompiledSegment segment = soleScalarSegment;
        if (segment != null && lane >= 0 && lane < lanes) {
            segment.run(registers, lane, lane + 1);
        } else {
            scalar().run(registers, lane, lane + 1);
        }
    }

    @Override
    public void runRange(RegisterFile registers, int from, int to) {
        KernelCode code = selected;
        if (code != null) {
            code.run(registers, from, to);
        } else if (lanes % VectorSupport.MAX_WIDTH != 0 || warmUp.hasFailed()) {
            select(scalar()).run(registers, from, to);
        } else if (VectorSupport.forced() && VectorSupport.enabled()) {
            forcedVector().run(registers, from, to);
        } else {
            runTiered(registers, from, to);
        }
    }

    /** Runs the range in the faster form so far, at most one strip at a time, so that the form can change within it. */
    void runTiered(RegisterFile registers, int from, int to) {
        int start = from;
        while (start < to) {
            KernelCode vector = warmUp.code();
            boolean isTrial = vector != null && System.nanoTime() - nextTrial >= 0;
            int end = Math.min(to, start + (isTrial ? trialLanes : scalarLanes()));
            if (vector != null && isTrial) {
                runTrial(vector, registers, start, end);
            } else {
                runScalar(registers, start, end);
            }
            start = end;
        }
    }

    private int scalarLanes() {
        return scalarCalls < SHORT_CALLS ? VectorSupport.MAX_WIDTH : RegisterLayout.STRIP_LANES;
    }

    private void runTrial(KernelCode vector, RegisterFile registers, int from, int to) {
        long start = System.nanoTime();
        vector.run(registers, from, to);
        long nanos = System.nanoTime() - start;
        trialLanes = nanos < TRIAL_NANOS
                ? Math.min(RegisterLayout.STRIP_LANES, 2 * trialLanes)
                : Math.max(VectorSupport.MAX_WIDTH, trialLanes / 2);
        if (nanos >= scalarNanosPerLane * (to - from)) {
            vectorWins = 0;
            nextTrial = start + nanos + Math.min(PAUSE_PER_TRIAL * nanos, Math.max(nanos, MAX_PAUSE_NANOS));
        } else if (++vectorWins >= WINS_NEEDED) {
            selected = vector;
        }
    }

    private void runScalar(RegisterFile registers, int from, int to) {
        KernelCode code = scalar();
        long start = System.nanoTime();
        code.run(registers, from, to);
        long end = System.nanoTime();
        double nanosPerLane = (end - start) / (double) (to - from);
        if (scalarNanos == 0) {
            firstCall = start;
            nextTrial = start;
            scalarNanosPerLane = nanosPerLane;
        }
        scalarNanos += end - start;
        scalarCalls++;
        // A running estimate of the median, which is robust to a pause or an unusual call.
        scalarNanosPerLane *= nanosPerLane < scalarNanosPerLane ? 0.9 : 1.1;
        long age = end - firstCall;
        if (scalarNanos > VECTOR_TIMEOUT_NANOS) {
            selected = code;
        } else if (age > MIN_AGE_NANOS && scalarNanos > Math.min(VECTOR_THRESHOLD_NANOS, MIN_SHARE_OF_TIME * age)) {
            warmUp.request(end);
        }
    }

    private KernelCode select(KernelCode code) {
        selected = code;
        return code;
    }

    private synchronized KernelCode forcedVector() {
        KernelCode code = selected;
        return code != null ? code : select(generator.apply(Form.VECTOR));
    }

    private KernelCode scalar() {
        KernelCode code = scalar;
        return code != null ? code : generateScalar();
    }

    private synchronized KernelCode generateScalar() {
        KernelCode code = scalar;
        if (code == null) {
            code = generator.apply(Form.SCALAR);
            scalar = code;
            soleScalarSegment = code.soleSegment();
        }
        return code;
    }
}
