package dev.horde.simulation.analysis;

import java.util.List;

/** A two-dimensional plot of an analysis, made of traces. {@code x} and {@code y} are the labels of its axes. */
public record Figure(String title, String caption, String x, String y, List<Trace> traces) {
    public enum Style {
        LINE,
        DASHED,
        POINTS,
        RINGS,
        BAND
    }

    /**
     * One data series of a plot. Traces with the same label share an entry in the legend.
     *
     * @param upper the upper edge of a band, whose lower edge is {@code y}; empty for other styles
     */
    public record Trace(String label, Style style, int colour, double[] x, double[] y, double[] upper) {
        public Trace(String label, Style style, int colour, double[] x, double[] y) {
            this(label, style, colour, x, y, new double[0]);
        }
    }
}
