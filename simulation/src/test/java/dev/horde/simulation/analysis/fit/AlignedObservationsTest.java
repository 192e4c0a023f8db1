package dev.horde.simulation.analysis.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.analysis.AnalysisFixture;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks how observations are lined up with a model in which X grows by k in each unit of time. */
class AlignedObservationsTest {
    private static final String SWEEP = """
        model: {compartments: {X: 0}, parameters: {k: 5}, equations: {X: k}}
        time: {end: 70}
        fit: {parameters: {k: [1, 30]}, draws: 50, starts: 4, %s}
        """;

    @TempDir
    Path folder;

    /** The periods are written "from..to", and a tilde in the data stands for a line break. */
    private record Aligned(String periods, String notes, List<String> warnings) {
        static Aligned of(String keys, String data) {
            DiagnosticCollector diagnostics = new DiagnosticCollector();
            AlignedObservations aligned = AlignedObservations.read(
                    new FitSettings(SweepReader.parse("test", SWEEP.formatted("method: poisson, " + keys))),
                    new Source("data.csv", data.replace('~', '\n')),
                    Optional.empty(),
                    diagnostics);
            return new Aligned(
                    aligned.columns().get(0).readings().stream()
                            .map(row -> NumberText.rounded(row.time() - row.period(), 6) + ".."
                                    + NumberText.rounded(row.time(), 6))
                            .collect(Collectors.joining(" ")),
                    String.join("\n", diagnostics.notes()),
                    aligned.warnings());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        day,y~1,1~2,1~9,1                              | 0..1 1..2 2..9    | counts since the model's start
        day,y~9,1~2,1~1,1                              | 0..1 1..2 2..9    | counts since the model's start
        day,y~30,1~31,1~38,1                           | 30..31 31..38     | is left out
        day,y~29,~30,1~31,1                            | 29..30 30..31     | t = 30 to 31
        day,y~0,1~2,1~9,1                              | 0..2 2..9         | 'start: -2'
        date,y~2026-01-05,1~2026-01-07,1~2026-01-14,1  | 0..2 2..4 4..11   | 2026-01-03, is taken as t = 0
        date,y~2026-01-01,~2026-01-05,1~2026-01-06,1   | 0..4 4..5         | 2026-01-01, is taken as t = 0
        week,y~2020-W52,1~2020-W53,1~2021-W02,1        | 0..7 7..14 14..28 | its own week
        """)
    void eachRowCountsSinceThePreviousOne(String data, String periods, String note) {
        Aligned aligned = Aligned.of("observe: {y: {change_in: X, over: previous}}", data);
        assertThat(aligned.periods).isEqualTo(periods);
        assertThat(aligned.notes).contains(note);
        assertThat(aligned.warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ", over: previous"})
    void emptyCellsThatTheNextValueMayCatchUpOnGetAWarning(String over) {
        Aligned aligned = Aligned.of("observe: {y: {change_in: X" + over + "}}", "day,y~1,10~2,10~3,~4,NA~5,30");
        assertThat(aligned.periods).isEqualTo("0..1 1..2 4..5");
        assertThat(aligned.warnings)
                .singleElement()
                .asString()
                .contains("unknown counts", "line 6", "remove the empty rows and give 'over: previous'", "'over: 1'");
    }

    @Test
    void emptyCellsOnEveryOtherRowGetAWarning() {
        String data = "day,y~1,~2,1~3,~4,1~5,";
        Aligned aligned = Aligned.of("observe: {y: {change_in: X}}", data);
        assertThat(aligned.periods).isEqualTo("0..2 2..4");
        assertThat(aligned.warnings).singleElement().asString().contains("empty cells", "'over: 1'", "'over: 2'");
        assertThat(Aligned.of("observe: {y: {change_in: X, over: 2}}", data).warnings)
                .isEmpty();
    }

    @Test
    void emptyCellsGetOnlyANoteIfThePeriodIsGiven() {
        Aligned aligned = Aligned.of("observe: {y: {change_in: X, over: 1}}", "day,y~1,10~2,~3,10");
        assertThat(aligned.warnings).isEmpty();
        assertThat(aligned.notes).contains("unknown counts");
    }

    @Test
    void thePreviousRowIsThatOfTheSameSeries() {
        assertThat(Aligned.of("observe: {y: {change_in: X, over: previous}}", "day,place,y~2,A,1~2,B,1~3,B,1~4,A,1")
                        .periods)
                .isEqualTo("0..2 0..2 2..3 2..4");
        assertThat(Aligned.of(
                                "observe: {y: {change_in: X, over: previous}}",
                                "day,place,y~2,A,1~4,A,1~6,A,1~1,B,1~3,B,1~5,B,1")
                        .periods)
                .isEqualTo("0..1 0..2 1..3 2..4 3..5 4..6");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        ``                    | date,y~2026-01-05,1~2026-01-12,1       | 0..7 7..14         | 2025-12-29, is taken as t = 0
        unit: week            | date,y~2026-01-05,1~2026-01-06,1       | 0..0.142857 0.142857..0.285714 | in weeks
        ``                    | day,y~0,1~1,1~2,1                      | 0..1 1..2          | is left out
        ``                    | month,y~2020-01,1~2020-02,1~2020-03,1  | 0..31 31..60 60..91 | calendar month
        time_zero: 2024-09-30 | week,y~2024-W40,1~2024-W41,1           | 0..7 7..14         | at the end of its period
        """)
    void evenRowsOfNewCasesNeedNoSettings(String keys, String data, String periods, String note) {
        Aligned aligned = Aligned.of("observe: {y: {change_in: X}}, " + keys, data);
        assertThat(aligned.periods).isEqualTo(periods);
        assertThat(aligned.notes).contains(note);
        assertThat(aligned.warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        observe: {y: {change_in: X}}           | day,y~1,1~2,1~9,1                | over: previous
        observe: {y: {change_in: X}}           | week,y~2020-W01,1~2020-W02,1~2020-W04,1 | over: previous
        observe: {y: X}                        | year,y~1960,1~1961,1             | 'time_zero: 1960'
        observe: {y: X}, time_zero: 2020-01-01 | date,y~2021-01-01,1~2021-01-02,1 | begin at t = 366, after the run ends at t = 70
        observe: {y: X}                        | date,y~2020-01-01,1~2021-01-01,1 | long after the run ends
        observe: {y: X}, time_zero: 2020-01-01 | day,y~1,1~2,1                    | 'time_zero' is ignored
        observe: {y: {change_in: X}}           | year,y~1960,1~1961,1             | 'time_zero: 1959'
        observe: {y: {change_in: X}}, time_zero: 2020-03-02 | date,year,week,y~2020-03-16,2020,12,1~2020-03-23,2020,13,1 | look like the first days
        observe: {y: {change_in: X}}           | start,y~2020-03-02,1~2020-03-04,1~2020-03-09,1 | until the next row
        observe: {y: {change_in: X}}           | day_start,day_end,y~7,14,1~14,21,1 | up to its number
        observe: {y: {change_in: X}}           | end,start,y~2020-03-07,2020-03-01,1~2020-03-14,2020-03-01,1 | 'start' are not used
        observe: {y: {change_in: X}}           | collection_start,y~2020-03-03,1~2020-03-10,1 | look like the first days
        observe: {y: X}                        | week,week_start,y~1,2024-01-01,1~2,2024-01-08,1 | to use them, write 'time: week_start'
        observe: {y: {change_in: X, over: 7}}  | start,end,y~2020-03-01,2020-03-14,1~2020-03-15,2020-03-28,1 | line 2 cover 14
        observe: {y: X}, unit: day             | year,week,week_end,y~2024,2,2024-01-13,1~2024,3,2024-01-20,1 | 'time: week_end' or 'weeks: mmwr'
        observe: {y: X}, unit: day             | year,week,week_start,y~2024,2,2024-01-07,1~2024,3,2024-01-14,1 | 'time: week_start' or 'weeks: mmwr'
        observe: {y: X}, unit: day             | week,y~1,1~2,1                   | 'unit: day' is ignored
        """)
    void dataThatMayBeMisplacedGetAWarning(String keys, String data, String warning) {
        assertThat(Aligned.of(keys, data).warnings).singleElement().asString().contains(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {change_in: X}          | week_start,week_end,y~2020-03-01,2020-03-07,1~2020-03-08,2020-03-14,1 | 0..7 7..14 | end of the day under 'week_end'
        {change_in: X}          | sample start,sample end,y~2020-03-02,2020-03-04,1~2020-03-04,2020-03-09,1 | 1..3 3..8 | start of the day
        {change_in: X}          | Week commencing,y~2020-03-02,1~2020-03-09,1~2020-03-23,1 | 1..8 8..15 22..29 | lasts a week
        {change_in: X}          | start_date,y~2020-03-01,1~2020-04-01,1   | 0..31 31..61 | lasts a month
        {change_in: X}          | start_date,y~2020-03-02,1~2020-03-04,1   | 1..3 3..5    | from t = 1 (2020-03-02) to t = 3 (2020-03-04)
        {change_in: X, over: 7} | start_date,y~2020-03-02,1~2020-03-03,1   | 1..8 2..9    | from t = 1 (2020-03-02) to t = 8
        {change_in: X, over: previous} | W/C,y~2020-03-02,1~2020-03-09,1   | 1..8 8..15   | 'over: previous' is ignored
        X                       | week_start,y~2020-03-02,1~2020-03-09,1   | 1..1 8..8    | t = 1 to 8
        {change_in: X}          | week_ending,y~2020-03-08,1~2020-03-15,1  | 0..7 7..14   | from t = 0 (2020-03-01) to t = 7
        {change_in: X}          | start,end,y~2020-03-01,2020-03-07,1~2020-03-15,2020-03-21,1~2020-03-29,, | 0..7 14..21 | end of the day
        {change_in: X}          | week_end,week_start,y~2020-03-07,2020-03-01,1~2020-03-21,2020-03-15,1 | 0..7 14..21 | end of the day under 'week_end'
        {change_in: X}          | week_start_saturday,y~2020-03-07,1~2020-03-14,1 | 6..13 13..20 | lasts a week
        {change_in: X}          | first_day,last_day,y~2020-03-01,2020-03-07,1~2020-03-08,2020-03-14,1 | 0..7 7..14 | under 'last_day'
        {change_in: X, over: 7} | start,end,y~2020-03-01,2020-03-07,1~2020-03-08,2020-03-14,1 | 0..7 7..14 | unless 'over' gives a length
        {change_in: X, over: previous} | date,status,y~2020-03-02,final,1~2020-03-03,revised,1~2020-03-04,final,1~2020-03-05,final,1~2020-03-06,revised,1~2020-03-07,final,1 | 0..1 1..2 2..3 3..4 4..5 5..6 | t = 1 to 6
        {change_in: X}          | symptom_start,y~2020-03-02,1~2020-03-03,1 | 0..1 1..2   | from t = 0
        """)
    void aDateThatStartsItsPeriodIsCountedFrom(String observed, String data, String periods, String note) {
        Aligned aligned = Aligned.of("time_zero: 2020-03-01, observe: {y: " + observed + "}", data);
        assertThat(aligned.periods).isEqualTo(periods);
        assertThat(aligned.notes).contains(note);
        assertThat(aligned.warnings).isEmpty();
    }

    @Test
    void aTimeZeroOnePeriodBeforeTheFirstStartGetsAWarning() {
        assertThat(Aligned.of(
                                "observe: {y: {change_in: X}}, time_zero: 2026-01-05",
                                "week_start,y~2026-01-12,1~2026-01-19,1")
                        .warnings)
                .singleElement()
                .asString()
                .contains("one whole period before the first row");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "NA", "ongoing"})
    void aValueWhosePeriodHasNoEndIsRefused(String end) {
        String data = "start,end,y~2020-03-01,2020-03-07,1~2020-03-15," + end + ",1";
        assertThatThrownBy(() -> Aligned.of("observe: {y: {change_in: X}}", data))
                .hasMessageContaining("data.csv:3:")
                .hasMessageContaining("no date under 'end'");
    }

