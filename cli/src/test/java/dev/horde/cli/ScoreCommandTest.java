package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.cli.CliDriver.CliResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A forecast with the quartiles m - 3, m and m + 3 scores 1 if m is observed, and 5 if the observation is 6 away. */
class ScoreCommandTest {
    private static final String HEADER =
            "reference_date,target,horizon,location,target_end_date,output_type,output_type_id,value\n";
    private static final String FORECAST = HEADER
            + task("cases", 0, "06", 13)
            + task("cases", 1, "06", 14)
            + task("cases", 0, "US", 100)
            + task("cases", 1, "US", 100);
    private static final String DATA = """
            date,location,name,value
            2030-01-12,06,West,13
            2030-01-19,06,West,20
            2030-01-12,US,All,94
            2030-01-19,US,All,NA
            """;

    @TempDir
    Path folder;

    private static String task(String target, int horizon, String location, int median) {
        String row = "2030-01-12," + target + "," + horizon + "," + location + ",2030-01-" + (12 + 7 * horizon) + ",";
        return row + "quantile,0.75," + (median + 3) + "\n" + row + "quantile,0.25," + (median - 3) + "\n" + row
                + "quantile,0.5," + median + "\n" + row + "mean,NA," + median + "\n";
    }

    private CliResult score(String forecast, String data, Object... options) throws IOException {
        Path hub = Files.createDirectories(folder.resolve("hub"));
        Files.writeString(hub.resolve("2030-01-12-team-model.csv"), forecast);
        Path observed = Files.writeString(folder.resolve("data.csv"), data);
        return CliDriver.run(
                Stream.concat(Stream.of("score", hub, "--data", observed, "--out", folder), Stream.of(options))
                        .toArray());
    }

    private double[] scores() throws IOException {
        return CliDriver.numbers(folder.resolve("scores.csv"), "wis", "model=team-model");
    }

    @Test
    void eachTaskWithDataIsScored() throws IOException {
        CliResult result = score(FORECAST, DATA).expectStatus(0);
        assertThat(scores()).containsExactly(1, 5, 5);
        assertThat(result.out())
                .contains("Scored 3 tasks; 1 had no data", "'location' to 'location'")
                .containsPattern("all +3 +3.667 +1 +1.333 +1.333 +4 +33% +-")
                .containsPattern("\n  1 +1 +5 ");
        score(FORECAST, DATA, "--exclude", "location=US", "--where", "horizon=1")
                .expectStatus(0);
        assertThat(scores()).containsExactly(5);
    }

    @Test
    void theRelativeScoreIsOverTheTasksThatBothHave() throws IOException {
        Path baseline = Files.writeString(
                folder.resolve("baseline.csv"), HEADER + task("cases", 0, "06", 19) + task("cases", 1, "06", 26));
        assertThat(score(FORECAST, DATA, "--baseline", baseline).expectStatus(0).out())
                .contains("0.60 over 2 tasks");
        Files.writeString(baseline, HEADER + "2030-01-12,cases,0,06,2030-01-12,quantile,0.5,13\n");
        assertThat(score(FORECAST, DATA, "--baseline", baseline).expectStatus(2).err())
                .contains("other quantile levels");
    }

    @Test
    void columnsAndDatesCanBeNamed() throws IOException {
        String undated = FORECAST.replace("target_end_date,", "").replaceAll(",2030-01-..,", ",");
        String renamed = DATA.replace("date,location,name,value", "week,fips,name,count");
        score(undated, DATA).expectStatus(2);
        score(undated, renamed, (Object[])
                        "--date-column week --value-column count --join location=fips --horizon-days 7".split(" "))
                .expectStatus(0);
        assertThat(scores()).containsExactly(1, 5, 5);
    }

    @Test
    void theProbabilitiesOfAHubsOracleOutputAreNotObservations() throws IOException {
        score(FORECAST, """
                location,target_end_date,target,output_type,output_type_id,oracle_value
                06,2030-01-12,cases,cdf,10,0
                06,2030-01-12,cases,quantile,NA,13
                06,2030-01-12,cases,mean,NA,13
                06,2030-01-12,deaths,quantile,NA,1
                """).expectStatus(0);
        assertThat(scores()).containsExactly(1);
    }

    @Test
    void twoTargetsAreNotScoredAgainstOneColumn() throws IOException {
        String both = FORECAST + task("deaths", 0, "06", 4);
        assertThat(score(both, DATA).expectStatus(2).err()).contains("no column 'target'", "--where 'target=cases'");
        score(both, DATA, "--where", "target=cases").expectStatus(0);
        assertThat(score(both, DATA, "--where", "target=case").expectStatus(2).err())
                .contains("did you mean 'cases'");
        assertThat(score(FORECAST, DATA, "--exclude", "place=US")
                        .expectStatus(2)
                        .err())
                .contains("a column 'place'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ,06,West          | ,6,West           | location '6' where the forecasts have '06'
            2030-01-19,06,West | 2030-01-12,06,West | both 13 and 20
            location,name     | place,name        | no column 'location'
            name,value        | observation,value | either could be meant
            name,value        | name,count        | --value-column
            West,20           | West,many         | cannot be read as a number
            0.75,16           | 0.75,12           | is below its quantile 0.5
            0.75,16           | 0.8,16            | do not form central intervals
            0.75,16           | 0.5,13            | the quantile 0.5 twice
            0.75,16           | 0.75,NA           | lacks a level from 0 to 1, or a value
            quantile          | sample            | no quantiles
            """)
    void whatWouldGiveAWrongScoreIsRefused(String right, String wrong, String message) throws IOException {
        assertThat(score(FORECAST.replace(right, wrong), DATA.replace(right, wrong))
                        .expectStatus(2)
                        .err())
                .contains(message);
        assertThat(folder.resolve("scores.csv")).doesNotExist();
    }

    @Test
    void aUsersOwnScoresFileIsKept() throws IOException {
        Files.writeString(folder.resolve("scores.csv"), "mine");
        score(FORECAST, DATA).expectStatus(2);
        assertThat(folder.resolve("scores.csv")).hasContent("mine");
    }
}
