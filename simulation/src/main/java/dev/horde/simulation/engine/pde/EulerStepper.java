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
    private static final int CACHED_VALUES = 40_000;

    private static final int CELLS_IN_A_BAND = 1700;
    private static final int DEEPEST = 64;
    /** On a wide grid, spilling into the third-level cache costs less than more passes over memory. */
    private static final int SHALLOWEST = 10;

    private final PdeState field;
    private final PdeKernels system;
    private final FixedStepGrid grid;
    private final int band;
    private final int depth;
    private final double[] times;
    private long steps;

    EulerStepper(PdeState field) {
        this.field = field;
        system = field.system;
        grid = new FixedStepGrid(system.stateLayout.experiment().times().start(), system.settings.step());
        band = Math.max(1, CELLS_IN_A_BAND / field.gridLayout.stride);
        // With periodic walls the first row depends on the last, so a step cannot start until the previous step has
        // finished.
        depth = field.periodic && field.gridLayout.rows > 1
                ? 1
                : Math.max(
                        SHALLOWEST,
                        Math.min(DEEPEST, CACHED_VALUES / (2 * system.compartments * field.gridLayout.stride) - band));
        times = new double[depth + 1];
    }

    @Override
    public void begin() {
        steps = 0;
    }

    @Override
    public void restart(double time) {
        double longest = 2 / field.fastest(system.decay, time);
        if (grid.step() > longest * (1 + 1e-12)) {
            String works = new BigDecimal(longest * (1 + 1e-13))
                    .round(new MathContext(3, RoundingMode.DOWN))
                    .stripTrailingZeros()
                    .toPlainString();
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    system.settings.stepSpan(),
                    "a step of " + NumberText.exact(grid.step())
                            + " is unstable for this diffusion, grid and reaction; the largest that works is " + works,
                    "write 'step: " + works + "', or leave out 'method' and 'step' to have them chosen");
        }
    }

    @Override
    public double advance(double time, double barrier, boolean singly) {
        times[0] = time;
        int count = 0;
        while (count < (singly ? 1 : depth) && times[count] < barrier) {
            times[count + 1] = grid.next(times[count], barrier);
            count++;
        }
        int rows = field.gridLayout.rows;
        for (int front = 0; front < rows + count - 1; front += band) {
            for (int step = Math.max(0, front - rows + 1); step < Math.min(count, front + band); step++) {
                boolean even = step % 2 == 0;
                field.set(system.step, grid.length(times[step], times[step + 1]));
                field.run(
                        system.euler,
                        times[step],
                        even ? field.now : field.spare,
                        even ? field.spare : field.now,
                        Math.max(0, front - step),
                        Math.min(rows, front + band - step));
            }
        }
        if (count % 2 == 1) {
            double[] latest = field.spare;
            field.spare = field.now;
            field.now = latest;
        }
        steps += count;
        return times[count];
    }

    @Override
    public boolean slopes(double[] atStart, double[] atEnd) {
        return false;
    }

    @Override
    public void retreat(double share) {
        for (int i = 0; i < field.now.length; i++) {
            field.now[i] = field.spare[i] + share * (field.now[i] - field.spare[i]);
        }
    }

    @Override
    public long steps() {
        return steps;
    }
}
