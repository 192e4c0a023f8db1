package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.AnalysisResult;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.sweep.Sweep;
import java.util.List;

/** A fit whose settings and observations have been read, and which is ready to run. */
public interface Fitter {
    /** The names of the CSV files that a fit produces. */
    List<String> FILES = List.of(PosteriorTables.ESTIMATES, PosteriorTables.DRAWS, "fitted.csv");

    /** The result of a fit. The sweep is the user's own, with the fitted uncertainty and observation noise added. */
    record Result(AnalysisResult analysis, Sweep sweep) {}

    List<String> notes();

    /** The warnings about the sweep, and about how the data line up with it. The result of the fit has them too. */
    List<String> inputWarnings();

    /** Every stage is an ordinary sweep, so a fit is bit-identical wherever it runs. */
    Result run(SweepExecutor executor) throws InterruptedException;
}
