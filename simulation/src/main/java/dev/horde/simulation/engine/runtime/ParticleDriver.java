package dev.horde.simulation.engine.runtime;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.MemberWarning;
import dev.horde.simulation.engine.ParameterSwarm;
import dev.horde.simulation.experiment.Blocks;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Moves {@link Particles} between their rows and the lanes of a {@link MemberDriver}. To the engine, one particle over
 * one interval is a member that starts from a stored state and ends at the end of the interval. That is exact because
 * the engines are Markov in the state that is stored. It is for one thread.
 */
public final class ParticleDriver {
    private static final long PURPOSE = RandomStream.purpose("filter");

    private final MemberDriver driver;
    private final DriverKernels kernels;
    private final ParticleLayout layout;

    private final double[] v;
    private final int lanes;
    private final int time;
    private final int nextOutput;
    private final int[] delayedEvents;
    private final int detailedParts;
    private final int[] countRows;

    private final Map<MemberWarning.Kind, MemberWarning> warnings = new EnumMap<>(MemberWarning.Kind.class);
    private int[] swarmParameters = {};

    /** The register of each parameter of the swarm, or -1 if no kernel reads it. */
    private int[] swarmRegisters = {};

    private boolean inputsDiffer;
    private long filterSeed;
    private long intervals;
    private Particles particles = new Particles(0, 0, 0);
    private double from;
    private int next;

    public ParticleDriver(MemberDriver driver, Blocks blocks) {
        this.driver = driver;
        kernels = driver.kernels();
        StateLayout stateLayout = kernels.stateLayout;
        int[] detailedElements = driver.detailedState().savedElements();
        layout = new ParticleLayout(kernels, blocks, detailedElements);
        detailedParts = detailedElements.length;
        v = driver.registers().reals;
        lanes = stateLayout.layout().lanes();
        time = stateLayout.layout().offsetOf(stateLayout.time());
        nextOutput = stateLayout.layout().offsetOf(stateLayout.nextOutput());
        List<Event> events = stateLayout.model().events();
        delayedEvents = IntStream.range(0, events.size())
                .filter(i -> !events.get(i).timing().delay().is(0))
                .toArray();
        Map<Integer, Integer> rowsByOffset = new HashMap<>();
        IntStream.range(0, layout.offsets.length).forEach(row -> rowsByOffset.put(layout.offsets[row], row));
        countRows = IntStream.of(kernels.likelihood.countStates)
                .map(offset -> requireNonNull(rowsByOffset.get(offset)))
                .toArray();
    }

    public ParticleLayout layout() {
        return layout;
    }

    public LikelihoodKernels likelihood() {
        return kernels.likelihood;
    }

    /** The rows of the counters whose incidence is observed. */
    public int[] countRows() {
        return countRows.clone();
    }

    /** Begins a filter with these parameters, and returns its particles, which have not started yet. */
    public Particles beginFilter(double[] parameters, int member, int size, ParameterSwarm swarm) {
        StateLayout stateLayout = kernels.stateLayout;
        filterSeed = RandomStream.mix(RandomStream.mix(stateLayout.experiment().seed() ^ PURPOSE) + member);
        intervals = 0;
        warnings.clear();
        driver.startParticles(this, parameters);
        driver.setInterval(filterSeed, stateLayout.experiment().times().start());
        swarmParameters =
                swarm.walks().stream().mapToInt(ParameterSwarm.Walk::parameter).toArray();
        swarmRegisters = IntStream.of(swarmParameters)
                .map(driver.parameterRegisters::offsetOf)
                .toArray();
        inputsDiffer = differs(stateLayout.model().inputs().stream()
                .flatMap(input -> input.expressions().stream())
                .toList());
        return new Particles(size, layout.offsets.length + swarmParameters.length, layout.partBlocks().length);
    }

    /** A seed that belongs to the filter. */
    public long filterSeed() {
        return filterSeed;
    }

    /** Whether any of these expressions can differ between particles, or change by an event, through a parameter. */
    private boolean differs(List<Expr> expressions) {
        BitSet used = ExprTraversal.variables(VariableKind.PARAMETER, expressions);
        return used.intersects(layout.changing) || IntStream.of(swarmParameters).anyMatch(used::get);
    }

