package dev.horde.simulation.engine.pde;

/** A time integration method that advances a {@link PdeState}. */
interface PdeStepper {
    /** Resets the stepper for a new member. */
    void begin();

    /**
     * Restarts after a breakpoint, at which rates and densities may have jumped. Throws an
     * {@code InvalidInputException} if the settings cannot be used.
     */
    void restart(double time);

    /**
     * Advances towards {@code barrier}, by only one step if {@code singly} is set. Returns the time reached, or NaN if
     * no step is short enough.
     */
    double advance(double time, double barrier, boolean singly);

    /**
     * Writes the derivatives of the totals and measures at both ends of the last step. Returns false, and writes
     * nothing, if the step is interpolated linearly.
     */
    boolean slopes(double[] atStart, double[] atEnd);

    /** Moves the state back to the given fraction of the last step, by interpolation. */
    void retreat(double share);

    long steps();
}
