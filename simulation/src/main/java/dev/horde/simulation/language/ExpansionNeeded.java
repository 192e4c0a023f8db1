package dev.horde.simulation.language;

/** Thrown for an entry that has no form as an array. The model must then be read again, group by group. */
public final class ExpansionNeeded extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The reason is a clause, such as "'x' is defined in terms of its other groups". */
    public ExpansionNeeded(String reason) {
        super(reason, null, false, false);
    }
}
