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

/** Takes one member at a time through its steps. An output between two steps shows the state after the earlier one. */
final class AgentRunner implements MemberRunner, SpatialState {
    private static final int LANE = 0;
    private static final int MOST_REPEATS = 1_000_000;

    private final AgentKernels system;
    private final Experiment experiment;
    private final MemberDriver course;
    private final AgentPopulation world;
    private final PositionSampler scatter;
    private final Mover mover;
    private final TransitionExecutor changes;
    private final AgentOutputRecorder census;
    private final FixedStepGrid grid;
    private final double[] v;
    private final int time;
    private final int stop;
    private final int stirred;
    private final int elapsed;
    private final int[] state;

    AgentRunner(AgentKernels system) {
        this.system = system;
        RegisterLayout layout = system.plan.layout();
        experiment = system.plan.experiment();
        course = new MemberDriver(system.script);
        world = new AgentPopulation(system);
        scatter = new PositionSampler(world);
        mover = new Mover(world);
        changes = new TransitionExecutor(world, scatter);
        census = new AgentOutputRecorder(world, course);
        grid = new FixedStepGrid(experiment.times().start(), system.settings.step());
        v = course.frame().reals;
        time = layout.at(system.plan.time());
        stop = layout.at(system.plan.stop());
        stirred = layout.at(system.stirred);
        elapsed = layout.at(system.elapsed);
        state = layout.at(system.plan.state());
        course.keptBy(this);
    }

    /** Refuses what would fail a member at its start. */
    void check(double[] parameters) {
        course.rehearse(parameters, Optional.of("agents"));
        mover.move(List.copyOf(system.moves.keySet()), 0);
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink outcomes) {
        world.witness = outcomes.witness().orElse(null);
        outcomes.witness()
                .ifPresent(witness -> witness.begin(system.settings.traits().stream()
                        .map(UncertainParameter::name)
                        .toList()));
        course.open(parameters, firstMember, count, outcomes);
        while (course.startNext() == LANE) {
            boolean goesOn = restart();
            for (long step = 0; goesOn; step++) {
                goesOn = proceed(step);
            }
        }
    }

    @Override
    public void start() {
        world.random.start(experiment.seed(), course.member(LANE), RandomStream.DYNAMICS);
        world.time = v[time];
        world.clear(course.parameters());
        world.adoptConstants(course.frame());
        changes.clear();
        scatter.prepare(course.parameters());
        for (int group = 0; group < system.groups; group++) {
            scatter.populate(group, Math.rint(v[state[group]]));
        }
        census.begin();
    }

    /** Those whom an event takes from some groups are the first to fill others, where they stand. All are picked at random. */
    @Override
    public void event(int event, Runnable onTotals) {
        onTotals.run();
        double[] gains = IntStream.range(0, system.groups)
                .mapToDouble(group -> Math.rint(v[state[group]]) - world.crowds[group].size)
                .toArray();
        if (IntStream.range(0, gains.length)
                .anyMatch(group -> !IntegerStateChecks.isWhole(Math.rint(v[state[group]])))) {
            return;
        }
        world.requireRoom(KahanSum.of(gains));
        int taker = 0;
        for (int group = 0; group < gains.length; group++) {
            AgentArrays crowd = world.crowds[group];
            for (; gains[group] < 0; gains[group]++) {
                while (taker < gains.length && gains[taker] <= 0) {
                    taker++;
                }
                int index = world.random.below(crowd.size);
                world.tell(
                        "event",
                        crowd,
                        index,
                        group,
                        taker < gains.length ? taker : AgentObserver.NOBODY,
                        AgentObserver.NOBODY);
                if (taker < gains.length) {
                    world.crowds[taker].adopt(crowd, index);
                    gains[taker]--;
                }
                crowd.remove(index);
            }
        }
        for (int group = 0; group < gains.length; group++) {
            for (; gains[group] > 0; gains[group]--) {
                world.tell(
                        "event",
                        world.crowds[group],
                        scatter.addOne(group),
                        AgentObserver.NOBODY,
                        group,
                        AgentObserver.NOBODY);
            }
        }
        world.neighbours.forget();
        census.count(true);
    }

    @Override
    public void end() {
        census.record(Double.POSITIVE_INFINITY);
    }

    private boolean restart() {
        v[elapsed] = 0;
        system.follow.runLane(course.frame(), LANE);
        return course.kept(LANE, () -> world.adoptConstants(course.frame()));
    }

    /** Gives whether the member goes on. */
    private boolean proceed(long step) {
        double t = v[time];
        double end = grid.next(t, v[stop]);
        double dt = grid.length(t, end);
        double near = FixedStepGrid.NEAR * grid.step();
        census.record(Math.max(Math.nextUp(t), end == v[stop] ? end : end - near));
        world.time = end;
        world.uniforms[0] = t + dt / 2;
        // Two stops may be a hair apart, and a schedule's meetings would take that for a step.
        if (dt > near
                && !course.kept(LANE, () -> {
                    world.neighbours.tidy(step);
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
        census.count(system.followsMeasures || end >= v[stop]);
        system.follow.runLane(course.frame(), LANE);
        return (v[stirred] == 0 && end < v[stop]) || (course.arrive(LANE) && restart());
    }

    /** An event may cut a step in two. Meetings and a lattice's moves, which have no part shares, come in the second. */
    private void perform(List<ScheduleStage> stages, double dt, boolean endsStep) {
        for (ScheduleStage stage : stages) {
            MemberRunner.noticeCancellation();
            if (stage instanceof ScheduleStage.Move move) {
                mover.move(move.groups(), !system.settings.lattice() ? dt : endsStep ? grid.step() : 0);
            } else if (stage instanceof ScheduleStage.Flows) {
                changes.flow(requireNonNull(system.choices.get(stage)), dt);
            } else if (stage instanceof ScheduleStage.Meet meet && endsStep) {
                changes.meet(meet, requireNonNull(system.meetings.get(stage)));
            } else if (stage instanceof ScheduleStage.Repeat repeat) {
                double times = world.evaluate(requireNonNull(system.repeats.get(stage)), world.samples())[0][0];
                if (!IntegerStateChecks.isWhole(times) || times > MOST_REPEATS) {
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
