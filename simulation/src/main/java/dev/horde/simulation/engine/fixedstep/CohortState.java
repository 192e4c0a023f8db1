package dev.horde.simulation.engine.fixedstep;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.DetailedState;
import dev.horde.simulation.engine.runtime.DurationTable;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.Unsupported;
import dev.horde.simulation.engine.sampling.BlockSampler;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.ParameterFunction;
import dev.horde.simulation.random.CountQuantile;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The durations of a member of the {@code binomial} engine. Individuals enter a compartment at the end of a step, and leave it
 * at the first end of a step by which their stay is over. So each cohort thins out exactly as its duration's distribution says.
 */
final class CohortState implements DetailedState {
    private static final int LANE = 0;

    private final FixedStepKernels kernels;
    private final MemberDriver driver;
    private final BlockSampler sampler;
    private final double[] v;
    private final int time;
    private final int[] state;
    private final DurationTable table;
    private final Cohorts[] cohorts;
    private final ParameterFunction<double[][][]> argumentsAt;
    private double[][][] arguments = {};

    /** For each stay and exit, the survival function. Exits with the same arguments share one. */
    private final SurvivalTable[][] survival;

    /** The trials, probabilities and results of the draws for all cohorts, one after another. */
    private double[] draws = {};

    private int capacity;

    CohortState(FixedStepKernels kernels, MemberDriver driver, BlockSampler sampler) {
        this.kernels = kernels;
        this.driver = driver;
        this.sampler = sampler;
        RegisterLayout layout = kernels.stateLayout.layout();
        v = driver.registers().reals;
        time = layout.offsetOf(kernels.stateLayout.time());
        state = layout.offsetOf(kernels.stateLayout.state());
        table = kernels.durations;
        cohorts = Stream.generate(Cohorts::new).limit(table.stays().size()).toArray(Cohorts[]::new);
        argumentsAt = table.newArguments();
        survival = new SurvivalTable[cohorts.length][];
    }

    @Override
    public void start() {
        double[][][] current = argumentsAt.at(driver.parameters());
        if (current != arguments) {
            Unsupported.durationsBetweenSteps(
                    kernels.stateLayout.model(), driver.parameters(), "binomial", kernels.step);
            arguments = current;
            Map<List<Object>, SurvivalTable> shared = new HashMap<>();
            Arrays.setAll(
                    survival,
                    stay -> table.stays().get(stay).exits().stream()
                            .map(exit -> shared.computeIfAbsent(
                                    List.of(
                                            exit.flow,
                                            DoubleStream.of(argumentsOf(exit))
                                                    .boxed()
                                                    .toList()),
                                    key -> new SurvivalTable(exit.duration, argumentsOf(exit), kernels.step)))
                            .toArray(SurvivalTable[]::new));
        }
        sampler.start(LANE, kernels.stateLayout.experiment().seed(), driver.member(LANE));
        Stream.of(cohorts).forEach(own -> own.size = 0);
        followCounts();
    }

    private double[] argumentsOf(DurationTable.Exit exit) {
        return arguments[exit.flow][exit.element];
    }

    @Override
    public void executeEvent(int event, Runnable onTotals) {
        onTotals.run();
        followCounts();
    }

    private void followCounts() {
        for (int stay = 0; stay < cohorts.length; stay++) {
            double count = Math.rint(v[state[table.stays().get(stay).element()]]);
            // The driver fails a member whose count is invalid.
            if (IntegerStateChecks.isWhole(count)) {
                cohorts[stay].follow(count, v[time], sampler.stream(LANE));
            }
        }
    }

    /** The first time at which a fixed duration is over. A step must end there. */
    double nextFixedExit() {
        double next = Double.POSITIVE_INFINITY;
        for (int stay = 0; stay < cohorts.length; stay++) {
            for (DurationTable.Exit exit : table.stays().get(stay).exits()) {
                if (cohorts[stay].size > 0 && exit.duration.kind() == Duration.Kind.FIXED) {
                    next = Math.min(next, cohorts[stay].entered[0] + argumentsOf(exit)[0]);
                }
            }
        }
        return next;
    }

