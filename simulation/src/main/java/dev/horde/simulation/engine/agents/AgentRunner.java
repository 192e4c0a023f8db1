package dev.horde.simulation.engine.agents;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.runtime.DetailedState;
import dev.horde.simulation.engine.runtime.FixedStepGrid;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.random.RandomStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Runs the members of the {@code agents} engine, one at a time. An output time between two steps reports the state
 * after the earlier step.
 */
final class AgentRunner implements MemberRunner, DetailedState {
    private static final int LANE = 0;
    private static final int MAX_REPEATS = 1_000_000;

    private final AgentKernels kernels;
    private final Experiment experiment;
    private final MemberDriver driver;
    private final AgentPopulation population;
    private final PositionSampler positionSampler;
    private final Mover mover;
    private final TransitionExecutor transitionExecutor;
    private final AgentDurations durations;
    private final AgentOutputRecorder outputRecorder;
    private final FixedStepGrid grid;
    private final double[] v;
    private final int time;
    private final int breakpoint;
    private final int triggerChanged;
    private final int elapsed;
    private final int[] state;

    AgentRunner(AgentKernels kernels) {
        this.kernels = kernels;
        RegisterLayout layout = kernels.stateLayout.layout();
        experiment = kernels.stateLayout.experiment();
        driver = new MemberDriver(kernels.driverKernels);
        population = new AgentPopulation(kernels);
        positionSampler = new PositionSampler(population);
        mover = new Mover(population);
        transitionExecutor = new TransitionExecutor(population, positionSampler);
        durations = new AgentDurations(population, transitionExecutor);
        outputRecorder = new AgentOutputRecorder(population, driver);
        grid = new FixedStepGrid(experiment.times().start(), kernels.settings.step());
        v = driver.registers().reals;
        time = layout.offsetOf(kernels.stateLayout.time());
        breakpoint = layout.offsetOf(kernels.stateLayout.breakpoint());
        triggerChanged = layout.offsetOf(kernels.triggerChanged);
        elapsed = layout.offsetOf(kernels.elapsed);
        state = layout.offsetOf(kernels.stateLayout.state());
        driver.setDetailedState(this);
    }

    /** Throws an {@code InvalidInputException} if a member with these parameters would fail at its start. */
    void check(double[] parameters) {
        driver.validateStart(parameters, Optional.of("agents"));
        mover.move(List.copyOf(kernels.moves.keySet()), 0);
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        population.agentObserver = sink.agentObserver().orElse(null);
        sink.agentObserver()
                .ifPresent(agentObserver -> agentObserver.begin(kernels.settings.traits().stream()
                        .map(UncertainParameter::name)
                        .toList()));
        driver.startBatch(parameters, firstMember, count, sink);
        while (driver.startNext() == LANE) {
            boolean running = restart();
            for (long step = 0; running; step++) {
                running = advance(step);
            }
        }
    }

    @Override
    public void start() {
        population.random.start(experiment.seed(), driver.member(LANE), RandomStream.DYNAMICS);
        population.time = v[time];
        population.clear(driver.parameters());
        population.loadConstants(driver.registers());
        transitionExecutor.clear();
        positionSampler.prepare(driver.parameters());
        for (int group = 0; group < kernels.groupCount; group++) {
            positionSampler.populate(group, Math.rint(v[state[group]]));
        }
        durations.start(driver.parameters());
        outputRecorder.begin();
    }

