package dev.horde.simulation.engine.jump;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.StateLayout;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Runs the members of a large model one after another, exactly or in leaps. */
final class GraphJumpRunner implements MemberRunner {
    private static final int LANE = 0;

    private final StateLayout stateLayout;
    private final MemberDriver driver;
    private final GraphJumpProcess process;
    private final @Nullable PartitionedLeaper leaper;
    private final int maxSteps;
    private final double[] v;
    private final int breakpoint;
    private final int nextOutput;

    /** {@code epsilon} is present for tau-leaping, and empty for exact simulation. */
    GraphJumpRunner(JumpGraph graph, int maxSteps, OptionalDouble epsilon) {
        this.maxSteps = maxSteps;
        stateLayout = graph.jumpRegisters.stateLayout();
        driver = new MemberDriver(graph.driverKernels);
        v = driver.registers().reals;
        process = new GraphJumpProcess(graph, v);
        leaper = epsilon.isPresent() ? new PartitionedLeaper(graph, process, epsilon.getAsDouble()) : null;
        breakpoint = stateLayout.layout().offsetOf(stateLayout.breakpoint());
        nextOutput = stateLayout.layout().offsetOf(stateLayout.nextOutput());
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        driver.startBatch(parameters, firstMember, count, sink);
        while (driver.startNext() == LANE) {
            process.start(stateLayout.experiment().seed(), driver.member(LANE));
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
        GraphJumpProcess.Stop stop = leaper == null || process.time() >= limit
                ? process.advance(limit, maxSteps)
                : leaper.advance(limit, maxSteps);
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
