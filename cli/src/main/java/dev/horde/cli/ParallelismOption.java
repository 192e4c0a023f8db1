package dev.horde.cli;

import dev.horde.client.error.RefusedException;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.codegen.VectorSupport;
import picocli.CommandLine.Option;

/** The option that sets how many members are simulated at once. */
final class ParallelismOption {
    private static final int MAX_THREADS = 1024;

    @Option(
            names = "--parallelism",
            paramLabel = "N",
            description = "Worker threads (default: one for each processor). Results do not depend on it.")
    int threads = Runtime.getRuntime().availableProcessors();

    int checked(Console console) {
        if (threads < 1 || threads > MAX_THREADS) {
            throw new RefusedException("--parallelism must be from 1 to " + MAX_THREADS + ", but is " + threads + ".");
        }
        if (!VectorSupport.available()) {
            console.note(VectorSupport.UNAVAILABLE_MESSAGE);
        }
        return threads;
    }
}
