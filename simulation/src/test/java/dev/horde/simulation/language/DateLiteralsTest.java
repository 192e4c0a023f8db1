package dev.horde.simulation.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.SweepFixture;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that without a calendar a date is refused wherever a number may stand, and that arithmetic is not. */
class DateLiteralsTest {
    private static final String MODEL = "model: {compartments: {X: 1}, parameters: {a: 1}%s}\n";

    private static void assertRefused(String yaml, String date) {
        assertThat(SweepFixture.invalidInput(yaml)).hasMessageContaining("'" + date + "' looks like a date");
    }

    @Property(tries = 60, seed = "3")
    void anyDateIsRefusedInTheUsualForms(@ForAll @IntRange(min = -25_000, max = 40_000) int epochDay) {
        for (String form :
                List.of("uuuu-MM-dd", "uuuu-M-d", "uuuu/MM/dd", "dd.MM.uuuu", "M/d/uuuu", "d-M-uuuu", "MM/dd/uuuu")) {
            String date = LocalDate.ofEpochDay(epochDay).format(DateTimeFormatter.ofPattern(form));
            assertRefused(MODEL.formatted(", events: [{at: " + date + ", set: {X: 0}}]") + "time: {end: 9}", date);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time: {end: DATE}",
                "time: {end: 9999, at: [DATE]}",
                "time: {end: 9}\nset: {a: DATE}",
                "time: {end: 9}\nsweep: {a: [1, 'DATE']}",
                "time: {end: 9}\noutputs: ['if(t>DATE,1,0)']",
                "time: {end: 9}\noutputs: ['pulse(DATET12:00, 1)']",
                "time: {end: 9}\nuncertain: {a: 'normal(DATE, 3)'}"
            })
    void aDateIsRefusedEverywhere(String keys) {
        assertRefused(MODEL.formatted("") + keys.replace("DATE", "2020-03-23"), "2020-03-23");
    }

    @ParameterizedTest
    @ValueSource(strings = {"03/2020", "2020/03", "2020-03", "23/03", "03-23", "3/04/20", "1665-06-07", "2020-W40"})
    void aLeadingZeroOrAWeekShowsThatItIsADate(String date) {
        assertRefused(MODEL.formatted("") + "time: {end: 9}\nset: {a: " + date + "}", date);
    }

    @ParameterizedTest
    @CsvSource({
        "2020 - 03 - 23, 1994",
        "2000-10, 1990",
        "1000-1-1, 998",
        "2000-10-100, 1890",
        "12/4/30, 0.1",
        "1000-10-10, 980",
        "2000-50-30, 1920",
        "30/20/2000, 0.00075",
        "2000-10-0.5, 1989.5",
        "10/5/2000.5, 0.00099975"
    })
    void arithmeticIsNot(String text, double value) {
        assertThat(SweepFixture.of(MODEL.formatted("") + "time: {end: 1}\nmetrics: {m: " + text + "}")
                        .metric("m"))
                .isCloseTo(value, withinPercentage(1e-3));
    }
}
