package dev.horde.simulation.io.timeseries;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The dates of a column that may give the first day of each row's period, as "week commencing" does. */
final class PeriodStarts {
    private static final String START =
            "(?:start(?:s|ing)?|begin(?:n|s|ning)?|commenc(?:es?|ing)|wc|from|von|anfang|debut|inicio|inizio)";
    private static final String END = "(?:end(?:e|s|ed|ing)?|stop|to|until|through|bis|fin|fine|fim)";
    private static final String FILLER = "(?:date|datum|fecha|data|day|time|week|wk|wochen?|semaine|semana|month"
            + "|monats?|period|interval|report(?:ing)?|epi|iso|mmwr|of|on|the|de"
            + "|(?:mon|tues|wednes|thurs|fri|satur|sun)day|mon|sat|sun){0,6}";
    private static final Pattern PLAIN_START = Pattern.compile(FILLER + "(?:" + START + "|firstday)" + FILLER);
    private static final Pattern PLAIN_END = Pattern.compile(FILLER + "(?:" + END + "|lastday)" + FILLER);

    private final NavigableSet<LocalDate> dates;
    private final String heading;
    private final List<Long> gaps;

    PeriodStarts(Collection<LocalDate> all, String heading) {
        dates = new TreeSet<>(all);
        this.heading = heading;
        List<LocalDate> sorted = List.copyOf(dates);
        gaps = IntStream.range(1, sorted.size())
                .mapToObj(i -> ChronoUnit.DAYS.between(sorted.get(i - 1), sorted.get(i)))
                .toList();
    }

    /** Whether a heading says that its times start a period, and says nothing else. "Symptom start" does not. */
    static boolean isPlainStart(String heading) {
        return PLAIN_START
                .matcher(String.join("", CalendarField.words(heading)))
                .matches();
    }

    /** Returns the column of ends that goes with a column of starts, as "sample end" does with "sample start". */
    static Optional<Integer> endColumn(HeadedTable table, int column) {
        String start = table.header().get(column).text();
        String subject = without(START, start);
        return IntStream.range(0, table.header().size())
                .boxed()
                .filter(other -> {
                    String end = table.header().get(other).text();
                    return other != column
                            && ((isPlainStart(start) && isPlainEnd(end))
                                    || (mentions(START, start)
                                            && mentions(END, end)
                                            && without(END, end).equals(subject)));
                })
                .findFirst();
    }

    static boolean isPlainEnd(String heading) {
        return PLAIN_END.matcher(String.join("", CalendarField.words(heading))).matches();
    }

    private static boolean mentions(String word, String heading) {
        return CalendarField.words(heading).stream().anyMatch(own -> own.matches(word));
    }

    private static String without(String word, String heading) {
        return String.join(
                " ",
                CalendarField.words(heading).stream()
                        .filter(own -> !own.matches(word))
                        .toList());
    }

    /** Whether the date is the start of the period after the one that starts at {@code start}. */
    boolean isNext(LocalDate start, LocalDate date) {
        return date.equals(dates.higher(start));
    }

    /** Returns the day after a period that has no end in the table. */
    LocalDate after(LocalDate start) {
        if (areMonths()) {
            return start.plusMonths(1);
        }
        return areWeeks()
                ? start.plusWeeks(1)
                : Objects.requireNonNullElse(
                        dates.higher(start), start.plusDays(gaps.isEmpty() ? 1 : gaps.get(gaps.size() - 1)));
    }

    /** Says how {@link #after} finds the ends. */
    String describeLength() {
        return areMonths() ? "a month" : areWeeks() ? "a week" : gaps.isEmpty() ? "a day" : "until the next row";
    }

    /** Whether a missing row would go unnoticed, and lengthen the period before it. */
    boolean areUneven() {
        return !areMonths() && !areWeeks() && gaps.stream().distinct().count() > 1;
    }

    /**
     * Whether the dates are the first days of months, or of the weeks that one of the headings speaks of. Weeks matter
     * only with a given time 0, since otherwise the model starts with the first of them wherever it lies.
     */
    boolean lookLikeStarts(List<String> headings, boolean hasTimeZero) {
        boolean startWeeks = hasTimeZero
                && dates.stream()
                        .allMatch(date ->
                                date.getDayOfWeek() == DayOfWeek.MONDAY || date.getDayOfWeek() == DayOfWeek.SUNDAY)
                && gaps.contains(7L)
                && headings.stream().anyMatch(CalendarField.WEEK::isMentionedIn);
        return (startWeeks || areMonths()) && !mentions(END, heading) && !isPlainEnd(heading);
    }

    /** Whether the heading speaks of a start among other words, and the rows are more than a day apart. */
    boolean mayBeStarts() {
        return mentions(START + "|first", heading) && !mentions(END, heading) && !gaps.isEmpty() && !gaps.contains(1L);
    }

    private boolean areWeeks() {
        return CalendarField.WEEK.isMentionedIn(heading) && (gaps.isEmpty() || gaps.contains(7L));
    }

    private boolean areMonths() {
        return dates.stream().allMatch(date -> date.getDayOfMonth() == 1)
                && (gaps.isEmpty()
                        ? CalendarField.MONTH.isMentionedIn(heading)
                        : gaps.stream().anyMatch(gap -> gap <= 31));
    }
}
