package dev.horde.simulation.expression;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** An index into an array: the position along a dimension plus an offset, or the offset alone. */
public record Subscript(@Nullable Dimension dimension, int offset) {
    private static final int MIN_SPARSE_DIAGONAL = 256;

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

    /** Whether both select the same position, as a sparse array. It is only for two long dimensions of one stratum. */
    public Optional<Expr> diagonalWith(Subscript other) {
        Dimension theirs = other.dimension;
        if (dimension == null
                || theirs == null
                || offset != 0
                || other.offset != 0
                || dimension.equals(theirs)
                || !dimension.stratum().equals(theirs.stratum())
                || dimension.size() < MIN_SPARSE_DIAGONAL) {
            return Optional.empty();
        }
        int size = dimension.size();
        long[] offsets = LongStream.range(0, size).map(i -> i * size + i).toArray();

        Domain diagonal = Domain.sparse(new SparsePattern(new int[] {size, size}, offsets), List.of(dimension, theirs));
        return Optional.of(Expr.ones(diagonal).asBoolean());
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
