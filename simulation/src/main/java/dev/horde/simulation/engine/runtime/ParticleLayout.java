package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.engine.ParameterSwarm;
import dev.horde.simulation.experiment.Blocks;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.graph.BlockDependence;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.OutputSpec;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * What a paused member consists of: a row for each register that can differ between particles, and the parts of its
 * state that are not in registers. Each belongs to one of the model's {@link Blocks}. A peak or a first time that
 * depends on several blocks has no row, since no particle keeps its past when blocks are resampled separately.
 */
public final class ParticleLayout {
    /** The register of each row. The state comes first, and the parameters that events set come last. */
    final int[] offsets;

    /** The parameters that events set. */
    final BitSet changing;

    private final IntStream.Builder addedOffsets = IntStream.builder();
    private final IntStream.Builder addedBlocks = IntStream.builder();
    private final StateLayout stateLayout;
    private final Blocks blocks;
    private final int[] rowBlocks;
    private final int[] partBlocks;
    private final int[] ofParameters;

    ParticleLayout(DriverKernels kernels, Blocks blocks, int[] detailedElements) {
        this.blocks = blocks;
        stateLayout = kernels.stateLayout;
        Model model = stateLayout.model();
        int[][] ofCompartments = blocks.ofCompartments(model);
        BlockDependence dependence = new BlockDependence(variable ->
                variable.is(VariableKind.STATE) ? ofCompartments[variable.index()] : new int[] {BlockDependence.NONE});
        Function<Expr, int[]> blocksOf =
                expr -> dependence.of(expr, expr.domain().asDense());
        for (int i = 0; i < ofCompartments.length; i++) {
            add(stateLayout.state().get(i), ofCompartments[i]);
        }
        List<Expr> integrands = stateLayout.lowered().outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL);
        for (int i = 0; i < integrands.size(); i++) {
            add(stateLayout.state().get(ofCompartments.length + i), blocksOf.apply(integrands.get(i)));
        }
        for (OutputSpec.TrajectoryFunctional functional :
                MetricTrackers.trackedAmong(stateLayout.lowered().outputSpec())) {
            for (Expr register : stateLayout.trackers().registers(functional)) {
                add(register, blocksOf.apply(functional.argument()));
            }
        }
        int[] ofEvents = model.events().stream()
                .mapToInt(event -> orShared(blocksOf.apply(event.condition())[0]))
                .toArray();
        for (int i = 0; i < ofEvents.length; i++) {
            EventTriggers.Trigger trigger = stateLayout.triggers().all().get(i);
            add(trigger.conditionValue(), ofEvents[i]);
            add(trigger.alreadyFired(), ofEvents[i]);
        }
        if (ofEvents.length > 0) {
            add(kernels.checkedUntil, blocks.shared());
        }
        ofParameters = blocks.ofParameters();
        changing = ExprTraversal.variables(
                VariableKind.PARAMETER,
                model.assignments().map(Event.Assignment::target).toList());
        changing.stream().forEach(p -> add(stateLayout.constants().register(p).over(Domain.SCALAR), ofParameters[p]));
        offsets = addedOffsets.build().toArray();
        rowBlocks = addedBlocks.build().toArray();
        // The compartments are the first rows.
        partBlocks = IntStream.concat(
                        IntStream.of(detailedElements).map(element -> rowBlocks[element]),
                        IntStream.range(0, ofEvents.length)
                                .filter(i ->
                                        !model.events().get(i).timing().delay().is(0))
                                .map(i -> ofEvents[i]))
                .toArray();
    }

    private int orShared(int block) {
        return block < 0 ? blocks.shared() : block;
    }

    private void add(Expr register, int... ofElements) {
        for (int i = 0; i < ofElements.length; i++) {
            if (ofElements[i] != BlockDependence.SEVERAL) {
                addedOffsets.add(stateLayout.layout().offsetOf(register) + i);
                addedBlocks.add(orShared(ofElements[i]));
            }
        }
    }

    /** The block of each row. A row for each parameter of the swarm follows those of the registers. */
    public int[] rowBlocks(ParameterSwarm swarm) {
        return IntStream.concat(
                        IntStream.of(rowBlocks),
                        swarm.walks().stream().mapToInt(walk -> ofParameters[walk.parameter()]))
                .toArray();
    }

    /** The block of each part: those of the {@link DetailedState}, and then the queue of each event with a delay. */
    public int[] partBlocks() {
        return partBlocks.clone();
    }

    public int firstSwarmRow() {
        return offsets.length;
    }
}
