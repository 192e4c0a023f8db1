package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.denseoutput.StepView;

/** Where an {@link OdeRegisters} lies in one frame. */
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

    /** A kernel may run in more lanes than it is asked to. A member that stands at its stop takes a step of no length. */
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
