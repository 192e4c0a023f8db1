package dev.horde.output.terminal;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Shows a sweep's progress, its rate and the remaining time. On a terminal it draws a bar. Otherwise it prints plain
 * lines at increasing intervals.
 */
public final class ProgressBar implements AutoCloseable {
    static final String CLEAR = "\r\033[K";

    private static final long FRAME_MILLIS = 125;
    private static final double FIRST_LINE_SECONDS = 2;
    private static final double MAX_LINE_INTERVAL_SECONDS = 60;
    private static final int MAX_SAMPLES = 40;
    private static final int MAX_BAR_WIDTH = 30;

    private record Sample(double seconds, long done) {}

    private final Console console;
    private final long total;
    private final long started = System.nanoTime();
    private final Deque<Sample> samples = new ArrayDeque<>();
    private final Thread painter = new Thread(this::paint, "horde-progress");
    private volatile long done = -1;
    private double nextLine = FIRST_LINE_SECONDS;
    private boolean closed;

    public ProgressBar(Console console, long total) {
        this.console = console;
        this.total = total;
        painter.setDaemon(true);
        painter.start();
    }

    public void set(long members) {
        done = members;
    }

    private void paint() {
        try {
            do {
                Thread.sleep(FRAME_MILLIS);
            } while (drawFrame());
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized boolean drawFrame() {
        if (closed) {
            return false;
        }
        double seconds = (System.nanoTime() - started) / 1e9;
        long members = Math.max(0, done);
        // A sample is taken only when the count changes, so the rate is averaged over many members even if they are
        // slow.
        if (done >= 0 && (samples.isEmpty() || samples.getLast().done != members)) {
            samples.add(new Sample(seconds, members));
        }
        if (samples.size() > MAX_SAMPLES) {
            samples.remove();
        }
        double rate = samples.size() < 2
                ? 0
                : (double) (members - samples.getFirst().done)
                        / (samples.getLast().seconds - samples.getFirst().seconds);
        String text = HumanUnits.percent(members, total) + "  " + NumberText.grouped((double) members) + " of "
                + NumberText.counted((double) total, "member")
                + (rate > 0
                        ? "  " + HumanUnits.rate(rate) + "  " + HumanUnits.duration((double) (total - members) / rate)
                                + " left"
                        : "");
        if (console.isTerminal()) {
            String line = bar(
                            members / (double) total,
                            console.terminalWidth()
                                    - 2 * NumberText.grouped((double) total).length()
                                    - 50)
                    + text;
            console.err().print(CLEAR + line.substring(0, Math.min(line.length(), console.terminalWidth() - 1)));
            console.err().flush();
        } else if (seconds >= nextLine) {
            console.err().println(text);
            nextLine = seconds + Math.min(MAX_LINE_INTERVAL_SECONDS, FIRST_LINE_SECONDS + seconds / 4);
        }
        return true;
    }

    private static String bar(double fraction, int availableWidth) {
        int width = Math.min(MAX_BAR_WIDTH, availableWidth);
        int full = (int) (Math.min(1, fraction) * width);
        return width < 5 ? "" : "█".repeat(full) + "░".repeat(width - full) + " ";
    }

    @Override
    public synchronized void close() {
        closed = true;
        painter.interrupt();
        if (console.isTerminal()) {
            console.err().print(CLEAR);
            console.err().flush();
        }
    }
}
