package dev.horde.output.report;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.List;
import java.util.stream.IntStream;

/** Downsamples and rounds results, to make them small enough for a page. */
final class Downsampling {
    private static final double[] POWERS_OF_TEN = IntStream.rangeClosed(0, 22)
            .mapToDouble(power -> Double.parseDouble("1e" + power))
            .toArray();

    private Downsampling() {}

    /** Returns at most {@code maxCount} evenly spaced indices below {@code count}, including the first and the last. */
    static int[] evenlySpacedIndices(int count, int maxCount) {
        int taken = Math.min(count, Math.max(1, maxCount));
        return IntStream.range(0, taken)
                .map(i -> (int) Math.round((count - 1.0) * i / Math.max(1, taken - 1)))
                .toArray();
    }

    /** Rounds to approximately this many significant digits. It is much faster than {@link NumberText#round}. */
    static double rounded(double value, int digits) {
        int places = digits - 1 - (int) Math.floor(Math.getExponent(value) * 0.30103);
        if (places < 0 || places >= POWERS_OF_TEN.length) {
            return value == 0 || !Double.isFinite(value) ? value : NumberText.round(value, digits);
        }
        return Math.rint(value * POWERS_OF_TEN[places]) / POWERS_OF_TEN[places];
    }

    /** Adds a note to {@code omissions} if only some of the items are shown. */
    static void noteTruncation(List<String> omissions, int shown, int total, String what) {
        if (shown < total) {
            omissions.add(NumberText.grouped(shown) + " of " + NumberText.grouped(total) + " " + what);
        }
    }
}
