package dev.horde.simulation.engine.trough;

/** An engine's access to one {@link RegrowingGroup} of one member. All values are as stored, with any scaling. */
public interface GroupState {
    /** The sum of the magnitudes of the group's compartments. */
    double size();

    /** The time derivative of {@link #size}. */
    double rateOfChange();

    /** The value of the group's {@linkplain RegrowingGroup#inflow inflow}. */
    double inflow();

    /** What the inflow has brought since the last call, which was {@code elapsed} ago. */
    default double takeImports(double elapsed) {
        return inflow() * elapsed;
    }

    /** The lowest size since the last call. */
    default double takeLowest() {
        return size();
    }

    void multiply(double factor);

    /**
     * Asks for the tracker to be called as soon as the size leaves a range, or the inflow exceeds a bound. An engine that
     * calls it after every step can ignore this.
     */
    default void watch(double minSize, double maxSize, double maxInflow) {}
}
