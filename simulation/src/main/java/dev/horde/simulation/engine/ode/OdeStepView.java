package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.denseoutput.StepView;

/** The offsets of the {@link OdeRegisters} in one register file. */
final class OdeStepView extends StepView {
    final int[] atol;
    final int step;
    final int countdown;
    final int[] slope;
    private final double[] parked;

    OdeStepView(OdeRegisters rows, RegisterFile registers) {
        super(rows.stateLayout(), rows.last(), registers);
        RegisterLayout layout = rows.stateLayout().layout();
        parked = new double[3 * layout.lanes()];
        atol = layout.at(rows.atol());
        step = layout.at(rows.step());
        countdown = layout.at(rows.countdown());
        slope = layout.at(rows.slope());
    }

    /** Returns the index of the value with the largest magnitude, or of the first NaN. */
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

    /**
     * Keeps these lanes from advancing, since a kernel may run in more lanes than were requested. Each lane's
     * breakpoint is set to its current time, so it takes a step of length zero.
     */
    void park(long lanes) {
        for (long left = lanes; left != 0; left &= left - 1) {
            int lane = Long.numberOfTrailingZeros(left);
            parked[3 * lane] = v[stop + lane];
            parked[3 * lane + 1] = v[step + lane];
            parked[3 * lane + 2] = v[countdown + lane];
            v[stop + lane] = v[time + lane];
        }
    }

    void unpark(long lanes) {
        for (long left = lanes; left != 0; left &= left - 1) {
            int lane = Long.numberOfTrailingZeros(left);
            v[stop + lane] = parked[3 * lane];
            v[step + lane] = parked[3 * lane + 1];
            v[countdown + lane] = parked[3 * lane + 2];
        }
    }
}
