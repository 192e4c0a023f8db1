package dev.horde.simulation.io.timeseries;

import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** The calendar duration of one unit of model time. */
public enum CalendarUnit {
    DAY(1),
    WEEK(7),
    /** A calendar month, whatever its length. */
    MONTH(365.25 / 12),
    YEAR(365.25);

    private final double days;

    CalendarUnit(double days) {
        this.days = days;
    }

    /** The average length in days. */
    public double days() {
        return days;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Returns the time from the start of one day to the start of another. */
    double between(LocalDate from, LocalDate to) {
        return this == MONTH
                ? (double) ChronoUnit.MONTHS.between(YearMonth.from(from), YearMonth.from(to))
                        + (partOfMonth(to) - partOfMonth(from))
                : (double) ChronoUnit.DAYS.between(from, to) / days;
    }

    /** Returns the date that is nearest to some time after another date. */
    LocalDate after(LocalDate date, double time) {
        return this == MONTH && time == Math.rint(time)
                ? date.plusMonths(Math.round(time))
                : date.plusDays(Math.round(time * days));
    }

    private static double partOfMonth(LocalDate date) {
        return (date.getDayOfMonth() - 1.0) / date.lengthOfMonth();
    }
}
