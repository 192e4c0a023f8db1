package dev.horde.simulation.agents;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Op;
import dev.horde.simulation.engine.Witness;
import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.kernel.Frame;
import dev.horde.simulation.kernel.Vectors;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.space.Space;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One member's agents, and what its stages share. The crowd after the groups holds points at which rates are sampled. */
final class World {
    final AgentSystem system;
    final AgentSettings settings;
    final Space space;
    final Crowd[] crowds;
    final Neighbours neighbours;
    final RandomStream random = new RandomStream();
    final double[] uniforms;
    /** How much has gone through each counted flow, by its state. */
    final double[] counted;

    @Nullable
    Witness witness;

    /** The time at which this step's changes show. */
    double time;

    private final IdentityHashMap<Formula, Frame> frames = new IdentityHashMap<>();
    private double[][] traitArguments = {};
    private int nextId;

    World(AgentSystem system) {
        this.system = system;
        settings = system.settings;
        space = settings.space();
        crowds = Stream.generate(() -> new Crowd(system.settings.traits().size()))
                .limit(system.groups + 1L)
                .toArray(Crowd[]::new);
        neighbours = new Neighbours(crowds, settings);
        uniforms = system.uniforms.newValues();
        counted = new double[system.plan.model().compartments().size()];
    }

    void clear(double[] parameters) {
        Stream.of(crowds).forEach(crowd -> crowd.size = 0);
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

    void adoptConstants(Frame course) {
        system.uniforms.load(course, uniforms);
        double radius = evaluate(system.radius, samples())[0][0];
        double shortest = space.dimensions() == 1 ? space.width() : Math.min(space.width(), space.height());
        boolean fits = space.walls() != Space.Walls.PERIODIC
                || settings.radius().isEmpty()
                || 2 * radius < settings.period(shortest);
        if (!((settings.lattice() ? radius >= 0 && radius < 1e6 : radius > 0 && Double.isFinite(radius)) && fits)) {
            throw new Refusal(
                    Code.BAD_VALUE,
                    settings.radiusSpan(),
                    "the radius cannot be " + Numbers.exact(radius),
                    fits
                            ? "give a finite distance above 0"
                            : "with periodic walls, keep it under half the shorter side");
        }
        neighbours.setRadius(settings.radius().isEmpty() ? 0 : radius);
        double area = settings.period(space.width()) * (space.dimensions() == 1 ? 1 : settings.period(space.height()));
        uniforms[system.perNeighbour.index()] = area / covered(radius);
    }

    /** The area within a radius; on a lattice, the points. */
    private double covered(double radius) {
        if (!settings.lattice()) {
            return space.dimensions() == 1 ? 2 * radius : Math.PI * radius * radius;
        }
        int rows = space.dimensions() == 1 ? 0 : (int) radius;
        return KahanSum.of(IntStream.rangeClosed(-rows, rows)
                .mapToDouble(y -> 2 * Math.floor(Math.sqrt(radius * radius - (double) y * y)) + 1));
    }

    /** A new agent, with traits of its own. Gives its index. */
    int create(int group, double x, double y) {
        Crowd crowd = crowds[group];
        if (crowd.size == crowd.capacity() || nextId == Integer.MAX_VALUE - 1) {
            requireRoom(1);
        }
        int index = crowd.add(group == samples() ? Witness.NOBODY : nextId++, x, y);
        for (int t = 0; t < traitArguments.length; t++) {
            crowd.trait(t)[index] = settings.traits().get(t).distribution().draw(traitArguments[t], random);
        }
        return index;
    }

    void requireRoom(double more) {
        double agents = KahanSum.of(IntStream.range(0, system.groups).mapToDouble(group -> crowds[group].size)) + more;
        Refusal.ifAbove(
                agents,
                AgentSettings.MOST_AGENTS,
                "agents",
                system.plan.model().compartments().get(0).span(),
                "use fewer, or the pde or tau-leap engine");
    }

    void tell(String cause, Crowd crowd, int index, int from, int to, int by) {
        if (witness != null) {
            witness.saw(new Witness.Change(
                    time, cause, crowd.ids[index], from, to, by, crowd.x()[index], crowd.y()[index]));
        }
    }

    /** Each result for each agent of a group; only the first entry if the formula is uniform. The arrays are reused. */
    double[][] evaluate(Formula formula, int group) {
        Crowd crowd = crowds[group];
        int inputs = formula.inputs().size();
        Frame frame = frames.computeIfAbsent(formula, f -> Frame.ofBanks(inputs + f.results(), uniforms));
        int length = formula.isUniform() ? 1 : crowd.capacity();
        for (int bank = 0; bank < frame.banks.length; bank++) {
            if (frame.banks[bank].length < length) {
                frame.banks[bank] = new double[length];
            }
        }
        for (int bank = 0; bank < inputs; bank++) {
            frame.banks[bank] = input(formula, formula.inputs().get(bank), group, frame.banks[bank]);
        }
        if (formula.isUniform()) {
            formula.kernel().runLane(frame, 0);
        } else if (crowd.size > 0) {
            formula.kernel().runRange(frame, 0, (crowd.size + Vectors.WIDEST - 1) & -Vectors.WIDEST);
        }
        return Arrays.copyOfRange(frame.banks, inputs, frame.banks.length);
    }

    /** Gives the crowd's own array where it has one, and otherwise fills the spare. */
    private double[] input(Formula formula, Expr input, int group, double[] spare) {
        Crowd crowd = crowds[group];
        double perNeighbour = uniforms[system.perNeighbour.index()];
        if (input.is(Kind.STATE)) {
            double[] counts = neighbours.count(group, input.index());
            for (int i = 0; i < crowd.size; i++) {
                spare[i] = counts[i] * perNeighbour;
            }
        } else if (input.op() == Op.WEIGHTED) {
            int other = input.arg(0).index();
            Formula weight = requireNonNull(formula.weights().get(input));
            double[] weights = evaluate(weight, other)[0];
            for (int i = 0; i < crowd.size; i++) {
                double sum = 0;
                for (int k = neighbours.within(other, crowd.x()[i], crowd.y()[i]) - 1; k >= 0; k--) {
                    sum += other == group && neighbours.found[k] == i
                            ? 0
                            : weights[weight.isUniform() ? 0 : neighbours.found[k]];
                }
                spare[i] = sum * perNeighbour;
            }
        } else if (input.index() < Space.FIRST_REGION) {
            return input.index() == 0 ? crowd.x() : crowd.y();
        } else if (input.index() >= system.firstTrait()) {
            return crowd.trait(input.index() - system.firstTrait());
        } else {
            for (int i = 0; i < crowd.size; i++) {
                spare[i] = space.place(input.index(), crowd.x()[i], crowd.y()[i]);
            }
        }
        return spare;
    }
}
