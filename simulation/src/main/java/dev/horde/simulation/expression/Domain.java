package dev.horde.simulation.expression;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The elements of an array that may differ from 0, in the order of their storage. A dense domain has every combination
 * of its dimensions. A sparse one has only the rows of a {@link SparsePattern} in some of them, and stores these
 * innermost.
 */
public final class Domain {
    public static final Domain SCALAR = new Domain(List.of(), null, List.of());

    private final List<Dimension> dimensions;
    private final @Nullable SparsePattern pattern;
    /** The dimension of each column of the pattern. */
    private final List<Dimension> columns;

    private Domain(List<Dimension> dimensions, @Nullable SparsePattern pattern, List<Dimension> columns) {
        this.dimensions = dimensions;
        this.pattern = pattern;
        this.columns = columns;
    }

    public static Domain dense(Collection<Dimension> dimensions) {
        return SCALAR.broadcast(dimensions);
    }

    public static Domain sparse(SparsePattern pattern, List<Dimension> columns) {
        return new Domain(List.copyOf(new TreeSet<>(columns)), pattern, List.copyOf(columns));
    }

    /** A plain sequence of numbers, which belongs to no stratum. */
    public static Domain flat(int length) {
        return length == 1 ? SCALAR : new Domain(List.of(new Dimension("", 0, length)), null, List.of());
    }

    /** The dimensions, outermost first. */
    public List<Dimension> dimensions() {
        return dimensions;
    }

    public boolean isScalar() {
        return dimensions.isEmpty();
    }

    public boolean isSparse() {
        return pattern != null;
    }

    /** The pattern of a sparse domain. */
    public SparsePattern pattern() {
        return requireNonNull(pattern);
    }

    public boolean has(Dimension dimension) {
        return dimensions.contains(dimension);
    }

    /** Whether it is sparse or has two dimensions over one stratum, so that it can be far larger than the state. */
    public boolean hasPairs() {
        for (int i = 1; i < dimensions.size(); i++) {
            if (dimensions.get(i).stratum().equals(dimensions.get(i - 1).stratum())) {
                return true;
            }
        }
        return isSparse();
    }

    /** The number of elements, which may be far too large to store. */
    public double size() {
        double size = pattern == null ? 1 : pattern.rows();
        for (Dimension dimension : dimensions) {
            size *= columns.contains(dimension) ? 1 : dimension.size();
        }
        return size;
    }

    /** The number of elements of a domain that is stored. */
    public int length() {
        return Math.toIntExact((long) size());
    }

    /** Returns this domain, repeated along the dimensions that it lacks. */
    public Domain broadcast(Collection<Dimension> others) {
        if (dimensions.containsAll(others)) {
            return this;
        }
        TreeSet<Dimension> all = new TreeSet<>(dimensions);
        all.addAll(others);
        return new Domain(List.copyOf(all), pattern, columns);
    }

    public Domain asDense() {
        return isSparse() ? dense(dimensions) : this;
    }

    /** The distance between neighbours along a dimension that is not in the pattern, or 0 if there is no such one. */
    public int stride(Dimension dimension) {
        if (!has(dimension)) {
            return 0;
        }
        int stride = pattern == null ? 1 : pattern.rows();
        for (Dimension inner : dimensions.subList(dimensions.indexOf(dimension) + 1, dimensions.size())) {
            stride *= columns.contains(inner) ? 1 : inner.size();
        }
        return stride;
    }

    /** Returns each element's position along a dimension. */
    public int[] coordinates(Dimension dimension) {
        int[] coordinates = new int[length()];
        int period;
        if (columns.contains(dimension)) {
            period = requireNonNull(pattern).rows();
            System.arraycopy(pattern.column(columns.indexOf(dimension)), 0, coordinates, 0, period);
        } else {
            int stride = stride(dimension);
            period = stride * dimension.size();
            for (int position = 1; position < dimension.size(); position++) {
                Arrays.fill(coordinates, position * stride, (position + 1) * stride, position);
            }
        }
        for (int filled = period;
                filled < coordinates.length;
                filled += Math.min(filled, coordinates.length - filled)) {
            System.arraycopy(coordinates, 0, coordinates, filled, Math.min(filled, coordinates.length - filled));
        }
        return coordinates;
    }

    /**
     * Returns, for each element of this domain, the element of {@code source} that the subscripts select, or -1 if
     * there is none. A dimension of the source that has no subscript keeps its position.
     */
    public int[] positionsIn(Domain source, Map<Dimension, Subscript> subscripts) {
        int[] positions = new int[length()];
        if (subscripts.isEmpty() && equals(source)) {
            Arrays.setAll(positions, i -> i);
            return positions;
        }
        if (source.pattern != null) {
            long[] offsets = offsets(source.columns, subscripts);
            for (int i = 0; i < positions.length; i++) {
                boolean sameRow = i < source.pattern.rows() && source.pattern.offset(i) == offsets[i];
                positions[i] = sameRow ? i : Math.max(-1, source.pattern.rowAt(offsets[i]));
            }
        }
        TreeSet<Dimension> others = new TreeSet<>(source.dimensions);
        others.addAll(subscripts.keySet());
        source.columns.forEach(others::remove);
        for (Dimension dimension : others) {
            int[] selected = select(dimension, subscripts);
            int stride = source.stride(dimension);
            for (int i = 0; i < positions.length; i++) {
                positions[i] = (positions[i] | selected[i]) < 0 ? -1 : positions[i] + selected[i] * stride;
            }
        }
        return positions;
    }

