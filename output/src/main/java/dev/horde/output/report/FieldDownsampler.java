package dev.horde.output.report;

import dev.horde.output.json.Json;
import dev.horde.output.json.JsonObject;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.model.space.FieldOutputSpec;
import dev.horde.simulation.model.space.Mesh;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Selects the bins, times and compartments of a result's spatial fields that a page shows. */
final class FieldDownsampler {
    private static final int MAX_BINS_PER_AXIS = 128;
    private static final int MAX_BINS_1D = 600;
    private static final int MAX_COMPARTMENTS = 8;
    private static final int DIGITS = 4;

    /** The centres of the bins that are shown. In one dimension, {@code y} is empty. */
    record Axes(double[] x, double[] y, double width, double height, List<String> names, double[] times) {
        Json toJson() {
            return new JsonObject()
                    .put("x", x)
                    .put("y", y)
                    .put("width", width)
                    .put("height", height)
                    .put("names", Json.strings(names))
                    .put("times", times);
        }
    }

    final Axes axes;
    private final FieldOutputSpec fields;
    private final int[] columns;
    private final int[] rows;
    private final int[] times;

    /** Chooses the times so that the frames hold about {@code maxNumbers} numbers at most. */
    FieldDownsampler(Experiment experiment, int maxNumbers, List<String> omissions) {
        fields = experiment.fields().orElseThrow();
        Mesh bins = fields.bins();
        columns = Downsampling.evenlySpacedIndices(bins.columns(), bins.rows() == 1 ? MAX_BINS_1D : MAX_BINS_PER_AXIS);
        rows = Downsampling.evenlySpacedIndices(bins.rows(), MAX_BINS_PER_AXIS);
        List<String> names = fields.compartments().stream()
                .limit(MAX_COMPARTMENTS)
                .map(i -> experiment.model().compartments().get(i).name())
                .toList();
        times = Downsampling.evenlySpacedIndices(
                fields.times().size(),
                Math.max(2, maxNumbers / (columns.length * rows.length * Math.max(1, names.size()))));
        axes = new Axes(
                IntStream.of(columns).mapToDouble(bins::x).toArray(),
                bins.height() == 0
                        ? new double[0]
                        : IntStream.of(rows).mapToDouble(bins::y).toArray(),
                bins.width(),
                bins.height(),
                names,
                IntStream.of(times).mapToDouble(fields.times()::get).toArray());
        Downsampling.noteTruncation(omissions, columns.length * rows.length, bins.count(), "bins of each field");
        Downsampling.noteTruncation(omissions, times.length, fields.times().size(), "times of the fields");
        Downsampling.noteTruncation(
                omissions, names.size(), fields.compartments().size(), "compartments' fields");
    }

    /**
     * Returns the frames by compartment and time. The argument of {@code values} is an index relative to the first
     * field value.
     */
    List<List<double[]>> frames(IntToDoubleFunction values) {
        return IntStream.range(0, axes.names.size())
                .mapToObj(compartment -> IntStream.of(times)
                        .mapToObj(time -> {
                            double[] frame = new double[columns.length * rows.length];
                            int first = fields.offset(compartment, time);
                            Arrays.setAll(
                                    frame,
                                    i -> Downsampling.rounded(
                                            values.applyAsDouble(first
                                                    + rows[i / columns.length]
                                                            * fields.bins().columns()
                                                    + columns[i % columns.length]),
                                            DIGITS));
                            // A value far below the frame's peak has the same colour as 0, and 0 is shorter to write.
                            double threshold = 1e-6
                                    * DoubleStream.of(frame)
                                            .map(Math::abs)
                                            .max()
                                            .orElse(0);
                            return DoubleStream.of(frame)
                                    .map(value -> Math.abs(value) < threshold ? 0 : value)
                                    .toArray();
                        })
                        .toList())
                .toList();
    }
}
