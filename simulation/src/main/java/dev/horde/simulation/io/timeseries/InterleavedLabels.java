package dev.horde.simulation.io.timeseries;

import dev.horde.simulation.io.CsvTable;
import dev.horde.simulation.io.ScalarNode;
import java.time.DayOfWeek;
import java.time.format.TextStyle;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Recognises the labels of several series that report at different times, so that their rows take turns. */
final class InterleavedLabels {
    private static final int MIN_ROWS_PER_LABEL = 3;

    /** Labels that come round with the calendar, or that only flag a row. */
    private static final Pattern NOT_A_SERIES = Pattern.compile(
            "week ?(day|end)|work(ing)? ?day|holiday|spring|summer|autumn|fall|winter|q[1-4]|true|false|yes|no"
                    + "|final|revised|provisional|preliminary|corrected|(in)?complete");

    private InterleavedLabels() {}

    /** The cells are in order of time. Labels that follow one another, as phases do, are not interleaved. */
    static boolean areIn(List<ScalarNode> cells) {
        List<String> texts = HeadedTable.texts(cells);
        Set<String> labels = Set.copyOf(texts);
        long changes = IntStream.range(1, texts.size())
                .filter(i -> !texts.get(i).equals(texts.get(i - 1)))
                .count();
        return texts.size() >= MIN_ROWS_PER_LABEL * labels.size()
                && changes >= 2L * labels.size() - 1
                && cells.stream().noneMatch(HeadedTable::isMissing)
                && !cells.stream().allMatch(CsvTable::isNumeric)
                && !labels.stream().allMatch(InterleavedLabels::isOfTheCalendar);
    }

    private static boolean isOfTheCalendar(String label) {
        String word = label.toLowerCase(Locale.ROOT).replace(".", "");
        return NOT_A_SERIES.matcher(word).matches()
                || CalendarText.part(CalendarField.MONTH, word).isPresent()
                || (word.length() >= 2 && weekdays().anyMatch(day -> day.startsWith(word)));
    }

    private static Stream<String> weekdays() {
        return DateParser.LANGUAGES.stream()
                .map(Locale::forLanguageTag)
                .flatMap(locale -> Stream.of(DayOfWeek.values())
                        .map(day -> day.getDisplayName(TextStyle.FULL, locale).toLowerCase(Locale.ROOT)));
    }
}
