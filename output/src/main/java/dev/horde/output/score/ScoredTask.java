package dev.horde.output.score;

/** A forecast with what was observed and its score. {@code baseline} is the baseline's score for the task, or NaN. */
record ScoredTask(Forecast forecast, double observed, IntervalScore score, double baseline) {
    boolean hasBaseline() {
        return !Double.isNaN(baseline);
    }
}
