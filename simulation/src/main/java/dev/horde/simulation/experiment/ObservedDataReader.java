package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.SeriesTable;
import dev.horde.simulation.math.RegularSpacing;
import dev.horde.simulation.model.Observation;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.random.ObservationDistribution;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/** Reads a sweep's {@code data}, whose table has already been inlined, and lines it up with the run. */
public final class ObservedDataReader {
    /** The key under which a sweep's text has a packed table for each observed name. It is stored, and must not change. */
    public static final String SERIES = "series";

    public static final List<String> KEYS = List.of("file", "time", "by", "where", "columns", "over", "until", SERIES);

    /** The value that stands in a packed table for a row without a value. */
    public static final double GAP = Double.POSITIVE_INFINITY;

    /** Counts are rounded if at most this share of them are not whole. More than that are taken for rates. */
    private static final double MAX_ROUNDED_SHARE = 0.1;

    /** A first row that covers this many times the period of the second is probably not meant to. */
    private static final double LONG_FIRST_PERIOD = 1.9;

    /** Rows whose distance differs from {@code over} by less than this share follow each other, since times are rounded. */
    private static final double PERIOD_TOLERANCE = 0.01;

    /** The rows or series to which one note or warning applies. It names the first and counts the others. */
    private static final class Occurrences {
        private String first = "";
        private int count;

        void add(Supplier<String> description) {
            first = count++ == 0 ? description.get() : first;
        }

        Optional<String> describe(String noun) {
            return count == 0
                    ? Optional.empty()
                    : Optional.of(
                            first + (count == 1 ? "" : " (and " + NumberText.counted(count - 1, "more " + noun) + ")"));
        }
    }

    private final TimeGrid times;
    private final MappingNode keys;
    private final double until;
    private final DiagnosticCollector diagnostics;
    private final List<ObservedData.Series> series = new ArrayList<>();
    private final NavigableSet<Double> rowTimes = new TreeSet<>();
    private final DoubleStream.Builder values = DoubleStream.builder();
    private final DoubleStream.Builder periodStarts = DoubleStream.builder();
    private final Occurrences early = new Occurrences();
    private final Occurrences withheld = new Occurrences();
    private final Occurrences late = new Occurrences();
    private final Occurrences empty = new Occurrences();
    private final Occurrences rounded = new Occurrences();
    private final Occurrences longFirstPeriods = new Occurrences();
    private final Occurrences absentRows = new Occurrences();
    private int count;

    private ObservedDataReader(MappingNode keys, TimeGrid times, DiagnosticCollector diagnostics) {
        this.keys = keys;
        this.times = times;
        until = times.plusRoundOff(keys.find("until")
                .map(node -> NumberReader.finite(node, "'until'"))
                .orElse(Double.POSITIVE_INFINITY));
        this.diagnostics = diagnostics;
    }

    static ObservedData read(SweepKeyInput input) {
        if (input.node().isEmpty()) {
            return ObservedData.NONE;
        }
        MappingNode keys = input.section().requireKnownKeys("data", KEYS);
        if (!input.has(ExperimentKeys.OBSERVE)) {
            throw keys.invalid(
                    "'data' needs 'observe', which says how the observations arise from the model",
                    "add it, as in 'observe: {cases: poisson(incidence(infection))}'");
        }
        if (!keys.has(SERIES)) {
            throw keys.missingKey("file", "cases.csv");
        }
        List<Observation> observations = input.get(ExperimentKeys.OUTPUTS).observations();
        // An invalid distribution leaves a hole among the observations, so their positions would be wrong.
        input.diagnostics().throwIfAny();
        ObservedDataReader reader = new ObservedDataReader(keys, input.get(ExperimentKeys.TIME), input.diagnostics());
        Scope scope = input.get(ExperimentKeys.MODEL).scope();
        int first = 0;
        for (MappingNode.Entry entry :
                input.get(ExperimentKeys.OBSERVE).section().entries()) {
            Family family = IndexedName.declaring(entry.key(), scope.strata()).family();
            reader.readFamily(family, observations, first, scope.keepsArrays());
            first += scope.keepsArrays() ? 1 : family.size();
        }
        return reader.finish();
    }

