package dev.horde.simulation.expression;

import java.util.Comparator;

/**
 * A named dimension of an array, which ranges over the groups of a stratum. The occurrence tells apart several indices
 * over one stratum, as in a contact matrix.
 *
 * <p>Dimensions sort in the order of storage, outermost first. The longest is innermost, so that loops are long.
 */
public record Dimension(String stratum, int occurrence, int size) implements Comparable<Dimension> {
    private static final Comparator<Dimension> STORAGE_ORDER = Comparator.comparingInt(Dimension::size)
            .thenComparing(Dimension::stratum)
            .thenComparingInt(dimension -> -dimension.occurrence);

    /** Returns a dimension over this one's stratum that differs from all of these, and is stored outside them. */
    public Dimension besides(Iterable<Dimension> others) {
        int next = 0;
        for (Dimension other : others) {
            next = other.stratum.equals(stratum) ? Math.max(next, other.occurrence + 1) : next;
        }
        return new Dimension(stratum, next, size);
    }

    @Override
    public int compareTo(Dimension other) {
        return STORAGE_ORDER.compare(this, other);
    }
}
