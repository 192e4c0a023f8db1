package dev.horde.simulation.language;

import dev.horde.simulation.expression.Dimension;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Subscript;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The elements of a family that a key such as {@code S[child, town]} selects, and the values that it gives them. */
public record Selection(IndexedName key, List<Dimension> dimensions) {
    /** With more groups than this that each have their own expression, an array is no shorter than the groups. */
    private static final int MAX_SEPARATE_EXPRESSIONS = 64;

    /** Selects from a family. */
    public static Selection of(ScalarNode key, Family family) {
        return new Selection(IndexedName.selecting(key, family.strata()), family.dimensions());
    }

    /** Selects all elements of the family that a key declares. */
    public static Selection all(IndexedName declared) {
        return new Selection(declared, declared.family().dimensions());
    }

    /** Whether each element is selected. */
    public Expr mask() {
        Expr mask = Expr.ONE;
        for (int i = 0; i < dimensions.size(); i++) {
            OptionalInt fixed = key.indices().get(i).fixedPosition();
            mask = fixed.isEmpty() ? mask : mask.and(isAt(dimensions.get(i), fixed.getAsInt()));
        }
        return mask;
    }

    public boolean overlaps(Selection other) {
        return IntStream.range(0, dimensions.size()).allMatch(i -> {
            OptionalInt own = key.indices().get(i).fixedPosition();
            OptionalInt theirs = other.key.indices().get(i).fixedPosition();
            return own.isEmpty() || theirs.isEmpty() || own.equals(theirs);
        });
    }

    /** Binds each index variable to its dimension. */
    public Map<String, StratumLevel> bindings() {
        return bind(Map.of(), 0);
    }

    /** Returns the selected elements as a family of their own. A fixed index has a stratum of one group there. */
    public Family asFamily() {
        List<Stratum> strata = new ArrayList<>();
        List<Dimension> kept = new ArrayList<>(dimensions);
        for (IndexedName.Index index : key.indices()) {
            Stratum stratum = index.stratum();
            if (index.fixedPosition().isPresent()) {
                kept.set(
                        strata.size(),
                        new Dimension(
                                stratum.name(), dimensions.get(strata.size()).occurrence(), 1));
                stratum = new Stratum(
                        stratum.name(),
                        List.of(stratum.groups().get(index.fixedPosition().getAsInt())));
            }
            strata.add(stratum);
        }
        return new Family(key.name(), strata, kept, Domain.dense(kept));
    }

    /** Reads the selected elements of the family's array. */
    public Expr from(Expr array) {
        Map<Dimension, Subscript> fixed = new HashMap<>();
        for (int i = 0; i < dimensions.size(); i++) {
            Dimension dimension = dimensions.get(i);
            key.indices()
                    .get(i)
                    .fixedPosition()
                    .ifPresent(position -> fixed.put(dimension, Subscript.fixedAt(position)));
        }
        return array.at(fixed);
    }

    /** Resolves a value for all groups, a list, a mapping by label or a table, as one array. */
    public Expr resolve(Node value, Scope scope) {
        Family free = free();
        if (!free.isScalar() && !(value instanceof ScalarNode) && isNumeric(value)) {
            FamilyValues numbers = FamilyValues.read(free, value, NumberReader::number);
            return numbers.family().fromList(Expr.array(Domain.flat(numbers.values().length), numbers.values()));
        }
        return resolve(value, scope, Map.of(), 0);
    }

    private Family free() {
        List<Dimension> free = IntStream.range(0, dimensions.size())
                .filter(i -> key.indices().get(i).fixedPosition().isEmpty())
                .mapToObj(dimensions::get)
                .toList();
        return new Family(key.name(), key.freeDimensions(), free, Domain.dense(free));
    }

    private static boolean isNumeric(Node value) {
        if (value instanceof MappingNode byLabel) {
            return LongTable.isInlined(value) || byLabel.entries().stream().allMatch(entry -> isNumeric(entry.value()));
        }
        return value instanceof ScalarNode text
                ? NumberReader.literal(text).isPresent()
                : value.items().stream().allMatch(Selection::isNumeric);
    }

    private Expr resolve(Node value, Scope scope, Map<String, StratumLevel> bindings, int depth) {
        if (value instanceof ScalarNode || depth == dimensions.size()) {
            return scope.resolve(value, bind(bindings, depth));
        }
        IndexedName.Index index = key.indices().get(depth);
        if (index.fixedPosition().isPresent()) {
            return resolve(value, scope, bindings, depth + 1);
        }
        List<Node> parts = IndexedName.valuesByGroup(value, index.stratum());
        double[] numbers = new double[parts.size()];
        Map<Integer, Expr> others = new TreeMap<>();
        for (int position = 0; position < numbers.length; position++) {
            Map<String, StratumLevel> inner = new HashMap<>(bindings);
            inner.put(index.variable(), new StratumLevel(index.stratum(), position));
            Expr part = resolve(parts.get(position), scope, inner, depth + 1);
            if (part.isConstant()) {
                numbers[position] = part.value();
            } else if (others.put(position, part) == null && others.size() > MAX_SEPARATE_EXPRESSIONS) {
                throw new ExpansionNeeded("'" + key.name() + "' has an expression of its own for each group");
            }
        }
        Dimension dimension = dimensions.get(depth);
        Expr array = Expr.array(Domain.dense(List.of(dimension)), numbers);
        for (Map.Entry<Integer, Expr> other : others.entrySet()) {
            array = isAt(dimension, other.getKey()).select(other.getValue(), array);
        }
        return array;
    }

    private Map<String, StratumLevel> bind(Map<String, StratumLevel> outer, int from) {
        Map<String, StratumLevel> bindings = new HashMap<>(outer);
        for (int i = from; i < dimensions.size(); i++) {
            IndexedName.Index index = key.indices().get(i);
            if (index.fixedPosition().isEmpty()) {
                bindings.put(index.variable(), new StratumLevel(index.stratum(), Subscript.along(dimensions.get(i))));
            }
        }
        return bindings;
    }

    private static Expr isAt(Dimension dimension, int position) {
        return Subscript.along(dimension).meets(Subscript.fixedAt(position));
    }
}