    @ParameterizedTest
    @CsvSource({"start, 2020-03-01, 0..7 7..14, 0", "end, 2020-03-01, 0..7 7..14, 0", "end, 2020-02-29, 0..7 7..14, 1"})
    void eitherColumnOfAPairMayBeTheTime(String time, String zero, String periods, int warnings) {
        Aligned aligned = Aligned.of(
                "observe: {y: {change_in: X}}, time: " + time + ", time_zero: " + zero,
                "start,end,y~2020-03-01,2020-03-07,1~2020-03-08,2020-03-14,1");
        assertThat(aligned.periods).isEqualTo(periods);
        assertThat(aligned.warnings).hasSize(warnings).allMatch(text -> text.contains("'start' are not used"));
    }

    @Test
    void aTimeZeroThatLeavesNoRoomForTheFirstRowIsRefused() {
        assertThatThrownBy(() -> Aligned.of(
                        "observe: {y: {change_in: X}}, time_zero: 2026-01-05", "date,y~2026-01-05,1~2026-01-06,1"))
                .hasMessageContaining("from t = -1, before the model starts");
    }

    /** The counts are 10 a day, apart from errors of 1 that cancel. */
    @ParameterizedTest
    @ValueSource(strings = {"least-squares", "poisson", "negative-binomial", "abc"})
    void everyMethodFindsTheRateFromUnevenRows(String method) throws Exception {
        Fitter.Result result = new ModelFitter(
                        SweepReader.parse(
                                "test",
                                SWEEP.formatted("observe: {y: {change_in: X, over: previous}}, method: " + method)),
                        Files.writeString(folder.resolve("data.csv"), "day,y\n1,11\n2,9\n3,\n10,70\n24,140\n"),
                        Optional.empty())
                .run(stage -> {
                    // A stage reaches the workers as text.
                    List<ScenarioStatistics> results = new ArrayList<>();
                    LocalExecutor.run(
                            SweepReader.parse("stage", stage.text()),
                            1,
                            (scenario, statistics) -> results.add(statistics));
                    return results.get(0);
                });
        AnalysisFixture fit = new AnalysisFixture(result.sweep(), result.analysis());
        assertThat(fit.number("fit", "estimate", "parameter=k")).isCloseTo(10, within(0.05));
        assertThat(fit.numbers("fitted", "fitted")).containsExactly(new double[] {10, 10, 70, 140}, within(0.7));
    }
}
