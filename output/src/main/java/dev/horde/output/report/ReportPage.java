package dev.horde.output.report;

import dev.horde.output.text.AnalysisWriter;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that a report or the live page draws. A report is one file that loads nothing, and has the same bytes for the same results. */
public final class ReportPage {
    private static final int MOST_ROWS = 400;

    private record Shown(String title, String file, List<List<String>> rows, int more) {}

    private record Content(
            ReportHeader about,
            List<String> omissions,
            List<String> summary,
            List<String> warnings,
            List<Shown> tables,
            List<Figure> figures,
            ReportModel.@Nullable Results results,
            ReplayRecorder.@Nullable Reel film) {}

    private final Content content;

    ReportPage(
            ReportHeader about,
            List<String> omissions,
            AnalysisResult findings,
            ReportModel.@Nullable Results results,
            ReplayRecorder.@Nullable Reel film,
            Sweep sweep) {
        content = new Content(
                about,
                omissions,
                findings.summary(),
                findings.warnings(),
                findings.tables().stream()
                        .filter(AnalysisWriter::isShown)
                        .map(table -> new Shown(
                                table.title(),
                                table.file(),
                                AnalysisWriter.readable(table, sweep, MOST_ROWS),
                                Math.max(0, table.rows().size() - MOST_ROWS)))
                        .toList(),
                findings.figures(),
                results,
                film);
    }

    /** {@code what} says which analysis it is. */
    public static ReportPage of(Sweep sweep, String what, AnalysisResult findings) {
        return new ReportPage(ReportHeader.of(sweep, what), List.of(), findings, null, null, sweep);
    }

    public String json() {
        return Json.of(content);
    }

    public void write(Path file) throws IOException {
        Files.writeString(
                file,
                HtmlTemplate.html(
                                "'none'",
                                "<main id=\"report\"></main>\n<script type=\"application/json\" id=\"data\">" + json()
                                        + "</script>",
                                HtmlTemplate.resource("saved.js"))
                        .text());
    }
}
