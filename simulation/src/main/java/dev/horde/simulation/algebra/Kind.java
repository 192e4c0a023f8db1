package dev.horde.simulation.algebra;

/** What a variable of an {@link Expr} stands for. Its index counts within its kind. */
public enum Kind {
    TIME,
    /** A compartment. */
    STATE,
    PARAMETER,
    /** How much has gone through a flow. */
    CUMULATIVE,
    /** A number that follows a whole trajectory, such as a peak. */
    TRACK,
    /** A row of a kernel's frame. */
    ROW
}
