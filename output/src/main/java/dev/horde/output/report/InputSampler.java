package dev.horde.output.report;

import dev.horde.simulation.math.PiecewiseCubic;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Turns an input into a bounded number of points for a chart. The run is cut into bins, and each keeps its first,
 * lowest, highest and last point, so no spike is lost. This is the M4 aggregation of Jugel and others (2014).
 */
final class InputSampler {
    private static final int TIME_DIGITS = 9;
    private static final int VALUE_DIGITS = 6;

    /** The points of a line, or the points from which each step holds. */
    record Points(double[] times, double[] values) {}

    private record Point(double time, double value) {}

    private final TimeGrid run;
    private final int bins;
    private final List<Point> kept = new ArrayList<>();
    private final List<Point> inBin = new ArrayList<>();
    private int currentBin;

    private InputSampler(TimeGrid run, int bins) {
        this.run = run;
        this.bins = bins;
    }

    /** Returns at most four points for each bin, and four more for the end of the run. */
    static Points sample(PiecewiseCubic curve, Input input, TimeGrid run, int bins) {
        InputSampler sampler = new InputSampler(run, bins);
        PiecewiseCubic.Piece piece = new PiecewiseCubic.Piece();
        boolean repeats = input.outside().equals(Optional.of(PiecewiseCubic.Extrapolation.REPEAT));
        double binWidth = run.span() / bins;
        double time = run.start();
        while (time < run.end()) {
            curve.find(time, run.plusRoundOff(time), piece);
            double end = Math.min(run.end(), Math.max(piece.end, Math.nextUp(time)));
            sampler.addPiece(piece, input.between(), time, end);
            // Once a bin has had a whole period, its further periods add nothing.
            double binStart = run.start() + sampler.binOf(time) * binWidth;
            time = repeats && time - binStart > input.period() ? Math.max(end, binStart + binWidth) : end;
        }
        if (input.between() == PiecewiseCubic.Interpolation.STEP) {
            sampler.add(run.end(), valueAt(piece, run.end()));
        }
        sampler.closeBin();
        return new Points(
                sampler.kept.stream()
                        .mapToDouble(point -> Downsampling.rounded(point.time, TIME_DIGITS))
                        .toArray(),
                sampler.kept.stream()
                        .mapToDouble(point -> Downsampling.rounded(point.value, VALUE_DIGITS))
                        .toArray());
    }

    private void addPiece(PiecewiseCubic.Piece piece, PiecewiseCubic.Interpolation between, double from, double to) {
        int parts = switch (between) {
            case STEP -> 0;
            case LINEAR -> 1;
            case SPLINE -> Math.max(2, (int) Math.ceil((to - from) / run.span() * bins));
        };
        add(from, valueAt(piece, from));
        for (int part = 1; part <= parts; part++) {
            double time = part == parts ? to : from + (to - from) * part / parts;
            add(time, valueAt(piece, time));
        }
    }

    private static double valueAt(PiecewiseCubic.Piece piece, double time) {
        double[] c = piece.coefficients;
        double s = time - piece.origin;
        return c[0] + s * (c[1] + s * (c[2] + s * c[3]));
    }

    private int binOf(double time) {
        return (int) ((time - run.start()) / run.span() * bins);
    }

    private void add(double time, double value) {
        if (binOf(time) != currentBin) {
            closeBin();
            currentBin = binOf(time);
        }
        inBin.add(new Point(time, value));
    }

    private void closeBin() {
        int lowest = 0;
        int highest = 0;
        for (int i = 1; i < inBin.size(); i++) {
            lowest = inBin.get(i).value < inBin.get(lowest).value ? i : lowest;
            highest = inBin.get(i).value > inBin.get(highest).value ? i : highest;
        }
        for (int i = 0; i < inBin.size(); i++) {
            boolean isKept = i == 0 || i == lowest || i == highest || i == inBin.size() - 1;
            if (isKept && (kept.isEmpty() || !kept.get(kept.size() - 1).equals(inBin.get(i)))) {
                kept.add(inBin.get(i));
            }
        }
        inBin.clear();
    }
}
