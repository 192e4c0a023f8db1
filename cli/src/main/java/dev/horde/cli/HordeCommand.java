package dev.horde.cli;

import dev.horde.output.terminal.Console;
import java.io.IOException;

/** A command whose options picocli has filled in. */
interface HordeCommand {
    /** Runs the command, and returns the exit status. */
    int run(Console console) throws IOException, InterruptedException;

    default String interruptMessage() {
        return "Stopped.";
    }
}
