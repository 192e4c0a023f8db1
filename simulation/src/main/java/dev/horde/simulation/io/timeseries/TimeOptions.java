package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * What a user has said about the times of a table. Whatever is absent is inferred.
 *
 * @param columns the heading of the column of times, a list of headings such as [year, week], or a mapping from
 *     the parts of a date to headings
 * @param zero the date, week, month or number that stands for time 0
 */
public record TimeOptions(
        Optional<Node> columns,
        Optional<ScalarNode> zero,
        Optional<CalendarUnit> unit,
        Optional<WeekNumbering> weeks,
        Optional<DateParser.Order> order) {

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
                Optional.empty());
    }

    public TimeOptions withOrder(Optional<DateParser.Order> given) {
        return new TimeOptions(columns, zero, unit, weeks, given);
    }

    /** Whether these options cannot be met by taking the numbers of a field as they are. */
    boolean needsCalendarFor(CalendarField field) {
        return zero.isPresent()
                || weeks.isPresent()
                || unit.filter(given -> !given.label().equals(field.label())).isPresent();
    }
}
