package dev.horde.simulation.expression;

import java.util.Map;
import java.util.OptionalInt;

/** What a node for an array operation needs besides its arguments. */
public sealed interface ArrayDetail
        permits ArrayDetail.Values, ArrayDetail.Subscripts, ArrayDetail.Summed, ArrayDetail.Gather, Contraction {
    /** The numbers of an {@link Op#ARRAY}, in the order of its domain. */
    record Values(double[] values) implements ArrayDetail {}

    /** The subscripts of an {@link Op#INDEX}, by the dimension of its argument. */
    record Subscripts(Map<Dimension, Subscript> byDimension) implements ArrayDetail {}

    /** The dimension of an {@link Op#SUM}. */
    record Summed(Dimension dimension) implements ArrayDetail {}

    /** For each element of {@code to}, the element of {@code from} that an {@link Op#GATHER} reads, or a negative number. */
    record Gather(Domain from, int[] positions, Domain to) implements ArrayDetail {
        /** The position of an element that is 0. */
        public static final int ZERO = -1;
        /** The position of an element whose value does not matter. */
        public static final int UNUSED = -2;

        /** Returns the distance from each element to the one that it reads, if that is the same for all. */
        public OptionalInt shift() {
            OptionalInt shift = OptionalInt.empty();
            for (int i = 0; i < positions.length && !to.isScalar() && from.equals(to); i++) {
                if (positions[i] >= 0 && shift.isEmpty()) {
                    shift = OptionalInt.of(positions[i] - i);
                } else if (positions[i] >= 0 && positions[i] - i != shift.getAsInt()) {
                    return OptionalInt.empty();
                }
            }
            return shift;
        }
    }
}
