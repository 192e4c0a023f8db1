package dev.horde.simulation.engine.pde;

/** A time integration method that advances a {@link PdeState}. */
interface PdeStepper {
    /** Resets the stepper for a new member. */
    void reset();

    /**
     * Restarts after a breakpoint, at which rates and densities may have jumped. Throws an
     * {@code InvalidInputException} if the settings cannot be used.
     */
    void restart(double time);

    /**
     * Advances towards {@code limit}, by only one step if {@code singleStep} is set. Returns the time reached, or NaN
     * if no step is short enough.
     */
    double advance(double time, double limit, boolean singleStep);

    /**
     * Writes the derivatives of the totals and measures at both ends of the last step. Returns false, and writes
     * nothing, if the step is interpolated linearly.
     */
    boolean endpointDerivatives(double[] atStart, double[] atEnd);

    /** Moves the state back to the given fraction of the last step, by interpolation. */
    void rewindTo(double fraction);

    long steps();
}
