package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.SweepKeyInput;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.NumberRanges;
import dev.horde.simulation.random.RandomStream;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.random.SobolSequenceGenerator;

/** Reads the axes under the key {@code sweep}, and the single axis that the key {@code design} defines. */
final class AxisReader {
    private static final List<String> DESIGNS = List.of("together", "latin-hypercube", "sobol", "rows");
    private static final int MAX_SOBOL_DIMENSIONS = 1000;

    private final Scope scope;
    private final long seed;
    private final DiagnosticCollector diagnostics;

    AxisReader(SweepKeyInput input) {
        scope = input.get(ExperimentKeys.MODEL).scope();
        seed = input.get(ExperimentKeys.SEED);
        diagnostics = input.diagnostics();
    }

    /** One axis for each entry. The count of scenarios is checked after each, so that a huge sweep fails early. */
    List<Axis> axes(MappingNode sweep) {
        List<Axis> axes = new ArrayList<>();
        for (MappingNode.Entry entry : sweep.entries()) {
            diagnostics.attempt(() -> {
                axes.add(together(List.of(entry)));
                SweepLimits.checkScenarioCount(Axis.countPoints(axes), sweep.span());
            });
        }
        return axes;
    }

    Axis design(MappingNode design) {
        design.requireKnownKeys(
                "a design", Stream.concat(DESIGNS.stream(), Stream.of("points")).toList());
        List<String> kinds = DESIGNS.stream().filter(design::has).toList();
        if (kinds.size() != 1 || design.section(kinds.get(0)).entries().isEmpty()) {
            throw new InvalidInputException(
                    ErrorCode.MISSING_KEY,
                    design.span(),
                    "a design needs exactly one of " + NameSuggestions.list(DESIGNS) + ", with its parameters",
                    "write it as in 'design: {sobol: {beta: {from: 0.1, to: 0.5}}, points: 64}'");
        }
        String kind = kinds.get(0);
        List<MappingNode.Entry> entries = design.section(kind).entries();
        if (kind.equals("together") || kind.equals("rows")) {
            design.requireKnownKeys("this design", List.of(kind));
            return together(entries);
        }
        Node count = design.require("points", "64");
        int points = NumberReader.count(count, "scenarios", Limits.SCENARIOS);
        InvalidInputException.throwIfAbove(
                (double) points * entries.size(),
                10L * Limits.VALUES,
                "values in a design",
                count.span(),
                "use fewer points");
        List<double[]> fractions = kind.equals("sobol")
                ? sobol(entries, points)
                : entries.stream()
                        .map(entry -> latinHypercubeColumn(entry.name(), points))
                        .toList();
        return new Axis(
                points,
                IntStream.range(0, entries.size())
                        .mapToObj(i -> column(
                                entries.get(i), scaleToRange(entries.get(i).value(), fractions.get(i))))
                        .toList());
    }

    private Axis together(List<MappingNode.Entry> entries) {
        List<Axis.Column> columns = entries.stream()
                .map(entry -> column(entry, values(entry.value())))
                .toList();
        Axis.Column first = columns.get(0);
        for (Axis.Column column : columns) {
            if (column.values().size() != first.values().size()) {
                throw column.key()
                        .invalid(
                                "'" + column.label() + "' has "
                                        + NumberText.counted(column.values().size(), "value") + ", but '"
                                        + first.label()
                                        + "' has " + first.values().size(),
                                "give parameters that move together the same number of values");
            }
        }
        return new Axis(first.values().size(), columns);
    }

    private Axis.Column column(MappingNode.Entry entry, List<Double> values) {
        Map<Integer, IndexedName.Element> selected = scope.select(entry.key(), entry.key(), Symbol.Role.PARAMETER);
        String label =
                selected.size() == 1 ? selected.values().iterator().next().name() : entry.name();
        return new Axis.Column(entry.key(), label, List.copyOf(selected.keySet()), values);
    }

