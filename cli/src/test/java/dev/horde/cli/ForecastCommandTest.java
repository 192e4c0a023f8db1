package dev.horde.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.cli.CliDriver.CliResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Forecasts random walks with normal errors, for which the Kalman filter gives the exact distribution. */
class ForecastCommandTest {
    static final String WALKS = """
            name: walks
            model:
              strata: {location: ["06", "36"]}
              compartments: {"X[location]": 100}
              parameters: {spread: 2}
              noise: {"X[location]": spread}
            engine: sde
            sde: {step: 1}
            observe: {"level[location]": "normal(X[location], 3)"}
            data: {file: data.csv, columns: {level: value}}
            time: {start: 2026-01-03, end: 2026-02-28, every: 7}
            forecast: {lag: 7}
            hub: {model: team-walk, targets: {wk level: level}}
            """;
    static final String DATA = """
            date,location,value
            2026-01-10,06,104
            2026-01-17,06,111
            2026-01-10,36,95
            2026-01-17,36,NA
            """;
    static final String HUB = """
            {"rounds": [{"round_id_from_variable": true, "round_id": "reference_date", "model_tasks": [{
              "task_ids": {
                "reference_date": {"optional": ["2026-01-17", "2026-01-24"]},
                "target": {"required": ["wk level"]},
                "horizon": {"required": [0, 1]},
                "location": {"required": ["06", "36"]}},
              "output_type": {"quantile": {"output_type_id": {"required": [0.1, 0.5, 0.9]}, "is_required": true,
                "value": {"type": "double", "minimum": 0}}},
              "target_metadata": [
                {"target_id": "wk level", "target_keys": {"target": "wk level"}, "time_unit": "week"}]}]}]}
            """;
    private static final String FILE = "2026-01-24-team-walk.csv";
    private static final double WEEKLY_VARIANCE = 7 * 2 * 2;
    private static final double ERROR_VARIANCE = 3 * 3;

    @TempDir
    Path folder;

    private CliResult forecast(String sweep, String data, String out, Object... options) throws IOException {
        Files.writeString(folder.resolve("data.csv"), data);
        Object[] command = {
            "forecast", Files.writeString(folder.resolve("s.yaml"), sweep),
            "--hub", Files.writeString(folder.resolve("tasks.json"), HUB),
            "--reference-date", "2026-01-24",
            "--out", folder.resolve(out),
            "--direct"
        };
        return CliDriver.run(
                Stream.concat(Stream.of(command), Stream.of(options)).toArray());
    }

    private static NormalDistribution kalmanForecast(int weeksAhead, double... observations) {
        double mean = 100;
        double variance = 0;
        for (double observed : observations) {
            variance += WEEKLY_VARIANCE;
            double gain = variance / (variance + ERROR_VARIANCE);
            mean += gain * (observed - mean);
            variance *= 1 - gain;
        }
        return new NormalDistribution(null, mean, Math.sqrt(variance + weeksAhead * WEEKLY_VARIANCE + ERROR_VARIANCE));
    }

    @Test
    void theHubsQuantilesAreThoseOfTheKalmanFilter() throws IOException {
        forecast(WALKS + "members: 4000\nfilter: {particles: 4000}", DATA, "out", "--parquet")
                .expectStatus(0);

        assertThat(CliDriver.readRows(folder.resolve("out").resolve(FILE)))
                .hasSize(2 * 2 * 3)
                .allSatisfy(row -> {
                    int horizon = Integer.parseInt(row.get("horizon"));
                    NormalDistribution exact = row.get("location").equals("06")
                            ? kalmanForecast(horizon + 1, 104, 111)
                            : kalmanForecast(horizon + 2, 95);
                    double level = Double.parseDouble(row.get("output_type_id"));
                    assertThat(exact.cumulativeProbability(Double.parseDouble(row.get("value"))))
                            .isCloseTo(level, within(4 * Math.sqrt(level * (1 - level) / 4000)));
                });
        assertThat(folder.resolve("out/likelihood.parquet")).exists();
        assertThat(folder.resolve("out/report.html")).content().contains("wk level, location 36");
    }

