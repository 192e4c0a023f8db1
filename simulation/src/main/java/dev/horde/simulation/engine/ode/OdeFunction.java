package dev.horde.simulation.engine.ode;

/** The right-hand side of one member's equations at any point, for one thread. The state is in a plain array. */
interface OdeFunction {
    /** Takes the constants of the member in a lane. */
    void loadConstants(double[] memberRegisters, int lane);

    void evaluateDerivatives(double t, double[] y, double[] into);
}
