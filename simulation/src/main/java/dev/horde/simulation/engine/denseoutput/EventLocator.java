package dev.horde.simulation.engine.denseoutput;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.engine.runtime.MemberDriver;
import org.jspecify.annotations.Nullable;

/**
 * Event location by root finding on the dense output of a member's last step. It finds the times at which comparisons
 * change their value and at which peaks occur, and truncates the step at an event.
 */
public final class EventLocator {
    private static final int MAX_CROSSINGS = 64;

    private final @Nullable ElementLocator elements;
    private final EventDetector eventDetector;
    private final RegisterFile registers;
    private final MemberDriver driver;
    private final StepView stepView;
    private final double[] v;
    private final double[] comparisonsAtStart;
    private final double[] derivativesAtStart;
    private final double[] derivativesAtEnd;

    public EventLocator(EventDetector eventDetector, MemberDriver driver, StepView stepView) {
        this.driver = driver;
        this.eventDetector = eventDetector;
        registers = driver.registers();
        this.stepView = stepView;
        v = registers.reals;
        elements = eventDetector.elements == null ? null : new ElementLocator(eventDetector.elements, registers);
        comparisonsAtStart = new double[eventDetector.comparisonValues.length];
        derivativesAtStart = new double[eventDetector.derivatives.length];
        derivativesAtEnd = new double[eventDetector.derivatives.length];
    }

    /**
     * Searches the step that these lanes have just attempted. Returns the lanes whose step was truncated; each of them
     * is now at a breakpoint just after the crossing.
     */
    public long locate(long laneMask) {
        long truncated = 0;
        if (elements != null) {
            elements.mark();
        }
        driver.run(eventDetector.detectSignChange, laneMask);
        for (long remaining = driver.takeFlagged(eventDetector.flags, laneMask);
                remaining != 0;
                remaining &= remaining - 1) {
            truncated |= locateInLane(Long.numberOfTrailingZeros(remaining)) ? Long.lowestOneBit(remaining) : 0;
        }
        if (elements != null) {
            elements.locate();
        }
        driver.run(eventDetector.updateTrackers, laneMask);
        return truncated;
    }

    private boolean locateInLane(int lane) {
        double start = v[eventDetector.from + lane];
        double end = v[stepView.time + lane];
        boolean truncated = false;
        double searchedUntil = start;
        for (int crossings = 0;
                crossings < MAX_CROSSINGS + 2 * comparisonsAtStart.length
                        && comparisonsAtStart.length > 0
                        && !truncated
                        && searchedUntil < end;
                crossings++) {
            searchedUntil = nextCrossing(lane, searchedUntil, end);
            probe(lane, searchedUntil);
            truncated = v[eventDetector.mustTruncate + lane] != 0;
            if (!truncated) {
                eventDetector.updateTrackersAtProbe.runLane(registers, lane);
            }
        }
        end = truncated ? searchedUntil : end;
        if (derivativesAtStart.length > comparisonsAtStart.length) {
            locatePeaks(lane, start, end);
        }
        if (truncated) {
            probe(lane, end);
            for (int i = 0; i < stepView.state.length; i++) {
                v[stepView.state[i] + lane] = v[eventDetector.probeState[i] + lane];
            }
            v[stepView.time + lane] = end;
            v[stepView.breakpoint + lane] = end;
        }
        return truncated;
    }

    /**
     * Returns the first time in the interval at which a comparison differs from its value at {@code start}, or
     * {@code end} if there is none.
     */
    private double nextCrossing(int lane, double start, double end) {
        readEnds(lane, start, end);
        double crossing = anyComparisonChanged(lane) ? end : Double.POSITIVE_INFINITY;
        for (int i = 0; i < comparisonsAtStart.length; i++) {
            if (derivativesAtStart[i] * derivativesAtEnd[i] < 0) {
                double extremum = findExtremum(lane, i, start, end);
                crossing = anyComparisonChanged(lane) ? Math.min(crossing, extremum) : crossing;
            }
        }
        if (crossing > end) {
            return end;
        }
        double searchedUntil = start;
        for (double middle = searchedUntil + (crossing - searchedUntil) / 2;
                searchedUntil < middle && middle < crossing;
                middle = searchedUntil + (crossing - searchedUntil) / 2) {
            probe(lane, middle);
            if (anyComparisonChanged(lane)) {
                crossing = middle;
            } else {
                searchedUntil = middle;
            }
        }
        return crossing;
    }

    private void locatePeaks(int lane, double start, double end) {
        readEnds(lane, start, end);
        for (int i = comparisonsAtStart.length; i < derivativesAtStart.length; i++) {
            if (derivativesAtStart[i] >= 0 && derivativesAtEnd[i] < 0) {
                findExtremum(lane, i, start, end);
                eventDetector.updateTrackersAtProbe.runLane(registers, lane);
            }
        }
    }

    /** Reads the values at both ends of the interval, and leaves the probe at {@code end}. */
    private void readEnds(int lane, double start, double end) {
        probe(lane, start);
        stepView.read(eventDetector.comparisonValues, lane, comparisonsAtStart);
        stepView.read(eventDetector.derivatives, lane, derivativesAtStart);
        probe(lane, end);
        stepView.read(eventDetector.derivatives, lane, derivativesAtEnd);
    }

    /** Finds where a curve's derivative changes sign, and leaves the probe at that time. */
    private double findExtremum(int lane, int curve, double start, double end) {
        double extremum = FalsePosition.root(
                time -> {
                    probe(lane, time);
                    return v[eventDetector.derivatives[curve] + lane];
                },
                start,
                derivativesAtStart[curve],
                end,
                derivativesAtEnd[curve]);
        probe(lane, extremum);
        return extremum;
    }

    private boolean anyComparisonChanged(int lane) {
        for (int i = 0; i < comparisonsAtStart.length; i++) {
            if (v[eventDetector.comparisonValues[i] + lane] != comparisonsAtStart[i]) {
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
