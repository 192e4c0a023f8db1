package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.model.TimeGrid;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Copies the outputs of members from their registers to their results, and counts the output times. It is for one
 * thread.
 */
final class OutputRecorder {
    private final SamplingKernels sampling;
    private final ObservationSampler observations;
    private final RegisterFile registers;
    private final double[] v;
    private final double[] results;
    private final TimeGrid times;
    private final int nextOutput;
    private final int[] outputs;

    /** The times at which the engine computes outputs, followed by infinity. They include those of exact likelihoods. */
    private final double[] outputTimes;

    /** For each of those, whether it is one of the sweep's output times, and its position among the data's or a negative number. */
    private final boolean[] isReported;

    private final int[] dataPositions;

    /** It is null unless the sweep has data and the engine is not random. */
    final @Nullable ExactLikelihood likelihood;

    private final int[] recorded;

    /** For each lane, the index among the results at which its next value is written. */
    private final int[] writeIndices;

    /** {@code isFiltered} says that a particle filter deals with any data. */
    OutputRecorder(
            MemberDriver driver, DriverKernels kernels, RegisterFile registers, double[] results, boolean isFiltered) {
        this.registers = registers;
        this.results = results;
        RegisterLayout layout = kernels.stateLayout.layout();
        Experiment experiment = kernels.stateLayout.experiment();
        sampling = kernels.sampling;
        v = registers.reals;
        times = experiment.times();
        observations = new ObservationSampler(driver, sampling.draws, experiment.seed(), v, layout.lanes());
        nextOutput = layout.offsetOf(kernels.stateLayout.nextOutput());
        outputs = layout.offsetOf(sampling.outputs);
        List<Double> dataTimes = isFiltered ? List.of() : experiment.data().rowTimes();
        likelihood = dataTimes.isEmpty() ? null : new ExactLikelihood(driver, kernels, registers);
        outputTimes = Stream.of(times.outputs(), dataTimes, List.of(Double.POSITIVE_INFINITY))
                .flatMap(List::stream)
                .mapToDouble(t -> t)
                .sorted()
                .distinct()
                .toArray();
        isReported = new boolean[outputTimes.length];
        times.outputs().forEach(time -> isReported[Arrays.binarySearch(outputTimes, time)] = true);
        dataPositions = DoubleStream.of(outputTimes)
                .mapToInt(time -> Collections.binarySearch(dataTimes, time))
                .toArray();
        recorded = new int[layout.lanes()];
        writeIndices = new int[layout.lanes()];
    }

    void start(int lane, int member, int firstValueIndex) {
        writeIndices[lane] = firstValueIndex;
        recorded[lane] = 0;
        v[nextOutput + lane] = outputTimes[0];
        observations.start(lane, member);
    }

    /** Records the outputs that the engine has computed in a lane, and returns the next output time. */
    double record(int lane) {
        if (likelihood != null) {
            if (dataPositions[recorded[lane]] >= 0) {
                likelihood.observe(lane, dataPositions[recorded[lane]]);
            }
            if (!isReported[recorded[lane]]) {
                return moveOn(lane);
            }
        }
        if (!sampling.isEmpty) {
            sample(lane);
        }
        int index = writeIndices[lane];
        int count = outputs.length;
        // Most sweeps have a few outputs, and a loop over so few costs as much again as copying them.
        if (count > 0) {
            results[index] = v[outputs[0] + lane];
        }
        if (count > 1) {
            results[index + 1] = v[outputs[1] + lane];
        }
        if (count > 2) {
            results[index + 2] = v[outputs[2] + lane];
        }
        if (count > 3) {
            results[index + 3] = v[outputs[3] + lane];
        }
        for (int i = 4; i < count; i++) {
            results[index + i] = v[outputs[i] + lane];
        }
        writeIndices[lane] = index + count;
        return moveOn(lane);
    }

    private double moveOn(int lane) {
        double next = outputTimes[++recorded[lane]];
        v[nextOutput + lane] = next;
        return next;
    }

    private void sample(int lane) {
        sampling.beforeDraws.runLane(registers, lane);
        observations.draw(lane, v[nextOutput + lane]);
        sampling.afterDraws.runLane(registers, lane);
    }

    /** Records the values of these registers after a lane's last outputs. */
    void append(int lane, int[] offsets) {
        for (int i = 0; i < offsets.length; i++) {
            results[writeIndices[lane] + i] = v[offsets[i] + lane];
        }
    }

    /** Why an observation of the lane's member could not be drawn, or null. */
    @Nullable
    String error(int lane) {
        return observations.error(lane);
    }

    /** Moves a time back to an output time after {@code now} if only round-off puts it later. */
    double snapped(double time, double now) {
        int before = -Arrays.binarySearch(outputTimes, time) - 2;
        return before >= 0 && outputTimes[before] > now && time <= times.plusRoundOff(outputTimes[before])
                ? outputTimes[before]
                : time;
    }
}
