package dev.horde.output.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.diagnostics.Diagnostic;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.lang.reflect.Constructor;

/** The output streams of a command. Results and ids go to {@code out}; progress and messages go to {@code err}. */
public record Console(PrintStream out, PrintStream err, int terminalWidth) {
    /**
     * Returns the process's standard streams. The launcher says whether standard error is a terminal, because Java
     * cannot detect that.
     */
    public static Console standard() {
        int width = Integer.getInteger("horde.columns", 0);
        return new Console(stream(FileDescriptor.out), stream(errorDescriptor()), width);
    }

    /**
     * The launcher filters the JVM's own warnings out of descriptor 2, and passes the real standard error as another
     * descriptor.
     */
    private static FileDescriptor errorDescriptor() {
        Integer number = Integer.getInteger("horde.stderr");
        try {
            if (number != null) {
                Constructor<FileDescriptor> constructor = FileDescriptor.class.getDeclaredConstructor(int.class);
                if (constructor.trySetAccessible()) {
                    return constructor.newInstance(number);
                }
            }
            return FileDescriptor.err;
        } catch (ReflectiveOperationException e) {
            return FileDescriptor.err;
        }
    }

    private static PrintStream stream(FileDescriptor descriptor) {
        return new PrintStream(new BufferedOutputStream(new FileOutputStream(descriptor)), true, UTF_8);
    }

    public boolean isTerminal() {
        return terminalWidth > 0;
    }

    /** Prints a message on its own line, replacing any progress bar. */
    public void printMessage(String message) {
        err.println((isTerminal() ? ProgressBar.CLEAR : "") + message);
    }

    public void warning(String warning) {
        printMessage("warning: " + Diagnostic.sanitize(warning));
    }

    public void note(String note) {
        printMessage("note: " + Diagnostic.sanitize(note));
    }
}
