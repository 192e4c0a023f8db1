package dev.horde.simulation.engine.pde;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.runtime.FixedStepGrid;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * The forward Euler method with a fixed step size, using temporal blocking. Several steps move through the grid
 * together, each one row behind the previous step, so that all of them use a row while it is in the cache.
 */
final class EulerStepper implements PdeStepper {
    /** The number of values that the steps of one pass keep in use. They should fit in the second-level cache. */
    private static final int CACHED_VALUES = 90_000;

    private static final int CELLS_PER_BAND = 2500;
    private static final int MAX_STEPS_PER_PASS = 64;
    /** On a wide grid, spilling into the third-level cache costs less than more passes over memory. */
    private static final int MIN_STEPS_PER_PASS = 10;

    private final PdeState state;
    private final PdeKernels kernels;
    private final FixedStepGrid grid;
    private final int rowsPerBand;
    private final int stepsPerPass;
    private final double[] times;
    private long steps;

    EulerStepper(PdeState state) {
        this.state = state;
        kernels = state.kernels;
        grid = new FixedStepGrid(kernels.stateLayout.experiment().times().start(), kernels.settings.step());
        rowsPerBand = Math.max(1, CELLS_PER_BAND / state.gridLayout.stride);
        // With periodic walls the first row depends on the last, so a step cannot start until the previous step has
        // finished.
        stepsPerPass = state.periodic && state.gridLayout.rows > 1
                ? 1
                : Math.max(
                        MIN_STEPS_PER_PASS,
                        Math.min(
                                MAX_STEPS_PER_PASS,
                                CACHED_VALUES / (2 * kernels.compartments * state.gridLayout.stride) - rowsPerBand));
        times = new double[stepsPerPass + 1];
    }

    @Override
    public void reset() {
        steps = 0;
    }

    @Override
    public void restart(double time) {
        double maxStableStep = 2 / state.maxOverCells(kernels.diagonalBound, time);
        if (grid.step() > maxStableStep * (1 + 1e-12)) {
            String suggestedStep = new BigDecimal(maxStableStep * (1 + 1e-13))
                    .round(new MathContext(3, RoundingMode.DOWN))
                    .stripTrailingZeros()
                    .toPlainString();
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    kernels.settings.stepSpan(),
                    "a step of " + NumberText.exact(grid.step())
                            + " is unstable for this diffusion, grid and reaction; the largest that works is "
                            + suggestedStep,
                    "write 'step: " + suggestedStep + "', or leave out 'method' and 'step' to have them chosen");
        }
    }

    @Override
    public double advance(double time, double limit, boolean singleStep) {
        times[0] = time;
        int count = 0;
        while (count < (singleStep ? 1 : stepsPerPass) && times[count] < limit) {
            times[count + 1] = grid.next(times[count], limit);
            count++;
        }
        int rows = state.gridLayout.rows;
        for (int front = 0; front < rows + count - 1; front += rowsPerBand) {
            for (int step = Math.max(0, front - rows + 1); step < Math.min(count, front + rowsPerBand); step++) {
                boolean even = step % 2 == 0;
                state.set(kernels.step, grid.length(times[step], times[step + 1]));
                state.run(
                        kernels.euler,
                        times[step],
                        even ? state.current : state.spare,
                        even ? state.spare : state.current,
                        Math.max(0, front - step),
                        Math.min(rows, front + rowsPerBand - step));
            }
        }
        if (count % 2 == 1) {
            double[] latest = state.spare;
            state.spare = state.current;
            state.current = latest;
        }
        steps += count;
        return times[count];
    }

    @Override
    public boolean endpointDerivatives(double[] atStart, double[] atEnd) {
        return false;
    }

    @Override
    public void rewindTo(double fraction) {
        for (int i = 0; i < state.current.length; i++) {
            state.current[i] = state.spare[i] + fraction * (state.current[i] - state.spare[i]);
        }
    }

    @Override
    public long steps() {
        return steps;
    }
}
