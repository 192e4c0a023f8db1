package dev.horde.simulation.space;

import dev.horde.simulation.input.Code;
import dev.horde.simulation.input.Limits;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.Times;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Which compartments to report cell by cell, when, and on what bins. Their cells go by compartment, then time, then bin. */
public record Fields(List<Integer> compartments, List<Double> times, Mesh bins) {
    private static final int DEFAULT_BINS = 50;

    public static Fields read(Mapping sweep, Optional<Space> area, Times time, Model model, Scope names) {
        Mapping fields = sweep.section("fields").only("fields", List.of("at", "every", "of", "bins"));
        Space space = area.orElseThrow(() -> new Refusal(
                Code.MISSING_KEY, fields.span(), "fields need a 'space'", "add it, as in 'space: {size: [100, 100]}'"));
        Fields read = new Fields(
                fields.find("of")
                        .map(names::compartments)
                        .orElseGet(() -> IntStream.range(0, model.compartments().size())
                                .boxed()
                                .toList()),
                Times.moments(
                                fields,
                                new BigDecimal(Numbers.exact(time.start())),
                                new BigDecimal(Numbers.exact(time.end())))
                        .orElse(List.of(time.end())),
                fields.find("bins")
                        .or(() -> sweep.section("pde").find("cells"))
                        .map(node -> Mesh.read(node, space))
                        .orElseGet(() -> Mesh.of(space, DEFAULT_BINS)));
        Refusal.ifAbove(
                read.cells(),
                Limits.FIELD_CELLS,
                "field cells in a scenario",
                fields.span(),
                "ask for fewer times, compartments or bins");
        return read;
    }

    public double cells() {
        return (double) compartments.size() * times.size() * bins.count();
    }

    /** Where a field starts among all field cells. Both are positions in this record's lists. */
    public int first(int compartment, int time) {
        return (compartment * times.size() + time) * bins.count();
    }
}
