package dev.horde.cli;

import static java.util.Objects.requireNonNull;

import dev.horde.client.error.RefusedException;
import dev.horde.output.score.ScoreOptions;
import dev.horde.output.score.Scorer;
import dev.horde.output.score.Scores;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.terminal.Console;
import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.sweep.Overrides;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code horde score} command, which scores a hub's files against later data. */
@Command(
        description = "Score forecasts in a hub's format against later data.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nExamples:",
            "  horde score 2026-11-21-team-model.csv --data admissions.csv",
            "  horde score model-output/team-model --data admissions.csv \\",
            "      --baseline model-output/hub-baseline --exclude location=US"
        })
final class ScoreCommand implements HordeCommand {
    @Parameters(
            arity = "1..*",
            paramLabel = "FORECAST",
            description = "A hub's CSV or Parquet files, or folders of them.")
    List<Path> forecasts = new ArrayList<>();

    @Option(names = "--data", required = true, paramLabel = "CSV", description = "What was observed, by date.")
    @Nullable
    Path data;

    @Option(
            names = "--baseline",
            arity = "1..*",
            paramLabel = "FILE",
            description = "The files or folders of the model to compare with.")
    List<Path> baseline = new ArrayList<>();

    @Option(
            names = "--where",
            paramLabel = "COLUMN=VALUES",
            description = "Use only the rows with one of these values, separated by commas. May be repeated.")
    List<String> kept = new ArrayList<>();

    @Option(names = "--exclude", paramLabel = "COLUMN=VALUES", description = "Leave out those rows. May be repeated.")
    List<String> excluded = new ArrayList<>();

    @Option(names = "--date-column", paramLabel = "NAME", description = "The data's column of dates.")
    @Nullable
    String dateColumn;

    @Option(names = "--value-column", paramLabel = "NAME", description = "The data's column of observed values.")
    @Nullable
    String valueColumn;

    @Option(
            names = "--join",
            paramLabel = "TASK=COLUMN",
            description = "The data's name for a task column, such as location=fips. May be repeated.")
    List<String> joins = new ArrayList<>();

    @Option(
            names = "--horizon-days",
            paramLabel = "N",
            description = "The length of a horizon, for files without a column of target dates.")
    @Nullable
    Integer horizonDays;

    @Option(
            names = "--horizon-zero",
            paramLabel = "DAYS",
            description = "For those files, the days from the reference date to horizon 0 (default: 0).")
    int horizonZero;

    @Option(names = "--out", paramLabel = "DIR", description = "Where scores.csv goes (default: results/scores).")
    @Nullable
    Path out;

    @Override
    public int run(Console console) throws IOException {
        // The Parquet reader logs.
        LogSetup.toTemporaryFile();
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        Scores scores = Scorer.score(options(), diagnostics);
        diagnostics.throwIfAny();
        try (OutputFolder folder =
                new OutputFolder(out == null ? OutputFolder.defaultFor("scores") : out, List.of(OutputFolder.SCORES))) {
            scores.write(folder.staged(OutputFolder.SCORES));
            List<String> written = folder.publish();
            diagnostics.notes().forEach(console::note);
            diagnostics.warnings().forEach(console::warning);
            scores.print(console.out());
            console.out().println("\n" + folder.writtenMessage(written));
        }
        return ExitCode.DONE;
    }

    private ScoreOptions options() {
        if (horizonDays == null ? horizonZero != 0 : horizonDays < 1 || horizonDays > 366) {
            throw new RefusedException("--horizon-days must be from 1 to 366, and --horizon-zero needs it.");
        }
        return new ScoreOptions(
                forecasts,
                baseline,
                requireNonNull(data),
                Optional.ofNullable(dateColumn).map(name -> Overrides.option("--date-column", name)),
                Optional.ofNullable(valueColumn).map(name -> Overrides.option("--value-column", name)),
                values("--join", joins),
                values("--where", kept),
                values("--exclude", excluded),
                horizonDays == null ? OptionalInt.empty() : OptionalInt.of(horizonDays),
                horizonZero);
    }

    private static List<ScalarNode> values(String option, List<String> texts) {
        return texts.stream().map(text -> Overrides.option(option, text)).toList();
    }
}
