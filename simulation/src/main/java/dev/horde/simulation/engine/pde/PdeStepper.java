package dev.horde.simulation.engine.pde;

/** A method that moves a {@link PdeState} in time. */
interface PdeStepper {
    /** Forgets the last member. */
    void begin();

    /** Starts afresh after a stop, at which rates and densities may have jumped. May refuse the settings. */
    void restart(double time);

    /** Goes towards the barrier, by one step if each must be seen. Gives the time reached; NaN if no step is short enough. */
    double advance(double time, double barrier, boolean singly);

    /** Writes the measures' slopes at both ends of the last step. Gives false if the step was a straight line. */
    boolean slopes(double[] atStart, double[] atEnd);

    /** Takes the field back to a share of the last step. */
    void retreat(double share);

    long steps();
}