    private static List<Double> values(Node node) {
        if (!(node instanceof MappingNode range)) {
            if (node.items().isEmpty()) {
                throw node.unexpected("a list of values, or a range such as {from: 0, to: 1, step: 0.1}");
            }
            return node.items().stream().map(NumberReader::number).toList();
        }
        range.requireKnownKeys("a range", List.of("from", "to", "step", "count", "scale"));
        BigDecimal from = NumberReader.decimal(range.require("from", "0"), "from");
        BigDecimal to = NumberReader.decimal(range.require("to", "1"), "to");
        if (range.has("step") == range.has("count")) {
            throw new InvalidInputException(
                    ErrorCode.MISSING_KEY, range.span(), "a range needs either 'step' or 'count'", "give one of them");
        }
        if (range.has("count")) {
            Node written = range.require("count", "");
            int count = NumberReader.count(written, "scenarios", Limits.SCENARIOS);
            if (count == 1 && from.compareTo(to) != 0) {
                throw written.invalid(
                        "one value cannot include both ends",
                        "give a count of 2 or more, or write the value by itself");
            }
            return isLog(range)
                    ? NumberRanges.logarithmic(from.doubleValue(), to.doubleValue(), count)
                    : NumberRanges.linear(from, to, count);
        }
        Node step = range.require("step", "");
        if (isLog(range)) {
            throw step.invalid("a logarithmic range has no constant step", "write 'count' in place of 'step'");
        }
        boolean descending = to.compareTo(from) < 0;
        NumberReader.satisfying(
                step,
                "the step",
                descending ? "below 0, since 'to' is below 'from'" : "above 0",
                size -> descending ? size < 0 : size > 0);
        return NumberRanges.stepped(
                from, to, NumberReader.decimal(step, "the step"), Limits.SCENARIOS, "scenarios", step.span());
    }

    private static boolean isLog(MappingNode range) {
        boolean log = range.find("scale")
                .map(scale -> scale.scalar("linear or log")
                        .oneOf("a scale", List.of("linear", "log"))
                        .equals("log"))
                .orElse(false);
        if (log) {
            Stream.of("from", "to")
                    .forEach(end -> NumberReader.positive(range.require(end, "1"), "on a log scale, '" + end + "'"));
        }
        return log;
    }

    /** Scales fractions from 0 to 1 to values in a range, which is {@code [low, high]} or {@code {from, to, scale}}. */
    private static List<Double> scaleToRange(Node node, double[] fractions) {
        MappingNode range = node instanceof SequenceNode ends && ends.items().size() == 2
                ? new MappingNode(List.of(), node.span())
                        .with("from", ends.items().get(0))
                        .with("to", ends.items().get(1))
                : node.mapping("a range such as [0, 1] or {from: 0, to: 1}")
                        .requireKnownKeys("a design's range", List.of("from", "to", "scale"));
        double from = NumberReader.finite(range.require("from", "0"), "from");
        double to = NumberReader.finite(range.require("to", "1"), "to");
        boolean log = isLog(range);
        return DoubleStream.of(fractions)
                .map(fraction -> log ? NumberRanges.interpolateLog(from, to, fraction) : from + (to - from) * fraction)
                .boxed()
                .toList();
    }

    /**
     * Returns one column of a Latin hypercube: a point in each of {@code points} equal intervals, in random order
     * (McKay, Beckman and Conover 1979).
     */
    private double[] latinHypercubeColumn(String parameter, int points) {
        RandomStream random = new RandomStream().start(seed, 0, RandomStream.purpose("design " + parameter));
        double[] fractions = new double[points];
        for (int i = 0; i < points; i++) {
            int other = random.uniformInt(i + 1);
            fractions[i] = fractions[other];
            fractions[other] = (i + random.uniform()) / points;
        }
        return fractions;
    }

    private static List<double[]> sobol(List<MappingNode.Entry> entries, int points) {
        InvalidInputException.throwIfAbove(
                entries.size(),
                MAX_SOBOL_DIMENSIONS,
                "parameters in a Sobol design",
                entries.get(0).key().span(),
                "use a Latin hypercube");
        SobolSequenceGenerator generator = new SobolSequenceGenerator(entries.size());
        List<double[]> columns =
                Stream.generate(() -> new double[points]).limit(entries.size()).toList();
        for (int i = 0; i < points; i++) {
            double[] point = generator.nextVector();
            for (int j = 0; j < point.length; j++) {
                columns.get(j)[i] = point[j];
            }
        }
        return columns;
    }
}
