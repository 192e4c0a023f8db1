package dev.horde.simulation.model;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.FamilyValues;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model's parameters, with the elements of each family next to each other. It stores the values in one array and
 * builds names only when they are read, since a table may have millions of rows. Immutable.
 */
public final class ParameterList extends AbstractList<Model.Parameter> {
    /** The families, by the index of their first element. */
    private final NavigableMap<Integer, Family> families = new TreeMap<>();

    private final Map<String, Integer> firstIndexByName = new HashMap<>();
    private final double[] values;

    /** The parameters that the driver loads as a member runs. */
    private final BitSet loaded = new BitSet();

    private ParameterList(Collection<Family> all, double[] values) {
        this.values = values;
        int first = 0;
        for (Family family : all) {
            families.put(first, family);
            firstIndexByName.put(family.name(), first);
            first += family.size();
        }
    }

    public static ParameterList of(List<FamilyValues> all) {
        double[] values = new double
                [all.stream().mapToInt(family -> family.values().length).sum()];
        int first = 0;
        for (FamilyValues family : all) {
            System.arraycopy(family.values(), 0, values, first, family.values().length);
            first += family.values().length;
        }
        return new ParameterList(all.stream().map(FamilyValues::family).toList(), values);
    }

    @Override
    public Model.Parameter get(int index) {
        return new Model.Parameter(family(index).names().get(index - firstOfFamily(index)), values[index]);
    }

    @Override
    public int size() {
        return values.length;
    }

    public double value(int index) {
        return values[index];
    }

    /** Returns a copy of the values from {@code from} (inclusive) to {@code to} (exclusive). */
    public double[] values(int from, int to) {
        return Arrays.copyOfRange(values, from, to);
    }

    /** The families, by the index of their first element. */
    public NavigableMap<Integer, Family> families() {
        return Collections.unmodifiableNavigableMap(families);
    }

    public Family family(int index) {
        return requireNonNull(families.floorEntry(index)).getValue();
    }

    public int firstOfFamily(int index) {
        return requireNonNull(families.floorKey(index));
    }

    /** Returns the index of the parameter with a name such as {@code beta} or {@code C[old,young]}. */
    public OptionalInt find(String name) {
        int open = name.endsWith("]") ? name.indexOf('[') : -1;
        Integer first = firstIndexByName.get(open < 0 ? name : name.substring(0, open));
        String[] labels = open < 0
                ? new String[0]
                : name.substring(open + 1, name.length() - 1).split(",", -1);
        if (first == null || family(first).strata().size() != labels.length) {
            return OptionalInt.empty();
        }
        Family family = family(first);
        int index = family.indexOf(IntStream.range(0, labels.length)
                .mapToObj(i -> family.strata().get(i).position(labels[i]))
                .toList());
        return index < 0 ? OptionalInt.empty() : OptionalInt.of(first + index);
    }

    public ParameterList withValues(Map<Integer, Double> changes) {
        if (changes.isEmpty()) {
            return this;
        }
        double[] changed = values.clone();
        changes.forEach((index, value) -> changed[index] = value);
        return new ParameterList(families.values(), changed);
    }

    /** Returns a list with more parameters at its end, which have no names and the value 0. */
    public ParameterList withExtra(int count) {
        return withFamilies(Collections.nCopies(count, 1));
    }

    /** The same for families of these sizes, whose values the driver loads as a member runs. */
    public ParameterList withLoaded(List<Integer> sizes) {
        if (sizes.isEmpty()) {
            return this;
        }
        ParameterList longer = withFamilies(sizes);
        longer.loaded.set(size(), longer.size());
        return longer;
    }

    private ParameterList withFamilies(List<Integer> sizes) {
        ParameterList longer = new ParameterList(
                Stream.concat(
                                families.values().stream(),
                                sizes.stream().map(size -> Family.scalar("").with("", Domain.flat(size))))
                        .toList(),
                Arrays.copyOf(
                        values,
                        values.length + sizes.stream().mapToInt(size -> size).sum()));
        longer.loaded.or(loaded);
        return longer;
    }

    /** Returns a copy of the set of parameters that the driver loads. */
    BitSet loaded() {
        return (BitSet) loaded.clone();
    }
}
