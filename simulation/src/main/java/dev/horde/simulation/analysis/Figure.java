package dev.horde.simulation.analysis;

import java.util.List;

/** Traces over two axes. */
public record Figure(String title, String caption, String x, String y, List<Trace> traces) {
    public enum Style {
        LINE,
        DASHED,
        POINTS,
        RINGS,
        BAND
    }

    /**
     * Traces with the same label share an entry in the legend.
     *
     * @param upper for a band, whose lower edge is {@code y}; otherwise empty
     */
    public record Trace(String label, Style style, int colour, double[] x, double[] y, double[] upper) {
        public Trace(String label, Style style, int colour, double[] x, double[] y) {
            this(label, style, colour, x, y, new double[0]);
        }
    }
}
