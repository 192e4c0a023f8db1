package dev.horde.output.terminal;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.Locale;

/** Formats rates, durations and percentages in a human-readable form. */
public final class HumanUnits {
    private HumanUnits() {}

    public static String duration(double seconds) {
        if (seconds < 9.95) {
            return String.format(Locale.ROOT, "%.1f s", seconds);
        }
        long whole = Math.round(seconds);
        if (whole < 100) {
            return whole + " s";
        }
        if (whole < 3600) {
            return whole / 60 + " min " + whole % 60 + " s";
        }
        return whole < 48 * 3600
                ? whole / 3600 + " h " + whole / 60 % 60 + " min"
                : NumberText.counted(Math.rint(seconds / 86400), "day");
    }

    public static String rate(double perSecond) {
        return (perSecond >= 100
                        ? NumberText.grouped(NumberText.round(perSecond, 3))
                        : NumberText.rounded(perSecond, 2))
                + "/s";
    }

    /** The percentage is rounded down, so that 100% means done. */
    public static String percent(long done, long total) {
        return (int) Math.min(100, 100.0 * (double) done / (double) Math.max(1, total)) + "%";
    }
}
