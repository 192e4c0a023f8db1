package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * What a user has said about the times of a table. Whatever is absent is inferred.
 *
 * @param columns the heading of the column of times, a list of headings such as [year, week], or a mapping from
 *     the parts of a date to headings
 * @param zero the date, week, month or number that stands for time 0
 * @param calendar the calendar of the sweep, which places dates if the other options do not
 */
public record TimeOptions(
        Optional<Node> columns,
        Optional<ScalarNode> zero,
        Optional<CalendarUnit> unit,
        Optional<WeekNumbering> weeks,
        Optional<DateParser.Order> order,
        Optional<SweepCalendar> calendar) {
    /** Reads the keys {@code time}, {@code time_zero}, {@code unit} and {@code weeks}. */
    public static TimeOptions read(MappingNode keys) {
        Optional<Node> columns = keys.find("time");
        columns.ifPresent(TimeColumns::checkNames);
        Optional<ScalarNode> zero = keys.find("time_zero").map(date -> date.scalar("a date"));
        zero.filter(text -> TimeFormat.of(text, List.of(text)).orElse(TimeFormat.DATE) == TimeFormat.DATE)
                .ifPresent(DateParser::read);
        return new TimeOptions(
                columns,
                zero,
                keys.find("unit")
                        .map(word -> word.scalar("day, week, month or year").oneOf("a unit", CalendarUnit.values())),
                keys.find("weeks")
                        .map(word -> word.scalar("iso or mmwr"))
                        .map(word -> new ScalarNode(word.text().toLowerCase(Locale.ROOT), word.span())
                                .oneOf("a numbering of weeks", WeekNumbering.values())),
                Optional.empty(),
                Optional.empty());
    }

    /** Returns these options for a sweep that may have a calendar. Throws if they contradict it. */
    public TimeOptions on(Optional<SweepCalendar> given, Span span) {
        if (given.isPresent()
                && zero.isPresent()
                && !zero.get().text().equals(given.get().start().toString())) {
            throw zero.get()
                    .invalid("the sweep's calendar has time 0 on " + given.get().start(), "leave out 'time_zero'");
        }
        if (given.isPresent()
                && unit.isPresent()
                && !unit.get().label().equals(given.get().unit().label())) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    span,
                    "the sweep's calendar counts in " + given.get().unit().label() + "s",
                    "leave out 'unit' under 'fit'");
        }
        return new TimeOptions(columns, zero, unit, weeks, order, given);
    }

    /** Returns the options for a table that has dates, which the sweep's calendar places if there is one. */
    TimeOptions forDates(Span span) {
        return calendar.map(given -> new TimeOptions(
                        columns,
                        Optional.of(new ScalarNode(given.start().toString(), span)),
                        Optional.of(CalendarUnit.valueOf(given.unit().name())),
                        weeks,
                        order,
                        calendar))
                .orElse(this);
    }

    public TimeOptions withOrder(Optional<DateParser.Order> given) {
        return new TimeOptions(columns, zero, unit, weeks, given, calendar);
    }

    /** Whether these options cannot be met by taking the numbers of a field as they are. */
    boolean needsCalendarFor(CalendarField field) {
        return zero.isPresent()
                || weeks.isPresent()
                || unit.filter(given -> !given.label().equals(field.label())).isPresent();
    }
}