    @Test
    void observationsAfterTheLagDoNotChangeTheForecast() throws IOException {
        forecast(WALKS, DATA, "known").expectStatus(0);
        CliResult later = forecast(WALKS, DATA + "2026-01-24,06,500\n2026-01-31,36,1\n", "later");

        assertThat(later.expectStatus(0).err()).contains("2026-01-24");
        assertThat(folder.resolve("later").resolve(FILE))
                .hasSameBinaryContentAs(folder.resolve("known").resolve(FILE));
    }

    @Test
    void theSweepAsItWasRunGivesTheSameTables() throws IOException {
        forecast(WALKS, DATA, "out").expectStatus(0);
        Files.delete(folder.resolve("data.csv"));
        CliDriver.run("run", folder.resolve("out/sweep-as-run.yaml"), "--direct", "--out", folder.resolve("again"))
                .expectStatus(0);

        Map<String, String> first = CliDriver.readFiles(folder.resolve("out"));
        assertThat(CliDriver.readFiles(folder.resolve("again")))
                .containsEntry("series.csv", first.get("series.csv"))
                .containsEntry("likelihood.csv", first.get("likelihood.csv"));
    }

    @Test
    void aRuleThatTheSweepCannotMeetIsNamedBeforeAnythingRuns() throws IOException {
        assertThat(forecast(WALKS.replace("\"36\"]", "\"48\"]"), DATA.replace(",36,", ",48,"), "out")
                        .expectStatus(2)
                        .err())
                .contains("does not take location '48'");
        assertThat(folder.resolve("out")).doesNotExist();
    }

    /** Arrivals fall from 100 to 20 a day on 13 January, so each later week has a mean of 140. */
    @Test
    void aFittedSweepKeepsItsStartInLaterForecasts() throws IOException {
        Files.writeString(folder.resolve("weeks.csv"), "date,cases\n2026-01-10,700\n2026-01-17,380\n2026-01-24,140\n");
        Path sweep = Files.writeString(folder.resolve("closing.yaml"), """
                model:
                  compartments: {X: 0}
                  parameters: {closing: 2026-01-15}
                  flows: {arrival: "-> X @ if(t >= closing, 20, 100)"}
                time: {start: 2025-01-04, end: 2026-03-14, every: 7}
                observe: {cases: poisson(incidence(arrival))}
                data: {file: weeks.csv, over: 7}
                fit: {parameters: {closing: [2026-01-11, 2026-01-16]}, starts: 2, steps: 200, draws: 50}
                forecast: {history: 21, ahead: 7}
                members: 400
                """);
        CliDriver.run("fit", sweep, "--direct", "--out", folder.resolve("first"))
                .expectStatus(0);
        CliDriver.run("forecast", sweep, "--reference-date", "2026-01-24", "--direct", "--out", folder.resolve("first"))
                .expectStatus(0);
        CliResult later = CliDriver.run(
                "forecast",
                folder.resolve("first/fitted-sweep.yaml"),
                "--reference-date",
                "2026-02-07",
                "--direct",
                "--out",
                folder.resolve("later"));

        assertThat(later.expectStatus(0).err()).contains("the draws under 'together' stay as they are");

        assertThat(CliDriver.numbers(folder.resolve("later/series.csv"), "mean", "variable=cases"))
                .hasSize(7)
                .satisfies(means -> assertThat(means[2]).isCloseTo(380, within(15.0)))
                .satisfies(means -> assertThat(means[4]).isCloseTo(140, within(4 * Math.sqrt(140.0 / 400))));
    }

    @Test
    void numbersAsTimesOfTheDataAreRefusedWhereTheStartMoves() throws IOException {
        assertThat(forecast(WALKS.replace("lag: 7", "history: 21"), "t,location,value\n7,06,100\n7,36,100", "out")
                        .expectStatus(2)
                        .err())
                .contains("would move with it");
    }

    @Test
    void aForecastThatTheDataCannotChangeSaysSo() throws IOException {
        assertThat(forecast(WALKS.replace("engine: sde\nsde: {step: 1}\n", ""), DATA, "out")
                        .expectStatus(0)
                        .err())
                .contains("the data do not change this forecast");
    }
}
