package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.denseoutput.StepView;

/** The offsets of the {@link OdeRegisters} in one register file. */
final class OdeStepView extends StepView {
    final int[] atol;
    final int step;
    final int countdown;
    final int[] derivatives;
    private final double[] parked;

    OdeStepView(OdeRegisters odeRegisters, RegisterFile registers) {
        super(odeRegisters.stateLayout(), odeRegisters.lastStep(), registers);
        RegisterLayout layout = odeRegisters.stateLayout().layout();
        parked = new double[3 * layout.lanes()];
        atol = layout.offsetOf(odeRegisters.atol());
        step = layout.offsetOf(odeRegisters.step());
        countdown = layout.offsetOf(odeRegisters.countdown());
        derivatives = layout.offsetOf(odeRegisters.currentDerivatives());
    }

    /** Returns the index of the value with the largest magnitude, or of the first NaN. */
    int indexOfLargest(int[] offsets, int lane) {
        int largest = 0;
        for (int i = 1; i < offsets.length && !Double.isNaN(v[offsets[largest] + lane]); i++) {
            largest = Math.abs(v[offsets[i] + lane]) <= Math.abs(v[offsets[largest] + lane]) ? largest : i;
        }
        return largest;
    }

    double maxNorm(int[] offsets, int lane) {
        return Math.abs(v[offsets[indexOfLargest(offsets, lane)] + lane]);
    }

    /**
     * Keeps these lanes from advancing, since a kernel may run in more lanes than were requested. Each lane's
     * breakpoint is set to its current time, so it takes a step of length zero.
     */
    void park(long lanes) {
        for (long remaining = lanes; remaining != 0; remaining &= remaining - 1) {
            int lane = Long.numberOfTrailingZeros(remaining);
            parked[3 * lane] = v[breakpoint + lane];
            parked[3 * lane + 1] = v[step + lane];
            parked[3 * lane + 2] = v[countdown + lane];
            v[breakpoint + lane] = v[time + lane];
        }
    }

    void unpark(long lanes) {
        for (long remaining = lanes; remaining != 0; remaining &= remaining - 1) {
            int lane = Long.numberOfTrailingZeros(remaining);
            v[breakpoint + lane] = parked[3 * lane];
            v[step + lane] = parked[3 * lane + 1];
            v[countdown + lane] = parked[3 * lane + 2];
        }
    }
}