    /** Returns each element's row-major offset in a full table with these dimensions, or -1 if it is beyond an end. */
    public long[] offsets(List<Dimension> order, Map<Dimension, Subscript> subscripts) {
        long[] offsets = new long[length()];
        for (Dimension dimension : order) {
            int[] selected = select(dimension, subscripts);
            for (int i = 0; i < offsets.length; i++) {
                offsets[i] = (offsets[i] | selected[i]) < 0 ? -1 : offsets[i] * dimension.size() + selected[i];
            }
        }
        return offsets;
    }

    private int[] select(Dimension dimension, Map<Dimension, Subscript> subscripts) {
        Subscript subscript = subscripts.getOrDefault(dimension, Subscript.along(dimension));
        Dimension along = subscript.dimension();
        int[] selected = along == null ? new int[length()] : coordinates(along);
        for (int i = 0; i < selected.length && subscript.offset() != 0; i++) {
            int position = selected[i] + subscript.offset();
            selected[i] = position < dimension.size() ? position : -1;
        }
        return selected;
    }

    /** The domain of the sum over one dimension. */
    Domain without(Dimension summed) {
        List<Dimension> rest =
                dimensions.stream().filter(d -> !d.equals(summed)).toList();
        if (pattern == null || (columns.contains(summed) && columns.size() < 3)) {
            return dense(rest);
        }
        List<Dimension> kept = columns.stream().filter(rest::contains).toList();
        SparsePattern projected = kept.size() == columns.size()
                ? pattern
                : pattern.derive(
                        List.of("without", columns.indexOf(summed)),
                        () -> SparsePattern.ofUnsorted(
                                sizes(kept), sparse(pattern, columns).offsets(kept, Map.of())));
        return sparse(projected, kept).broadcast(rest);
    }

    /** The domain of an array that reads this one at the subscripts. */
    Domain reindexed(Map<Dimension, Subscript> subscripts) {
        List<Dimension> all = new ArrayList<>(dimensions);
        all.removeAll(subscripts.keySet());
        subscripts.values().stream()
                .map(Subscript::dimension)
                .filter(Objects::nonNull)
                .forEach(all::add);
        List<Subscript> ofColumns = columns.stream()
                .map(column -> subscripts.getOrDefault(column, Subscript.along(column)))
                .toList();
        List<Dimension> kept = ofColumns.stream()
                .map(Subscript::dimension)
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        if (pattern == null || kept.size() < 2) {
            return dense(all);
        }
        boolean renames = kept.size() == columns.size() && ofColumns.stream().noneMatch(Subscript::isShifted);
        return sparse(renames ? pattern : pattern.derive(ofColumns, () -> preimage(ofColumns, kept)), kept)
                .broadcast(all);
    }

    /** Returns rows that include all those at which the subscripts select a row of this domain's pattern. */
    private SparsePattern preimage(List<Subscript> ofColumns, List<Dimension> kept) {
        SparsePattern rows = requireNonNull(pattern);
        long[] offsets = new long[rows.rows()];
        for (Dimension dimension : kept) {
            int column = ofColumns.stream().map(Subscript::dimension).toList().indexOf(dimension);
            int[] positions = rows.column(column);
            for (int i = 0; i < offsets.length; i++) {
                int position = positions[i] - ofColumns.get(column).offset();
                offsets[i] = offsets[i] < 0 || position < 0 || position >= dimension.size()
                        ? -1
                        : offsets[i] * dimension.size() + position;
            }
        }
        return SparsePattern.ofUnsorted(sizes(kept), offsets);
    }

    /** A domain that has the elements of both. The two must have the same dimensions. */
    Domain union(Domain other) {
        SparsePattern theirs = other.pattern;
        if (pattern == null || theirs == null || !new TreeSet<>(columns).equals(new TreeSet<>(other.columns))) {
            return asDense();
        }
        if (equals(other)) {
            return this;
        }
        SparsePattern both = pattern.derive(
                List.of(theirs, other.columns.stream().map(columns::indexOf).toList()), () -> {
                    long[] added = sparse(theirs, other.columns).offsets(columns, Map.of());
                    long[] offsets = Arrays.copyOf(added, added.length + pattern.rows());
                    Arrays.setAll(offsets, i -> i < added.length ? added[i] : pattern.offset(i - added.length));
                    return SparsePattern.ofUnsorted(sizes(columns), offsets);
                });
        return both.rows() == pattern.rows() ? this : new Domain(dimensions, both, columns);
    }

    static int[] sizes(List<Dimension> dimensions) {
        return dimensions.stream().mapToInt(Dimension::size).toArray();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof Domain domain
                        && pattern == domain.pattern
                        && dimensions.equals(domain.dimensions)
                        && columns.equals(domain.columns));
    }

    @Override
    public int hashCode() {
        return dimensions.hashCode();
    }
}
