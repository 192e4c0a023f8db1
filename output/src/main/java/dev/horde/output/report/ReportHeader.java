package dev.horde.output.report;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.YamlWriter;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepPrinter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The description of the sweep on a report page: its name, model and settings. */
record ReportHeader(String name, String byline, Map<String, List<String>> model, String settings) {
    private static final int MAX_LINES = 200;
    private static final int MAX_CHARACTERS = 20_000;

    Json toJson() {
        JsonObject sections = new JsonObject();
        model.forEach((heading, lines) -> sections.put(heading, Json.strings(lines)));
        return new JsonObject()
                .put("name", name)
                .put("line", byline)
                .put("model", sections)
                .put("settings", settings);
    }

    static ReportHeader of(Sweep sweep, String subtitle) {
        Map<String, List<String>> sections = new LinkedHashMap<>();
        SweepPrinter.sections(sweep)
                .forEach((heading, lines) -> sections.put(
                        heading,
                        lines.size() <= MAX_LINES
                                ? lines
                                : Stream.concat(
                                                lines.stream().limit(MAX_LINES),
                                                Stream.of("and " + NumberText.grouped(lines.size() - MAX_LINES)
                                                        + " more"))
                                        .toList()));
        String settings = YamlWriter.write(sweep.file().without(List.of("model")));
        return new ReportHeader(
                sweep.name(),
                subtitle + ". Seed " + sweep.experiment().seed() + ". Horde " + sweep.version() + ".",
                sections,
                settings.length() <= MAX_CHARACTERS
                        ? settings
                        : settings.substring(0, settings.lastIndexOf('\n', MAX_CHARACTERS) + 1) + "# and more");
    }
}
