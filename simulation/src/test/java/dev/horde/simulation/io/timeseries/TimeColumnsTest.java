package dev.horde.simulation.io.timeseries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.diagnostics.InvalidInputException;
import java.time.LocalDate;
import java.time.temporal.IsoFields;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks which columns are taken as the time, and how weeks, months and parts of dates are read. */
class TimeColumnsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        unit: week | A TITLE~REGION,YEAR,WEEK,y~US,2017,52,1~US,2018,1,2         | 0=1 1=2      | 'YEAR' and 'WEEK': 2017 week 52 to 2018 week 1, which is t = 0 to 1 in weeks
        ``         | week,year,y~1,2021,3~53,2020,2~52,2020,1                    | 0=1 7=2 14=3 | in days
        unit: week | Meldejahr;MW;y~2020;52;1~2021;1;2                           | 0=1 2=2      | ISO weeks
        unit: week | Année;Semaine;y~2015;53;1~2016;1;2                          | 0=1 1=2      | ISO weeks, which start on Monday, since 2015 has a week 53
        unit: week | año,semana,y~2014,53,1~2015,1,2                             | 0=1 1=2      | US (MMWR) weeks, which start on Sunday, since 2014 has a week 53
        unit: week | year,week,y~2015,52,1~2016,1,2                              | 0=1 1=2      | since 2015 has no week 53
        unit: week | MMWR Year,MMWR Week,y~2014,51,1~2015,1,2                    | 0=1 3=2      | as the headings suggest
        unit: week, weeks: iso | year,week,y~2015,52,1~2016,1,2                  | 0=1 2=2      | as 'weeks' says
        unit: week | year,week,y~2019,52,1~2019,53,~2020,1,2~Source: us          | 0=1 1=2      | 'weeks: mmwr' changes this
        time_zero: 2024-09-29              | year,week,y~2024,40,1               | 1=1          | Monday
        time_zero: 2024-09-29, weeks: mmwr | year,week,y~2024,40,1               | 0=1          | Sunday
        time_zero: 2024-W39   | period,y~2024-W40,1~2024W41,2                    | 7=1 14=2     | 'period'
        time_zero: 2024-09-30 | when,y~2024-W40-3,1~2024W411,2                   | 2=1 7=2      | 2024-W40-3 to
        unit: week | country,year_week,y~AT,2020-53,1~AT,2021-01,2               | 0=1 1=2      | 'year_week'
        unit: week | epiweek,y~201453,1~201501,2                                 | 0=1 1=2      | MMWR
        unit: week | week,y~202452.0,1~202501.0,2                                | 0=1 1=2      | in weeks
        unit: week | Kalenderwoche;y~KW 52/2021;1~KW 1/2022;2                    | 0=1 1=2      | in weeks
        unit: week | year week y~2.021e+03 5.2e+01 1~2.022e+03 1.0e+00 2         | 0=1 1=2      | 'year' and 'week'
        unit: week | date,y~2021-52,1~2022-01,2                                  | 0=1 1=2      | ISO
        unit: week, time: [W, J], weeks: iso | J,W,y~2021,52,1~2022,1,2          | 0=1 1=2      | 'J' and 'W'
        unit: week, time: {year: a, week: b} | a,b,y~2021,52,1~2022,1,2          | 0=1 1=2      | 'a' and 'b'
        unit: week | year,week,y~2024,5,1~2024,6,2                               | 5=1 6=2      | the column 'week'
        unit: day  | year,week,week_start,y~2024,2,2024-01-08,1~2024,3,2024-01-15,2 | 0=1 7=2 | ISO
        unit: week | week,week_start,y~2,2024-01-08,1~3,2024-01-15,2             | 2=1 3=2      | the column 'week'
        time: week | year,week,y~2024,5,1~2024,6,2                               | 5=1 6=2      | the column 'week'
        unit: day  | year,week,y~2024,5,1~2024,6,2                               | 0=1 7=2      | 'year' and 'week'
        unit: day  | year,month,day,y~2024,3,5,1~2024,3,6,2                      | 5=1 6=2      | the column 'day'
        unit: month | year,month,y~2019,Dec,1~2020,Jan,2~2020,Mar,3              | 0=1 1=2 3=3  | calendar month
        ``         | month,y~2020-01,1~2020-02,2~2020-03,3                       | 0=1 31=2 60=3 | calendar month
        unit: month | month,y~Dec-23,1~Jan-24,2                                  | 0=1 1=2      | calendar month
        time_zero: 2023-11-01 | date,y~Nov-23,1~Dec-23,2~Jan-24,3                | 0=1 30=2 61=3 | calendar month
        unit: month | x,y~Dec 2019,1~Feb 2020,2                                  | 0=1 2=2      | in months
        unit: year | date,y~2020-01-01,1~2024-01-01,2                            | 0=1 4=2      | in years
        ``         | dateRep,day,month,year,y~01/03/2020,1,3,2020,2~28/02/2020,28,2,2020,1 | 0=1 2=2 | 'year', 'month' and 'day'
        ``         | day,month,year,y~1,3,2020,2~28,2,2020,1                     | 0=1 2=2      | 'year', 'month' and 'day'
        ``         | year,day,y~2020,366,1~2021,1,2                              | 0=1 1=2      | 'year' and 'day'
        ``         | year,month,epiweek,date,y~2021,1,53,2021-01-03,1~2021,1,1,2021-01-04,2 | 0=1 1=2 | 'date'
        ``         | Land,Meldedatum,y~BY,2020-03-01,1~BY,2020-03-03,2           | 0=1 2=2      | 'Meldedatum'
        ``         | week,reported,y~9,2020-02-29,1~9,2020-03-01,2               | 0=1 1=2      | 'reported'
        ``         | week,week_ending,y~52,2022-01-01,1~1,2022-01-08,2           | 0=1 7=2      | 'week_ending'
        ``         | "","Tag","y"~"1",0,1~"2",7,2                                | 0=1 7=2      | 'Tag'
        ``         | ,y~2020-03-01,1~2020-03-03,2                                | 0=1 2=2      | column 1
        time_zero: 1960 | year,y~1960,1~1962,2                                   | 0=1 2=2      | 1960 to 1962, which is t = 0 to 2
        """)
    void theTimeIsFoundAndDescribed(String keys, String text, String observations, String said) {
        TableFixture fixture = TableFixture.read(keys, text);
        assertThat(fixture.observations()).isEqualTo(observations);
        assertThat(fixture.said()).contains(said);
        assertThat(fixture.table().warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        week,y~3,1~4,2                              | 3=1 4=2
        week,y~52,NA~1,1~2,2                        | 1=1 2=2
        year,week,y~2019,13,1~2020,14,2             | 13=1 14=2
        year,week,y~2019,1,1~2019,2,2~2020,60,3     | 1=1 2=2 60=3
        year,week,y~2019,4,1~2019,8,2~2020,12,3     | 4=1 8=2 12=3
        year,month,day,y~2020,1,31,1~2020,2,32,2    | 31=1 32=2
        day,reported,y~3,2020-01-01,1~4,2020-01-02,2 | 3=1 4=2
        hour,sampled,y~3,2020-01-01,1~27,2020-01-02,2 | 3=1 27=2
        week,y~1,1~2,2~4,3~12,4~52,5                | 1=1 2=2 4=3 12=4 52=5
        week,y~30,3~20,2~10,1                       | 10=1 20=2 30=3
        ,y,other~0,1,9~1,2,8                        | 0=1 1=2
        """)
    void numbersThatCountOnAreTheModelsOwnTimes(String text, String observations) {
        TableFixture fixture = TableFixture.read("", text);
        assertThat(fixture.observations()).isEqualTo(observations);
        assertThat(fixture.table().warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        week,y~51,1~52,2~1,3~2,4            | 0=1 1=2 2=3 3=4     | starts again at New Year
        Woche,y~2,4~1,3~53,2~52,1           | 0=1 1=2 2=3 3=4     | starts again at New Year
        year,week,y~2017,51,1~2017,52,2~2017,1,3 | 0=3 350=1 357=2 | if a year stands for a season
        Saison;KW;y~2017/18;52;1~2017/18;1;2 | 0=1 1=2             | 'KW' starts again
        time,y~202052,1~202101,2            | 202052=1 202101=2   | change its heading to 'week' or 'month'
        year,week,y~2023,16,1~2023,17,2~2024,20,3 | 0=1 7=2 392=3 | never start again
        month,y~Nov,1~Dec,2~Jan,3           | 0=1 1=2 2=3         | time is in months
        week,y~1,3~2,4~51,1~52,2            | 1=3 2=4 51=1 52=2   | the first and the last weeks of a year
        """)
    void aLoneWeekOrMonthThatWrapsAroundGetsAWarning(String text, String observations, String warning) {
        TableFixture fixture = TableFixture.read("", text);
        assertThat(fixture.observations()).isEqualTo(observations);
        assertThat(fixture.table().warnings()).singleElement().asString().contains(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        ``          | year,week,y~2021,53,1~2022,1,2               | 2021 has no week 53
        weeks: iso  | year,week,y~2014,53,1~2015,1,2               | write 'weeks: mmwr'
        ``          | year,week,y~2019,52,1~2019,1,2~2020,2,3      | a year away
        ``          | year,month,y~2019,12,1~2020,13,2~2021,1,3    | '2020 month 13' is not a month
        ``          | year,week,y~2019,52,1~2020,1,2~,2,3          | values but no time
        ``          | day,y~30,1~31,2~1,3                          | start again
        time_zero: 2020-01-01 | week,y~52,1~1,2                    | add a column 'year'
        ``          | month,day,y~1,1,1~1,15,2~1,29,3~2,12,4       | days of the month
        ``          | year,week,y~2019,n/a,1~2019,52,2~2020,1,3    | values but no time
        ``          | date,y~Sep-23,1~Sep-24,2~Sep-25,3            | 'Sep-23' is not a date
        time: [a, b] | a,b,y~1,2,3                                 | say which is which
        weeks: us   | week,y~1,2                                   | iso, mmwr
        """)
    void timesThatCannotBePlacedAreRefused(String keys, String text, String words) {
        assertThatThrownBy(() -> TableFixture.read(keys, text))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        ``         | YEAR,WEEK,y~2020,3,1~2020,4,2             | 3=1 4=2   | 'YEAR' is not used, and one week is taken as one unit
        ``         | year,week,y~2023,52,NA~2024,1,1~2024,2,2  | 1=1 2=2   | write 'unit: day' under 'fit'; if it is in weeks, 'unit: week'
        ``         | month,year,y~3,2020,1~4,2020,2            | 3=1 4=2   | one month is taken as one unit
        ``         | yr,wk,y~20,3,1~20,4,2                     | 3=1 4=2   | with four digits and write 'unit: day'
        ``         | yr,wk,y~20,52,1~21,1,2~21,2,3             | 0=1 1=2 2=3 | write the years under 'yr' with four digits
        time: week | year,week,y~2021,52,1~2022,1,2            | 0=1 1=2   | to be sure, write 'time: [year, week]'
        time: week | year,week,y~2022,1,1~2022,2,2~2023,1,3    | 1=1 1=3 2=2 | follow one another in time, write 'time: [year, week]'
        time: day  | year,month,day,y~2022,1,31,1~2022,2,1,2~2022,2,2,3 | 1=2 2=3 31=1 | write 'time: [year, month, day]'
        time: week, unit: day | year,week,y~2020,3,1~2020,4,2  | 3=1 4=2   | to convert them, write 'time: [year, week]'
        ``         | week,y~51,1~51,2~52,3~1,4                 | 0=1 0=2 1=3 2=4 | starts again at New Year
        """)
    void aYearThatIsNotUsedGetsAWarning(String keys, String text, String observations, String warning) {
        TableFixture fixture = TableFixture.read(keys, text);
        assertThat(fixture.observations()).isEqualTo(observations);
        assertThat(fixture.table().warnings()).anyMatch(said -> said.contains(warning));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        ``         | week  | 52
        time: week | week  | 52
        ``         | month | 12
        ``         | day   | 30
        """)
    void stackedRepeatsOfAWholeCycleKeepTheirNumbers(String keys, String heading, int count) {
        String rows =
                IntStream.rangeClosed(1, count).mapToObj(i -> "~" + i + ",1").collect(Collectors.joining());
        TableFixture fixture = TableFixture.read(keys, heading + ",y" + rows + rows);
        assertThat(fixture.observations()).startsWith("1=1 1=1 2=1").endsWith(count + "=1 " + count + "=1");
        assertThat(fixture.table().warnings()).singleElement().asString().contains("taken as they are");
    }

    @Test
    void anEmptyRowOfTheNextYearDoesNotComeBeforeTheValues() {
        TableFixture fixture = TableFixture.read("", "year,week,y~2024,51,1~2024,52,2~2025,1,NA");
        assertThat(fixture.table().column(fixture.name()).get(0).sincePrevious())
                .isEmpty();
    }

    /** These are the years with 53 weeks in the CDC's published MMWR calendars. */
    @Test
    void mmwrYearsHaveTheirPublishedLengths() {
        assertThat(IntStream.rangeClosed(1997, 2026).filter(year -> WeekNumbering.MMWR.weeksIn(year) == 53))
                .containsExactly(1997, 2003, 2008, 2014, 2020, 2025);
    }

    @Property(tries = 60, seed = "11")
    void consecutiveIsoWeeksAreSevenDaysApart(
            @ForAll @IntRange(max = 2000) int first, @ForAll @IntRange(min = 2, max = 120) int count) {
        LocalDate zero = LocalDate.of(1990, 1, 1);
        String rows = IntStream.range(first, first + count)
                .mapToObj(zero::plusWeeks)
                .map(day ->
                        day.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR) + "," + day.get(IsoFields.WEEK_BASED_YEAR) + ",1")
                .collect(Collectors.joining("~"));
        assertThat(TableFixture.read("time_zero: " + zero, "week,year,y~" + rows)
                        .observations())
                .isEqualTo(IntStream.range(first, first + count)
                        .mapToObj(week -> 7 * week + "=1")
                        .collect(Collectors.joining(" ")));
    }
}