    /** Whether all particles have their breakpoints at the same times, whatever their states. */
    public boolean sharesBreakpoints() {
        List<Event> events = kernels.stateLayout.model().events();
        return detailedParts == 0
                && delayedEvents.length == 0
                && !inputsDiffer
                && events.stream().allMatch(event -> event.condition().is(0))
                && !differs(events.stream()
                        .flatMap(event -> event
                                .timesAroundNow(kernels.stateLayout.experiment().times())
                                .stream())
                        .toList())
                && !differs(kernels.discontinuityFinder.definitions());
    }

    /** Makes the driver start each particle in turn, and pause it at a time. The first interval starts the model. */
    public void beginInterval(Particles all, double until) {
        particles = all;
        from = all.time;
        all.time = until;
        next = 0;
        driver.setInterval(RandomStream.mix(filterSeed + ++intervals), until);
    }

    /** Resumes the next particle that has time to run. Returns its lane, or -1 if none can resume now. */
    int startNext() {
        while (next < particles.size && Long.bitCount(driver.active()) < lanes) {
            int particle = next++;
            if (!particles.failed.get(particle)) {
                int lane = Long.numberOfTrailingZeros(~driver.active());
                driver.occupy(lane, particle);
                v[nextOutput + lane] = Double.POSITIVE_INFINITY;
                setSwarmParameters(particles, particle);
                if (Double.isNaN(from) ? driver.begin(lane) : resume(lane, particle)) {
                    return lane;
                }
            }
        }
        return -1;
    }

    private void setSwarmParameters(Particles all, int particle) {
        for (int i = 0; i < swarmParameters.length; i++) {
            driver.parameters()[swarmParameters[i]] = all.rows[layout.offsets.length + i][particle];
        }
    }

    private boolean resume(int lane, int particle) {
        for (int i = 0; i < delayedEvents.length; i++) {
            driver.eventQueue().restore(lane, delayedEvents[i], particles.parts[detailedParts + i][particle]);
        }
        return driver.runOrFail(lane, () -> {
                    driver.loadAt(lane, from);
                    load(particles, particle, 1, lane);
                    driver.detailedState().restore(part -> particles.parts[part][particle]);
                })
                && driver.handleBreakpoint(lane);
    }

    /** Stores the particle in a lane, which has reached the end of the interval. */
    void pause(int lane) {
        int particle = driver.member(lane);
        store(particles, particle, 1, lane);
        for (int part = 0; part < detailedParts; part++) {
            particles.parts[part][particle] = driver.detailedState().save(part);
        }
        for (int i = 0; i < delayedEvents.length; i++) {
            particles.parts[detailedParts + i][particle] = driver.eventQueue().save(lane, delayedEvents[i]);
        }
    }

    void warn(MemberWarning warning) {
        warnings.putIfAbsent(warning.kind(), warning);
    }

    /** The first warning of each kind that a particle of this filter has had. */
    public List<MemberWarning> warnings() {
        return List.copyOf(warnings.values());
    }

    void fail(int lane, MemberFailure failure) {
        particles.fail(driver.member(lane), failure);
    }

    private void load(Particles all, int first, int count, int firstLane) {
        for (int i = 0; i < swarmRegisters.length; i++) {
            if (swarmRegisters[i] >= 0) {
                copy(all.rows[layout.offsets.length + i], first, v, swarmRegisters[i] + firstLane, count);
            }
        }
        for (int row = 0; row < layout.offsets.length; row++) {
            copy(all.rows[row], first, v, layout.offsets[row] + firstLane, count);
        }
    }

    private void store(Particles all, int first, int count, int firstLane) {
        for (int row = 0; row < layout.offsets.length; row++) {
            copy(v, layout.offsets[row] + firstLane, all.rows[row], first, count);
        }
    }

    private static void copy(double[] source, int sourceIndex, double[] target, int targetIndex, int count) {
        if (count == 1) {
            target[targetIndex] = source[sourceIndex];
        } else {
            System.arraycopy(source, sourceIndex, target, targetIndex, count);
        }
    }

