package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.ExpansionNeeded;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Selection;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.TimeGrid;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Declares a model's compartments and resolves their initial values. In an initial value, a compartment's name stands
 * for that compartment's initial value, so that {@code S: N - I} works.
 */
final class InitialValueReader {
    private record Declared(Family family, Supplier<Expr> value, Span span) {}

    private final Scope scope;
    private final DiagnosticCollector diagnostics;
    private final List<Declared> declared = new ArrayList<>();
    private final List<Expr> written = new ArrayList<>();
    private final Map<Integer, Expr> resolved = new HashMap<>();

    InitialValueReader(Scope scope, DiagnosticCollector diagnostics) {
        this.scope = scope;
        this.diagnostics = diagnostics;
    }

    /** The name is declared even if its values are invalid. Otherwise each use of it would be another error. */
    void declare(IndexedName indexedName, Node value) {
        int first = declared.size();
        if (scope.keepsArrays()) {
            Family family = indexedName.family();
            Expr state = Expr.variable(VariableKind.STATE, first, family.domain());
            scope.declareArray(Symbol.Role.COMPARTMENT, indexedName, () -> state);
            declared.add(new Declared(family, () -> Selection.all(indexedName).resolve(value, scope), value.span()));
            return;
        }
        List<IndexedName.Element> placeholders = indexedName.elements(new ScalarNode("1", value.span()));
        scope.declare(Symbol.Role.COMPARTMENT, indexedName, i -> Expr.variable(VariableKind.STATE, first + i));
        for (IndexedName.Element element : diagnostics.attempt(() -> indexedName.elements(value), placeholders)) {
            declared.add(new Declared(
                    Family.scalar(element.name()),
                    () -> scope.resolve(element),
                    element.value().span()));
        }
    }

    List<Model.Compartment> resolve(TimeGrid times, List<Input> inputs) {
        declared.forEach(compartment -> written.add(diagnostics.attempt(compartment.value, Expr.ONE)));
        ExprRewriter atStart = new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? Expr.of(times.start())
                : node.op() == Op.DELAY
                        ? node.arg(0)
                        : node.is(VariableKind.INPUT)
                                ? inputAtStart(node, inputs, times)
                                : node.is(VariableKind.STATE) ? resolved.getOrDefault(node.index(), Expr.ONE) : node);
        List<Model.Compartment> compartments = new ArrayList<>();
        for (Declared compartment : declared) {
            int index = compartments.size();
            diagnostics.attempt(() -> resolve(index, atStart, new ArrayList<>()));
            compartments.add(new Model.Compartment(
                    compartment.family, resolved.computeIfAbsent(index, failed -> Expr.ONE), compartment.span));
        }
        return compartments;
    }

    /** An input that is invalid is not in the list, and its error has been reported. */
    private Expr inputAtStart(Expr variable, List<Input> inputs, TimeGrid times) {
        Input input = inputs.stream()
                .filter(candidate -> candidate.has(variable.index()))
                .findFirst()
                .orElse(null);
        if (input == null) {
            return Expr.ONE;
        }
        if (variable.domain().isScalar()) {
            return input.valueAt(variable.index() - input.first(), times.start(), times);
        }
        double[] values = new double[input.family().size()];
        for (int element = 0; element < values.length; element++) {
            Expr value = input.valueAt(element, times.start(), times);
            if (!value.isConstant()) {
                throw new ExpansionNeeded(
                        "a starting value uses '" + input.family().name() + "', whose values are expressions");
            }
            values[element] = value.value();
        }
        return input.family().fromList(Expr.array(Domain.flat(values.length), values));
    }

    private void resolve(int index, ExprRewriter atStart, List<String> path) {
        if (resolved.containsKey(index)) {
            return;
        }
        Declared compartment = declared.get(index);
        String name = compartment.family.name();
        if (path.contains(name)) {
            if (!compartment.family.isScalar()) {
                throw new ExpansionNeeded("the start of '" + name + "' depends on its other groups");
            }
            throw Scope.circular(compartment.span, path.subList(path.indexOf(name), path.size()));
        }
        InvalidInputException.throwIfPassed(
                path.size(),
                Limits.NESTING,
                "levels of nesting",
                compartment.span,
                "list each compartment before those whose initial values use it");
        if (written.get(index).uses(VariableKind.SPATIAL)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    compartment.span,
                    "an initial value is a count for the whole area, and cannot depend on position",
                    "put it under space.place, as {profile: ...}");
        }
        path.add(name);
        ExprTraversal.variables(VariableKind.STATE, List.of(written.get(index))).stream()
                .forEach(other -> resolve(other, atStart, path));
        path.remove(path.size() - 1);
        resolved.put(index, atStart.apply(written.get(index)));
    }
}
