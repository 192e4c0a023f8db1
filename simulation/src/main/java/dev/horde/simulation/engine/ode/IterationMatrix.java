package dev.horde.simulation.engine.ode;

/** The matrix shift * I - J of a Rosenbrock method, where J is the Jacobian of a member's equations, for one thread. */
interface IterationMatrix {
    /** Takes the constants of the member in a lane. */
    void loadConstants(double[] memberRegisters, int lane);

    /** Computes the Jacobian, and writes the partial derivatives with respect to time. */
    void linearise(double t, double[] y, double[] byTime);

    /** Returns x' J x. Call it after {@link #linearise} and before {@link #factor}. */
    double quadraticForm(double[] x);

    void factor(double shift);

    /** Solves in place, to well within the tolerance of each element. If it cannot, the result is not finite. */
    void solve(double[] x, double[] tolerances);

    /** About how many explicit steps take as long as one step with this matrix. */
    double relativeCost();
}
