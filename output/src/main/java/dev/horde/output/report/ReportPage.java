package dev.horde.output.report;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.output.text.AnalysisWriter;
import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.analysis.Figure;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The content of a report or of the live page. A report is one self-contained file, and the same results always produce
 * the same bytes.
 */
public final class ReportPage {
    private static final int MAX_ROWS = 400;

    private final JsonObject content;

    /** @param omissions what the page leaves out of a large result, such as "60 of 400 scenarios" */
    ReportPage(Sweep sweep, String subtitle, List<String> omissions, AnalysisResult analysis) {
        content = new JsonObject()
                .put("about", ReportHeader.of(sweep, subtitle).toJson())
                .put(
                        "calendar",
                        sweep.experiment()
                                .times()
                                .calendar()
                                .map(ReportPage::toJson)
                                .orElse(Json.NULL))
                .put("diagram", FlowDiagram.of(sweep).toJson())
                .put("omissions", Json.strings(omissions))
                .put("summary", Json.strings(analysis.summary()))
                .put("warnings", Json.strings(analysis.warnings()))
                .put(
                        "tables",
                        Json.array(
                                analysis.tables().stream()
                                        .filter(AnalysisWriter::isShown)
                                        .toList(),
                                table -> toJson(table, sweep)))
                .put("figures", Json.array(analysis.figures(), ReportPage::toJson))
                .put("results", Json.NULL)
                .put("replay", Json.NULL);
    }

    /** Creates the page of an analysis. The subtitle says which analysis it is. */
    public static ReportPage of(Sweep sweep, String subtitle, AnalysisResult analysis) {
        return new ReportPage(sweep, subtitle, List.of(), analysis);
    }

    ReportPage withResults(Json results) {
        content.put("results", results);
        return this;
    }

    ReportPage withReplay(Json replay) {
        content.put("replay", replay);
        return this;
    }

    /** The data that the page's scripts draw. */
    public Json json() {
        return content;
    }

    private static Json toJson(SweepCalendar calendar) {
        return new JsonObject()
                .put("startDay", calendar.start().toEpochDay())
                .put("daysPerUnit", calendar.unit().days());
    }

    private static Json toJson(AnalysisTable table, Sweep sweep) {
        return new JsonObject()
                .put("title", table.title())
                .put("file", table.file())
                .put("rows", Json.array(AnalysisWriter.displayRows(table, sweep, MAX_ROWS), Json::strings))
                .put("more", Math.max(0, table.rows().size() - MAX_ROWS));
    }

    private static Json toJson(Figure figure) {
        return new JsonObject()
                .put("title", figure.title())
                .put("caption", figure.caption())
                .put("x", figure.x())
                .put("y", figure.y())
                .put("traces", Json.array(figure.traces(), ReportPage::toJson));
    }

    private static Json toJson(Figure.Trace trace) {
        return new JsonObject()
                .put("label", trace.label())
                .put("style", trace.style().name())
                .put("colour", trace.colour())
                .put("x", trace.x())
                .put("y", trace.y())
                .put("upper", trace.upper());
    }

    public void write(Path file) throws IOException {
        Files.writeString(file, page(content.text()).text());
    }

    /** Reads and digests the scripts that every report has, so that {@link #write} does not have to wait for that. */
    public static void preload() {
        page("");
    }

    private static HtmlTemplate page(String data) {
        return HtmlTemplate.html(
                "'none'",
                "<main id=\"report\"></main>\n<script type=\"application/json\" id=\"data\">" + data + "</script>",
                HtmlTemplate.resource("static-report.js"));
    }
}
