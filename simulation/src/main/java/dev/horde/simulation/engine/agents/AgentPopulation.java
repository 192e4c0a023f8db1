package dev.horde.simulation.engine.agents;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.AgentObserver;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.space.SpatialDomain;
import dev.horde.simulation.random.RandomStream;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The agents of one member, and the state that the stages of its schedule share. One extra group, after those of the
 * model, holds the sample points at which rates are evaluated.
 */
final class AgentPopulation {
    final AgentKernels system;
    final AgentSettings settings;
    final SpatialDomain space;
    final AgentArrays[] crowds;
    final NeighbourIndex neighbours;
    final RandomStream random = new RandomStream();
    final double[] uniforms;
    /** The cumulative count of each counted flow, indexed by its state variable. */
    final double[] counted;

    @Nullable
    AgentObserver agentObserver;

    /** The time at which the changes of the current step take effect. */
    double time;

    private final IdentityHashMap<PerAgentKernel, RegisterFile> frames = new IdentityHashMap<>();
    private double[][] traitArguments = {};
    private int nextId;

    AgentPopulation(AgentKernels system) {
        this.system = system;
        settings = system.settings;
        space = settings.space();
        crowds = Stream.generate(() -> new AgentArrays(system.settings.traits().size()))
                .limit(system.groups + 1L)
                .toArray(AgentArrays[]::new);
        neighbours = new NeighbourIndex(crowds, settings);
        uniforms = system.uniforms.newValues();
        counted = new double[system.stateLayout.model().compartments().size()];
    }

    void clear(double[] parameters) {
        Stream.of(crowds).forEach(agents -> agents.size = 0);
        Arrays.fill(counted, 0);
        traitArguments = settings.traits().stream()
                .map(trait -> trait.argumentsAt(parameters))
                .toArray(double[][]::new);
        nextId = 0;
        neighbours.forget();
    }

    int samples() {
        return system.groups;
    }

    void adoptConstants(RegisterFile course) {
        system.uniforms.load(course, uniforms);
        double radius = evaluate(system.radius, samples())[0][0];
        double shortest = space.dimensions() == 1 ? space.width() : Math.min(space.width(), space.height());
        boolean fits = space.walls() != SpatialDomain.Walls.PERIODIC
                || settings.radius().isEmpty()
                || 2 * radius < settings.period(shortest);
        if (!((settings.lattice() ? radius >= 0 && radius < 1e6 : radius > 0 && Double.isFinite(radius)) && fits)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    settings.radiusSpan(),
                    "the radius cannot be " + NumberText.exact(radius),
                    fits
                            ? "give a finite distance above 0"
                            : "with periodic walls, keep it under half the shorter side");
        }
        neighbours.setRadius(settings.radius().isEmpty() ? 0 : radius);
        double area = settings.period(space.width()) * (space.dimensions() == 1 ? 1 : settings.period(space.height()));
        uniforms[system.perNeighbour.index()] = area / covered(radius);
    }

    /** Returns the area within a radius or, on a lattice, the number of points within it. */
    private double covered(double radius) {
        if (!settings.lattice()) {
            return space.dimensions() == 1 ? 2 * radius : Math.PI * radius * radius;
        }
        int rows = space.dimensions() == 1 ? 0 : (int) radius;
        return KahanSum.of(IntStream.rangeClosed(-rows, rows)
                .mapToDouble(y -> 2 * Math.floor(Math.sqrt(radius * radius - (double) y * y)) + 1));
    }

    /** Creates an agent, draws its traits, and returns its index. */
    int create(int group, double x, double y) {
        AgentArrays agents = crowds[group];
        if (agents.size == agents.capacity() || nextId == Integer.MAX_VALUE - 1) {
            requireRoom(1);
        }
        int index = agents.add(group == samples() ? AgentObserver.NONE : nextId++, x, y);
        for (int t = 0; t < traitArguments.length; t++) {
            agents.trait(t)[index] = settings.traits().get(t).distribution().draw(traitArguments[t], random);
        }
        return index;
    }

    void requireRoom(double more) {
        double agents = KahanSum.of(IntStream.range(0, system.groups).mapToDouble(group -> crowds[group].size)) + more;
        InvalidInputException.throwIfAbove(
                agents,
                AgentSettings.MAX_AGENTS,
                "agents",
                system.stateLayout.model().compartments().get(0).span(),
                "use fewer, or the pde or tau-leap engine");
    }

    void tell(String cause, AgentArrays agents, int index, int from, int to, int by) {
        if (agentObserver != null) {
            agentObserver.observe(new AgentObserver.Change(
                    time, cause, agents.ids[index], from, to, by, agents.x()[index], agents.y()[index]));
        }
    }

    /**
     * Evaluates a kernel for each agent of a group, and returns one array for each result. If the kernel is uniform,
     * only the first entry of each array is valid. The arrays are reused.
     */
    double[][] evaluate(PerAgentKernel formula, int group) {
        AgentArrays agents = crowds[group];
        int inputs = formula.inputs().size();
        RegisterFile registers =
                frames.computeIfAbsent(formula, f -> RegisterFile.ofBanks(inputs + f.results(), uniforms));
        int length = formula.isUniform() ? 1 : agents.capacity();
        for (int bank = 0; bank < registers.banks.length; bank++) {
            if (registers.banks[bank].length < length) {
                registers.banks[bank] = new double[length];
            }
        }
        for (int bank = 0; bank < inputs; bank++) {
            registers.banks[bank] = input(formula, formula.inputs().get(bank), group, registers.banks[bank]);
        }
        if (formula.isUniform()) {
            formula.kernel().runLane(registers, 0);
        } else if (agents.size > 0) {
            formula.kernel().runRange(registers, 0, (agents.size + VectorSupport.WIDEST - 1) & -VectorSupport.WIDEST);
        }
        return Arrays.copyOfRange(registers.banks, inputs, registers.banks.length);
    }

    /**
     * Returns one input of a kernel: the group's own array if it has one, and otherwise {@code spare}, filled with the
     * values.
     */
    private double[] input(PerAgentKernel formula, Expr input, int group, double[] spare) {
        AgentArrays agents = crowds[group];
        double perNeighbour = uniforms[system.perNeighbour.index()];
        if (input.is(VariableKind.STATE)) {
            double[] counts = neighbours.count(group, input.index());
            for (int i = 0; i < agents.size; i++) {
                spare[i] = counts[i] * perNeighbour;
            }
        } else if (input.op() == Op.WEIGHTED) {
            int other = input.arg(0).index();
            PerAgentKernel weight = requireNonNull(formula.weights().get(input));
            double[] weights = evaluate(weight, other)[0];
            for (int i = 0; i < agents.size; i++) {
                double sum = 0;
                for (int k = neighbours.within(other, agents.x()[i], agents.y()[i]) - 1; k >= 0; k--) {
                    sum += other == group && neighbours.found[k] == i
                            ? 0
                            : weights[weight.isUniform() ? 0 : neighbours.found[k]];
                }
                spare[i] = sum * perNeighbour;
            }
        } else if (input.index() < SpatialDomain.FIRST_REGION) {
            return input.index() == 0 ? agents.x() : agents.y();
        } else if (input.index() >= system.firstTrait()) {
            return agents.trait(input.index() - system.firstTrait());
        } else {
            for (int i = 0; i < agents.size; i++) {
                spare[i] = space.place(input.index(), agents.x()[i], agents.y()[i]);
            }
        }
        return spare;
    }
}
