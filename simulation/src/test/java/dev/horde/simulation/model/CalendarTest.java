package dev.horde.simulation.model;

import static dev.horde.simulation.SweepFixture.invalidInput;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CalendarTest {
    private static final String CLOCK =
            "model: {compartments: {X: 0}, parameters: {closing: 2026-11-11}, equations: {X: t >= closing}}\n";

    @Test
    void aDateStandsWhereverATimeMay() {
        SweepFixture run = SweepFixture.of("""
                model:
                  compartments: {X: 0, Y: 0}
                  parameters: {closing: 2026-11-11}
                  equations: {X: t >= closing}
                  events: [{at: 2026-11-05, set: {Y: t + (2027-01-01 - 2026-12-01)}}]
                time: {start: 2026-11-01, end: 2026-12-01, at: [2026-11-21, 30]}
                sweep: {closing: {from: 2026-11-11, to: 2026-11-18, step: 7}}
                """);
        assertThat(run.mean("X", 20)).isCloseTo(10, within(1e-9));
        assertThat(run.inScenario(1).mean("X", 30)).isCloseTo(13, within(1e-9));
        assertThat(run.mean("Y", 30)).isEqualTo(4 + 31);
    }

    @ParameterizedTest
    @CsvSource({"day, 1", "week, 7", "year, 365.25"})
    void timeCountsInTheUnit(String unit, double days) {
        SweepFixture run = SweepFixture.of(CLOCK + "time: {start: 2026-11-01, end: 2028-03-01, unit: " + unit + "}");
        assertThat(run.mean("X", 486 / days)).isCloseTo(476 / days, within(1e-9));
    }

    @Property(tries = 200, seed = "1")
    void theTimeOfADateLiesInThatDate(
            @ForAll @IntRange(min = -50_000, max = 50_000) int day, @ForAll SweepCalendar.Unit unit) {
        SweepCalendar calendar = new SweepCalendar(LocalDate.of(2026, 11, 1), unit);
        LocalDate date = calendar.start().plusDays(day);
        assertThat(calendar.dateAt(calendar.timeOf(date))).isEqualTo(date);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{end: 30} | the sweep has no calendar",
                "{start: 2026-11-01, end: 2027-02-30} | is not a day of the calendar",
                "{start: 2026-11-01, end: 01/12/2026} | year-month-day",
                "{start: 2026-11-01, end: 2026-12} | year-month-day",
                "{start: 2026-11-01, end: 2026-10-01} | after the start, which is 2026-11-01",
                "{start: 2026-11-01, end: 9, unit: month} | is not a unit of time",
                "{end: 30, unit: week} | does not start at a date"
            })
    void refusesWhatIsNoTimeOfTheCalendar(String time, String message) {
        assertThat(invalidInput(CLOCK + "time: " + time)).hasMessageContaining(message);
    }

    private static List<String> warningsOfTable(Path folder, String form, String cell) throws IOException {
        Files.writeString(folder.resolve("t.csv"), form.equals("design") ? "day\n" + cell : "town,day\n1," + cell);
        Files.writeString(
                folder.resolve("sweep.yaml"),
                "time: {start: 2026-11-01, end: 1}\n"
                        + (form.equals("design")
                                ? "design: {rows: t.csv}\nmodel: {compartments: {X: day}, parameters: {day: 0}}"
                                : "model: {strata: {town: 1}, compartments: {X: 'day[1]'}, parameters: {'day[town]': "
                                        + form + "}}"));
        return SweepReader.read(folder.resolve("sweep.yaml"), Overrides.NONE).warnings();
    }

    @ParameterizedTest
    @ValueSource(strings = {"design", "t.csv", "{file: t.csv, by: town, value: day}"})
    void datesInOtherFormsArePointedOut(String form, @TempDir Path folder) throws IOException {
        for (String number : List.of("20261115", "46341")) {
            assertThat(warningsOfTable(folder, form, number))
                    .singleElement()
                    .asString()
                    .contains(number + " are taken as plain numbers");
        }
        assertThat(warningsOfTable(folder, form, "20261315")).isEmpty();
        assertThatThrownBy(() -> warningsOfTable(folder, form, "15/11/2026"))
                .hasMessageContaining("write each date like");
    }

    @Test
    void tablesMayHoldDatesAsValues(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("rows.csv"), "closing\n2026-11-11\n2026-11-21\n");
        Files.writeString(folder.resolve("towns.csv"), "town,opening\n1,2026-11-04\n");
        Files.writeString(folder.resolve("sweep.yaml"), """
          model:
            strata: {town: 1}
            compartments: {X: "closing - opening[1]"}
            parameters: {closing: 0, "opening[town]": {file: towns.csv, by: town, value: opening}}
          time: {start: 2026-11-01, end: 1}
          design: {rows: rows.csv}
          """);
        assertThat(SweepFixture.of(SweepReader.read(folder.resolve("sweep.yaml"), Overrides.NONE), 1)
                        .inScenario(1)
                        .mean("X", 1))
                .isEqualTo(17);
    }
}
