package dev.horde.simulation.engine.denseoutput;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.engine.runtime.MemberDriver;

/**
 * Event location by root finding on the dense output of a member's last step. It finds the times at which comparisons
 * change their value and at which peaks occur, and truncates the step at an event.
 */
public final class EventLocator {
    private static final int MAX_TURNS = 64;
    private static final int MAX_ITERATIONS = 40;
    /** The fraction of a step to which a peak's time is located. The error of its height is the square of that. */
    private static final double PEAK_PRECISION = 1e-10;

    private final EventDetector eventDetector;
    private final RegisterFile registers;
    private final MemberDriver driver;
    private final StepView rows;
    private final double[] v;
    private final double[] truthsAtStart;
    private final double[] slopesAtStart;
    private final double[] slopesAtEnd;

    public EventLocator(EventDetector eventDetector, MemberDriver driver, StepView rows) {
        this.driver = driver;
        this.eventDetector = eventDetector;
        registers = driver.registers();
        this.rows = rows;
        v = registers.reals;
        truthsAtStart = new double[eventDetector.truths.length];
        slopesAtStart = new double[eventDetector.slopes.length];
        slopesAtEnd = new double[eventDetector.slopes.length];
    }

    /**
     * Searches the step that these lanes have just attempted. Returns the lanes whose step was truncated; each of them
     * is now at a breakpoint just after the crossing.
     */
    public long inspect(long which) {
        long cut = 0;
        driver.run(eventDetector.detectSignChange, which);
        for (long left = driver.flagged(eventDetector.flags, which); left != 0; left &= left - 1) {
            cut |= cuts(Long.numberOfTrailingZeros(left)) ? Long.lowestOneBit(left) : 0;
        }
        driver.run(eventDetector.follow, which);
        return cut;
    }

    private boolean cuts(int lane) {
        double start = v[eventDetector.from + lane];
        double end = v[rows.time + lane];
        boolean cut = false;
        double clear = start;
        for (int turns = 0; turns < MAX_TURNS && truthsAtStart.length > 0 && !cut && clear < end; turns++) {
            clear = nextTurn(lane, clear, end);
            probe(lane, clear);
            cut = v[eventDetector.cut + lane] != 0;
            if (!cut) {
                eventDetector.note.runLane(registers, lane);
            }
        }
        end = cut ? clear : end;
        if (slopesAtStart.length > truthsAtStart.length) {
            notePeaks(lane, start, end);
        }
        if (cut) {
            probe(lane, end);
            for (int i = 0; i < rows.state.length; i++) {
                v[rows.state[i] + lane] = v[eventDetector.probeState[i] + lane];
            }
            v[rows.time + lane] = end;
            v[rows.stop + lane] = end;
        }
        return cut;
    }

    /**
     * Returns the first time in the interval at which a comparison differs from its value at {@code start}, or
     * {@code end} if there is none.
     */
    private double nextTurn(int lane, double start, double end) {
        readEnds(lane, start, end);
        double turned = differs(lane) ? end : Double.POSITIVE_INFINITY;
        for (int i = 0; i < truthsAtStart.length; i++) {
            if (slopesAtStart[i] * slopesAtEnd[i] < 0) {
                double extreme = flatPoint(lane, i, start, end);
                turned = differs(lane) ? Math.min(turned, extreme) : turned;
            }
        }
        if (turned > end) {
            return end;
        }
        double clear = start;
        for (double middle = clear + (turned - clear) / 2;
                clear < middle && middle < turned;
                middle = clear + (turned - clear) / 2) {
            probe(lane, middle);
            if (differs(lane)) {
                turned = middle;
            } else {
                clear = middle;
            }
        }
        return turned;
    }

    private void notePeaks(int lane, double start, double end) {
        readEnds(lane, start, end);
        for (int i = truthsAtStart.length; i < slopesAtStart.length; i++) {
            if (slopesAtStart[i] >= 0 && slopesAtEnd[i] < 0) {
                flatPoint(lane, i, start, end);
                eventDetector.note.runLane(registers, lane);
            }
        }
    }

    /** Reads the values at both ends of the interval, and leaves the probe at {@code end}. */
    private void readEnds(int lane, double start, double end) {
        probe(lane, start);
        rows.read(eventDetector.truths, lane, truthsAtStart);
        rows.read(eventDetector.slopes, lane, slopesAtStart);
        probe(lane, end);
        rows.read(eventDetector.slopes, lane, slopesAtEnd);
    }

    /**
     * Finds where a curve's derivative changes sign, by the Illinois variant of false position (regula falsi). Leaves
     * the probe at that time.
     */
    private double flatPoint(int lane, int curve, double start, double end) {
        double far = start;
        double farSlope = slopesAtStart[curve];
        double near = end;
        double nearSlope = slopesAtEnd[curve];
        for (int i = 0;
                i < MAX_ITERATIONS && nearSlope != 0 && Math.abs(near - far) > PEAK_PRECISION * (end - start);
                i++) {
            double guess = near - nearSlope * (near - far) / (nearSlope - farSlope);
            guess = (guess - near) * (guess - far) < 0 ? guess : (near + far) / 2;
            probe(lane, guess);
            double slope = v[eventDetector.slopes[curve] + lane];
            if ((slope < 0) != (nearSlope < 0)) {
                far = near;
                farSlope = nearSlope;
            } else {
                farSlope /= 2;
            }
            near = guess;
            nearSlope = slope;
        }
        probe(lane, near);
        return near;
    }

    private boolean differs(int lane) {
        for (int i = 0; i < truthsAtStart.length; i++) {
            if (v[eventDetector.truths[i] + lane] != truthsAtStart[i]) {
                return true;
            }
        }
        return false;
    }

    private void probe(int lane, double time) {
        v[eventDetector.probeTime + lane] = time;
        eventDetector.probe.runLane(registers, lane);
    }
}
