package dev.horde.simulation.io;

import dev.horde.simulation.diagnostics.InvalidInputException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A sweep's calendar, which converts between dates and the model's time. Time 0 is the beginning of the start date. */
public record SweepCalendar(LocalDate start, Unit unit) {
    /** The length of one unit of the model's time. */
    public enum Unit {
        DAY(1),
        WEEK(7),
        YEAR(365.25);

        private final double days;

        Unit(double days) {
            this.days = days;
        }

        public double days() {
            return days;
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The form of an ISO date. It must not run on into a number or a time of day. */
    public static final Pattern ISO_DATE = Pattern.compile("(\\d{4})[-−–](\\d\\d)[-−–](\\d\\d)(?![\\dT]|\\.\\d)");

    /** A time that is less than this many days before midnight is taken to be midnight with round-off. */
    private static final double ROUND_OFF_DAYS = 1e-6;

    /** Reads the calendar of a sweep's key {@code time}, which has one if it starts at a date. */
    public static Optional<SweepCalendar> read(MappingNode time) {
        Optional<LocalDate> start =
                time.find("start").flatMap(node -> node instanceof ScalarNode text ? isoDate(text) : Optional.empty());
        Optional<Node> unit = time.find("unit");
        if (start.isEmpty() && unit.isPresent()) {
            throw unit.get()
                    .invalid(
                            "'unit' belongs to a calendar, and the sweep does not start at a date",
                            "write the start like 'start: 2026-11-01', or leave out 'unit'");
        }
        return start.map(date -> new SweepCalendar(
                date,
                unit.map(word -> word.scalar("day, week or year").oneOf("a unit of time", Unit.values()))
                        .orElse(Unit.DAY)));
    }

    /** Returns the date if the whole text has the form of an ISO date. Throws if there is no such day. */
    public static Optional<LocalDate> isoDate(ScalarNode text) {
        Matcher parts = ISO_DATE.matcher(text.text());
        if (!parts.matches()) {
            return Optional.empty();
        }
        try {
            return Optional.of(LocalDate.of(
                    Integer.parseInt(parts.group(1)),
                    Integer.parseInt(parts.group(2)),
                    Integer.parseInt(parts.group(3))));
        } catch (DateTimeException noSuchDay) {
            throw text.invalid(
                    text.describe() + " is not a day of the calendar", "write year-month-day, like 2026-11-01");
        }
    }

    /** Returns advice for a table's cell that should be a number, if it looks like a date. */
    public static Optional<String> hintForDate(ScalarNode cell) {
        return cell.text().matches("\\d{1,4}([-/.])\\w{1,3}\\1\\d{1,4}")
                ? Optional.of(
                        "write each date like 2026-11-01, in a design or a long table, and start the sweep at a date")
                : Optional.empty();
    }

    /** Returns the file with its calendar attached to each scalar that may hold a date, if it has a calendar. */
    public static MappingNode attachTo(MappingNode file) {
        try {
            return read(file.section("time"))
                    .map(calendar -> (MappingNode) calendar.attach(file))
                    .orElse(file);
        } catch (InvalidInputException reportedWhenTheTimesAreRead) {
            return file;
        }
    }

    public Node attach(Node node) {
        if (node instanceof MappingNode mapping) {
            return mapping.has(PackedText.KEY) ? node : mapping.mapValues(entry -> attach(entry.value()));
        }
        if (node instanceof SequenceNode list) {
            return new SequenceNode(list.items().stream().map(this::attach).toList(), list.span());
        }
        return new ScalarNode(((ScalarNode) node).text(), node.span(), this);
    }

    /** The time at which a day begins. */
    public double timeOf(LocalDate date) {
        return timeOfEpochDay((double) date.toEpochDay());
    }

    /** The same for a number of days since 1970-01-01. */
    public double timeOfEpochDay(double day) {
        return (day - start.toEpochDay()) / unit.days;
    }

    /** The day in which a time lies. */
    public LocalDate dateAt(double time) {
        return start.plusDays((long) Math.floor(time * unit.days + ROUND_OFF_DAYS));
    }
}
