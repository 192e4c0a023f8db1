package dev.horde.simulation.ensemble;

import dev.horde.simulation.engine.Cells;
import dev.horde.simulation.engine.Draws;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Extras;
import dev.horde.simulation.engine.Failure;
import dev.horde.simulation.engine.Harvest;
import dev.horde.simulation.engine.Runner;
import dev.horde.simulation.stats.Statistics;
import dev.horde.simulation.stats.Summary;
import dev.horde.simulation.stats.Tally;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Makes an experiment's summaries, and statistics from them. A summary's cells are a member's own, then its differences
 * from the baseline, then the terms of {@link Sobol}.
 */
public final class Ensemble {
    private final Experiment experiment;
    private final Extras extras;
    private final boolean random;
    private final Map<Integer, Double> baseline;
    private final int table;
    private final int firstTerm;
    private final int cells;

    /**
     * @param random whether members differ at all
     * @param baseline the values that the baseline case gives to the parameters that cases change
     */
    public Ensemble(Experiment experiment, boolean random, Map<Integer, Double> baseline) {
        this.experiment = experiment;
        this.random = random;
        this.baseline = baseline;
        extras = experiment.extras();
        table = experiment.tableCells();
        firstTerm = experiment.cells() + (extras.compared() ? table : 0);
        cells = Math.toIntExact((long) summaryCells(experiment));
    }

    public static double summaryCells(Experiment experiment) {
        Extras extras = experiment.extras();
        return experiment.cells()
                + (double) experiment.tableCells()
                        * ((extras.compared() ? 1 : 0)
                                + Sobol.terms(extras.factors().size()));
    }

    /** How often the model runs for each member. The run for a comparison is left out, so that asking for one moves no batch and changes no other number. */
    public static int runsOfMember(Experiment experiment) {
        int factors = experiment.extras().factors().size();
        return factors == 0 ? 1 : factors + 2;
    }

    public Summary run(Runner runner, double[] parameters, int first, int count) {
        Tally tally = tally(count);
        if (extras.isEmpty()) {
            runner.run(parameters, first, count, tally);
            return tally.summary();
        }
        Draws draws = Draws.of(experiment, parameters);
        Selection selection = new Selection(experiment, draws, parameters);
        double[] other = parameters.clone();
        baseline.forEach((parameter, value) -> other[parameter] = value);
        int room = Harvest.roomFor(cells, count);
        Harvest own = new Harvest(experiment.cells(), room);
        Harvest compared = Arrays.equals(other, parameters) ? own : new Harvest(table, room);
        Sobol sobol = new Sobol(experiment, room);
        double[] member = new double[cells];
        for (int start = first; start < first + count; start += room) {
            int size = Math.min(room, first + count - start);
            own.of(runner, parameters, draws, start, size);
            if (compared != own) {
                compared.of(runner, other, Draws.of(experiment, other), start, size);
            }
            sobol.run(runner, parameters, start, size);
            for (int i = 0; i < size; i++) {
                Optional<Failure> failure = own.failure(i).isPresent() ? own.failure(i) : sobol.failure(i);
                System.arraycopy(own.values(), own.first(i), member, 0, experiment.cells());
                selection.offer(start + i, member, failure.isPresent());
                if (failure.isPresent()) {
                    tally.failed(start + i, failure.get());
                    continue;
                }
                for (int cell = 0; cell < firstTerm - experiment.cells(); cell++) {
                    member[experiment.cells() + cell] = member[cell] - compared.values()[compared.first(i) + cell];
                }
                sobol.writeTerms(i, member, firstTerm);
                tally.completed(member, 0);
            }
        }
        return tally.summary().keeping(selection.kept());
    }

    /** For a batch that could not be run at all. */
    public Summary failed(int first, int count, Failure failure) {
        Tally tally = tally(0);
        IntStream.range(first, first + count).forEach(member -> tally.failed(member, failure));
        return tally.summary();
    }

    /** In the order of {@link Cells#strands}. */
    public Statistics statistics(Summary summary) {
        Statistics raw = summary.statistics(experiment.quantiles(), random);
        if (cells == experiment.cells()) {
            return raw;
        }
        Statistics result = new Statistics(
                raw.members(),
                raw.failed(),
                raw.reason(),
                Cells.count(experiment),
                table,
                experiment.quantiles().size());
        result.keep(raw.kept());
        result.copy(raw, 0, 0, table);
        result.copy(raw, table, Cells.firstField(experiment), experiment.cells() - table);
        result.copy(raw, experiment.cells(), table, firstTerm - experiment.cells());
        Sobol.estimate(experiment, raw, firstTerm, result);
        return result;
    }

    private Tally tally(int members) {
        return new Tally(cells, experiment.quantiles().isEmpty() ? 0 : table, members);
    }
}
