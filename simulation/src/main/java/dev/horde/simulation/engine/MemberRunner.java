package dev.horde.simulation.engine;

import java.util.concurrent.CancellationException;

/**
 * A runner of members, for use on one thread. A member's result depends only on the parameters and the member's number.
 */
public interface MemberRunner {
    /**
     * Runs members and reports them to the sink in order. Throws {@link java.util.concurrent.CancellationException}
     * soon after an interrupt.
     */
    void run(double[] parameters, int firstMember, int count, MemberSink sink);

    /** Throws if the thread has been interrupted. Solver loops call this periodically. */
    static void checkCancelled() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException();
        }
    }
}
