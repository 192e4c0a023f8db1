package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SweepCalendar;
import java.util.Set;

/** Checks the heading of a column of observation times against the way in which those times are used. */
public final class TimeHeadings {
    private static final Set<String> START_WORDS = Set.of("start", "starting", "begin", "beginning", "commencing");

    private TimeHeadings() {}

    /** Refuses numbers whose heading names another unit than the calendar's, since they would be taken in that. */
    public static void requireUnit(ScalarNode heading, SweepCalendar calendar) {
        CalendarField.of(heading.text())
                .filter(field -> field != CalendarField.TIME
                        && !field.label().equals(calendar.unit().label()))
                .ifPresent(field -> {
                    throw heading.invalid(
                            "the column " + heading.describe() + " counts " + field.label()
                                    + "s, but the model's time is in "
                                    + calendar.unit().label() + "s",
                            "add a column with the date on which each row's period ends");
                });
    }

    /** Whether the heading says that its dates begin their periods. */
    public static boolean namesAStart(String heading) {
        return CalendarField.words(heading).stream().anyMatch(START_WORDS::contains);
    }
}
