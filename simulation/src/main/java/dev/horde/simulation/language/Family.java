package dev.horde.simulation.language;

import dev.horde.simulation.expression.ArrayDetail;
import dev.horde.simulation.expression.Dimension;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Subscript;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * The elements that one name stands for: one for each combination of groups, or for each row of a sparse table. They
 * are listed with the last index changing fastest, and are stored in the order of the domain.
 *
 * @param dimensions the dimension of each stratum, in the order of the indices
 */
public record Family(String name, List<Stratum> strata, List<Dimension> dimensions, Domain domain) {
    public static Family scalar(String name) {
        return new Family(name, List.of(), List.of(), Domain.SCALAR);
    }

    public static Family of(String name, List<Stratum> strata) {
        List<Dimension> dimensions = new ArrayList<>();
        strata.forEach(stratum -> dimensions.add(new Dimension(stratum.name(), 0, stratum.size()).besides(dimensions)));
        return new Family(name, strata, List.copyOf(dimensions), Domain.dense(dimensions));
    }

    /** Returns a family with the same indices. */
    public Family with(String otherName, Domain otherDomain) {
        return new Family(otherName, strata, dimensions, otherDomain);
    }

    public boolean isScalar() {
        return strata.isEmpty();
    }

    public int size() {
        return domain.length();
    }

    /** The names of the elements, such as {@code S[child]}, as they are listed. They are built when they are read. */
    public List<String> names() {
        return new AbstractList<>() {
            @Override
            public String get(int index) {
                return nameAt(domain.isSparse() ? domain.pattern().offset(index) : index);
            }

            @Override
            public int size() {
                return Family.this.size();
            }
        };
    }

    /** The name of the first combination of groups. */
    String firstName() {
        return nameAt(0);
    }

    /** Returns the name of the element at a position in storage. This takes as long as a pass over all elements. */
    public String storedName(int position) {
        return nameAt(domain.offsets(dimensions, Map.of())[position]);
    }

    /** Returns the name of the element at a fixed position along each dimension. */
    public String nameAt(Map<Dimension, Subscript> positions) {
        return nameAt(Domain.SCALAR.offsets(dimensions, positions)[0]);
    }

    private String nameAt(long offset) {
        String[] labels = new String[strata.size()];
        long rest = offset;
        for (int i = labels.length - 1; i >= 0; i--) {
            labels[i] = strata.get(i).groups().get((int) (rest % strata.get(i).size()));
            rest /= strata.get(i).size();
        }
        return labels.length == 0 ? name : name + "[" + String.join(",", labels) + "]";
    }

    /** Returns the place in the list of the element at these positions, or a negative number if it has none. */
    public int indexOf(List<Integer> positions) {
        long offset = 0;
        for (int i = 0; i < positions.size(); i++) {
            if (positions.get(i) < 0) {
                return -1;
            }
            offset = offset * strata.get(i).size() + positions.get(i);
        }
        return indexAt(offset);
    }

    /** The same for an offset among all combinations of groups. */
    public int indexAt(long offset) {
        return domain.isSparse() ? domain.pattern().rowAt(offset) : (int) offset;
    }

    /** Turns a flat array of the elements, as they are listed, into an array over the family's dimensions. */
    public Expr fromList(Expr flat) {
        return isScalar() ? flat : flat.gathered(new ArrayDetail.Gather(Domain.flat(size()), listPositions(), domain));
    }

    /** The inverse of {@link #fromList}. */
    public Expr toList(Expr array) {
        if (isScalar()) {
            return array;
        }
        int[] listed = listPositions();
        int[] stored = new int[listed.length];
        for (int i = 0; i < listed.length; i++) {
            stored[listed[i]] = i;
        }
        return array.gathered(new ArrayDetail.Gather(domain, stored, Domain.flat(size())));
    }

    /** For each element in the order of storage, its place in the list. */
    public int[] listPositions() {
        long[] offsets = domain.isSparse() ? null : domain.offsets(dimensions, Map.of());
        int[] positions = new int[size()];
        Arrays.setAll(positions, i -> offsets == null ? i : (int) offsets[i]);
        return positions;
    }
}
