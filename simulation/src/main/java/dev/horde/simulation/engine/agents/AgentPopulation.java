package dev.horde.simulation.engine.agents;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.VectorSupport;
import dev.horde.simulation.diagnostics.InvalidInputException;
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
    final AgentKernels kernels;
    final AgentSettings settings;
    final SpatialDomain space;
    final AgentArrays[] groups;
    final SpatialIndex spatialIndex;
    final Neighbourhood neighbours;
    final RandomStream random = new RandomStream();
    final double[] uniforms;
    /** The cumulative count of each counted flow, indexed by its state variable. */
    final double[] cumulativeFlows;

    @Nullable
    AgentObserver agentObserver;

    /** The time at which the changes of the current step take effect. */
    double time;

    private final IdentityHashMap<PerAgentKernel, RegisterFile> registerFiles = new IdentityHashMap<>();
    private final double area;
    private double[][] traitArguments = {};
    private int nextId;

    AgentPopulation(AgentKernels kernels) {
        this.kernels = kernels;
        settings = kernels.settings;
        space = settings.space();
        groups = Stream.generate(() -> new AgentArrays(
                        kernels.settings.traits().size(),
                        !kernels.stateLayout.model().compartmentsWithDuration().isEmpty()))
                .limit(kernels.groupCount + 1L)
                .toArray(AgentArrays[]::new);
        spatialIndex = new SpatialIndex(groups, settings);
        neighbours = settings.square()
                ? new SquareNeighbourhood(groups, settings, spatialIndex)
                : new RadiusNeighbourhood(groups, settings, spatialIndex);
        area = settings.period(space.width()) * (space.dimensions() == 1 ? 1 : settings.period(space.height()));
        uniforms = kernels.uniforms.newValues();
        cumulativeFlows = new double[kernels.stateLayout.model().compartments().size()];
    }

    void clear(double[] parameters) {
        Stream.of(groups).forEach(agents -> agents.size = 0);
        Arrays.fill(cumulativeFlows, 0);
        traitArguments = settings.traits().stream()
                .map(trait -> trait.argumentsAt(parameters))
                .toArray(double[][]::new);
        nextId = 0;
        spatialIndex.invalidate();
    }

    int sampleGroup() {
        return kernels.groupCount;
    }

    void loadConstants(RegisterFile driverRegisters) {
        kernels.uniforms.load(driverRegisters, uniforms);
        if (settings.neighbourhoodLength().isPresent()) {
            neighbours.resize(evaluate(kernels.neighbourhoodLength, sampleGroup())[0][0]);
        }
        if (!settings.square()) {
            uniforms[kernels.countPerNeighbour.index()] = countPerNeighbour(0, 0);
        }
    }

    /** Returns the whole-area count that one neighbour of a point represents. */
    double countPerNeighbour(double x, double y) {
        return area / neighbours.sizeAt(x, y);
    }

    /** Creates an agent, draws its traits, and returns its index. */
    int create(int group, double x, double y) {
        AgentArrays agents = groups[group];
        if (agents.size == agents.capacity() || nextId == Integer.MAX_VALUE - 1) {
            checkAgentLimit(1);
        }
        int index = agents.add(group == sampleGroup() ? AgentObserver.NONE : nextId++, x, y);
        for (int t = 0; t < traitArguments.length; t++) {
            agents.trait(t)[index] = settings.traits().get(t).distribution().draw(traitArguments[t], random);
        }
        return index;
    }

    void checkAgentLimit(double additional) {
        double agents = KahanSum.of(IntStream.range(0, kernels.groupCount).mapToDouble(group -> groups[group].size))
                + additional;
        InvalidInputException.throwIfAbove(
                agents,
                AgentSettings.MAX_AGENTS,
                "agents",
                kernels.stateLayout.model().compartments().get(0).span(),
                "use fewer, or the pde or tau-leap engine");
    }

    void reportChange(String cause, AgentArrays agents, int index, int from, int to, int by) {
        if (agentObserver != null) {
            agentObserver.observe(new AgentObserver.Change(
                    time, cause, agents.ids[index], from, to, by, agents.x()[index], agents.y()[index]));
        }
    }

    /**
     * Evaluates a kernel for each agent of a group, and returns one array for each result. If the kernel is uniform,
     * only the first entry of each array is valid. The arrays are reused.
     */
    double[][] evaluate(PerAgentKernel kernel, int group) {
        AgentArrays agents = groups[group];
        int inputs = kernel.inputs().size();
        RegisterFile registers =
                registerFiles.computeIfAbsent(kernel, f -> RegisterFile.forArrays(inputs + f.resultCount(), uniforms));
        int length = kernel.isUniform() ? 1 : agents.capacity();
        for (int argument = 0; argument < registers.arrays.length; argument++) {
            if (registers.arrays[argument].length < length) {
                registers.arrays[argument] = new double[length];
            }
        }
        for (int argument = 0; argument < inputs; argument++) {
            registers.arrays[argument] =
                    input(kernel, kernel.inputs().get(argument), group, registers.arrays[argument]);
        }
        if (kernel.isUniform()) {
            kernel.kernel().runLane(registers, 0);
        } else if (agents.size > 0) {
            kernel.kernel()
                    .runRange(registers, 0, (agents.size + VectorSupport.MAX_WIDTH - 1) & -VectorSupport.MAX_WIDTH);
        }
        return Arrays.copyOfRange(registers.arrays, inputs, registers.arrays.length);
    }

    /**
     * Returns one input of a kernel: the group's own array if it has one, and otherwise {@code buffer}, filled with the
     * values.
     */
    private double[] input(PerAgentKernel kernel, Expr input, int group, double[] buffer) {
        AgentArrays agents = groups[group];
        if (input.is(VariableKind.STATE)) {
            double[] counts = neighbours.count(group, input.index());
            scaleToWholeArea(agents, counts, buffer);
        } else if (input.op() == Op.WEIGHTED) {
            int other = input.arg(0).index();
            PerAgentKernel weight = requireNonNull(kernel.weights().get(input));
            double[] weights = evaluate(weight, other)[0];
            for (int i = 0; i < agents.size; i++) {
                double sum = 0;
                for (int k = neighbours.find(other, agents.x()[i], agents.y()[i]) - 1; k >= 0; k--) {
                    sum += other == group && neighbours.found[k] == i
                            ? 0
                            : weights[weight.isUniform() ? 0 : neighbours.found[k]];
                }
                buffer[i] = sum;
            }
            scaleToWholeArea(agents, buffer, buffer);
        } else if (input.index() == kernels.firstTrait() + settings.traits().size()) {
            Arrays.fill(buffer, 0, agents.size, 1);
            scaleToWholeArea(agents, buffer, buffer);
        } else if (input.index() < SpatialDomain.FIRST_REGION) {
            return input.index() == 0 ? agents.x() : agents.y();
        } else if (input.index() >= kernels.firstTrait()) {
            return agents.trait(input.index() - kernels.firstTrait());
        } else {
            for (int i = 0; i < agents.size; i++) {
                buffer[i] = space.positionVariable(input.index(), agents.x()[i], agents.y()[i]);
            }
        }
        return buffer;
    }

    /** Turns each agent's count of neighbours into the count that the whole area would hold at that density. */
    private void scaleToWholeArea(AgentArrays agents, double[] counts, double[] scaled) {
        boolean sameSize = neighbours.hasOneSize();
        double scale = countPerNeighbour(0, 0);
        for (int i = 0; i < agents.size; i++) {
            scaled[i] = counts[i] * (sameSize ? scale : countPerNeighbour(agents.x()[i], agents.y()[i]));
        }
    }
}
