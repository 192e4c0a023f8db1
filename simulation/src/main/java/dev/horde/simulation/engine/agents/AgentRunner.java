package dev.horde.simulation.engine.agents;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.runtime.FixedStepGrid;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.SpatialState;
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
final class AgentRunner implements MemberRunner, SpatialState {
    private static final int LANE = 0;
    private static final int MAX_REPEATS = 1_000_000;

    private final AgentKernels system;
    private final Experiment experiment;
    private final MemberDriver driver;
    private final AgentPopulation population;
    private final PositionSampler positionSampler;
    private final Mover mover;
    private final TransitionExecutor changes;
    private final AgentOutputRecorder outputRecorder;
    private final FixedStepGrid grid;
    private final double[] v;
    private final int time;
    private final int stop;
    private final int triggerChanged;
    private final int elapsed;
    private final int[] state;

    AgentRunner(AgentKernels system) {
        this.system = system;
        RegisterLayout layout = system.stateLayout.layout();
        experiment = system.stateLayout.experiment();
        driver = new MemberDriver(system.driverKernels);
        population = new AgentPopulation(system);
        positionSampler = new PositionSampler(population);
        mover = new Mover(population);
        changes = new TransitionExecutor(population, positionSampler);
        outputRecorder = new AgentOutputRecorder(population, driver);
        grid = new FixedStepGrid(experiment.times().start(), system.settings.step());
        v = driver.registers().reals;
        time = layout.at(system.stateLayout.time());
        stop = layout.at(system.stateLayout.stop());
        triggerChanged = layout.at(system.triggerChanged);
        elapsed = layout.at(system.elapsed);
        state = layout.at(system.stateLayout.state());
        driver.keptBy(this);
    }

    /** Throws an {@code InvalidInputException} if a member with these parameters would fail at its start. */
    void check(double[] parameters) {
        driver.validateStart(parameters, Optional.of("agents"));
        mover.move(List.copyOf(system.moves.keySet()), 0);
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        population.agentObserver = sink.agentObserver().orElse(null);
        sink.agentObserver()
                .ifPresent(agentObserver -> agentObserver.begin(system.settings.traits().stream()
                        .map(UncertainParameter::name)
                        .toList()));
        driver.open(parameters, firstMember, count, sink);
        while (driver.startNext() == LANE) {
            boolean goesOn = restart();
            for (long step = 0; goesOn; step++) {
                goesOn = proceed(step);
            }
        }
    }

    @Override
    public void start() {
        population.random.start(experiment.seed(), driver.member(LANE), RandomStream.DYNAMICS);
        population.time = v[time];
        population.clear(driver.parameters());
        population.adoptConstants(driver.registers());
        changes.clear();
        positionSampler.prepare(driver.parameters());
        for (int group = 0; group < system.groups; group++) {
            positionSampler.populate(group, Math.rint(v[state[group]]));
        }
        outputRecorder.begin();
    }

    /**
     * Applies an event. Agents are picked at random from the groups that shrink, and join the groups that grow without
     * changing position. New agents are created only after that.
     */
    @Override
    public void event(int event, Runnable onTotals) {
        onTotals.run();
        double[] gains = IntStream.range(0, system.groups)
                .mapToDouble(group -> Math.rint(v[state[group]]) - population.crowds[group].size)
                .toArray();
        if (IntStream.range(0, gains.length)
                .anyMatch(group -> !IntegerStateChecks.isWhole(Math.rint(v[state[group]])))) {
            return;
        }
        population.requireRoom(KahanSum.of(gains));
        int taker = 0;
        for (int group = 0; group < gains.length; group++) {
            AgentArrays agents = population.crowds[group];
            for (; gains[group] < 0; gains[group]++) {
                while (taker < gains.length && gains[taker] <= 0) {
                    taker++;
                }
                int index = population.random.below(agents.size);
                population.tell(
                        "event",
                        agents,
                        index,
                        group,
                        taker < gains.length ? taker : AgentObserver.NONE,
                        AgentObserver.NONE);
                if (taker < gains.length) {
                    population.crowds[taker].adopt(agents, index);
                    gains[taker]--;
                }
                agents.remove(index);
            }
        }
        for (int group = 0; group < gains.length; group++) {
            for (; gains[group] > 0; gains[group]--) {
                population.tell(
                        "event",
                        population.crowds[group],
                        positionSampler.addOne(group),
                        AgentObserver.NONE,
                        group,
                        AgentObserver.NONE);
            }
        }
        population.neighbours.forget();
        outputRecorder.updateTotalsAndMeasures();
    }

    @Override
    public void end() {
        outputRecorder.record(Double.POSITIVE_INFINITY);
    }

    private boolean restart() {
        v[elapsed] = 0;
        system.follow.runLane(driver.registers(), LANE);
        return driver.runOrFail(LANE, () -> population.adoptConstants(driver.registers()));
    }

    /** Advances the member by one step, and returns whether it is still running. */
    private boolean proceed(long step) {
        double t = v[time];
        double end = grid.next(t, v[stop]);
        double dt = grid.length(t, end);
        double near = FixedStepGrid.NEAR * grid.step();
        outputRecorder.record(Math.max(Math.nextUp(t), end == v[stop] ? end : end - near));
        population.time = end;
        population.uniforms[0] = t + dt / 2;
        // Two breakpoints may be extremely close together, and the schedule's meetings would treat that gap as a step.
        if (dt > near
                && !driver.runOrFail(LANE, () -> {
                    population.neighbours.tidy(step);
                    perform(
                            system.settings.schedule(),
                            dt,
                            end == grid.at(grid.passed(end))
                                    || end == experiment.times().end()
                                    || dt == grid.step());
                })) {
            return false;
        }
        v[time] = end;
        v[elapsed] = dt;
        if (system.followsMeasures || end >= v[stop]) {
            outputRecorder.updateTotalsAndMeasures();
        } else {
            outputRecorder.updateTotals();
        }
        system.follow.runLane(driver.registers(), LANE);
        return (v[triggerChanged] == 0 && end < v[stop]) || (driver.arrive(LANE) && restart());
    }

    /**
     * Runs the stages of one step. An event may split a step in two. Meetings and lattice moves cannot be done in part,
     * so they happen in the second part.
     */
    private void perform(List<ScheduleStage> stages, double dt, boolean endsStep) {
        for (ScheduleStage stage : stages) {
            MemberRunner.checkCancelled();
            if (stage instanceof ScheduleStage.Move move) {
                mover.move(move.groups(), !system.settings.lattice() ? dt : endsStep ? grid.step() : 0);
            } else if (stage instanceof ScheduleStage.Flows) {
                changes.flow(requireNonNull(system.choices.get(stage)), dt);
            } else if (stage instanceof ScheduleStage.Meet meet && endsStep) {
                changes.meet(meet, requireNonNull(system.meetings.get(stage)));
            } else if (stage instanceof ScheduleStage.Repeat repeat) {
                double times =
                        population.evaluate(requireNonNull(system.repeats.get(stage)), population.samples())[0][0];
                if (!IntegerStateChecks.isWhole(times) || times > MAX_REPEATS) {
                    throw new InvalidInputException(
                            ErrorCode.BAD_VALUE,
                            repeat.span(),
                            "a stage cannot be repeated " + NumberText.exact(times) + " times",
                            "give a whole number");
                }
                for (long i = Math.round(times); i > 0; i--) {
                    perform(repeat.stages(), dt, endsStep);
                }
            }
        }
    }
}
