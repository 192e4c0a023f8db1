package dev.horde.simulation.expression;

/** The kinds of variable in an {@link Expr}. Variables are indexed separately within each kind. */
public enum VariableKind {
    TIME,
    /** A compartment. */
    STATE,
    PARAMETER,
    /** An input, which is a function of time. */
    INPUT,
    /** The cumulative amount that has passed through a flow. */
    CUMULATIVE,
    /** The amount that has passed through a flow since the previous output time. */
    INCIDENCE,
    /** The draw of an observation at an output time. */
    OBSERVED,
    /** A value that an engine has computed at an output time. */
    OUTPUT,
    /** Marks an expression that reads the past, with {@link Op#DELAY}. It has no value. */
    PAST,
    /** A functional of a whole trajectory, such as its peak. */
    FUNCTIONAL,
    /** A spatial variable: x, y, and then for each region whether the position is inside it. */
    SPATIAL,
    /** A register in a kernel's register file. */
    REGISTER,
    /** An element of a kernel's array argument, at a fixed offset from the lane's index. */
    ARRAY_ELEMENT,
    /** A number that is the same in all lanes of a kernel. */
    UNIFORM
}
