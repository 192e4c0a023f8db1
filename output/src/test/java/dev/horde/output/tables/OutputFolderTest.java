package dev.horde.output.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.output.files.InvalidOutputException;
import dev.horde.output.report.ReportPage;
import dev.horde.output.text.AnalysisWriter;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.stability.StabilityAnalysis;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFolderTest {
    @TempDir
    Path folder;

    @Test
    void aNewResultReplacesAllOfTheOldOneAndNothingElse() throws Exception {
        TableFixture.write(folder, TableFixture.CONSTANT_FIELD, ExportFormats.NONE);
        assertThat(folder.resolve("fields.csv")).exists();
        Files.writeString(folder.resolve("notes.txt"), "mine");
        TableFixture.write(folder, TableFixture.CONSTANT, ExportFormats.NONE);
        assertThat(TableFixture.readFiles(folder))
                .containsOnlyKeys(
                        "scenarios.csv", "series.csv", "metrics.csv", "report.html", "sweep-as-run.yaml", "notes.txt");
    }

    @Test
    void aUsersFileIsNotReplacedByATableWithTheSameName() throws Exception {
        Path design = Files.writeString(folder.resolve("scenarios.csv"), "X0\n4\n8\n");
        assertThatThrownBy(() -> TableFixture.write(folder, TableFixture.CONSTANT, ExportFormats.NONE))
                .isInstanceOf(InvalidOutputException.class)
                .hasMessageContaining("scenarios.csv that is not from an earlier result");
        assertThat(design).hasContent("X0\n4\n8\n");
    }

    @Test
    void anAnalysisDoesNotReplaceTheReportOfAResultInTheSameFolder() throws Exception {
        TableFixture.write(folder, TableFixture.CONSTANT, ExportFormats.NONE);
        Map<String, String> before = TableFixture.readFiles(folder);
        Sweep sweep = SweepReader.parse("test", TableFixture.CONSTANT);
        AnalysisResult analysis = new StabilityAnalysis(sweep).analyse();
        try (OutputFolder out = new OutputFolder(folder, OutputFolder.STABILITY)) {
            AnalysisWriter.write(analysis, sweep, out);
            ReportPage.of(sweep, "Stability", analysis).write(out.staged(OutputFolder.REPORT));
            out.publish();
        }
        assertThat(TableFixture.readFiles(folder)).containsAllEntriesOf(before).containsKey("equilibria.html");
    }
}
