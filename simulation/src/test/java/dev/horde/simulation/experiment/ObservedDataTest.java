package dev.horde.simulation.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.DataFixture;
import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.sweep.Sweep;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObservedDataTest {
    private static final String SWEEP = """
            model:
              strata: {place: [north, south]}
              compartments: {"C[place]": 0}
              parameters: {"rate[place]": [10, 30]}
              flows: {"onset[place]": "-> C[place] @ rate[place]"}
            observe:
              cases[place]: poisson(incidence(onset[place]))
            data: {file: data.csv, by: region, columns: {cases: value}}
            time: {start: 2026-01-01, end: 2026-01-11, every: 5}
            """;
    private static final String TABLE = """
            region,date,value
            south,2026-01-02,25
            north,2026-01-02,12
            north,2026-01-04,NA
            north,2026-01-05,9
            south,2026-01-11,260
            """;

    @TempDir
    Path folder;

    private static double poisson(int count, double mean) {
        return new PoissonDistribution(mean).logProbability(count);
    }

    @Test
    void theLikelihoodOfAModelThatIsNotRandomIsExactAndLeavesItsOutputsAlone() {
        SweepFixture result = DataFixture.run(
                folder, SWEEP + "outputs: {new: incidence(onset)}\nmetrics: {deviance: -2 * log_likelihood}", TABLE);

        double expected = poisson(12, 10) + poisson(9, 10) + poisson(25, 30) + poisson(260, 270);
        assertThat(result.metric("log_likelihood")).isCloseTo(expected, within(1e-9));
        assertThat(result.metric("deviance")).isCloseTo(-2 * expected, within(1e-9));
        assertThat(DataFixture.of(result, ResultKind.PREDICTED, "cases[south]"))
                .containsExactly(new double[] {30, 270}, within(1e-9));
        assertThat(result.mean("new", 10)).isCloseTo(200, within(1e-9));
    }

    @Test
    void aLargeModelFindsEachSeriesAmongItsArrays() {
        StringBuilder table = new StringBuilder("time,age,town,cases\n");
        double expected = 0;
        for (int town = 1; town <= 300; town += 7) {
            table.append("2,")
                    .append(town % 3 + 1)
                    .append(',')
                    .append(town)
                    .append(',')
                    .append(town)
                    .append('\n');
            expected += poisson(town, 2.0 * town / (town % 3 + 1));
        }

        SweepFixture result = DataFixture.run(folder, """
                model:
                  strata: {town: 300, age: 3}
                  compartments: {"C[town, age]": 0}
                  flows: {"onset[town, age]": "-> C[town, age] @ town / age"}
                observe: {"cases[town, age]": "poisson(incidence(onset[town, age]))"}
                data: data.csv
                time: {end: 2, every: 2}
                """, table.toString());

        assertThat(result.sweep().experiment().model().keepsArrays()).isTrue();
        assertThat(result.metric("log_likelihood")).isCloseTo(expected, within(1e-7));
        assertThat(result.sweep().warnings())
                .anyMatch(warning -> warning.contains("no value within the run for cases[1,1]"));
    }

    @Test
    void theSweepAsItRanNeedsNoFile() {
        Sweep sweep = DataFixture.read(folder, SWEEP, TABLE);

        assertThat(SweepFixture.of(sweep.text()).metric("log_likelihood"))
                .isEqualTo(SweepFixture.of(sweep, 1).metric("log_likelihood"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            north,2025-12-30,4  ; cases[north] at 2025-12-30 (t = -2) (and 1 more row) is left out
            north,2026-01-01,4  ; cases[north] at 2026-01-01 (t = 0) is left out
            north,2026-01-20,4  ; cases[north] at 2026-01-20 (t = 19) lies after the end of the run
            """)
    void aRowThatTheRunDoesNotCoverIsLeftOutAndNamed(String row, String message) {
        Sweep sweep = DataFixture.read(folder, SWEEP, TABLE + row);

        assertThat(Stream.concat(sweep.notes().stream(), sweep.warnings().stream()))
                .anyMatch(said -> said.startsWith(message));
    }

    @Test
    void aRowThatCoversLongerThanTheOthersGetsAWarning() {
        String days = IntStream.of(4, 5, 6, 7, 8, 10, 11)
                .mapToObj(day -> "north,2026-01-%02d,9\nsouth,2026-01-%02d,30\n".formatted(day, day))
                .collect(Collectors.joining());

        assertThat(DataFixture.read(folder, SWEEP, "region,date,value\n" + days).warnings())
                .anyMatch(warning -> warning.contains("counts from the start of the run"))
                .anyMatch(warning -> warning.contains("no row between 2026-01-08 (t = 7) and 2026-01-10"));
    }

    @ParameterizedTest
    @CsvSource({"'2, 3, 5', 03, 05", "'2, 4, 5, 7, 8, 11', 02, 04"})
    void absentRowsAreNamedInAShortOrPatchySeries(String days, String from, String to) {
        String rows = Stream.of(days.split(", "))
                .map(day -> "north,2026-01-%02d,9\n".formatted(Integer.parseInt(day)))
                .collect(Collectors.joining());

        assertThat(DataFixture.read(folder, SWEEP, "region,date,value\n" + rows).warnings())
                .anyMatch(
                        warning -> warning.matches(".*no row between 2026-01-" + from + ".* and 2026-01-" + to + ".*"));
    }

    @Test
    void theCountOfAMonthCoversThatMonth() {
        Sweep sweep = DataFixture.read(
                folder,
                SWEEP.replace("2026-01-11", "2026-03-11"),
                "region,date,value\nnorth,2026-01,300\nnorth,2026-02,290");

        assertThat(SweepFixture.of(sweep, 1).metric("log_likelihood"))
                .isCloseTo(poisson(300, 310) + poisson(290, 280), within(1e-8));
    }

    @Test
    void aHeadingThatContradictsTheUseOfItsTimesIsNamed() {
        assertThatThrownBy(() -> DataFixture.read(folder, SWEEP, "region,week,value\nnorth,1,70\nnorth,2,70"))
                .hasMessageContaining("counts weeks, but the model's time is in days");
        assertThat(DataFixture.read(
                                folder,
                                SWEEP.replace("by: region", "by: region, time: week_start"),
                                TABLE.replace("date", "week_start"))
                        .warnings())
                .anyMatch(warning -> warning.contains("seems to give the start of each period"));
    }

    @Test
    void withOverEachRowCoversThatLengthWhateverRowsAreAbsent() {
        Sweep sweep = DataFixture.read(folder, SWEEP.replace("by: region", "by: region, over: 1"), TABLE);

        assertThat(SweepFixture.of(sweep, 1).metric("log_likelihood"))
                .isCloseTo(poisson(12, 10) + poisson(9, 10) + poisson(25, 30) + poisson(260, 30), within(1e-8));
        assertThatThrownBy(() -> DataFixture.read(folder, SWEEP.replace("by: region", "by: region, over: 4"), TABLE))
                .hasMessageContaining("would overlap");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            north,2026-01-05,9 ; north,2026-01-05,-9  ; is -9, which poisson cannot give
            north,2026-01-05,9 ; north,2026-01-05,0.9 ; the distribution is one of whole numbers
            north,2026-01-05,9 ; north,2026-01-05,few ; cannot be read as a number
            north,2026-01-05,9 ; north,2026-01-02,9   ; is given twice at 2026-01-02
            north,2026-01-05,9 ; nort,2026-01-05,9    ; did you mean 'north'
            region,date        ; region,when          ; 'time' is missing
            2026-01            ; 2027-01              ; no observation lies within the run
            {cases: value}     ; {case: value}        ; is not a name under 'observe'
            time: {start       ; metrics: {log_likelihood: 1}\\ntime: {start ; is already the metric
            """)
    void aMistakeIsRefusedByName(String from, String to, String message) {
        String sweep = from.contains("{") ? SWEEP.replace(from, to.replace("\\n", "\n")) : SWEEP;

        assertThatThrownBy(() -> DataFixture.read(folder, sweep, TABLE.replace(from, to)))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void anImpossibleObservationIsNamed() {
        SweepFixture result = DataFixture.run(folder, SWEEP + "set: {\"rate[south]\": 0}", TABLE);

        assertThat(result.metric("log_likelihood")).isEqualTo(Double.NEGATIVE_INFINITY);
        assertThat(result.statistics().warnings().get(0).detail())
                .startsWith("The model cannot explain cases[south] = 25 at 2026-01-02");
    }
}