    private void readFamily(Family family, List<Observation> observations, int first, boolean isArray) {
        Optional<Node> packed = keys.section(SERIES).find(family.name());
        if (packed.isEmpty()) {
            diagnostics.note("'" + family.name() + "' has no column in the data, so it is only drawn");
            return;
        }
        List<SeriesTable.Points> all =
                SeriesTable.unpack(packed.get().mapping("a packed table"), family.strata(), times.calendar());
        int[] stored = new int[all.size()];
        int[] listed = isArray ? family.listPositions() : new int[0];
        for (int element = 0; element < listed.length; element++) {
            stored[listed[element]] = element;
        }
        for (int position = 0; position < all.size(); position++) {
            int index = isArray ? first : first + position;
            Observation observation = observations.get(index);
            String name = family.names().get(position);
            int before = count;
            List<Double> kept = readRows(name, all.get(position), observation);
            if (kept.isEmpty()) {
                empty.add(() -> name);
            } else {
                series.add(new ObservedData.Series(
                        family, position, index, stored[position], observation.distribution(), kept, before));
            }
        }
    }

    /** Adds the observations of one series, and returns their times. */
    private List<Double> readRows(String name, SeriesTable.Points given, Observation observation) {
        boolean hasPeriods = observation.arguments().stream().anyMatch(a -> a.uses(VariableKind.INCIDENCE));
        SeriesTable.Points points = hasPeriods && keys.has("over") ? withPeriodStarts(name, given) : given;
        double[] at = DoubleStream.of(points.times()).map(this::snapped).toArray();
        List<Double> kept = new ArrayList<>();
        for (int row = 0; row < at.length; row++) {
            double time = at[row];
            double value = points.values()[row];
            double from = row > 0 && hasPeriods ? at[row - 1] : times.start();
            Supplier<String> where = () -> name + " at " + times.describe(time);
            if (time >= times.start() && time <= times.end()) {
                rowTimes.add(time);
            }
            if (value == GAP) {
                continue;
            }
            if (time < times.start() || from < times.start() || (hasPeriods && time == times.start())) {
                early.add(where);
            } else if (time > until) {
                withheld.add(where);
            } else if (time > times.end()) {
                late.add(where);
            } else {
                kept.add(time);
                values.add(checked(value, observation.distribution(), where));
                periodStarts.add(from);
                count++;
                if (hasPeriods && row == 0 && at.length > 1 && time - from > LONG_FIRST_PERIOD * (at[1] - time)) {
                    longFirstPeriods.add(where);
                }
            }
        }
        if (hasPeriods && !keys.has("over")) {
            findAbsentRows(name, at, kept);
        }
        return List.copyOf(kept);
    }

    private void findAbsentRows(String name, double[] all, List<Double> kept) {
        double[] at = DoubleStream.of(all)
                .filter(time -> time >= times.start() && time <= Math.min(until, times.end()))
                .toArray();
        RegularSpacing.longIntervals(at)
                .filter(row -> kept.contains(at[row]))
                .findFirst()
                .ifPresent(row -> absentRows.add(() -> name + " has no row between " + times.describe(at[row - 1])
                        + " and " + times.describe(at[row])));
    }

    /** Adds a gap wherever a row's period, whose length is {@code over}, begins after the row before it. */
    private SeriesTable.Points withPeriodStarts(String name, SeriesTable.Points points) {
        Node over = keys.require("over", "7");
        double length = NumberReader.positive(over, "'over'");
        DoubleStream.Builder at = DoubleStream.builder();
        DoubleStream.Builder counts = DoubleStream.builder();
        double previous = Double.NEGATIVE_INFINITY;
        for (int row = 0; row < points.times().length; row++) {
            double time = points.times()[row];
            if (points.values()[row] == GAP) {
                continue;
            }
            if (time - previous < length * (1 - PERIOD_TOLERANCE)) {
                throw over.invalid(
                        "the rows of " + name + " at " + times.describe(previous) + " and " + times.describe(time)
                                + " would overlap",
                        "give the time that one row covers, in the model's unit");
            }
            if (time - previous > length * (1 + PERIOD_TOLERANCE)) {
                at.add(time - length);
                counts.add(GAP);
            }
            at.add(time);
            counts.add(points.values()[row]);
            previous = time;
        }
        return new SeriesTable.Points(at.build().toArray(), counts.build().toArray());
    }

