package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.language.NumberReader;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;

/** The simulated time interval, the output times in ascending order, and the calendar if the sweep has one. */
public record TimeGrid(double start, double end, List<Double> outputs, Optional<SweepCalendar> calendar) {
    private static final LocalDate LAST_DATE = LocalDate.of(9999, 12, 31);
    private static final int DEFAULT_INTERVALS = 100;
    private static final double ROUND_OFF = 1e-14;

    /** The relative round-off error that accumulates when an interval is added about ten thousand times. */
    private static final double ACCUMULATED_ROUND_OFF = 1e-12;

    public double span() {
        return end - start;
    }

    /** Returns the latest time that differs from this one only by round-off, as 3 * 0.1 differs from 0.3. */
    public double plusRoundOff(double time) {
        return time + (ROUND_OFF * Math.abs(time) + ACCUMULATED_ROUND_OFF * (time - start));
    }

    public Expr plusRoundOff(Expr time) {
        return time.plus(time.abs().times(ROUND_OFF).plus(time.minus(start).times(ACCUMULATED_ROUND_OFF)));
    }

    public static TimeGrid read(Node node) {
        MappingNode time = node.mapping("keys such as {end: 30, every: 1}")
                .requireKnownKeys("time", List.of("start", "end", "every", "at", "unit"));
        Optional<SweepCalendar> calendar = SweepCalendar.read(time);
        BigDecimal start =
                time.find("start").map(n -> NumberReader.decimal(n, "start")).orElse(BigDecimal.ZERO);
        Node last = time.require("end", "30");
        BigDecimal end = NumberReader.decimal(last, "end");
        double span = end.doubleValue() - start.doubleValue();
        if (!(span > 0 && Double.isFinite(span))) {
            throw last.invalid(
                    "the end must come after the start, which is "
                            + calendar.map(c -> c.start().toString()).orElse(NumberText.exact(start.doubleValue())),
                    "give a later end");
        }
        if (calendar.isPresent() && span > calendar.get().timeOf(LAST_DATE)) {
            throw last.invalid("the run would end after the year 9999", "give an earlier end, or start at a number");
        }
        return new TimeGrid(
                start.doubleValue(),
                end.doubleValue(),
                readTimes(time, start, end)
                        .orElseGet(() -> NumberRanges.linear(start, end, DEFAULT_INTERVALS + 1).stream()
                                .distinct()
                                .toList()),
                calendar);
    }

    /** Describes a time for a message, with its date if the sweep has a calendar. */
    public String describe(double time) {
        String number = "t = " + NumberText.rounded(time, 10);
        return calendar.filter(c -> Math.abs(time) < c.timeOf(LAST_DATE))
                .map(c -> c.dateAt(time) + " (" + number + ")")
                .orElse(number);
    }

    /** Reads the times that {@code every} or {@code at} specifies, if either key is present. */
    public static Optional<List<Double>> readTimes(MappingNode time, BigDecimal start, BigDecimal end) {
        if (time.has("at") && time.has("every")) {
            throw time.require("at", "").invalid("'every' and 'at' both give the output times", "keep one of them");
        }
        return time.find("at")
                .map(at -> readListedTimes(at, start.doubleValue(), end.doubleValue()))
                .or(() -> time.find("every").map(every -> {
                    NumberReader.positive(every, "every");
                    return NumberRanges.stepped(
                            start,
                            end,
                            NumberReader.decimal(every, "every"),
                            Limits.OUTPUT_VALUES,
                            "output times",
                            every.span());
                }))
                .map(times -> times.stream().sorted().distinct().toList());
    }

    private static List<Double> readListedTimes(Node at, double start, double end) {
        if (at.items().isEmpty()) {
            throw at.unexpected("a list of times");
        }
        String wanted = "from " + NumberText.exact(start) + " to " + NumberText.exact(end);
        return at.items().stream()
                .map(item -> NumberReader.satisfying(item, "an output time", wanted, t -> t >= start && t <= end))
                .toList();
    }
}
