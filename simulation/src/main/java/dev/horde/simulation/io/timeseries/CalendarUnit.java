package dev.horde.simulation.io.timeseries;

/** What one unit of a model's time is on the calendar. */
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
