package dev.horde.output.hub;

import static dev.horde.output.hub.HubFixture.FORECAST_HUB;
import static dev.horde.output.hub.HubFixture.FORECAST_SWEEP;
import static dev.horde.output.hub.HubFixture.SCENARIO_HUB;
import static dev.horde.output.hub.HubFixture.SCENARIO_SWEEP;
import static dev.horde.output.hub.HubFixture.changed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.output.hub.HubFixture.Written;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.sweep.HubSettings;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HubSubmissionTest {
    private static final String SAMPLES = "from hub where output_type = 'sample'";

    @TempDir
    Path folder;

    @Test
    void aScenarioHubGetsTheClosedFormInItsOwnTypes() throws Exception {
        Written written = HubFixture.run(folder, SCENARIO_HUB, SCENARIO_SWEEP);
        assertThat(written.file()).hasFileName("round_3-team-model.parquet");
        assertThat(written.query("select * from hub where output_type = 'median'"))
                .containsExactly(
                        "2030-01-06 A-2030 0-17 1 median null 7",
                        "2030-01-06 A-2030 0-17 2 median null 14",
                        "2030-01-06 A-2030 18-130 1 median null 70",
                        "2030-01-06 A-2030 18-130 2 median null 140",
                        "2030-01-06 B-2030 0-17 1 median null 21",
                        "2030-01-06 B-2030 0-17 2 median null 42",
                        "2030-01-06 B-2030 18-130 1 median null 210",
                        "2030-01-06 B-2030 18-130 2 median null 420");
        assertThat(written.query("select distinct typeof(columns(*)) from hub"))
                .containsExactly("DATE VARCHAR VARCHAR INTEGER VARCHAR DOUBLE INTEGER");
        assertThat(written.query("select distinct output_type_id from hub where output_type = 'quantile' order by 1"))
                .containsExactly("0.0", "0.1", "0.9", "1.0");
        assertThat(written.outcome().warnings()).singleElement().asString().contains("40 values rounded");
    }

    @Test
    void quantilesAndMeansAreThoseThatDuckDbFindsInTheTrajectories() throws Exception {
        Written written = HubFixture.run(folder, FORECAST_HUB, FORECAST_SWEEP + "keep: {trajectories: all}");
        assertThat(written.query("""
                , expected as (
                  select coalesce(state, 'US') as location, date as target_end_date, avg(value::double) as mean,
                    quantile_cont(value::double, [0.25, 0.5, 0.75]) as q
                  from %s where variable not like 'expected%%' group by all)
                select count(*), max(abs(value::double
                  - if(output_type = 'mean', mean, q[(4 * try_cast(output_type_id as double))::int]))) < 1e-9
                from hub join expected using (location, target_end_date)
                where output_type != 'sample' and try_cast(target_end_date as date) = reference_date::date + 7 * try_cast(horizon as int)
                """.formatted(written.table("trajectories.csv"))))
                .containsExactly(3 * 4 * 4 + " true");
        assertThat(Files.readAllLines(written.file()))
                .startsWith("reference_date,target,horizon,location,target_end_date,output_type,output_type_id,value")
                .anyMatch(line -> line.startsWith("2030-01-12,season size,NA,US,NA,median,NA,"));
    }

    @Test
    void aSampleIsOneMembersTrajectoryWithAnIdOfItsOwn() throws Exception {
        Written written = HubFixture.run(folder, FORECAST_HUB, FORECAST_SWEEP);
        String samples = "select string_agg(value, ' ' order by horizon::int) " + SAMPLES
                + " and target = 'wk cases' group by output_type_id";
        assertThat(written.query(samples))
                .hasSize(3 * 4)
                .containsExactlyInAnyOrderElementsOf(HubFixture.query(
                        "select string_agg(value, ' ' order by date) from " + written.table("trajectories.csv")
                                + " where variable not like 'expected%' and time != '0' group by member, variable"));
        assertThat(written.query("select value " + SAMPLES + " and target = 'season size'"))
                .isEqualTo(HubFixture.query("select size from " + written.table("members.csv")));
        assertThat(written.query("select count(distinct output_type_id) " + SAMPLES))
                .containsExactly("14");
    }

    @Test
    void aSampleSpansTheColumnsThatTheHubLeavesFree() throws Exception {
        String hub = changed(FORECAST_HUB, "\"target\", \"location\"]", "\"target\", \"horizon\"]");
        assertThat(HubFixture.run(folder, hub, FORECAST_SWEEP)
                        .query("select count(distinct horizon), sum(if(location = 'US', -1, 1) * value::int) " + SAMPLES
                                + " and target = 'wk cases' group by output_type_id"))
                .hasSize(4 * 4)
                .containsOnly("1 0");
    }

    @Test
    void aSweepWithAConditionHasNoSamplesThatWouldContradictItsQuantiles() throws Exception {
        // The last week's mean is 220.5, so about half of the members meet this.
        String yaml = FORECAST_SWEEP + "given: size > 220\nkeep: {trajectories: 9, members: 9}";
        Written written = HubFixture.run(folder, FORECAST_HUB, yaml);
        assertThat(written.query("select count(*) " + SAMPLES)).containsExactly("0");
        assertThat(written.submission().notes()).anyMatch(note -> note.contains("'given' does not filter"));
        assertThat(written.outcome().warnings()).anyMatch(warning -> warning.contains("does not rest on all members"));
    }

    @Test
    void samplesPassOverMembersThatFailed() throws Exception {
        // Y blows up in about half of the members.
        String failing = changed(
                        changed(
                                FORECAST_SWEEP,
                                "{'X[state]': 0}",
                                "{'X[state]': 0, Y: 1}\n  equations: {Y: Y^2 * (u > 0.5)}"),
                        "[2, 5]}",
                        "[2, 5], u: 0}")
                + "  types: [sample]\nuncertain: {u: 'uniform(0, 1)'}\n";
        assertThat(HubFixture.run(folder, FORECAST_HUB, failing)
                        .outcome()
                        .refusal()
                        .orElseThrow())
                .contains("of the kept members have values");
        Written written = HubFixture.run(folder, FORECAST_HUB, failing + "keep: {trajectories: all, members: all}");
        assertThat(written.query("select count(*) " + SAMPLES)).containsExactly(String.valueOf(3 * 4 * 4 + 2));
        assertThat(written.outcome().warnings()).anyMatch(warning -> warning.contains("pass over"));
    }

    @Test
    void anOptionalTypeThatBreaksARuleIsLeftOutUnlessItWasAskedFor() throws Exception {
        String fractions = changed(FORECAST_SWEEP, "[cases, ", "[expected, ");
        Written written = HubFixture.run(folder, FORECAST_HUB, fractions);
        assertThat(written.query("select distinct output_type from hub where target = 'wk cases' order by 1"))
                .containsExactly("mean", "quantile");
        assertThat(written.outcome().warnings()).anyMatch(warning -> warning.contains("takes only integers"));

        Written refused = HubFixture.run(folder, FORECAST_HUB, fractions + "  types: [sample]");
        assertThat(refused.outcome().refusal().orElseThrow()).contains("expected[06]", "round_values");
        assertThat(refused.file()).doesNotExist();
        assertThat(refused.file().resolveSibling("series.csv")).exists();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            k: 3               | k: 30               | takes nothing above 1000
            k: 3               | k: -1               | takes nothing below 0
            round_values: true | round_values: false | takes only integers
            """)
    void aValueThatTheHubRefusesIsNeverChangedOrWritten(String right, String wrong, String reason) throws Exception {
        Written written = HubFixture.run(folder, SCENARIO_HUB, changed(SCENARIO_SWEEP, right, wrong));
        assertThat(written.outcome().refusal().orElseThrow()).contains(reason);
        assertThat(written.file()).doesNotExist();
    }

    @Test
    void aFileInTheOtherFormatIsReplacedButAStrangersFileIsNot() throws Exception {
        Path csv = HubFixture.run(folder, FORECAST_HUB, FORECAST_SWEEP).file();
        Files.writeString(folder.resolve("admin.json"), "{\"file_format\": [\"parquet\"]}");
        Path parquet = HubFixture.run(folder, FORECAST_HUB, FORECAST_SWEEP).file();
        assertThat(csv).doesNotExist();
        assertThat(parquet).exists();

        Path other = Files.createDirectories(folder.resolve("other/out"));
        Files.writeString(other.resolve(csv.getFileName()), "mine");
        assertThatThrownBy(() -> HubFixture.run(other.getParent(), FORECAST_HUB, FORECAST_SWEEP))
                .hasMessageContaining("would be lost");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            '06', '36'            | '6', '36'              | does not take location '6'
            '06', '36'            | 'US', '36'             | would both be the rows
            location: state       | location: {from: state, omit: '06'} | requires location '06'
            location: state       | location: {from: state, omit: '6'}  | is not a label of 'state'
            location: state       | place: state           | is not a task column of the hub
            location: state       | horizon: state         | fills in the column 'horizon' itself
            {location: state}     | {}                     | nothing gives 'cases' a value in the hub's column 'location'
            wk cases              | wk case                | did you mean 'wk cases'
            from: size            | from: national         | needs a metric
            from: national        | from: size             | needs an output
            every: 7              | every: 1               | counts 1 day since the output before, but the hub wants 7
            end: 2030-01-26       | end: 2030-01-12        | no incidence at horizon 1 (2030-01-19)
            start: 2029-12-29     | start: 2030-01-12      | no incidence at horizon 0 (2030-01-12)
            start: 2029-12-29, end: 2030-01-26 | end: 28   | the sweep has no calendar
            members: 41           | engine: [ode, ssa]     | choose one engine
            members: 41           | cases: {a: {}, b: {}}  | the scenarios 0 and 1 would both be
            "hub:"                | "hub:\\n  horizon_zero: 1" | which the hub does not take as a target_end_date
            "41"                  | "3\\nkeep: {trajectories: 3}" | needs 4 samples, and the sweep has 3 members
            """)
    void aRuleThatTheSweepCannotMeetIsNamedBeforeTheRun(String right, String wrong, String message) {
        String yaml = changed(FORECAST_SWEEP, right, wrong.replace("\\n", "\n")) + "  types: [sample]";
        assertThatThrownBy(() -> HubFixture.plan(folder, FORECAST_HUB, yaml))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void whatTheHubRequiresOrHordeCannotWriteIsRefusedByName() {
        assertRefused(SCENARIO_HUB, changed(SCENARIO_SWEEP, ", B-2030: {k: 3}", ""), "requires scenario_id 'B-2030'");
        assertRefused(SCENARIO_HUB, SCENARIO_SWEEP + "  format: csv", "only files of the format parquet");
        assertRefused(changed(SCENARIO_HUB, "\"week\"", "\"month\""), SCENARIO_SWEEP, "by the month");
        assertRefused(
                changed(FORECAST_HUB, "\"high\"]}, \"is_required\": false", "\"high\"]}, \"is_required\": true"),
                FORECAST_SWEEP,
                "the hub requires the type 'pmf'");
        assertRefused(
                changed(FORECAST_HUB, "null, \"optional\": [\"season size\"]", "[\"season size\"], \"optional\": null"),
                changed(FORECAST_SWEEP, "season size", "# season size"),
                "requires the target 'season size'");
        assertRefused(
                changed(FORECAST_HUB, "\"US\"", "\"=US\""), changed(FORECAST_SWEEP, "US}", "=US}"), "for a formula");
    }

    @Test
    void aSweepThatHasAlreadyRunIsToldWhatItLacks() throws IOException {
        HubRound round = HubFixture.round(folder, FORECAST_HUB);
        assertThatThrownBy(
                        () -> HubSubmission.plan(round, SweepReader.parse("test", FORECAST_SWEEP + "quantiles: [0.5]")))
                .hasMessageContaining("lacks the quantiles 0.25, 0.75");
        assertThat(HubSubmission.plan(round, SweepReader.parse("test", FORECAST_SWEEP + "quantiles: [0.75, 0.5, 0.25]"))
                        .notes())
                .anyMatch(note -> note.contains("the type 'sample' of 'wk cases'") && note.contains("keeps 0"));
    }

    @Test
    void whatIsLeftOutIsSaid() throws IOException {
        String yaml = changed(changed(FORECAST_SWEEP, "2029-12-29", "2030-01-05"), "season size", "# season size");
        assertThat(String.join("\n", HubFixture.plan(folder, FORECAST_HUB, yaml).notes()))
                .contains("no incidence at horizon -1", "optional targets 'season size'");
    }

    @Test
    void theDatesAndTheSeriesAreKnownBeforeTheRun() throws IOException {
        TargetDates dates = TargetDates.of(
                HubFixture.round(folder, SCENARIO_HUB), HubSettings.of(SweepReader.parse("test", SCENARIO_SWEEP)));
        assertThat(dates.dates()).containsExactly(LocalDate.of(2030, 1, 12), LocalDate.of(2030, 1, 19));
        assertThat(dates.unitDays()).hasValue(7);
        Map<String, String> tasks = Map.of("origin_date", "2030-01-06", "scenario_id", "B-2030", "age_group", "18-130");
        assertThat(HubFixture.plan(folder, SCENARIO_HUB, SCENARIO_SWEEP).series())
                .hasSize(4)
                .contains(new HubSeries("cum cases", tasks, 1, "X[old]", false, 1));
    }

    private void assertRefused(String hub, String yaml, String message) {
        assertThatThrownBy(() -> HubFixture.plan(folder, hub, yaml))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }
}