    /**
     * Gives all lanes the inputs and constants that hold from a time on, for {@link #loadLanes}. If the particles
     * {@linkplain #sharesBreakpoints share their breakpoints}, the lanes also get the next one, up to {@code until}.
     * Returns whether an event may be due at this time.
     */
    public boolean prepareLanes(Particles all, double at, double until) {
        particles = all;
        all.time = at;
        driver.setInterval(driver.seed(), until);
        setSwarmParameters(all, Math.min(all.size - 1, all.failed.nextClearBit(0)));
        driver.loadAt(0, at);
        load(all, Math.min(all.size - 1, all.failed.nextClearBit(0)), 1, 0);
        boolean isDue = driver.previewBreakpoint(0);
        v[nextOutput] = Double.POSITIVE_INFINITY;
        driver.broadcastFirstLane();
        return isDue;
    }

    /** Loads as many particles from {@code first} on as there are lanes, and makes those lanes active. */
    public void loadLanes(int first) {
        int count = Math.min(lanes, particles.size - first);
        driver.occupyFirstLanes(first, count);
        Arrays.fill(v, time, time + lanes, particles.time);
        for (int lane = 0; inputsDiffer && lane < count; lane++) {
            int loaded = lane;
            setSwarmParameters(particles, first + lane);
            driver.runOrFail(lane, () -> driver.loadAt(loaded, particles.time));
        }
        load(particles, first, count, 0);
        if (swarmParameters.length > 0 || !layout.changing.isEmpty()) {
            driver.run(kernels.refreshConstants, driver.active());
        }
    }

    /** Stores the particles that {@link #loadLanes} has loaded, and fails those whose state is not finite. */
    public void storeLanes(int first) {
        driver.stateChecks.requireFinite();
        store(particles, first, Math.min(lanes, particles.size - first), 0);
        driver.occupyFirstLanes(0, 0);
    }

    /**
     * Computes the arguments of some observations for all particles, at their present time.
     *
     * @param earlierCounts the {@link #countRows} at the time from which the incidences count; none for the start
     * @param into for each observation, an array for each argument
     */
    public void computeArguments(Particles all, int[] series, double[][] earlierCounts, double[][][] into) {
        LikelihoodKernels likelihood = kernels.likelihood;
        prepareLanes(all, all.time, all.time);
        Arrays.fill(v, nextOutput, nextOutput + lanes, all.time);
        for (int offset : likelihood.previousCounts) {
            Arrays.fill(v, offset, offset + lanes, 0);
        }
        for (int first = 0; first < all.size; first += lanes) {
            int count = Math.min(lanes, all.size - first);
            loadLanes(first);
            for (int i = 0; i < earlierCounts.length; i++) {
                copy(earlierCounts[i], first, v, likelihood.previousCounts[i], count);
            }
            driver.run(kernels.computeOutputs, driver.active());
            driver.run(likelihood.computeArguments, driver.active());
            for (int i = 0; i < series.length; i++) {
                int[] offsets = likelihood.arguments[series[i]];
                for (int a = 0; a < offsets.length; a++) {
                    copy(v, offsets[a], into[i][a], first, count);
                }
            }
        }
        driver.occupyFirstLanes(0, 0);
    }

    /**
     * Reports one path as a member. Its outputs and metrics are computed from its states, and its observations are
     * drawn, as if the engine had just run it.
     *
     * @param path its rows at each output time, and last those at the end
     * @param complete writes into the member's values what only the filter knows
     */
    public void report(
            double[] parameters,
            int member,
            List<double[]> path,
            double logLikelihood,
            Consumer<double[]> complete,
            MemberSink sink) {
        TimeGrid times = kernels.stateLayout.experiment().times();
        driver.startBatch(parameters, member, 1, sink);
        int lane = driver.startReported(parameters);
        for (int k = 0; k < path.size(); k++) {
            double at = k < times.outputs().size() ? times.outputs().get(k) : times.end();
            for (int row = 0; row < layout.offsets.length; row++) {
                v[layout.offsets[row] + lane] = path.get(k)[row];
            }
            driver.recordAt(lane, at);
        }
        driver.finishReported(lane, logLikelihood, complete);
    }
}
