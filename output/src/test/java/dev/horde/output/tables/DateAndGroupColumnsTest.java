package dev.horde.output.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.sweep.SweepReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DateAndGroupColumnsTest {
    @TempDir
    Path folder;

    private String header(String table) throws IOException {
        return Files.readAllLines(folder.resolve(table + ".csv")).get(0);
    }

    @Test
    void theDateAndTheGroupsFollowAllOtherColumns() throws Exception {
        TableFixture.write(folder, TableFixture.DATED + """
            quantiles: [0.5]
            cases: {low: {}, high: {}}
            baseline: low
            uncertain: {k: 'uniform(1, 2)'}
            sensitivity: true
            members: 4
            keep: {trajectories: 1}
            """, ExportFormats.NONE);
        assertThat(header("series")).endsWith(",max,q0.5,date,age,place");
        assertThat(header("metrics")).endsWith(",max,q0.5,age");
        assertThat(header("differences")).endsWith(",upper,date,age,place");
        assertThat(header("sensitivity")).endsWith(",total_upper,date,age,place");
        assertThat(header("trajectories")).endsWith(",value,date,age,place");
        assertThat(cells("series", "variable", "time", "date", "place", "age"))
                .contains(
                        "total|0|2024-02-24||",
                        "by_age[old]|7|2024-03-02||old",
                        "each[06,young]|14|2024-03-09|06|young",
                        "each[=north,old]|0|2024-02-24|'=north|old");
        assertThat(cells("differences", "variable", "time", "date", "place", "age"))
                .contains("last[old]||||old");
    }

    @Test
    void aNameThatIsInUseGetsAPrefixAndARepeatedStratumANumber() throws Exception {
        TableFixture.write(folder, """
            model:
              strata: {mean: [a, b], metric: [c]}
              compartments:
                X[mean, metric]: 1
              parameters: {date: 1}
            time: {start: 2026-01-01, end: 1, at: [1], unit: week}
            sweep: {date: [3]}
            outputs:
              pairs[i in mean, j in mean, metric]: X[i, metric] * X[j, metric] * date
            """, ExportFormats.NONE);
        assertThat(cells(
                        "series",
                        "variable",
                        "date",
                        "calendar_date",
                        "mean",
                        "stratum_mean",
                        "mean_2",
                        "stratum_metric"))
                .contains("pairs[a,b,c]|3|2026-01-08|3|a|b|c");
    }

    @Test
    void fieldsHaveTheGroupsOfTheirCompartments() throws Exception {
        TableFixture.write(
                folder,
                TableFixture.DATED + "engine: pde\nspace: {size: [2]}\npde: {cells: 2}\nfields: {of: X}",
                ExportFormats.NONE);
        assertThat(cells("fields", "variable", "date", "place", "age")).contains("X[06,old]|2024-03-09|06|old");
    }

    @Test
    void theTablesOfAReplayHaveThemToo() throws Exception {
        Experiment experiment = SweepReader.parse("test", TableFixture.DATED).experiment();
        try (OutputFolder out = new OutputFolder(folder, OutputFolder.REPLAY);
                ReplayWriter writer = new ReplayWriter(experiment, out, false)) {
            writer.completed(new double[experiment.memberValueCount()], 0);
            writer.finish(experiment.model().parameterValues());
            out.publish();
        }
        assertThat(cells("trajectory", "variable", "date", "place", "age")).contains("each[06,old]|2024-03-02|06|old");
        assertThat(cells("member", "name", "age")).containsExactly("k|", "last[young]|young", "last[old]|old");
    }

    private List<String> cells(String table, String... columns) throws IOException {
        return TableFixture.rows(folder.resolve(table + ".csv")).stream()
                .map(row -> Stream.of(columns).map(row::get).collect(Collectors.joining("|")))
                .toList();
    }
}
