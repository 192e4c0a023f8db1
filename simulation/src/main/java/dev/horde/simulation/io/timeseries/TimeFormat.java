package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.ScalarNode;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** The way in which a single column writes its times. */
enum TimeFormat {
    NUMBER,
    DATE,
    /** A week with its year. */
    WEEK,
    /** A month with its year. */
    MONTH;

    /** How many cells are tried, so that a column is still recognised if its first cell is faulty. */
    private static final int CELLS_TRIED = 3;

    private static final int MAX_MONTHS_APART = 6;

    /** Recognises the format from the first cells. The heading and the other cells decide what 2024-10 stands for. */
    static Optional<TimeFormat> of(ScalarNode heading, List<ScalarNode> cells) {
        return cells.stream()
                .limit(CELLS_TRIED)
                .flatMap(cell -> of(heading, cell, cells).stream())
                .findFirst();
    }

    private static Optional<TimeFormat> of(ScalarNode heading, ScalarNode first, List<ScalarNode> cells) {
        String text = first.text();
        boolean saysWeek = CalendarField.WEEK.isMentionedIn(heading.text());
        boolean saysMonth = CalendarField.MONTH.isMentionedIn(heading.text());
        if (CalendarText.markedWeek(text).isPresent()) {
            return Optional.of(WEEK);
        }
        if (CalendarText.markedMonth(text).isPresent()
                || (CalendarText.shortMonth(text).isPresent() && (saysMonth || changeByMonth(cells)))) {
            return Optional.of(MONTH);
        }
        if (CalendarText.yearAndNumber(text, saysWeek || saysMonth).isPresent()) {
            boolean pastDecember = cells.stream()
                    .flatMap(cell -> CalendarText.yearAndNumber(cell.text(), false).stream())
                    .anyMatch(week -> week.number() > 12);
            return Optional.of(saysWeek || (pastDecember && !saysMonth) ? WEEK : MONTH);
        }
        boolean saysDate = heading.text().toLowerCase(Locale.ROOT).matches("(?s).*(date|datum|fecha).*|dat[ao]");
        if (CsvTable.isNumeric(first)
                && !(saysDate && text.matches("\\d{5}|\\d{8}"))
                && !text.matches("\\d+\\. ?\\d+\\. ?\\d+\\.?")) {
            return Optional.of(NUMBER);
        }
        if (DateParser.isDate(text)) {
            return Optional.of(DATE);
        }
        return CalendarField.of(heading.text())
                .flatMap(field -> CalendarText.part(field, text))
                .map(number -> NUMBER);
    }

    /** Whether cells such as Sep-23 lie close together as months. Days without a year would lie years apart. */
    private static boolean changeByMonth(List<ScalarNode> cells) {
        List<YearMonth> months = cells.stream()
                .flatMap(cell -> CalendarText.shortMonth(cell.text()).stream())
                .distinct()
                .sorted()
                .toList();
        return months.size() > 2
                && IntStream.range(1, months.size())
                        .allMatch(i -> ChronoUnit.MONTHS.between(months.get(i - 1), months.get(i)) <= MAX_MONTHS_APART);
    }
}
