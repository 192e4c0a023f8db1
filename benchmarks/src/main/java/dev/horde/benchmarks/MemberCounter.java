package dev.horde.benchmarks;

import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A JMH counter that reports members per second, because batches differ in size. */
@AuxCounters
@State(Scope.Thread)
public class MemberCounter {
    public long members;

    @Setup(Level.Iteration)
    public void reset() {
        members = 0;
    }
}
