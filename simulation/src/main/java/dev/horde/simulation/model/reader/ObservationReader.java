package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.ExpansionNeeded;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.NameResolver;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Selection;
import dev.horde.simulation.language.StratumLevel;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Observation;
import dev.horde.simulation.random.ObservationDistribution;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads a sweep's {@code observe}. */
final class ObservationReader {
    private record Declared(Family family, Node value, Map<String, StratumLevel> bindings) {}

    private final Scope scope;
    private final DiagnosticCollector diagnostics;
    private final List<Declared> declared = new ArrayList<>();

    /** Declares the observed names in the scope of the outputs. */
    ObservationReader(MappingNode section, Scope scope, DiagnosticCollector diagnostics) {
        this.scope = scope;
        this.diagnostics = diagnostics;
        section.entries().forEach(entry -> diagnostics.attempt(() -> declare(entry)));
    }

    private void declare(MappingNode.Entry entry) {
        IndexedName name = IndexedName.declaring(entry.key(), scope.strata());
        IndexedName.requireName(entry.key(), name.name());
        scope.find(name.name()).ifPresent(other -> {
            throw Scope.clash(name, other);
        });
        int first = declared.size();
        if (!scope.keepsArrays()) {
            List<IndexedName.Element> elements = name.elements(entry.value());
            scope.declare(Symbol.Role.OBSERVATION, name, i -> Expr.variable(VariableKind.OBSERVED, first + i));
            elements.forEach(element ->
                    declared.add(new Declared(Family.scalar(element.name()), element.value(), element.bindings())));
        } else if (name.indices().isEmpty() || entry.value() instanceof ScalarNode) {
            Expr variable =
                    Expr.variable(VariableKind.OBSERVED, first, name.family().domain());
            scope.declareArray(Symbol.Role.OBSERVATION, name, () -> variable);
            declared.add(new Declared(
                    name.family(), entry.value(), Selection.all(name).bindings()));
        } else {
            throw new ExpansionNeeded("'" + name.name() + "' has a distribution of its own for each group");
        }
    }

    /** Reads the distributions. Call it when the outputs have been declared, since their arguments may use those. */
    List<Observation> readAll() {
        List<Observation> observations = new ArrayList<>();
        declared.forEach(observation -> diagnostics.attempt(() -> observations.add(read(observation))));
        return List.copyOf(observations);
    }

    private Observation read(Declared observation) {
        String wanted = "a distribution such as poisson(incidence(infection))";
        ScalarNode text = observation.value.scalar(wanted);
        if (!(scope.parse(text) instanceof AstNode.Call call)) {
            throw text.unexpected(wanted);
        }
        NameResolver resolver = new NameResolver(scope, text, observation.bindings);
        ObservationDistribution distribution =
                resolver.nameOf(call).oneOf("a distribution of observations", ObservationDistribution.values());
        resolver.requireArgumentCount(
                call, distribution.argumentCount(), distribution.argumentCount(), distribution.usage());
        List<Expr> arguments = call.args().stream().map(resolver::resolve).toList();
        for (Expr argument : arguments) {
            SpatialFunctions.requireWholeAreaValue(argument, text.span());
            if (argument.uses(VariableKind.OBSERVED)) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED,
                        text.span(),
                        "an observation cannot depend on an observation",
                        "write it in terms of the model's state");
            }
        }
        return new Observation(observation.family, distribution, arguments, text.span());
    }
}
