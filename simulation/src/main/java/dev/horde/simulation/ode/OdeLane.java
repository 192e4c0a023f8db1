package dev.horde.simulation.ode;

import dev.horde.simulation.kernel.Frame;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.trail.TrailRows;

/** Where an {@link OdeRows} lies in one frame. */
final class OdeLane extends TrailRows {
    final int step;
    final int countdown;
    final int[] slope;

    OdeLane(OdeRows rows, Frame frame) {
        super(rows.plan(), rows.last(), frame);
        Layout layout = rows.plan().layout();
        step = layout.at(rows.step());
        countdown = layout.at(rows.countdown());
        slope = layout.at(rows.slope());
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
}
