package dev.horde.simulation.agents;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.course.Counts;
import dev.horde.simulation.course.Course;
import dev.horde.simulation.course.Keeper;
import dev.horde.simulation.course.StepGrid;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Outcomes;
import dev.horde.simulation.engine.Runner;
import dev.horde.simulation.engine.Uncertain;
import dev.horde.simulation.engine.Witness;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.random.RandomStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Takes one member at a time through its steps. An output between two steps shows the state after the earlier one. */
final class AgentRunner implements Runner, Keeper {
    private static final int LANE = 0;
    private static final int MOST_REPEATS = 1_000_000;

    private final AgentSystem system;
    private final Experiment experiment;
    private final Course course;
    private final World world;
    private final Scatter scatter;
    private final Mover mover;
    private final Changes changes;
    private final Census census;
    private final StepGrid grid;
    private final double[] v;
    private final int time;
    private final int stop;
    private final int stirred;
    private final int elapsed;
    private final int[] state;

    AgentRunner(AgentSystem system) {
        this.system = system;
        Layout layout = system.plan.layout();
        experiment = system.plan.experiment();
        course = new Course(system.script);
        world = new World(system);
        scatter = new Scatter(world);
        mover = new Mover(world);
        changes = new Changes(world, scatter);
        census = new Census(world, course);
        grid = new StepGrid(experiment.times().start(), system.settings.step());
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
    public void run(double[] parameters, int firstMember, int count, Outcomes outcomes) {
        world.witness = outcomes.witness().orElse(null);
        outcomes.witness()
                .ifPresent(witness -> witness.begin(
                        system.settings.traits().stream().map(Uncertain::name).toList()));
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
        if (IntStream.range(0, gains.length).anyMatch(group -> !Counts.isWhole(Math.rint(v[state[group]])))) {
            return;
        }
        world.requireRoom(KahanSum.of(gains));
        int taker = 0;
        for (int group = 0; group < gains.length; group++) {
            Crowd crowd = world.crowds[group];
            for (; gains[group] < 0; gains[group]++) {
                while (taker < gains.length && gains[taker] <= 0) {
                    taker++;
                }
                int index = world.random.below(crowd.size);
                world.tell("event", crowd, index, group, taker < gains.length ? taker : Witness.NOBODY, Witness.NOBODY);
                if (taker < gains.length) {
                    world.crowds[taker].adopt(crowd, index);
                    gains[taker]--;
                }
                crowd.remove(index);
            }
        }
        for (int group = 0; group < gains.length; group++) {
            for (; gains[group] > 0; gains[group]--) {
                world.tell("event", world.crowds[group], scatter.addOne(group), Witness.NOBODY, group, Witness.NOBODY);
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
        double near = StepGrid.NEAR * grid.step();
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
    private void perform(List<Stage> stages, double dt, boolean endsStep) {
        for (Stage stage : stages) {
            Runner.noticeCancellation();
            if (stage instanceof Stage.Move move) {
                mover.move(move.groups(), !system.settings.lattice() ? dt : endsStep ? grid.step() : 0);
            } else if (stage instanceof Stage.Flows) {
                changes.flow(requireNonNull(system.choices.get(stage)), dt);
            } else if (stage instanceof Stage.Meet meet && endsStep) {
                changes.meet(meet, requireNonNull(system.meetings.get(stage)));
            } else if (stage instanceof Stage.Repeat repeat) {
                double times = world.evaluate(requireNonNull(system.repeats.get(stage)), world.samples())[0][0];
                if (!Counts.isWhole(times) || times > MOST_REPEATS) {
                    throw new Refusal(
                            Code.BAD_VALUE,
                            repeat.span(),
                            "a stage cannot be repeated " + Numbers.exact(times) + " times",
                            "give a whole number");
                }
                for (long i = Math.round(times); i > 0; i--) {
                    perform(repeat.stages(), dt, endsStep);
                }
            }
        }
    }
}
