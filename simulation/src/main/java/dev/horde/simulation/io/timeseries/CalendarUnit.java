package dev.horde.simulation.io.timeseries;

/** The calendar duration of one unit of model time. */
public enum CalendarUnit {
    DAY(1),
    WEEK(7);

    private final int days;

    CalendarUnit(int days) {
        this.days = days;
    }

    public int days() {
        return days;
    }
}
