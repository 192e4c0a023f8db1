package dev.horde.simulation.engine.denseoutput;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.StateLayout;
import java.util.stream.Stream;

/**
 * The offsets of a member's time, state and last step in one register file, for scalar code that works on one member at
 * a time.
 */
public class StepView {
    public final double[] v;
    public final int time;
    public final int breakpoint;
    public final int[] state;

    private final int from;
    private final int width;
    private final int[][] interpolant;

    public StepView(StateLayout stateLayout, StepInterpolant lastStep, RegisterFile registers) {
        RegisterLayout layout = stateLayout.layout();
        v = registers.reals;
        time = layout.offsetOf(stateLayout.time());
        breakpoint = layout.offsetOf(stateLayout.breakpoint());
        state = layout.offsetOf(stateLayout.state());
        from = layout.offsetOf(lastStep.from());
        width = layout.offsetOf(lastStep.width());
        interpolant = Stream.of(lastStep.y0(), lastStep.c1(), lastStep.c2(), lastStep.c3(), lastStep.c4())
                .map(layout::offsetOf)
                .toArray(int[][]::new);
    }

    public void read(int[] offsets, int lane, double[] into) {
        for (int i = 0; i < offsets.length; i++) {
            into[i] = v[offsets[i] + lane];
        }
    }

    /**
     * Starts to record a step that was computed outside a kernel. The caller must then call {@link #advanceState} for
     * each state.
     */
    public void advanceTime(int lane, double end) {
        v[from + lane] = v[time + lane];
        v[width + lane] = end - v[time + lane];
        v[time + lane] = end;
    }

    /**
     * Sets one state to its value at the end of the step. {@code c2} and {@code c3} are coefficients of the
     * {@link StepInterpolant}.
     */
    public void advanceState(int lane, int i, double end, double c2, double c3) {
        double start = v[state[i] + lane];
        v[interpolant[0][i] + lane] = start;
        v[interpolant[1][i] + lane] = end - start;
        v[interpolant[2][i] + lane] = c2;
        v[interpolant[3][i] + lane] = c3;
        v[interpolant[4][i] + lane] = 0;
        v[state[i] + lane] = end;
    }
}
