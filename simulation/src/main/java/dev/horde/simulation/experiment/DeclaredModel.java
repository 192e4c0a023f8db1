package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.model.reader.ModelReader;
import dev.horde.simulation.model.space.SpatialDomain;
import dev.horde.simulation.model.space.SpatialDomainReader;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A model as the file declares it, before the key {@code set} changes its parameters. It comes with the scope of its
 * names and its spatial domain.
 */
public record DeclaredModel(Model model, ModelReader reader, Optional<SpatialDomain> space) {
    static DeclaredModel read(SweepKeyInput input, TimeGrid times, Optional<SpatialDomainReader> space) {
        // The model may name regions, and the space may name parameters, so the space is read in two steps.
        MappingNode text = input.require("{compartments: {X: 10}}").mapping("an inline model");
        ModelReader reader = new ModelReader(
                text,
                space.map(SpatialDomainReader::positionNames).orElse(List.of()),
                strata ->
                        space.isEmpty() && input.strataForm().keepsArrays(text, strata, input.has(ExperimentKeys.DATA)),
                input.diagnostics());
        Model model = reader.read(times);
        return new DeclaredModel(model, reader, space.map(spaceReader -> spaceReader.finish(reader.names())));
    }

    public Scope scope() {
        return reader.names();
    }

    /**
     * Reads parameter values into a map by parameter index. A later entry overrides an earlier one, so a value for one
     * group may follow a value for all groups.
     */
    public Map<Integer, Double> readParameterValues(MappingNode entries, DiagnosticCollector diagnostics) {
        Map<Integer, Double> values = new TreeMap<>();
        for (MappingNode.Entry entry : entries.entries()) {
            diagnostics.attempt(() -> scope().select(entry.key(), entry.value(), Symbol.Role.PARAMETER)
                    .forEach((parameter, element) -> values.put(parameter, NumberReader.number(element.value()))));
        }
        return values;
    }

    /** Returns a copy of the model in which some parameters have other values. */
    public Model withParameterValues(Map<Integer, Double> values) {
        return model.with(model.parameters().withValues(values));
    }
}
