package dev.horde.simulation.model.reader;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.SeriesTable;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.math.PiecewiseCubic;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Reads a model's {@code inputs}, whose tables have already been inlined. */
public final class InputReader {
    /** The keys that say how points become a function. */
    public static final List<String> CURVE_KEYS = List.of("between", "outside", "period");

    private record Declared(IndexedName name, Node value, int first) {}

    private final Scope scope;
    private final TimeGrid times;
    private final DiagnosticCollector diagnostics;
    private final List<Declared> declared = new ArrayList<>();
    private int elements;

    InputReader(Scope scope, TimeGrid times, DiagnosticCollector diagnostics) {
        this.scope = scope;
        this.times = times;
        this.diagnostics = diagnostics;
    }

    /** Declares the name. Its points are read later, since they may use definitions. */
    void declare(IndexedName name, Node value) {
        int first = elements;
        Family family = name.family();
        InvalidInputException.throwIfAbove(
                first + family.domain().size(),
                Limits.COMPARTMENTS,
                "inputs",
                name.key().span(),
                "use fewer groups");
        if (scope.keepsArrays()) {
            Expr variable = Expr.variable(VariableKind.INPUT, first, family.domain());
            scope.declareArray(Symbol.Role.INPUT, name, () -> variable);
        } else {
            scope.declare(Symbol.Role.INPUT, name, i -> Expr.variable(VariableKind.INPUT, first + i));
        }
        declared.add(new Declared(name, value, first));
        elements += family.size();
    }

    List<Input> readAll() {
        List<Input> inputs = new ArrayList<>();
        declared.forEach(input -> diagnostics.attempt(() -> inputs.add(read(input))));
        return List.copyOf(inputs);
    }

    private Input read(Declared input) {
        MappingNode keys = input.value.mapping(
                "points such as {at: [0, 10], values: [1, 2]}, or a table such as {file: births.csv, time: year, value: births}");
        if (!SeriesTable.isInlined(keys)) {
            keys.requireKnownKeys(
                    "an input that is given in place",
                    Stream.concat(Stream.of("at", "values", "file"), CURVE_KEYS.stream())
                            .toList());
        }
        Optional<PiecewiseCubic.Extrapolation> outside = keys.find("outside")
                .map(word -> word.scalar("hold, zero or repeat")
                        .oneOf("what an input does outside its points", PiecewiseCubic.Extrapolation.values()));
        boolean repeats = outside.equals(Optional.of(PiecewiseCubic.Extrapolation.REPEAT));
        if (keys.has("period") && !repeats) {
            throw keys.require("period", "")
                    .invalid("a period belongs to an input that repeats", "add 'outside: repeat'");
        }
        double period =
                repeats ? NumberReader.positive(keys.require("period", "365"), "the period") : Double.POSITIVE_INFINITY;
        InvalidInputException.throwIfAbove(
                times.span() / period, Limits.REPEATS, "repeats", keys.span(), "give a longer period");
        Input read = new Input(
                input.name.family(),
                SeriesTable.isInlined(keys) ? fromTable(input.name, keys) : inPlace(input.name, keys),
                keys.find("between")
                        .map(word -> word.scalar("step, linear or spline")
                                .oneOf("a way between points", PiecewiseCubic.Interpolation.values()))
                        .orElse(PiecewiseCubic.Interpolation.STEP),
                outside,
                period,
                input.first,
                input.name.key().span());
        InputWarnings.add(read, times, diagnostics);
        return read;
    }

    private List<Input.Series> fromTable(IndexedName name, MappingNode keys) {
        return SeriesTable.unpack(keys, name.dimensions(), times.calendar()).stream()
                .map(points -> new Input.Series(
                        new Input.Numbers(points.times(), Map.of()), new Input.Numbers(points.values(), Map.of())))
                .toList();
    }

    private List<Input.Series> inPlace(IndexedName name, MappingNode keys) {
        Node at = keys.require("at", "[0, 10]");
        Node values = keys.require("values", "[1, 2]");
        List<Input.Series> all = new ArrayList<>();
        for (IndexedName.Element element : name.elements(new ScalarNode("", keys.span()))) {
            Node ownValues = ofGroup(values, name, element);
            Input.Series points =
                    new Input.Series(numbers(ofGroup(at, name, element), element), numbers(ownValues, element));
            if (points.times().size() != points.values().size()) {
                throw ownValues.invalid(
                        "there are " + NumberText.counted(points.times().size(), "time") + " and "
                                + NumberText.counted(points.values().size(), "value"),
                        "give one value for each time"
                                + (name.indices().isEmpty()
                                        ? ""
                                        : ", or a list for each group by its label, as in 'values: {young: [0, 5], old: [9, 2]}'"));
            }
            all.add(points);
        }
        return all;
    }

    /** A list is that of all groups. A mapping has a list for each label of the next index. */
    private static Node ofGroup(Node node, IndexedName name, IndexedName.Element element) {
        Node own = node;
        for (IndexedName.Index index : name.indices()) {
            if (own instanceof MappingNode) {
                own = IndexedName.valuesByGroup(own, index.stratum())
                        .get(requireNonNull(element.bindings().get(index.variable()))
                                .subscript()
                                .offset());
            }
        }
        return own;
    }

    private Input.Numbers numbers(Node list, IndexedName.Element element) {
        List<Node> items = list.items();
        if (items.isEmpty()) {
            throw list.unexpected("a list with at least one number");
        }
        double[] constants = new double[items.size()];
        Map<Integer, Expr> expressions = new TreeMap<>();
        for (int i = 0; i < constants.length; i++) {
            Expr number = scope.resolve(items.get(i), element.bindings());
            if (!number.usesOnly(VariableKind.PARAMETER)) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED,
                        items.get(i).span(),
                        "the points of an input can depend on parameters only",
                        "multiply the input by the rest where it is used");
            }
            if (number.isConstant()) {
                constants[i] = number.value();
            } else {
                expressions.put(i, number);
            }
        }
        return new Input.Numbers(constants, expressions);
    }
}