    /**
     * Applies an event. Agents are picked at random from the groups that shrink, and join the groups that grow without
     * changing position. New agents are created only after that.
     */
    @Override
    public void executeEvent(int event, Runnable onTotals) {
        onTotals.run();
        double[] gains = IntStream.range(0, kernels.groupCount)
                .mapToDouble(group -> Math.rint(v[state[group]]) - population.groups[group].size)
                .toArray();
        if (IntStream.range(0, gains.length)
                .anyMatch(group -> !IntegerStateChecks.isWhole(Math.rint(v[state[group]])))) {
            return;
        }
        population.checkAgentLimit(KahanSum.of(gains));
        int receivingGroup = 0;
        for (int group = 0; group < gains.length; group++) {
            AgentArrays agents = population.groups[group];
            for (; gains[group] < 0; gains[group]++) {
                while (receivingGroup < gains.length && gains[receivingGroup] <= 0) {
                    receivingGroup++;
                }
                int index = population.random.uniformInt(agents.size);
                population.reportChange(
                        "event",
                        agents,
                        index,
                        group,
                        receivingGroup < gains.length ? receivingGroup : AgentObserver.NONE,
                        AgentObserver.NONE);
                if (receivingGroup < gains.length) {
                    population.groups[receivingGroup].addCopy(agents, index);
                    gains[receivingGroup]--;
                }
                agents.remove(index);
            }
        }
        for (int group = 0; group < gains.length; group++) {
            for (; gains[group] > 0; gains[group]--) {
                population.reportChange(
                        "event",
                        population.groups[group],
                        positionSampler.addOne(group),
                        AgentObserver.NONE,
                        group,
                        AgentObserver.NONE);
            }
        }
        durations.scheduleNewAgents();
        population.spatialIndex.invalidate();
        outputRecorder.updateTotalsAndMeasures();
    }

    @Override
    public double nextBreakpoint() {
        return durations.nextExitBetweenSteps(grid);
    }

    @Override
    public void end() {
        outputRecorder.record(Double.POSITIVE_INFINITY);
    }

    private boolean restart() {
        v[elapsed] = 0;
        kernels.updateTrackers.runLane(driver.registers(), LANE);
        return driver.runOrFail(LANE, () -> population.loadConstants(driver.registers()));
    }

    /** Advances the member by one step, and returns whether it is still running. */
    private boolean advance(long step) {
        double t = v[time];
        double end = grid.next(t, v[breakpoint]);
        double dt = grid.length(t, end);
        double tolerance = FixedStepGrid.TOLERANCE * grid.step();
        outputRecorder.record(Math.max(Math.nextUp(t), end == v[breakpoint] ? end : end - tolerance));
        population.time = end;
        population.uniforms[0] = t + dt / 2;
        // Two breakpoints may be extremely close together, and the schedule's meetings would treat that gap as a step.
        if (dt > tolerance
                && !driver.runOrFail(LANE, () -> {
                    population.spatialIndex.reorderIfDue(step);
                    runStages(
                            kernels.settings.schedule(),
                            dt,
                            end == grid.at(grid.lastIndexAt(end))
                                    || end == experiment.times().end()
                                    || dt == grid.step());
                    durations.endStep(tolerance);
                })) {
            return false;
        }
        v[time] = end;
        v[elapsed] = dt;
        if (kernels.tracksMeasures || end >= v[breakpoint]) {
            outputRecorder.updateTotalsAndMeasures();
        } else {
            outputRecorder.updateTotals();
        }
        kernels.updateTrackers.runLane(driver.registers(), LANE);
        return (v[triggerChanged] == 0 && end < v[breakpoint]) || (driver.handleBreakpoint(LANE) && restart());
    }

    /**
     * Runs the stages of one step. An event may split a step in two. Meetings and lattice moves cannot be done in part,
     * so they happen in the second part.
     */
    private void runStages(List<ScheduleStage> stages, double dt, boolean endsStep) {
        for (ScheduleStage stage : stages) {
            MemberRunner.checkCancelled();
            if (stage instanceof ScheduleStage.Move move) {
                mover.move(move.groups(), !kernels.settings.lattice() ? dt : endsStep ? grid.step() : 0);
            } else if (stage instanceof ScheduleStage.Flows) {
                transitionExecutor.runFlows(requireNonNull(kernels.competingTransitions.get(stage)), dt);
            } else if (stage instanceof ScheduleStage.Meet meet && endsStep) {
                transitionExecutor.runMeetings(meet, requireNonNull(kernels.meetings.get(stage)));
            } else if (stage instanceof ScheduleStage.Repeat repeat) {
                double times =
                        population.evaluate(requireNonNull(kernels.repeats.get(stage)), population.sampleGroup())[0][0];
                if (!IntegerStateChecks.isWhole(times) || times > MAX_REPEATS) {
                    throw new InvalidInputException(
                            ErrorCode.BAD_VALUE,
                            repeat.span(),
                            "a stage cannot be repeated " + NumberText.exact(times) + " times",
                            "give a whole number");
                }
                for (long i = Math.round(times); i > 0; i--) {
                    runStages(repeat.stages(), dt, endsStep);
                }
            }
        }
    }
}
