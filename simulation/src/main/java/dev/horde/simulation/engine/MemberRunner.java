package dev.horde.simulation.engine;

import java.util.concurrent.CancellationException;

/** Runs members on one thread. What a member gives depends on the parameters and its number alone. */
public interface MemberRunner {
    /** Reports members in order. Throws {@link java.util.concurrent.CancellationException} soon after an interrupt. */
    void run(double[] parameters, int firstMember, int count, MemberSink sink);

    /** For solver loops to call now and then. */
    static void checkCancelled() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException();
        }
    }
}