    /** A time that differs from the start, the end or an output time only by round-off is that time. */
    private double snapped(double time) {
        int after = Collections.binarySearch(times.outputs(), time);
        List<Double> near = new ArrayList<>(List.of(times.start(), times.end()));
        if (after < 0) {
            near.addAll(times.outputs()
                    .subList(Math.max(0, -after - 2), Math.min(times.outputs().size(), -after)));
        }
        for (double other : near) {
            if (Math.max(time, other) <= times.plusRoundOff(Math.min(time, other))) {
                return other;
            }
        }
        return time;
    }

    private double checked(double value, ObservationDistribution distribution, Supplier<String> where) {
        if (distribution.isCount() ? value < 0 : distribution == ObservationDistribution.LOGNORMAL && value <= 0) {
            throw keys.invalid(
                    where.get() + " is " + NumberText.exact(value) + ", which " + distribution.label() + " cannot give",
                    "correct it, write NA for a gap, or choose another distribution");
        }
        if (distribution.isCount() && value != Math.rint(value)) {
            rounded.add(() -> where.get() + " is " + NumberText.exact(value));
            return Math.rint(value);
        }
        return value;
    }

    private ObservedData finish() {
        if (count == 0) {
            throw keys.invalid(
                    "no observation lies within the run, from " + times.describe(times.start()) + " to "
                            + times.describe(times.end())
                            + late.describe("row")
                                    .or(() -> withheld.describe("row"))
                                    .or(() -> early.describe("row"))
                                    .map(row -> "; the data have " + row)
                                    .orElse(""),
                    "check 'start' and 'end' under 'time', and the unit of the data's times");
        }
        InvalidInputException.throwIfAbove(
                count, Limits.OBSERVATIONS, "observations", keys.span(), "choose fewer with 'where'");
        if (rounded.count > MAX_ROUNDED_SHARE * count) {
            throw keys.invalid(
                    rounded.describe("value").orElseThrow() + ", but the distribution is one of whole numbers",
                    "give counts and not rates, or choose normal or lognormal");
        }
        rounded.describe("value")
                .ifPresent(first -> diagnostics.warn(first + ", which is not a count and is rounded."));
        early.describe("row")
                .ifPresent(first -> diagnostics.note(
                        first + " is left out, because it lies before the run or counts from before it"));
        withheld.describe("row")
                .ifPresent(first ->
                        diagnostics.note(first + " is left out, because it lies after " + times.describe(until)));
        late.describe("row")
                .ifPresent(first ->
                        diagnostics.warn(first + " lies after the end of the run, and is left out of the likelihood."));
        empty.describe("group")
                .ifPresent(first -> diagnostics.warn(
                        "The data have no value within the run for " + first + ", so nothing is learned about it."));
        longFirstPeriods
                .describe("group")
                .ifPresent(first -> diagnostics.warn("The incidence of " + first
                        + " counts from the start of the run, which is longer ago than the time to its next row."
                        + " If it covers less, give that length as 'over' under 'data'."));
        absentRows
                .describe("group")
                .ifPresent(first -> diagnostics.warn(first
                        + ", although other rows are closer together. The incidence of the later row counts over all that time."
                        + " If it covers less, give that length as 'over' under 'data'."));
        double last = series.stream()
                .mapToDouble(own -> own.times().get(own.times().size() - 1))
                .max()
                .orElseThrow();
        return new ObservedData(
                List.copyOf(series),
                List.copyOf(rowTimes.headSet(last, true)),
                values.build().toArray(),
                periodStarts.build().toArray());
    }
}
