package dev.horde.cli;

import dev.horde.client.error.RefusedException;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.HubverseTable;
import dev.horde.simulation.io.timeseries.CalendarUnit;
import dev.horde.simulation.io.timeseries.DateParser;
import dev.horde.simulation.sweep.Overrides;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that select additional formats for a command's result. */
final class ExportOptions {
    @Option(names = "--parquet", description = "Write each table as Parquet too.")
    boolean parquet;

    @Option(
            names = "--hubverse",
            paramLabel = "DATE",
            description =
                    "Write hubverse.csv for a forecast hub, with this reference date. Without a calendar, it is time 0.")
    @Nullable
    String hubverse;

    @Option(
            names = "--hubverse-unit",
            paramLabel = "UNIT",
            description =
                    "The length of a horizon: day (default) or week. Without a calendar, it is the model's unit of time.")
    @Nullable
    String unit;

    @Option(
            names = "--hubverse-task",
            paramLabel = "NAME=VALUE",
            description = "An additional task column, such as location=US. May be repeated.")
    Map<String, String> tasks = new LinkedHashMap<>();

    ExportFormats read() {
        if (hubverse == null && (unit != null || !tasks.isEmpty())) {
            throw new RefusedException("--hubverse-unit and --hubverse-task need --hubverse, with the reference date.");
        }
        return new ExportFormats(
                parquet,
                Optional.ofNullable(hubverse)
                        .map(date -> new HubverseTable(
                                DateParser.read(Overrides.option("--hubverse", date)),
                                unit == null
                                        ? CalendarUnit.DAY
                                        : Overrides.option("--hubverse-unit", unit)
                                                .oneOf("a unit", new CalendarUnit[] {CalendarUnit.DAY, CalendarUnit.WEEK
                                                }),
                                tasks)));
    }
}
