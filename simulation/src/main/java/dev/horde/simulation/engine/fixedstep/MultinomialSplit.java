package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.sampling.BlockSampler;
import dev.horde.simulation.expression.Expr;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Shares out those who leave each element of a compartment among any number of flows, by conditional binomial draws.
 * All elements draw for their first flow together, then for their second, and so on. It is for a model that keeps its
 * arrays, which has one lane.
 */
final class MultinomialSplit implements StepBuilder.Stage {
    /** A family of flows, with the registers of its hazards and counts, and the element that each takes from or -1. */
    static final class Branch {
        private final int[] sources;
        private final Expr hazards;
        private final Expr counts;

        Branch(int[] sources, Expr hazards, Expr counts) {
            this.sources = sources;
            this.hazards = hazards;
            this.counts = counts;
        }
    }

    /** The number to share out from each element, and the flows that get them. */
    record Source(Expr leaving, List<Branch> branches) {}

    /** The flows of each element, in compressed rows of register offsets. */
    private static final class Table {
        final int leaving;
        final int[] starts;
        final int[] hazards;
        final int[] counts;

        Table(RegisterLayout layout, Expr leavingRegister, List<Branch> branches) {
            leaving = layout.offsetOf(leavingRegister);
            starts = new int[leavingRegister.domain().length() + 1];
            branches.forEach(branch ->
                    IntStream.of(branch.sources).filter(source -> source >= 0).forEach(source -> starts[source + 1]++));
            Arrays.parallelPrefix(starts, Integer::sum);
            hazards = new int[starts[starts.length - 1]];
            counts = new int[hazards.length];
            int[] next = starts.clone();
            for (Branch branch : branches) {
                for (int i = 0; i < branch.sources.length; i++) {
                    if (branch.sources[i] >= 0) {
                        hazards[next[branch.sources[i]]] = layout.offsetOf(branch.hazards) + i;
                        counts[next[branch.sources[i]]++] = layout.offsetOf(branch.counts) + i;
                    }
                }
            }
        }
    }

    private final Table table;
    private final BlockSampler sampler;
    private final double[] v;
    private final int elements;

    /** The hazard of each flow together with the later ones of its element. */
    private final double[] rest;

    /** The trials, probabilities and results of a round, one after another. */
    private final double[] draws;

    /** For each draw of a round, the element and the position of its flow. */
    private final int[] sources;

    private final int[] flows;

    private MultinomialSplit(Table table, BlockSampler sampler, double[] registers) {
        this.table = table;
        this.sampler = sampler;
        v = registers;
        elements = table.starts.length - 1;
        rest = new double[table.hazards.length];
        draws = new double[3 * elements];
        sources = new int[elements];
        flows = new int[elements];
    }

    static void add(StepBuilder step, Source source) {
        Expr leaving = step.register(source.leaving.domain());
        step.add(step.stateLayout.kernelBuilder().set(leaving, source.leaving));
        Table table = new Table(step.stateLayout.layout(), leaving, source.branches);
        step.add(
                leaving.domain().length(),
                workspace -> new MultinomialSplit(
                        table, workspace.sampler(), workspace.driver().registers().reals));
    }

    @Override
    public long run(long lanes) {
        int pending = 0;
        for (int element = 0; element < elements; element++) {
            double sum = 0;
            for (int flow = table.starts[element + 1] - 1; flow >= table.starts[element]; flow--) {
                sum += v[table.hazards[flow]];
                rest[flow] = sum;
                v[table.counts[flow]] = 0;
            }
            pending = enqueue(pending, element, table.starts[element], v[table.leaving + element]);
        }
        while (pending > 0) {
            if (sampler.draw(
                            BlockSampler.Variate.BINOMIAL,
                            draws,
                            List.of(new BlockSampler.Run(0, elements, 2 * elements, pending)),
                            lanes)
                    != 0) {
                return lanes;
            }
            int drawn = pending;
            pending = 0;
            for (int i = 0; i < drawn; i++) {
                v[table.counts[flows[i]]] = draws[2 * elements + i];
                pending = enqueue(pending, sources[i], flows[i] + 1, draws[i] - draws[2 * elements + i]);
            }
        }
        return 0;
    }

    /** Adds an element's next draw to the round, unless nobody remains. Returns the new number of draws. */
    private int enqueue(int pending, int element, int flow, double remaining) {
        if (remaining == 0 || flow == table.starts[element + 1]) {
            return pending;
        }
        sources[pending] = element;
        flows[pending] = flow;
        draws[pending] = remaining;
        draws[elements + pending] = v[table.hazards[flow]] / rest[flow];
        return pending + 1;
    }
}
