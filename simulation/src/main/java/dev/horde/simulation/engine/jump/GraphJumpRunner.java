package dev.horde.simulation.engine.jump;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.runtime.DetailedState;
import dev.horde.simulation.engine.runtime.DurationTable;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.ParticleRunner;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.random.RandomStream;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Runs the members of a large model one after another, exactly or in leaps. */
final class GraphJumpRunner implements ParticleRunner, DetailedState {
    private static final int LANE = 0;

    private final StateLayout stateLayout;
    private final MemberDriver driver;
    private final GraphJumpProcess process;
    private final @Nullable PartitionedLeaper leaper;
    private final DurationTable durations;
    private final int[] state;
    private final int maxSteps;
    private final double[] v;
    private final int breakpoint;
    private final int nextOutput;

    /** {@code epsilon} is present for tau-leaping, and empty for exact simulation. */
    GraphJumpRunner(JumpGraph graph, int maxSteps, OptionalDouble epsilon) {
        this.maxSteps = maxSteps;
        stateLayout = graph.jumpRegisters.stateLayout();
        driver = MemberDriver.ofRandomEngine(graph.driverKernels);
        v = driver.registers().reals;
        process = new GraphJumpProcess(graph, v);
        leaper = epsilon.isPresent() ? new PartitionedLeaper(graph, process, epsilon.getAsDouble()) : null;
        breakpoint = stateLayout.layout().offsetOf(stateLayout.breakpoint());
        nextOutput = stateLayout.layout().offsetOf(stateLayout.nextOutput());
        durations = graph.durations;
        state = stateLayout.layout().offsetOf(graph.jumpRegisters.compartments());
        driver.setDetailedState(this);
    }

    @Override
    public void start() {
        clear();
        followCounts();
    }

    @Override
    public int[] savedElements() {
        return durations.elements();
    }

    @Override
    public double[] save(int part) {
        return requireNonNull(process.exits).save(part);
    }

    @Override
    public void restore(IntFunction<double[]> parts) {
        clear();
        for (int stay = 0; stay < durations.stays().size(); stay++) {
            requireNonNull(process.exits).restore(stay, parts.apply(stay));
        }
    }

    private void clear() {
        process.random.start(driver.seed(), driver.member(LANE), RandomStream.DYNAMICS);
        if (process.exits != null) {
            process.exits.clear(driver.parameters());
        }
    }

    @Override
    public void executeEvent(int event, Runnable onTotals) {
        onTotals.run();
        followCounts();
    }

    /** Gives the schedule of exits the counts in the registers. The driver fails a member whose count is invalid. */
    private void followCounts() {
        for (DurationTable.Stay stay : durations.stays()) {
            double count = Math.rint(v[state[stay.element()]]);
            if (IntegerStateChecks.isWhole(count)) {
                requireNonNull(process.exits)
                        .follow(stay.element(), count, v[stateLayout.layout().offsetOf(stateLayout.time())]);
            }
        }
    }

    @Override
    public MemberDriver driver() {
        return driver;
    }

    @Override
    public void runLanes() {
        while (driver.startNext() == LANE) {
            process.start();
            if (leaper != null) {
                leaper.start();
            }
            do {
                MemberRunner.checkCancelled();
            } while (advance());
        }
    }

    /** Advances at most to the next output time or breakpoint. Returns whether the member continues. */
    private boolean advance() {
        double limit = Math.min(v[breakpoint], v[nextOutput]);
        GraphJumpProcess.Stop stop;
        try {
            stop = leaper == null || process.time() >= limit
                    ? process.advance(limit, maxSteps)
                    : leaper.advance(limit, maxSteps);
        } catch (InvalidInputException tooManyWaiting) {
            process.store();
            return driver.fail(
                    LANE,
                    MemberFailure.Cause.BLEW_UP,
                    tooManyWaiting.diagnostics().get(0).cause());
        }
        process.store();
        if (stop == GraphJumpProcess.Stop.BAD_RATE) {
            return driver.fail(LANE, MemberFailure.Cause.BAD_RATE, process.describeBadRate());
        }
        if (leaper != null && leaper.overflowed() >= 0) {
            return driver.fail(
                    LANE,
                    MemberFailure.Cause.BLEW_UP,
                    JumpFailures.tooMany(stateLayout.nameOfElement(leaper.overflowed())));
        }
        if (stop == GraphJumpProcess.Stop.TRIGGER || process.time() >= v[breakpoint]) {
            process.flush();
            if (!driver.handleBreakpoint(LANE)) {
                return false;
            }
            process.load();
        }
        driver.recordBefore(LANE, Math.nextUp(process.time()));
        return process.jumps() + (leaper == null ? 0 : leaper.leaps()) < maxSteps
                || driver.fail(
                        LANE, MemberFailure.Cause.OUT_OF_STEPS, JumpFailures.outOfSteps(maxSteps, leaper != null));
    }
}
