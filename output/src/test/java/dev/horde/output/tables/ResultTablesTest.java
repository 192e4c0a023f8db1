package dev.horde.output.tables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultTablesTest {
    @TempDir
    Path folder;

    @Test
    void tablesHaveTheirColumnsAndKeepTextAsText() throws Exception {
        String sweep = TableFixture.CONSTANT + """
                cases: {"=1+1": {}, "a, \\"b\\"": {X0: 10}}
                sweep: {time: 2}
                quantiles: [0.05]
                metrics: {last: final(X)}
                """;
        TableFixture.writeAllowingFailures(folder, sweep, ExportFormats.NONE);
        Map<String, String> tables = TableFixture.readFiles(folder);
        assertThat(tables.get("series.csv")).startsWith("""
                        scenario,engine,case,param_time,variable,time,members,mean,sd,se,min,max,q0.05
                        0,ode,'=1+1,2,X,0,1,8,0,0,8,8,8
                        """).contains(",X,0.3,");
        assertThat(tables.get("metrics.csv")).endsWith("\n1,ode,\"a, \"\"b\"\"\",2,last,0,,,,,,\n");
        assertThat(tables.get("scenarios.csv"))
                .startsWith("scenario,engine,case,param_time,members,failed,reason\n0,ode,'=1+1,2,1,0,\n")
                .contains(",1,1,\"blew up: at t = 0.1, X grows without bound\"");
    }

    @Test
    void aFieldHasARowForEachCell() throws Exception {
        TableFixture.write(folder, TableFixture.CONSTANT_FIELD, ExportFormats.NONE);
        assertThat(Files.readString(folder.resolve("fields.csv"))).isEqualTo("""
                scenario,engine,variable,time,x,members,mean,sd
                0,pde,X,0.3,0.5,1,8,0
                0,pde,X,0.3,1.5,1,8,0
                """);
    }

    @Test
    void keptMembersAreThoseOfTheEnsemble() throws Exception {
        TableFixture.write(folder, TableFixture.DECAY + "keep: {members: all, trajectories: 3}", ExportFormats.NONE);
        double[] rates = TableFixture.numbers(folder.resolve("members.csv"), "k", "scenario=0");
        double[] left = TableFixture.numbers(folder.resolve("members.csv"), "left", "scenario=0");
        assertThat(left)
                .hasSize(3000)
                .containsExactly(
                        DoubleStream.of(rates).map(k -> 100 * Math.exp(-2 * k)).toArray(), within(1e-5));
        assertThat(DoubleStream.of(left).average().orElseThrow())
                .isCloseTo(
                        TableFixture.number(folder.resolve("metrics.csv"), "mean", "scenario=0", "metric=left"),
                        within(1e-10));
        assertThat(TableFixture.numbers(folder.resolve("trajectories.csv"), "value", "scenario=0", "time=2"))
                .containsExactly(Arrays.copyOf(left, 3));

        TableFixture.write(folder, TableFixture.DECAY + "keep: {members: 5, lowest: left}", ExportFormats.NONE);
        assertThat(TableFixture.numbers(folder.resolve("members.csv"), "left", "scenario=0"))
                .containsExactlyInAnyOrder(
                        DoubleStream.of(left).sorted().limit(5).toArray());
    }

    @Test
    void theReportSaysHowManyMembersMeetTheCondition(@TempDir Path out) throws IOException, InterruptedException {
        TableFixture.write(out, """
                model: {compartments: {S: k}, parameters: {k: 1}, flows: {leave: S -> @ 0 * S}}
                engine: ssa
                members: 10
                sweep: {k: [1, 3, 4]}
                given: final(S) > 2
                time: {end: 5}
                """, ExportFormats.NONE);
        assertThat(out.resolve("report.html")).content(UTF_8).contains("30 members", "over the 20 members with");
    }

    @Test
    void warningsHaveATableOnlyWhenThereAreSome(@TempDir Path out) throws IOException, InterruptedException {
        String sweep = """
            model: {compartments: {S: 10}, parameters: {k: 1}, flows: {dose: S -> @ k}, events: [{at: 99, set: {k: 0}}]}
            time: {end: 5}
            """;
        TableFixture.write(out, sweep + "sweep: {k: [1, 3, 4]}", ExportFormats.NONE);
        assertThat(Files.readAllLines(out.resolve("warnings.csv")))
                .map(line -> line.split(" at t", -1)[0])
                .containsExactly(
                        "scenario,engine,k,warning,members,first_member,detail",
                        "1,ode,3,below zero,1,0,\"S goes below zero: it is -5",
                        "2,ode,4,below zero,1,0,\"S goes below zero: it is -10");
        assertThat(out.resolve("report.html"))
                .content(UTF_8)
                .contains(
                        "Event 1 is due at t = 99", "This is scenario 1 (k = 3). warnings.csv lists 1 more scenario.");
        TableFixture.write(out, sweep, ExportFormats.NONE);
        assertThat(out.resolve("warnings.csv")).doesNotExist();
    }
}
