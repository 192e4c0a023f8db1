package dev.horde.output.text;

import dev.horde.output.tables.OutputFolder;
import dev.horde.simulation.analysis.fit.Fitter;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;

/** Writes the tables of a fit, and its fitted sweep. */
public final class FitFiles {
    public static final List<String> NAMES =
            Stream.concat(Fitter.FILES.stream(), Stream.of(OutputFolder.FITTED)).toList();

    private FitFiles() {}

    public static void write(Fitter.Result result, Sweep sweep, OutputFolder folder) throws IOException {
        AnalysisWriter.write(result.analysis(), sweep, folder);
        boolean hasDraws = result.sweep().file().section("uncertain").has(UncertainParameter.TOGETHER);
        Files.writeString(
                folder.staged(OutputFolder.FITTED),
                "# The sweep with its fitted parameters."
                        + (hasDraws ? " Each member takes one row of the draws under 'together'.\n" : "\n")
                        + result.sweep().text());
    }
}
