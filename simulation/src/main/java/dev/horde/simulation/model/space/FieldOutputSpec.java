package dev.horde.simulation.model.space;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.TimeGrid;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The requested field outputs: which compartments to report as spatial fields, at which times, and on which bins. The
 * result values are ordered by compartment, then time, then bin.
 */
public record FieldOutputSpec(List<Integer> compartments, List<Double> times, Mesh bins) {
    private static final int DEFAULT_BINS = 50;

    /**
     * Reads the {@code fields} section. Without {@code bins}, the bins are the cells of the pde engine, if the sweep
     * specifies those.
     */
    public static FieldOutputSpec read(
            MappingNode fields,
            Supplier<Optional<Node>> pdeCells,
            Optional<SpatialDomain> area,
            TimeGrid time,
            Model model,
            Scope names) {
        fields.requireKnownKeys("fields", List.of("at", "every", "of", "bins"));
        SpatialDomain space = area.orElseThrow(() -> new InvalidInputException(
                ErrorCode.MISSING_KEY,
                fields.span(),
                "fields need a 'space'",
                "add it, as in 'space: {size: [100, 100]}'"));
        FieldOutputSpec read = new FieldOutputSpec(
                fields.find("of")
                        .map(names::compartments)
                        .orElseGet(() -> IntStream.range(0, model.compartments().size())
                                .boxed()
                                .toList()),
                TimeGrid.readTimes(
                                fields,
                                new BigDecimal(NumberText.exact(time.start())),
                                new BigDecimal(NumberText.exact(time.end())))
                        .orElse(List.of(time.end())),
                fields.find("bins")
                        .or(pdeCells)
                        .map(node -> Mesh.read(node, space))
                        .orElseGet(() -> Mesh.of(space, DEFAULT_BINS)));
        InvalidInputException.throwIfAbove(
                read.valueCount(),
                Limits.FIELD_VALUES,
                "field cells in a scenario",
                fields.span(),
                "ask for fewer times, compartments or bins");
        return read;
    }

    public double valueCount() {
        return (double) compartments.size() * times.size() * bins.count();
    }

    /** Returns the offset of one field among all field values. Both arguments are indices into this record's lists. */
    public int offset(int compartment, int time) {
        return (compartment * times.size() + time) * bins.count();
    }
}
