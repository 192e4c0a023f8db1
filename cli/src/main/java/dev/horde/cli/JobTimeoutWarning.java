package dev.horde.cli;

import dev.horde.client.internal.SweepSubscription;
import dev.horde.output.terminal.Console;
import java.time.Duration;
import java.util.function.Consumer;

/** Warns that the job has stopped sending messages. It warns once for each period of silence. */
final class JobTimeoutWarning implements Consumer<Duration> {
    private final Console console;
    private boolean warned;

    JobTimeoutWarning(Console console) {
        this.console = console;
    }

    @Override
    public void accept(Duration silence) {
        boolean silent = silence.compareTo(SweepSubscription.SILENCE_TIMEOUT) > 0;
        if (silent && !warned) {
            console.printMessage("No message from the cluster for " + silence.toSeconds()
                    + " s; it may be restarting. Still waiting. Ctrl-C is safe, and loses nothing.");
        }
        warned = silent;
    }
}
