package dev.horde.simulation.ode;

import dev.horde.simulation.kernel.Frame;
import dev.horde.simulation.kernel.Layout;
import java.util.stream.Stream;

/** Where an {@link OdeRows} lies in one frame, for the code that works on a member at a time. */
final class OdeLane {
    final double[] v;
    final int time;
    final int stop;
    final int step;
    final int countdown;
    final int[] state;
    final int[] slope;

    private final int from;
    private final int width;
    private final int[][] interpolant;

    OdeLane(OdeRows rows, Frame frame) {
        Layout layout = rows.plan().layout();
        Interpolant last = rows.last();
        v = frame.reals;
        time = layout.at(rows.plan().time());
        stop = layout.at(rows.plan().stop());
        step = layout.at(rows.step());
        countdown = layout.at(rows.countdown());
        state = layout.at(rows.plan().state());
        slope = layout.at(rows.slope());
        from = layout.at(last.from());
        width = layout.at(last.width());
        interpolant = Stream.of(last.y0(), last.c1(), last.c2(), last.c3(), last.c4())
                .map(layout::at)
                .toArray(int[][]::new);
    }

    void read(int[] rows, int lane, double[] into) {
        for (int i = 0; i < rows.length; i++) {
            into[i] = v[rows[i] + lane];
        }
    }

    /** The position of the value of greatest size, or of the first that is not a number. */
    int largest(int[] rows, int lane) {
        int largest = 0;
        for (int i = 1; i < rows.length && !Double.isNaN(v[rows[largest] + lane]); i++) {
            largest = Math.abs(v[rows[i] + lane]) <= Math.abs(v[rows[largest] + lane]) ? largest : i;
        }
        return largest;
    }

    double norm(int[] rows, int lane) {
        return Math.abs(v[rows[largest(rows, lane)] + lane]);
    }

    /** Begins to note a step that was worked out by hand. Each state must then be moved. */
    void moveTime(int lane, double end) {
        v[from + lane] = v[time + lane];
        v[width + lane] = end - v[time + lane];
        v[time + lane] = end;
    }

    void moveState(int lane, int i, double end, double c2, double c3) {
        double start = v[state[i] + lane];
        v[interpolant[0][i] + lane] = start;
        v[interpolant[1][i] + lane] = end - start;
        v[interpolant[2][i] + lane] = c2;
        v[interpolant[3][i] + lane] = c3;
        v[interpolant[4][i] + lane] = 0;
        v[state[i] + lane] = end;
    }
}
