package dev.horde.output.tables;

import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.model.space.Mesh;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.List;

/** The coordinate columns of a table: x and y, or only x if the space has one dimension. */
record CoordinateColumns(int dimensions) {
    static CoordinateColumns of(Experiment experiment) {
        return new CoordinateColumns(
                experiment.space().map(SpatialDomain::dimensions).orElse(2));
    }

    List<String> header() {
        return List.of("x", "y").subList(0, dimensions);
    }

    RowSink write(RowSink row, double x, double y) {
        return dimensions == 1 ? row.number(x) : row.number(x).number(y);
    }

    /** Writes the centre of a bin. */
    RowSink writeCentre(RowSink row, Mesh bins, int bin) {
        return write(row, bins.x(bin % bins.columns()), bins.y(bin / bins.columns()));
    }
}
