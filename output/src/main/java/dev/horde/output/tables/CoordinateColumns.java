package dev.horde.output.tables;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.model.space.Mesh;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.List;
import java.util.stream.IntStream;

/** The coordinate columns of a table: x, and y unless the space is a line. */
record CoordinateColumns(int dimensions) {
    static CoordinateColumns of(Experiment experiment) {
        return new CoordinateColumns(
                experiment.space().map(SpatialDomain::dimensions).orElse(2));
    }

    List<String> header() {
        return List.of("x", "y").subList(0, dimensions);
    }

    String cells(double x, double y) {
        return dimensions == 1 ? NumberText.exact(x) : NumberText.exact(x) + "," + NumberText.exact(y);
    }

    /** The centre of each bin. */
    List<String> centres(Mesh bins) {
        return IntStream.range(0, bins.count())
                .mapToObj(bin -> cells(bins.x(bin % bins.columns()), bins.y(bin / bins.columns())))
                .toList();
    }
}
