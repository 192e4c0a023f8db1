package dev.horde.simulation.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class TieredKernelTest {
    private static final int LANES = 1200;

    private final RegisterFile registers = RegisterFile.forArrays(0, new double[0]);
    private final int[] visits = new int[LANES];
    private final Set<Thread> preparingThreads = ConcurrentHashMap.newKeySet();
    private final AtomicInteger rehearsals = new AtomicInteger();
    private int scalarCalls;

    private final class SlowScalarCode implements KernelCode {
        @Override
        public void run(RegisterFile unused, int from, int to) {
            scalarCalls++;
            visit(from, to);
            LockSupport.parkNanos(1_000_000);
        }
    }

    private final class FastVectorCode implements KernelCode {
        @Override
        public void run(RegisterFile unused, int from, int to) {
            assertThat(from % VectorSupport.MAX_WIDTH + to % VectorSupport.MAX_WIDTH)
                    .isZero();
            visit(from, to);
        }

        @Override
        public void rehearse() {
            rehearsals.incrementAndGet();
            preparingThreads.add(Thread.currentThread());
        }
    }

    private void visit(int from, int to) {
        for (int lane = from; lane < to; lane++) {
            visits[lane]++;
        }
    }

    @Test
    void runsEachLaneOnceWhileItSwitchesToVectorCodeThatAnotherThreadPrepared() {
        TieredKernel kernel = new TieredKernel(
                form -> form == KernelCode.Form.VECTOR ? new FastVectorCode() : new SlowScalarCode(), LANES);
        int calls = 0;
        do {
            scalarCalls = 0;
            kernel.runTiered(registers, 0, LANES);
            assertThat(visits).containsOnly(++calls);
        } while (scalarCalls > 0);
        assertThat(rehearsals).hasValue(1);
        assertThat(preparingThreads).doesNotContain(Thread.currentThread());
    }

    @Test
    void givesUpVectorCodeThatIsTooLargeToGenerate() {
        BackgroundWarmUp warmUp = new BackgroundWarmUp(form -> {
            throw new StackOverflowError();
        });
        warmUp.run();
        assertThat(warmUp.hasFailed()).isTrue();
        assertThat(warmUp.code()).isNull();
    }
}
