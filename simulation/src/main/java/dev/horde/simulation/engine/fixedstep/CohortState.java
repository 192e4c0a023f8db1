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
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The durations of a member of the {@code binomial} engine. Individuals enter a compartment at the end of a step, and
 * leave it at the first end of a step by which their stay is over. So each cohort thins out exactly as its duration's
 * distribution says.
 */
final class CohortState implements DetailedState {
    private static final int LANE = 0;
    private static final double[] ALWAYS_SPARED =
            DoubleStream.generate(() -> 1).limit(ExitProbabilities.PARTS + 1).toArray();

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

    /** Those of each stay. The stays of a family share them if their arguments are the same. */
    private final ExitProbabilities[] probabilities;

    /** For each stay, the probability of escaping its flows with rates up to each point of the step's grid. */
    private final double[][] spared;

    /** The trials, probabilities and results of the draws for all cohorts, one after another. */
    private double[] draws = {};

    private int capacity;
    private double stepStart;
    private double stepLength;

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
        probabilities = new ExitProbabilities[cohorts.length];
        spared = Stream.generate(ALWAYS_SPARED::clone).limit(cohorts.length).toArray(double[][]::new);
    }

    @Override
    public void start() {
        loadArguments();
        sampler.start(LANE, driver.seed(), driver.member(LANE));
        Stream.of(cohorts).forEach(own -> own.size = 0);
        followCounts();
    }

    @Override
    public int[] savedElements() {
        return table.elements();
    }

    @Override
    public double[] save(int part) {
        return cohorts[part].save();
    }

    @Override
    public void restore(IntFunction<double[]> parts) {
        loadArguments();
        for (int stay = 0; stay < cohorts.length; stay++) {
            cohorts[stay].restore(parts.apply(stay));
        }
    }

    private void loadArguments() {
        double[][][] current = argumentsAt.at(driver.parameters());
        if (current != arguments) {
            Unsupported.durationsBetweenSteps(
                    kernels.stateLayout.model(), driver.parameters(), "binomial", kernels.step);
            arguments = current;
            Map<List<Double>, ExitProbabilities> shared = new HashMap<>();
            Arrays.setAll(probabilities, stay -> {
                List<DurationTable.Exit> exits = table.stays().get(stay).exits();
                List<Double> key = exits.stream()
                        .flatMapToDouble(exit ->
                                DoubleStream.concat(DoubleStream.of(exit.flow), DoubleStream.of(argumentsOf(exit))))
                        .boxed()
                        .toList();
                return shared.computeIfAbsent(
                        key,
                        unused -> new ExitProbabilities(
                                exits.stream().map(exit -> exit.duration).toList(),
                                exits.stream().map(this::argumentsOf).toList(),
                                kernels.step));
            });
        }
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
     * Draws again who leaves the elements of a compartment by its flows with rates, now cohort by cohort. {@code
     * ofLeaving} and {@code leaving} are the offsets of that draw's registers.
     */
    void drawOtherExits(int firstElement, int length, int ofLeaving, int leaving) {
        int count = 0;
        for (int i = 0; i < length; i++) {
            int stay = table.stayOf(firstElement + i);
            if (stay >= 0 && cohorts[stay].size > 0) {
                double[] own = spared[stay];
                own[1] = StrictMath.exp(StrictMath.log1p(-v[ofLeaving + i]) / ExitProbabilities.PARTS);
                for (int point = 2; point < own.length; point++) {
                    own[point] = own[point - 1] * own[1];
                }
                for (int c = 0; c < cohorts[stay].size; c++) {
                    ExitProbabilities.Step step = over(stay, c);
                    addDraw(
                            count++,
                            cohorts[stay].counts[c],
                            own[1] == 1 ? 0 : Math.max(0, 1 - step.ofStaying(own) - step.ofAnyExit(own)));
                }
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

    /** The probabilities of a cohort over the step. For one that has entered at its end, the step has no length. */
    private ExitProbabilities.Step over(int stay, int cohort) {
        Cohorts own = cohorts[stay];
        return probabilities[stay].over(
                own.isNew[cohort] ? -1 : stepStart - own.entered[cohort],
                own.entered[cohort] > stepStart ? 0 : stepLength);
    }

    /** Begins a step of this length from the member's present time. */
    void beginStep(double length) {
        stepStart = v[time];
        stepLength = length;
    }

    /** Ends a step: takes in those who have entered, and moves on those whose stay is over. */
    void endStep() {
        followCounts();
        int count = 0;
        for (int stay = 0; stay < cohorts.length; stay++) {
            for (int c = 0; c < cohorts[stay].size; c++) {
                ExitProbabilities.Step step = over(stay, c);
                double leaves = step.ofAnyExit(sparedOf(stay, c));
                addDraw(
                        count++,
                        cohorts[stay].counts[c],
                        leaves > 0 ? leaves / (leaves + step.ofStaying(sparedOf(stay, c))) : 0);
            }
        }
        drawAll(count);
        int next = 2 * capacity;
        for (int stay = 0; stay < cohorts.length; stay++) {
            for (int c = 0; c < cohorts[stay].size; c++) {
                if (draws[next++] > 0) {
                    leave(stay, c, draws[next - 1]);
                }
                cohorts[stay].isNew[c] = false;
            }
            cohorts[stay].compact();
        }
        followCounts();
    }

    private double[] sparedOf(int stay, int cohort) {
        return cohorts[stay].entered[cohort] > stepStart ? ALWAYS_SPARED : spared[stay];
    }

    /** Shares those who leave a cohort among the exits. */
    private void leave(int stay, int cohort, double leaving) {
        List<DurationTable.Exit> exits = table.stays().get(stay).exits();
        cohorts[stay].counts[cohort] -= leaving;
        v[state[table.stays().get(stay).element()]] -= leaving;
        double remaining = leaving;
        for (int i = exits.size() - 1; i > 0 && remaining > 0; i--) {
            ExitProbabilities.Step step = over(stay, cohort);
            double[] own = sparedOf(stay, cohort);
            double share = step.ofExit(i, own)
                    / KahanSum.of(IntStream.rangeClosed(0, i).mapToDouble(exit -> step.ofExit(exit, own)));
            double count = CountQuantile.binomial(
                    remaining, Math.min(1, share), sampler.stream(LANE).uniform());
            arrive(exits.get(i), count);
            remaining -= count;
        }
        arrive(exits.get(0), remaining);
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
