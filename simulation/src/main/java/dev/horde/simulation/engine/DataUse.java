package dev.horde.simulation.engine;

/** What a consumer needs from the members of a sweep with data. */
public enum DataUse {
    /** All their values. */
    RESULTS,
    /** Only what they report of each observation, so a particle filter need not draw a path. */
    LIKELIHOOD,
    /** The same, with a draw from the predictive distribution of each observation in place of its observed value. */
    REPLICATES
}
