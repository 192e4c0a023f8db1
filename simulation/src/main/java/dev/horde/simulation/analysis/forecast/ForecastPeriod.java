package dev.horde.simulation.analysis.forecast;

import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.sweep.ForecastSettings;
import dev.horde.simulation.sweep.Overrides;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Sets a sweep's times, and the end of the data that it may use, for a forecast that is made on one date.
 *
 * @param targets the dates that a hub asks for, in ascending order. Without a hub there are none
 * @param horizonDays the length of one of the hub's horizons
 */
public record ForecastPeriod(LocalDate reference, List<LocalDate> targets, OptionalInt horizonDays) {
    private static final double ROUND_OFF_DAYS = 1e-6;

    /** Changes a sweep file as it was written. */
    public MappingNode applyTo(MappingNode written) {
        MappingNode time = written.section("time");
        SweepCalendar own = SweepCalendar.read(time)
                .orElseThrow(() -> time.invalid(
                        "a forecast for a date needs a calendar",
                        "start the sweep at a date, as in 'time: {start: " + reference.minusWeeks(12) + ", ...}'"));
        ForecastSettings settings = ForecastSettings.read(written.section("forecast"));
        LocalDate start = settings.history().isPresent()
                ? reference.minusDays(days(settings.history().getAsDouble(), own))
                : own.start();
        LocalDate known = reference.minusDays(days(settings.lag(), own));
        if (known.isBefore(start)) {
            throw time.require("start", "")
                    .invalid(
                            "the run starts on " + start + ", after the data that a forecast for " + reference
                                    + " may use",
                            "give an earlier start, or let it follow the reference date, as in 'forecast: {history: 84}'");
        }
        LocalDate end = end(written, settings, own);
        MappingNode changed = time.without(List.of("every", "at"))
                .with("start", start.toString())
                .with("end", end.toString())
                .with(
                        "at",
                        new SequenceNode(
                                outputs(start, end, stepDays(time, own))
                                        .<Node>map(date -> new ScalarNode(date.toString(), time.span()))
                                        .toList(),
                                time.span()));
        MappingNode timed = written.with("time", changed);
        return written.has("data")
                ? timed.with("data", Overrides.dataKeys(written).with("until", known.toString()))
                : timed;
    }

    private static long days(double length, SweepCalendar calendar) {
        return Math.round(length * calendar.unit().days());
    }

    /** A metric, such as the peak of a season, is taken up to the sweep's own end if that is later. */
    private LocalDate end(MappingNode written, ForecastSettings settings, SweepCalendar calendar) {
        Optional<LocalDate> wanted = Stream.concat(
                        targets.stream(),
                        settings.ahead().stream().mapToObj(ahead -> reference.plusDays(days(ahead, calendar))))
                .max(Comparator.naturalOrder());
        if (wanted.isPresent() && !written.has("metrics")) {
            return wanted.get();
        }
        Node given =
                written.section("time").require("end", reference.plusWeeks(4).toString());
        LocalDate own = calendar.dateAt(NumberReader.finite(calendar.attach(given), "end"));
        if (wanted.isEmpty() && !own.isAfter(reference)) {
            throw given.invalid(
                    "the run ends on " + own + ", which is not after the reference date",
                    "give a later end, or let it follow the reference date, as in 'forecast: {ahead: 28}'");
        }
        return wanted.filter(own::isBefore).orElse(own);
    }

    private long stepDays(MappingNode time, SweepCalendar calendar) {
        if (horizonDays.isPresent()) {
            return horizonDays.getAsInt();
        }
        List<Node> at = time.find("at").map(Node::items).orElse(List.of());
        if (!time.has("every") && at.size() > 1) {
            ToDoubleFunction<Node> timeOf = node -> NumberReader.finite(calendar.attach(node), "an output time");
            return Math.max(
                    1,
                    days(
                            timeOf.applyAsDouble(at.get(at.size() - 1)) - timeOf.applyAsDouble(at.get(at.size() - 2)),
                            calendar));
        }
        Node every = time.require("every", "7");
        double days = NumberReader.positive(every, "every") * calendar.unit().days();
        if (days < 0.5 || Math.abs(days - Math.rint(days)) > ROUND_OFF_DAYS) {
            throw every.invalid("the outputs of a forecast are a whole number of days apart", "write such an interval");
        }
        return Math.round(days);
    }

    /** The outputs are in step with the first target, or else with the reference date. */
    private Stream<LocalDate> outputs(LocalDate start, LocalDate end, long step) {
        LocalDate anchor = targets.isEmpty() ? reference : targets.get(0);
        LocalDate first = start.plusDays(Math.floorMod(ChronoUnit.DAYS.between(start, anchor), step));
        return Stream.iterate(first, date -> !date.isAfter(end), date -> date.plusDays(step));
    }
}
