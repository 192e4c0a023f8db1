package dev.horde.simulation.io.timeseries;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.time.temporal.WeekFields;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** A way to number the weeks of a year. In both, week 1 is the first week that has four days in the new year. */
public enum WeekNumbering {
    /** The weeks of ISO 8601, which start on Monday. */
    ISO(DayOfWeek.MONDAY, "ISO weeks, which start on Monday"),
    /** The weeks of the CDC's Morbidity and Mortality Weekly Report, which start on Sunday. */
    MMWR(DayOfWeek.SUNDAY, "US (MMWR) weeks, which start on Sunday");

    /** A week's number in its year. */
    record Week(int year, int number) {}

    /** A numbering, and the reason for it as the end of a sentence. */
    record Choice(WeekNumbering numbering, String reason) {}

    private static final Pattern ISO_HEADING = Pattern.compile("iso ?(week|year)");
    private static final Pattern MMWR_HEADING =
            Pattern.compile("mmwr|ilitotal|weighted ili|region type|epi ?week|semana epi");

    private final WeekFields fields;
    private final String description;

    WeekNumbering(DayOfWeek firstDay, String description) {
        fields = WeekFields.of(firstDay, 4);
        this.description = description;
    }

    String description() {
        return description;
    }

    WeekNumbering other() {
        return this == ISO ? MMWR : ISO;
    }

    int weeksIn(int year) {
        return (int) ChronoUnit.WEEKS.between(firstWeek(year), firstWeek(year + 1));
    }

    /** Returns the first day of a week, or nothing if its year has no such week. */
    Optional<LocalDate> start(Week week) {
        return week.number >= 1 && week.number <= weeksIn(week.year)
                ? Optional.of(firstWeek(week.year).plusWeeks(week.number - 1L))
                : Optional.empty();
    }

    private LocalDate firstWeek(int year) {
        return LocalDate.of(year, 1, 4).with(fields.dayOfWeek(), 1);
    }

    /**
     * Infers the numbering of some weeks. A week 53 proves it in a year where only one numbering has that week. Weaker
     * evidence is a step from week 52 to week 1 in such a year, and then the table's headings.
     */
    static Choice infer(Set<Week> weeks, String headings) {
        List<Integer> tellingYears = weeks.stream()
                .map(Week::year)
                .distinct()
                .sorted()
                .filter(year -> ISO.weeksIn(year) != MMWR.weeksIn(year))
                .toList();
        for (int year : tellingYears) {
            if (weeks.contains(new Week(year, 53))) {
                return new Choice(ISO.weeksIn(year) == 53 ? ISO : MMWR, "since " + year + " has a week 53");
            }
        }
        for (int year : tellingYears) {
            if (weeks.contains(new Week(year, 52)) && weeks.contains(new Week(year + 1, 1))) {
                return new Choice(ISO.weeksIn(year) == 52 ? ISO : MMWR, "since " + year + " has no week 53");
            }
        }
        String words = String.join(" ", CalendarField.words(headings));
        if (ISO_HEADING.matcher(words).find()) {
            return new Choice(ISO, "as the headings suggest");
        }
        return MMWR_HEADING.matcher(words).find()
                ? new Choice(MMWR, "as the headings suggest")
                : new Choice(ISO, "by default");
    }
}
