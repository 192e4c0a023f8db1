package dev.horde.simulation.expression;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An index into an array: the position along a dimension plus an offset, or the offset alone. */
public record Subscript(@Nullable Dimension dimension, int offset) {
    public static Subscript fixedAt(int position) {
        return new Subscript(null, position);
    }

    public static Subscript along(Dimension dimension) {
        return new Subscript(dimension, 0);
    }

    public boolean isFixed() {
        return dimension == null;
    }

    /** Whether it can lie beyond an end of the array. */
    public boolean isShifted() {
        return dimension != null && offset != 0;
    }

    public Subscript plus(int shift) {
        return new Subscript(dimension, offset + shift);
    }

    /** The position that it selects, counted from 0. */
    public Expr position() {
        return dimension == null ? Expr.of(offset) : Expr.positions(dimension).plus(offset);
    }

    /** Whether it lies within the array. */
    public Expr inRange() {
        if (dimension == null || offset == 0) {
            return Expr.ONE;
        }
        return offset < 0 ? Expr.ZERO.atMost(position()) : position().lessThan(Expr.of(dimension.size()));
    }

    /** Whether both select the same position. */
    public Expr meets(Subscript other) {
        return equals(other)
                ? Expr.ONE
                : Objects.equals(dimension, other.dimension)
                        ? Expr.ZERO
                        : Expr.apply(Op.EQ, position(), other.position());
    }
}