    /**
     * Draws again who leaves the elements of a compartment by its flows with rates, now cohort by cohort. {@code probabilities}
     * and {@code leaving} are the offsets of that draw's registers.
     */
    void drawOtherExits(int firstElement, int length, int probabilities, int leaving) {
        int count = 0;
        for (int i = 0; i < length; i++) {
            int stay = table.stayOf(firstElement + i);
            for (int c = 0; stay >= 0 && c < cohorts[stay].size; c++) {
                addDraw(count++, cohorts[stay].counts[c], v[probabilities + i]);
            }
        }
        drawAll(count);
        int next = 2 * capacity;
        for (int i = 0; i < length; i++) {
            int stay = table.stayOf(firstElement + i);
            if (stay >= 0) {
                v[leaving + i] = 0;
                for (int c = 0; c < cohorts[stay].size; c++) {
                    cohorts[stay].counts[c] -= draws[next];
                    v[leaving + i] += draws[next++];
                }
            }
        }
    }

    /** Ends a step: takes in those who have entered, and moves on those whose stay is over. */
    void endStep() {
        followCounts();
        int count = 0;
        for (int stay = 0; stay < cohorts.length; stay++) {
            Cohorts own = cohorts[stay];
            for (int c = 0; c < own.size; c++) {
                double stays = 1;
                for (SurvivalTable exit : survival[stay]) {
                    stays *= exit.between(own.exposed[c], v[time] - own.entered[c]);
                }
                addDraw(count++, own.counts[c], 1 - stays);
            }
        }
        drawAll(count);
        int next = 2 * capacity;
        for (int stay = 0; stay < cohorts.length; stay++) {
            Cohorts own = cohorts[stay];
            for (int c = 0; c < own.size; c++) {
                double leaving = draws[next++];
                if (leaving > 0) {
                    own.counts[c] -= leaving;
                    leave(stay, leaving, own.exposed[c], v[time] - own.entered[c]);
                }
                own.exposed[c] = v[time] - own.entered[c];
            }
            own.compact();
        }
        followCounts();
    }

    /**
     * Shares those who leave among the exits, in proportion to their hazards over the step. An exit that is certain by its end
     * takes those whom the others have not.
     */
    private void leave(int stay, double leaving, double from, double to) {
        List<DurationTable.Exit> exits = table.stays().get(stay).exits();
        v[state[table.stays().get(stay).element()]] -= leaving;
        if (exits.size() == 1) {
            arrive(exits.get(0), leaving);
            return;
        }
        double[] hazards = Stream.of(survival[stay])
                .mapToDouble(exit -> -StrictMath.log(exit.between(from, to)))
                .toArray();
        int certain = IntStream.range(0, hazards.length)
                .filter(i -> hazards[i] == Double.POSITIVE_INFINITY)
                .findFirst()
                .orElse(-1);
        Arrays.setAll(hazards, i -> hazards[i] == Double.POSITIVE_INFINITY ? 0 : hazards[i]);
        double remaining = certain < 0 ? leaving : binomial(leaving, -StrictMath.expm1(-KahanSum.of(hazards)));
        if (certain >= 0) {
            arrive(exits.get(certain), leaving - remaining);
        }
        for (int i = 0; remaining > 0; i++) {
            double count =
                    binomial(remaining, hazards[i] / KahanSum.of(Arrays.copyOfRange(hazards, i, hazards.length)));
            arrive(exits.get(i), count);
            remaining -= count;
        }
    }

    private double binomial(double n, double p) {
        return CountQuantile.binomial(n, Math.min(1, p), sampler.stream(LANE).uniform());
    }

    private void arrive(DurationTable.Exit exit, double count) {
        for (int k = 0; k < exit.targets.length; k++) {
            v[state[exit.targets[k]]] += count * exit.gains[k];
        }
    }

    private void addDraw(int index, double trials, double probability) {
        if (index == capacity) {
            int larger = 2 * capacity + 64;
            double[] moved = new double[3 * larger];
            System.arraycopy(draws, 0, moved, 0, capacity);
            System.arraycopy(draws, capacity, moved, larger, capacity);
            draws = moved;
            capacity = larger;
        }
        draws[index] = trials;
        draws[capacity + index] = probability;
    }

    private void drawAll(int count) {
        sampler.draw(
                BlockSampler.Variate.BINOMIAL,
                draws,
                List.of(new BlockSampler.Run(0, capacity, 2 * capacity, count)),
                1L << LANE);
    }
}
