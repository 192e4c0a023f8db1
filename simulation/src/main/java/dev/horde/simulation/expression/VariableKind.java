package dev.horde.simulation.expression;

/** What a variable of an {@link Expr} stands for. Its index counts within its kind. */
public enum VariableKind {
    TIME,
    /** A compartment. */
    STATE,
    PARAMETER,
    /** How much has gone through a flow. */
    CUMULATIVE,
    /** A number that follows a whole trajectory, such as a peak. */
    FUNCTIONAL,
    /** Where something is: x, y, and then for each region whether it is inside. */
    PLACE,
    /** A row of a kernel's frame. */
    ROW,
    /** An element of one of a frame's banks, at an offset from the lane. */
    BANK,
    /** A number that is the same in all lanes of a frame. */
    UNIFORM
}
