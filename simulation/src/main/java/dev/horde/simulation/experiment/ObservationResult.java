package dev.horde.simulation.experiment;

/** What a member reports of each observation in the data. Its values are in this order, after its other values. */
public enum ObservationResult {
    OBSERVED,
    /** The mean of the observation's distribution, given the earlier observations. */
    PREDICTED,
    /** The standard deviation of that distribution. */
    PREDICTED_SD,
    /** The logarithm of the observation's probability or density, given the earlier observations. */
    LOG_LIKELIHOOD,
    /** The effective sample size of the particles after they are weighted by it. */
    ESS;

    static final int COUNT = values().length;

    /** The index of the first observation's value among a member's values. */
    public int first(Experiment experiment) {
        return experiment.memberValueCount()
                - (COUNT - ordinal()) * experiment.data().size();
    }
}
