package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.sampling.BlockDensities;
import dev.horde.simulation.experiment.ObservedData;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The kernel that computes the arguments of the observations at a time of the data, from what the engine has computed
 * for an output. An incidence counts from the counts that the caller has put in the registers {@link #previousCounts}.
 */
public final class LikelihoodKernels {
    /** The times of the data's rows, each with its observations. */
    public final List<ObservationTime> times;

    /** The values of the observations, and the constants of their densities. */
    public final double[] observed;

    public final double[] logFactorials;

    /** For each element of the flows whose incidence is observed: its computed count, its earlier one, and its state. */
    final int[] counts;

    final int[] previousCounts;
    final int[] countStates;
    final Kernel computeArguments;

    /** For each series, the register of each argument. */
    final int[][] arguments;

    LikelihoodKernels(StateLayout stateLayout) {
        ObservedData data = stateLayout.experiment().data();
        RegisterLayout layout = stateLayout.layout();
        Map<Integer, Expr> previous = new TreeMap<>();
        ExprRewriter reading = SamplingKernels.reading(stateLayout, List.of(), previous);
        KernelBuilder builder = stateLayout.kernelBuilder();
        Map<Integer, int[][]> byObservation = new HashMap<>();
        arguments = new int[data.series().size()][];
        for (int i = 0; i < arguments.length; i++) {
            ObservedData.Series series = data.series().get(i);
            int[][] offsets = byObservation.computeIfAbsent(
                    series.observation(),
                    index -> SamplingKernels.addArguments(
                            stateLayout.lowered().sampling().observations().get(index), layout, reading, builder));
            arguments[i] = Stream.of(offsets)
                    .mapToInt(argument -> argument[series.element()])
                    .toArray();
        }
        computeArguments = builder.compile();
        previousCounts = layout.offsetOf(List.copyOf(previous.values()));
        counts = layout.offsetOf(previous.keySet().stream()
                .map(stateLayout.outputRegisters()::get)
                .toList());
        countStates = layout.offsetOf(previous.keySet().stream()
                .map(output -> stateLayout
                        .now()
                        .apply(stateLayout
                                .lowered()
                                .outputSpec()
                                .outputs()
                                .get(output)
                                .expr()))
                .toList());
        times = ObservationTime.all(data);
        observed = IntStream.range(0, data.size()).mapToDouble(data::value).toArray();
        logFactorials = IntStream.range(0, data.size())
                .mapToDouble(i -> BlockDensities.logFactorial(data.seriesOf(i).distribution(), observed[i]))
                .toArray();
    }
}
