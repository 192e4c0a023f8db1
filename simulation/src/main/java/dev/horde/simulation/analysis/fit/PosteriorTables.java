package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.AnalysisTable;
import dev.horde.simulation.statistics.ChainDiagnostics;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.descriptive.moment.Mean;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;

/** The tables of a fit's estimates and of its draws. */
public final class PosteriorTables {
    static final String ESTIMATES = "fit.csv";
    static final String DRAWS = "draws.csv";

    private PosteriorTables() {}

    /** There are diagnostics for each parameter, or none at all if the draws do not come from chains. */
    public static AnalysisTable estimates(PosteriorSample sample, List<ChainDiagnostics> diagnostics) {
        AnalysisTable table = AnalysisTable.of(
                ESTIMATES,
                sample.draws().size() > 1 ? "Estimates, with 95% intervals" : "Estimates",
                "parameter",
                "estimate",
                "lower",
                "upper",
                "mean",
                "sd",
                "r_hat",
                "ess_bulk",
                "ess_tail");
        for (int i = 0; i < sample.names().size(); i++) {
            // An estimate that is its own only draw has no interval.
            double[] column = sample.draws().size() > 1 ? sample.column(i) : new double[0];
            ChainDiagnostics chains = diagnostics.isEmpty() ? ChainDiagnostics.UNDEFINED : diagnostics.get(i);
            table.add(
                    OptionalInt.empty(),
                    sample.names().get(i),
                    sample.estimate()[i],
                    ModelFitter.quantile(column, 0.025),
                    ModelFitter.quantile(column, 0.975),
                    new Mean().evaluate(column),
                    new StandardDeviation().evaluate(column),
                    Math.rint(chains.rHat() * 1e4) / 1e4,
                    Math.floor(chains.bulkEss()),
                    Math.floor(chains.tailEss()));
        }
        return table;
    }

    public static AnalysisTable draws(PosteriorSample sample) {
        AnalysisTable table = AnalysisTable.of(DRAWS, "", sample.names().toArray(String[]::new));
        sample.draws()
                .forEach(draw -> table.add(
                        OptionalInt.empty(), DoubleStream.of(draw).boxed().toArray()));
        return table;
    }
}
