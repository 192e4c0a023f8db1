package dev.horde.output.score;

import dev.horde.simulation.diagnostics.NumberText;
import java.util.Optional;

/** The quantiles of one prediction, in ascending order of their levels. */
record Quantiles(double[] levels, double[] values) {
    /** Levels that were computed, such as 1 - 0.975, differ from those that were typed by less than this. */
    static final double ROUND_OFF = 1e-9;

    /** Returns why these quantiles have no interval score, as the end of a sentence. */
    Optional<String> defect() {
        for (int i = 1; i < levels.length; i++) {
            if (levels[i] - levels[i - 1] < ROUND_OFF) {
                return Optional.of("has the quantile " + NumberText.exact(levels[i]) + " twice");
            }
            if (values[i] < values[i - 1]) {
                return Optional.of("has a quantile " + NumberText.exact(levels[i]) + " that is below its quantile "
                        + NumberText.exact(levels[i - 1]));
            }
        }
        for (double level : levels) {
            if (Double.isNaN(at(1 - level))) {
                return Optional.of("has the quantile " + NumberText.exact(level) + " but not "
                        + NumberText.rounded(1 - level, 8) + ", so they do not form central intervals");
            }
        }
        return Optional.empty();
    }

    /** Returns the quantile of a level, or NaN if there is none. */
    double at(double level) {
        for (int i = 0; i < levels.length; i++) {
            if (Math.abs(levels[i] - level) < ROUND_OFF) {
                return values[i];
            }
        }
        return Double.NaN;
    }

    boolean hasLevelsOf(Quantiles other) {
        for (double level : other.levels) {
            if (Double.isNaN(at(level))) {
                return false;
            }
        }
        return levels.length == other.levels.length;
    }
}
