package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Selection;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads entries of the form {@code X: expression}, in equations and events. A key may select some groups of X. */
final class AssignmentReader {
    private final Scope scope;
    private final Symbol.Role[] targets;
    private final List<Event.Assignment> assignments = new ArrayList<>();
    /** For each family that is kept as an array, the selections so far and the array that they make. */
    private final Map<String, List<Selection>> selections = new HashMap<>();

    private final Map<String, Expr> arrays = new HashMap<>();
    private final Map<String, Integer> positions = new HashMap<>();

    AssignmentReader(Scope scope, Symbol.Role... targets) {
        this.scope = scope;
        this.targets = targets.clone();
    }

    static List<Model.Equation> equations(MappingNode.Entry entry, Scope scope) {
        Symbol symbol =
                scope.require(IndexedName.nameOf(entry.key()), entry.key().span(), Symbol.Role.COMPARTMENT);
        if (scope.keepsArrays()) {
            Selection selection = Selection.of(entry.key(), symbol.family());
            Expr rate = selection.mask().select(selection.resolve(entry.value(), scope), Expr.ZERO);
            return List.of(new Model.Equation(
                    symbol.array().get().index(), rate, entry.key().span()));
        }
        return elements(entry, symbol, scope).stream()
                .map(a -> new Model.Equation(
                        a.target().index(), a.value(), entry.key().span()))
                .toList();
    }

    /** The assignments that have been read. A family that is kept as an array has one, for all its elements. */
    List<Event.Assignment> assignments() {
        return List.copyOf(assignments);
    }

    void read(MappingNode.Entry entry) {
        Symbol symbol =
                scope.require(IndexedName.nameOf(entry.key()), entry.key().span(), targets);
        if (scope.keepsArrays() && !symbol.family().isScalar()) {
            readArray(entry, symbol);
        } else {
            assignments.addAll(elements(entry, symbol, scope));
        }
    }

    static InvalidInputException setTwice(Span span) {
        return new InvalidInputException(
                ErrorCode.REPEATED_KEY,
                span,
                "this event sets the same value twice",
                "keep one of them, or move one to a second event");
    }

    private static List<Event.Assignment> elements(MappingNode.Entry entry, Symbol symbol, Scope scope) {
        if (symbol.family().domain().isSparse()) {
            throw entry.key()
                    .invalid(
                            "an event cannot change a sparse table in a model that is written out group by group",
                            "multiply the table by a parameter, and let the event set that");
        }
        return IndexedName.selecting(entry.key(), symbol.indexedName().dimensions()).elements(entry.value()).stream()
                .map(element -> new Event.Assignment(
                        symbol.values().apply(element.offset()),
                        scope.resolve(element),
                        element.value().span()))
                .toList();
    }

    private void readArray(MappingNode.Entry entry, Symbol symbol) {
        Family family = symbol.family();
        Selection selection = Selection.of(entry.key(), family);
        List<Selection> earlier = selections.computeIfAbsent(family.name(), name -> new ArrayList<>());
        if (earlier.stream().anyMatch(selection::overlaps)) {
            throw setTwice(entry.value().span());
        }
        earlier.add(selection);
        Expr value = selection.resolve(entry.value(), scope);
        if (family.domain().isSparse()
                && !value.is(0)
                && !value.domain().equals(family.domain())
                && !isRow(selection, family)
                && !isMultiple(value, selection.from(symbol.array().get()))) {
            throw entry.value()
                    .invalid(
                            "'" + family.name()
                                    + "' is a sparse table, and this could give a value to combinations that it has no row for",
                            "write the new value as a multiple of the old one, or name one of its rows");
        }
        Expr array = selection
                .mask()
                .select(value, arrays.getOrDefault(family.name(), symbol.array().get()));
        arrays.put(family.name(), array);
        Event.Assignment assignment = symbol.role() == Symbol.Role.PARAMETER
                ? new Event.Assignment(
                        symbol.values().apply(0).over(Domain.flat(family.size())),
                        family.toList(array),
                        entry.value().span())
                : new Event.Assignment(
                        symbol.array().get(), array, entry.value().span());
        Integer position = positions.putIfAbsent(family.name(), assignments.size());
        if (position == null) {
            assignments.add(assignment);
        } else {
            assignments.set(position, assignment);
        }
    }

    private static boolean isMultiple(Expr value, Expr old) {
        ExprRewriter merging = ExprRewriter.mergingEqualNodes();
        return ExprTraversal.factors(merging.apply(value)).contains(merging.apply(old));
    }

    private static boolean isRow(Selection selection, Family family) {
        return family.indexOf(selection.key().indices().stream()
                        .map(index -> index.fixedPosition().orElse(-1))
                        .toList())
                >= 0;
    }
}
